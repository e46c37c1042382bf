import { listed, quoted } from '../../support/prose.js';
import { Blobs } from './blobs.js';
import type { Change, Snapshot } from './change.js';
import { fileChanges } from './line-diff.js';
import { placeMapper } from './line-map.js';
import { mergeDeltas } from './merge.js';
import { ownFiles, ownPins, type OwnFile } from './own-diff.js';
import { diffSnapshots, pairRenames } from './renames.js';
import { findMergeBase, openRepository, resolveCommits, type Repository } from './repository.js';
import { applyDeltas, diffCommits, listTree, pathsOf, pinsOf, reversed } from './trees.js';
import type { Delta, PathFilter, Pins } from './trees.js';
import { listWorkingTree, type WorkingTreeOptions } from './working-tree.js';

export interface ChangeRequest extends WorkingTreeOptions {
  /** A working tree or a bare repository. */
  repo: string | Repository;
  base: string;
  /** Without it, the working tree. */
  head?: string;
  /** For a shallow repository, whose history cannot tell. */
  mergeBase?: string;
  /** The files whose contents matter. No other is merged or compared, so a partial copy need not have them. */
  isRead?: PathFilter;
}

export interface OpenedChange extends Change {
  repository: Repository;
  blobs: Blobs;
  /** With a working tree, `head` is the commit that it stands on. */
  commits: { base: string; head: string; mergeBase: string };
  /** The base branch's tip. It is `before`, except after a conflict. */
  baseTip: Snapshot;
  pins: Pins;
  /** The two sides of the pull request's own diff, in which findings count their lines. */
  ownSide(side: 'head' | 'base'): Snapshot;
  /** The pull request's own diff as GitHub shows it: all of it, or the files that have or had one of these paths. */
  ownHunks(paths?: Iterable<string>): Promise<OwnFile[]>;
}

interface SideDeltas {
  files: Delta[];
  pins: Delta[];
}

interface Comparison extends Pick<Change, 'files'> {
  mergeBase: string;
  /** From the merge base to each side. */
  toTip: SideDeltas;
  toHead: SideDeltas;
  /** From `before`, and from the head, to `after`. */
  deltas: Delta[];
  fromHead: Delta[];
  conflicts?: string[];
}

const conflictNotice = (paths: readonly string[]): string =>
  `This change conflicts with the base branch in ${listed(paths.map(quoted), { limit: 3 })}, ` +
  'so it was compared with the commit that it branched from, not with the newest one.';

export async function openChange(request: ChangeRequest): Promise<OpenedChange> {
  const repository = typeof request.repo === 'string' ? await openRepository(request.repo) : request.repo;
  const { isRead = (): boolean => true } = request;
  const blobs = new Blobs({ repository });
  const [base, head, givenMergeBase] = await resolveCommits(repository, [
    request.base,
    request.head ?? 'HEAD',
    ...(request.mergeBase ? [request.mergeBase] : []),
  ]);
  const listingTip = listTree(repository, base);

  async function diffSide(from: string, to: string): Promise<SideDeltas> {
    const { files, pins } = await diffCommits(repository, from, to);
    return { files: await pairRenames(files, blobs, isRead), pins };
  }

  async function diffWorkingTree(diffingTip: Promise<SideDeltas>): Promise<SideDeltas> {
    const [tip, toTip, tree] = await Promise.all([listingTip, diffingTip, listWorkingTree(repository, blobs, request)]);
    return {
      files: await diffSnapshots(applyDeltas(tip.snapshot, reversed(toTip.files)), tree.snapshot, blobs, isRead),
      pins: await diffSnapshots(applyDeltas(tip.pins, reversed(toTip.pins)), tree.pins, blobs, () => false),
    };
  }

  // Apart from a working tree, all of this goes on while git lists the tip, which takes longest in a large repository.
  async function compare(): Promise<Comparison> {
    const mergeBase = givenMergeBase ?? (await findMergeBase(repository, base, head));
    if (!mergeBase) {
      const names = `'${request.base}' and '${request.head ?? 'HEAD'}'`;
      throw new Error(`${names} have no commit in common; in a shallow clone, run 'git fetch --unshallow' first`);
    }
    const diffingTip = diffSide(mergeBase, base);
    const [toTip, toHead] = await Promise.all([
      diffingTip,
      request.head === undefined ? diffWorkingTree(diffingTip) : diffSide(mergeBase, head),
    ]);
    const merge = await mergeDeltas(toTip.files, toHead.files, blobs, isRead);
    const { fromTip, fromHead } = 'conflicts' in merge ? { fromTip: toHead.files, fromHead: [] } : merge;
    const files = await fileChanges(fromTip, blobs, isRead);
    const conflicts = 'conflicts' in merge ? merge.conflicts : undefined;
    return { mergeBase, toTip, toHead, deltas: fromTip, fromHead, files, conflicts };
  }

  const [{ snapshot: baseTip, pins }, comparison] = await Promise.all([listingTip, compare()]);
  const { mergeBase, toTip, toHead, deltas, fromHead, files, conflicts } = comparison;
  const ancestor = applyDeltas(baseTip, reversed(toTip.files));
  const before = conflicts ? ancestor : baseTip;
  const after = applyDeltas(before, deltas);
  let headSnapshot = fromHead.length ? undefined : after;
  return {
    repository,
    commits: { base, head, mergeBase },
    baseTip,
    pins: pinsOf(pins, toTip.pins, toHead.pins),
    before,
    after,
    blobs,
    files,
    toHead: placeMapper(reversed(fromHead), blobs),
    toMergeBase: placeMapper(conflicts ? [] : reversed(toTip.files), blobs),
    toBaseTip: placeMapper(reversed(deltas), blobs),
    notices: conflicts ? [conflictNotice(conflicts)] : [],
    ownSide: (side) => (side === 'base' ? ancestor : (headSnapshot ??= applyDeltas(ancestor, toHead.files))),
    async ownHunks(paths) {
      const wanted = paths && new Set(paths);
      const isWanted = (delta: Delta): boolean => pathsOf(delta).some((path) => wanted?.has(path) ?? isRead(path));
      return [...(await ownFiles(toHead.files.filter(isWanted), blobs)), ...ownPins(toHead.pins.filter(isWanted))];
    },
  };
}
