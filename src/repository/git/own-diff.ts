import type { BlobStore } from './change.js';
import { diffLines, SHOWN_HUNKS } from './line-diff.js';
import type { Delta } from './trees.js';

/** Both ends are included. */
export interface LineRange {
  start: number;
  end: number;
}

/** One file of the pull request's own diff, from the merge base to the head. Plain data. */
export interface OwnFile {
  /** The name under which GitHub lists the file and takes comments on either side: the new one, unless it is deleted. */
  path: string;
  /** Its name in the merge base. An added file has none. */
  basePath?: string;
  /** The lines that each hunk shows, context included. A binary file has none. */
  hunks: { base: LineRange[]; head: LineRange[] };
}

const rangeOf = (start: number, count: number): LineRange[] => (count ? [{ start, end: start + count - 1 }] : []);

export async function ownFiles(deltas: readonly Delta[], blobs: BlobStore): Promise<OwnFile[]> {
  const hunks = await diffLines(deltas, blobs, SHOWN_HUNKS);
  return deltas.map(({ from, to }, index) => ({
    path: (to ?? from)?.path ?? '',
    basePath: from?.path,
    hunks: {
      base: hunks[index]?.flatMap((hunk) => rangeOf(hunk.beforeStart, hunk.beforeCount)) ?? [],
      head: hunks[index]?.flatMap((hunk) => rangeOf(hunk.afterStart, hunk.afterCount)) ?? [],
    },
  }));
}

/** A submodule's diff is one line on each side: `Subproject commit ID`. */
export const ownPins = (deltas: readonly Delta[]): OwnFile[] =>
  deltas.map(({ from, to }) => ({
    path: (to ?? from)?.path ?? '',
    basePath: from?.path,
    hunks: { base: rangeOf(1, from ? 1 : 0), head: rangeOf(1, to ? 1 : 0) },
  }));

/** The file that shows all these lines in one hunk, if there is one. On the `base` side, the path is the old one. */
export function fileShowing(
  files: readonly OwnFile[],
  { path, side, line, endLine = line }: { path: string; side: 'head' | 'base'; line: number; endLine?: number },
): OwnFile | undefined {
  return files.find(
    (file) =>
      (side === 'base' ? file.basePath : file.path) === path &&
      file.hunks[side].some(({ start, end }) => start <= line && endLine <= end),
  );
}
