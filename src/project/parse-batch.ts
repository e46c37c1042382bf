import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { packIndexes } from '../lexical/file-index.js';
import { packageFile } from '../support/package-files.js';
import { cppFilesOf, type ProgressListener } from './project.js';
import type { Side } from './side.js';
import type { SummaryEntry } from './summary-maker.js';
import type { SummaryTask, WorkerSetup } from './summary-worker.js';

const FILES_PER_CHUNK = 12;
/** A worker takes a few tenths of a second to start and warm up, which fewer files do not repay. */
const FILES_PER_WORKER = 200;
const MOST_WORKERS = 7;
const FILES_PER_READ = 600;

async function startPool({ setup }: Side, threads: number): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  const files = cppFilesOf([setup.snapshot]).filter(([, blob]) => setup.tables.indexes.has(blob));
  const packed = packIndexes(new Map(files.map(([, blob]) => [blob, setup.tables.indexes.get(blob)!])));
  const workerData: WorkerSetup = { files, packed, profile: setup.profile, includeDirs: setup.includeDirs };
  const filename = pathToFileURL(packageFile('dist', 'summary-worker.js')).href;
  return new Tinypool({ filename, minThreads: threads, maxThreads: threads, workerData });
}

/** Parses many files ahead of need: on this thread, and for a large batch on every other core too. */
export async function parseBatch(side: Side, paths: readonly string[], onProgress?: ProgressListener): Promise<void> {
  const queue = paths.filter((path) => side.needsParsing(path));
  const threads = Math.min(availableParallelism() - 1, MOST_WORKERS, Math.floor(queue.length / FILES_PER_WORKER));
  const pool = threads > 0 ? await startPool(side, threads) : undefined;
  let taken = 0;

  function takeChunk(): string[] {
    if (taken % FILES_PER_READ === 0) side.prepare(queue.slice(taken, taken + FILES_PER_READ));
    onProgress?.({ phase: 'Parsing', done: taken, total: queue.length });
    return queue.slice(taken, (taken += FILES_PER_CHUNK));
  }

  async function workHere(): Promise<void> {
    while (taken < queue.length) {
      for (const path of takeChunk()) {
        side.summaryOf(path);
        // Native syntax trees are freed only between turns of the event loop.
        await setImmediate();
      }
    }
  }

  async function workThere(workers: Tinypool): Promise<void> {
    while (taken < queue.length) {
      const task: SummaryTask = takeChunk().flatMap((path) => [{ path, text: side.textOf(path) }]);
      // What a worker fails to parse is parsed here, when it is asked for.
      const results = (await workers.run(task).catch(() => [])) as (string | undefined)[];
      results.forEach((json, i) => json && side.adopt(task[i]!.path, JSON.parse(json) as SummaryEntry, json));
    }
  }

  try {
    // Two chunks a worker, so that it never waits while this thread parses.
    await Promise.all([...Array.from({ length: threads * 2 }, () => workThere(pool!)), workHere()]);
  } finally {
    await pool?.destroy();
  }
}
