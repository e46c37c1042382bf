import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { GitError } from '../../repository/git/git.js';
import { TemporaryError } from '../../support/back-off.js';
import { uniqueBy } from '../../support/collections.js';
import { type Lock, tryLock } from '../../support/lock.js';
import { type CacheKey, type DependencyRecord, DependencyRecords } from './dependency-records.js';
import { isDamage, measurePacks } from './fetch.js';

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

/** A repository's copy, while it may be changed. */
export interface LockedCopy {
  gitDir: string;
  /** Each reader has its own copy of a dependency, which goes when that reader's access ends. */
  gitDirOf(dependencyId: number): string;
  /** Must come before a dependency is fetched or read. */
  record(dependency: Omit<DependencyRecord, keyof CacheKey>): Promise<void>;
  /** Removes what was read under this name, unless it is the repository that the name may still stand for. */
  forgetOthersNamed(name: string, allowedId: number | undefined): Promise<void>;
}

export interface Use<Fetched, Result> {
  fetch: (copy: LockedCopy) => Promise<Fetched>;
  read: (repository: CachedRepository, fetched: Fetched) => Promise<Result>;
  signal: AbortSignal;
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
  readonly records: DependencyRecords;
  private readonly root: string;
  private readonly trash: string;

  constructor(private readonly options: CacheOptions) {
    this.root = join(options.dataDir, 'repositories');
    this.trash = join(this.root, 'trash');
    this.records = new DependencyRecords(join(options.dataDir, 'cache', 'dependencies'));
  }

  /** Runs `fetch` under the lock, and keeps the copy from being removed while `read` runs. */
  async use<Fetched, Result>(key: CacheKey, { fetch, read, signal }: Use<Fetched, Result>): Promise<Result> {
    const sign = randomUUID();
    const users = join(this.folderOf(key), 'users');
    const copy = this.lockedCopy(key, sign);
    try {
      const lock = await this.lock(key, signal);
      let fetched: Fetched;
      try {
        if ((await this.measure(key)).packs > MAX_PACKS && !(await this.isInUse(key))) await this.discard(key);
        await mkdir(users, { recursive: true });
        await writeFile(join(users, sign), '');
        fetched = await fetch(copy);
      } catch (cause) {
        // What fails without the network has failed on the copy.
        const isLocal = cause instanceof GitError;
        if (isLocal || (cause instanceof Error && isDamage(cause.cause))) await this.discard(key);
        throw isLocal ? new TemporaryError(cause.message, { cause }) : cause;
      } finally {
        await lock.release();
      }
      return await read({ gitDir: copy.gitDir, cacheDir: this.analysisCacheOf(key) }, fetched);
    } finally {
      await rm(join(users, sign), { force: true });
    }
  }

  /** The repositories of which something is kept that only their installation may read. */
  async keys(): Promise<CacheKey[]> {
    const dependencies = (await this.records.list())
      .filter(({ isPrivate }) => isPrivate)
      .map(({ installationId, dependencyId }) => ({ installationId, repositoryId: dependencyId }));
    return uniqueBy([...(await this.reviewedKeys()), ...dependencies], nameOf);
  }

  /** Removes the source and all that was derived from it, also where it is another repository's dependency. */
  async forget(key: CacheKey): Promise<void> {
    const { installationId, repositoryId } = key;
    const readers = await this.records.list({ installationId, dependencyId: repositoryId });
    const areGone = await Promise.all(readers.map((record) => this.forgetDependency(record)));
    if (!(await this.discardIfIdle(key)) || areGone.includes(false))
      throw new TemporaryError(`the copy ${nameOf(key)} is still in use`);
    await rm(this.analysisCacheOf(key), { recursive: true, force: true });
    for (const record of await this.records.list({ installationId, repositoryId })) await this.records.remove(record);
  }

  /**
   * Removes a dependency's source, and all of its reader's summaries, among which its own are. Another review may be
   * writing more; then the record stays, so that this is done again, and the answer is false.
   */
  async forgetDependency(record: DependencyRecord, ownSign?: string): Promise<boolean> {
    const isInUse = await this.isInUse(record, ownSign);
    await this.throwAway(this.dependencyFolderOf(record, record.dependencyId));
    await rm(this.analysisCacheOf(record), { recursive: true, force: true, maxRetries: 3 });
    if (!isInUse) await this.records.remove(record);
    return !isInUse;
  }

  /** Removes the copies that were used longest ago until the rest fit. Gives the size that is left. */
  async trim(): Promise<number> {
    const copies = await pLimit(MEASURED_AT_ONCE).map(await this.reviewedKeys(), async (key) => ({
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

  private async reviewedKeys(): Promise<CacheKey[]> {
    const names = new Set([...(await list(this.root)), ...(await list(join(this.options.dataDir, 'cache')))]);
    return [...names].flatMap((name) => {
      const [, installation, repository] = /^(\d+)-(\d+)$/.exec(name) ?? [];
      return installation ? { installationId: Number(installation), repositoryId: Number(repository) } : [];
    });
  }

  private lockedCopy({ installationId, repositoryId }: CacheKey, sign: string): LockedCopy {
    const key = { installationId, repositoryId };
    return {
      gitDir: join(this.folderOf(key), 'git'),
      gitDirOf: (id) => this.dependencyFolderOf(key, id),
      record: (dependency) => this.records.add({ ...key, ...dependency }),
      forgetOthersNamed: async (name, allowedId) => {
        for (const record of await this.records.list(key)) {
          const isNamed = record.name.toLowerCase() === name.toLowerCase();
          if (isNamed && record.dependencyId !== allowedId) await this.forgetDependency(record, sign);
        }
      },
    };
  }

  private dependencyFolderOf(key: CacheKey, dependencyId: number): string {
    return join(this.folderOf(key), `git-${dependencyId}`);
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
    const gitDirs = (await list(this.folderOf(key))).filter((name) => name.startsWith('git'));
    const sizes = await Promise.all(gitDirs.map((name) => measurePacks(join(this.folderOf(key), name))));
    const users = await stat(join(this.folderOf(key), 'users')).catch(() => undefined);
    return {
      bytes: sizes.reduce((sum, { bytes }) => sum + bytes, 0),
      packs: Math.max(0, ...sizes.map(({ packs }) => packs)),
      usedAt: users?.mtimeMs ?? 0,
    };
  }

  private async isInUse(key: CacheKey, ownSign?: string): Promise<boolean> {
    const users = join(this.folderOf(key), 'users');
    const others = (await list(users)).filter((name) => name !== ownSign);
    const signs = await Promise.all(others.map((name) => stat(join(users, name)).catch(() => undefined)));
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

  private discard(key: CacheKey): Promise<void> {
    return this.throwAway(this.folderOf(key));
  }

  /** By way of a rename, so that a kill never leaves half a repository in place. */
  private async throwAway(folder: string): Promise<void> {
    await mkdir(this.trash, { recursive: true });
    await rename(folder, join(this.trash, randomUUID())).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    await this.emptyTrash();
  }

  private async emptyTrash(): Promise<void> {
    for (const name of await list(this.trash)) await rm(join(this.trash, name), { recursive: true, force: true });
  }
}
