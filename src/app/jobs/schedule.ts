import { canWait, type Job, jobKey } from './job.js';
import type { Depth } from './queue.js';

export interface Entry {
  key: string;
  installationId: number;
  /** By file name. */
  jobs: Map<string, Job>;
  state: keyof Depth;
  failures: number;
  canWait: boolean;
}

/** Decides which key goes next: what can wait does, installations take turns, and within one the longest wait wins. */
export class Schedule {
  readonly #entries = new Map<string, Entry>();
  readonly #lastTurn = new Map<number, number>();
  #turn = 0;

  add(name: string, job: Job): void {
    const key = jobKey(job);
    const { installationId } = job;
    const entry = this.#entries.get(key) ?? {
      key,
      installationId,
      jobs: new Map(),
      state: 'waiting',
      failures: 0,
      canWait: true,
    };
    entry.canWait &&= canWait(job);
    entry.jobs.set(name, job);
    this.#entries.set(key, entry);
  }

  take(): Entry | undefined {
    const lastTurn = (entry: Entry): number => this.#lastTurn.get(entry.installationId) ?? 0;
    const isBefore = (a: Entry, b: Entry): boolean => (a.canWait === b.canWait ? lastTurn(a) < lastTurn(b) : b.canWait);
    let next: Entry | undefined;
    for (const entry of this.#entries.values()) {
      if (entry.state === 'waiting' && (!next || isBefore(entry, next))) next = entry;
    }
    if (!next) return undefined;
    this.#lastTurn.set(next.installationId, ++this.#turn);
    next.state = 'active';
    return next;
  }

  /** Jobs that came in the meantime go to the back of the line. */
  finish(entry: Entry, names: string[]): void {
    this.#entries.delete(entry.key);
    for (const name of names) entry.jobs.delete(name);
    for (const [name, job] of entry.jobs) this.add(name, job);
  }

  depth(): Depth {
    const depth = { waiting: 0, active: 0, delayed: 0 };
    for (const { state } of this.#entries.values()) depth[state]++;
    return depth;
  }
}
