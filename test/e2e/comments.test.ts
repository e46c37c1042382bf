// No comment is lost or doubled.
import { expect, test } from 'vitest';
import type { Reply } from '../stand-in/reply.js';
import { pullEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, JSON_ENCODER, mended, PULL_REQUEST, SESSION } from '../support/demo-library.js';
import { until } from '../support/until.js';
import { CONFIG, CREATE_CHECK, CREATE_REVIEW, fail, LIST_COMMENTS, sharedApp } from './faults.js';

const { app, server, github } = await sharedApp();

const open = async (files = faulty(JOURNAL), installationId = 1) =>
  (await app.library({}, installationId)).openPull(files);

/** Answers the next request with a 502, and gives the means to carry it out later. */
function postpone(route: string) {
  let effect: (() => Promise<Reply>) | undefined;
  github.intercept = (request, proceed) => {
    if (request.route !== route || effect) return proceed();
    effect = proceed;
    return { status: 502 };
  };
  return () => effect!();
}

test.each([undefined, 'refused'] as const)(
  'a file too large to show costs only its own comment (file list: %s)',
  async (slowDiff) => {
    const pull = await open({ ...PULL_REQUEST, [JOURNAL]: PULL_REQUEST[JOURNAL] + '\n'.repeat(20_001) });
    pull.slowDiff = slowDiff;
    await app.review(pull);
    expect(pull.comments.map(({ path }) => path).sort()).toEqual([JSON_ENCODER, SESSION]);
    if (!slowDiff) expect(pull.reviews).toHaveLength(1);
    expect(pull.checkRun!.annotations.filter(({ path }) => path in PULL_REQUEST)).toMatchObject([{ path: JOURNAL }]);
    expect(server.stdout).toContain('Diff entry is too large');
  },
);

test('while the review is rate-limited, the check run has the findings, and the comments follow', async () => {
  const pull = await open(faulty(JOURNAL), 2);
  const limit = fail(github, CREATE_REVIEW, { status: 403, headers: { 'retry-after': '1' } }, { times: Infinity });
  const { guid } = await github.deliver(pullEvent(pull, 'opened'));
  await until('the refusal', () => github.requests.some(({ route }) => route === CREATE_REVIEW));
  expect(pull.checkRun).toMatchObject({ status: 'completed', summary: expect.stringContaining('using Socket::flush') });
  limit.left = 0;
  await app.outcomeOf(guid);
  expect([pull.comments.length, pull.repository.checkRuns.length]).toEqual([1, 1]);
});

test('a fresh token that is refused for a moment is kept', async () => {
  const pull = await open(faulty(JOURNAL), 3);
  github.tokenLagMs = 1500;
  expect(await app.review(pull).finally(() => (github.tokenLagMs = 0))).toBe('reviewed');
  expect(github.requests.some(({ status }) => status === 401)).toBe(true);
  expect([...github.tokens.values()].filter(({ installationId }) => installationId === 3)).toHaveLength(1);
});

test('a 403 on the list of comments does not double them', async () => {
  const pull = await open();
  await app.review(pull);
  fail(github, LIST_COMMENTS, { status: 403, body: { message: 'Resource not accessible' } }, { times: 4 });
  await app.push(pull, faulty(SESSION));
  expect(pull.comments.map(({ path }) => path)).toEqual([JOURNAL, SESSION]);
});

test('the double that a late write leaves is deleted on the next read', async () => {
  const pull = await open();
  const carryOut = postpone(CREATE_REVIEW);
  await app.settle(pullEvent(pull, 'opened'));
  await carryOut();
  expect(pull.comments).toHaveLength(2);
  await app.push(pull, { 'README.md': 'Relay' });
  expect(pull.comments).toHaveLength(1);
});

test.each([CREATE_REVIEW, CREATE_CHECK])('what a late %s leaves is tidied up with no further event', async (route) => {
  const pull = await open();
  const carryOut = postpone(route);
  const postponing = github.intercept!;
  let isDone = false;
  github.intercept = async (request, proceed) => {
    // The first request after the review is the App looking again.
    if (!isDone && pull.comments.length && request.route.endsWith('/check-runs')) {
      isDone = true;
      await carryOut();
    }
    return postponing(request, proceed);
  };
  await app.settle(pullEvent(pull, 'opened'));
  expect([isDone, pull.comments.length, pull.checkRun!.title]).toEqual([true, 1, '1 error']);
  expect(pull.repository.checkRuns.filter(({ status }) => status !== 'completed')).toEqual([]);
});

test('the App knows its comments after it is renamed', async () => {
  const pull = await open();
  await app.review(pull);
  await app.push(pull, faulty(SESSION));
  github.bot.login = 'renamed[bot]';
  await app.push(pull, mended(JOURNAL));
  expect(pull.comments.map(({ body }) => body.includes('This fault is gone'))).toEqual([true, false]);
});

test('comment-on decides which findings get a comment', async () => {
  const base = { [CONFIG]: 'comment-on: error\nrules: { pimpl-copy: warning }' };
  const pull = await (await app.library(base)).openPull({ ...faulty(JOURNAL), ...faulty(SESSION) });
  await app.review(pull);
  expect([pull.checkRun!.title, pull.comments.map(({ path }) => path)]).toEqual(['1 error and 1 warning', [JOURNAL]]);
});
