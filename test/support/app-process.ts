import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../src/support/package-files.js';
import { until } from './until.js';

export const preload = (name: string) => `--import ${pathToFileURL(packageFile('test', 'support', name))}`;

/** Set HEIRLINT_PROGRAM to see what the tests make of another build. */
const PROGRAM = process.env.HEIRLINT_PROGRAM ?? packageFile('dist', 'heirlint.cjs');

export interface Launch {
  cwd: string;
  env: Record<string, string | undefined>;
  /** Another installation's entry point. */
  program?: string;
}

/** The built command as a process of its own. It inherits no settings, and can reach only loopback. */
export class AppProcess {
  readonly child: ChildProcess;
  readonly exited: Promise<number | string>;
  readonly log: { msg?: string; [field: string]: unknown }[] = [];
  stdout = '';
  stderr = '';

  constructor(args: string[], { cwd, env, program = PROGRAM }: Launch) {
    const NODE_OPTIONS = `${preload('loopback-preload.js')} ${env.NODE_OPTIONS ?? ''}`;
    const defaults = { PATH: process.env.PATH, HOME: cwd, TMPDIR: cwd, HOST: '127.0.0.1', PORT: '0' };
    this.child = spawn(process.execPath, [program, ...args], { cwd, env: { ...defaults, ...env, NODE_OPTIONS } });
    this.exited = once(this.child, 'close').then(([code, signal]) => code ?? signal);
    this.child.stderr!.on('data', (chunk) => (this.stderr += chunk));
    createInterface({ input: this.child.stdout! }).on('line', (line) => {
      this.stdout += `${line}\n`;
      if (line.startsWith('{"level"') && line.endsWith('"}')) this.log.push(JSON.parse(line));
    });
  }

  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(`the output ${pattern}`, () => {
      const match = pattern.exec(this.stdout);
      if (!match && this.child.stdout!.closed) throw new Error(`It ended early:\n${this.stdout}${this.stderr}`);
      return match;
    });
  }

  async url(): Promise<string> {
    return (await this.printed(/Listening on ([\w:/.]+)/))[1]!;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }
}
