// Gives a summary's function bodies their text when it is first read.
import { type BlockPlace, MARKER } from '../../cpp/preprocess/deferred-blocks.js';
import { Expansion } from '../../cpp/preprocess/expander.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import { tokenize } from '../../cpp/preprocess/tokens.js';
import { remember } from '../../support/collections.js';
import { containsWord, placesOfWord } from '../../support/text.js';
import { toCode } from '../../cpp/syntax/code-text.js';
import { normalise } from '../../cpp/syntax/normalise.js';
import type { Declaration, FileSummary } from '../../cpp/syntax/summary.js';
import type { Unexpanded, UnexpandedCode } from '../../cpp/syntax/unexpanded.js';

const BLOCK = new RegExp(`[{;] (${MARKER}\\w+)\\s*[};]`, 'g');

export interface Deferred {
  places: BlockPlace[];
  /** The words that macros may add to the blocks, with spaces between. */
  macroWords: string;
}

export interface DeferredSource extends Deferred {
  text(): string;
  macrosAt(line: number): (name: string) => Macro | undefined;
}

/** Where a file's blocks lie, and where they may have a word. A search asks each function, and the text is gone through once. */
class BlockFinder {
  private byMarker: Map<string, BlockPlace> | undefined;
  private readonly known = new Map<string, number[] | 'anywhere'>();

  constructor(private readonly source: DeferredSource) {}

  placeOf(marker: string): BlockPlace | undefined {
    return (this.byMarker ??= new Map(this.source.places.map((place) => [place[3], place]))).get(marker);
  }

  isWithin(word: string, blocks: readonly BlockPlace[]): boolean {
    const places = remember(this.known, word, () =>
      containsWord(this.source.macroWords, word) ? 'anywhere' : placesOfWord(this.source.text(), word),
    );
    return places === 'anywhere' || blocks.some(([start, end]) => places.some((at) => start <= at && at < end));
  }
}

class DeferredCode implements UnexpandedCode, Unexpanded {
  private expanded: string | undefined;
  private places: BlockPlace[] | undefined;

  constructor(
    readonly line: number,
    readonly gist: string,
    private readonly source: DeferredSource,
    private readonly finder: BlockFinder,
  ) {}

  get unexpanded(): Unexpanded {
    return this;
  }

  get text(): string {
    return (this.expanded ??= this.gist.replace(BLOCK, (whole, marker: string) => this.expand(marker) ?? whole));
  }

  roughText(): string {
    const text = this.source.text();
    return [this.gist, ...this.blocks.map(([start, end]) => text.slice(start, end)), this.source.macroWords].join('\n');
  }

  mayHold(word: string): boolean {
    return containsWord(this.gist, word) || this.finder.isWithin(word, this.blocks);
  }

  toJSON(): object {
    return { line: this.line, text: this.gist };
  }

  private get blocks(): BlockPlace[] {
    const found = (): (BlockPlace | undefined)[] =>
      [...this.gist.matchAll(BLOCK)].map(([, marker]) => this.finder.placeOf(marker!));
    return (this.places ??= found().filter((place) => place !== undefined));
  }

  private expand(marker: string): string | undefined {
    const place = this.finder.placeOf(marker);
    if (!place) return undefined;
    const tokens = tokenize(this.source.text().slice(place[0] - 1, place[1] + 1));
    return toCode(normalise(new Expansion(this.source.macrosAt(place[2])).all(tokens))).text.trimStart();
  }
}

/** In place. */
export function deferCode(summary: FileSummary, source: DeferredSource): void {
  const finder = new BlockFinder(source);
  const deferred = <Code extends UnexpandedCode>(code: Code): Code | DeferredCode =>
    !code.unexpanded && code.text.includes(MARKER) ? new DeferredCode(code.line, code.text, source, finder) : code;
  const visit = (declaration: Declaration): void => {
    if (declaration.kind === 'function' && declaration.body) declaration.body = deferred(declaration.body);
    else if (declaration.kind === 'field' && declaration.initializer)
      declaration.initializer = deferred(declaration.initializer);
    else if (declaration.kind === 'class') {
      declaration.members.forEach(visit);
      declaration.friendFunctions?.forEach(visit);
    }
  };
  for (const { declarations } of summary.blocks) declarations.forEach(visit);
}
