import { fork } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TemporaryError } from '../../support/back-off.js';

export interface SandboxRequest<Input> {
  input: Input;
  memoryMb: number;
  parentPid: number;
  scratch: string;
}

export type SandboxAnswer<Output> = { output: Output } | { error: string };

/** What the work itself threw, as opposed to a crash or a limit. */
export class WorkError extends Error {}

/** What the watchdog writes to standard error before it kills the process. */
export const OUT_OF_MEMORY = 'heirlint: out of memory';

/** The App's key, its webhook secret and its Redis password stay out of the process that reads foreign text. */
const INHERITED = /^(PATH|HOME|LANG|NODE_OPTIONS|SYSTEMROOT|HEIRLINT_CACHE_MB)$/i;

/** Sent by an operator or by the kernel for the machine's sake, and so no fault of this review. */
const FROM_OUTSIDE = ['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'];

function explainDeath(code: number | null, signal: string | null, stderr: string, memoryMb: number): Error {
  if (stderr.includes(OUT_OF_MEMORY) || stderr.includes('heap out of memory')) {
    return new Error(`the review needed more than its memory limit of ${memoryMb} MB (HEIRLINT_REVIEW_MEMORY_MB)`);
  }
  if (signal && FROM_OUTSIDE.includes(signal)) return new TemporaryError(`the analysis was stopped by ${signal}`);
  return new Error(`the analysis crashed with ${signal ?? `exit status ${code}`}`, { cause: stderr });
}

/**
 * Runs a script that calls `answerParent` in a process of its own. A thread would not do: a crash in the native
 * parser takes the whole process with it, and no thread's limit covers native memory.
 */
export async function runSandboxed<Input, Output>(
  script: string,
  input: Input,
  { memoryMb, signal }: { memoryMb: number; signal: AbortSignal },
): Promise<Output> {
  // A process that is killed cannot remove its temporary copies of the source.
  const scratch = await mkdtemp(join(tmpdir(), 'heirlint-review-'));
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  try {
    return await new Promise<Output>((resolve, reject) => {
      const child = fork(script, {
        env: { ...Object.fromEntries(inherited), TMPDIR: scratch, TEMP: scratch },
        execArgv: [`--max-old-space-size=${memoryMb}`],
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
        serialization: 'advanced',
        // Out of the terminal's process group, so that Ctrl-C lets it finish.
        detached: true,
        signal,
        killSignal: 'SIGKILL',
      });
      let stderr = '';
      let answer: SandboxAnswer<Output> | undefined;
      child.stderr?.on('data', (chunk) => (stderr = (stderr + chunk).slice(-16_384)));
      child.on('message', (message: SandboxAnswer<Output>) => (answer = message));
      child.on('error', (error) => void (signal.aborted || reject(error)));
      child.on('close', (code, killedBy) => {
        if (answer && 'output' in answer) resolve(answer.output);
        else if (answer) reject(new WorkError(answer.error));
        else reject(signal.aborted ? signal.reason : explainDeath(code, killedBy, stderr, memoryMb));
      });
      // If it is dead already, `close` says why.
      child.send({ input, memoryMb, parentPid: process.pid, scratch } satisfies SandboxRequest<Input>, () => {});
    });
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
