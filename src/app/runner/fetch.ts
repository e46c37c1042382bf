import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { git, GitError, gitText, withSettings } from '../../repository/git/git.js';
import { gitFolder, type Repository } from '../../repository/git/repository.js';
import { checkGitVersion } from '../../repository/git/version.js';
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
const REFUSAL =
  /not our ref|unadvertised object|find remote ref|all necessary objects|corruption on the remote|' not found|error: (30\d|40[34]|410|451)/;

/** Whether git's complaint is about our copy, and not about the network or the server. */
export const isDamage = (error: unknown): boolean => error instanceof GitError && DAMAGE.test(error.stderr);

/** Whether the server answered, and would not give what a `Fetcher` asked for. */
export const isRefusal = (error: unknown): boolean =>
  error instanceof TemporaryError && error.cause instanceof GitError && REFUSAL.test(error.cause.stderr);

const REMOTE = 'heirlint';
const FETCH = ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head', '--stdin'];
/** Claims to have nothing, since to have a commit is not to have its blobs. */
const NO_NEGOTIATION = { 'fetch.negotiationAlgorithm': 'noop' };

/**
 * In the environment, the token is in no argument list and no file, and a git without this environment does not know
 * where the copy came from. The operator's proxy and certificate settings still apply.
 */
function settingsFor({ url, token }: Remote): Record<string, string> {
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  const host = `http.${new URL(url).origin}/`;
  return {
    // Git rewrites a URL only once, so the host's own `insteadOf` cannot lead elsewhere.
    [`remote.${REMOTE}.url`]: `${REMOTE}:source`,
    [`url.${url}.insteadOf`]: `${REMOTE}:source`,
    [`remote.${REMOTE}.promisor`]: 'true',
    [`remote.${REMOTE}.partialCloneFilter`]: 'blob:none',
    [`${host}.extraHeader`]: `Authorization: Basic ${credentials}`,
    // After a redirect, git would send that header to the new host.
    [`${host}.followRedirects`]: 'false',
    'credential.helper': '',
    'protocol.version': '2',
    // A stalled connection is then retried, and does not use up the review's time.
    'http.lowSpeedLimit': '1',
    'http.lowSpeedTime': '120',
    // A pack arrives whole or not at all, and is one file to measure.
    'fetch.unpackLimit': '1',
    // Other reviews read commits that no ref holds any more.
    'gc.auto': '0',
    'maintenance.auto': 'false',
  };
}

/** A git that was killed leaves its locks and half a pack. */
export async function removeLeftovers(dir: string): Promise<void> {
  const leftovers = (await readdir(dir, { recursive: true })).filter((path) => /\.(lock|keep)$|\btmp_\w+$/.test(path));
  await Promise.all(leftovers.map((path) => rm(join(dir, path), { force: true })));
}

/** The bytes and the number of a bare repository's packs, counting one that is still arriving. */
export async function measurePacks(gitDir: string): Promise<{ bytes: number; packs: number }> {
  const folder = join(gitDir, 'objects', 'pack');
  const names = await readdir(folder).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(folder, name)).catch(() => undefined)));
  return {
    bytes: files.reduce((sum, file) => sum + (file?.size ?? 0), 0),
    packs: names.filter((name) => name.endsWith('.pack')).length,
  };
}

/** Brings commits, with no history, and chosen blobs into a bare repository. The caller must hold its lock. */
export class Fetcher {
  constructor(
    private readonly gitDir: string,
    private readonly remote: Remote,
    private readonly signal: AbortSignal,
  ) {}

  /** Makes the repository if need be. `commit` only tells its kind of hash. */
  async open(commit: string): Promise<Repository> {
    const repository = gitFolder(this.gitDir, commit);
    await Promise.all([checkGitVersion(), mkdir(this.gitDir, { recursive: true })]);
    await removeLeftovers(this.gitDir);
    if (!(await stat(join(this.gitDir, 'objects')).catch(() => undefined)))
      await git(
        ['init', '--quiet', '--bare', '--template=', `--object-format=${repository.hashAlgorithm}`],
        repository,
      );
    return repository;
  }

  /** With their trees. A server that cannot leave the blobs out sends them too. */
  async commits(ids: readonly string[]): Promise<void> {
    // The refs tell the server what we have, so that the next fetch brings only what differs.
    const refspecs = ids.map((id, index) => `+${id}:refs/heirlint/${index}`);
    await this.run([...FETCH, '--depth=1', '--filter=blob:none', REMOTE], refspecs);
  }

  /**
   * Those that are not here yet, in one request, or failing that with all else that the commits hold. Gives the size
   * of every object that is then here.
   */
  async blobs(ids: Iterable<string>, commits: readonly string[]): Promise<Map<string, number>> {
    const sizes = await this.sizes();
    const missing = [...new Set(ids)].filter((id) => !sizes.has(id));
    if (!missing.length) return sizes;
    try {
      await this.run([...FETCH, '--filter=blob:none', REMOTE], missing, NO_NEGOTIATION);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await this.run([...FETCH, '--depth=1', '--no-filter', REMOTE], commits, NO_NEGOTIATION);
    }
    return this.sizes();
  }

  /** The commit of each branch and tag, by its full name. */
  async refs(): Promise<Map<string, string>> {
    await mkdir(this.gitDir, { recursive: true });
    const listing = await this.run(['ls-remote', '--heads', '--tags', REMOTE], []);
    // A tag's commit comes after the tag itself, as `NAME^{}`.
    return new Map([...listing.matchAll(/^(\w+)\t(.*?)(?:\^\{\})?$/gm)].map(([, id = '', name = '']) => [name, id]));
  }

  private async sizes(): Promise<Map<string, number>> {
    const command = ['cat-file', '--batch-all-objects', '--unordered', '--batch-check=%(objectname) %(objectsize)'];
    const lines = (await gitText(command, gitFolder(this.gitDir, ''))).split('\n');
    return new Map(lines.map((line) => line.split(' ')).map(([id = '', size]) => [id, Number(size)]));
  }

  private async run(args: string[], lines: readonly string[], settings = {}): Promise<string> {
    const { gitDir: dir, remote, signal } = this;
    const env = withSettings(
      { GIT_DIR: dir, GIT_ALLOW_PROTOCOL: 'https:http', GIT_ASKPASS: '' },
      { ...settingsFor(remote), ...settings },
    );
    try {
      return await gitText(args, { dir, env, signal, input: lines.map((line) => `${line}\n`).join('') });
    } catch (cause) {
      if (!(cause instanceof GitError)) throw cause;
      throw new TemporaryError(cause.message.replaceAll(remote.token, '[token]'), { cause });
    }
  }
}
