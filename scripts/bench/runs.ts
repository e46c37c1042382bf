// Runs the built command in a scratch repository, and measures it.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../src/support/package-files.js';
import { git } from './library.js';

/** Makes a process report its peak memory, in KB, as the last word on standard error. */
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('',process.resourceUsage().maxRSS))`;

export interface Run {
  seconds: number;
  megabytes: number;
  stdout: string;
}

export const rounded = (value: number): number => +value.toFixed(2);

/** The value that this share of all are at most. */
export const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1]!;

export class Bench {
  readonly repo: string;
  readonly data: string;

  private constructor(scratch: string) {
    [this.repo, this.data] = [join(scratch, 'repo'), join(scratch, 'data')];
    mkdirSync(this.repo);
    git(this.repo, 'init', '--quiet');
  }

  static using<Result>(work: (bench: Bench) => Result): Result {
    const scratch = mkdtempSync(join(tmpdir(), 'heirlint-bench-'));
    try {
      return work(new Bench(scratch));
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  commitBase(): void {
    git(this.repo, 'add', '--all');
    git(this.repo, 'commit', '--quiet', '--message', 'base');
    git(this.repo, 'tag', 'base');
  }

  node(...args: string[]): Run {
    const started = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_MEMORY, ...args], {
      cwd: this.repo,
      env: { ...process.env, HEIRLINT_DATA_DIR: this.data },
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
    return { seconds: (performance.now() - started) / 1000, megabytes: Number(/\d+\s*$/.exec(stderr)) / 1024, stdout };
  }

  heirlint(...args: string[]): Run {
    return this.node(packageFile('dist', 'heirlint.cjs'), ...args, '--format', 'json', '--fail-on', 'never');
  }

  review(head: string, base = 'base'): Run {
    return this.heirlint('review', '--base', base, '--head', head);
  }

  cold<Result>(work: () => Result): Result {
    rmSync(this.data, { recursive: true, force: true });
    return work();
  }
}
