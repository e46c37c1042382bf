import { type Directive, parseDirective } from '../preprocess/directive.js';
import { decodeText } from '../source/decode.js';
import { LIMITS } from '../support/limits.js';
import { bloomBits, bloomCell } from './facts.js';
import { scanText } from './scan-text.js';

const STATES = ['text', 'binary', 'too-large'] as const;
const HEADER_CELLS = 4;

/**
 * What the lexical pass knows of one blob, in the form in which it is stored. Its 32-bit cells hold the state, the
 * counts of facts, Bloom cells and bytes of directives, and then those three.
 */
export class FileIndex {
  private parsedDirectives: Directive[] | undefined;

  constructor(
    private readonly cells: Int32Array,
    private readonly start = 0,
  ) {}

  static of(bytes: Buffer): FileIndex {
    if (bytes.length > LIMITS.fileBytes) return FileIndex.empty('too-large');
    const text = decodeText(bytes);
    if (text === undefined) return FileIndex.empty('binary');
    const { facts, words, directives } = scanText(text);
    const joined = directives.join('\n');
    const size = Buffer.byteLength(joined);
    const textStart = HEADER_CELLS + facts.size + words.length;
    const cells = new Int32Array(textStart + Math.ceil(size / 4));
    cells.set([0, facts.size, words.length, size, ...facts]);
    cells.set(words, HEADER_CELLS + facts.size);
    Buffer.from(cells.buffer).write(joined, textStart * 4);
    return new FileIndex(cells);
  }

  private static empty(state: (typeof STATES)[number]): FileIndex {
    return new FileIndex(Int32Array.of(STATES.indexOf(state), 0, 1, 0, 0));
  }

  get state(): (typeof STATES)[number] {
    return STATES[this.cells[this.start]!]!;
  }

  get factCount(): number {
    return this.cells[this.start + 1]!;
  }

  get hasDirectives(): boolean {
    return this.cells[this.start + 3]! > 0;
  }

  /** How many cells it takes. */
  get size(): number {
    return this.textStart - this.start + Math.ceil(this.cells[this.start + 3]! / 4);
  }

  get stored(): Int32Array {
    return this.cells.subarray(this.start, this.start + this.size);
  }

  get directives(): Directive[] {
    if (this.parsedDirectives) return this.parsedDirectives;
    const text = Buffer.from(
      this.cells.buffer,
      this.cells.byteOffset + this.textStart * 4,
      this.cells[this.start + 3],
    ).toString();
    const lines = text ? text.split('\n') : [];
    return (this.parsedDirectives = lines.map((line) =>
      parseDirective(line.slice(line.indexOf(' ') + 1), parseInt(line)),
    ));
  }

  factAt(index: number): number {
    return this.cells[this.start + HEADER_CELLS + index]!;
  }

  mayMention(wordHash: number): boolean {
    const bits = bloomBits(wordHash);
    const cell = this.start + HEADER_CELLS + this.factCount + bloomCell(wordHash, this.cells[this.start + 2]!);
    return (this.cells[cell]! & bits) === bits;
  }

  private get textStart(): number {
    return this.start + HEADER_CELLS + this.factCount + this.cells[this.start + 2]!;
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
