import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { GitError, gitSync, gitText, type GitOptions } from './git.js';
import { checkGitVersion } from './version.js';

/** Can be passed wherever `GitOptions` are wanted. */
export interface Repository extends Pick<GitOptions, 'dir' | 'env'> {
  /** Whether `dir` is the top of a working tree. Otherwise it is a git folder. */
  hasWorkingTree: boolean;
  /** The git folder that all of its working trees share. */
  commonDir: string;
  hashAlgorithm: string;
}

/**
 * A git folder that is known to be one, and holds this commit. Named outright, it is exempt from
 * `safe.bareRepository`, and if it is damaged git does not look further up. Nothing is fetched into it unasked.
 */
export const gitFolder = (gitDir: string, commit: string): Repository => ({
  dir: dirname(gitDir),
  env: { GIT_DIR: gitDir, GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' },
  hasWorkingTree: false,
  commonDir: gitDir,
  hashAlgorithm: commit.length === 64 ? 'sha256' : 'sha1',
});

export async function openRepository(folder: string, env?: NodeJS.ProcessEnv): Promise<Repository> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${folder} is not a folder`);
  const dir = realpathSync(folder);
  const questions = ['--is-inside-work-tree', '--show-object-format', '--git-common-dir', '--show-cdup'];
  const [answers] = await Promise.all([
    gitText(['rev-parse', ...questions], { dir, env }).catch((error: unknown) => error as Error),
    checkGitVersion(),
  ]);
  if (answers instanceof Error) {
    const complaint = answers instanceof GitError ? answers.stderr : '';
    // That setting guards against wandering into a bare repository, and not against naming one.
    if (complaint.includes('safe.bareRepository') && folder !== '.' && !env)
      return openRepository(dir, { GIT_DIR: dir });
    throw complaint.includes('not a git repository') ? new Error(`${dir} is not a git repository`) : answers;
  }
  const [inWorkingTree, hashAlgorithm = 'sha1', commonDir = '', wayUp = ''] = answers.split('\n');
  return {
    dir: resolve(dir, wayUp),
    env,
    hasWorkingTree: inWorkingTree === 'true',
    commonDir: resolve(dir, commonDir),
    hashAlgorithm,
  };
}

export async function resolveCommits<const Refs extends readonly string[]>(
  repository: Repository,
  refs: Refs,
): Promise<{ [Index in keyof Refs]: string }> {
  // On standard input, a ref cannot be taken for an option.
  const input = refs.map((ref) => `${ref.replace(/[\r\n]/g, ' ')}^{commit}\n`).join('');
  const answers = (await gitText(['cat-file', '--batch-check=%(objectname)'], { ...repository, input })).split('\n');
  return refs.map((ref, index) => {
    const answer = answers[index] ?? '';
    if (/^[0-9a-f]+$/.test(answer)) return answer;
    if (ref === 'HEAD') throw new Error(`the current branch of ${repository.dir} has no commit yet`);
    throw new Error(`'${ref}' is not a branch, tag or commit of ${repository.dir}`);
  }) as { [Index in keyof Refs]: string };
}

/** Undefined where the two have no ancestor in common, or none that a shallow clone holds. */
export async function findMergeBase(repository: Repository, one: string, other: string): Promise<string | undefined> {
  if (one === other) return one;
  return (await gitText(['merge-base', one, other], { ...repository, allow: [1] })).trim() || undefined;
}

export const hasRemote = (repository: Repository): boolean => gitSync(['remote'], repository).length > 0;

const USUAL_NAMES = ['main', 'master', 'trunk', 'develop'];

/** The remote's default branch where the clone knows it, or else a branch with one of the usual names. */
export async function findDefaultBranch(repository: Repository): Promise<string | undefined> {
  const candidates = [
    'refs/remotes/origin/HEAD',
    ...USUAL_NAMES.map((name) => `refs/remotes/origin/${name}`),
    ...USUAL_NAMES.map((name) => `refs/heads/${name}`),
  ];
  const existing = (await gitText(['for-each-ref', '--format=%(refname)', ...candidates], repository)).split('\n');
  return candidates.find((ref) => existing.includes(ref));
}
