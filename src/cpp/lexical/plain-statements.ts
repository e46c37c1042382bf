// Most of a file is statements that declare no type. They add only words to the index, so a small loop reads them,
// which V8 optimises far sooner than the whole scanner.
import { isWordCharacter, skipComment, skipLiteral, skipNumber } from '../preprocess/characters.js';
import { HASH_PRIME, HASH_SEED, hashWord, Mention } from './facts.js';
import { DECLARING_WORDS } from './statement-tracker.js';
import type { WordFilterBuilder } from './word-filter.js';

const OPEN_PAREN = 40;
export const MINUS = 45;
export const DOT = 46;
export const COLON = 58;
export const LESS = 60;
export const GREATER = 62;

const tableOf = (valueOf: (character: string, code: number) => number | boolean): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, code) => +valueOf(String.fromCharCode(code), code));

export const IS_WORD = tableOf((_, code) => isWordCharacter(code));
/** What stands after the type of an object, as against that of a pointer or a reference. */
export const MAY_FOLLOW_TYPE = tableOf((character, code) => '({<'.includes(character) || isWordCharacter(code));

const BLANK = 0;
const WORD = 1;
const SYMBOL = 2;
const NUMBER = 3;
const LITERAL = 4;
const DIVISION_OR_COMMENT = 5;
const NOT_PLAIN = 6;

const KINDS = tableOf((character, code) => {
  if (code <= 32 || character === '\\') return BLANK;
  if (isWordCharacter(code)) return /\d/.test(character) ? NUMBER : WORD;
  if (`"'`.includes(character)) return LITERAL;
  if (character === '/') return DIVISION_OR_COMMENT;
  return '#{}~'.includes(character) || code > 126 ? NOT_PLAIN : SYMBOL;
});

/** By the last byte of each word's hash. Any other word that ends so is left to the scanner too, which only costs time. */
const MAY_END_THE_RUN = tableOf((_, byte) =>
  [...DECLARING_WORDS, hashWord('new')].some((hash) => (hash & 255) === byte),
);

/** For a word after `.`, `->` or `::`. It starts at `start`, and the token after it at `next`. */
export function noteMember(
  words: WordFilterBuilder,
  hash: number,
  codes: Uint8Array,
  start: number,
  next: number,
): void {
  words.add(hash ^ Mention.asMember);
  const before = codes[start - 1];
  const after = codes[next];
  const isCalledOrQualifies = after === OPEN_PAREN || after === LESS || (after === COLON && codes[next + 1] === COLON);
  if (before !== DOT && before !== GREATER && !isCalledOrQualifies) words.add(hash ^ Mention.uncalled);
}

/** Gives the end of the last token that it has read and that has no bearing on the next. */
export function notePlainStatements(text: string, codes: Uint8Array, from: number, words: WordFilterBuilder): number {
  let end = from;
  let isMember = false;
  for (let at = from; at < text.length;) {
    let code = codes[at]!;
    const kind = KINDS[code]!;
    if (kind === BLANK) {
      at++;
      continue;
    }
    if (kind === WORD) {
      const start = at;
      let hash = HASH_SEED;
      do {
        hash = Math.imul(hash ^ code, HASH_PRIME);
        code = codes[++at]!;
      } while (IS_WORD[code] === 1);
      let next = at;
      while (code <= 32) code = codes[++next]!;
      const mayBeTemplate = code === LESS && codes[next + 1] !== LESS;
      if (mayBeTemplate || MAY_END_THE_RUN[hash & 255] === 1) break;
      words.add(hash ^ Mention.inStatement);
      if (isMember) noteMember(words, hash, codes, start, next);
      if (MAY_FOLLOW_TYPE[code] === 1) words.add(hash ^ Mention.byValue);
      isMember = false;
    } else if (kind === SYMBOL) {
      const isScope = code === COLON && codes[at + 1] === COLON;
      isMember = isScope || code === DOT || (code === GREATER && codes[at - 1] === MINUS);
      at += isScope ? 2 : 1;
    } else if (kind === NUMBER) at = skipNumber(text, at);
    else if (kind === LITERAL) at = skipLiteral(text, at);
    else if (kind === NOT_PLAIN) break;
    else {
      at = Math.max(at + 1, skipComment(text, at));
      continue;
    }
    if (!isMember) end = at;
  }
  return end;
}
