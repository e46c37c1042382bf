import { LimitError, LIMITS } from '../support/limits.js';
import {
  APOSTROPHE,
  BACKSLASH,
  HASH,
  isDigit,
  isWordCharacter,
  LineCounter,
  NEWLINE,
  QUOTE,
  readDirective,
  skipComment,
  skipLiteral,
  skipNumber,
  SLASH,
} from './characters.js';

/** An `include` token marks where a file of the repository was included; its text is that file's path. */
export type TokenKind = 'word' | 'number' | 'literal' | 'symbol' | 'directive' | 'include';

export interface Token {
  kind: TokenKind;
  text: string;
  line: number;
  column: number;
  /** Whether white space stands before it. */
  spaced: boolean;
  /** The outermost macro whose expansion made it. Line and column then say little about the source's text. */
  macro: string | undefined;
}

const LONG_SYMBOL = /->\*?|\.\.\.|<=>|<<=?|>>=?|::|\+\+|--|&&|\|\||##|\.\*|[-+*/%^&|<>=!]=/y;
const SECOND_CHARACTERS = Uint8Array.from(
  { length: 128 },
  (_, code) => +'>.=<:+-&|#*'.includes(String.fromCharCode(code)),
);
const LITERAL_PREFIX = /^(?:u8|[uUL])?R?$/;

function symbolEnd(text: string, at: number): number {
  if (SECOND_CHARACTERS[text.charCodeAt(at + 1)] !== 1) return at + 1;
  LONG_SYMBOL.lastIndex = at;
  return LONG_SYMBOL.test(text) ? LONG_SYMBOL.lastIndex : at + 1;
}

function wordEnd(text: string, at: number): number {
  while (isWordCharacter(text.charCodeAt(at))) at++;
  return at;
}

/** Preprocessing tokens. With `directives`, a `#` that starts a line takes that whole line as one token. */
export function tokenize(text: string, directives = false): Token[] {
  const tokens: Token[] = [];
  const lines = new LineCounter(text);
  let startsLine = directives;
  let previousEnd = -1;
  for (let at = 0; at < text.length;) {
    const code = text.charCodeAt(at);
    if (code <= 32 || code === BACKSLASH || (code > 126 && !isWordCharacter(code))) {
      if (code === NEWLINE) startsLine = directives;
      at++;
      continue;
    }
    let end = code === SLASH ? skipComment(text, at) : at;
    if (end > at) {
      at = end;
      continue;
    }
    let kind: TokenKind = 'symbol';
    let content: string | undefined;
    if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(at + 1)))) {
      kind = 'number';
      end = skipNumber(text, at);
    } else if (isWordCharacter(code)) {
      kind = 'word';
      end = wordEnd(text, at);
      const next = text.charCodeAt(end);
      if ((next === QUOTE || next === APOSTROPHE) && LITERAL_PREFIX.test(text.slice(at, end))) {
        kind = 'literal';
        end = skipLiteral(text, end);
      }
    } else if (code === QUOTE || code === APOSTROPHE) {
      kind = 'literal';
      end = skipLiteral(text, at);
    } else if (code === HASH && startsLine) {
      kind = 'directive';
      ({ content, end } = readDirective(text, at));
    } else end = symbolEnd(text, at);
    const line = lines.lineAt(at);
    tokens.push({
      kind,
      text: content ?? text.slice(at, end),
      line,
      column: at - lines.lineStart,
      spaced: at !== previousEnd,
      macro: undefined,
    });
    if (tokens.length > LIMITS.fileTokens) throw new LimitError(`it has more than ${LIMITS.fileTokens} tokens`);
    startsLine = false;
    previousEnd = at = end;
  }
  return tokens;
}

/** Another token in the place of `model`. */
export function tokenAt(model: Token, kind: TokenKind, text: string): Token {
  return { kind, text, line: model.line, column: model.column, spaced: model.spaced, macro: model.macro };
}

/** Tokens as compact C++, with a space only where two words meet and after a comma. */
export function spell(tokens: readonly Token[]): string {
  let text = '';
  let previous: Token | undefined;
  for (const token of tokens) {
    if (previous && (previous.text === ',' || (previous.kind !== 'symbol' && token.kind !== 'symbol'))) text += ' ';
    text += token.text;
    previous = token;
  }
  return text;
}
