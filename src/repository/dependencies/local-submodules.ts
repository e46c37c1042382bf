import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Snapshot } from '../git/change.js';
import { GitError, gitText } from '../git/git.js';
import { findMergeBase, gitFolder, type Repository } from '../git/repository.js';
import { listTree, type Pins } from '../git/trees.js';
import type { Dependencies } from './dependency.js';
import { submodulesOf, wantSubmodule } from './pins.js';
import { resolveDependencies, Unreadable, type Source, type Wanted } from './resolve.js';

const UPDATE = 'run `git submodule update --init --recursive`';

const isInitialised = (folder: string): boolean => existsSync(join(folder, '.git'));

function wantedIn(folder: string, pins: Pins, parent?: Wanted): Wanted[] {
  return submodulesOf(pins)
    .filter(({ path }) => !path.split('/').includes('..'))
    .map((submodule) => wantSubmodule(submodule, join(folder, submodule.path), parent));
}

const unlessGitFails = (error: unknown): undefined => {
  if (!(error instanceof GitError)) throw error;
};

function openCheckout(wanted: Wanted): Source {
  const { address: folder } = wanted;
  if (!isInitialised(folder)) throw new Unreadable(`it is not initialised; ${UPDATE}`);
  const gitDir = join(folder, '.git');
  return {
    id: folder,
    gitDir,
    async read(commit) {
      const listing = await listTree(gitFolder(gitDir, commit), commit).catch(unlessGitFails);
      if (!listing) throw new Unreadable(`its clone lacks commit ${commit.slice(0, 12)}; fetch it there`);
      return { ...listing, commit };
    },
    nested: async ({ pins: base }, { pins: head }) => wantedIn(folder, { base, mergeBase: base, head }, wanted),
  };
}

/** A checkout that has left its pin is a change of the working tree, unless it merely lags behind. */
async function checkedOutPin(folder: string, staged: string, former: string | undefined): Promise<string> {
  if (!isInitialised(folder)) return staged;
  const repository = gitFolder(join(folder, '.git'), staged);
  const head = (await gitText(['rev-parse', '--verify', 'HEAD'], repository).catch(unlessGitFails))?.trim();
  if (!head || head === former) return staged;
  const common = await findMergeBase(repository, head, staged).catch((error) => unlessGitFails(error) ?? head);
  return common === head ? staged : head;
}

/** The working tree's pins. `former` are those from before the change. */
export async function workingPins({ dir }: Repository, staged: Snapshot, former?: Snapshot): Promise<Snapshot> {
  const entries = [...staged].map(
    async ([path, pin]) => [path, await checkedOutPin(join(dir, path), pin, former?.get(path))] as const,
  );
  return new Map(await Promise.all(entries));
}

/** The initialised submodules, from their own clones. Nothing is fetched. */
export function localSubmodules({ dir, hasWorkingTree }: Repository, pins: Pins): Promise<Dependencies> {
  const whyNot = hasWorkingTree ? undefined : 'it is not initialised in a bare repository';
  const roots = wantedIn(dir, pins).map((wanted) => ({ ...wanted, whyNot }));
  return resolveDependencies(roots, { id: dir, open: async (wanted) => openCheckout(wanted) });
}
