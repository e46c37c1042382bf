// What the tokenizer and the lexical index must agree on: where comments, literals and directives end.

export const NEWLINE = 10;
export const QUOTE = 34;
export const HASH = 35;
export const APOSTROPHE = 39;
export const STAR = 42;
export const SLASH = 47;
export const BACKSLASH = 92;
const RETURN = 13;

const WORD_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) => +/[\w$]/.test(String.fromCharCode(code)));

export function isWordCharacter(code: number): boolean {
  return code < 128 ? WORD_CHARACTERS[code] === 1 : code > 0xbf && code !== 0xfeff && code !== 0x3000;
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isContinued(text: string, newline: number): boolean {
  const last = text.charCodeAt(newline - 1);
  return (last === RETURN ? text.charCodeAt(newline - 2) : last) === BACKSLASH;
}

/** The end of the comment that starts at `at`, or `at` itself where none does. A line comment leaves its newline. */
export function skipComment(text: string, at: number): number {
  const second = text.charCodeAt(at + 1);
  if (second === STAR) {
    const end = text.indexOf('*/', at + 2);
    return end < 0 ? text.length : end + 2;
  }
  if (second !== SLASH) return at;
  let end = text.indexOf('\n', at);
  while (end >= 0 && isContinued(text, end)) end = text.indexOf('\n', end + 1);
  return end < 0 ? text.length : end;
}

const RAW_PREFIX = /(?:^|\W)(?:u8|[uUL])?R$/;
const RAW_OPENING = /"([^\s()\\]{0,16})\(/y;

/** The end of the string or character literal at `at`. One left open, as in prose under `#if 0`, ends with its line. */
export function skipLiteral(text: string, at: number): number {
  const quote = text.charCodeAt(at);
  if (quote === QUOTE && text[at - 1] === 'R' && RAW_PREFIX.test(text.slice(Math.max(0, at - 4), at))) {
    RAW_OPENING.lastIndex = at;
    const delimiter = RAW_OPENING.exec(text)?.[1];
    if (delimiter !== undefined) {
      const end = text.indexOf(`)${delimiter}"`, at);
      return end < 0 ? text.length : end + delimiter.length + 2;
    }
  }
  for (let i = at + 1; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === quote) return i + 1;
    if (code === NEWLINE) return i;
    if (code === BACKSLASH) i += text.charCodeAt(i + 1) === RETURN ? 2 : 1;
  }
  return text.length;
}

export function skipNumber(text: string, at: number): number {
  for (let i = at + 1; ; i++) {
    const code = text.charCodeAt(i);
    if (isWordCharacter(code) || code === 46) continue;
    if (code === APOSTROPHE && isWordCharacter(text.charCodeAt(i + 1))) continue;
    if ((code === 43 || code === 45) && 'eEpP'.includes(text[i - 1]!)) continue;
    return i;
  }
}

/** The directive whose `#` is at `at`, as one line without that sign and without comments. */
export function readDirective(text: string, at: number): { content: string; end: number } {
  let content = '';
  let from = at + 1;
  let i = from;
  while (i < text.length) {
    const code = text.charCodeAt(i);
    if (code === NEWLINE) {
      if (!isContinued(text, i)) break;
      content += text.slice(from, text.lastIndexOf('\\', i));
      from = ++i;
    } else if (code === SLASH && skipComment(text, i) > i) {
      content += `${text.slice(from, i)} `;
      from = i = skipComment(text, i);
    } else if (code === QUOTE || (code === APOSTROPHE && !isDigit(text.charCodeAt(i - 1)))) {
      i = skipLiteral(text, i);
    } else i++;
  }
  return { content: (content + text.slice(from, i)).replace(/\\?\r?\n/g, '').trim(), end: i };
}

/** Gives the line of each offset, for offsets that never go back. */
export class LineCounter {
  private line = 1;
  private nextNewline: number;
  lineStart = 0;

  constructor(private readonly text: string) {
    this.nextNewline = text.indexOf('\n');
  }

  lineAt(offset: number): number {
    while (this.nextNewline >= 0 && this.nextNewline < offset) {
      this.line++;
      this.lineStart = this.nextNewline + 1;
      this.nextNewline = this.text.indexOf('\n', this.lineStart);
    }
    return this.line;
  }
}
