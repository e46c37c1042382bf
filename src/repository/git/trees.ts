import { noteParsed } from '../../support/v8-tuning.js';
import type { Snapshot } from './change.js';
import { git, gitText, splitFields } from './git.js';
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

export type PathFilter = (path: string) => boolean;

/** A tree's regular files, and the commit at which each of its submodules is pinned. */
export interface Listing {
  snapshot: Snapshot;
  pins: Snapshot;
}

export const isRegularFile = (mode: string | undefined): boolean => mode?.startsWith('100') ?? false;

export const isPin = (mode: string | undefined): boolean => mode === '160000';

export const pathsOf = ({ from, to }: Delta): string[] => [from, to].flatMap((file) => file?.path ?? []);

export async function listTree(repository: Repository, commit: string): Promise<Listing> {
  const listing = await gitText(['ls-tree', '-r', '-z', '--full-tree', commit], repository);
  noteParsed(listing.length);
  const snapshot = new Map<string, string>();
  const pins = new Map<string, string>();
  for (let start = 0; start < listing.length;) {
    const tab = listing.indexOf('\t', start);
    const end = listing.indexOf('\0', tab);
    const mode = listing.slice(start, start + 6);
    const entries = isRegularFile(mode) ? snapshot : isPin(mode) ? pins : undefined;
    entries?.set(listing.slice(tab + 1, end), listing.slice(listing.indexOf(' ', start + 7) + 1, tab));
    start = end + 1;
  }
  return { snapshot, pins };
}

/** Reads no blob, so it finds only the renames that leave a file as it is. */
export async function diffCommits(
  repository: Repository,
  from: string,
  to: string,
): Promise<{ files: Delta[]; pins: Delta[] }> {
  const flags = ['-r', '-z', '--raw', '--no-abbrev', '-M100%', '--ignore-submodules=none'];
  const output = from === to ? '' : await gitText(['diff-tree', ...flags, from, to], repository);
  return {
    files: parseRawDiff(output).filter(({ from, to }) => from?.path !== to?.path || from?.id !== to?.id),
    pins: parseRawDiff(output, isPin),
  };
}

/** Reads the output of a diff with `--raw -z`. A side of another kind than the one wanted counts as absent. */
export function parseRawDiff(output: string, isWanted = isRegularFile): Delta[] {
  const fields = splitFields(output);
  const deltas: Delta[] = [];
  for (let at = 0; at < fields.length;) {
    const [fromMode, toMode, fromId = '', toId = '', status = ''] = (fields[at++] ?? '').slice(1).split(' ');
    const fromPath = fields[at++] ?? '';
    const toPath = status.startsWith('R') ? (fields[at++] ?? '') : fromPath;
    const from = isWanted(fromMode) ? { path: fromPath, id: fromId } : undefined;
    const to = isWanted(toMode) ? { path: toPath, id: toId } : undefined;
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

/** The submodules' pins in the three commits of a change. */
export interface Pins {
  base: Snapshot;
  mergeBase: Snapshot;
  head: Snapshot;
}

export function pinsOf(base: Snapshot, tipDeltas: readonly Delta[], headDeltas: readonly Delta[]): Pins {
  const mergeBase = applyDeltas(base, reversed(tipDeltas));
  return { base, mergeBase, head: applyDeltas(mergeBase, headDeltas) };
}

/** Undefined where the commit has no such file, or a larger one. */
export async function readFileAt(
  repository: Repository,
  { commit, path, mostBytes }: { commit: string; path: string; mostBytes: number },
): Promise<Buffer | undefined> {
  const answer = await gitText(['cat-file', '--batch-check'], { ...repository, input: `${commit}:${path}\n` });
  const [, id, size] = /^(\w+) blob (\d+)$/m.exec(answer) ?? [];
  return id && Number(size) <= mostBytes ? git(['cat-file', 'blob', id], repository) : undefined;
}
