// Nothing passes unreviewed, and nothing private leaks.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Pull } from '../stand-in/repository.js';
import { pullEvent } from '../stand-in/webhooks.js';
import { preload } from '../support/app-process.js';
import { faulty, JOURNAL, LIBRARY, mended, PULL_REQUEST } from '../support/demo-library.js';
import { CONFIG, fail, READ_PULL, sharedApp } from './faults.js';

const GATED = { [CONFIG]: 'fail-on: error' };
const { app, github } = await sharedApp({ NODE_OPTIONS: preload('spoil-analysis.js'), HEIRLINT_RETRY_MS: '2' });

const open = async (files = faulty(JOURNAL), base: Record<string, string> = GATED) =>
  (await app.library(base)).openPull(files);
const everythingOn = ({ repository, comments }: Pull) => JSON.stringify([repository.checkRuns, comments]);

describe("another repository's config", () => {
  const VALUES = 'fail-on: error\nsecret-key: 1\ndrafts: secret-value\n_extends: secret-name\n';

  test('is not quoted if that is private, and its valid settings apply', async () => {
    await github.createRepository('acme/infra', { 'deploy/values.yml': VALUES });
    const pull = await open(faulty(JOURNAL), { [CONFIG]: '_extends: infra:deploy/values.yml\nmax-coments: 1' });
    await app.review(pull);
    expect(everythingOn(pull)).not.toContain('secret');
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure', title: '1 error; 4 mistakes in the config' });
    expect(pull.checkRun!.summary).toMatch(/max-coments[^]*has 3 mistakes/);
  });

  test("is not quoted from the owner's private .github either, nor is the name of what that extends", async () => {
    await github.createRepository('own/.github', { [CONFIG]: '_extends: secret-name' }, 2);
    await github.createRepository('own/secret-name', { [CONFIG]: 'secret-key: 1' }, 2, { isPrivate: false });
    const pull = await (await github.createRepository('own/relay', LIBRARY, 2)).openPull(mended(JOURNAL));
    await app.review(pull);
    expect(everythingOn(pull)).not.toContain('secret');
    expect(pull.checkRun!.summary).toContain('has 1 mistake');
  });

  test('is quoted if that is public', async () => {
    await github.createRepository('acme/policy', { [CONFIG]: 'max-coments: 1' }, 1, { isPrivate: false });
    const pull = await open(mended(JOURNAL), { [CONFIG]: '_extends: policy' });
    await app.review(pull);
    expect(pull.checkRun!.summary).toContain('Did you mean `max-comments`');
  });
});

describe('a review that could not finish', () => {
  test.each([
    ['never', 'neutral'],
    ['error', 'failure'],
  ])('after a crash, with fail-on %s, ends in %s', async (failOn, conclusion) => {
    const pull = await open(mended(JOURNAL), { [CONFIG]: `fail-on: ${failOn}` });
    writeFileSync(join(app.folder, 'spoil'), 'crash');
    await app.review(pull).finally(() => rmSync(join(app.folder, 'spoil')));
    expect(pull.checkRun).toMatchObject({ conclusion, summary: expect.stringContaining('crashed') });
  });

  test.each([
    ['No commit found for the ref', 404],
    ['Resource not accessible by integration', 403],
  ])('fails where the config answers "%s" to the last', async (message, status) => {
    const pull = await open(mended(JOURNAL));
    fail(github, 'GET /repos/{owner}/{repo}/contents/{path}', { status, body: { message } }, { times: Infinity });
    await app.review(pull);
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure', summary: expect.stringContaining('fail-on') });
  });
});

test.each(['refused', 'cut-off'] as const)(
  'C++ past 300 other files is found where the file list is %s',
  async (how) => {
    const others = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`assets/${n}.md`, `${n}`]));
    const pull = await open({ ...others, ...faulty(JOURNAL) });
    pull.slowDiff = how;
    await app.review(pull);
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure', title: '1 error' });
  },
);

test('a base commit that the API has not heard of yet does not reset the config', async () => {
  const pull = await open();
  pull.repository.unreplicated.set(pull.baseSha, 4);
  await app.review(pull);
  expect(pull.checkRun).toMatchObject({ conclusion: 'failure', title: '1 error' });
});

describe('two pull requests with one head commit', () => {
  /** The fault is new only to the first one's base. */
  async function openTwins() {
    const failing = await open();
    await failing.repository.commit({ 'include/relay/gateway.h': null, 'src/server.cpp': null }, 'old');
    return { failing, passing: failing.repository.openTwin(failing, 'old') };
  }

  test('share the worse verdict, by name, until that one closes', async () => {
    const { failing, passing } = await openTwins();
    await app.review(failing);
    await app.review(passing);
    expect(passing.checkRun).toMatchObject({ conclusion: 'failure', title: expect.stringContaining('#1') });
    expect(passing.comments).toEqual([]);

    failing.close();
    await app.settle(pullEvent(failing, 'closed'));
    expect(passing.checkRun).toMatchObject({ conclusion: 'success', title: 'No new faults' });
  });

  test('share it until the failing one, whose run is the newest, moves on', async () => {
    const { failing, passing } = await openTwins();
    failing.draft = true;
    await app.review(passing);
    failing.draft = false;
    await app.review(failing, 'ready_for_review');
    expect(passing.checkRun!.conclusion).toBe('failure');

    await failing.push({ 'README.md': 'Relay' });
    await app.settle(pullEvent(failing, 'synchronize'));
    expect([failing.checkRun!.conclusion, passing.checkRun!.conclusion]).toEqual(['failure', 'success']);
  });
});

describe('two pushes within one second', () => {
  async function pushTwice(isForced: boolean) {
    const pull = await open(mended(JOURNAL));
    const first = { view: pull.toJSON(), event: pullEvent(pull, 'opened') };
    await pull.push(faulty(JOURNAL), isForced ? pull.baseSha : pull.headSha);
    pull.updatedAt = first.view.updated_at;
    return { pull, first };
  }

  test.each([false, true])('the second is reviewed though the API shows the first (forced: %s)', async (isForced) => {
    const { pull, first } = await pushTwice(isForced);
    fail(github, READ_PULL, { status: 200, body: first.view }, { times: 2 });
    await app.review(pull, 'synchronize');
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure' });
  });

  test("the first one's late webhook is not waited on", async () => {
    const { pull, first } = await pushTwice(false);
    await app.send(first.event);
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure' });
    expect(github.requests.filter(({ route }) => route === READ_PULL)).toHaveLength(2);
  });
});

test("the check run lists what the pull request's own suppression silences, and the comment is not called fixed", async () => {
  const pull = await open();
  await app.review(pull);
  await app.push(pull, { [JOURNAL]: `// heirlint-ignore-file ambiguous-lookup\n${PULL_REQUEST[JOURNAL]}` });
  expect(pull.checkRun).toMatchObject({ conclusion: 'success', title: 'No open faults; 1 silenced by this change' });
  expect(pull.checkRun!.summary).toMatch(/Silenced[^]*Gateway::flush/);
  expect(pull.comments[0]!.body).not.toContain('This fault is gone');
});
