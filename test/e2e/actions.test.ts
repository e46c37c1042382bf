import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import type { Pull } from '../stand-in/repository.js';
import { pullEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, mended } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { checkRequests, CREATE_REVIEW, fail } from './faults.js';

const WRITE = { contents: 'read', pull_requests: 'write', checks: 'write' };
let app: Deployment;

beforeAll(async () => void (app = await Deployment.create()));
afterEach(() => checkRequests(app.github));
afterAll(() => app.stop());

const open = async (base = {}) => (await app.library(base)).openPull(faulty(JOURNAL));

/** A job with no checkout. */
async function runJob(pull: Pull, permissions: Record<string, string>, { args = [] as string[], env = {} } = {}) {
  const [GITHUB_EVENT_PATH, GITHUB_STEP_SUMMARY] = [join(app.folder, 'event.json'), join(app.folder, 'summary.md')];
  writeFileSync(
    GITHUB_EVENT_PATH,
    JSON.stringify({ ...pullEvent(pull, 'synchronize').payload, installation: undefined }),
  );
  writeFileSync(GITHUB_STEP_SUMMARY, '');
  const access = {
    GITHUB_API_URL: app.github.apiUrl,
    GITHUB_TOKEN: app.github.actionsToken(pull.repository, permissions),
  };
  const job = app.run(['review', '--post', ...args], { GITHUB_EVENT_PATH, GITHUB_STEP_SUMMARY, ...access, ...env });
  const status = await job.exited;
  return { status, stdout: job.stdout, stderr: job.stderr, summary: readFileSync(GITHUB_STEP_SUMMARY, 'utf8') };
}

test("posts the App's review with the job's token, and keeps it up to date", async () => {
  const pull = await open();
  expect(await runJob(pull, WRITE)).toMatchObject({ status: 0, stdout: '1 error.\n' });
  expect(await runJob(pull, WRITE, { args: ['--fail-on', 'error'] })).toMatchObject({ status: 1 });
  expect(pull.comments).toMatchObject([{ path: JOURNAL, line: 16, user: { login: 'github-actions[bot]' } }]);
  expect(pull.checkRun).toMatchObject({ status: 'completed', title: '1 error' });

  await pull.push(mended(JOURNAL));
  await runJob(pull, WRITE);
  expect(pull.comments[0]!.body).toContain('This fault is gone');
});

test("with a fork's read-only token it annotates the workflow, and fails as the config says", async () => {
  const pull = await open({ '.github/heirlint.yml': 'fail-on: error' });
  const { status, stdout, summary } = await runJob(pull, { contents: 'read', pull_requests: 'read', checks: 'read' });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^::error file=include\/relay\/journal.h,line=16,title=ambiguous-lookup::.*Gateway::flush/m);
  expect(summary).toContain('using Socket::flush;');
});

test('without access to checks it still comments', async () => {
  const pull = await open();
  const { summary } = await runJob(pull, { contents: 'read', pull_requests: 'write' });
  expect([pull.comments.length, pull.checkRun]).toEqual([1, undefined]);
  expect(summary).toContain('1 error');
});

test('when the review fails to the last, the check run has the findings', async () => {
  const pull = await open();
  fail(app.github, CREATE_REVIEW, { status: 502 }, { times: Infinity });
  await runJob(pull, WRITE);
  expect(pull.checkRun!.summary).toMatch(/GitHub answered 502[^]*using Socket::flush/);
});

test.each(['GITHUB_TOKEN', 'GITHUB_EVENT_PATH'])('without %s it says so', async (name) => {
  const job = await runJob(await open(), WRITE, { env: { [name]: undefined } });
  expect(job).toMatchObject({ status: 2, stderr: expect.stringContaining(`--post needs ${name}`) });
});
