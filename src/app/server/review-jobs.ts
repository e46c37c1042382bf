import { TemporaryError } from '../../support/back-off.js';
import { remember } from '../../support/collections.js';
import { recheck } from '../github/base-moves.js';
import { CheckRuns } from '../github/check-run.js';
import type { GitHub } from '../github/client.js';
import { reviewAndPublish, type Reviewed, type ReviewRequest } from '../github/review-flow.js';
import type { Reviewer } from '../github/reviewer.js';
import { parseStanding, type Standing, standingAfter } from '../github/standing.js';
import { type Job, jobKey, type Repository, type Subject, type Task, type TaskOf } from '../jobs/job.js';
import type { Attempt, Batch } from '../jobs/queue.js';
import { AccessRevoked } from './identities.js';
import { addFollowUp, type JobContext, PATIENCE, queueIsAway } from './job-context.js';
import type { Metrics } from './metrics.js';

/** How long the rechecks for one push share what they have read. They publish nothing from it. */
const SHARED_READS_MS = 5 * 60_000;

const updatedAt = (subject: Subject): number => (subject.kind === 'pull' && Date.parse(subject.updatedAt ?? '')) || 0;

function count({ findings }: Metrics, { assessment, plan, unposted }: Reviewed, last: Standing | undefined): void {
  for (const { finding } of plan?.create ?? []) {
    if (!unposted?.findings.includes(finding)) findings.inc({ rule: finding.rule, state: 'posted' });
  }
  for (const { rule = 'unknown' } of plan?.fixed ?? []) findings.inc({ rule, state: 'fixed' });
  for (const { finding, threadId } of plan ? assessment.shown.dismissed : []) {
    if (!last?.dismissed.includes(threadId)) findings.inc({ rule: finding.rule, state: 'dismissed' });
  }
}

/** The jobs of one pull request or merge group. */
export class ReviewJobs {
  readonly #job: Job;

  constructor(
    private readonly context: JobContext,
    private readonly jobs: Batch,
    private readonly attempt: Attempt,
  ) {
    this.#job = jobs.at(-1) ?? jobs[0];
  }

  /** `sharedReads` outlives the batch, and has a client for each push that is being rechecked. */
  async run(sharedReads: Map<string, GitHub>): Promise<void> {
    const tasks = this.jobs.map(({ task }) => task);
    const reviews = tasks.filter((task) => task.type === 'review');
    // A review reads the base branch as it is now, which leaves nothing to recheck.
    if (reviews.length) {
      const newest = reviews.reduce((a, b) => (updatedAt(b.subject) >= updatedAt(a.subject) ? b : a));
      return this.#review(newest.repository, {
        subject: newest.subject,
        announced: reviews.map(({ subject }) => subject),
        rerun: reviews.some(({ rerun }) => rerun),
        quiet: reviews.every(({ quiet }) => quiet),
      });
    }
    const task = tasks.findLast((task) => task.type === 'recheck');
    if (task) await this.#recheck(task, sharedReads);
  }

  async #review(repository: Repository, request: ReviewRequest): Promise<void> {
    const { identities, metrics, log } = this.context;
    const stopTimer = metrics.reviewSeconds.startTimer();
    const last = await this.#readStanding();
    // If this attempt dies after it has published, the note must not speak of the one before.
    const unknown: Standing = { headSha: '', baseRef: '', dismissed: last?.dismissed ?? [] };
    await this.#writeStanding({ ...unknown, isUnderWay: true });
    let isUnsure = !!last?.isUnderWay;
    const github = identities.installation(this.#job.installationId).with({ onUnsureWrite: () => (isUnsure = true) });
    const outcome = await reviewAndPublish(request, this.#reviewer(github, repository));

    const pull = outcome.kind === 'reviewed' ? outcome.pull : undefined;
    // Tidying brings a quiet review, so one that has failed to the last must not ask for it again.
    const isLastWord = request.quiet && this.attempt.failures >= PATIENCE;
    if (isUnsure && !isLastWord) await this.#add({ type: 'tidy', repository, subject: request.subject });
    if (outcome.kind === 'reviewed' && pull) {
      await this.#writeStanding(standingAfter(outcome, pull.baseRef));
      count(metrics, outcome, last);
    } else
      await this.#writeStanding(outcome.kind === 'closed' || request.subject.kind !== 'pull' ? undefined : unknown);
    const seconds = stopTimer({ outcome: outcome.kind });
    if (outcome.kind === 'failed') {
      metrics.failures.inc({ kind: 'reported' });
      log.error({ err: outcome.error, outcome: outcome.kind, seconds }, 'Finished a review');
    } else {
      const counts = outcome.kind === 'reviewed' && {
        findings: outcome.assessment.shown.result.findings.length,
        refused: outcome.unposted?.reason,
      };
      log.info({ outcome: outcome.kind, ...counts, seconds }, 'Finished a review');
    }
  }

  async #recheck(task: TaskOf<'recheck'>, sharedReads: Map<string, GitHub>): Promise<void> {
    const { identities, appId, metrics, log } = this.context;
    const { installationId } = this.#job;
    const { repository, pull, baseSha } = task;
    const github = identities.installation(installationId);
    // The branch's job does the waiting. Under this key, a new commit would wait too.
    if (github.lowForMs()) return this.#add({ type: 'base-moved', repository, branch: pull.baseRef });
    const push = `${installationId} ${repository.id} ${baseSha}`;
    const reader = remember(sharedReads, push, () => {
      setTimeout(() => sharedReads.delete(push), SHARED_READS_MS).unref();
      return github.with({ memory: new Map() });
    });
    const subject: Subject = { kind: 'pull', number: pull.number, headSha: pull.headSha };
    const hasRun = async (): Promise<boolean> =>
      (await new CheckRuns({ github, repository }, appId).subjectsAt(pull.headSha)).some(
        (other) => other.kind === 'pull' && other.number === pull.number,
      );

    const reviewer = this.#reviewer(reader, repository);
    const last = await this.#readStanding();
    const now = await recheck(reviewer, task, { last, hasRun }).catch((error: unknown) => {
      if (error instanceof AccessRevoked || reviewer.signal.aborted || reviewer.willRetry(error)) throw error;
      // The review will say what went wrong.
      return 'review' as const;
    });
    if (now === 'review') await this.#review(repository, { subject, announced: [], rerun: false, quiet: true });
    else if (now !== last) await this.#writeStanding(now);
    const outcome = now === 'review' ? 'reviewed' : 'unchanged';
    metrics.rechecks.inc({ outcome });
    log.info({ outcome }, 'Rechecked a pull request');
  }

  #reviewer(github: GitHub, repository: Repository): Reviewer {
    const { identities, analyser, appId, ruleIds, log } = this.context;
    const { installationId } = this.#job;
    const { failures, signal } = this.attempt;
    return {
      github,
      repository,
      checks: new CheckRuns({ github, repository }, appId),
      ownAuthor: () => identities.ownAuthor(installationId),
      hearsReplies: () => identities.hearsReplies(installationId),
      analyse: (request) => analyser.analyse({ ...request, installationId, signal }),
      revisit: (subject) => this.#add({ type: 'review', repository, subject, rerun: false, quiet: true }),
      ruleIds,
      mayWait: failures < PATIENCE,
      // Waiting out a rate limit is no failure, however often.
      willRetry: (error) => error instanceof TemporaryError && (failures < PATIENCE || error.retryAfterMs > 0),
      isJob: false,
      warn: (message, err) => log.warn({ err }, message),
      signal,
    };
  }

  #add(task: Task): Promise<void> {
    return addFollowUp(this.context, this.#job, task);
  }

  async #readStanding(): Promise<Standing | undefined> {
    return parseStanding(await this.context.queue.notes.read(jobKey(this.#job)).catch(queueIsAway));
  }

  #writeStanding(standing: Standing | undefined): Promise<void> {
    return this.context.queue.notes.write(jobKey(this.#job), standing && JSON.stringify(standing)).catch(queueIsAway);
  }
}
