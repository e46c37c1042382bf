// Runs of whole declarations, which the summary of a file's next version can take over without reading them.
import { type Cut, type Range, SHORTEST_STRETCH, type Stretch, type Stretches } from '../preprocess/stretches.js';
import type { Token } from '../preprocess/tokens.js';
import type { Container } from './containers.js';
import { moved, movedBlock } from './moved.js';
import type { Access, ClassDeclaration, FileSummary, NamespaceBlock } from './summary.js';

type Labels = [access: Access, holdsSignals: boolean];

export interface Passage extends Stretch {
  /** The namespace, class and access under which it was read. */
  context: string;
  labelsAfter: Labels;
  address: number[];
  declarations: Range;
  /** The blocks of its functions' local classes. */
  localBlocks: Range;
}

/** The same text stands where it would be read in another way, so the file has to be read whole. */
export class PassageOutOfPlace extends Error {}

/** Between two declarations. */
interface Mark {
  cut: Cut;
  labels: Labels;
  declarations: number;
  blocks: number;
  /** Counts all else that reading has added, which no passage may. */
  others: number;
}

/** An edit costs the reading of one passage. Each passage costs a record. */
const USUAL_LENGTH = 2000;

function contextOf({ block, owner }: Container, labels: Labels): string {
  return `${block.path.join('::')} ${owner?.name} ${labels.join()}`;
}

const labelsOf = ({ access, holdsSignals = false }: Container): Labels => [access, holdsSignals];

export class Passages {
  readonly found: Passage[] = [];
  private takenOver = 0;
  private barriers = 0;

  constructor(
    private readonly stretches: Stretches<Passage>,
    private readonly earlier: FileSummary | undefined,
  ) {}

  /** Ends the passage under way, in every container that is open. */
  interrupt(): void {
    this.barriers++;
  }

  /** Is told of each place between two declarations of the container, and at last of none. */
  recorderFor(into: Container, blocks: readonly NamespaceBlock[]): (cut: Cut | undefined) => void {
    let first: Mark | undefined;
    let last: Mark | undefined;
    return (cut) => {
      const mark = cut && this.markAt(cut, into, blocks);
      const goesOn = mark?.others === last?.others;
      if (first && last && (!goesOn || last.cut.position - first.cut.position >= USUAL_LENGTH)) {
        this.record(first, last, into);
        first = last;
      }
      if (!goesOn) first = mark;
      last = mark;
    };
  }

  /** Adds what the next of the earlier passages declared. `after` is the first token that is read past it. */
  takeOver(into: Container, blocks: NamespaceBlock[], after: Token | undefined): void {
    const { stretch: passage, linesDown } = this.stretches.taken[this.takenOver++]!;
    if (passage.context !== contextOf(into, labelsOf(into)) || after?.text === 'catch') throw new PassageOutOfPlace();
    const earlier = this.earlier!.blocks;
    const [block, ...classes] = passage.address;
    const siblings = classes.reduce(
      (around, i) => (around[i] as ClassDeclaration).members,
      earlier[block!]!.declarations,
    );
    for (const each of moved(siblings.slice(...passage.declarations), linesDown)) into.declarations.push(each);
    for (const each of earlier.slice(...passage.localBlocks)) blocks.push(movedBlock(each, linesDown));
    [into.access, into.holdsSignals] = passage.labelsAfter;
  }

  /** One that was passed over lay inside another declaration. */
  finish(): void {
    if (this.takenOver < this.stretches.taken.length) throw new PassageOutOfPlace();
  }

  private markAt(cut: Cut, into: Container, blocks: readonly NamespaceBlock[]): Mark {
    const { gaps, friendClasses, friendFunctions, usingEnums } = into.owner ?? {};
    const lists = [into.block.usingDirectives, gaps, friendClasses, friendFunctions, usingEnums];
    return {
      cut,
      labels: labelsOf(into),
      declarations: into.declarations.length,
      blocks: blocks.length,
      others: lists.reduce((sum, list) => sum + (list?.length ?? 0), this.barriers + cut.barriers),
    };
  }

  private record(from: Mark, to: Mark, into: Container): void {
    if (to.cut.position - from.cut.position < SHORTEST_STRETCH) return;
    this.found.push({
      ...this.stretches.between(from.cut, to.cut),
      context: contextOf(into, from.labels),
      labelsAfter: to.labels,
      address: into.address!,
      declarations: [from.declarations, to.declarations],
      localBlocks: [from.blocks, to.blocks],
    });
  }
}
