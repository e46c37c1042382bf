/** What a file may do with a name. Each is an over-estimate: a wrong fact costs a parse, a missing one a finding. */
export const Role = {
  /** Defines a class or an enumeration, or an alias outside any class. */
  declares: 1,
  specialises: 2,
  /** Names it as a base, or as what an alias stands for. */
  derivesFrom: 3,
  /** Passes it as a template argument in such a place. */
  passes: 4,
  /** Defines a member of it outside the class. */
  implements: 5,
  /** Uses it as a macro where a declaration would start. */
  invokes: 6,
  definesMacro: 7,
  /** The name is a file's, in lower case and without its folder. */
  includes: 8,
  /** Pastes it to a macro's argument. */
  pastes: 9,
  /** The name is empty. */
  usesNamespace: 10,
} as const;

export type Role = (typeof Role)[keyof typeof Role];

/** Added to a role that holds inside one of the file's macros, and so wherever that macro is used. */
export const IN_MACRO = 16;

export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;

/** FNV-1a. */
export function hashWord(word: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < word.length; i++) hash = Math.imul(hash ^ word.charCodeAt(i), HASH_PRIME);
  return hash;
}

export function factOf(role: number, wordHash: number): number {
  return (Math.imul(wordHash ^ (wordHash >>> 15), 0x2c1b3c6d) + Math.imul(role, 0x9e3779b1)) | 0;
}

/** A Bloom filter of `size` 32-bit cells, a power of two, keeps three bits of one cell for each word. */
export function bloomCell(wordHash: number, size: number): number {
  return (Math.imul(wordHash, 0x9e3779b1) >>> 10) & (size - 1);
}

export function bloomBits(wordHash: number): number {
  return (1 << wordHash) | (1 << (wordHash >>> 11)) | (1 << (wordHash >>> 22));
}
