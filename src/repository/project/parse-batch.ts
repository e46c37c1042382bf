import type { Tinypool } from 'tinypool';
import { packIndexes } from '../../cpp/lexical/file-index.js';
import { Pacer } from '../../support/pacer.js';
import { packageFile } from '../../support/package-files.js';
import { startPool, workersFor } from '../../support/threads.js';
import { cppFilesOf, type ProgressListener } from './project.js';
import type { Side } from './side.js';
import { decodeEntry } from './summary-store.js';
import type { SummaryTask, WorkerSetup } from './summary-worker.js';

const FILES_PER_CHUNK = 12;
/** So that a worker never waits while this thread is busy. */
const CHUNKS_IN_FLIGHT = 4;

function startParsers({ setup }: Side, threads: number): Promise<Tinypool> {
  const files = cppFilesOf([setup.snapshot]).filter(([, blob]) => setup.tables.indexes.has(blob));
  const packed = packIndexes(new Map(files.map(([, blob]) => [blob, setup.tables.indexes.get(blob)!])));
  const workerData: WorkerSetup = {
    files,
    packed,
    outside: setup.tables.outside,
    profile: setup.profile,
    includeDirs: setup.includeDirs,
  };
  const options = {
    concurrentTasksPerWorker: CHUNKS_IN_FLIGHT,
    workerData,
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  };
  return startPool(packageFile('dist', 'summary-worker.js'), threads, options);
}

/**
 * Parses many files: this thread from the first on, and for a large batch every other core from the last back.
 * `andThen` runs here on each file in turn, so that its work overlaps the workers' parsing.
 */
export async function parseBatch(
  side: Side,
  paths: readonly string[],
  onProgress?: ProgressListener,
  andThen?: (path: string) => void,
): Promise<void> {
  const unparsed = paths.filter((path) => side.needsParsing(path));
  const threads = workersFor(unparsed.length);
  const pool = threads > 0 ? await startParsers(side, threads) : undefined;
  let isDone = false;

  async function workHere(): Promise<void> {
    const pacer = new Pacer();
    for (const [done, path] of paths.entries()) {
      onProgress?.({ phase: 'Parsing', done, total: paths.length });
      side.summaryOf(path);
      andThen?.(path);
      await pacer.breathe();
    }
  }

  async function workThere(workers: Tinypool): Promise<void> {
    while (unparsed.length && !isDone) {
      const chunk = unparsed.splice(-FILES_PER_CHUNK).filter((path) => side.needsParsing(path));
      const task: SummaryTask = chunk.map((path) => ({ path, text: side.textOf(path) }));
      // What a worker fails to parse is parsed here, when it is asked for.
      const results = (await workers.run(task).catch(() => [])) as (string | undefined)[];
      results.forEach(
        (text, i) => text && side.needsParsing(chunk[i]!) && side.adopt(chunk[i]!, decodeEntry(text), text),
      );
    }
  }

  const helping = Array.from({ length: threads * CHUNKS_IN_FLIGHT }, () => workThere(pool!));
  try {
    await workHere();
  } finally {
    isDone = true;
    await Promise.allSettled(helping);
    await pool?.destroy();
  }
}
