import { changedFiles, git, hunks } from './git.js';
import { demand, found, page, Refusal, type Reply } from './reply.js';
import type { Annotation, CheckRun, Comment, Pull, Repository, User } from './repository.js';

export interface Call {
  repository: Repository;
  params: Record<string, string>;
  url: URL;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- whatever the client sent
  body: any;
  user: User;
  appId: number;
}

const BODY_LIMIT = 65_536;
let lastId = 1000;

const ok = (body: unknown, status = 200): Reply => ({ status, body });
const pullOf = ({ repository, params }: Call) => found(repository.pulls[Number(params.pull_number) - 1]);
const runOf = ({ repository, params }: Call) =>
  found(repository.checkRuns.find((run) => run.id === Number(params.check_run_id)));

async function diffOf(pull: Pull, head = pull.headSha) {
  const { repository } = pull;
  const mergeBase = await repository.mergeBase(repository.branches.get(pull.baseRef)!, head).catch(() => undefined);
  demand(mergeBase, 'The commit is not part of the pull request');
  return { mergeBase, files: await changedFiles(repository.gitDir, mergeBase, head) };
}

async function refuseMisplaced(pull: Pull, head: string, comments: Comment[]) {
  const { mergeBase, files } = await diffOf(pull, head);
  for (const { path, line, side = 'RIGHT', start_line: start, start_side: startSide, body } of comments) {
    const file = files.find(({ filename }) => filename === path);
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

function updateRun(run: CheckRun, { status, conclusion, output, external_id }: Call['body']) {
  demand(status !== 'completed' || conclusion, 'A completed check run needs a conclusion');
  if (output) {
    const annotations: Annotation[] = output.annotations ?? [];
    demand(output.title && typeof output.summary === 'string', 'The output needs a title and a summary');
    demand(Buffer.byteLength(output.summary) < BODY_LIMIT, 'Only 65535 characters are allowed');
    demand(annotations.length <= 50, 'No more than 50 annotations a request');
    for (const { start_line: start, end_line: end, title = '', message } of annotations) {
      const fits = title.length <= 255 && Buffer.byteLength(message) <= BODY_LIMIT;
      demand(start >= 1 && end >= start && message && fits, 'Invalid annotation');
    }
    Object.assign(run, { title: output.title, summary: output.summary });
    run.annotations.push(...annotations);
  }
  run.external_id = external_id ?? run.external_id;
  run.conclusion = conclusion ?? run.conclusion;
  run.status = conclusion ? 'completed' : (status ?? run.status);
  if (run.history.at(-1) !== run.status) run.history.push(run.status);
}

function runView({ id, name, head_sha, external_id, status, conclusion, app, title, summary, annotations }: CheckRun) {
  const output = { title, summary, annotations_count: annotations.length };
  return { id, name, head_sha, external_id, status, conclusion, app, output };
}

/** By the route's name in GitHub's OpenAPI description. */
export const REPOSITORY_ROUTES: Record<string, (call: Call) => Reply | Promise<Reply>> = {
  'GET /repos/{owner}/{repo}/pulls/{pull_number}': async (call) => {
    const pull = pullOf(call);
    const view = pull.toJSON();
    return ok({ ...view, changed_files: (await diffOf(pull, view.head.sha)).files.length });
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/files': async (call) =>
    page(call.url, (await diffOf(pullOf(call))).files.slice(0, 3000)),

  'GET /repos/{owner}/{repo}/git/ref/{ref}': ({ repository, params }) =>
    ok({ object: { type: 'commit', sha: found(repository.branches.get(params.ref!.replace(/^heads\//, ''))) } }),

  'GET /repos/{owner}/{repo}/compare/{basehead}': async ({ repository, params }) => {
    const [base, head] = params.basehead!.split('...') as [string, string];
    const sha = found(await repository.mergeBase(base, head).catch(() => undefined));
    return ok({ merge_base_commit: { sha }, files: (await changedFiles(repository.gitDir, sha, head)).slice(0, 300) });
  },

  'GET /repos/{owner}/{repo}/contents/{path}': async ({ repository, params, url }) => {
    const object = `${url.searchParams.get('ref') ?? 'main'}:${params.path}`;
    const bytes = found(await git(repository.gitDir, ['cat-file', 'blob', object]).catch(() => undefined));
    const content = bytes.length > 1024 * 1024 ? { encoding: 'none', content: '' } : undefined;
    return ok({ type: 'file', size: bytes.length, encoding: 'base64', content: bytes.toString('base64'), ...content });
  },

  'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments': (call) => page(call.url, pullOf(call).comments),

  'POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews': async (call) => {
    const pull = pullOf(call);
    const { commit_id, event, body, comments = [] } = call.body;
    demand(commit_id && event === 'COMMENT' && body && body.length <= BODY_LIMIT, 'Unprocessable Entity');
    await refuseMisplaced(pull, commit_id, comments);
    const review = { id: ++lastId, user: call.user, body, commit_id };
    pull.reviews.push(review);
    for (const comment of comments) pull.comments.push({ ...comment, id: ++lastId, user: call.user, commit_id });
    return ok(review);
  },

  'PATCH /repos/{owner}/{repo}/pulls/comments/{comment_id}': ({ repository, params, body }) => {
    const comments = repository.pulls.flatMap((pull) => pull.comments);
    const comment = found(comments.find(({ id }) => id === Number(params.comment_id)));
    demand(body.body && body.body.length <= BODY_LIMIT, 'Validation Failed');
    return ok(Object.assign(comment, { body: body.body }));
  },

  'GET /repos/{owner}/{repo}/commits/{ref}/check-runs': ({ repository, params, url }) => {
    const wanted = (name: string, value: unknown) => [null, String(value)].includes(url.searchParams.get(name));
    const runs = repository.checkRuns
      .filter((run) => run.head_sha === params.ref && wanted('check_name', run.name) && wanted('app_id', run.app.id))
      .reverse()
      .slice(0, url.searchParams.get('filter') === 'all' ? undefined : 1);
    return page(url, runs.map(runView), (check_runs) => ({ total_count: runs.length, check_runs }));
  },

  'POST /repos/{owner}/{repo}/check-runs': ({ repository, body, appId }) => {
    const { name, head_sha, external_id = '' } = body;
    demand(name && head_sha, 'A check run needs a name and a commit');
    const identity = { id: ++lastId, name, head_sha, external_id, app: { id: appId } };
    const run: CheckRun = { ...identity, status: 'queued', conclusion: null, annotations: [], history: [] };
    updateRun(run, body);
    repository.checkRuns.push(run);
    return ok(runView(run), 201);
  },

  'GET /repos/{owner}/{repo}/check-runs/{check_run_id}': (call) => ok(runView(runOf(call))),

  'PATCH /repos/{owner}/{repo}/check-runs/{check_run_id}': (call) => {
    const run = runOf(call);
    if (run.app.id !== call.appId) throw new Refusal(403, 'Resource not accessible by integration');
    updateRun(run, call.body);
    return ok(runView(run));
  },
};

/** The permission, as app.yml names it, without which GitHub refuses the route. */
export function permissionFor(route: string): string {
  if (route.includes('/check-runs')) return 'checks';
  return route.includes('/pulls/') ? 'pull_requests' : 'contents';
}
