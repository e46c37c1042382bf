import type { Blobs } from '../git/blobs.js';
import type { FileChange, Outside, Snapshot } from '../git/change.js';
import { fileChanges } from '../git/line-diff.js';
import type { OpenedChange } from '../git/open-change.js';
import { diffSnapshots } from '../git/renames.js';
import type { OpenedTree } from '../git/working-tree.js';
import type { Mount } from './dependency.js';

/** Which mount each outside path belongs to. A path that the repository has itself, on either side, stays its own. */
class MountTable implements Outside {
  private readonly byPath = new Map<string, Mount>();

  constructor(
    private readonly own: readonly Snapshot[],
    private readonly blobs: Blobs,
  ) {}

  /** The mount's files on one side, under the paths that they get. */
  place(mount: Mount, side: 'before' | 'after'): Snapshot {
    const placed = new Map<string, string>();
    for (const [inner, id] of mount[side]) {
      const path = mount.prefix + inner;
      if (this.own.some((snapshot) => snapshot.has(path))) continue;
      placed.set(path, id);
      this.byPath.set(path, mount);
    }
    if (mount.repository) this.blobs.addFrom(mount.repository, placed.values());
    return placed;
  }

  readonly has: Outside['has'] = (path) => this.byPath.has(path);

  readonly pinOf: Outside['pinOf'] = (path) => this.byPath.get(path)?.pin;

  readonly show: Outside['show'] = ({ path, line }) => {
    const { prefix = '', url } = this.byPath.get(path) ?? {};
    if (!url) return { path, line };
    const inner = path.slice(prefix.length).split('/').map(encodeURIComponent).join('/');
    return { path: path.replace(/^\//, ''), line, url: `${url}/${inner}#L${line}` };
  };
}

function joined(own: Snapshot, others: readonly Snapshot[]): Snapshot {
  const all = new Map(own);
  for (const files of others) for (const [path, id] of files) all.set(path, id);
  return all;
}

const withFiles = (mounts: readonly Mount[]): Mount[] => mounts.filter(({ before, after }) => before.size + after.size);

export function mountInTree(tree: OpenedTree, all: readonly Mount[]): OpenedTree {
  const mounts = withFiles(all);
  if (!mounts.length) return tree;
  const outside = new MountTable([tree.snapshot], tree.blobs);
  const placed = mounts.map((mount) => outside.place(mount, 'after'));
  return { ...tree, snapshot: joined(tree.snapshot, placed), outside };
}

/** The change with outside code on both of its sides, where a moved pin is so many edited files. */
export async function mountInChange(change: OpenedChange, all: readonly Mount[]): Promise<OpenedChange> {
  const mounts = withFiles(all);
  if (!mounts.length) return change;
  const outside = new MountTable([change.before, change.after], change.blobs);
  const placed: Record<'before' | 'after', Snapshot[]> = { before: [], after: [] };
  let files: FileChange[] = change.files;
  for (const mount of mounts) {
    const after = outside.place(mount, 'after');
    const before = mount.pin ? outside.place(mount, 'before') : after;
    placed.before.push(before);
    placed.after.push(after);
    if (!mount.pin) continue;
    const deltas = await diffSnapshots(before, after, change.blobs, () => true);
    files = files.concat(await fileChanges(deltas, change.blobs, () => true));
  }
  const ownOnly =
    (follow: OpenedChange['toHead']): OpenedChange['toHead'] =>
    (place) =>
      outside.has(place.path) ? undefined : follow(place);
  return {
    ...change,
    before: joined(change.before, placed.before),
    after: joined(change.after, placed.after),
    files,
    outside,
    toHead: ownOnly(change.toHead),
    toMergeBase: ownOnly(change.toMergeBase),
    toBaseTip: ownOnly(change.toBaseTip),
  };
}
