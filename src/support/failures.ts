import { Deadline, OutOfTime } from './deadline.js';
import { reasonOf } from './limits.js';

/** The work that had to be given up, by file. */
export class Failures {
  readonly all: { path: string; reason: string }[] = [];
  /** Checked before each attempt. Running out of time is no one file's failure, and ends them all. */
  deadline = new Deadline();

  add(path: string, reason: string): void {
    if (!this.all.some((each) => each.path === path && each.reason === reason)) this.all.push({ path, reason });
  }

  /** Runs work on one class, whose failure must not cost the others. */
  attempt<Result>(path: string, work: () => Result, what?: string): Result | undefined {
    this.deadline.check();
    try {
      return work();
    } catch (error) {
      if (error instanceof OutOfTime) throw error;
      this.add(path, what ? `${what}: ${reasonOf(error)}` : reasonOf(error));
      return undefined;
    }
  }
}
