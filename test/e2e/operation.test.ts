import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { GIT_FETCH, type StandIn } from '../stand-in/github.js';
import { pullEvent } from '../stand-in/webhooks.js';
import { type AppProcess, preload } from '../support/app-process.js';
import { faulty, JOURNAL, SESSION } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { freePort, lacksRedis, startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { checkRequests, CONFIG, CREATE_REVIEW, fail, hold } from './faults.js';

const SHORT_LEASE = { HEIRLINT_LEASE_SECONDS: '2' };
const SPOILABLE = { NODE_OPTIONS: preload('spoil-analysis.js') };
let app: Deployment;
let github: StandIn;

beforeEach(async () => {
  app = await Deployment.create();
  ({ github } = app);
});
afterEach(async () => {
  await app.stop();
  checkRequests(github);
});

const open = async (installationId = 1) => (await app.library({}, installationId)).openPull(faulty(JOURNAL));
const get = async (process: AppProcess, path: string) => fetch(`${await process.url()}${path}`);
const cached = () =>
  ['repositories', 'cache']
    .flatMap((name) => readdirSync(join(app.dataDir, name)))
    .filter((name) => /^\d+-\d+$/.test(name));
const spoil = (how: 'crash' | 'hang') => writeFileSync(join(app.folder, 'spoil'), how);

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, nothing may reap it.
    return process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return true;
  }
}

describe('nothing is lost', () => {
  test('after kill -9 every accepted review is posted, once', async () => {
    const first = await app.serve({ ...SHORT_LEASE, HEIRLINT_CONCURRENCY: '1' });
    const pulls = [await open(), await open()];
    const review = hold(github, CREATE_REVIEW);
    const guids = [];
    for (const pull of pulls) guids.push((await github.deliver(pullEvent(pull, 'opened'))).guid);
    await review.reached();
    await first.stop('SIGKILL');

    await app.serve(SHORT_LEASE);
    for (const guid of guids) await app.outcomeOf(guid);
    for (const pull of pulls) {
      expect(pull.comments).toHaveLength(1);
      expect(pull.repository.checkRuns).toMatchObject([{ status: 'completed', title: '1 error' }]);
    }
  });

  test('a killed review leaves no process and no check run running, also after a newer push', async () => {
    const first = await app.serve({ ...SHORT_LEASE, ...SPOILABLE });
    const pull = await open();
    spoil('hang');
    const { guid } = await github.deliver(pullEvent(pull, 'opened'));
    const note = join(app.folder, 'hanging');
    const pid = await until('the analysis', () => existsSync(note) && readFileSync(note, 'utf8'));

    // The server answers while the analysis keeps a core busy.
    await pull.push(faulty(SESSION));
    expect((await github.deliver(pullEvent(pull, 'synchronize'))).status).toBe(200);
    await first.stop('SIGKILL');
    await until('the orphan to end', () => hasEnded(Number(pid)));

    await app.serve(SHORT_LEASE);
    await app.outcomeOf(guid);
    expect(pull.repository.checkRuns.map(({ conclusion }) => conclusion)).toEqual(['cancelled', 'neutral']);
  });

  test('what failed while the App was down is resent at the start, and nothing else is', async () => {
    const PORT = String(await freePort());
    github.webhooks.url = `http://127.0.0.1:${PORT}/api/github/webhooks`;
    const [missed, resent, ancient] = [await open(), await open(), await open()];
    (await github.deliver(pullEvent(ancient, 'opened'))).deliveredAt = '2020-01-01T00:00:00Z';
    const { guid } = await github.deliver(pullEvent(missed, 'opened'));
    const earlier = await github.deliver(pullEvent(resent, 'opened'));
    (await github.deliver(earlier.event, earlier.guid)).status = 200;
    for (let count = 0; count < 100; count++) await github.deliver(pullEvent(resent, 'labeled'));

    await app.serve({ PORT });
    await app.outcomeOf(guid);
    expect(missed.comments).toHaveLength(1);
    expect(github.requests.filter(({ route }) => route.endsWith('/attempts'))).toHaveLength(1);
  });

  test('a redelivery that fails is asked for again', async () => {
    const PORT = String(await freePort());
    github.webhooks.url = `http://127.0.0.1:${PORT}/not-there`;
    const pull = await open();
    const { guid } = await github.deliver(pullEvent(pull, 'opened'));
    await app.run(['serve'], { PORT }).url();
    await until('the redelivery', () => github.webhooks.deliveries[1]);
    github.webhooks.url = `http://127.0.0.1:${PORT}/api/github/webhooks`;
    expect(await app.outcomeOf(guid)).toBe('reviewed');
  });

  test('a wrong APP_ID costs no job, and only an uninstall drops one', async () => {
    const mistaken = await app.serve({ APP_ID: '1' });
    const [kept, uninstalled] = [await open(1), await open(2)];
    const { guid } = await github.deliver(pullEvent(kept, 'opened'));
    await github.deliver(pullEvent(uninstalled, 'opened'));
    await mistaken.printed(/check APP_ID.*will be retried/);
    await mistaken.stop();

    uninstalled.repository.installationId = undefined;
    const server = await app.serve();
    expect(await app.outcomeOf(guid)).toBe('reviewed');
    await server.printed(/installation 2 is removed.*Dropped a job/);
  });

  test('SIGTERM lets the running review finish', async () => {
    const server = await app.serve();
    const pull = await open();
    const fetch = hold(github, GIT_FETCH);
    await github.deliver(pullEvent(pull, 'opened'));
    await fetch.reached();
    const exited = server.stop('SIGTERM');
    await server.printed(/Draining/);
    fetch.release();
    expect(await exited).toBe(0);
    expect([pull.comments.length, pull.checkRun!.status]).toEqual([1, 'completed']);
    expect(readdirSync(join(app.dataDir, 'jobs'))).toEqual([]);
  });

  test('a webhook is refused if it is not signed, or if its job cannot be stored', async () => {
    const server = await app.serve();
    const event = pullEvent(await open(), 'opened');
    const headers = { 'content-type': 'application/json', 'x-github-event': event.name, 'x-github-delivery': 'forged' };
    const forged = { method: 'POST', body: JSON.stringify(event.payload) };
    const answer = await fetch(github.webhooks.url, {
      ...forged,
      headers: { ...headers, 'x-hub-signature-256': 'sha256=00' },
    });
    expect(answer.status).toBe(400);
    expect(readdirSync(join(app.dataDir, 'jobs'))).toEqual([]);

    expect((await get(server, '/ready')).status).toBe(200);
    rmSync(join(app.dataDir, 'jobs'), { recursive: true });
    expect((await github.deliver(event)).status).toBe(500);
    expect([(await get(server, '/ready')).status, (await get(server, '/ping')).status]).toEqual([503, 200]);
  });
});

describe('a review that fails says why in its check run', () => {
  test('after a crash, which costs only that review', async () => {
    const server = await app.serve(SPOILABLE);
    const pull = await open();
    spoil('crash');
    expect(await app.review(pull)).toBe('failed');
    expect(pull.checkRun).toMatchObject({
      conclusion: 'neutral',
      summary: expect.stringContaining('crashed with SIGSEGV'),
    });

    rmSync(join(app.folder, 'spoil'));
    await app.review(pull, 'reopened');
    expect(pull.checkRun!.title).toBe('1 error');
    const metrics = await (await get(server, '/metrics')).text();
    expect(metrics).toContain('heirlint_failures_total{kind="reported"} 1');
    expect(metrics).toContain('heirlint_review_duration_seconds_count{outcome="reviewed"} 1');
    expect(metrics).toContain('heirlint_queue_depth{state="waiting"} 0');
  });

  test.each([
    ['HEIRLINT_REVIEW_SECONDS', '1', 'time limit of 1 s'],
    ['HEIRLINT_REVIEW_MEMORY_MB', '32', 'memory limit of 32 MB'],
  ])('past %s', async (name, value, cause) => {
    await app.serve({ ...SPOILABLE, [name]: value });
    const pull = await (await app.library({ [CONFIG]: 'fail-on: error' })).openPull(faulty(JOURNAL));
    spoil('hang');
    await app.review(pull);
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure', summary: expect.stringContaining(cause) });
  });

  test('when the retries are used up', async () => {
    await app.serve({ HEIRLINT_RETRY_MS: '1' });
    const pull = await open();
    fail(github, 'GET /repos/{owner}/{repo}/compare/{basehead}', { status: 503 }, { times: Infinity });
    expect(await app.review(pull)).toBe('failed');
    // Nor does it go on for ever.
    await app.settle();
    expect(pull.repository.checkRuns).toMatchObject([{ summary: expect.stringContaining('GitHub answered 503') }]);
  });
});

describe("a customer's source and tokens", () => {
  test("no token reaches a log, a comment, a file or git's arguments, and no hook runs", async () => {
    const [bin, hooks] = [join(app.folder, 'bin'), join(app.folder, 'hooks')];
    const realGit = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
    for (const folder of [bin, hooks]) mkdirSync(folder);
    writeFileSync(join(bin, 'git'), `#!/bin/sh\necho "$@" >> ~/arguments\nexec ${realGit} "$@"\n`, { mode: 0o755 });
    const tripwire = join(hooks, 'reference-transaction');
    writeFileSync(tripwire, '#!/bin/sh\ntouch ~/ran\n', { mode: 0o755 });
    const drivers = `[filter "x"]\nsmudge=${tripwire}\nclean=${tripwire}\n[diff "x"]\ntextconv=${tripwire}\n[merge "x"]\ndriver=${tripwire}`;
    writeFileSync(join(app.folder, '.gitconfig'), `[core]\nhooksPath=${hooks}\n${drivers}\n`);

    const server = await app.serve({ LOG_LEVEL: 'trace', PATH: `${bin}:${process.env.PATH}` });
    const pull = await (
      await app.library({ '.gitattributes': '* filter=x diff=x merge=x\n' })
    ).openPull(faulty(JOURNAL));
    fail(github, GIT_FETCH, { status: 500 }, { times: 3 });
    await app.review(pull);
    await server.stop();

    const files = (readdirSync(app.folder, { recursive: true }) as string[]).map((path) => join(app.folder, path));
    const stored = files.filter((path) => statSync(path).isFile()).map((path) => readFileSync(path, 'latin1'));
    const everything = [server.stdout, server.stderr, JSON.stringify([pull.comments, pull.checkRun]), ...stored].join();
    expect(everything).toContain('fetch --quiet');
    expect(github.tokens.size).toBeGreaterThan(0);
    for (const token of github.tokens.keys()) {
      expect(everything.includes(token) || everything.includes(btoa(`x-access-token:${token}`))).toBe(false);
    }
    expect([pull.comments.length, existsSync(join(app.folder, 'ran'))]).toEqual([1, false]);
  });

  test('each installation has its own copies, which go when access does', async () => {
    const server = await app.serve();
    const pulls = [await open(1), await open(1), await open(2), await open(3)];
    for (const pull of pulls) await app.review(pull);
    const names = pulls.map(({ repository }) => `${repository.installationId}-${repository.id}`);
    expect(cached()).toEqual([...names, ...names]);

    const removed = {
      action: 'removed',
      installation: { id: 1 },
      // As when the owner goes from all repositories to selected ones.
      repositories_removed: [],
    };
    pulls[0]!.repository.installationId = undefined;
    await github.deliver({ name: 'installation_repositories', payload: removed });
    await github.deliver({ name: 'installation', payload: { action: 'deleted', installation: { id: 2 } } });
    await until('the removals', () => cached().length === 4);
    expect(new Set(cached())).toEqual(new Set([names[1], names[3]]));

    // An uninstall whose webhook this process never saw.
    await server.stop();
    pulls[3]!.repository.installationId = undefined;
    await app.serve();
    await until('the sweep', () => cached().length === 2);
    expect(new Set(cached())).toEqual(new Set([names[1]]));
  });
});

describe.skipIf(lacksRedis('the test of workers on Redis'))('with Redis', () => {
  test('a worker takes over the review of one that was killed, and posts nothing twice', async () => {
    const redis = await startRedis();
    try {
      const env = { ...SHORT_LEASE, REDIS_URL: redis.url, WEBHOOK_SECRET: undefined };
      const server = await app.serve({ REDIS_URL: redis.url, HEIRLINT_CONCURRENCY: '0' });
      const pull = await open();
      const review = hold(github, CREATE_REVIEW);
      const { guid } = await github.deliver(pullEvent(pull, 'opened'));
      expect(await (await get(server, '/metrics')).text()).toContain('heirlint_queue_depth{state="waiting"} 1');

      const doomed = app.run(['worker'], env);
      await review.reached();
      await doomed.stop('SIGKILL');
      const heir = app.run(['worker'], { ...env, HEIRLINT_DATA_DIR: join(app.folder, 'another-machine') });
      expect(await app.outcomeOf(guid)).toBe('reviewed');
      expect([pull.comments.length, pull.repository.checkRuns.length, pull.checkRun!.status]).toEqual([
        1,
        1,
        'completed',
      ]);
      expect([await heir.stop(), await server.stop()]).toEqual([0, 0]);
    } finally {
      await redis.stop();
    }
  });
});
