import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../support/package-files.js';
import type { SandboxAnswer, SandboxRequest } from './sandbox.js';

/** The inside of `runSandboxed`: does one piece of work under the watchdog, answers, and ends. */
export async function answerParent<Input, Output>(work: (input: Input) => Promise<Output>): Promise<void> {
  const [{ input, ...limits }] = (await once(process, 'message')) as [SandboxRequest<Input>];
  const watchdog = new Worker(packageFile('dist', 'watchdog-worker.js'), { workerData: limits, execArgv: [] });
  const answer: SandboxAnswer<Output> = await Promise.all([once(watchdog, 'message'), work(input)]).then(
    ([, output]) => ({ output }),
    (error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }),
  );
  process.send?.(answer, () => process.exit());
}
