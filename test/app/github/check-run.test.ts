import { afterAll, beforeAll, expect, test } from 'vitest';
import { type CheckReport, CheckRuns } from '../../../src/app/github/check-run.js';
import { GitHub } from '../../../src/app/github/client.js';
import { Deployment } from '../../support/deployment.js';

let app: Deployment;
beforeAll(async () => void (app = await Deployment.create()));
afterAll(() => app.stop());

const annotation = (line: number) => ({ path: 'a.h', line, level: 'warning' as const, title: 't', message: 'm' });
const lines = Array.from({ length: 120 }, (_, index) => index + 1);
const REPORT: CheckReport = {
  conclusion: 'neutral',
  title: 'Done',
  summary: 'All',
  annotations: lines.map(annotation),
};

async function connect() {
  const { id, fullName, checkRuns } = await app.library();
  const token = app.github.actionsToken(app.github.repositories.at(-1)!, { checks: 'write' });
  const [owner, name] = fullName.split('/') as [string, string];
  const github = new GitHub({ baseUrl: app.github.apiUrl, retryMs: 1, token: async () => token });
  const checks = new CheckRuns({ github, repository: { id, owner, name, cloneUrl: '', htmlUrl: '' } });
  const start = (number: number, inputs: string) =>
    checks.start({ kind: 'pull', number, headSha: 'h' }, { inputs, rerun: false });
  return { start, checkRuns };
}

test('annotations go in batches, each once, though every other answer is lost', async () => {
  const { start, checkRuns } = await connect();
  let updates = 0;
  app.github.intercept = async ({ route }, proceed) => {
    const reply = await proceed();
    return route.startsWith('PATCH') && ++updates % 2 ? { status: 502 } : reply;
  };
  await (
    await start(1, 'same')
  )(REPORT);
  app.github.intercept = undefined;
  expect(checkRuns).toMatchObject([
    { conclusion: 'neutral', annotations: lines.map((line) => ({ start_line: line })) },
  ]);
});

test("a run for an older base is ended, and another pull request's on the same commit is left alone", async () => {
  const { start, checkRuns } = await connect();
  await start(1, 'old');
  await start(12, 'old');
  await start(1, 'new');
  expect(checkRuns.map(({ conclusion }) => conclusion)).toEqual(['cancelled', null, null]);
});
