import type { Config } from '../../config/config.js';
import { TemporaryError } from '../../support/back-off.js';
import { unique } from '../../support/collections.js';
import { quoted } from '../../support/prose.js';
import type { PullSubject, Subject } from '../jobs/job.js';
import { assess, type Assessment } from './assessment.js';
import { checkReport, failureReport } from './check-report.js';
import type { CheckReport } from './checks.js';
import { type CommentPlan, planComments } from './comment-plan.js';
import { type CommentTarget, removeDoubles, type Unposted, writeComments } from './comments.js';
import { loadBaseConfig } from './config-files.js';
import { currentPull } from './current-pull.js';
import { digestOf } from './digest.js';
import type { Reviewer } from './reviewer.js';
import { branchTip, type PullState, readPull } from './target.js';
import { leaveCommit, Twins, type Verdict } from './twins.js';

export interface ReviewRequest {
  subject: Subject;
  /** Every head that was announced since the last finished review. A killed attempt may have begun on any. */
  announced: Subject[];
  rerun: boolean;
  /** Shows no check run in progress, and so writes nothing unless the outcome has changed. */
  quiet: boolean;
}

export interface Reviewed {
  kind: 'reviewed';
  assessment: Assessment;
  pull?: PullState;
  plan?: CommentPlan;
  unposted?: Unposted;
  twin?: Verdict;
}

/** `twin` is another pull request on the same commit whose verdict is worse. */
export type Outcome =
  Reviewed | { kind: 'closed' | 'draft'; twin?: Verdict } | { kind: 'overtaken' } | { kind: 'failed'; error: unknown };

/** One attempt to review a subject. It keeps what it has learned, for the report of its own failure. */
class Review {
  #subject: Subject;
  #pull: PullState | undefined;
  #failOn: Config['failOn'] | undefined;

  constructor(
    private readonly request: ReviewRequest,
    private readonly reviewer: Reviewer,
  ) {
    this.#subject = request.subject;
  }

  async run(): Promise<Outcome> {
    const { reviewer } = this;
    const asked = this.#subject;
    if (asked.kind === 'merge-group') return this.#review(asked.baseSha, asked.pullNumber);

    const announced = this.request.announced.filter((each): each is PullSubject => each.kind === 'pull');
    // A job has no later attempt, so it gives the API one more try here.
    let tries = 0;
    const pull = await reviewer.github.persist(() =>
      currentPull(reviewer, asked.number, { announced, mayWait: reviewer.mayWait || (reviewer.isJob && !tries++) }),
    );
    if (reviewer.isJob && pull.headSha !== asked.headSha) return { kind: 'overtaken' };
    [this.#pull, this.#subject] = [pull, { ...asked, headSha: pull.headSha }];
    for (const headSha of unique(announced.flatMap(({ headSha, before }) => [headSha, before ?? headSha]))) {
      if (headSha !== pull.headSha) await leaveCommit(reviewer, { ...asked, headSha });
    }
    if (pull.open) return this.#review(await branchTip(reviewer, pull.baseRef), pull.number);
    // No later review will see to them, and they are no reason to fail a commit.
    await removeDoubles(reviewer, pull.number).catch((error: unknown) => {
      if (reviewer.willRetry(error)) throw error;
    });
    return this.#skip('closed');
  }

  async reportFailure(error: unknown): Promise<void> {
    const { reviewer } = this;
    const failOn = this.#failOn ?? (await this.#failOnOfBranch());
    await reviewer.checks.conclude(
      this.#subject,
      '',
      new Twins(reviewer, this.#subject).decide(failureReport(error, failOn)),
    );
  }

  async #failOnOfBranch(): Promise<Config['failOn'] | undefined> {
    const { reviewer } = this;
    const loaded = this.#pull && (await loadBaseConfig(reviewer, this.#pull.baseRef, reviewer.ruleIds).catch(() => {}));
    return loaded?.config.failOn;
  }

  async #skip(kind: 'closed' | 'draft'): Promise<Outcome> {
    await leaveCommit(this.reviewer, this.#subject);
    // A job that passes would pass for the commit's other pull requests too.
    const [twin] = this.reviewer.isJob ? await new Twins(this.reviewer, this.#subject).verdicts() : [];
    return { kind, twin };
  }

  async #review(baseSha: string, number: number | undefined): Promise<Outcome> {
    const { reviewer } = this;
    const [subject, pull] = [this.#subject, this.#pull];
    const loaded = await loadBaseConfig(reviewer, baseSha, reviewer.ruleIds);
    const { config } = loaded;
    this.#failOn = config.failOn;
    if (pull?.draft && !config.drafts) return this.#skip('draft');

    const inputs = digestOf([baseSha, config, loaded.problems]);
    if (!this.request.quiet) await reviewer.checks.start(subject, { inputs, rerun: this.request.rerun });
    const twins = new Twins(reviewer, subject);
    await twins.verdicts();
    const assessment = await assess(reviewer, { number, baseSha, headSha: subject.headSha }, loaded);
    const comments = await this.#plan(assessment);
    if (pull && !(await this.#isUnchanged(pull, config))) {
      await leaveCommit(reviewer, subject);
      return { kind: 'overtaken' };
    }
    reviewer.signal.throwIfAborted();

    // The check run comes first, for GitHub may hold the comments up for minutes.
    const { shown, problems, discussion } = assessment;
    const planned = comments?.plan.create.map(({ finding }) => finding) ?? [];
    const report = (unposted: Unposted | undefined): CheckReport =>
      checkReport(shown, {
        failOn: config.failOn,
        problems,
        standing: comments?.plan.standing ?? [],
        planned,
        unposted,
      });
    const unread =
      discussion instanceof TemporaryError ? { findings: [], reason: quoted(discussion.message) } : undefined;
    const isFinal = !shown.result.unfinished.length && !unread;
    const amend = await reviewer.checks.conclude(subject, isFinal ? inputs : '', twins.decide(report(unread)));

    const unposted = comments && (await this.#write(comments.target, comments.plan));
    if (unposted) {
      await amend(twins.overrule(report(unposted))).catch((error: unknown) => {
        // The findings are there in full already.
        reviewer.warn('Could not note in the check run that comments are missing', error);
      });
    }
    return {
      kind: 'reviewed',
      assessment,
      pull,
      plan: comments?.plan,
      unposted: unposted ?? unread,
      twin: twins.decisive,
    };
  }

  async #plan(assessment: Assessment): Promise<{ target: CommentTarget; plan: CommentPlan } | undefined> {
    const { shown, config, discussion } = assessment;
    if (!this.#pull || discussion instanceof TemporaryError) return undefined;
    const canDismiss = shown.result.findings.length > 0 && (await this.reviewer.hearsReplies().catch(() => false));
    const policy = { ...config, canDismiss, dismissedIds: discussion.dismissals.map(({ threadId }) => threadId) };
    return {
      target: { number: this.#pull.number, shown, policy },
      plan: planComments(shown, discussion.threads, policy),
    };
  }

  /** The verdict stands whatever becomes of the comments. */
  async #write(target: CommentTarget, plan: CommentPlan): Promise<Unposted | undefined> {
    try {
      return await writeComments(this.reviewer, target, plan);
    } catch (error) {
      if (this.reviewer.signal.aborted || this.reviewer.willRetry(error)) throw error;
      this.reviewer.warn('Could not write the comments', error);
      return { findings: plan.create.map(({ finding }) => finding), reason: quoted((error as Error).message) };
    }
  }

  /** If it is not, the event that changed it brings a review of its own. */
  async #isUnchanged(pull: PullState, { drafts }: Config): Promise<boolean> {
    const now = await readPull(this.reviewer, pull.number);
    // An answer that is older than the first, or no newer, may come from a server that lags, and no event would follow.
    if (
      this.reviewer.mayWait &&
      now.headSha !== pull.headSha &&
      Date.parse(now.updatedAt) <= Date.parse(pull.updatedAt)
    )
      throw new TemporaryError("GitHub's answers about the pull request's head differ");
    return now.headSha === pull.headSha && now.baseRef === pull.baseRef && now.open && (drafts || !now.draft);
  }
}

/** Reviews a pull request as it is now, or a merge group. It may be repeated after a failure at any point. */
export async function reviewAndPublish(request: ReviewRequest, reviewer: Reviewer): Promise<Outcome> {
  const review = new Review(request, reviewer);
  try {
    return await review.run();
  } catch (error) {
    if (reviewer.signal.aborted || reviewer.willRetry(error)) throw error;
    await review.reportFailure(error);
    return { kind: 'failed', error };
  }
}
