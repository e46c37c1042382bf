import { posix } from 'node:path';
import { append, compareText } from '../../support/collections.js';
import { stemOf } from '../../support/paths.js';
import type { BlobStore, Snapshot } from './change.js';
import { gitText } from './git.js';
import { comparableText, Scratch } from './scratch.js';
import { parseRawDiff, pathsOf, type Delta, type PathFilter } from './trees.js';

/** Past this many added and deleted files, comparing each with each takes too long and only plain moves are found. */
const RENAME_LIMIT = '-l4000';

const pathOf = ({ from, to }: Delta): string => (to ?? from)?.path ?? '';

/**
 * The added and deleted files whose contents must be compared to find renames: those that are read, and others that
 * share a stem with one, as when `codec.c` becomes `codec.cpp`.
 */
export function renameCandidates(deltas: readonly Delta[], isRead: PathFilter): Delta[] {
  const unpaired = deltas.filter(({ from, to }) => !from || !to);
  const firstStem = (path: string): string => stemOf(path).replace(/\..*/, '');
  const stems = new Set(unpaired.flatMap(pathsOf).filter(isRead).map(firstStem));
  const candidates = unpaired.filter((delta) => stems.has(firstStem(pathOf(delta))));
  const canPair = candidates.some(({ from }) => from) && candidates.some(({ to }) => to);
  return canPair ? candidates : [];
}

/** Joins each deleted file with an added one that is like it. */
export async function pairRenames(deltas: Delta[], blobs: BlobStore, isRead: PathFilter): Promise<Delta[]> {
  const candidates = renameCandidates(deltas, isRead);
  if (!candidates.length) return deltas;
  const byName = new Map<string | undefined, Delta>();
  const namesById = new Map<string, string[]>();
  candidates.forEach((delta, index) => {
    const { path = '', id = '' } = delta.from ?? delta.to ?? {};
    // Among files that are alike, git prefers the one that kept its name.
    const name = `${delta.from ? 'old' : 'new'}/${index}/_${posix.basename(path).replace(/\W/g, '_').slice(-100)}`;
    byName.set(name, delta);
    append(namesById, id, name);
  });
  const scratch = new Scratch('old', 'new');
  try {
    await blobs.stream([...namesById.keys()], (id, bytes) => {
      const text = comparableText(bytes);
      if (text) for (const name of namesById.get(id) ?? []) scratch.write(name, text);
    });
    const flags = ['--no-index', '--raw', '-z', '-M', RENAME_LIMIT, '--diff-filter=R'];
    const paired = new Set(deltas);
    for (const { from, to } of parseRawDiff(await gitText(['diff', ...flags, 'old', 'new'], scratch.gitOptions))) {
      const [deleted = {}, added = {}] = [byName.get(from?.path), byName.get(to?.path)];
      paired.delete(deleted);
      paired.delete(added);
      paired.add({ from: deleted.from, to: added.to });
    }
    return [...paired].sort((one, other) => compareText(pathOf(one), pathOf(other)));
  } finally {
    scratch.remove();
  }
}

/** What became of each file between two snapshots that need not be commits. */
export function diffSnapshots(
  before: Snapshot,
  after: Snapshot,
  blobs: BlobStore,
  isRead: PathFilter,
): Promise<Delta[]> {
  const deltas: Delta[] = [];
  for (const [path, id] of before) if (!after.has(path)) deltas.push({ from: { path, id } });
  for (const [path, id] of after) {
    const oldId = before.get(path);
    if (oldId !== id) deltas.push({ ...(oldId && { from: { path, id: oldId } }), to: { path, id } });
  }
  return pairRenames(deltas, blobs, isRead);
}
