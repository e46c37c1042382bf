import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../src/support/package-files.js';
import { GIT_FETCH } from '../stand-in/github.js';
import { person, type Pull } from '../stand-in/repository.js';
import { pullEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, mended } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { checkRequests, CONFIG, CREATE_REVIEW, fail, hold } from './faults.js';

const WRITE = { contents: 'read', pull_requests: 'write', checks: 'write' };
const FORK = { contents: 'read', pull_requests: 'read', checks: 'read' };
let app: Deployment;

beforeAll(async () => void (app = await Deployment.create()));
afterEach(() => checkRequests(app.github));
afterAll(() => app.stop());

const open = async (base = {}) => (await app.library(base)).openPull(faulty(JOURNAL));

/** A job with no checkout. */
async function runJob(
  pull: Pull,
  permissions: Record<string, string>,
  {
    args = [] as string[],
    env = {},
    program = undefined as string | undefined,
    event = pullEvent(pull, 'synchronize'),
  } = {},
) {
  const [GITHUB_EVENT_PATH, GITHUB_STEP_SUMMARY] = [join(app.folder, 'event.json'), join(app.folder, 'summary.md')];
  writeFileSync(GITHUB_EVENT_PATH, JSON.stringify({ ...event.payload, installation: undefined }));
  writeFileSync(GITHUB_STEP_SUMMARY, '');
  const access = {
    GITHUB_API_URL: app.github.apiUrl,
    GITHUB_TOKEN: app.github.actionsToken(pull.repository, permissions),
  };
  const job = app.run(
    ['review', '--post', ...args],
    { GITHUB_EVENT_PATH, GITHUB_STEP_SUMMARY, ...access, ...env },
    program,
  );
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
  const pull = await open({ [CONFIG]: 'fail-on: error' });
  const { status, stdout, summary } = await runJob(pull, FORK);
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

test('while the review is rate-limited, the check run has the findings and the job ends as they say', async () => {
  const pull = await open();
  fail(app.github, CREATE_REVIEW, { status: 403, headers: { 'retry-after': '600' } }, { times: Infinity });
  expect(await runJob(pull, WRITE)).toMatchObject({ status: 0, stderr: expect.stringContaining('rate limit') });
  expect(pull.checkRun).toMatchObject({ title: '1 error', summary: expect.stringContaining('using Socket::flush') });
});

test('a job that is overtaken before it starts, or while it runs, does not pass', async () => {
  const pull = await open({ [CONFIG]: 'fail-on: error' });
  const event = pullEvent(pull, 'opened');
  const fetch = hold(app.github, GIT_FETCH);
  const running = runJob(pull, FORK);
  await fetch.reached();
  await pull.push(mended(JOURNAL));
  fetch.release();
  const overtaken = { status: 2, stderr: expect.stringContaining('has changed since this job was started') };
  expect(await running).toMatchObject(overtaken);
  expect(await runJob(pull, FORK, { event })).toMatchObject(overtaken);
});

test("a fork's job fails for another pull request with its commit, also as a draft", async () => {
  const pull = await open({ [CONFIG]: 'fail-on: error' });
  await pull.repository.commit({ [CONFIG]: null }, 'lax');
  const twin = pull.repository.openTwin(pull, 'lax');
  const failed = { status: 1, stdout: expect.stringContaining('#1 has the same head commit') };
  expect(await runJob(twin, FORK)).toMatchObject(failed);
  twin.draft = true;
  expect(await runJob(twin, FORK)).toMatchObject(failed);
});

test('a dismissal counts at the next run, though the comment does not offer it', async () => {
  const pull = await open({ [CONFIG]: 'fail-on: error' });
  await runJob(pull, WRITE);
  expect(pull.comments[0]!.body).not.toContain('/heirlint dismiss');
  pull.repository.roles.set('writer', 'write');
  pull.reply(pull.comments[0]!, person('writer'), '/heirlint dismiss: meant');
  expect(await runJob(pull, WRITE)).toMatchObject({ status: 0 });
});

test("the action's review step runs the build beside it, and passes its input on as text", async () => {
  const { runs } = parse(readFileSync(packageFile('action.yml'), 'utf8'));
  const step = runs.steps.find(({ name }: { name?: string }) => name === 'Review');
  expect(runs.steps.flatMap(({ run }: { run?: string }) => run ?? []).join()).not.toContain('${{');
  const program = join(app.folder, 'step.cjs');
  const bash = JSON.stringify(['-e', '-c', step.run]);
  writeFileSync(
    program,
    `process.exit(require('child_process').spawnSync('bash', ${bash}, { stdio: 'inherit' }).status)`,
  );
  const pull = await open();
  const run = (FAIL_ON: string) => runJob(pull, WRITE, { program, env: { ACTION_PATH: packageFile(), FAIL_ON } });
  expect([(await run('')).status, (await run('error')).status, pull.comments.length]).toEqual([0, 1, 1]);
});

test.each(['GITHUB_TOKEN', 'GITHUB_EVENT_PATH'])('without %s it says so', async (name) => {
  const job = await runJob(await open(), WRITE, { env: { [name]: undefined } });
  expect(job).toMatchObject({ status: 2, stderr: expect.stringContaining(`--post needs ${name}`) });
});
