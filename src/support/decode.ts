import { isAscii, isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'shift_jis' | 'latin1';

const SAMPLE_BYTES = 4096;

function utf16Order(bytes: Buffer): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  let [even, odd] = [0, 0];
  sample.forEach((byte, index) => byte === 0 && (index % 2 ? odd++ : even++));
  if (odd > sample.length / 4 && even < odd / 16) return 'utf-16le';
  return even > sample.length / 4 && odd < even / 16 ? 'utf-16be' : undefined;
}

/** Told from Latin-1 by its kana and kanji; it matters because a second byte can be a backslash. */
function isShiftJis(bytes: Buffer): boolean {
  if (!bytes.some((byte) => byte >= 0x81 && byte <= 0x9f)) return false;
  try {
    return /[\u3040-\u30ff\u4e00-\u9fff]{2}/.test(new TextDecoder('shift_jis', { fatal: true }).decode(bytes));
  } catch {
    return false;
  }
}

/** Undefined for a binary file. */
export function detectEncoding(bytes: Buffer): Encoding | undefined {
  const utf16 = utf16Order(bytes);
  if (utf16) return utf16;
  if (bytes.subarray(0, SAMPLE_BYTES).includes(0)) return undefined;
  if (isUtf8(bytes)) return 'utf-8';
  return isShiftJis(bytes) ? 'shift_jis' : 'latin1';
}

function decoded(bytes: Buffer): string | undefined {
  const encoding = detectEncoding(bytes);
  if (!encoding) return undefined;
  if (encoding === 'latin1' || (encoding === 'utf-8' && isAscii(bytes))) return bytes.toString('latin1');
  return new TextDecoder(encoding).decode(bytes).replace(/^\u00ef\u00bb\u00bf/, '');
}

function endsLinesInReturns(text: string): boolean {
  const newline = text.indexOf('\n');
  return (newline < 0 || newline === text.length - 1) && text.trimEnd().includes('\r');
}

/** Whether its lines end in a carriage return alone. Compilers and editors count those lines, and git sees only one. */
export function isOneLineToGit(bytes: Buffer): boolean {
  return endsLinesInReturns(decoded(bytes) ?? '');
}

/** The text without its byte-order mark, with lines that end in LF or CRLF, or undefined for a binary file. */
export function decodeText(bytes: Buffer): string | undefined {
  const text = decoded(bytes);
  return text && endsLinesInReturns(text) ? text.replace(/\r\n?/g, '\n') : text;
}
