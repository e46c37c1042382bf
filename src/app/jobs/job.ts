import { z } from 'zod';

/** Of the stored form. Raise it when a release could no longer run the jobs that the one before it accepted. */
export const JOB_VERSION = 1;

const id = z.int().positive();
const commit = z.string().regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/);
const repository = z.object({ id, owner: z.string(), name: z.string(), cloneUrl: z.string(), htmlUrl: z.string() });

const subject = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('pull'),
    number: id,
    headSha: commit,
    /** These tell an answer of the API that lags behind the webhook from a webhook that came late. */
    updatedAt: z.string().optional(),
    before: commit.optional(),
    isClosed: z.boolean().optional(),
  }),
  z.object({ kind: z.literal('merge-group'), headSha: commit, baseSha: commit, pullNumber: id.optional() }),
]);

const listedPull = z.object({ number: id, headSha: commit, baseRef: z.string(), draft: z.boolean() });

const task = z.discriminatedUnion('type', [
  /** A quiet review shows no check run in progress, and so writes nothing unless the outcome has changed. */
  z.object({ type: z.literal('review'), repository, subject, rerun: z.boolean(), quiet: z.boolean().optional() }),
  z.object({ type: z.literal('rerun-suite'), repository, headSha: commit }),
  /** A push. It becomes a `recheck` for each of the branch's pull requests, and without `before` whatever it holds. */
  z.object({ type: z.literal('base-moved'), repository, branch: z.string(), before: commit.optional() }),
  z.object({ type: z.literal('recheck'), repository, pull: listedPull, baseSha: commit }),
  /** Looks for what a write that had failed did later. */
  z.object({ type: z.literal('tidy'), repository, subject }),
  /** In these two, no `repositoryIds` means every repository of the installation. */
  z.object({ type: z.literal('welcome'), repositoryIds: z.array(id).optional() }),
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
export type PullSubject = Extract<Subject, { kind: 'pull' }>;
export type Task = z.infer<typeof task>;
export type TaskOf<Type extends Task['type']> = Extract<Task, { type: Type }>;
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
  if (!('repository' in task)) return `${installationId}-${task.type}`;
  const prefix = `${installationId}-${task.repository.id}`;
  if (task.type === 'rerun-suite') return `${prefix}-suite-${task.headSha}`;
  if (task.type === 'base-moved') return `${prefix}-branch-${task.branch}`;
  if (task.type === 'recheck') return `${prefix}-pull-${task.pull.number}`;
  const { subject } = task;
  const key = subject.kind === 'pull' ? `${prefix}-pull-${subject.number}` : `${prefix}-group-${subject.headSha}`;
  return task.type === 'tidy' ? `${key}-tidy` : key;
}

/** Nobody waits for such a job, so its key goes last unless another of its jobs is pressing. */
export const canWait = ({ task }: Job): boolean => task.type === 'base-moved' || task.type === 'recheck';
