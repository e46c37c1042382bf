// Sends many pull requests to the real App while the API fails and workers are killed, and checks that nothing is
// lost or doubled. It talks only to loopback, and stops at its time limit.
//
//   npm run load -- [--queue disk|redis|both] [--pulls 500] [--repositories 20] [--seed 1] [--minutes 30]
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { splitMarker } from '../src/app/github/marker.js';
import type { Pull, Repository } from '../test/stand-in/repository.js';
import { type Event, pullEvent } from '../test/stand-in/webhooks.js';
import type { AppProcess } from '../test/support/app-process.js';
import { faulty, JOURNAL, JSON_ENCODER, mended, SESSION } from '../test/support/demo-library.js';
import { Deployment } from '../test/support/deployment.js';
import { freePort, startRedis } from '../test/support/redis.js';

const FAILING_SHARE = 0.1;
const DUPLICATE_SHARE = 0.2;
const LATE_SHARE = 0.3;
const MEAN_MS_BETWEEN_EVENTS = 200;
const MEAN_WORKER_LIFE_MS = 20_000;
const INSTALLATIONS = 5;
const WORKERS = 3;
/** Each can hold one fault. */
const HEADERS = [JOURNAL, JSON_ENCODER, SESSION];

const option = (fallback: string) => ({ type: 'string' as const, default: fallback });
const { values } = parseArgs({
  options: {
    queue: option('both'),
    pulls: option('500'),
    repositories: option('20'),
    seed: option('1'),
    minutes: option('30'),
  },
});

function count(name: 'pulls' | 'repositories' | 'seed' | 'minutes'): number {
  if (!/^[1-9]\d{0,4}$/.test(values[name])) throw new Error(`--${name} must be a whole number from 1 to 99999`);
  return Number(values[name]);
}

function seeded(seed: number) {
  let state = (seed * 2_654_435_761) % 2_147_483_647;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

const percentile = (numbers: number[], share: number) =>
  numbers.toSorted((a, b) => a - b)[Math.ceil(numbers.length * share) - 1] ?? NaN;

/** Half of the failed calls have taken effect, which is what doubles comments. */
function failSomeCalls({ github }: Deployment, random: () => number) {
  const calls = { all: 0, failed: 0 };
  github.intercept = async (_request, proceed) => {
    github.requests.length = 0;
    calls.all++;
    if (random() >= FAILING_SHARE) return proceed();
    calls.failed++;
    if (random() < 0.1) return { status: 429, headers: { 'retry-after': '1' } };
    if (random() < 0.5) await proceed();
    return { status: 502 };
  };
  return calls;
}

/** Opens the pull requests and pushes to them, interleaved. Gives the headers that are faulty in each at the end. */
async function sendTraffic(app: Deployment, repositories: Repository[], random: () => number, end: number) {
  const faults = new Map<Pull, string[]>();
  const deliveries: Promise<unknown>[] = [];
  const deliver = (event: Event) => {
    const guid = crypto.randomUUID();
    const delays = [
      random() < LATE_SHARE ? random() * 5000 : 0,
      ...(random() < DUPLICATE_SHARE ? [random() * 5000] : []),
    ];
    for (const delay of delays) deliveries.push(sleep(delay).then(() => app.github.deliver(event, guid)));
  };

  let pushes = 0;
  for (const pulls: Pull[] = []; pulls.length < count('pulls') && Date.now() < end; pushes++) {
    const broken = HEADERS.filter(() => random() < 0.5);
    const files = Object.assign({}, ...HEADERS.map((path) => (broken.includes(path) ? faulty(path) : mended(path))));
    let pull = random() < 0.5 ? pulls.at(-1 - Math.floor(random() ** 2 * 30)) : undefined;
    const action = pull ? 'synchronize' : 'opened';
    if (pull) await pull.push(files, random() < 0.3 ? pull.baseSha : pull.headSha);
    else pulls.push((pull = await repositories[pulls.length % repositories.length]!.openPull(files)));
    faults.set(pull, broken);
    deliver(pullEvent(pull, action));
    await sleep(random() * 2 * MEAN_MS_BETWEEN_EVENTS);
  }
  await Promise.all(deliveries);
  return { faults, pushes };
}

function audit(faults: Map<Pull, string[]>, repositories: Repository[]) {
  const pulls = [...faults.keys()];
  const openOn = ({ comments }: Pull) =>
    comments.filter(({ body }) => splitMarker(body)?.marker.state !== 'resolved').map(({ path }) => path);
  const isReviewed = (pull: Pull) =>
    pull.checkRun?.conclusion === (faults.get(pull)!.length ? 'neutral' : 'success') &&
    /^(\d|No new)/.test(pull.checkRun.title!);
  return {
    'Pull requests not sent': count('pulls') - pulls.length,
    'Newest commits not reviewed': pulls.filter((pull) => !isReviewed(pull)).length,
    'Comments missing or stale': pulls.filter((pull) => `${openOn(pull).sort()}` !== `${faults.get(pull)!.toSorted()}`)
      .length,
    'Comments doubled': pulls.reduce(
      (sum, { comments }) => sum + comments.length - new Set(comments.map(({ path }) => path)).size,
      0,
    ),
    'Check runs left running': repositories
      .flatMap(({ checkRuns }) => checkRuns)
      .filter(({ status }) => status !== 'completed').length,
  };
}

async function run(app: Deployment, redisUrl: string | undefined): Promise<boolean> {
  const [started, random] = [Date.now(), seeded(count('seed'))];
  const end = started + count('minutes') * 60_000;
  const repositories: Repository[] = [];
  while (repositories.length < count('repositories')) {
    repositories.push(await app.library({}, 1 + (repositories.length % INSTALLATIONS)));
  }

  const env = { REDIS_URL: redisUrl, HEIRLINT_RETRY_MS: '200', HEIRLINT_LEASE_SECONDS: '5', HEIRLINT_CONCURRENCY: '3' };
  const serverEnv = { ...env, PORT: String(await freePort()), ...(redisUrl && { HEIRLINT_CONCURRENCY: '0' }) };
  const startWorker = (slot: number): AppProcess =>
    redisUrl
      ? app.run(['worker'], {
          ...env,
          HEIRLINT_CONCURRENCY: '1',
          HEIRLINT_DATA_DIR: join(app.folder, `worker-${slot}`),
        })
      : app.run(['serve'], serverEnv);
  const server = await app.serve(serverEnv);
  const workers = redisUrl ? Array.from({ length: WORKERS }, (_, slot) => startWorker(slot)) : [server];
  const calls = failSomeCalls(app, seeded(count('seed') + 1));

  let traffic: Awaited<ReturnType<typeof sendTraffic>> | undefined;
  const sending = sendTraffic(app, repositories, random, end).then((sent) => (traffic = sent));
  const { deliveries } = app.github.webhooks;
  const unhandled = () => {
    const finished = app.processes.flatMap(({ log }) => log).filter(({ msg }) => msg === 'Finished a review');
    const handled = new Set(finished.flatMap((line) => [line.deliveryId, line.earlierDeliveryIds].flat()));
    return new Set(deliveries.map(({ guid }) => guid).filter((guid) => !handled.has(guid))).size;
  };
  const problems = () => ({ 'Events never handled': unhandled(), ...(traffic && audit(traffic.faults, repositories)) });
  const isClean = () => !!traffic && Object.values(problems()).every((number) => number === 0);
  const isIdle = async () => {
    const metrics = await fetch(new URL('/metrics', app.github.webhooks.url)).then(
      (answer) => answer.text(),
      () => '',
    );
    return metrics.match(/^heirlint_queue_depth\S+ 0$/gm)?.length === 3;
  };

  const chance = seeded(count('seed') + 2);
  let kills = 0;
  while (Date.now() < end && !(isClean() && (await isIdle()))) {
    await sleep(1000);
    if (chance() > (workers.length * 1000) / MEAN_WORKER_LIFE_MS) continue;
    const slot = Math.floor(chance() * workers.length);
    await workers[slot]!.stop('SIGKILL');
    workers[slot] = startWorker(slot);
    console.error(`${Math.round((Date.now() - started) / 1000)} s: kill ${++kills}, ${unhandled()} events pending`);
  }
  const { faults, pushes } = await sending;

  const answers = deliveries.filter(({ status }) => status === 200).map(({ answerMs }) => answerMs);
  const reviews = app.processes.flatMap(({ log }) => log).filter(({ msg }) => msg === 'Finished a review');
  const spread = (numbers: number[], digits: number) =>
    [0.5, 0.99, 1].map((share) => percentile(numbers, share).toFixed(digits)).join(' / ');
  const figures = {
    'Pull requests / commits': `${faults.size} / ${pushes}`,
    'Deliveries / of them failed': `${deliveries.length} / ${deliveries.length - answers.length}`,
    'API and git calls / of them failed': `${calls.all} / ${calls.failed}`,
    'Processes killed': kills,
    'Reviews run': reviews.length,
    'Comments posted': [...faults.keys()].flatMap(({ comments }) => comments).length,
    'Webhook answer, ms: median / 99% / longest': spread(answers, 0),
    'Review, s: median / 99% / longest': spread(
      reviews.map(({ seconds }) => seconds as number),
      1,
    ),
    'Whole run, s': Math.round((Date.now() - started) / 1000),
    ...problems(),
  };
  console.log(redisUrl ? `\nRedis, ${WORKERS} workers` : '\nQueue on disk');
  for (const [name, value] of Object.entries(figures)) console.log(`  ${name.padEnd(46)}${value}`);
  return isClean();
}

if (!['disk', 'redis', 'both'].includes(values.queue)) throw new Error('--queue must be disk, redis or both');
for (const queue of values.queue === 'both' ? ['disk', 'redis'] : [values.queue]) {
  const redis = queue === 'redis' ? await startRedis() : undefined;
  const app = await Deployment.create();
  try {
    if (!(await run(app, redis?.url))) process.exitCode = 1;
  } finally {
    await app.stop();
    await redis?.stop();
  }
}
