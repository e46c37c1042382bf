// Counts what an hour of pushes to a base branch costs. Each push is finished before the next, so none is collapsed.
import { pullEvent, pushEvent } from '../../test/stand-in/webhooks.js';
import { faulty, JOURNAL, mended, SESSION } from '../../test/support/demo-library.js';
import type { Deployment } from '../../test/support/deployment.js';
import { until } from '../../test/support/until.js';
import { GATED, gateway, launch, printFigures } from './common.js';

const PUSHES = 20;
const REQUESTS_AN_HOUR = 5000;
const WRITES_AN_HOUR = 500;
const WRITES_A_MINUTE = 80;

export async function countBaseMoves(app: Deployment, count: number, end: number): Promise<boolean> {
  const { github } = app;
  const server = launch(app, 'serve', { HEIRLINT_CONCURRENCY: '2' }, Infinity);
  github.webhooks.url = await server.url();
  const logged = (message: string, times: number) =>
    until(message, () => server.log.filter(({ msg }) => msg === message).length >= times, end - Date.now());

  // One pull request in twenty has a fault that comes and goes with one push in four.
  const repository = await app.library(GATED);
  for (let number = 0; number < count; number++) {
    const files = number % 20 ? (number % 2 ? faulty : mended)(SESSION) : faulty(JOURNAL);
    await github.deliver(pullEvent(await repository.openPull(files), 'opened'));
  }
  await logged('Finished a review', count);

  const costs: { requests: number; writes: number }[] = [];
  let wrong = 0;
  for (let push = 1; push <= PUSHES; push++) {
    const hasGateway = push % 8 < 4;
    const change = gateway(hasGateway);
    github.requests.length = 0;
    await github.deliver(await pushEvent(repository, { ...change, 'src/other.h': `struct Other${push % 2} {};\n` }));
    await logged('Rechecked a pull request', push * count);
    const routes = github.requests.map(({ route }) => route).filter((route) => / \/(repos|users)\//.test(route));
    costs.push({ requests: routes.length, writes: routes.filter((route) => !route.startsWith('GET')).length });
    const affected = repository.pulls.filter((_, number) => number % 20 === 0);
    wrong += affected.filter(({ checkRun }) => checkRun!.conclusion !== (hasGateway ? 'failure' : 'success')).length;
  }

  const sum = (name: 'requests' | 'writes') => costs.reduce((total, cost) => total + cost[name], 0);
  const mostWrites = Math.max(...costs.map(({ writes }) => writes));
  printFigures(`${PUSHES} pushes to the base of ${count} open pull requests`, {
    [`Requests, of ${REQUESTS_AN_HOUR} an hour`]: sum('requests'),
    [`Writes, of ${WRITES_AN_HOUR} an hour`]: sum('writes'),
    [`Most writes for one push, of ${WRITES_A_MINUTE} a minute`]: mostWrites,
    'Fewest requests for one push': Math.min(...costs.map(({ requests }) => requests)),
    'Verdicts out of date after a push': wrong,
  });
  return (
    !wrong && sum('requests') <= REQUESTS_AN_HOUR && sum('writes') <= WRITES_AN_HOUR && mostWrites <= WRITES_A_MINUTE
  );
}
