/** Control characters other than tab and line feed, and those that reorder the text around them. */
// eslint-disable-next-line no-control-regex
export const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** One line that can neither drive a terminal nor pose as another line. */
export const printable = (text: string): string => text.replace(/\r?\n/g, ' ').replace(UNPRINTABLE, '\ufffd');

/** Renders a sentence's plain parts and its names in backticks each in their own way. */
export function mapSentence(
  sentence: string,
  onPlain: (text: string) => string,
  onCode: (text: string) => string,
): string {
  return printable(sentence)
    .replaceAll('``', '')
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? onCode(part) : onPlain(part)))
    .join('');
}
