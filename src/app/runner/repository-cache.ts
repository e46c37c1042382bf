import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { TemporaryError } from '../../support/back-off.js';
import { type Lock, tryLock } from '../../support/lock.js';
import { type Commits, fetchCommits, isDamage, type Remote } from './fetch.js';

export interface CacheKey {
  installationId: number;
  repositoryId: number;
}

export interface CacheOptions {
  dataDir: string;
  maxBytes: number;
  leaseMs: number;
  /** No review takes longer, so an older sign of use is a dead process's. */
  longestUseMs: number;
}

export interface CachedRepository {
  gitDir: string;
  /** For the analysis's own index and summaries. */
  cacheDir: string;
}

/** Every fetch adds a pack, and git slows down with each. Past this many, one fresh fetch is cheaper. */
const MAX_PACKS = 200;
/** Measuring thousands of copies at once would queue ahead of the writes that a webhook's answer waits for. */
const MEASURED_AT_ONCE = 2;
const LOCK_POLL_MS = 50;

const nameOf = ({ installationId, repositoryId }: CacheKey): string => `${installationId}-${repositoryId}`;
const list = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

/**
 * One bare repository for each installation and repository, so that no two installations share an object.
 * Processes may share it: a lock guards each change to a copy, and a file in its `users` folder each reader.
 */
export class RepositoryCache {
  private readonly root: string;
  private readonly trash: string;

  constructor(private readonly options: CacheOptions) {
    this.root = join(options.dataDir, 'repositories');
    this.trash = join(this.root, 'trash');
  }

  /** Fetches the commits, and keeps the copy from being removed while `read` runs. */
  async use<T>(
    key: CacheKey,
    { remote, commits, signal }: { remote: () => Promise<Remote>; commits: Commits; signal: AbortSignal },
    read: (repository: CachedRepository) => Promise<T>,
  ): Promise<T> {
    const gitDir = join(this.folderOf(key), 'git');
    const sign = join(this.folderOf(key), 'users', randomUUID());
    try {
      const lock = await this.lock(key, signal);
      try {
        if ((await this.measure(key)).packs > MAX_PACKS && !(await this.isInUse(key))) await this.discard(key);
        await mkdir(join(sign, '..'), { recursive: true });
        await writeFile(sign, '');
        await fetchCommits(gitDir, await remote(), commits, signal);
      } catch (error) {
        if (error instanceof Error && isDamage(error.cause)) await this.discard(key);
        throw error;
      } finally {
        await lock.release();
      }
      return await read({ gitDir, cacheDir: this.analysisCacheOf(key) });
    } finally {
      await rm(sign, { force: true });
    }
  }

  async keys(): Promise<CacheKey[]> {
    const names = new Set([...(await list(this.root)), ...(await list(join(this.options.dataDir, 'cache')))]);
    return [...names].flatMap((name) => {
      const [, installation, repository] = /^(\d+)-(\d+)$/.exec(name) ?? [];
      return installation ? { installationId: Number(installation), repositoryId: Number(repository) } : [];
    });
  }

  /** Removes the source and all that was derived from it. */
  async forget(key: CacheKey): Promise<void> {
    if (!(await this.discardIfIdle(key))) throw new TemporaryError(`the copy ${nameOf(key)} is still in use`);
    await rm(this.analysisCacheOf(key), { recursive: true, force: true });
  }

  /** Removes the copies that were used longest ago until the rest fit. Gives the size that is left. */
  async trim(): Promise<number> {
    const copies = await pLimit(MEASURED_AT_ONCE).map(await this.keys(), async (key) => ({
      key,
      ...(await this.measure(key)),
    }));
    let total = copies.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { key, bytes } of copies.sort((a, b) => a.usedAt - b.usedAt)) {
      if (total > this.options.maxBytes && bytes > 0 && (await this.discardIfIdle(key))) total -= bytes;
    }
    await this.emptyTrash();
    return total;
  }

  private folderOf(key: CacheKey): string {
    return join(this.root, nameOf(key));
  }

  private analysisCacheOf(key: CacheKey): string {
    return join(this.options.dataDir, 'cache', nameOf(key));
  }

  private async tryLock(key: CacheKey): Promise<Lock | undefined> {
    await mkdir(this.root, { recursive: true, mode: 0o700 });
    return tryLock(this.folderOf(key), this.options.leaseMs);
  }

  private async lock(key: CacheKey, signal: AbortSignal): Promise<Lock> {
    for (;;) {
      const lock = await this.tryLock(key);
      if (lock) return lock;
      await sleep(LOCK_POLL_MS, undefined, { signal });
    }
  }

  private async measure(key: CacheKey): Promise<{ bytes: number; packs: number; usedAt: number }> {
    const folder = join(this.folderOf(key), 'git', 'objects', 'pack');
    const names = await list(folder);
    const files = await Promise.all(names.map((name) => stat(join(folder, name)).catch(() => undefined)));
    const users = await stat(join(this.folderOf(key), 'users')).catch(() => undefined);
    return {
      bytes: files.reduce((sum, file) => sum + (file?.size ?? 0), 0),
      packs: names.filter((name) => name.endsWith('.pack')).length,
      usedAt: users?.mtimeMs ?? 0,
    };
  }

  private async isInUse(key: CacheKey): Promise<boolean> {
    const users = join(this.folderOf(key), 'users');
    const signs = await Promise.all((await list(users)).map((name) => stat(join(users, name)).catch(() => undefined)));
    return signs.some((sign) => sign && Date.now() - sign.mtimeMs < this.options.longestUseMs);
  }

  /** Removes the source unless a review is using it, and says whether it did. */
  async discardIfIdle(key: CacheKey): Promise<boolean> {
    const lock = await this.tryLock(key);
    if (!lock) return false;
    try {
      if (await this.isInUse(key)) return false;
      await this.discard(key);
      return true;
    } finally {
      await lock.release();
    }
  }

  /** By way of a rename, so that a kill never leaves half a repository in place. */
  private async discard(key: CacheKey): Promise<void> {
    await mkdir(this.trash, { recursive: true });
    await rename(this.folderOf(key), join(this.trash, randomUUID())).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    await this.emptyTrash();
  }

  private async emptyTrash(): Promise<void> {
    for (const name of await list(this.trash)) await rm(join(this.trash, name), { recursive: true, force: true });
  }
}
