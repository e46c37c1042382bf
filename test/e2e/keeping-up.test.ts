// What brings a review besides a pull request's own events.
import { describe, expect, test } from 'vitest';
import { GIT_FETCH } from '../stand-in/github.js';
import type { Pull, Repository } from '../stand-in/repository.js';
import { pullEvent, pushEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, LIBRARY, mended, SESSION } from '../support/demo-library.js';
import { until } from '../support/until.js';
import { CONFIG, hold, sharedApp, writesTo } from './faults.js';

const SOCKET = 'include/relay/socket.h';
const { app, server, github } = await sharedApp({ HEIRLINT_CONCURRENCY: '1' });

const withSize = (path: string) => ({
  [path]: LIBRARY[path]!.replace('\nprivate:', '    int size() const;\n\nprivate:'),
});
const unrelated = (n: number) => ({ 'src/other.h': `struct Other${n} {};\n` });
const apiRequests = () => github.requests.filter(({ route }) => route.includes(' /repos/')).length;

async function openReviewed(repository: Repository, files: Record<string, string>): Promise<Pull> {
  const pull = await repository.openPull(files);
  await app.review(pull);
  return pull;
}

async function push(repository: Repository, files: Record<string, string>) {
  const event = await pushEvent(repository, files);
  github.requests.length = 0;
  await app.settle(event);
}

describe('when the base moves', () => {
  test('a pull request that now clashes is told, the others get no write, and the gate opens again', async () => {
    const repository = await app.library({ [CONFIG]: 'fail-on: warning' });
    const clashing = await openReviewed(repository, withSize(JOURNAL));
    const [other, unreviewed] = [
      await openReviewed(repository, faulty(SESSION)),
      await repository.openPull(withSize(JOURNAL)),
    ];
    const before = structuredClone([other.checkRun, other.comments]);

    await push(repository, withSize(SOCKET));
    expect(clashing.checkRun!.conclusion).toBe('failure');
    expect(clashing.comments).toMatchObject([{ body: expect.stringContaining('Gateway::size') }]);
    expect([other.checkRun, other.comments]).toEqual(before);
    expect([unreviewed.checkRun, writesTo(github).length]).toEqual([undefined, 3]);

    await push(repository, { [SOCKET]: LIBRARY[SOCKET]! });
    expect(clashing.checkRun!.conclusion).toBe('success');
    expect(clashing.comments[0]!.body).toContain('This fault is gone');
  });

  test('a push without C++ fetches nothing, and one to the config moves the gate', async () => {
    const repository = await app.library();
    const pull = await openReviewed(repository, faulty(JOURNAL));
    await push(repository, { 'README.md': 'Relay' });
    expect([github.requests.some(({ route }) => route === GIT_FETCH), apiRequests()]).toEqual([false, 3]);
    await push(repository, { [CONFIG]: 'fail-on: error' });
    expect(pull.checkRun!.conclusion).toBe('failure');
  });

  test('a stacked pull request no longer answers for what was merged below it', async () => {
    const repository = await app.library();
    const pull = await repository.openPull(faulty(JOURNAL));
    const [before, after] = [pull.baseSha, pull.headSha];
    await pull.push({ [JOURNAL]: faulty(JOURNAL)[JOURNAL]!.replace('durable);', 'durable); // Blocks.') });
    await app.review(pull);
    const event = await pushEvent(repository, {});
    repository.branches.set('main', after);
    await app.settle({ ...event, payload: { ...event.payload, before, after } });
    expect(pull.checkRun!.conclusion).toBe('success');
    expect(pull.comments[0]!.body).not.toContain('This fault is gone');
  });

  test('pushes are collapsed, and a fresh pull request goes first', async () => {
    const repository = await app.library();
    for (const path of [JOURNAL, SESSION]) await openReviewed(repository, mended(path));
    const [busy, fresh] = [
      await (await app.library()).openPull(mended(JOURNAL)),
      await repository.openPull(mended(SOCKET)),
    ];
    const fetch = hold(github, GIT_FETCH);
    await github.deliver(pullEvent(busy, 'opened'));
    await fetch.reached();
    for (const n of [1, 2, 3]) await github.deliver(await pushEvent(repository, unrelated(n)));
    await github.deliver(pullEvent(fresh, 'opened'));
    const start = server.log.length;
    fetch.release();
    await app.settle();
    const done = server.log.slice(start).flatMap(({ msg }) => /^(Finished|Queued|Rechecked)/.exec(msg!)?.[0] ?? []);
    expect(done).toEqual(['Finished', 'Finished', 'Queued', 'Rechecked', 'Rechecked', 'Rechecked']);
  });

  test('a push that changes no outcome costs the same few requests however many pull requests are open', async () => {
    const repository = await app.library();
    const costs = [];
    for (const more of [1, 2]) {
      for (let count = 0; count < more; count++) await openReviewed(repository, faulty(JOURNAL));
      // The first push after a pull request has branched asks once for its merge base.
      for (const n of [1, 2]) await push(repository, unrelated(10 * more + n));
      expect(writesTo(github)).toEqual([]);
      costs.push(apiRequests());
    }
    expect(costs[1]).toBe(costs[0]);
    expect(costs[0]).toBeLessThanOrEqual(10);
  });
});

describe('the first minute', () => {
  const isReviewed = ({ checkRun }: Pull) => checkRun?.status === 'completed';

  test('on installation, the 20 open pull requests that were updated last are reviewed', async () => {
    const repositories = [await app.library({}, 7), await app.library({}, 7)];
    const pulls = [];
    for (let count = 0; count < 23; count++)
      pulls.push(await repositories[count % 2]!.openPull({ 'README.md': `${count}` }));
    await pulls[0]!.push(faulty(JOURNAL));
    pulls[22]!.close();
    await app.settle({ name: 'installation', payload: { action: 'created', installation: { id: 7 } } });
    expect(pulls.flatMap((pull, index) => (isReviewed(pull) ? [] : index))).toEqual([1, 2, 22]);
    expect(pulls[0]!.comments).toHaveLength(1);
  });

  test('when a repository is added, only its own are', async () => {
    const [old, added] = [await app.library({}, 8), await app.library({}, 8)];
    const pulls = [await old.openPull({ 'README.md': 'Relay' }), await added.openPull({ 'README.md': 'Relay' })];
    const change = { repositories_added: [{ id: added.id }], repositories_removed: [] };
    await app.settle({
      name: 'installation_repositories',
      payload: { action: 'added', installation: { id: 8 }, ...change },
    });
    expect(pulls.map(isReviewed)).toEqual([false, true]);
  });
});

// Last, for it leaves a job waiting.
test('while few requests are left, a push to the base waits, and a new commit does not', async () => {
  const repository = await app.library({}, 5);
  const [waiting, pushed] = [
    await openReviewed(repository, withSize(JOURNAL)),
    await openReviewed(repository, mended(SESSION)),
  ];
  const reset = String(Math.ceil(Date.now() / 1000) + 3600);
  const headers = { 'x-ratelimit-limit': '5000', 'x-ratelimit-remaining': '900', 'x-ratelimit-reset': reset };
  github.intercept = async (_request, proceed) => ({ ...(await proceed()), headers });
  await github.deliver(await pushEvent(repository, withSize(SOCKET)));
  await until('the wait', async () => (await app.metrics()).includes('heirlint_queue_depth{state="delayed"} 1'));
  await app.push(pushed, faulty(SESSION));
  expect([waiting.checkRun!.conclusion, pushed.comments.length]).toEqual(['success', 1]);
});
