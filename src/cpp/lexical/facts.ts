/** What a file may do with a name. Each is an over-estimate: a wrong fact costs a parse, a missing one a finding. */
export const Role = {
  /** Defines a class, an enumeration or a concept, or an alias outside any class. */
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
  /** Derives from a template parameter's member of that name, as in `: T::Base`. */
  derivesThroughParameter: 11,
  /** Specialises it without naming a class, so for arguments that the file need not mention. */
  specialisesBroadly: 12,
  /** Declares a class without defining it. */
  announces: 13,
  /** Names it after `new`, or as the argument of a factory such as `make_unique`. */
  allocates: 14,
  /** Gives it another name, outside any class. */
  aliases: 15,
  /** Has a suppression comment. The name is empty. */
  suppresses: 16,
  /** Includes it between braces. The name is as for `includes`. */
  embeds: 17,
  /** Names it as a base, or as what an alias stands for, inside a conditional other than the include guard. */
  derivesInBranch: 18,
  /** Includes or derives from something that may be Qt's. The name is empty. */
  mayUseQt: 19,
  /** Declares something of the type `Name<...>`. With `withArgument`, one of the arguments is an object's type. */
  instantiates: 20,
  /** Defines a class that has a base or a virtual function. */
  definesInHierarchy: 21,
  /** Of the names that it declares, those of aliases. */
  declaresAlias: 22,
} as const;

export type Role = (typeof Role)[keyof typeof Role];

/** Added to a role that holds inside one of the file's macros, and so wherever that macro is used. */
export const IN_MACRO = 64;

/** Added to a role that holds only under a condition, which `FactSink` describes. */
export const CONDITIONAL = 128;

export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;

/** FNV-1a, with all wide characters alike. */
export function hashWord(word: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < word.length; i++) hash = Math.imul(hash ^ Math.min(255, word.charCodeAt(i)), HASH_PRIME);
  return hash;
}

/** Keeps a member alias apart from a template of the same name. */
export function asMemberAlias(wordHash: number): number {
  return wordHash ^ 0x3c6ef372;
}

export function withArgument(templateHash: number, argumentHash: number): number {
  return (Math.imul(templateHash, 0x01000193) + argumentHash) | 0;
}

/** Ways of mentioning a word, which the Bloom filter keeps apart by mixing these into its hash. */
export const Mention = {
  /** `inDeclaration` or `inStatement`. */
  any: 0,
  /** After `.`, `->` or `::`. */
  asMember: 0x5bd1e995,
  /** As the type of an object, rather than of a pointer or a reference. */
  byValue: 0x27d4eb2f,
  /** After `::` and before neither `(`, `<` nor `::`, as where a function's address is taken. */
  uncalled: 0x61c88647,
  /** Outside function bodies. */
  inDeclaration: 0x165667b1,
  inStatement: 0x7feb352d,
} as const;

export type Mention = (typeof Mention)[keyof typeof Mention];

export function factOf(role: number, wordHash: number): number {
  return (Math.imul(wordHash ^ (wordHash >>> 15), 0x2c1b3c6d) + Math.imul(role, 0x9e3779b1)) | 0;
}
