import { z } from 'zod';

/** Of the stored form. Raise it when a release could no longer run the jobs that the one before it accepted. */
export const JOB_VERSION = 1;

const id = z.int().positive();
const commit = z.string().regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/);
const repository = z.object({ id, owner: z.string(), name: z.string(), cloneUrl: z.string(), htmlUrl: z.string() });

const subject = z.discriminatedUnion('kind', [
  /** `updatedAt` tells an answer of the API that lags behind the webhook from a webhook that came late. */
  z.object({ kind: z.literal('pull'), number: id, headSha: commit, updatedAt: z.string().optional() }),
  z.object({ kind: z.literal('merge-group'), headSha: commit, baseSha: commit }),
]);

const task = z.discriminatedUnion('type', [
  z.object({ type: z.literal('review'), repository, subject, rerun: z.boolean() }),
  z.object({ type: z.literal('rerun-suite'), repository, headSha: commit }),
  /** Without `repositoryIds`, every repository of the installation. */
  z.object({ type: z.literal('forget'), repositoryIds: z.array(id).optional() }),
]);

const job = z.object({
  version: z.literal(JOB_VERSION),
  deliveryId: z.string(),
  acceptedAt: z.number(),
  installationId: id,
  task,
});

export type Repository = z.infer<typeof repository>;
export type Subject = z.infer<typeof subject>;
export type Task = z.infer<typeof task>;
export type Job = z.infer<typeof job>;

/** Throws where a field is missing, so that nothing is accepted that could not be read back. */
export function createJob(deliveryId: string, installationId: number | undefined, task: Task): Job {
  const created = job.safeParse({ version: JOB_VERSION, deliveryId, acceptedAt: Date.now(), installationId, task });
  if (created.success) return created.data;
  throw new Error(`the event lacks a valid ${created.error.issues.map((issue) => issue.path.at(-1)).join(', ')}`);
}

export function parseJob(text: string): Job | undefined {
  try {
    return job.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Jobs with one key are handled together, and never by two workers at once. */
export function jobKey({ installationId, task }: Job): string {
  if (task.type === 'forget') return `${installationId}-forget`;
  const prefix = `${installationId}-${task.repository.id}`;
  if (task.type === 'rerun-suite') return `${prefix}-suite-${task.headSha}`;
  const { subject } = task;
  return subject.kind === 'pull' ? `${prefix}-pull-${subject.number}` : `${prefix}-group-${subject.headSha}`;
}
