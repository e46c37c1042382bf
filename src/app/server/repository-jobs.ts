import { TemporaryError } from '../../support/back-off.js';
import { unique } from '../../support/collections.js';
import { pushCanMatter } from '../github/base-moves.js';
import { CheckRuns } from '../github/check-run.js';
import { parseStanding } from '../github/standing.js';
import { branchTip, pullsInto, type RepositoryAccess } from '../github/target.js';
import { readThreads } from '../github/threads.js';
import { type Job, jobKey, type Repository, type Task, type TaskOf } from '../jobs/job.js';
import type { Attempt, Batch } from '../jobs/queue.js';
import { addFollowUp, type JobContext, PATIENCE } from './job-context.js';

/** In first back-offs: how long a write that has failed is given to take effect after all. */
const LATE_WRITE_BACK_OFFS = 15;

/** Puts a job off, and is no failure. */
export class NotDue extends TemporaryError {}

const accessTo = ({ identities }: JobContext, { installationId }: Job, repository: Repository): RepositoryAccess => ({
  github: identities.installation(installationId),
  repository,
});

export async function rerunSuite(context: JobContext, job: Job, task: TaskOf<'rerun-suite'>): Promise<void> {
  const { repository } = task;
  const checks = new CheckRuns(accessTo(context, job, repository), context.appId);
  for (const subject of await checks.subjectsAt(task.headSha)) {
    await addFollowUp(context, job, { type: 'review', repository, subject, rerun: true });
  }
}

/** Takes all pending pushes to one branch as one, from where they began to where the branch is now. */
export async function baseMoved(context: JobContext, jobs: Batch, { failures }: Attempt): Promise<void> {
  const pushes = jobs.flatMap(({ task }) => (task.type === 'base-moved' ? task : []));
  const [job, { repository, branch }] = [jobs.at(-1)!, pushes.at(-1)!];
  const access = accessTo(context, job, repository);
  const retryAfterMs = access.github.lowForMs();
  if (retryAfterMs) throw new NotDue('the remaining requests are kept for new commits', { retryAfterMs });
  let pulls = await pullsInto(access, branch);
  if (pulls.length) {
    const baseSha = await branchTip(access, branch);
    const befores = unique(pushes.map(({ before }) => before));
    if (befores.includes(baseSha) && failures < PATIENCE) throw new TemporaryError('GitHub does not show the push yet');
    let canMatter = false;
    // The webhooks may have come in any order.
    for (const before of befores) canMatter ||= !before || (await pushCanMatter(access, before, baseSha));
    if (!canMatter) pulls = [];
    for (const pull of pulls) await addFollowUp(context, job, { type: 'recheck', repository, pull, baseSha });
  }
  context.log.info({ pulls: pulls.length }, 'Queued the pull requests that a push can matter to');
}

/** A write that took effect late leaves a comment too many, or a check run that never ends. */
export async function tidy(context: JobContext, job: Job, { repository, subject }: TaskOf<'tidy'>): Promise<void> {
  const retryAfterMs = job.acceptedAt + LATE_WRITE_BACK_OFFS * context.retryMs - Date.now();
  if (retryAfterMs > 0) throw new NotDue('the write may still take effect', { retryAfterMs });
  const ownAuthor = (): ReturnType<JobContext['identities']['ownAuthor']> =>
    context.identities.ownAuthor(job.installationId);
  const access = { ...accessTo(context, job, repository), ownAuthor };
  const review: Task = { type: 'review', repository, subject, rerun: false, quiet: true };
  const last = parseStanding(await context.queue.notes.read(jobKey({ ...job, task: review })));
  const isUntidy =
    (await new CheckRuns(access, context.appId).isRunning(subject)) ||
    (subject.kind === 'pull' &&
      (last?.headSha !== subject.headSha || (await readThreads(access, subject.number)).length !== last.comments));
  if (isUntidy) await addFollowUp(context, job, review);
}
