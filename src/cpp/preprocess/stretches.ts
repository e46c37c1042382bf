// Two versions of a file are nearly the same. What a stretch of one expanded to holds for the other, if its text and macros do.
import { hash } from 'node:crypto';
import { groupBy, unique } from '../../support/collections.js';
import { containsWord } from '../../support/text.js';
import type { BlockPlace, DeferredBlocks } from './deferred-blocks.js';
import type { Macro } from './macro.js';

export type Range = [from: number, to: number];

/** The end of a line at which expansion carries nothing over, with how far each of its lists had got. */
export interface Cut {
  position: number;
  line: number;
  /** Directives and stray brackets, which no stretch may hold. */
  barriers: number;
  producedTokens: number;
  macroUses: number;
  macrosMet: number;
  blocks: number;
  macrosOfBlocks: number;
}

/** The text between two cuts. */
export interface Stretch {
  start: number;
  length: number;
  line: number;
  /** A digest of its first characters, by which it is found, and one of them all. */
  opening: number;
  digest: string;
  /** Every macro that it meets, those that its deferred blocks reach, and a digest of their definitions. */
  macros: string[];
  macrosOfBlocks: string[];
  meaning: string;
  producedTokens: number;
  macroUses: Range;
  blocks: Range;
}

/** What is kept of another version of the file. */
export interface EarlierExpansion<Kept extends Stretch> {
  stretches: readonly Kept[];
  macroUses: readonly string[];
  places: readonly BlockPlace[];
}

interface Lookups {
  find(name: string): Macro | undefined;
  /** Each macro that was found, in the order of asking. */
  met: readonly Macro[];
  /** The words that were no macro in the other version, and that this one has defined so far. */
  newMacros: ReadonlySet<string>;
}

const OPENING_LENGTH = 96;
export const SHORTEST_STRETCH = 200;
/** Of those that open alike. */
const MOST_TRIED = 4;

const digestOf = (text: string): string => hash('sha1', text, 'base64').slice(0, 16);

const namesOf = (macros: readonly Macro[]): string[] => macros.map(({ name }) => name);

const meaningOf = (macros: readonly (Macro | undefined)[]): string =>
  macros.length ? digestOf(JSON.stringify(macros.map((macro) => macro?.text))) : '';

function openingAt(text: string, start: number): number {
  let digest = 0;
  for (let at = start; at < start + OPENING_LENGTH; at += 2) digest = (Math.imul(digest, 31) + text.charCodeAt(at)) | 0;
  return digest >> 1;
}

/** Describes the stretches of one file as it is expanded, and finds in it those of another version. */
export class Stretches<Kept extends Stretch = Stretch> {
  /** Those of the other version that this one has too, in its order. */
  readonly taken: { stretch: Kept; linesDown: number }[] = [];
  private readonly untaken: Map<number, Kept[]>;

  constructor(
    private readonly text: string,
    private readonly blocks: DeferredBlocks,
    readonly lookups: Lookups,
    private readonly earlier?: EarlierExpansion<Kept>,
  ) {
    this.untaken = groupBy(earlier?.stretches ?? [], ({ opening }) => opening);
  }

  between(from: Cut, to: Cut): Stretch {
    const ofBlocks = unique(unique(this.blocks.reached.slice(from.macrosOfBlocks, to.macrosOfBlocks)).flat());
    const macros = unique([...this.lookups.met.slice(from.macrosMet, to.macrosMet), ...ofBlocks]);
    return {
      start: from.position,
      length: to.position - from.position,
      line: from.line,
      opening: openingAt(this.text, from.position),
      digest: digestOf(this.text.slice(from.position, to.position)),
      macros: namesOf(macros),
      macrosOfBlocks: namesOf(ofBlocks),
      meaning: meaningOf(macros),
      producedTokens: to.producedTokens - from.producedTokens,
      macroUses: [from.macroUses, to.macroUses],
      blocks: [from.blocks, to.blocks],
    };
  }

  /** Takes over the earlier stretch that starts at the cut, if one does, with its blocks and its uses of macros. */
  takeAt({ position, line }: Cut, noteMacro: (name: string, line: number) => void): Kept | undefined {
    const { earlier } = this;
    if (!earlier || position + SHORTEST_STRETCH > this.text.length) return undefined;
    const candidates = this.untaken.get(openingAt(this.text, position));
    const stretch = candidates?.find((each, i) => i < MOST_TRIED && this.holds(each, position));
    if (!stretch) return undefined;
    candidates!.splice(candidates!.indexOf(stretch), 1);
    const [along, linesDown] = [position - stretch.start, line - stretch.line];
    for (const use of earlier.macroUses.slice(...stretch.macroUses))
      noteMacro(use.slice(use.indexOf(':') + 1), parseInt(use) + linesDown);
    for (const [start, end, first, marker] of earlier.places.slice(...stretch.blocks))
      this.blocks.places.push([start + along, end + along, first + linesDown, marker]);
    this.blocks.reached.push(stretch.macrosOfBlocks.map((name) => this.lookups.find(name)!));
    this.taken.push({ stretch, linesDown });
    return stretch;
  }

  private holds(stretch: Stretch, position: number): boolean {
    const end = position + stretch.length;
    const text = this.text.slice(position, end);
    // Any macro may paste a word together.
    const mayMeet = (name: string): boolean => stretch.macros.length > 0 || containsWord(text, name);
    return (
      endsLine(this.text, end) &&
      digestOf(text) === stretch.digest &&
      ![...this.lookups.newMacros].some(mayMeet) &&
      meaningOf(stretch.macros.map(this.lookups.find)) === stretch.meaning
    );
  }
}

export function endsLine(text: string, position: number): boolean {
  return text[position] === '\n' || text[position] === '\r';
}
