import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, expect, test, vi } from 'vitest';
import { runSandboxed } from '../../../src/app/runner/sandbox.js';
import { TemporaryError } from '../../../src/support/back-off.js';
import { packageFile } from '../../../src/support/package-files.js';
import { until } from '../../support/until.js';

const folder = mkdtempSync(join(tmpdir(), 'heirlint-sandbox-'));
afterAll(() => rmSync(folder, { recursive: true }));

// A small package with the real inside of the sandbox, around work of the test's choosing.
writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
buildSync({
  entryPoints: ['answer-parent.ts', 'watchdog-worker.ts'].map((name) => packageFile('src', 'app', 'runner', name)),
  outdir: join(folder, 'dist'),
  bundle: true,
  format: 'esm',
  platform: 'node',
});

let scripts = 0;
function run(work: string, { memoryMb = 512, signal = new AbortController().signal } = {}) {
  const script = join(folder, `${++scripts}.js`);
  const inside = pathToFileURL(join(folder, 'dist', 'answer-parent.js'));
  const imports = `import * as fs from 'node:fs'; import { answerParent } from '${inside}';`;
  writeFileSync(script, `${imports} answerParent(async (input) => { ${work} });`);
  return runSandboxed(script, { folder }, { memoryMb, signal });
}

test('gives back the result, or the error', async () => {
  expect(await run('return new Map([[input.folder, 1]])')).toEqual(new Map([[folder, 1]]));
  await expect(run('throw new Error("no such commit")')).rejects.toThrow('no such commit');
});

test("keeps the App's secrets out", async () => {
  for (const name of ['PRIVATE_KEY', 'WEBHOOK_SECRET', 'REDIS_URL', 'GITHUB_TOKEN']) vi.stubEnv(name, 'a secret');
  const seen = await run('return JSON.stringify(process.env)');
  vi.unstubAllEnvs();
  expect(seen).toContain('PATH');
  expect(seen).not.toContain('a secret');
});

test('a native crash is final, and a kill from outside is worth another try', async () => {
  const crash = await run('process.kill(process.pid, "SIGSEGV"); for (;;);').catch((error) => error);
  expect(crash).toMatchObject({ name: 'Error', message: 'the analysis crashed with SIGSEGV' });
  await expect(run('process.kill(process.pid, "SIGKILL"); for (;;);')).rejects.toBeInstanceOf(TemporaryError);
});

test('stops work that passes the memory limit outside the heap and never yields', async () => {
  const work = 'globalThis.kept = Buffer.alloc(200 * 2 ** 20, 1); for (;;);';
  await expect(run(work, { memoryMb: 150 })).rejects.toThrow('memory limit of 150 MB');
});

test('stops work that never ends, and removes its temporary files', async () => {
  const abort = new AbortController();
  const note = join(folder, 'scratch');
  const work = `fs.writeFileSync(input.folder + '/scratch', process.env.TMPDIR); for (;;);`;
  const running = run(work, { signal: abort.signal });
  const scratch = await until('the work to start', () => existsSync(note) && readFileSync(note, 'utf8'));
  abort.abort(new Error('out of time'));
  await expect(running).rejects.toThrow('out of time');
  expect(existsSync(scratch)).toBe(false);
});
