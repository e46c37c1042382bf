import { expect, it } from 'vitest';
import { replaceLines } from '../../../src/repository/git/rewrite.js';

const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, 'utf16le');
/** The second bytes of these two characters are a backslash and a brace. */
const shiftJis = (text: string): Buffer => Buffer.from(text.replaceAll('é', '\x95\x5c\x96\x7b'), 'latin1');

it.each<[string, (text: string) => Buffer, string?]>([
  ['UTF-8', (text) => Buffer.from(text)],
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CRLF and no final line end', (text) => Buffer.from(text.trimEnd().replaceAll('\n', '\r\n'))],
  ['UTF-16', utf16],
  ['big-endian UTF-16', (text) => utf16(text).swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['Shift-JIS', shiftJis, '表本'],
])('replaces lines in a file with %s', (_, save, accent = 'é') => {
  const edits = [
    { startLine: 1, endLine: 2, text: 'A' },
    { startLine: 4, endLine: 4, text: `new\nd // ${accent}` },
  ];
  expect(replaceLines(save('a\nb\n// é\nd // é\n'), edits)).toEqual(save('A\n// é\nnew\nd // é\n'));
});

it('leaves mixed line ends as they are', () => {
  const edits = [{ startLine: 2, endLine: 2, text: 'x\ny' }];
  expect(replaceLines(Buffer.from('a\nb\r\nc\n'), edits)?.toString()).toBe('a\nx\r\ny\r\nc\n');
});

it('refuses what the file cannot hold', () => {
  const edit = { startLine: 1, endLine: 1, text: '€' };
  expect(replaceLines(Buffer.from('é\n', 'latin1'), [edit])).toBeUndefined();
  expect(replaceLines(shiftJis('é\n'), [edit])).toBeUndefined();
  expect(replaceLines(Buffer.from('a\n'), [{ ...edit, endLine: 3 }])).toBeUndefined();
});
