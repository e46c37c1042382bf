import { afterAll, beforeAll, expect, test } from 'vitest';
import { CheckRuns } from '../../../src/app/github/check-run.js';
import type { CheckReport } from '../../../src/app/github/checks.js';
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
  digest: 'aa',
  annotations: lines.map(annotation),
};

async function connect() {
  const { id, fullName, checkRuns } = await app.library();
  const token = app.github.actionsToken(app.github.repositories.at(-1)!, { checks: 'write' });
  const [owner, name] = fullName.split('/') as [string, string];
  const github = new GitHub({ baseUrl: app.github.apiUrl, retryMs: 1, token: async () => token });
  const checks = new CheckRuns({ github, repository: { id, owner, name, cloneUrl: '', htmlUrl: '' } });
  const subject = (number: number) => ({ kind: 'pull' as const, number, headSha: 'h' });
  const start = (number: number, inputs: string) => checks.start(subject(number), { inputs, rerun: false });
  const conclude = (number: number, inputs: string, report = REPORT) =>
    checks.conclude(subject(number), inputs, async (twins) => ({ report, twins }));
  return { start, conclude, checkRuns };
}

test('annotations go in batches, each once, though every other answer is lost', async () => {
  const { start, conclude, checkRuns } = await connect();
  let updates = 0;
  app.github.intercept = async ({ route }, proceed) => {
    const reply = await proceed();
    return route.startsWith('PATCH') && ++updates % 2 ? { status: 502 } : reply;
  };
  await start(1, 'same');
  await conclude(1, 'same');
  app.github.intercept = undefined;
  expect(checkRuns).toMatchObject([
    { conclusion: 'neutral', annotations: lines.map((line) => ({ start_line: line })) },
  ]);
});

test("a run that was left in progress is taken over, and another pull request's is left alone", async () => {
  const { start, conclude, checkRuns } = await connect();
  await start(1, 'old');
  await start(12, 'old');
  await start(1, 'new');
  await conclude(1, 'new');
  expect(checkRuns.map(({ conclusion }) => conclusion)).toEqual(['neutral', null]);
});

test("a run that has some of another report's annotations is not", async () => {
  const { conclude, checkRuns } = await connect();
  let updates = 0;
  app.github.intercept = ({ route }, proceed) => (route.startsWith('PATCH') && updates++ ? { status: 400 } : proceed());
  await expect(conclude(1, 'old')).rejects.toThrow();
  app.github.intercept = undefined;
  await conclude(1, 'new', { ...REPORT, digest: 'bb', annotations: [annotation(500)] });
  expect(checkRuns).toMatchObject([{ conclusion: 'cancelled' }, { annotations: [{ start_line: 500 }] }]);
});

test('an outcome that is not final never stands in for a review', async () => {
  const { start, conclude, checkRuns } = await connect();
  await start(1, 'same');
  await conclude(1, '');
  await start(1, 'same');
  await conclude(1, 'same');
  await start(1, 'same');
  expect(checkRuns.map(({ status }) => status)).toEqual(['completed', 'completed']);
});
