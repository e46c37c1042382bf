import type { ChildProcess } from 'node:child_process';
import { readSync, writeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { spawnQuietGit, tryGitSync, type GitOptions } from './git.js';

/** So few that the question always fits the pipe, while git waits for its answer to be read. */
const IDS_PER_QUESTION = 50;
const IDLE_MS = 2000;

const chunk = Buffer.allocUnsafeSlow(256 * 1024);

/** Node has no documented way to wait on a child's pipe, so this one is used only where it is found. */
function blockingDescriptor(stream: unknown): number | undefined {
  const handle = (stream as { _handle?: { fd?: number; setBlocking?(on: boolean): number } | null })._handle;
  return handle?.fd !== undefined && handle.fd >= 0 && handle.setBlocking?.(true) === 0 ? handle.fd : undefined;
}

/** One `git cat-file --batch` that answers many synchronous reads. Starting git takes far longer than a read does. */
export class BatchReader {
  private running: { child: ChildProcess; idle: NodeJS.Timeout } | undefined;

  constructor(private readonly repository: GitOptions) {}

  /** Feeds git's answers to the parser, until all are given or git stops. */
  read(ids: readonly string[], parser: { done: number; push(chunk: Buffer): void }): void {
    const { child, idle } = (this.running ??= this.start());
    idle.refresh();
    const [input, output] = child.pid ? [child.stdin, child.stdout].map(blockingDescriptor) : [];
    if (input === undefined || output === undefined) {
      this.stop();
      const command = ['cat-file', '--batch', '--buffer'];
      return parser.push(tryGitSync(command, { ...this.repository, input: `${ids.join('\n')}\n` }).output);
    }
    try {
      for (let asked = 0; parser.done < ids.length;) {
        if (parser.done === asked) writeSync(input, `${ids.slice(asked, (asked += IDS_PER_QUESTION)).join('\n')}\n`);
        const length = readSync(output, chunk);
        if (!length) break;
        parser.push(chunk.subarray(0, length));
      }
    } catch (error) {
      if (!/^(?:EPIPE|ECONNRESET|EINTR)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    } finally {
      if (parser.done < ids.length) this.stop();
    }
  }

  /** Neither git nor the timer keeps this process alive, and git ends when its input does. */
  private start(): { child: ChildProcess; idle: NodeJS.Timeout } {
    const child = spawnQuietGit(['cat-file', '--batch'], this.repository);
    child.on('error', () => undefined).unref();
    for (const pipe of [child.stdin, child.stdout] as Socket[]) pipe.on('error', () => undefined).unref();
    return { child, idle: setTimeout(() => this.stop(), IDLE_MS).unref() };
  }

  private stop(): void {
    clearTimeout(this.running?.idle);
    this.running?.child.stdin?.destroy();
    this.running?.child.stdout?.destroy();
    this.running = undefined;
  }
}
