// Sends many pull requests to the App while GitHub misbehaves and processes are killed, and checks that nothing is lost
// or doubled. Then counts the requests that pushes to a base cost. It talks only to loopback, and stops at its time limit.
//
//   npm run load -- [--only redis,limits,disk] [--pulls 2000] [--repositories 20] [--seed 1] [--minutes 90]
//                   [--real 100]  one analysis in this many is run in full, and the others are played back
import { parseArgs } from 'node:util';
import { Deployment } from '../test/support/deployment.js';
import { buildApp } from './load/common.js';
import { countBaseMoves } from './load/limits.js';
import { storm } from './load/storm.js';

const PARTS = ['redis', 'limits', 'disk'];
const OPEN_ON_ONE_BASE = 200;

const option = (fallback: string) => ({ type: 'string' as const, default: fallback });
const { values } = parseArgs({
  options: {
    only: option(PARTS.join()),
    pulls: option('2000'),
    repositories: option('20'),
    seed: option('1'),
    minutes: option('90'),
    real: option('100'),
  },
});

function count(name: Exclude<keyof typeof values, 'only'>): number {
  if (!/^[1-9]\d{0,4}$/.test(values[name])) throw new Error(`--${name} must be a whole number from 1 to 99999`);
  return Number(values[name]);
}

const parts = values.only.split(',');
if (!parts.every((part) => PARTS.includes(part))) throw new Error(`--only takes any of ${PARTS.join(', ')}`);
const end = Date.now() + count('minutes') * 60_000;
const options = {
  pulls: count('pulls'),
  repositories: count('repositories'),
  seed: count('seed'),
  oneRealIn: count('real'),
  end,
};
buildApp();
for (const part of parts) {
  const app = await Deployment.create();
  try {
    const isGood = await (part === 'limits'
      ? countBaseMoves(app, Math.min(OPEN_ON_ONE_BASE, options.pulls), end)
      : storm(app, { ...options, withRedis: part === 'redis' }));
    if (!isGood) process.exitCode = 1;
  } finally {
    await app.stop();
  }
}
