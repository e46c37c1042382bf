import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Path to content. `null` deletes the file. */
export type Files = Record<string, string | Buffer | null>;

/** A folder that goes when the test ends. */
export function scratchFolder(): string {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'heirlint-test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** A real git repository on the branch `main`, untouched by the machine's git config. */
export class TestRepo {
  readonly dir = scratchFolder();

  constructor(...initFlags: string[]) {
    this.git('init', '-q', '-b', 'main', ...initFlags);
  }

  git(...args: string[]): string {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    return execFileSync('git', ['-C', this.dir, ...identity, ...args], {
      encoding: 'utf8',
      stdio: 'pipe',
      env: { ...process.env, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' },
    }).trim();
  }

  write(files: Files): void {
    for (const [path, content] of Object.entries(files)) {
      const file = join(this.dir, path);
      mkdirSync(dirname(file), { recursive: true });
      if (content === null) rmSync(file, { force: true });
      else writeFileSync(file, content);
    }
  }

  /** Writes the files, commits the whole folder and gives the commit's id. */
  commit(files: Files = {}): string {
    this.write(files);
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', 'change');
    return this.git('rev-parse', 'HEAD');
  }

  /** Leaves `main` and the checked-out `topic` each one commit past their merge base. */
  diverge(ancestor: Files, onMain: Files, onTopic: Files): void {
    const start = this.commit(ancestor);
    this.commit(onMain);
    this.git('checkout', '-q', '-b', 'topic', start);
    this.commit(onTopic);
  }
}
