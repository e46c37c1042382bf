import { access, constants } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { backOffMs } from '../../support/back-off.js';
import { tryLock } from '../../support/lock.js';
import { JobFolder } from './job-folder.js';
import type { Job } from './job.js';
import { type Notes, notesOnDisk } from './notes.js';
import { type Depth, type Handler, oldestFirst, type Queue, type QueueOptions } from './queue.js';
import { type Entry, Schedule } from './schedule.js';

const POLL_MS = 1000;

/**
 * The queue for one machine. Any process may add to the folder, and the one that holds its lock does the work,
 * so an old and a new process can overlap during a restart.
 */
export class DiskQueue implements Queue {
  readonly #folder: JobFolder;
  readonly #options: QueueOptions;
  readonly #closing = new AbortController();
  #schedule = new Schedule();
  #consuming?: Promise<void>;
  #wake = new AbortController();

  private constructor(
    folder: JobFolder,
    readonly notes: Notes,
    options: QueueOptions,
  ) {
    this.#folder = folder;
    this.#options = options;
  }

  static async open(dataDir: string, options: QueueOptions): Promise<DiskQueue> {
    const folder = new JobFolder(join(dataDir, 'jobs'));
    await folder.create();
    return new DiskQueue(folder, await notesOnDisk(join(dataDir, 'notes')), options);
  }

  async add(job: Job): Promise<void> {
    await this.#folder.write(job);
    this.#wake.abort();
  }

  consume(handler: Handler, concurrency: number): void {
    this.#consuming = this.#consume(handler, concurrency);
  }

  async depth(): Promise<Depth> {
    return this.#schedule.depth();
  }

  async checkReady(): Promise<void> {
    await access(this.#folder.path, constants.W_OK);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#wake.abort();
    await this.#consuming;
  }

  async #consume(handler: Handler, concurrency: number): Promise<void> {
    while (!this.#closing.signal.aborted) {
      try {
        const lock = await tryLock(this.#folder.path, this.#options.leaseMs);
        if (lock) await this.#work(handler, concurrency, lock.lost).finally(lock.release);
      } catch (err) {
        this.#options.log.error({ err }, 'The job folder cannot be read');
      }
      await pause(this.#closing.signal);
    }
  }

  async #work(handler: Handler, concurrency: number, lost: AbortSignal): Promise<void> {
    const seen = new Set<string>();
    const running = new Set<Promise<void>>();
    try {
      while (!this.#closing.signal.aborted && !lost.aborted) {
        this.#wake = new AbortController();
        await this.#load(seen);
        while (running.size < concurrency && !this.#closing.signal.aborted) {
          const entry = this.#schedule.take();
          if (!entry) break;
          const run = this.#run(handler, entry, lost).then(() => {
            running.delete(run);
            this.#wake.abort();
          });
          running.add(run);
        }
        await pause(this.#wake.signal);
      }
    } finally {
      await Promise.all(running);
      this.#schedule = new Schedule();
    }
  }

  async #load(seen: Set<string>): Promise<void> {
    const names = new Set(await this.#folder.names());
    for (const name of seen) if (!names.has(name)) seen.delete(name);
    for (const name of names) {
      if (seen.has(name)) continue;
      const job = await this.#folder.read(name);
      seen.add(name);
      if (job) this.#schedule.add(name, job);
      else this.#options.log.error({ path: await this.#folder.setAside(name) }, 'Set aside an unreadable job');
    }
  }

  async #run(handler: Handler, entry: Entry, signal: AbortSignal): Promise<void> {
    const names = [...entry.jobs.keys()];
    const jobs = oldestFirst([...entry.jobs.values()]);
    try {
      if (jobs) await handler(jobs, { failures: entry.failures, signal });
      await Promise.all(names.map((name) => this.#folder.remove(name)));
      this.#schedule.finish(entry, names);
    } catch (error) {
      entry.state = 'delayed';
      const retry = (): void => {
        entry.state = 'waiting';
        this.#wake.abort();
      };
      setTimeout(retry, backOffMs(error, ++entry.failures, this.#options.retryMs)).unref();
    }
  }
}

async function pause(until: AbortSignal): Promise<void> {
  await sleep(POLL_MS, undefined, { signal: until }).catch(() => {});
}
