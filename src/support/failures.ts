import { reasonOf } from './limits.js';

/** The work that had to be given up, by file. */
export class Failures {
  readonly all: { path: string; reason: string }[] = [];

  add(path: string, reason: string): void {
    if (!this.all.some((each) => each.path === path && each.reason === reason)) this.all.push({ path, reason });
  }

  /** Runs work on one class, whose failure must not cost the others. */
  attempt<Result>(path: string, work: () => Result, what?: string): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.add(path, what ? `${what}: ${reasonOf(error)}` : reasonOf(error));
      return undefined;
    }
  }
}
