// `heirlint serve` or `worker`, but an analysis of the same three trees is played back from its first run, which makes
// thousands of reviews affordable. One in HEIRLINT_LOAD_REAL still fetches and runs in full.
import { randomUUID } from 'node:crypto';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Analyser } from '../../src/app/runner/analyser.js';
import { serve, worker } from '../../src/cli/serve.js';
import { gitText } from '../../test/stand-in/git.js';

const { analyse } = Analyser.prototype;

Analyser.prototype.analyse = async function (request) {
  const commits = Object.values(request.commits).map((commit) => `${commit}^{tree}`);
  const trees = await gitText(`${request.repositoryId}.git`, 'rev-parse', ...commits);
  const path = join('recorded', trees.replaceAll('\n', '-'));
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
