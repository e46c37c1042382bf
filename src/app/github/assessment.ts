import type { LoadedConfig } from '../../config/load.js';
import { TemporaryError } from '../../support/back-off.js';
import { unique } from '../../support/collections.js';
import type { AnalysisRequest } from '../runner/analyser.js';
import type { Analysis } from '../runner/analysis.js';
import type { Commits } from '../runner/fetch.js';
import { checkEditedConfig } from './config-files.js';
import { dependencyHost } from './dependencies.js';
import { type Dismissal, readDismissals } from './dismissals.js';
import { present, type Presentation } from './presentation.js';
import type { Reviewer } from './reviewer.js';
import { compare } from './target.js';
import { readThreads, type Thread, unaccountedFor } from './threads.js';

/** All that a review finds out before it writes. */
export interface Assessment extends Pick<LoadedConfig, 'config' | 'problems'> {
  commits: Commits;
  /** Before dismissals. */
  analysis: Analysis;
  shown: Presentation;
  /** Where the comments could not be read, why not. */
  discussion: { threads: Thread[]; dismissals: Dismissal[] } | TemporaryError;
}

/** Always by git: the API's lists are cut off, so they never decide that there is nothing to review. */
export function analyse(
  reviewer: Reviewer,
  request: Pick<AnalysisRequest, 'commits' | 'config' | 'watchedPaths'>,
): Promise<Analysis> {
  const { github, repository } = reviewer;
  const remote: AnalysisRequest['remote'] = async () => ({ url: repository.cloneUrl, token: await github.token() });
  return github.persistWithGit(() =>
    reviewer.analyse({ ...request, repositoryId: repository.id, remote, host: dependencyHost(reviewer) }),
  );
}

async function readDiscussion(reviewer: Reviewer, number: number | undefined): Promise<Assessment['discussion']> {
  try {
    const threads = number ? await readThreads(reviewer, number) : [];
    return { threads, dismissals: await readDismissals(reviewer, threads) };
  } catch (error) {
    // On the last attempt, findings in the check run are better than none.
    if (!(error instanceof TemporaryError) || reviewer.willRetry(error)) throw error;
    return error;
  }
}

/** `number` is the pull request whose replies count. */
export async function assess(
  reviewer: Reviewer,
  { number, baseSha, headSha }: { number: number | undefined; baseSha: string; headSha: string },
  { config, problems: inBase }: LoadedConfig,
): Promise<Assessment> {
  const comparison = await compare(reviewer, baseSha, headSha);
  const problems = [...inBase, ...(await checkEditedConfig(reviewer, { ...comparison, headSha }, reviewer.ruleIds))];
  const commits = { base: baseSha, head: headSha, mergeBase: comparison.mergeBaseSha };
  let analysis = await analyse(reviewer, { commits, config });
  const discussion = await readDiscussion(reviewer, number);
  // A fault that the base has taken in meanwhile is beyond the change's reach, and would look mended.
  const unaccounted = discussion instanceof TemporaryError ? [] : unaccountedFor(discussion.threads, analysis.result);
  if (unaccounted.length)
    analysis = await analyse(reviewer, { commits, config, watchedPaths: unique(unaccounted.map(({ path }) => path)) });
  const dismissals = discussion instanceof TemporaryError ? [] : discussion.dismissals;
  const shown = present(analysis, reviewer.repository.htmlUrl, commits, dismissals);
  return { config, problems, commits, analysis, shown, discussion };
}
