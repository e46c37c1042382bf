import type { Logger } from 'pino';
import { TemporaryError } from '../../support/back-off.js';
import { createJob, type Job, type Task } from '../jobs/job.js';
import type { Queue } from '../jobs/queue.js';
import type { Analyser } from '../runner/analyser.js';
import type { Identities } from './identities.js';
import type { Metrics } from './metrics.js';

/** After this many failures in a row, the check run says why, and the job ends. */
export const PATIENCE = 8;

export interface JobContext {
  appId: number;
  identities: Identities;
  analyser: Pick<Analyser, 'analyse' | 'cache'>;
  queue: Queue;
  ruleIds: readonly string[];
  /** The first back-off. */
  retryMs: number;
  metrics: Metrics;
  log: Logger;
}

/** For `.catch`: a job is not given up over this. */
export function queueIsAway(cause: unknown): never {
  throw new TemporaryError('the queue cannot be reached', { cause });
}

/** Stores work that a job has given rise to, under the same delivery's id. */
export function addFollowUp({ queue }: JobContext, { deliveryId, installationId }: Job, task: Task): Promise<void> {
  return queue.add(createJob(deliveryId, installationId, task)).catch(queueIsAway);
}
