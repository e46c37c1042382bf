import type { Blobs } from './blobs.js';
import { git } from './git.js';
import { comparableText, Scratch } from './scratch.js';
import type { Delta, FileVersion, PathFilter } from './trees.js';

export interface Merge {
  /** From the base branch's tip to the merged tree. */
  fromTip: Delta[];
  /** From the pull request's head to the merged tree. */
  fromHead: Delta[];
}

/** One file in the three trees. */
interface Versions {
  ancestor?: FileVersion;
  tip?: FileVersion;
  head?: FileVersion;
}

/** `git merge-file` exits with the number of conflicts, up to 127. */
const CONFLICT_STATUSES = Array.from({ length: 127 }, (_, index) => index + 1);

function lineUp(tipDeltas: readonly Delta[], headDeltas: readonly Delta[]): Versions[] {
  const files = new Map<string, Versions>();
  for (const [side, deltas] of [['tip', tipDeltas] as const, ['head', headDeltas] as const]) {
    for (const { from, to } of deltas) {
      const key = from ? `old ${from.path}` : `new ${to?.path}`;
      files.set(key, { ...(files.get(key) ?? { ancestor: from, tip: from, head: from }), [side]: to });
    }
  }
  return [...files.values()];
}

const isSame = (one?: FileVersion, other?: FileVersion): boolean => one?.path === other?.path && one?.id === other?.id;

/** The side that changed, or undefined where each changed in its own way. */
function pick(ancestor: string | undefined, tip: string, head: string): string | undefined {
  if (head === ancestor || head === tip) return tip;
  return tip === ancestor ? head : undefined;
}

async function mergeContents(ids: (string | undefined)[], blobs: Blobs): Promise<string | undefined> {
  const contents = blobs.readSync(ids.filter((id) => id !== undefined));
  const texts = ids.map((id) => (id ? comparableText(contents.get(id)) : ''));
  if (texts.includes(undefined)) return undefined;
  const names = ['tip', 'ancestor', 'head'];
  const scratch = new Scratch();
  try {
    names.forEach((name, index) => scratch.write(name, texts[index] ?? ''));
    // A label that no file can hold tells git's conflict markers from lines that only look like them.
    const label = `heirlint-${ids.join('-')}`;
    const options = { ...scratch.gitOptions, allow: CONFLICT_STATUSES };
    const merged = await git(['merge-file', '--stdout', '-L', label, ...names], options);
    return merged.includes(label) ? undefined : blobs.add(merged);
  } finally {
    scratch.remove();
  }
}

async function mergeFile(
  { ancestor, tip, head }: Versions,
  blobs: Blobs,
  isRead: PathFilter,
): Promise<FileVersion | undefined | 'conflict'> {
  if (isSame(head, ancestor) || isSame(head, tip)) return tip;
  if (isSame(tip, ancestor)) return head;
  if (!tip || !head) return 'conflict';
  const path = pick(ancestor?.path, tip.path, head.path);
  if (!path) return 'conflict';
  // Whatever a merge would make of a file that is not read, it cannot matter.
  if (!isRead(path)) return { path, id: head.id };
  const id = pick(ancestor?.id, tip.id, head.id) ?? (await mergeContents([tip.id, ancestor?.id, head.id], blobs));
  return id ? { path, id } : 'conflict';
}

/**
 * Merges what the two sides did since their merge base, following renames. It needs no history, so a shallow cache
 * will do, and it writes nothing to the repository.
 */
export async function mergeDeltas(
  tipDeltas: readonly Delta[],
  headDeltas: readonly Delta[],
  blobs: Blobs,
  isRead: PathFilter,
): Promise<Merge | { conflicts: string[] }> {
  const merge: Merge = { fromTip: [], fromHead: [] };
  const conflicts = new Set<string>();
  const idByPath = new Map<string, string>();
  for (const versions of lineUp(tipDeltas, headDeltas)) {
    const { tip, head } = versions;
    const merged = await mergeFile(versions, blobs, isRead);
    if (merged === 'conflict') {
      conflicts.add((head ?? tip)?.path ?? '');
      continue;
    }
    // Two different files can end at one path, as when one side adds what the other renames to.
    if (merged && (idByPath.get(merged.path) ?? merged.id) !== merged.id) conflicts.add(merged.path);
    if (merged) idByPath.set(merged.path, merged.id);
    if (!isSame(tip, merged)) merge.fromTip.push({ from: tip, to: merged });
    if (!isSame(head, merged)) merge.fromHead.push({ from: head, to: merged });
  }
  return conflicts.size ? { conflicts: [...conflicts].sort() } : merge;
}
