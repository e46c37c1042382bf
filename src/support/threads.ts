import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Options, Tinypool } from 'tinypool';

/** A worker takes a few tenths of a second to start and warm up, which fewer files do not repay. */
const FILES_PER_WORKER = 200;
const MOST_WORKERS = 7;

export const sharedCells = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));

export const spareCores = (): number => availableParallelism() - 1;

/** How many threads should work beside this one. */
export function workersFor(files: number): number {
  return Math.min(spareCores(), MOST_WORKERS, Math.floor(files / FILES_PER_WORKER));
}

export async function startPool(script: string, threads: number, options: Options = {}): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  return new Tinypool({ filename: pathToFileURL(script).href, minThreads: threads, maxThreads: threads, ...options });
}
