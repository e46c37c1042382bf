import { describe, expect, test } from 'vitest';
import { GIT_FETCH } from '../stand-in/github.js';
import type { Pull } from '../stand-in/repository.js';
import { pullEvent, repositoryEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, JSON_ENCODER, LIBRARY, mended, PULL_REQUEST, SESSION } from '../support/demo-library.js';
import {
  checkRequests,
  CONFIG,
  CREATE_CHECK,
  CREATE_REVIEW,
  fail,
  hold,
  READ_PULL,
  sharedApp,
  UPDATE_CHECK,
  writesTo,
} from './faults.js';

const { app, github } = await sharedApp();

const open = async (files = faulty(JOURNAL), base = {}, options = {}) =>
  (await app.library(base)).openPull(files, options);
const places = ({ comments }: Pull) => comments.map(({ path, line, side }) => `${path}:${line} ${side}`).sort();
const fetches = () => github.requests.filter(({ route }) => route === GIT_FETCH).length;
const manyFiles = (count: number, extension: string) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`generated/${n}.${extension}`, `struct Row${n} {};\n`]));

describe('a pull request', () => {
  test('gets one review with a comment on each cause, and a check run', async () => {
    const pull = await open(PULL_REQUEST);
    expect(await app.review(pull)).toBe('reviewed');

    expect(pull.reviews).toMatchObject([{ commit_id: pull.headSha }]);
    expect(places(pull)).toEqual([`${JOURNAL}:16 RIGHT`, `${JSON_ENCODER}:10 RIGHT`, `${SESSION}:15 RIGHT`]);
    const bodyOn = (path: string) => pull.comments.find((comment) => comment.path === path)!.body;
    expect(bodyOn(JOURNAL)).toMatch(/Gateway::flush[^]*```diff[^]*\+ +using Socket::flush;[^]*ambiguous-lookup/);
    expect(bodyOn(JOURNAL)).toContain(`/blob/${pull.headSha}/src/server.cpp#L14`);
    expect(bodyOn(JSON_ENCODER)).toMatch(/```suggestion\n[^`]*using Encoder::write;/);
    expect(bodyOn(SESSION)).toContain('pimpl-copy');

    expect(pull.checkRun).toMatchObject({ history: ['in_progress', 'completed'], conclusion: 'neutral' });
    expect(pull.checkRun!.details_url).toBe(`${github.url}/${pull.repository.fullName}/pull/${pull.number}/files`);
    expect(pull.checkRun!.summary).toMatch(/\| Severity \|[^]*```mermaid/);
    expect(pull.checkRun!.annotations).toContainEqual(expect.objectContaining({ path: 'include/relay/gateway.h' }));
  });

  test('that is clean gets the check run and no comment', async () => {
    const pull = await open(mended(JOURNAL));
    await app.review(pull);
    expect(pull.reviews).toEqual([]);
    expect(pull.checkRun).toMatchObject({ conclusion: 'success', title: 'No new faults' });
  });

  test('that is fine alone is caught where it clashes with what was merged since', async () => {
    const repository = await app.library();
    const withSize = (path: string) => ({
      [path]: LIBRARY[path]!.replace('\nprivate:', '    int size() const;\n\nprivate:'),
    });
    const [first, second] = [withSize('include/relay/socket.h'), withSize(JOURNAL)];
    const pulls = [await repository.openPull(first), await repository.openPull(second)] as const;
    for (const pull of pulls) await app.review(pull);
    expect(pulls.map((pull) => pull.checkRun!.conclusion)).toEqual(['success', 'success']);

    await repository.commit(first);
    await app.review(pulls[1], 'reopened');
    expect(pulls[1].comments).toMatchObject([
      { path: JOURNAL, line: 16, body: expect.stringContaining('Gateway::size') },
    ]);
  });

  test('that deletes a line gets its comment on the old side', async () => {
    const repaired = PULL_REQUEST[JSON_ENCODER]!.replace('public:\n', 'public:\n    using Encoder::write;\n');
    const pull = await open(faulty(JSON_ENCODER), { [JSON_ENCODER]: repaired });
    await app.review(pull);
    expect(places(pull)).toEqual([`${JSON_ENCODER}:9 LEFT`]);
  });

  test('from a fork is fetched from the base repository, and can be re-run', async () => {
    const pull = await open(faulty(JOURNAL), {}, { fork: true });
    await app.review(pull);
    const { external_id, head_sha } = pull.checkRun!;
    const rerun = (name: string, fields: object) =>
      app.send(repositoryEvent(pull.repository, name, 'rerequested', { [name]: { ...fields, pull_requests: [] } }));
    await rerun('check_run', { external_id, head_sha });
    await rerun('check_suite', { head_sha });
    expect(pull.repository.checkRuns.map(({ title }) => title)).toEqual(['1 error', '1 error', '1 error']);
    expect(pull.comments).toHaveLength(1);
  });

  test('waits while it is a draft', async () => {
    const pull = await open(faulty(JOURNAL), {}, { draft: true });
    expect(await app.review(pull)).toBe('draft');
    expect([fetches(), writesTo(github)]).toEqual([0, []]);
    pull.draft = false;
    await app.review(pull, 'ready_for_review');
    expect(pull.comments).toHaveLength(1);
  });

  test('is reviewed anew when it is retargeted, and not when its title is edited', async () => {
    const pull = await open();
    await pull.repository.commit({ 'include/relay/gateway.h': null, 'src/server.cpp': null }, 'release/1.0');
    await app.review(pull);
    const titled = await github.deliver(pullEvent(pull, 'edited', { changes: { title: { from: 'Old' } } }));
    pull.baseRef = 'release/1.0';
    await app.send(pullEvent(pull, 'edited', { changes: { base: { ref: { from: 'main' } } } }));
    expect(pull.checkRun!.conclusion).toBe('success');
    expect(pull.comments[0]!.body).toContain('This fault is gone');
    expect(app.reviewsOf(titled.guid)).toEqual([]);
  });

  test.each([1, 400])('with %i files and no C++ is passed, on the word of git', async (count) => {
    const pull = await open(manyFiles(count, 'md'));
    await app.review(pull);
    expect(fetches()).toBeGreaterThan(0);
    expect(pull.checkRun).toMatchObject({ conclusion: 'success', title: 'No C++ files changed' });
  });

  test('of 3,500 files is reviewed past the end of every list that GitHub gives', async () => {
    const pull = await open({ ...manyFiles(3100, 'md'), ...manyFiles(399, 'h'), ...faulty(JOURNAL) });
    await app.review(pull);
    expect(places(pull)).toEqual([`${JOURNAL}:16 RIGHT`]);
  });
});

describe('a comment', () => {
  test('is not repeated, says when its fault is gone, and is posted anew when it is back', async () => {
    const pull = await open(faulty(JSON_ENCODER));
    await app.review(pull);
    const [comment, faultySha] = [pull.comments[0]!, pull.headSha];
    const firstBody = comment.body;

    await app.push(pull, { [JSON_ENCODER]: `// Moves every line.\n${PULL_REQUEST[JSON_ENCODER]}` });
    await pull.repository.commit({ 'README.md': 'Relay' });
    await app.push(pull, faulty(JSON_ENCODER), pull.repository.branches.get('main'));
    expect(comment.body).toBe(firstBody);

    await app.push(pull, mended(JSON_ENCODER));
    expect(comment.body).toContain(`**This fault is gone** as of ${pull.headSha}`);
    expect(comment.body).not.toContain('```suggestion');

    // A force-push back to a commit that has its check run already.
    pull.headSha = faultySha;
    await app.review(pull, 'synchronize');
    expect(pull.comments.map(({ body }) => /This fault is (gone|back)\*\* as of (\w+)/.exec(body)!.slice(1))).toEqual([
      ['gone', expect.any(String)],
      ['back', faultySha],
    ]);
    expect(pull.comments[1]!.body).toContain('```suggestion');
  });

  test('is not doubled by a redelivery, which writes nothing at all', async () => {
    const event = pullEvent(await open(), 'opened');
    await app.send(event, 'the-same-delivery');
    await app.send(event, 'the-same-delivery');
    expect(writesTo(github)).toEqual([CREATE_CHECK, UPDATE_CHECK, CREATE_REVIEW]);
  });

  test("is not replaced by someone else's copy of its marker", async () => {
    const [original, pull] = [await open(), await open()];
    await app.review(original);
    pull.comments.push({
      ...original.comments[0]!,
      id: 1,
      user: { id: 4242, login: 'heirlint-stand-in', type: 'User' },
    });
    await app.review(pull);
    expect(pull.comments.map(({ user }) => user.type)).toEqual(['User', 'Bot']);
  });

  test('is not posted by a run that a newer push has overtaken', async () => {
    const pull = await open();
    const fetch = hold(github, GIT_FETCH);
    const overtaken = app.review(pull);
    await fetch.reached();
    await pull.push(mended(JOURNAL));
    const newer = await github.deliver(pullEvent(pull, 'synchronize'));
    fetch.release();
    expect([await overtaken, await app.outcomeOf(newer.guid)]).toEqual(['overtaken', 'reviewed']);
    expect(pull.reviews).toEqual([]);
    expect(pull.repository.checkRuns.map(({ conclusion }) => conclusion)).toEqual(['cancelled', 'success']);
  });

  test('is for the newest commit when an older webhook comes late', async () => {
    const pull = await open();
    const late = pullEvent(pull, 'opened');
    await pull.push({ ...mended(JOURNAL), ...faulty(SESSION) });
    await app.send(late);
    expect(pull.comments).toMatchObject([{ path: SESSION, commit_id: pull.headSha }]);
  });
});

describe('when GitHub fails', () => {
  test.each([
    [CREATE_REVIEW, true],
    [CREATE_REVIEW, false],
    [CREATE_CHECK, true],
    [UPDATE_CHECK, true],
  ])('a 502 on %s (carried out: %s) doubles and loses nothing', async (route, afterEffect) => {
    const pull = await open();
    const fault = fail(github, route, { status: 502 }, { afterEffect });
    await app.settle(pullEvent(pull, 'opened'));
    expect([fault.left, pull.reviews.length, pull.comments.length]).toEqual([0, 1, 1]);
    expect(pull.repository.checkRuns).toMatchObject([{ status: 'completed' }]);
    expect(pull.checkRun!.annotations.map(({ path }) => path).sort()).toEqual([
      'include/relay/gateway.h',
      'src/server.cpp',
    ]);
  });

  test('after a 422 the findings are in the check run', async () => {
    const pull = await open();
    fail(github, CREATE_REVIEW, { status: 422, body: { message: 'Unprocessable Entity' } });
    await app.review(pull);
    expect(pull.reviews).toEqual([]);
    expect(pull.checkRun!.summary).toMatch(/GitHub refused[^]*using Socket::flush/);
    expect(pull.checkRun!.annotations).toContainEqual(expect.objectContaining({ path: JOURNAL, start_line: 16 }));
  });

  test.each([
    ['a rate limit', CREATE_REVIEW, { status: 403, headers: { 'retry-after': '1' } }, 1],
    ['a commit that git cannot fetch yet', GIT_FETCH, { status: 404 }, 4],
    ['a commit that the API does not know yet', 'GET /repos/{owner}/{repo}/compare/{basehead}', { status: 404 }, 2],
  ])('%s is waited out', async (_name, route, reply, times) => {
    const pull = await open();
    const fault = fail(github, route, reply, { times });
    expect(await app.review(pull)).toBe('reviewed');
    expect([fault.left, pull.comments.length, pull.repository.checkRuns.length]).toEqual([0, 1, 1]);
  });

  test('an API that lags behind the webhook is waited out', async () => {
    const pull = await open(mended(JOURNAL));
    const body = pull.toJSON();
    await pull.push(faulty(JOURNAL));
    fail(github, READ_PULL, { status: 200, body }, { times: 2 });
    await app.review(pull, 'synchronize');
    expect(pull.comments).toMatchObject([{ commit_id: pull.headSha }]);
  });

  test('a token that expires just before the fetch is replaced', async () => {
    const pull = await open();
    github.intercept = (request, proceed) => {
      if (request.route === GIT_FETCH && fetches() === 1) github.tokens.clear();
      return proceed();
    };
    expect(await app.review(pull)).toBe('reviewed');
    expect(github.requests.filter(({ status }) => status === 401)).toMatchObject([{ route: GIT_FETCH }]);
  });

  test('a config that cannot be read just now is not replaced by the defaults', async () => {
    const pull = await open(faulty(JOURNAL), { [CONFIG]: 'max-comments: 0' });
    fail(github, 'GET /repos/{owner}/{repo}/contents/{path}', { status: 500 }, { times: 3 });
    await app.review(pull);
    expect([pull.reviews.length, pull.checkRun!.title]).toEqual([0, '1 error']);
  });
});

describe('the config', () => {
  test("is the base branch's, and the pull request's new one is only validated", async () => {
    const edited = { [CONFIG]: 'rules:\n  ambiguous-lookup: off\n  hiden-overload: off\n' };
    const pull = await open({ ...faulty(JOURNAL), ...edited }, { [CONFIG]: 'fail-on: error\nmax-coments: 0\n' });
    await app.review(pull);
    expect(pull.comments).toHaveLength(1);
    expect(pull.checkRun!.conclusion).toBe('failure');
    expect(pull.checkRun!.summary).toMatch(/heirlint.yml:2.*Did you mean `max-comments`/);
    const message = expect.stringContaining('Did you mean `hidden-overload`');
    expect(pull.checkRun!.annotations).toContainEqual(
      expect.objectContaining({ path: CONFIG, start_line: 3, message }),
    );
  });

  test("comes from the owner's .github repository, with what that extends", async () => {
    await github.createRepository('shared/.github', { [CONFIG]: '_extends: policy\ndrafts: true' }, 2);
    await github.createRepository('shared/policy', { [CONFIG]: 'fail-on: warning' }, 2);
    const pull = await (
      await github.createRepository('shared/relay', LIBRARY, 2)
    ).openPull(faulty(JOURNAL), { draft: true });
    await app.review(pull);
    expect(pull.checkRun!.conclusion).toBe('failure');
  });

  test('limits the comments over all pushes, and leaves the rest to the check run', async () => {
    const pull = await open(PULL_REQUEST, { [CONFIG]: 'max-comments: 1' });
    await app.review(pull);
    await app.push(pull, { 'README.md': 'Relay' });
    expect(pull.comments).toHaveLength(1);
    expect(pull.checkRun!.summary!.match(/^#### /gm)).toHaveLength(2);
  });
});

test('a merge group gets a check run and no comment, and can be re-run', async () => {
  const repository = await app.library({ [CONFIG]: 'fail-on: warning' });
  const base_sha = repository.branches.get('main');
  const head_sha = await repository.commit(faulty(JOURNAL), 'gh-readonly-queue/main/pr-1');
  await app.send(
    repositoryEvent(repository, 'merge_group', 'checks_requested', { merge_group: { base_sha, head_sha } }),
  );
  await app.send(repositoryEvent(repository, 'check_run', 'rerequested', { check_run: repository.checkRuns[0] }));
  expect(repository.checkRuns).toMatchObject([1, 2].map(() => ({ head_sha, conclusion: 'failure' })));
  expect(writesTo(github)).not.toContain(CREATE_REVIEW);
});

test('the check of requests notices a misspelt field', () => {
  const [params, url] = [{ owner: 'a', repo: 'b', pull_number: '1' }, new URL(github.url)];
  github.requests.push({
    route: CREATE_REVIEW,
    params,
    url,
    body: { comments: [{ path: 'a', body: 'b', startLine: 1 }] },
  });
  expect(() => checkRequests(github)).toThrow();
});
