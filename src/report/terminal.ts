import picocolors from 'picocolors';
import { mapSentence } from './printable.js';

export interface TerminalStyle {
  colour: boolean;
  /** Sentences are wrapped to this many columns. Without it, each stays on one line. */
  width?: number;
}

export type Colours = ReturnType<typeof picocolors.createColors>;

export const coloursOf = ({ colour }: TerminalStyle): Colours => picocolors.createColors(colour);

/** With colour, names stand out by it instead of by their backticks. */
export const highlighted = (sentence: string, colours: Colours): string =>
  mapSentence(
    sentence,
    (text) => text,
    (name) => (colours.isColorSupported ? colours.cyan(name) : `\`${name}\``),
  );

/** Breaks lines between words, and never inside a name. */
export function wrapped(sentence: string, width = Infinity): string[] {
  const lines: string[] = [];
  for (const [word] of sentence.matchAll(/(?:`[^`]*`|\S)+/g)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
