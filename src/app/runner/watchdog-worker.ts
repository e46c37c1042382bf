// A thread beside the analysis, which can act while the main thread is deep in the parser.
import { rmSync, writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { OUT_OF_MEMORY, type SandboxRequest } from './sandbox.js';

const INTERVAL_MS = 50;
const { memoryMb, parentPid, scratch } = workerData as Omit<SandboxRequest<unknown>, 'input'>;

function watch(): void {
  const isOrphan = process.ppid !== parentPid;
  if (!isOrphan && process.memoryUsage.rss() <= memoryMb * 2 ** 20) return;
  try {
    // The scratch folder is the parent's to remove, as long as there is one.
    if (isOrphan) rmSync(scratch, { recursive: true, force: true });
    else writeSync(2, OUT_OF_MEMORY);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

watch();
setInterval(watch, INTERVAL_MS);
parentPort?.postMessage('watching');
