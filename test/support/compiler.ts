import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from './git.js';

/** Runs g++, or the compiler that CXX names, in a folder that holds the files. */
export function compile(files, args, { compiler = process.env.CXX ?? 'g++', showsWarnings = false } = {}) {
  const cwd = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const run = spawnSync(compiler, ['-std=c++20', ...(showsWarnings ? [] : ['-w']), '-I.', '-Iinclude', ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    env: { ...process.env, LC_ALL: 'C' },
  });
  if (run.error) throw run.error;
  return { cwd, status: run.status, stdout: run.stdout, stderr: run.stderr };
}

/** Builds a case's sources with its probe under AddressSanitizer and runs it. Gives what failed, or ''. */
export function probeFailure(files, probe) {
  const sources = ['probe.cpp', ...Object.keys(files).filter((path) => /\.(cpp|cc)$/.test(path))];
  const build = compile({ ...files, 'probe.cpp': probe }, [
    '-fsanitize=address',
    '-DHEAD=1',
    ...sources,
    '-o',
    'probe',
  ]);
  if (build.status !== 0) return build.stderr;
  const run = spawnSync(join(build.cwd, 'probe'), { encoding: 'utf8', timeout: 20_000 });
  return run.status === 0 ? '' : `exit ${run.status}: ${run.stderr}`;
}
