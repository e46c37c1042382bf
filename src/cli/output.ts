import type { TerminalStyle } from '../report/terminal.js';

export const EXIT_FINDINGS = 1;
export const EXIT_COULD_NOT_RUN = 2;

const MAX_WIDTH = 120;

export function styleOf(stream: NodeJS.WriteStream): TerminalStyle {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : Boolean(stream.isTTY) && TERM !== 'dumb';
  return { colour: wanted && !NO_COLOR, width: Math.min(stream.columns || MAX_WIDTH, MAX_WIDTH) };
}

/** The result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** A remark beside the result, on standard error. */
export function remark(text: string): void {
  process.stderr.write(`${text}\n`);
}
