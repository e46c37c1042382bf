import type { Config } from '../config/config.js';
import type { Dependencies } from '../repository/dependencies/dependency.js';
import { includedFolders } from '../repository/dependencies/included-folder.js';
import { localSubmodules, workingPins } from '../repository/dependencies/local-submodules.js';
import { mountInChange, mountInTree } from '../repository/dependencies/mount.js';
import type { Blobs } from '../repository/git/blobs.js';
import type { Snapshot } from '../repository/git/change.js';
import type { OpenedChange } from '../repository/git/open-change.js';
import type { Pins } from '../repository/git/trees.js';
import type { OpenedTree } from '../repository/git/working-tree.js';
import type { ReviewResult } from '../review/contract/result.js';
import { listed, quoted } from '../support/prose.js';

interface Wishes {
  config: Config;
  include?: readonly string[] | undefined;
}

/** What can be read with no fetch: initialised submodules, and the folders of `--include`. */
async function localDependencies(
  { blobs, pins, own }: { blobs: Blobs; pins: Pins; own: Snapshot },
  { config, include = [] }: Wishes,
): Promise<Dependencies> {
  const found = await localSubmodules(blobs.address.repository, pins);
  const isKnown = (path: string): boolean =>
    own.has(path) || found.mounts.some(({ prefix }) => path.startsWith(prefix));
  const mounts = [...found.mounts, ...includedFolders(include, blobs, isKnown)];
  const names = include.length ? [] : config.dependencies.map(({ repo }) => quoted(repo));
  const notice = `Only the App and \`review --post\` fetch ${listed(names, { limit: 5 })}. Here, name a copy with \`--include DIR\`.`;
  return { ...found, mounts, notices: names.length ? [...found.notices, notice] : found.notices };
}

export async function changeWithOutside(
  change: OpenedChange,
  wishes: Wishes & { isWorkingTree: boolean },
): Promise<[OpenedChange, Dependencies]> {
  const { repository, blobs, pins } = change;
  const head = wishes.isWorkingTree ? await workingPins(repository, pins.head, pins.mergeBase) : pins.head;
  const dependencies = await localDependencies({ blobs, pins: { ...pins, head }, own: change.after }, wishes);
  return [await mountInChange(change, dependencies.mounts), dependencies];
}

export async function treeWithOutside(tree: OpenedTree, wishes: Wishes): Promise<[OpenedTree, Dependencies]> {
  const head = await workingPins(tree.repository, tree.pins);
  const pins = { base: head, mergeBase: head, head };
  const dependencies = await localDependencies({ blobs: tree.blobs, pins, own: tree.snapshot }, wishes);
  return [mountInTree(tree, dependencies.mounts), dependencies];
}

/** The result with what there is to say about the dependencies. */
export const withRemarks = (result: ReviewResult, { notices, unfinished }: Dependencies): ReviewResult => ({
  ...result,
  notices: [...result.notices, ...notices],
  unfinished: [...result.unfinished, ...unfinished],
});
