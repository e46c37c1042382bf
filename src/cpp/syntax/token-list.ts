import type { Token } from '../preprocess/tokens.js';
import { LimitError, LIMITS } from '../../support/limits.js';

const LONGEST_TEMPLATE_ARGUMENTS = 2048;

/** Tokens with their brackets paired, so that a whole group can be stepped over. */
export class TokenList {
  /** For an opening bracket, the index just past its group; otherwise 0. */
  private readonly groupEnds: number[];

  constructor(readonly tokens: Token[]) {
    // Most lists are short, and a typed array is slow to make.
    this.groupEnds = new Array<number>(tokens.length).fill(0);
    const open: number[] = [];
    for (let i = 0; i < tokens.length; i++) {
      const { kind, text } = tokens[i]!;
      if (kind !== 'symbol') continue;
      if (text === '(' || text === '[' || text === '{') {
        if (open.push(i) > LIMITS.nesting) throw new LimitError(`its brackets nest more than ${LIMITS.nesting} deep`);
      } else if (text === ')' || text === ']') {
        if (this.text(open.at(-1) ?? -1) === (text === ')' ? '(' : '[')) this.groupEnds[open.pop()!] = i + 1;
      } else if (text === '}') {
        // A parenthesis left open must not cost the rest of the file.
        while (open.length && this.text(open.at(-1)!) !== '{') open.pop();
        if (open.length) this.groupEnds[open.pop()!] = i + 1;
      }
    }
    for (const index of open) if (this.text(index) === '{') this.groupEnds[index] = tokens.length + 1;
  }

  get length(): number {
    return this.tokens.length;
  }

  text(index: number): string {
    return index >= 0 && index < this.tokens.length ? this.tokens[index]!.text : '';
  }

  slice(start: number, end: number): Token[] {
    return this.tokens.slice(start, end);
  }

  /** Past the token, or past the whole group that it opens. */
  skip(index: number): number {
    return this.groupEnds[index] || index + 1;
  }

  /** As `skip`, but template arguments are a group too. */
  skipNested(index: number): number {
    const opensArguments = this.text(index) === '<' && this.tokens[index - 1]?.kind === 'word';
    return (opensArguments && this.anglesEnd(index)) || this.skip(index);
  }

  /** Past the `>` that closes the `<` at `open`, or 0. A `<` between spaces may be a comparison. */
  anglesEnd(open: number): number {
    return this.matchAngles(open, true) || this.matchAngles(open, false);
  }

  private matchAngles(open: number, spacedOnesNest: boolean): number {
    let depth = 1;
    const limit = Math.min(this.length, open + LONGEST_TEMPLATE_ARGUMENTS);
    for (let i = open + 1; i < limit; i = this.skip(i)) {
      const { text, spaced } = this.tokens[i]!;
      if (text === '>' && --depth === 0) return i + 1;
      if (
        text === '<' &&
        this.tokens[i - 1]!.kind === 'word' &&
        (spacedOnesNest || !spaced || !this.tokens[i + 1]?.spaced)
      )
        depth++;
      if (text === ';' || text === ')' || text === '}' || text === ']') break;
    }
    return 0;
  }

  /** The first of `texts` outside any group, or `end`. */
  findTopLevel(start: number, texts: string | readonly string[], end = this.length): number {
    let i = start;
    while (i < end && !(typeof texts === 'string' ? texts === this.text(i) : texts.includes(this.text(i))))
      i = this.skipNested(i);
    return Math.min(i, end);
  }

  /** The ranges between commas outside any group. */
  rangesBetweenCommas(start: number, end = this.length): [number, number][] {
    const ranges: [number, number][] = [];
    for (let from = start; from < end; from = ranges.at(-1)![1] + 1)
      ranges.push([from, this.findTopLevel(from, ',', end)]);
    return ranges;
  }

  splitAtCommas(start: number, end = this.length): Token[][] {
    return this.rangesBetweenCommas(start, end).map(([from, to]) => this.slice(from, to));
  }

  /** Past a name such as `::a::b<c>::d`, or `start` where none stands there. */
  nameEnd(start: number): number {
    let i = this.text(start) === '::' ? start + 1 : start;
    for (;;) {
      if (this.text(i) === 'template') i++;
      if (this.tokens[i]?.kind !== 'word') return i === start + 1 ? start : i;
      i++;
      if (this.text(i) === '<') i = this.anglesEnd(i) || i;
      if (this.text(i) !== '::') return i;
      i++;
    }
  }
}
