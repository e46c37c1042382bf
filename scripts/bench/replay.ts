// Reviews a real repository's commits, oldest first on one cache.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { git } from './library.js';
import { type Bench, quantile, rounded } from './runs.js';

const HEADERS = ['*.h', '*.hh', '*.hpp'];
const SOURCES = [...HEADERS, '*.inl', '*.cc', '*.cpp', '*.cxx'];

function secondsToReadAll(repo: string, commit: string): number {
  const started = performance.now();
  spawnSync('git', ['-C', repo, 'grep', '--threads=1', '-cF', 'class', commit, '--', ...SOURCES], { stdio: 'ignore' });
  return (performance.now() - started) / 1000;
}

export function replay(bench: Bench, source: string, { commits: count, tip }: { commits: number; tip: string }): void {
  // The scratch repository borrows the objects, so that nothing is written to the user's.
  const objects = git(source, 'rev-parse', '--path-format=absolute', '--git-path', 'objects');
  writeFileSync(join(bench.repo, '.git/objects/info/alternates'), objects);
  const log = git(
    source,
    'log',
    '--first-parent',
    '--min-parents=1',
    '--format=%H',
    `-${count}`,
    '--end-of-options',
    tip,
    '--',
    ...HEADERS,
  );
  if (!log) throw new Error(`no commit up to ${tip} touches a header`);
  const commits = log.split('\n').reverse();

  const runs = commits.map((commit) => ({
    ...bench.review(commit, `${commit}^`),
    unit: secondsToReadAll(bench.repo, commit),
  }));
  const at = (share: number, key: 'seconds' | 'megabytes' | 'unit') =>
    quantile(
      runs.map((run) => run[key]),
      share,
    );
  const unit = at(0.5, 'unit');
  console.log(`${commits.length} commits; a unit is git reading every C++ file once, ${rounded(unit)} s`);
  const rows = Object.entries({ median: 0.5, '95%': 0.95, slowest: 1 }).map(([name, share]) => [
    name,
    {
      s: rounded(at(share, 'seconds')),
      units: rounded(at(share, 'seconds') / unit),
      'peak MB': Math.round(at(share, 'megabytes')),
    },
  ]);
  console.table(Object.fromEntries(rows));
}
