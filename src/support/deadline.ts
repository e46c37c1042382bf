export class OutOfTime extends Error {}

/** The time at which a review stops. Work checks it between steps. */
export class Deadline {
  /** `at` counts as `Date.now()` does. */
  constructor(private readonly at = Infinity) {}

  check(): void {
    if (Date.now() >= this.at) throw new OutOfTime('the time limit was reached');
  }
}

/** Whether the work ended before its deadline. */
export async function isDoneInTime(work: () => Promise<void>): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    if (error instanceof OutOfTime) return false;
    throw error;
  }
}
