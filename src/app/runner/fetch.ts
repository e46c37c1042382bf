import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { git, GitError } from '../../repository/git/git.js';
import { TemporaryError } from '../../support/back-off.js';

export interface Commits {
  base: string;
  head: string;
  mergeBase: string;
}

export interface Remote {
  url: string;
  token: string;
}

const DAMAGE =
  /corrupt|bad (object|config|shallow)|not a git repository|packfile|index file|unresolved delta|all necessary objects/i;

/** Whether git's complaint is about our copy, and not about the network or the server. */
export const isDamage = (error: unknown): boolean => error instanceof GitError && DAMAGE.test(error.stderr);

/** In the environment, the token is in no argument list and no file. The operator's proxy and CA settings still apply. */
function fetchEnvironment({ url, token }: Remote): NodeJS.ProcessEnv {
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  const settings = Object.entries({
    [`http.${new URL(url).origin}/.extraHeader`]: `Authorization: Basic ${credentials}`,
    'credential.helper': '',
    // A stalled connection is then retried, and does not use up the review's time.
    'http.lowSpeedLimit': '1',
    'http.lowSpeedTime': '120',
    // A pack arrives whole or not at all, and is one file to measure.
    'fetch.unpackLimit': '1',
    // Other reviews read commits that no ref holds any more.
    'gc.auto': '0',
    'maintenance.auto': 'false',
  });
  const inherited = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  const env: NodeJS.ProcessEnv = { GIT_ALLOW_PROTOCOL: 'https:http', GIT_ASKPASS: '' };
  env.GIT_CONFIG_COUNT = String(inherited + settings.length);
  settings.forEach(([key, value], index) => {
    env[`GIT_CONFIG_KEY_${inherited + index}`] = key;
    env[`GIT_CONFIG_VALUE_${inherited + index}`] = value;
  });
  return env;
}

/** A git that was killed leaves its locks and half a pack. */
async function removeLeftovers(dir: string): Promise<void> {
  const leftovers = (await readdir(dir, { recursive: true })).filter((path) => /\.(lock|keep)$|\btmp_\w+$/.test(path));
  await Promise.all(leftovers.map((path) => rm(join(dir, path), { force: true })));
}

/**
 * Brings three commits, with their trees and no history, into a bare repository. The caller must hold its lock.
 * The base repository also serves a fork's commits.
 */
export async function fetchCommits(dir: string, remote: Remote, commits: Commits, signal: AbortSignal): Promise<void> {
  await mkdir(dir, { recursive: true });
  await removeLeftovers(dir);
  if (!(await stat(join(dir, 'objects')).catch(() => undefined))) {
    const format = commits.head.length === 64 ? 'sha256' : 'sha1';
    await git(['init', '--quiet', '--bare', '--template=', `--object-format=${format}`], { dir });
  }
  // The refs tell the server what we have, so that the next fetch brings only what differs.
  const refspecs = Object.entries(commits).map(([name, sha]) => `+${sha}:refs/heirlint/${name}`);
  const options = ['--quiet', '--depth=1', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head'];
  // With GIT_DIR, a damaged copy cannot send git looking for a repository further up.
  const env = { ...fetchEnvironment(remote), GIT_DIR: dir };
  try {
    await git(['fetch', ...options, '--', remote.url, ...refspecs], { dir, env, signal });
  } catch (cause) {
    if (!(cause instanceof GitError)) throw cause;
    throw new TemporaryError(cause.message.replaceAll(remote.token, '[token]'), { cause });
  }
}
