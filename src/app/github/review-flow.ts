import type { Config } from '../../config/config.js';
import { emptyResult, type Finding } from '../../review/contract/result.js';
import { TemporaryError } from '../../support/back-off.js';
import { isCppPath } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import type { Subject } from '../jobs/job.js';
import type { AnalysisRequest } from '../runner/analyser.js';
import type { Analysis } from '../runner/analysis.js';
import { checkReport, failureReport } from './check-report.js';
import { type Checks, SUPERSEDED } from './check-run.js';
import { type CommentOutcome, syncComments } from './comments.js';
import { checkEditedConfig, loadBaseConfig } from './config-files.js';
import { digestOf } from './digest.js';
import { present, type Presentation } from './presentation.js';
import { branchTip, compare, currentPull, type PullState, readPull, type RepositoryAccess } from './target.js';

/** What the App and a workflow each bring to a review. */
export interface Reviewer extends RepositoryAccess {
  checks: Checks;
  botLogin: () => Promise<string>;
  analyse: (request: AnalysisRequest) => Promise<Analysis>;
  rules: readonly { id: string }[];
  /** Where it is true, the error is thrown and the check run stays in progress. */
  willRetry: (error: unknown) => boolean;
  /** Once it aborts, nothing more is written. */
  signal: AbortSignal;
}

export interface ReviewRequest {
  subject: Subject;
  /** Every head that was announced since the last finished review. A killed attempt may have begun on any. */
  announced: Subject[];
  rerun: boolean;
}

export type Outcome =
  | { kind: 'reviewed'; findings: Finding[]; failOn: Config['failOn']; refused?: string }
  | { kind: 'closed' | 'draft' | 'overtaken' }
  | { kind: 'failed'; error: unknown };

const NOTHING_TO_ANALYSE: Analysis = {
  result: emptyResult(),
  ownFiles: [],
  fixedFiles: new Map(),
};

function analyse(reviewer: Reviewer, request: Pick<AnalysisRequest, 'commits' | 'config'>): Promise<Analysis> {
  const { github, repository } = reviewer;
  const remote: AnalysisRequest['remote'] = async () => ({ url: repository.cloneUrl, token: await github.token() });
  return github.persist(() =>
    reviewer.analyse({ ...request, repositoryId: repository.id, remote }).catch((error: unknown) => {
      // Git does not tell an expired token from other failures in any way that can be relied on.
      if (error instanceof TemporaryError) github.discardToken();
      throw error;
    }),
  );
}

/** If it is not, the event that changed it brings a review of its own. */
async function isUnchanged(reviewer: Reviewer, pull: PullState, { drafts }: Config): Promise<boolean> {
  const now = await readPull(reviewer, pull.number);
  reviewer.signal.throwIfAborted();
  return now.headSha === pull.headSha && now.baseRef === pull.baseRef && now.open && (drafts || !now.draft);
}

async function comment(
  reviewer: Reviewer,
  shown: Presentation,
  pull: PullState,
  config: Config,
): Promise<CommentOutcome | undefined> {
  try {
    return await syncComments(reviewer, shown, {
      number: pull.number,
      botLogin: await reviewer.botLogin(),
      maxComments: config.maxComments,
      isStillWanted: () => isUnchanged(reviewer, pull, config),
    });
  } catch (error) {
    if (!(error instanceof TemporaryError) || reviewer.willRetry(error)) throw error;
    // On the last attempt, findings in the check run are better than none.
    return { commented: [], refused: quoted(error.message) };
  }
}

async function review(
  reviewer: Reviewer,
  { subject, rerun, baseSha, pull }: { subject: Subject; rerun: boolean; baseSha: string; pull?: PullState },
): Promise<Outcome> {
  const { headSha } = subject;
  const ruleIds = reviewer.rules.map(({ id }) => id);
  const { config, problems } = await loadBaseConfig(reviewer, baseSha, ruleIds);
  if (pull?.draft && !config.drafts) return { kind: 'draft' };

  const finish = await reviewer.checks.start(subject, { inputs: digestOf([baseSha, config, problems]), rerun });
  const comparison = await compare(reviewer, { baseSha, headSha, pull });
  problems.push(...(await checkEditedConfig(reviewer, { ...comparison, headSha }, ruleIds)));
  const commits = { base: baseSha, head: headSha, mergeBase: comparison.mergeBaseSha };
  const hasCpp = comparison.paths?.some(isCppPath) ?? true;
  const analysis = hasCpp ? await analyse(reviewer, { commits, config }) : NOTHING_TO_ANALYSE;
  const shown = present(analysis, reviewer.repository.htmlUrl, commits);

  const comments = pull ? await comment(reviewer, shown, pull, config) : { commented: [] };
  reviewer.signal.throwIfAborted();
  await finish(comments ? checkReport(shown, { ...comments, failOn: config.failOn, problems, hasCpp }) : SUPERSEDED);
  if (!comments) return { kind: 'overtaken' };
  return { kind: 'reviewed', findings: analysis.result.findings, failOn: config.failOn, refused: comments.refused };
}

/** Reviews a pull request as it is now, or a merge group. It may be repeated after a failure at any point. */
export async function reviewAndPublish(request: ReviewRequest, reviewer: Reviewer): Promise<Outcome> {
  const { checks } = reviewer;
  let { subject } = request;
  try {
    if (subject.kind === 'merge-group') return await review(reviewer, { ...request, baseSha: subject.baseSha });

    const pull = await currentPull(reviewer, subject);
    subject = { ...subject, headSha: pull.headSha };
    for (const headSha of new Set(request.announced.map((announced) => announced.headSha))) {
      if (headSha !== pull.headSha) await checks.abandon({ ...subject, headSha }, SUPERSEDED);
    }
    const outcome: Outcome = pull.open
      ? await review(reviewer, { ...request, subject, pull, baseSha: await branchTip(reviewer, pull.baseRef) })
      : { kind: 'closed' };
    if (outcome.kind === 'closed' || outcome.kind === 'draft') await checks.abandon(subject, SUPERSEDED);
    return outcome;
  } catch (error) {
    if (reviewer.signal.aborted || reviewer.willRetry(error)) throw error;
    await checks.fail(subject, failureReport(error));
    return { kind: 'failed', error };
  }
}
