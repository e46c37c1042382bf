import type { Logger } from 'pino';
import type { Job } from './job.js';
import type { Notes } from './notes.js';

export type Batch = [Job, ...Job[]];

export interface Attempt {
  /** How often this key has failed in a row. */
  failures: number;
  /** Aborts when another worker may have taken the key over. */
  signal: AbortSignal;
}

/** Gets every pending job of one key, oldest first. They stay pending, and come again later, if it throws. */
export type Handler = (jobs: Batch, attempt: Attempt) => Promise<void>;

export interface QueueOptions {
  log: Logger;
  /** The first back-off. */
  retryMs: number;
  /** How long a worker may be silent before its work goes to another. */
  leaseMs: number;
}

/** Counted in keys, so that three pushes to one pull request are one. */
export interface Depth {
  waiting: number;
  active: number;
  delayed: number;
}

export interface Queue {
  readonly notes: Notes;
  /** Resolves once the job would outlive this process. */
  add(job: Job): Promise<void>;
  consume(handler: Handler, concurrency: number): void;
  depth(): Promise<Depth>;
  /** Rejects, with the reason, while `add` would. */
  checkReady(): Promise<void>;
  /** Starts no more work and waits for what is running. What is pending stays stored. */
  close(): Promise<void>;
}

export function oldestFirst(jobs: Job[]): Batch | undefined {
  const [first, ...rest] = jobs.toSorted((a, b) => a.acceptedAt - b.acceptedAt);
  return first && [first, ...rest];
}
