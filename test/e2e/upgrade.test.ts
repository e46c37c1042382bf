// fixtures/first-release.json is what commit 3a00fde stored for the demo's pull request.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { type CheckRun, type Comment, nextId, person } from '../stand-in/repository.js';
import { pushEvent, replyEvent, repositoryEvent } from '../stand-in/webhooks.js';
import { JOURNAL, mended, PULL_REQUEST, SESSION } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { writesTo } from './faults.js';

const app = await Deployment.create();
const { github } = app;
afterAll(() => app.stop());

async function leftByFirstRelease(state: Partial<CheckRun>) {
  const pull = await (await app.library()).openPull(PULL_REQUEST);
  const text = readFileSync(packageFile('fixtures', 'first-release.json'), 'utf8');
  const { job, run, comments } = JSON.parse(text.replaceAll('{server}', github.url).replaceAll('{head}', pull.headSha));
  const identity = {
    id: nextId(),
    name: 'heirlint',
    head_sha: pull.headSha,
    app: { id: Number(github.appEnv.APP_ID) },
  };
  pull.repository.checkRuns.push({ ...run, ...identity, annotations: [], history: [], ...state });
  for (const comment of comments as Comment[]) pull.comments.push({ ...comment, id: nextId(), user: github.bot });
  return { pull, job };
}

const interrupted = await leftByFirstRelease({ status: 'in_progress', conclusion: null, title: undefined });
mkdirSync(join(app.dataDir, 'jobs'), { recursive: true });
writeFileSync(join(app.dataDir, 'jobs', '1.json'), JSON.stringify(interrupted.job));
await app.serve();

test('its pending job finishes its running check, and doubles no comment', async () => {
  const { pull, job } = interrupted;
  expect(await app.outcomeOf(job.deliveryId)).toBe('reviewed');
  expect(pull.repository.checkRuns).toMatchObject([{ status: 'completed', title: '3 errors' }]);
  expect([pull.reviews.length, pull.comments.length]).toEqual([0, 3]);
});

test('its finished review outlasts a push to the base, can be re-run, and its comments dismissed and fixed', async () => {
  const { pull } = await leftByFirstRelease({ status: 'completed' });
  const { repository } = pull;
  const commentOn = (path: string) => pull.comments.find((comment) => comment.path === path)!;
  github.requests.length = 0;
  await app.settle(await pushEvent(repository, { 'src/other.h': 'struct Other {};\n' }));
  expect(writesTo(github).filter((route) => !route.includes('/comments/'))).toEqual([]);

  await app.send(repositoryEvent(repository, 'check_run', 'rerequested', { check_run: pull.checkRun }));
  expect(repository.checkRuns).toHaveLength(2);

  repository.roles.set('writer', 'write');
  await app.settle(
    replyEvent(pull, 'created', pull.reply(commentOn(JOURNAL), person('writer'), '/heirlint dismiss: meant')),
  );
  await app.push(pull, mended(SESSION));
  expect(pull.checkRun!.title).toBe('1 error; 1 dismissed');
  expect([commentOn(SESSION).body, pull.reviews]).toEqual([expect.stringContaining('This fault is gone'), []]);
});
