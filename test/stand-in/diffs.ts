import { remember } from '../../src/support/collections.js';
import { type ChangedFile, changedFiles, gitText } from './git.js';
import type { Repository } from './repository.js';

const SHOWN_DIFF_LINES = 20_000;

export interface Diff {
  mergeBase: string;
  /** `patch` is left out where the file's diff is too large to show. Its text is not a real one. */
  files: (ChangedFile & { patch?: string })[];
}

const known = new Map<string, Promise<Diff>>();

async function compute({ gitDir }: Repository, mergeBase: string, head: string): Promise<Diff> {
  const files = await changedFiles(gitDir, mergeBase, head);
  const counts = await gitText(gitDir, 'diff', '--numstat', '-z', '--no-renames', mergeBase, head);
  const tooLarge = counts
    .split('\0')
    .map((row) => row.split('\t'))
    .flatMap(([added, deleted, path]) => (Number(added) + Number(deleted) > SHOWN_DIFF_LINES ? path : []));
  return {
    mergeBase,
    files: files.map((file) => (tooLarge.includes(file.filename) ? file : { ...file, patch: '@@' })),
  };
}

/** From the merge base to the head. Undefined where the two commits have nothing in common. */
export async function diffOf(repository: Repository, base: string, head: string): Promise<Diff | undefined> {
  const inBase = repository.ancestry(base);
  const mergeBase = repository.ancestry(head).find((sha) => inBase.includes(sha));
  return mergeBase ? remember(known, `${mergeBase} ${head}`, () => compute(repository, mergeBase, head)) : undefined;
}
