// `heirlint serve` or `worker`, but an analysis of the same three trees is played back from its first run, which makes
// thousands of reviews affordable. One in HEIRLINT_LOAD_REAL still fetches and runs in full.
import { randomUUID } from 'node:crypto';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Analyser } from '../../src/app/runner/analyser.js';
import { serve, worker } from '../../src/cli/serve.js';
import { remember } from '../../src/support/collections.js';
import { gitText } from '../../test/stand-in/git.js';

const { analyse } = Analyser.prototype;
const trees = new Map<string, Promise<string>>();

Analyser.prototype.analyse = async function (request) {
  const treeOf = (commit: string) =>
    remember(trees, commit, () => gitText(`${request.repositoryId}.git`, 'rev-parse', `${commit}^{tree}`));
  const path = join('recorded', (await Promise.all(Object.values(request.commits).map(treeOf))).join('-'));
  const isReal = Math.random() * Number(process.env.HEIRLINT_LOAD_REAL) < 1;
  const recorded = isReal ? undefined : await readFile(path).catch(() => undefined);
  if (recorded) return deserialize(recorded);
  const analysis = await analyse.call(this, request);
  if (!analysis.result.unfinished.length) {
    const partial = join('recorded', randomUUID());
    await writeFile(partial, serialize(analysis));
    await rename(partial, path);
  }
  return analysis;
};

await (process.argv[2] === 'worker' ? worker() : serve());
