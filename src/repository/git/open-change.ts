import { listed, quoted } from '../../support/prose.js';
import { Blobs } from './blobs.js';
import type { Change, Snapshot } from './change.js';
import { CHANGED_LINES, diffLines } from './line-diff.js';
import { placeMapper } from './line-map.js';
import { mergeDeltas } from './merge.js';
import { ownFiles, type OwnFile } from './own-diff.js';
import { findMergeBase, openRepository, resolveCommits, type Repository } from './repository.js';
import { applyDeltas, diffCommits, listTree, reversed, type Delta } from './trees.js';
import { diffSnapshots, listWorkingTree, type WorkingTreeOptions } from './working-tree.js';

export interface ChangeRequest extends WorkingTreeOptions {
  /** A working tree or a bare repository. */
  repo: string | Repository;
  base: string;
  /** Without it, the working tree. */
  head?: string;
  /** For a shallow repository, whose history cannot tell. */
  mergeBase?: string;
}

export interface OpenedChange extends Change {
  repository: Repository;
  /** With a working tree, `head` is the commit that it stands on. */
  commits: { base: string; head: string; mergeBase: string };
  /** The base branch's tip. It is `before`, except after a conflict. */
  baseTip: Snapshot;
  /** The two sides of the pull request's own diff, in which findings count their lines. */
  ownSide(side: 'head' | 'base'): Snapshot;
  /** The pull request's own diff as GitHub shows it: all of it, or the files that have or had one of these paths. */
  ownHunks(paths?: Iterable<string>): Promise<OwnFile[]>;
}

interface Comparison extends Pick<Change, 'files'> {
  mergeBase: string;
  /** From the merge base to each side. */
  tipDeltas: Delta[];
  headDeltas: Delta[];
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
  const blobs = new Blobs(repository);
  const [base, head, givenMergeBase] = await resolveCommits(repository, [
    request.base,
    request.head ?? 'HEAD',
    ...(request.mergeBase ? [request.mergeBase] : []),
  ]);
  const listingTip = listTree(repository, base);

  async function diffWorkingTree(tipDeltas: Promise<Delta[]>): Promise<Delta[]> {
    const [tip, sinceBranching, files] = await Promise.all([
      listingTip,
      tipDeltas,
      listWorkingTree(repository, blobs, request),
    ]);
    return diffSnapshots(applyDeltas(tip, reversed(sinceBranching)), files, blobs);
  }

  // Apart from a working tree, all of this goes on while git lists the tip, which takes longest in a large repository.
  async function compare(): Promise<Comparison> {
    const mergeBase = givenMergeBase ?? (await findMergeBase(repository, base, head));
    if (!mergeBase) {
      const names = `'${request.base}' and '${request.head ?? 'HEAD'}'`;
      throw new Error(`${names} have no commit in common; in a shallow clone, run 'git fetch --unshallow' first`);
    }
    const diffingTip = diffCommits(repository, mergeBase, base);
    const [tipDeltas, headDeltas] = await Promise.all([
      diffingTip,
      request.head === undefined ? diffWorkingTree(diffingTip) : diffCommits(repository, mergeBase, head),
    ]);
    const merge = await mergeDeltas(tipDeltas, headDeltas, blobs);
    const { fromTip, fromHead } = 'conflicts' in merge ? { fromTip: headDeltas, fromHead: [] } : merge;
    const edits = await diffLines(fromTip, blobs, CHANGED_LINES);
    const files = fromTip.map(({ from, to }, i) => ({
      beforePath: from?.path,
      afterPath: to?.path,
      edits: edits[i] ?? [],
    }));
    const conflicts = 'conflicts' in merge ? merge.conflicts : undefined;
    return { mergeBase, tipDeltas, headDeltas, deltas: fromTip, fromHead, files, conflicts };
  }

  const [baseTip, comparison] = await Promise.all([listingTip, compare()]);
  const { mergeBase, tipDeltas, headDeltas, deltas, fromHead, files, conflicts } = comparison;
  const ancestor = applyDeltas(baseTip, reversed(tipDeltas));
  const before = conflicts ? ancestor : baseTip;
  const after = applyDeltas(before, deltas);
  let headSnapshot = fromHead.length ? undefined : after;
  return {
    repository,
    commits: { base, head, mergeBase },
    baseTip,
    before,
    after,
    blobs,
    files,
    toHead: placeMapper(reversed(fromHead), blobs),
    toMergeBase: placeMapper(conflicts ? [] : reversed(tipDeltas), blobs),
    toBaseTip: placeMapper(reversed(deltas), blobs),
    notices: conflicts ? [conflictNotice(conflicts)] : [],
    ownSide: (side) => (side === 'base' ? ancestor : (headSnapshot ??= applyDeltas(ancestor, headDeltas))),
    ownHunks(paths) {
      const wanted = paths && new Set(paths);
      const isWanted = ({ from, to }: Delta): boolean => [from, to].some((file) => file && wanted?.has(file.path));
      return ownFiles(wanted ? headDeltas.filter(isWanted) : headDeltas, blobs);
    },
  };
}
