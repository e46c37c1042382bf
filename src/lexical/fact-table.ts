import { factOf, hashWord } from './facts.js';
import type { FileIndex } from './file-index.js';

export interface IndexedFile {
  path: string;
  blob: string;
  index: FileIndex;
}

/** From a fact to the files that have it: a chained hash table in typed arrays, since it is built on every run. */
export class FactTable {
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly facts: Int32Array;
  private readonly owners: Int32Array;

  constructor(readonly files: readonly IndexedFile[]) {
    const total = files.reduce((sum, { index }) => sum + index.factCount, 1);
    const heads = (this.heads = new Int32Array(2 ** Math.min(16, Math.ceil(Math.log2(total)))));
    const links = (this.links = new Int32Array(total));
    const facts = (this.facts = new Int32Array(total));
    const owners = (this.owners = new Int32Array(total));
    let slot = 1;
    for (let owner = 0; owner < files.length; owner++) {
      const { index } = files[owner]!;
      for (let i = index.factCount - 1; i >= 0; i--, slot++) {
        const fact = index.factAt(i);
        const bucket = (fact >>> 8) & (heads.length - 1);
        facts[slot] = fact;
        owners[slot] = owner;
        links[slot] = heads[bucket]!;
        heads[bucket] = slot;
      }
    }
  }

  filesWith(role: number, name: string): IndexedFile[] {
    const fact = factOf(role, hashWord(name));
    const found: IndexedFile[] = [];
    for (let slot = this.heads[(fact >>> 8) & (this.heads.length - 1)]!; slot; slot = this.links[slot]!) {
      if (this.facts[slot] === fact) found.push(this.files[this.owners[slot]!]!);
    }
    return found;
  }

  filesMentioning(word: string): IndexedFile[] {
    const hash = hashWord(word);
    return this.files.filter(({ index }) => index.mayMention(hash));
  }
}
