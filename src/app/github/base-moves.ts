import { CONFIG_PATHS } from '../../config/load.js';
import { baseName, isCppPath } from '../../support/paths.js';
import type { TaskOf } from '../jobs/job.js';
import { analyse } from './assessment.js';
import { resultDigest } from './check-report.js';
import { loadBaseConfig } from './config-files.js';
import { digestOf } from './digest.js';
import type { Reviewer } from './reviewer.js';
import type { Standing } from './standing.js';
import { compare, type RepositoryAccess } from './target.js';

const LISTED_COMMITS = 100;

const canMatter = (path: string): boolean =>
  isCppPath(path) || CONFIG_PATHS.includes(path) || ['.gitmodules', '.gitattributes'].includes(baseName(path));

/** False only for a plain push, listed whole, that touches nothing which a review reads. */
export async function pushCanMatter(access: RepositoryAccess, before: string, tip: string): Promise<boolean> {
  // After a force-push, GitHub may be unable to compare the two.
  const pushed = await compare(access, before, tip).catch(() => undefined);
  if (!pushed) return true;
  const { mergeBaseSha, paths, movesPin } = pushed;
  return mergeBaseSha !== before || movesPin || (paths?.some(canMatter) ?? true);
}

/** It stays unless the branch was rewritten, or has taken in commits that grew from it, as the pull request's own did. */
async function mergeBaseNow(
  access: RepositoryAccess,
  { pull, baseSha: tip }: TaskOf<'recheck'>,
  last: NonNullable<Standing['review']>,
): Promise<string> {
  const { mergeBaseSha, parents } = await compare(access, last.baseSha, tip, LISTED_COMMITS);
  const stays = mergeBaseSha === last.baseSha && parents && !parents.includes(last.mergeBaseSha);
  return stays ? last.mergeBaseSha : (await compare(access, tip, pull.headSha)).mergeBaseSha;
}

/**
 * Finds out, without writing, whether a pull request must be reviewed again now that its base has moved. If not, it
 * gives what stands. The reviewer's client should remember its reads, which are the same for most pull requests.
 */
export async function recheck(
  reviewer: Reviewer,
  task: TaskOf<'recheck'>,
  { last, hasRun }: { last: Standing | undefined; hasRun: () => Promise<boolean> },
): Promise<Standing | 'review' | undefined> {
  const { pull, baseSha } = task;
  const { headSha, baseRef } = pull;
  const { config } = await loadBaseConfig(reviewer, baseSha, reviewer.ruleIds);
  if (last?.isUnderWay) return 'review';
  if (pull.draft && !config.drafts) return last;
  // One from before the installation is left in peace until somebody works on it.
  if (last?.headSha !== headSha || last.baseRef !== baseRef)
    return (await hasRun()) ? 'review' : { headSha, baseRef, dismissed: last?.dismissed ?? [] };

  const { review } = last;
  if (!review || review.baseSha === baseSha) return last;
  if (review.config !== digestOf(config) || !review.result) return 'review';
  if (!review.hasCpp) return last;
  const mergeBaseSha = await mergeBaseNow(reviewer, task, review);
  const commits = { base: baseSha, head: headSha, mergeBase: mergeBaseSha };
  const { result } = await analyse(reviewer, { commits, config });
  return resultDigest(result) === review.result ? { ...last, review: { ...review, baseSha, mergeBaseSha } } : 'review';
}
