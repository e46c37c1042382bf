import type { Logger } from 'pino';
import { CheckRuns } from '../github/check-run.js';
import { type Reviewer, reviewAndPublish } from '../github/review-flow.js';
import { createJob, type Job, jobKey, type Subject } from '../jobs/job.js';
import type { Attempt, Batch, Handler, Queue } from '../jobs/queue.js';
import type { Analyser } from '../runner/analyser.js';
import type { RepositoryCache } from '../runner/repository-cache.js';
import { TemporaryError } from '../../support/back-off.js';
import { AccessRevoked, type Identities } from './identities.js';
import type { Metrics } from './metrics.js';

/** After this many failures in a row, the check run says why, and the job ends. */
const PATIENCE = 8;
/** Where not even that can be written, GitHub is down, and the job waits for it this long. */
const GIVE_UP_AFTER_MS = 3 * 24 * 60 * 60_000;

export interface JobContext {
  appId: number;
  identities: Identities;
  analyser: Analyser;
  cache: RepositoryCache;
  queue: Queue;
  rules: Reviewer['rules'];
  metrics: Metrics;
  log: Logger;
}

const updatedAt = (subject: Subject): number => (subject.kind === 'pull' && Date.parse(subject.updatedAt ?? '')) || 0;

async function review(context: JobContext, jobs: Batch, { failures, signal }: Attempt): Promise<void> {
  const { identities, metrics, log } = context;
  const { installationId } = jobs[0];
  const tasks = jobs.flatMap(({ task }) => (task.type === 'review' ? task : []));
  const newest = tasks.reduce((a, b) => (updatedAt(b.subject) >= updatedAt(a.subject) ? b : a));
  const access = { github: identities.installation(installationId), repository: newest.repository };
  const stopTimer = metrics.reviewSeconds.startTimer();

  const outcome = await reviewAndPublish(
    { subject: newest.subject, announced: tasks.map((task) => task.subject), rerun: tasks.some((task) => task.rerun) },
    {
      ...access,
      checks: new CheckRuns(access, context.appId),
      botLogin: () => identities.botLogin(),
      analyse: (request) => context.analyser.analyse({ ...request, installationId, signal }),
      rules: context.rules,
      // Waiting out a rate limit is no failure, however often.
      willRetry: (error) => error instanceof TemporaryError && (failures < PATIENCE || error.retryAfterMs > 0),
      signal,
    },
  );

  const seconds = stopTimer({ outcome: outcome.kind });
  if (outcome.kind === 'failed') {
    metrics.failures.inc({ kind: 'reported' });
    log.error({ err: outcome.error, outcome: outcome.kind, seconds }, 'Finished a review');
  } else {
    const counts = outcome.kind === 'reviewed' && { findings: outcome.findings.length, refused: outcome.refused };
    log.info({ outcome: outcome.kind, ...counts, seconds }, 'Finished a review');
  }
}

async function runTask(context: JobContext, { task, installationId, deliveryId }: Job): Promise<void> {
  if (task.type === 'forget') {
    for (const key of await context.cache.keys()) {
      const isListed = task.repositoryIds?.includes(key.repositoryId) ?? true;
      if (key.installationId === installationId && isListed) await context.cache.forget(key);
    }
    context.log.info('Removed cached repositories');
  } else if (task.type === 'rerun-suite') {
    const { repository } = task;
    const checks = new CheckRuns(
      { github: context.identities.installation(installationId), repository },
      context.appId,
    );
    for (const subject of await checks.subjectsAt(task.headSha)) {
      await context.queue.add(
        createJob(deliveryId, installationId, { type: 'review', repository, subject, rerun: true }),
      );
    }
  }
}

function isHopeless(error: unknown, job: Job, { failures, signal }: Attempt): boolean {
  if (error instanceof AccessRevoked) return true;
  if (failures < PATIENCE || signal.aborted) return false;
  return !(error instanceof TemporaryError) || Date.now() - job.acceptedAt > GIVE_UP_AFTER_MS;
}

export function jobHandler(shared: JobContext): Handler {
  return async (jobs, attempt) => {
    const [oldest] = jobs;
    const newest = jobs.at(-1) ?? oldest;
    const log = shared.log.child({
      deliveryId: newest.deliveryId,
      ...(jobs.length > 1 && { earlierDeliveryIds: jobs.slice(0, -1).map((job) => job.deliveryId) }),
      ...('repository' in newest.task && {
        repository: `${newest.task.repository.owner}/${newest.task.repository.name}`,
      }),
      key: jobKey(newest),
    });
    const context = { ...shared, log };
    try {
      if (oldest.task.type === 'review') await review(context, jobs, attempt);
      else for (const job of jobs) await runTask(context, job);
    } catch (err) {
      if (isHopeless(err, newest, attempt)) {
        shared.metrics.failures.inc({ kind: 'dropped' });
        return log.error({ err }, 'Dropped a job');
      }
      shared.metrics.failures.inc({ kind: 'retried' });
      log.warn({ err, failures: attempt.failures + 1 }, 'A job failed and will be retried');
      throw err;
    }
  };
}
