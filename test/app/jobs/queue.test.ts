import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { pino } from 'pino';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { DiskQueue } from '../../../src/app/jobs/disk-queue.js';
import { createJob, type Job, jobKey, parseJob } from '../../../src/app/jobs/job.js';
import type { Queue } from '../../../src/app/jobs/queue.js';
import { RedisQueue } from '../../../src/app/jobs/redis-queue.js';
import { backOffMs, TemporaryError } from '../../../src/support/back-off.js';
import { lacksRedis, startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';

const options = { log: pino({ level: 'silent' }), retryMs: 5, leaseMs: 30_000 };
const repository = { id: 7, owner: 'acme', name: 'lib', cloneUrl: 'unused', htmlUrl: 'unused' };
let clock = 0;

function push(deliveryId: string, number = 1, installationId = 1): Job {
  const subject = { kind: 'pull' as const, number, headSha: 'a'.repeat(40) };
  const job = createJob(deliveryId, installationId, { type: 'review', repository, subject, rerun: false });
  return { ...job, acceptedAt: ++clock };
}

const ids = (jobs: Job[]) => jobs.map((job) => job.deliveryId);
const idle = (queue: Queue) => until('no work', async () => Object.values(await queue.depth()).every((n) => n === 0));

let opened: Queue[] = [];
const keep = async (queue: Promise<Queue>) => (opened.push(await queue), queue);
async function closeAll() {
  await Promise.all(opened.map((queue) => queue.close()));
  opened = [];
}

function behavesAsAQueue(open: () => Promise<Queue>) {
  test('keeps jobs for the next process, and hands over the pushes to one pull request together', async () => {
    const first = await open();
    for (const id of ['a', 'b', 'c']) await first.add(push(id));
    await closeAll();

    const batches: string[][] = [];
    const second = await open();
    second.consume(async (jobs) => void batches.push(ids(jobs)), 4);
    await until('the batch', () => batches.length);
    await idle(second);
    expect(batches).toEqual([['a', 'b', 'c']]);
  });

  test('holds back pushes that come during a review, from every consumer, and then runs them once', async () => {
    const events: string[] = [];
    let released = false;
    const queues = [await open(), await open()] as const;
    for (const queue of queues) {
      queue.consume(async (jobs) => {
        events.push(`start ${ids(jobs)}`);
        if (ids(jobs).includes('a')) await until('release', () => released);
        events.push(`end ${ids(jobs)}`);
      }, 4);
    }
    await queues[0].add(push('a'));
    await until('the first review', () => events.length);
    await queues[1].add(push('b'));
    await queues[0].add(push('c'));
    await queues[1].add(push('other', 2));
    await until('the other pull request', () => events.includes('end other'));
    released = true;
    await until('the second review', () => events.length === 6);
    expect(events).toEqual(['start a', 'start other', 'end other', 'end a', 'start b,c', 'end b,c']);
  });

  test('lets a quiet installation past a busy one', async () => {
    const queue = await open();
    for (let number = 1; number <= 20; number++) await queue.add(push('busy', number, 1));
    await queue.add(push('quiet', 1, 2));
    const order: string[] = [];
    queue.consume(async (jobs) => void order.push(...ids(jobs)), 1);
    await until('all reviews', () => order.length === 21);
    expect(order.indexOf('quiet')).toBe(1);
  });

  test('lets rechecks wait for every review, unless their own pull request gets a push', async () => {
    const queue = await open();
    for (const number of [1, 2, 3]) {
      const pull = { number, headSha: 'a'.repeat(40), baseRef: 'main', draft: false };
      const job = createJob(`base ${number}`, 1, { type: 'recheck', repository, pull, baseSha: 'b'.repeat(40) });
      await queue.add({ ...job, acceptedAt: ++clock });
    }
    await queue.add(push('pushed', 3));
    await queue.add(push('new', 4));
    const order: string[] = [];
    queue.consume(async (jobs) => void order.push(`${ids(jobs)}`), 1);
    await until('all jobs', () => order.length === 4);
    expect(order).toEqual(['base 3,pushed', 'new', 'base 1', 'base 2']);
  });

  test('keeps a note for another process', async () => {
    const [first, second] = [await open(), await open()];
    await first.notes.write('key', 'text');
    expect(await second.notes.read('key')).toBe('text');
    await second.notes.write('key', undefined);
    expect(await first.notes.read('key')).toBeUndefined();
  });

  test('retries until the handler succeeds, and counts the failures', async () => {
    const queue = await open();
    const seen: number[] = [];
    queue.consume(async (_jobs, { failures }) => {
      if (seen.push(failures) < 4) throw new Error('not yet');
    }, 1);
    await queue.add(push('a'));
    await until('the fourth attempt', () => seen.length === 4);
    await idle(queue);
    expect(seen).toEqual([0, 1, 2, 3]);
  });

  test('puts a rate-limited job off, and goes on with the others', async () => {
    const queue = await open();
    const seen: string[] = [];
    queue.consume(async ([job]) => {
      seen.push(job.deliveryId);
      if (job.deliveryId === 'limited') throw new TemporaryError('rate limit', { retryAfterMs: 3_600_000 });
    }, 1);
    await queue.add(push('limited'));
    await until('the delay', async () => (await queue.depth()).delayed === 1);
    await queue.add(push('free', 1, 2));
    await until('the other job', () => seen.includes('free'));
    expect(seen).toEqual(['limited', 'free']);
  });

  test('finishes the running job on close, and keeps the waiting one', async () => {
    const queue = await open();
    const events: string[] = [];
    let closing = false;
    await queue.add(push('a', 1));
    await queue.add(push('b', 2));
    queue.consume(async (jobs) => {
      events.push(`start ${ids(jobs)}`);
      await until('close', () => closing);
      events.push(`end ${ids(jobs)}`);
    }, 1);
    await until('the first job', () => events.length);
    const closed = closeAll();
    closing = true;
    await closed;
    expect(events).toEqual(['start a', 'end a']);

    (await open()).consume(async (jobs) => void events.push(`later ${ids(jobs)}`), 1);
    await until('the kept job', () => events.length === 3);
    expect(events.at(-1)).toBe('later b');
  });
}

describe('the queue on disk', () => {
  let folder: string;
  const open = () => keep(DiskQueue.open(folder, options));
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'heirlint-queue-'))));
  afterEach(async () => {
    await closeAll();
    rmSync(folder, { recursive: true });
  });

  behavesAsAQueue(open);

  test('sets aside a damaged job and one from a later release, and runs the rest', async () => {
    const queue = await open();
    writeFileSync(join(folder, 'jobs/1.json'), '{"version":');
    writeFileSync(join(folder, 'jobs/2.json'), JSON.stringify({ ...push('later'), version: 2 }));
    await queue.add(push('good'));
    const seen: string[] = [];
    queue.consume(async (jobs) => void seen.push(...ids(jobs)), 1);
    await until('the good job', () => seen.length);
    await idle(queue);
    expect(seen).toEqual(['good']);
    expect(readdirSync(join(folder, 'jobs'))).toEqual(['1.json.unreadable', '2.json.unreadable']);
  });
});

describe.skipIf(lacksRedis('the tests of the Redis queue'))('the queue in Redis', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  const isReady = (queue: Queue) =>
    queue.checkReady().then(
      () => true,
      () => false,
    );
  async function open() {
    const queue = await keep(RedisQueue.open(redis.url, options));
    await until('the connection', () => isReady(queue));
    return queue;
  }
  beforeEach(async () => void (redis = await startRedis()));
  afterEach(async () => {
    await closeAll();
    await redis.stop();
  });

  behavesAsAQueue(open);

  test('sets aside a job from a later release, and leaves nothing else behind', async () => {
    const queue = await open();
    const client = new Redis(redis.url);
    await client.hset(`heirlint:pending:${jobKey(push('good'))}`, 'later', '{"version":2}');
    await queue.add(push('good'));
    const seen: string[] = [];
    queue.consume(async (jobs) => void seen.push(...ids(jobs)), 1);
    await idle(queue);
    expect(seen).toEqual(['good']);
    expect(await client.hgetall('heirlint:unreadable')).toEqual({ later: '{"version":2}' });
    expect((await client.keys('*')).filter((key) => /pending|backlog/.test(key))).toEqual([]);
    client.disconnect();
  });

  test('refuses jobs while Redis is away, also from the start, and works when it is back', async () => {
    const early = await open();
    await redis.stop();
    const late = await keep(RedisQueue.open(redis.url, options));
    for (const queue of [early, late]) {
      await expect(queue.add(push('refused'))).rejects.toThrow();
      await expect(queue.checkReady()).rejects.toThrow();
    }

    const seen: string[] = [];
    late.consume(async (jobs) => void seen.push(...ids(jobs)), 1);
    redis = await startRedis(redis.port);
    for (const [index, queue] of [early, late].entries()) {
      await until('the connection', () => isReady(queue));
      await queue.add(push('accepted', 2 + index));
    }
    await until('both jobs', () => seen.filter((id) => id === 'accepted').length === 2);
  });
});

test('a job stored by the first release can still be read', () => {
  const stored = `{"version":1,"deliveryId":"d","acceptedAt":5,"installationId":3,"task":{"type":"review","rerun":false,
    "repository":{"id":7,"owner":"acme","name":"lib","cloneUrl":"c","htmlUrl":"h"},
    "subject":{"kind":"pull","number":12,"headSha":"${'a'.repeat(40)}"}}}`;
  expect(jobKey(parseJob(stored)!)).toBe('3-7-pull-12');
});

test('the back-off doubles up to ten minutes, on top of what the other side asked for', () => {
  expect(backOffMs(new Error(), 4, 1000)).toSatisfy((ms) => ms >= 6000 && ms <= 8000);
  expect(backOffMs(new Error(), 5000, 1000)).toSatisfy((ms) => ms >= 450_000 && ms <= 600_000);
  expect(backOffMs(new TemporaryError('', { retryAfterMs: 90_000 }), 1, 1000)).toBeGreaterThan(90_000);
});
