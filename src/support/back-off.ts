/** A failure that is expected to pass, such as a server error or a commit that has not arrived yet. */
export class TemporaryError extends Error {
  /** The least time to wait, where the other side named one. */
  readonly retryAfterMs: number;

  constructor(message: string, options: { retryAfterMs?: number; cause?: unknown } = {}) {
    super(message, options);
    this.name = 'TemporaryError';
    this.retryAfterMs = options.retryAfterMs ?? 0;
  }
}

const LONGEST_BACK_OFF_MS = 10 * 60_000;

/** Doubles with each failure. The jitter keeps jobs that failed together from returning together. */
export function backOffMs(error: unknown, failures: number, firstMs: number): number {
  const doubled = Math.min(firstMs * 2 ** (failures - 1), LONGEST_BACK_OFF_MS);
  const asked = error instanceof TemporaryError ? error.retryAfterMs : 0;
  return Math.ceil(asked + doubled * (0.75 + Math.random() / 4));
}
