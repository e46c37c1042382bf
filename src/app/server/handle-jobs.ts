import { TemporaryError } from '../../support/back-off.js';
import type { GitHub } from '../github/client.js';
import { type Job, jobKey } from '../jobs/job.js';
import type { Attempt, Batch, Handler } from '../jobs/queue.js';
import { AccessRevoked } from './identities.js';
import { forget, welcome } from './installation-jobs.js';
import { type JobContext, PATIENCE } from './job-context.js';
import { baseMoved, NotDue, rerunSuite, tidy } from './repository-jobs.js';
import { ReviewJobs } from './review-jobs.js';

/** Where not even a check run can be written, GitHub is down, and the job waits for it this long. */
const GIVE_UP_AFTER_MS = 3 * 24 * 60 * 60_000;

async function runEach(context: JobContext, jobs: Batch): Promise<void> {
  for (const job of jobs) {
    const { task } = job;
    if (task.type === 'forget') await forget(context, job, task);
    else if (task.type === 'welcome') await welcome(context, job, task);
    else if (task.type === 'rerun-suite') await rerunSuite(context, job, task);
    else if (task.type === 'tidy') await tidy(context, job, task);
  }
}

function isHopeless(error: unknown, job: Job, { failures, signal }: Attempt): boolean {
  if (error instanceof AccessRevoked) return true;
  if (failures < PATIENCE || signal.aborted) return false;
  return !(error instanceof TemporaryError) || Date.now() - job.acceptedAt > GIVE_UP_AFTER_MS;
}

export function jobHandler(shared: JobContext): Handler {
  const sharedReads = new Map<string, GitHub>();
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
      const { type } = oldest.task;
      if (type === 'review' || type === 'recheck') await new ReviewJobs(context, jobs, attempt).run(sharedReads);
      else if (type === 'base-moved') await baseMoved(context, jobs, attempt);
      else await runEach(context, jobs);
    } catch (err) {
      if (err instanceof NotDue) throw err;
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
