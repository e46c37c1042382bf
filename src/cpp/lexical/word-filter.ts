// A Bloom filter of a file's words: three bits in each of two 32-bit cells for a word.
import { hashWord, Mention } from './facts.js';

const WORDS_PER_CELL = 1.25;
const FIRST_CAPACITY = 4096;

function scrambled(hash: number, round: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), round ? 0x85ebca6b : 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
}

function bitsOf(mixed: number): number {
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

function positionOf(mixed: number): number {
  return (mixed ^ (mixed >>> 15)) & 0xffffff;
}

/** A word, made ready to be looked for in many filters. */
export interface Probe {
  firstPosition: number;
  firstBits: number;
  secondPosition: number;
  secondBits: number;
}

export function probesFor(word: string, how: Mention): Probe[] {
  const hash = hashWord(word);
  return (how === Mention.any ? [Mention.inDeclaration, Mention.inStatement] : [how]).map((each) =>
    probeFor(hash ^ each),
  );
}

function probeFor(hash: number): Probe {
  const [first, second] = [scrambled(hash, 0), scrambled(hash, 1)];
  return {
    firstPosition: positionOf(first),
    firstBits: bitsOf(first),
    secondPosition: positionOf(second),
    secondBits: bitsOf(second),
  };
}

export function filterMayHold(cells: Int32Array, start: number, size: number, word: Probe): boolean {
  return (
    (cells[start + (word.firstPosition % size)]! & word.firstBits) === word.firstBits &&
    (cells[start + (word.secondPosition % size)]! & word.secondBits) === word.secondBits
  );
}

/** Collects distinct hashes, so that the filter can be sized to them. One is reused for every file. */
export class WordFilterBuilder {
  private slots = new Int32Array(FIRST_CAPACITY);
  private taken: number[] = [];

  add(hash: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (let held = slots[slot]; held !== hash; held = slots[(slot = (slot + 1) & mask)]) {
      if (held !== 0) continue;
      slots[slot] = hash;
      if (this.taken.push(slot) * 2 > mask) this.grow();
      return;
    }
  }

  /** The filter of all that was added since the last one. */
  take(): Int32Array {
    const cells = new Int32Array(Math.ceil((this.taken.length + 1) / WORDS_PER_CELL));
    for (const slot of this.taken) {
      for (let round = 0; round < 2; round++) {
        const mixed = scrambled(this.slots[slot]!, round);
        cells[positionOf(mixed) % cells.length]! |= bitsOf(mixed);
      }
      this.slots[slot] = 0;
    }
    if (this.slots.length > FIRST_CAPACITY) this.slots = new Int32Array(FIRST_CAPACITY);
    this.taken = [];
    return cells;
  }

  private grow(): void {
    const held = Int32Array.from(this.taken, (slot) => this.slots[slot]!);
    this.slots = new Int32Array(this.slots.length * 4);
    this.taken = [];
    for (const hash of held) this.add(hash);
  }
}
