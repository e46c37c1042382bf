// Reading `Code.text` may expand a body's macros. A search asks these first, and so expands only what may match.
import { containsWord } from '../../support/text.js';
import type { Code } from './summary.js';

export interface Unexpanded {
  /** The text with a digest in the place of each block, on as many lines. Equal gists mean equal texts. */
  gist: string;
  /** Has every word of the text, and more, with other spacing and comments. */
  roughText(): string;
  /** Whether `roughText` has the word, without putting that text together. */
  mayHold(word: string): boolean;
}

export type UnexpandedCode = Code & { unexpanded?: Unexpanded };

export function gistOf(code: UnexpandedCode | undefined): string {
  return code?.unexpanded?.gist ?? code?.text ?? '';
}

export function roughTextOf(code: UnexpandedCode | undefined): string {
  return code?.unexpanded?.roughText() ?? code?.text ?? '';
}

export function codeMentions(code: UnexpandedCode | undefined, word: string): boolean {
  return !!code && (code.unexpanded?.mayHold(word) ?? true) && containsWord(code.text, word);
}

/** As `codeMentions`, but it expands nothing, and so also counts comments and strings. */
export function codeMayMention(code: UnexpandedCode | undefined, word: string): boolean {
  return !!code && (code.unexpanded?.mayHold(word) ?? containsWord(code.text, word));
}
