import { Blobs } from './blobs.js';
import type { Snapshot } from './change.js';
import { GitError, gitText, splitFields } from './git.js';
import type { Repository } from './repository.js';

export interface FileVersion {
  path: string;
  id: string;
}

/** What became of one regular file between two trees. */
export interface Delta {
  from?: FileVersion;
  to?: FileVersion;
}

/** Past this many added and deleted files, comparing each with each takes too long and only plain moves are found. */
export const RENAME_LIMIT = '-l4000';

export const isRegularFile = (mode: string | undefined): boolean => mode?.startsWith('100') ?? false;

export async function listTree(repository: Repository, commit: string): Promise<Snapshot> {
  const listing = await gitText(['ls-tree', '-r', '-z', '--full-tree', commit], repository);
  const snapshot = new Map<string, string>();
  const idOffset = '100644 blob '.length;
  for (let start = 0; start < listing.length;) {
    const tab = listing.indexOf('\t', start);
    const end = listing.indexOf('\0', tab);
    if (listing.startsWith('100', start))
      snapshot.set(listing.slice(tab + 1, end), listing.slice(start + idOffset, tab));
    start = end + 1;
  }
  return snapshot;
}

export async function diffCommits(repository: Repository, from: string, to: string): Promise<Delta[]> {
  if (from === to) return [];
  const run = (renames: string): Promise<string> =>
    gitText(['diff-tree', '-r', '-z', '--raw', '--no-abbrev', renames, RENAME_LIMIT, from, to], repository);
  const output = await run('-M').catch((error: unknown) => {
    // Measuring likeness reads blobs, and one may be missing. Plain moves show in the ids alone.
    if (error instanceof GitError) return run('-M100%');
    throw error;
  });
  return parseRawDiff(output).filter(({ from, to }) => from?.path !== to?.path || from?.id !== to?.id);
}

/** Reads the output of a diff with `--raw -z`. A side that is no regular file counts as absent. */
export function parseRawDiff(output: string): Delta[] {
  const fields = splitFields(output);
  const deltas: Delta[] = [];
  for (let at = 0; at < fields.length;) {
    const [fromMode, toMode, fromId = '', toId = '', status = ''] = (fields[at++] ?? '').slice(1).split(' ');
    const fromPath = fields[at++] ?? '';
    const toPath = status.startsWith('R') ? (fields[at++] ?? '') : fromPath;
    const from = isRegularFile(fromMode) ? { path: fromPath, id: fromId } : undefined;
    const to = isRegularFile(toMode) ? { path: toPath, id: toId } : undefined;
    if (from || to) deltas.push({ from, to });
  }
  return deltas;
}

export function applyDeltas(snapshot: Snapshot, deltas: readonly Delta[]): Snapshot {
  if (!deltas.length) return snapshot;
  const result = new Map(snapshot);
  for (const { from, to } of deltas) if (from && from.path !== to?.path) result.delete(from.path);
  for (const { to } of deltas) if (to) result.set(to.path, to.id);
  return result;
}

export const reversed = (deltas: readonly Delta[]): Delta[] => deltas.map(({ from, to }) => ({ from: to, to: from }));

/** Undefined where the commit has no such file. */
export function readFileAt(repository: Repository, commit: string, path: string): Buffer | undefined {
  if (/[\r\n]/.test(path)) return undefined;
  const name = `${commit}:${path}`;
  return new Blobs(repository).readSync([name]).get(name);
}
