import { detectEncoding, type Encoding } from '../../support/decode.js';

/** Replaces whole lines. The text has LF line ends and no final one. */
export interface LineReplacement {
  startLine: number;
  endLine: number;
  text: string;
}

/** Holds a file as one character for each code unit, so that untouched lines keep their bytes whatever they are. */
interface Codec {
  toUnits(bytes: Buffer): string;
  toBytes(units: string): Buffer;
  /** Undefined where the encoding lacks a character. */
  encode(text: string): string | undefined;
  byteOrderMark?: string;
}

const BYTES = {
  toUnits: (bytes: Buffer): string => bytes.toString('latin1'),
  toBytes: (units: string): Buffer => Buffer.from(units, 'latin1'),
};

/** Node cannot write Shift-JIS, but whatever a fix has beyond ASCII it has copied from the file. */
function shiftJisEncoder(bytes: Buffer): Codec['encode'] {
  const decoder = new TextDecoder('shift_jis');
  const characters = new Set(BYTES.toUnits(bytes).match(/[\x81-\x9f\xe0-\xfc][^]|[\xa1-\xdf]/g));
  const known = new Map([...characters].map((units) => [decoder.decode(BYTES.toBytes(units)), units]));
  return (text) => {
    const units = [...text].map((character) => (character < '\x80' ? character : known.get(character)));
    return units.includes(undefined) ? undefined : units.join('');
  };
}

function codecFor(encoding: Encoding, file: Buffer): Codec {
  if (encoding === 'shift_jis') return { ...BYTES, encode: shiftJisEncoder(file) };
  if (encoding === 'latin1') return { ...BYTES, encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : text) };
  if (encoding === 'utf-8')
    return { ...BYTES, encode: (text) => BYTES.toUnits(Buffer.from(text)), byteOrderMark: '\xef\xbb\xbf' };
  const ordered = (bytes: Buffer): Buffer => (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes);
  return {
    toUnits: (bytes) => ordered(bytes.subarray(0, bytes.length & ~1)).toString('utf16le'),
    toBytes: (units) => ordered(Buffer.from(units, 'utf16le')),
    encode: (text) => text,
    byteOrderMark: '\ufeff',
  };
}

/** Keeps the file's encoding, byte-order mark and line ends. Undefined where it cannot. The ranges must not overlap. */
export function replaceLines(bytes: Buffer, replacements: readonly LineReplacement[]): Buffer | undefined {
  const encoding = detectEncoding(bytes);
  if (!encoding) return undefined;
  const codec = codecFor(encoding, bytes);
  const units = codec.toUnits(bytes);
  const mark = codec.byteOrderMark && units.startsWith(codec.byteOrderMark) ? codec.byteOrderMark : '';
  const lines = units.slice(mark.length).split(/(?<=\n)/);
  const endOf = (text: string | undefined): string | undefined => /\r?\n/.exec(text ?? '')?.[0];
  for (const { startLine, endLine, text } of replacements.toSorted((a, b) => b.startLine - a.startLine)) {
    const encoded = codec.encode(text);
    if (encoded === undefined || endLine > lines.length) return undefined;
    const lastEnd = endOf(lines[endLine - 1]);
    const replacement = encoded.replaceAll('\n', lastEnd ?? endOf(units) ?? '\n') + (lastEnd ?? '');
    lines.splice(startLine - 1, endLine - startLine + 1, replacement);
  }
  return codec.toBytes(mark + lines.join(''));
}
