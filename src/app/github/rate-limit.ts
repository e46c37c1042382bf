import { TemporaryError } from '../../support/back-off.js';
import { classify } from './errors.js';

/** The share of the hour's requests that work which nobody waits for leaves to the rest. */
const RESERVE = 0.2;

/** What GitHub has said about one identity's limits. */
export class RateLimit {
  #limitedUntil = 0;
  #lowUntil = 0;

  /** Sends nothing while the limit lasts, since GitHub bans clients that go on asking. */
  async guard<T>(send: () => Promise<T>): Promise<T> {
    const retryAfterMs = this.#limitedUntil - Date.now();
    if (retryAfterMs > 0) throw new TemporaryError("GitHub's rate limit is used up", { retryAfterMs });
    try {
      return await send();
    } catch (cause) {
      const error = classify(cause);
      if (error instanceof TemporaryError) {
        this.#limitedUntil = Math.max(this.#limitedUntil, Date.now() + error.retryAfterMs);
      }
      throw error;
    }
  }

  observe(headers: Record<string, unknown>): void {
    const header = (name: string): number => Number(headers[`x-ratelimit-${name}`]);
    this.#lowUntil = header('remaining') < header('limit') * RESERVE ? header('reset') * 1000 : 0;
  }

  /** How long only the reserve will be left. */
  lowForMs(): number {
    return Math.max(this.#lowUntil - Date.now(), 0);
  }
}
