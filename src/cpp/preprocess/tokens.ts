import { LimitError, LIMITS } from '../../support/limits.js';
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

/**
 * An `include` token marks where a file of the repository was included; its text is that file's path. A `stretch`
 * stands for text that another version of the file has too.
 */
export type TokenKind = 'word' | 'number' | 'literal' | 'symbol' | 'directive' | 'include' | 'stretch';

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
  if (at + 1 === text.length || SECOND_CHARACTERS[text.charCodeAt(at + 1) & 127] !== 1) return at + 1;
  LONG_SYMBOL.lastIndex = at;
  return LONG_SYMBOL.test(text) ? LONG_SYMBOL.lastIndex : at + 1;
}

function wordEnd(text: string, at: number): number {
  while (at < text.length && isWordCharacter(text.charCodeAt(at))) at++;
  return at;
}

/** Preprocessing tokens, one at a time. With `hasDirectives`, a `#` that starts a line takes that line as one token. */
export class Tokenizer {
  private readonly lines: LineCounter;
  private at = 0;
  private startsLine: boolean;
  private count = 0;

  constructor(
    private readonly source: string,
    private readonly hasDirectives = false,
  ) {
    this.lines = new LineCounter(source);
    this.startsLine = hasDirectives;
  }

  /** Just past the last token. */
  get position(): number {
    return this.at;
  }

  /** The line of a position at or past the last one asked about. */
  lineAt(position: number): number {
    return this.lines.lineAt(position);
  }

  skipTo(position: number): void {
    this.at = position;
  }

  /** With `onlyDirectives`, as in a branch that is not taken, the rest is passed over without being made. */
  next(onlyDirectives = false): Token | undefined {
    const { source: text } = this;
    const previousEnd = this.count ? this.at : -1;
    for (let { at } = this; at < text.length;) {
      const code = text.charCodeAt(at);
      if (code <= 32 || code === BACKSLASH || (code > 126 && !isWordCharacter(code))) {
        if (code === NEWLINE) this.startsLine = this.hasDirectives;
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
        const next = end < text.length ? text.charCodeAt(end) : 0;
        if ((next === QUOTE || next === APOSTROPHE) && LITERAL_PREFIX.test(text.slice(at, end))) {
          kind = 'literal';
          end = skipLiteral(text, end);
        }
      } else if (code === QUOTE || code === APOSTROPHE) {
        kind = 'literal';
        end = skipLiteral(text, at);
      } else if (code === HASH && this.startsLine) {
        kind = 'directive';
        ({ content, end } = readDirective(text, at));
      } else end = symbolEnd(text, at);
      this.startsLine = false;
      if (onlyDirectives && kind !== 'directive') {
        at = end;
        continue;
      }
      if (++this.count > LIMITS.fileTokens) throw new LimitError(`it has more than ${LIMITS.fileTokens} tokens`);
      this.at = end;
      const line = this.lines.lineAt(at);
      return {
        kind,
        text: content ?? text.slice(at, end),
        line,
        column: at - this.lines.lineStart,
        spaced: at !== previousEnd,
        macro: undefined,
      };
    }
    this.at = text.length;
    return undefined;
  }
}

export function tokenize(text: string, hasDirectives = false): Token[] {
  const tokenizer = new Tokenizer(text, hasDirectives);
  const tokens: Token[] = [];
  for (let token = tokenizer.next(); token; token = tokenizer.next()) tokens.push(token);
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
