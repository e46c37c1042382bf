import { diffOf } from './diffs.js';
import { hunks } from './git.js';
import { demand, found, ok, page, Refusal } from './reply.js';
import { type Comment, nextId, type Pull } from './repository.js';
import { BODY_LIMIT, type Call, type Routes } from './route.js';

const pullOf = ({ repository, params }: Call) => found(repository.pulls[Number(params.pull_number) - 1]);

function commentOf({ repository, params }: Call) {
  const isAsked = ({ id }: Comment) => id === Number(params.comment_id);
  const pull = found(repository.pulls.find(({ comments }) => comments.some(isAsked)));
  return { pull, comment: pull.comments.find(isAsked)! };
}

async function ownDiff({ repository, baseRef }: Pull, head: string) {
  const diff = await diffOf(repository, repository.branches.get(baseRef)!, head);
  demand(diff, 'The commit is not part of the pull request');
  return diff;
}

/** One comment loses the whole review, and the answer does not say which. */
async function refuseMisplaced(pull: Pull, head: string, comments: Comment[]) {
  const { mergeBase, files } = await ownDiff(pull, head);
  for (const { path, line, side = 'RIGHT', start_line: start, start_side: startSide, body } of comments) {
    const file = files.find(({ filename }) => filename === path);
    if (file && !file.patch) throw new Refusal(422, 'Unprocessable Entity', ['Diff entry is too large']);
    const ranges = file ? (await hunks(pull.repository.gitDir, mergeBase, head, file)).map((hunk) => hunk[side]) : [];
    const inOneHunk = ranges.some(({ first, last }) => first <= (start ?? line) && line <= last);
    const rangeIsSound = start === undefined || (start < line && startSide === side);
    const suggestsOnDeleted = side === 'LEFT' && /^`{3,}suggestion/m.test(body);
    demand(
      inOneHunk && rangeIsSound && !suggestsOnDeleted && body && body.length <= BODY_LIMIT,
      'Unprocessable Entity',
    );
  }
}

export const PULL_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}/pulls': ({ repository, url }) => {
    const { state = 'open', base, sort, direction = sort ? 'asc' : 'desc' } = Object.fromEntries(url.searchParams);
    const pulls = repository.pulls.filter((pull) => pull.state === state && (!base || pull.baseRef === base));
    if (sort === 'updated') pulls.sort((a, b) => a.updatedAt.localeCompare(b.updatedAt));
    return page(url, direction === 'desc' ? pulls.reverse() : pulls);
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}': async (call) => {
    const pull = pullOf(call);
    const view = pull.toJSON();
    return ok({ ...view, changed_files: pull.slowDiff ? 0 : (await ownDiff(pull, view.head.sha)).files.length });
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/files': async (call) => {
    const pull = pullOf(call);
    demand(pull.slowDiff !== 'refused', 'Server Error: Sorry, this diff is taking too long to generate.');
    return page(call.url, (await ownDiff(pull, pull.headSha)).files.slice(0, pull.slowDiff ? 300 : 3000));
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments': (call) => page(call.url, pullOf(call).comments),

  'POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews': async (call) => {
    const pull = pullOf(call);
    const { commit_id, event, body, comments = [] } = call.body;
    demand(commit_id && event === 'COMMENT' && body && body.length <= BODY_LIMIT, 'Unprocessable Entity');
    await refuseMisplaced(pull, commit_id, comments);
    const review = { id: nextId(), user: call.user, body, commit_id };
    pull.reviews.push(review);
    for (const comment of comments) {
      const origin = { commit_id, original_commit_id: commit_id, original_line: comment.line };
      pull.comments.push({ ...comment, ...origin, id: nextId(), user: call.user });
    }
    return ok(review);
  },

  'PATCH /repos/{owner}/{repo}/pulls/comments/{comment_id}': (call) => {
    const { comment } = commentOf(call);
    demand(call.body.body && call.body.body.length <= BODY_LIMIT, 'Validation Failed');
    return ok(Object.assign(comment, { body: call.body.body }));
  },

  'DELETE /repos/{owner}/{repo}/pulls/comments/{comment_id}': (call) => {
    const { pull, comment } = commentOf(call);
    pull.deleteComment(comment);
    return { status: 204 };
  },
};
