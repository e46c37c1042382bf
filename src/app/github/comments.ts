import { tally } from '../../report/tally.js';
import type { Finding } from '../../review/contract/result.js';
import { type CommentPlan, planComments, type PostedComment } from './comment-plan.js';
import { allowStatus, statusOf } from './errors.js';
import type { Presentation } from './presentation.js';
import { repoOf, type RepositoryAccess } from './target.js';

export interface CommentTarget {
  number: number;
  /** Anyone can paste a marker, so only this author's are believed. */
  botLogin: string;
  maxComments: number;
  isStillWanted: () => Promise<boolean>;
}

export interface CommentOutcome {
  /** The findings with an inline comment, new or old. */
  commented: Finding[];
  /** Why the new comments could not be posted, if they could not. */
  refused?: string;
}

/** No permission or a locked conversation, and a comment that GitHub finds outside the diff. */
const REFUSALS = [403, 422];

async function listOwn(access: RepositoryAccess, { number, botLogin }: CommentTarget): Promise<PostedComment[]> {
  const { api } = access.github;
  const comments = await api
    .paginate(api.pulls.listReviewComments, { ...repoOf(access), pull_number: number, per_page: 100 })
    .catch(allowStatus(403));
  return comments?.filter(({ user, in_reply_to_id }) => user?.login === botLogin && !in_reply_to_id) ?? [];
}

function reviewBody({ create }: CommentPlan, { result }: Presentation): string {
  const others = result.findings.length > create.length ? ' The `heirlint` check lists every finding.' : '';
  return `This change brings ${tally(create.map(({ finding }) => finding))} into the class hierarchy.${others}`;
}

/** Brings the App's comments in line with the findings. Undefined, with nothing written, if the run was overtaken. */
export function syncComments(
  access: RepositoryAccess,
  shown: Presentation,
  target: CommentTarget,
): Promise<CommentOutcome | undefined> {
  const { github } = access;
  // Every try plans afresh from what is there, for a write that failed may have taken effect.
  return github.persist(async () => {
    const plan = planComments(shown, await listOwn(access, target), target.maxComments);
    if (!(await target.isStillWanted())) return undefined;

    for (const { id, body } of plan.edit) {
      const edit = { ...repoOf(access), comment_id: id, body };
      await github.api.pulls.updateReviewComment(edit).catch(allowStatus(404, ...REFUSALS));
    }
    if (plan.create.length === 0) return { commented: plan.standing };
    try {
      await github.api.pulls.createReview({
        ...repoOf(access),
        pull_number: target.number,
        commit_id: shown.headSha,
        event: 'COMMENT',
        body: reviewBody(plan, shown),
        comments: plan.create.map(({ comment }) => comment),
      });
      return { commented: [...plan.standing, ...plan.create.map(({ finding }) => finding)] };
    } catch (error) {
      if (!REFUSALS.includes(statusOf(error) ?? 0)) throw error;
      return { commented: plan.standing, refused: `GitHub refused them with status ${statusOf(error)}` };
    }
  });
}
