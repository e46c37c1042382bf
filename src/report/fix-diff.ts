import type { FixEdit } from '../review/contract/result.js';

/** A file's lines without their line ends, or undefined where it cannot be read. `base` is the diff's old side. */
export type SourceLines = (path: string, side: 'head' | 'base') => readonly string[] | undefined;

const CONTEXT_LINES = 2;

/** The edit as lines that start with a space, `-` or `+`. Without the old lines, it is only the new ones. */
export function fixDiff({ path, startLine, endLine, text }: FixEdit, source: SourceLines | undefined): string[] {
  const old = source?.(path, 'head')?.slice(startLine - 1, endLine) ?? [];
  const fixed = text.split('\n');
  const most = Math.min(old.length, fixed.length);
  let [above, below] = [0, 0];
  while (above < most && old[above] === fixed[above]) above++;
  while (above + below < most && old.at(-1 - below) === fixed.at(-1 - below)) below++;
  const marked = (mark: string, lines: readonly string[]): string[] => lines.map((line) => mark + line);
  return [
    ...marked(' ', old.slice(0, above).slice(-CONTEXT_LINES)),
    ...marked('-', old.slice(above, old.length - below)),
    ...marked('+', fixed.slice(above, fixed.length - below)),
    ...marked(' ', old.slice(old.length - below).slice(0, CONTEXT_LINES)),
  ];
}
