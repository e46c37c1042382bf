// Reviews the given commits in turn, in this one process, and prints its memory as JSON. Needs --expose-gc.
import { setImmediate } from 'node:timers/promises';
import { RULES } from '../../rules/index.js';
import { DEFAULT_CONFIG } from '../../src/config/config.js';
import { reviewChange } from '../../src/review/index.js';
import { openChange } from '../../src/repository/git/open-change.js';

const REVIEWS = 500;
const REVIEWS_BETWEEN_SAMPLES = 100;

const [repo, cacheDir, ...heads] = process.argv.slice(2) as [string, string, ...string[]];
const samples = [];
for (let done = 1; done <= REVIEWS; done++) {
  const change = await openChange({ repo, base: 'base', head: heads[done % heads.length] });
  await reviewChange(change, { config: DEFAULT_CONFIG, rules: RULES, cacheDir });
  if (done % REVIEWS_BETWEEN_SAMPLES) continue;
  gc!();
  await setImmediate();
  const { rss, heapUsed } = process.memoryUsage();
  samples.push({ reviews: done, 'resident MB': Math.round(rss / 2 ** 20), 'heap MB': Math.round(heapUsed / 2 ** 20) });
}
console.log(JSON.stringify(samples));
