import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type CachedRepository, type LockedCopy, RepositoryCache } from '../../../src/app/runner/repository-cache.js';
import { fetchChange } from '../../../src/app/runner/fetch-change.js';
import { Fetcher } from '../../../src/app/runner/fetch.js';
import { TemporaryError } from '../../../src/support/back-off.js';
import { gitText } from '../../stand-in/git.js';
import { StandIn } from '../../stand-in/github.js';
import type { Pull } from '../../stand-in/repository.js';

const folder = mkdtempSync(join(tmpdir(), 'heirlint-cache-'));
const BULK_BYTES = 100_000;
let github: StandIn;

beforeAll(async () => void (github = await StandIn.start(folder)));
afterAll(() => {
  github.stop();
  rmSync(folder, { recursive: true });
});

const newCache = (maxBytes = Infinity) =>
  new RepositoryCache({
    dataDir: mkdtempSync(join(folder, 'data-')),
    maxBytes,
    leaseMs: 30_000,
    longestUseMs: 600_000,
  });

async function newPull() {
  const name = `acme/lib${github.repositories.length}`;
  const repository = await github.createRepository(name, { 'bulk.h': randomBytes(BULK_BYTES) });
  await repository.commit({ 'a.h': 'old' });
  return repository.openPull({ 'a.h': 'new' });
}

const keyOf = ({ repository }: Pull) => ({ installationId: 1, repositoryId: repository.id });
const readHead = (pull: Pull) => (copy: CachedRepository) => gitText(copy.gitDir, 'show', `${pull.headSha}:a.h`);

function use<T>(cache: RepositoryCache, pull: Pull, read: (copy: CachedRepository) => Promise<T>, head = pull.headSha) {
  const { repository, baseSha } = pull;
  const remote = { url: repository.toJSON().clone_url, token: github.actionsToken(repository, { contents: 'read' }) };
  const commits = { base: baseSha, mergeBase: baseSha, head };
  const { signal } = new AbortController();
  const fetch = ({ gitDir }: LockedCopy) => fetchChange(new Fetcher(gitDir, remote, signal), commits);
  return cache.use(keyOf(pull), { fetch, read, signal });
}

test('fetches no history, and on a later push only what is new', async () => {
  const [cache, pull] = [newCache(), await newPull()];
  expect(await use(cache, pull, ({ gitDir }) => gitText(gitDir, 'rev-list', '--count', '--all'))).toBe('2');
  await pull.push({ 'a.h': 'newer' });
  expect(await use(cache, pull, readHead(pull))).toBe('newer');
  expect(await cache.trim()).toBeLessThan(1.5 * BULK_BYTES);
});

test('serves several reviews of one repository at once', async () => {
  const [cache, { repository }] = [newCache(), await newPull()];
  const pulls = [];
  for (const text of ['one', 'two', 'three']) pulls.push(await repository.openPull({ 'a.h': text }));
  expect(await Promise.all(pulls.map((pull) => use(cache, pull, readHead(pull))))).toEqual(['one', 'two', 'three']);
});

test('a commit that is not there yet is a temporary failure', async () => {
  const pull = await newPull();
  await expect(use(newCache(), pull, readHead(pull), 'f'.repeat(40))).rejects.toBeInstanceOf(TemporaryError);
});

test('goes on after a git that was killed', async () => {
  const [cache, pull] = [newCache(), await newPull()];
  await use(cache, pull, async ({ gitDir }) => {
    for (const name of ['shallow.lock', 'refs/heirlint/head.lock']) writeFileSync(join(gitDir, name), '');
  });
  await pull.push({ 'a.h': 'newer' });
  expect(await use(cache, pull, readHead(pull))).toBe('newer');
});

test.each([
  ['HEAD', (gitDir: string) => [join(gitDir, 'HEAD')]],
  ['shallow list', (gitDir: string) => [join(gitDir, 'shallow')]],
  ['packs', (gitDir: string) => readdirSync(join(gitDir, 'objects/pack')).map((n) => join(gitDir, 'objects/pack', n))],
])('a copy with damaged %s is whole again by the second try', async (_name, filesOf) => {
  const [cache, pull] = [newCache(), await newPull()];
  await use(cache, pull, async ({ gitDir }) => {
    for (const path of filesOf(gitDir)) {
      rmSync(path);
      writeFileSync(path, 'rubbish\n');
    }
  });
  await pull.push({ 'a.h': 'newer' });
  await use(cache, pull, readHead(pull)).catch((error) => expect(error).toBeInstanceOf(TemporaryError));
  const size = await use(cache, pull, ({ gitDir }) => gitText(gitDir, 'cat-file', '-s', `${pull.headSha}:bulk.h`));
  expect(size).toBe(String(BULK_BYTES));
});

test('a copy with too many packs is fetched afresh', async () => {
  const [cache, pull] = [newCache(), await newPull()];
  const packsOf = ({ gitDir }: CachedRepository) => join(gitDir, 'objects', 'pack');
  await use(cache, pull, async (copy) => {
    for (let count = 0; count < 200; count++) writeFileSync(join(packsOf(copy), `${count}.pack`), '');
  });
  const names = await use(cache, pull, async (copy) => readdirSync(packsOf(copy)));
  // One with the commits and trees, and one with the blobs.
  expect(names.filter((name) => name.endsWith('.pack'))).toHaveLength(2);
});

test('over the cap, the copy that was used longest ago goes', async () => {
  const cache = newCache(2.5 * BULK_BYTES);
  const [first, second, third] = [await newPull(), await newPull(), await newPull()];
  for (const pull of [first, second, third, first]) await use(cache, pull, readHead(pull));
  await cache.trim();
  expect(await cache.keys()).toEqual([keyOf(first), keyOf(third)]);
});

test('a copy is not removed from under a review', async () => {
  const [cache, pull] = [newCache(0), await newPull()];
  const gitDir = await use(cache, pull, async (copy) => {
    await cache.trim();
    await expect(cache.forget(keyOf(pull))).rejects.toBeInstanceOf(TemporaryError);
    expect(await readHead(pull)(copy)).toBe('new');
    return copy.gitDir;
  });
  expect(await cache.trim()).toBe(0);
  expect(existsSync(gitDir)).toBe(false);
});
