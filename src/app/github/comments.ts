import { tally } from '../../report/tally.js';
import type { Finding } from '../../review/contract/result.js';
import { groupBy } from '../../support/collections.js';
import { type CommentPlan, type CommentPolicy, planComments } from './comment-plan.js';
import { allowStatus, statusOf } from './errors.js';
import type { Presentation } from './presentation.js';
import type { Reviewer } from './reviewer.js';
import { repoOf } from './target.js';
import { doublesAmong, readThreads } from './threads.js';

type Drafts = CommentPlan['create'];

export interface CommentTarget {
  number: number;
  shown: Presentation;
  policy: CommentPolicy;
}

export interface Unposted {
  findings: Finding[];
  reason: string;
}

/** No permission or a locked conversation, and a comment that GitHub will not place. */
const REFUSALS = [403, 422];
/** Bounds the writes that go into finding out which comments GitHub objects to. */
const MAX_SPLITS = 8;

function reviewBody(drafts: Drafts, { result }: Presentation): string {
  const others = result.findings.length > drafts.length ? ' The `heirlint` check lists every finding.' : '';
  return `This change brings ${tally(drafts.map(({ finding }) => finding))} into the class hierarchy.${others}`;
}

/** The files whose diff GitHub does not show. Only a hint: the list may be cut off, or refused. */
async function unshownFiles(reviewer: Reviewer, number: number): Promise<Set<string>> {
  const { api } = reviewer.github;
  const files = await api
    .paginate(api.pulls.listFiles, { ...repoOf(reviewer), pull_number: number, per_page: 100 })
    .catch(allowStatus(404, ...REFUSALS));
  return new Set(files?.filter(({ patch }) => !patch).map(({ filename }) => filename));
}

/** In two, so that what GitHub objects to is likely to be in one part alone. */
function split(drafts: Drafts, unshown: ReadonlySet<string>): Drafts[] {
  const byHint = [...groupBy(drafts, ({ comment }) => unshown.has(comment.path)).values()];
  if (byHint.length > 1) return byHint;
  const byFile = [...groupBy(drafts, ({ comment }) => comment.path).values()];
  // The comments of a file that is not shown all share one fate.
  if (byFile.length === 1 && unshown.has(drafts[0]!.comment.path)) return [];
  const parts = byFile.length > 1 ? byFile : drafts.map((draft) => [draft]);
  const half = Math.ceil(parts.length / 2);
  return [parts.slice(0, half).flat(), parts.slice(half).flat()];
}

/** One comment can lose a whole review, with an answer that does not name it. Gives those that could not be posted. */
async function postReviews(reviewer: Reviewer, target: CommentTarget, all: Drafts): Promise<Unposted | undefined> {
  const { number, shown } = target;
  const unposted: Unposted = { findings: [], reason: '' };
  let unshown: Set<string> | undefined;
  let splits = 0;
  const reviews = all.length ? [all] : [];
  for (const drafts of reviews) {
    reviewer.signal.throwIfAborted();
    try {
      await reviewer.github.api.pulls.createReview({
        ...repoOf(reviewer),
        pull_number: number,
        commit_id: shown.headSha,
        event: 'COMMENT',
        body: reviewBody(drafts, shown),
        comments: drafts.map(({ comment }) => comment),
      });
    } catch (error) {
      const status = statusOf(error) ?? 0;
      if (!REFUSALS.includes(status)) throw error;
      reviewer.warn('GitHub refused a review', error);
      const maySplit = status === 422 && drafts.length > 1 && splits++ < MAX_SPLITS;
      const parts = maySplit ? split(drafts, (unshown ??= await unshownFiles(reviewer, number))) : [];
      reviews.push(...parts);
      if (!parts.length) unposted.findings.push(...drafts.map(({ finding }) => finding));
      unposted.reason = `GitHub refused them with status ${status}`;
    }
  }
  return unposted.findings.length ? unposted : undefined;
}

async function remove(reviewer: Reviewer, ids: readonly number[]): Promise<void> {
  const { pulls } = reviewer.github.api;
  for (const id of ids)
    await pulls.deleteReviewComment({ ...repoOf(reviewer), comment_id: id }).catch(allowStatus(404, ...REFUSALS));
}

export async function removeDoubles(reviewer: Reviewer, number: number): Promise<void> {
  await remove(
    reviewer,
    doublesAmong(await readThreads(reviewer, number)).map(({ id }) => id),
  );
}

/** Brings heirlint's comments in line with the findings. Gives those that GitHub refused. */
export function writeComments(
  reviewer: Reviewer,
  target: CommentTarget,
  first: CommentPlan,
): Promise<Unposted | undefined> {
  const { github } = reviewer;
  const untried = [first];
  return github.persist(async () => {
    // Every further try plans afresh from what is there, for a write that failed may have taken effect.
    const plan = untried.pop() ?? planComments(target.shown, await readThreads(reviewer, target.number), target.policy);
    reviewer.signal.throwIfAborted();
    await remove(reviewer, plan.remove);
    for (const { id, body } of plan.edit) {
      const edit = { ...repoOf(reviewer), comment_id: id, body };
      await github.api.pulls.updateReviewComment(edit).catch(allowStatus(404, ...REFUSALS));
    }
    return postReviews(reviewer, target, plan.create);
  });
}
