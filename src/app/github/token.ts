import { setTimeout as sleep } from 'node:timers/promises';

const SETTLING_POLL_MS = 1000;

export interface TokenSource {
  /** `refresh` is set once the last token has expired or was revoked. */
  token: (refresh: boolean) => Promise<string>;
  /** How long a new token may be refused because it has not reached all of GitHub's servers. */
  settlesMs?: number;
}

/** Tells a token that is too new from one that is too old. A newer one would only be refused for longer. */
export class Token {
  #value: string | undefined;
  #accepted: string | undefined;
  #settledAt = 0;
  #isSpent = false;
  #fetching: Promise<string> | undefined;

  constructor(private readonly source: TokenSource) {}

  get(): Promise<string> {
    return (this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined)));
  }

  /** Waits a moment and gives true where it is worth sending the same token again. Otherwise the next one is new. */
  async refused(value = this.#value): Promise<boolean> {
    if (value !== this.#value) return false;
    if (Date.now() < this.#settledAt) return sleep(SETTLING_POLL_MS, true);
    this.#isSpent = true;
    return false;
  }

  /** One server has taken it, which the others need not. */
  accepted(value: string): void {
    this.#accepted = value;
  }

  /** While it is new and has never worked, even a 403 may be about the token. */
  isUntried(value: string): boolean {
    return value === this.#value && value !== this.#accepted && Date.now() < this.#settledAt;
  }

  /** Git has taken it too, so a refusal now means that it has expired. */
  settled(value: string): void {
    if (value === this.#value) this.#settledAt = 0;
  }

  async #fetch(): Promise<string> {
    const value = await this.source.token(this.#isSpent);
    this.#isSpent = false;
    if (value !== this.#value) [this.#value, this.#settledAt] = [value, Date.now() + (this.source.settlesMs ?? 0)];
    return value;
  }
}
