// Reading `Code.text` may expand a body's macros. A search asks these first, and so expands only what may match.
import { containsWord } from '../../support/text.js';
import type { Code } from './summary.js';

export interface Unexpanded {
  /** The text with a digest in the place of each block, on as many lines. Equal gists mean equal texts. */
  gist: string;
  /** Has every word of the text, and more, with other spacing and comments. */
  roughText(): string;
}

export type UnexpandedCode = Code & { unexpanded?: Unexpanded };

export function gistOf(code: UnexpandedCode | undefined): string {
  return code?.unexpanded?.gist ?? code?.text ?? '';
}

export function roughTextOf(code: UnexpandedCode | undefined): string {
  return code?.unexpanded?.roughText() ?? code?.text ?? '';
}

export function codeMentions(code: UnexpandedCode | undefined, word: string): boolean {
  return !!code && containsWord(roughTextOf(code), word) && containsWord(code.text, word);
}
