import { type Directive, parseDirective } from '../preprocess/directive.js';
import { decodeText } from '../../support/decode.js';
import { LIMITS } from '../../support/limits.js';
import { hashWord } from './facts.js';
import { type PlainUses, plainUsesIn } from './plain-bases.js';
import { scanText } from './scan-text.js';
import { filterMayHold, type Probe } from './word-filter.js';

const STATES = ['text', 'binary', 'too-large'] as const;

type State = (typeof STATES)[number];

/** The header's cells: the state, where each section ends, and the length in bytes of the text that follows them. */
const [STATE, FACTS_END, WORDS_END, FORWARDS_END, CONDITIONS_END, TEXT_BYTES, HEADER_CELLS] = [0, 1, 2, 3, 4, 5, 6];

/** Past the first line, each is a line number and a directive. */
const INCLUDE_LINE = /(?<=\n)\d+ i[nm][^\n]*/g;

const directiveOn = (line: string): Directive => parseDirective(line.slice(line.indexOf(' ') + 1), parseInt(line));

function readable(bytes: Buffer): { state: State; text?: string } {
  if (bytes.length > LIMITS.fileBytes) return { state: 'too-large' };
  const text = decodeText(bytes);
  return text === undefined ? { state: 'binary' } : { state: 'text', text };
}

/** What the lexical pass knows of one blob, in the form in which it is stored: a header, then each part of its `Scan`. */
export class FileIndex {
  private plainUses: Map<number, PlainUses> | undefined;
  private parsedDirectives: Directive[] | undefined;

  /** Kept apart from the cells, since a search goes through every file's filter. */
  readonly factsEnd: number;
  private readonly wordCells: number;

  constructor(
    readonly cells: Int32Array,
    private readonly start = 0,
  ) {
    this.factsEnd = this.offset(FACTS_END);
    this.wordCells = this.offset(WORDS_END) - this.factsEnd;
  }

  static of(bytes: Buffer): FileIndex {
    const { state, text } = readable(bytes);
    const { facts, words, forwards, conditions, directives, plainSubclasses } = scanText(
      text ?? '',
      text?.length === bytes.length,
    );
    const joined = [plainSubclasses, ...directives].join('\n');
    const textBytes = Buffer.byteLength(joined);
    const cells = new Int32Array(
      HEADER_CELLS + facts.size + words.length + forwards.length + conditions.length + Math.ceil(textBytes / 4),
    );
    cells[STATE] = STATES.indexOf(state);
    let at = HEADER_CELLS;
    for (const fact of facts) cells[at++] = fact;
    cells[FACTS_END] = at;
    [words, forwards, conditions].forEach((section, i) => {
      cells.set(section, at);
      cells[WORDS_END + i] = at += section.length;
    });
    cells[TEXT_BYTES] = Buffer.from(cells.buffer).write(joined, at * 4);
    return new FileIndex(cells);
  }

  get state(): State {
    return STATES[this.cells[this.start + STATE]!]!;
  }

  /** Where the facts lie in `cells`. */
  get factsStart(): number {
    return this.start + HEADER_CELLS;
  }

  /** How many cells it takes. */
  get size(): number {
    return this.cells[this.start + CONDITIONS_END]! + Math.ceil(this.cells[this.start + TEXT_BYTES]! / 4);
  }

  get stored(): Int32Array {
    return this.cells.subarray(this.start, this.start + this.size);
  }

  get directives(): Directive[] {
    return (this.parsedDirectives ??= this.text.split('\n').slice(1).map(directiveOn));
  }

  /** These cost far less than all its directives. */
  get includes(): Directive[] {
    const some = this.parsedDirectives ?? this.text.match(INCLUDE_LINE)?.map(directiveOn) ?? [];
    return some.filter(({ name }) => name === 'include');
  }

  /** Undefined where the file may derive from that name in another way. */
  plainUsesOf(base: string): PlainUses | undefined {
    return (this.plainUses ??= plainUsesIn(this.text.split('\n', 1)[0]!)).get(hashWord(base));
  }

  forEachForward(visit: (template: number, target: number) => void): void {
    for (let at = this.offset(WORDS_END); at < this.offset(FORWARDS_END); at += 2)
      visit(this.cells[at]!, this.cells[at + 1]!);
  }

  hasCondition(fact: number, isMet: (alias: number, template: number) => boolean): boolean {
    const { cells } = this;
    const end = this.offset(CONDITIONS_END);
    for (let at = this.offset(FORWARDS_END); at < end; at += 3)
      if (cells[at] === fact && isMet(cells[at + 1]!, cells[at + 2]!)) return true;
    return false;
  }

  mayMention(probes: readonly Probe[]): boolean {
    for (const probe of probes) if (filterMayHold(this.cells, this.factsEnd, this.wordCells, probe)) return true;
    return false;
  }

  hasSameWordsAs(other: FileIndex): boolean {
    const [own, theirs] = [this, other].map((index) => index.cells.subarray(index.factsEnd, index.offset(WORDS_END)));
    return own!.length === theirs!.length && own!.every((cell, i) => cell === theirs![i]);
  }

  private get text(): string {
    const { cells } = this;
    const start = cells.byteOffset + this.offset(CONDITIONS_END) * 4;
    return Buffer.from(cells.buffer, start, cells[this.start + TEXT_BYTES]).toString();
  }

  private offset(field: number): number {
    return this.start + this.cells[this.start + field]!;
  }
}

/** Many indexes as one buffer: the length of the list of blob ids, that list, and each index in its order. */
export function packIndexes(indexes: ReadonlyMap<string, FileIndex>): Buffer {
  const ids = [...indexes.keys()].join(' ');
  let at = 1 + Math.ceil(ids.length / 4);
  const cells = new Int32Array([...indexes.values()].reduce((sum, { size }) => sum + size, at));
  const bytes = Buffer.from(cells.buffer);
  cells[0] = bytes.write(ids, 4, 'latin1');
  for (const index of indexes.values()) {
    cells.set(index.stored, at);
    at += index.size;
  }
  return bytes;
}

export function unpackIndexes(packed: Uint8Array, into: Map<string, FileIndex>): Map<string, FileIndex> {
  const aligned = packed.byteOffset % 4 ? Uint8Array.from(packed) : packed;
  const cells = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  const ids = Buffer.from(aligned.buffer, aligned.byteOffset + 4, cells[0]).toString('latin1');
  let at = 1 + Math.ceil(ids.length / 4);
  for (const id of ids ? ids.split(' ') : []) {
    const index = new FileIndex(cells, at);
    into.set(id, index);
    at += index.size;
  }
  return into;
}
