import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Pull, Repository } from '../../test/stand-in/repository.js';
import type { Deployment } from '../../test/support/deployment.js';
import { freePort, startRedis } from '../../test/support/redis.js';
import { GATED, launch, printFigures, seeded } from './common.js';
import { Faults } from './faults.js';
import { Traffic } from './traffic.js';

const INSTALLATIONS = 10;
const WORKERS = 2;
const MEAN_MS_BETWEEN_KILLS = 45_000;
const REDIS_RESTARTS = 3;
/** New events wait while this many are unhandled, so the run takes the pace of the machine. */
const MOST_PENDING = 120;
const MOST_EXPLAINED = 10;

export interface StormOptions {
  withRedis: boolean;
  pulls: number;
  repositories: number;
  seed: number;
  oneRealIn: number;
  end: number;
}

function spread(numbers: number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  return [0.5, 0.99, 1].map((share) => sorted[Math.ceil(sorted.length * share) - 1]?.toFixed(0)).join(' / ');
}

/** What GitHub shows for a pull request, and what the App has logged about it. */
function explain(app: Deployment, { repository, number, state, headSha, comments }: Pull): void {
  console.error(`\n${repository.fullName}#${number}, ${state}, at ${headSha}`);
  for (const run of repository.checkRuns.filter(({ head_sha }) => head_sha === headSha))
    console.error(run.id, run.external_id, run.conclusion, run.title);
  for (const { id, path, commit_id, body } of comments) console.error(id, path, commit_id, body.split('\n')[0]);
  const key = new RegExp(`-${repository.id}-(pull-${number}\\D|branch)`);
  const lines = app.processes.flatMap(({ stdout }) => stdout.split('\n')).filter((line) => key.test(line));
  for (const { time, key, msg, outcome, err } of lines
    .map((line) => JSON.parse(line))
    .sort((a, b) => a.time.localeCompare(b.time)))
    console.error(time, key, msg, outcome ?? err?.message ?? '');
}

/** Sends the pull requests while GitHub misbehaves and processes die. Says whether nothing was lost or doubled. */
export async function storm(app: Deployment, options: StormOptions): Promise<boolean> {
  const { github } = app;
  const { withRedis, seed, end } = options;
  const started = Date.now();
  const repositories: Repository[] = [];
  while (repositories.length < options.repositories) {
    const repository = await app.library({}, 1 + (repositories.length % INSTALLATIONS));
    await repository.commit({}, 'release');
    await repository.commit(GATED);
    repositories.push(repository);
  }

  let redis = withRedis ? await startRedis(undefined, app.folder) : undefined;
  const port = await freePort();
  github.webhooks.url = `http://127.0.0.1:${port}/`;
  const env = { REDIS_URL: redis?.url, HEIRLINT_RETRY_MS: '200' };
  const start = (slot: number) => {
    const own = slot
      ? { HEIRLINT_CONCURRENCY: '4', HEIRLINT_DATA_DIR: join(app.folder, `worker-${slot}`) }
      : { HEIRLINT_CONCURRENCY: withRedis ? '0' : '8', PORT: String(port) };
    return launch(app, slot ? 'worker' : 'serve', { ...env, ...own }, options.oneRealIn);
  };
  const processes = Array.from({ length: withRedis ? 1 + WORKERS : 1 }, (_, slot) => start(slot));
  await processes[0]!.url();

  const faults = new Faults(github, seeded(seed + 1));
  const traffic = new Traffic(github, repositories, faults, seeded(seed));
  const outcomes: unknown[] = [];
  function unhandled(): number {
    for (const each of app.processes) {
      for (const line of each.log.splice(0).filter(({ msg }) => msg === 'Finished a review')) {
        outcomes.push(line.outcome);
        for (const guid of [line.deliveryId, line.earlierDeliveryIds].flat()) traffic.guids.delete(guid as string);
      }
    }
    return traffic.guids.size;
  }
  function problems() {
    const open = traffic.pulls.filter(({ state }) => state === 'open');
    const runs = repositories.flatMap(({ checkRuns }) => checkRuns);
    return {
      'Pull requests not sent': options.pulls - traffic.pulls.length,
      'Events never handled': unhandled(),
      'Verdicts missing or wrong': open.filter((pull) => !traffic.hasVerdict(pull)).length,
      'Comments missing or stale': open.filter((pull) => !traffic.hasComments(pull)).length,
      'Comments doubled': traffic.pulls.reduce((sum, pull) => sum + traffic.doubles(pull), 0),
      'Check runs left running': runs.filter(({ status }) => status !== 'completed').length,
    };
  }
  const isSent = () => traffic.pulls.length >= options.pulls;
  const isClean = () => Object.values(problems()).every((number) => number === 0);
  const isIdle = async () =>
    !traffic.underWay &&
    !faults.lateWrites &&
    (await app.metrics().catch(() => '')).match(/^heirlint_queue_depth\S+ 0$/gm)?.length === 3;

  const sending = (async () => {
    while (!isSent() && Date.now() < end)
      await (unhandled() > MOST_PENDING ? sleep(200) : traffic.step().then(() => sleep(20)));
  })();
  const chance = seeded(seed + 2);
  let [kills, restarts] = [0, 0];
  try {
    while (Date.now() < end && !(isSent() && (await isIdle()) && isClean())) {
      await sleep(1000);
      const isRestartDue = traffic.pulls.length > ((restarts + 1) * options.pulls) / (REDIS_RESTARTS + 1);
      if (redis && isRestartDue) {
        await redis.stop();
        await sleep(1000);
        redis = await startRedis(redis.port, app.folder);
        restarts++;
      } else if (chance() < 1000 / MEAN_MS_BETWEEN_KILLS) {
        const slot = Math.floor(chance() * processes.length);
        await processes[slot]!.stop('SIGKILL');
        processes[slot] = start(slot);
        console.error(
          `${Math.round((Date.now() - started) / 1000)} s: kill ${++kills}, ${traffic.pulls.length} sent, ${unhandled()} events pending`,
        );
      }
    }
    await sending;
  } finally {
    await redis?.stop();
  }

  const { deliveries } = github.webhooks;
  const answers = deliveries.filter(({ status }) => status === 200).map(({ answerMs }) => answerMs);
  const { commits, basePushes, twins, dismissals, tooLarge } = traffic.counts;
  printFigures(withRedis ? `Redis, ${WORKERS} workers` : 'Queue on disk', {
    'Pull requests / commits / pushes to a base': `${traffic.pulls.length} / ${commits} / ${basePushes}`,
    'Shared heads / dismissals / files too large': `${twins} / ${dismissals} / ${tooLarge}`,
    'Deliveries / of them failed': `${deliveries.length} / ${deliveries.length - answers.length}`,
    'API and git calls': faults.calls,
    ...Object.fromEntries(Object.entries(faults.counts).map(([name, count]) => [`Fault: ${name}`, count])),
    'Processes killed / restarts of Redis': `${kills} / ${restarts}`,
    'Reviews run / of them failed': `${outcomes.length} / ${outcomes.filter((outcome) => outcome === 'failed').length}`,
    'Comments posted': traffic.pulls.flatMap(({ comments }) => comments).filter(({ user }) => user === github.bot)
      .length,
    'Webhook answer, ms: median / 99% / longest': spread(answers),
    'Whole run, s': Math.round((Date.now() - started) / 1000),
    ...problems(),
  });
  const isWrong = (pull: Pull) =>
    traffic.doubles(pull) || (pull.state === 'open' && !(traffic.hasVerdict(pull) && traffic.hasComments(pull)));
  for (const pull of traffic.pulls.filter(isWrong).slice(0, MOST_EXPLAINED)) explain(app, pull);
  return isClean();
}
