import { CONFIG_PATHS } from '../../config/load.js';
import { renameCandidates } from '../../repository/git/renames.js';
import type { Repository } from '../../repository/git/repository.js';
import { diffCommits, listTree, pathsOf, pinsOf } from '../../repository/git/trees.js';
import type { Delta, PathFilter, Pins } from '../../repository/git/trees.js';
import { isCppPath } from '../../support/paths.js';
import { type Commits, type Fetcher, isRefusal } from './fetch.js';
import { isRead } from './read-paths.js';

export interface FetchedChange {
  repository: Repository;
  commits: Commits;
  pins: Pins;
  editsConfig: boolean;
}

/** Picks the edits of the wanted files, and of those that either side may have renamed to or from one. */
function bearingOn(isWanted: PathFilter, sides: readonly Delta[][]): (delta: Delta) => boolean {
  const direct = sides.flat().filter((delta) => pathsOf(delta).some(isWanted));
  const paths = new Set([...direct, ...sides.flatMap((side) => renameCandidates(side, isWanted))].flatMap(pathsOf));
  return (delta) => pathsOf(delta).some((path) => paths.has(path));
}

/**
 * Brings what the review of a change reads. Undefined, with no file downloaded, where the change touches neither C++
 * nor what names a dependency. The base repository also serves a fork's commits.
 */
export async function fetchChange(fetcher: Fetcher, commits: Commits): Promise<FetchedChange | undefined> {
  const { base, head, mergeBase } = commits;
  const repository = await fetcher.open(head);
  await fetcher.commits([base, head, mergeBase]);
  const [toTip, toHead] = await Promise.all([
    diffCommits(repository, mergeBase, base),
    diffCommits(repository, mergeBase, head),
  ]);
  const sides = [toTip.files, toHead.files];
  const editsConfig = toHead.files.flatMap(pathsOf).some((path) => CONFIG_PATHS.includes(path));
  if (!editsConfig && !toHead.pins.length && !toHead.files.some(bearingOn(isCppPath, sides))) return undefined;

  const tip = await listTree(repository, base);
  const edited = sides.flat().filter(bearingOn(isRead, sides));
  const blobs = [
    ...[...tip.snapshot].flatMap(([path, id]) => (isRead(path) ? id : [])),
    ...edited.flatMap(({ from, to }) => [from, to].flatMap((file) => file?.id ?? [])),
  ];
  await fetcher.blobs(blobs, [base, head, mergeBase]).catch((error: unknown) => {
    // The analysis does what it can without them, and says that it is unfinished.
    if (!isRefusal(error)) throw error;
  });
  return { repository, commits, pins: pinsOf(tip.pins, toTip.pins, toHead.pins), editsConfig };
}
