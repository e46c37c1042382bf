import { setTimeout as sleep } from 'node:timers/promises';
import { Octokit } from '@octokit/rest';
import { backOffMs, TemporaryError } from '../../support/back-off.js';
import { classify, statusOf } from './errors.js';

const REQUEST_TIMEOUT_MS = 30_000;
const TRIES = 3;
/** A longer wait goes back to the queue, where it holds no worker. */
const LONGEST_WAIT_MS = 10_000;

export interface ClientOptions {
  baseUrl: string;
  /** `refresh` is set once the last token was refused. */
  token: (refresh: boolean) => Promise<string>;
  /** The first back-off. */
  retryMs: number;
}

/** Octokit takes a body that breaks off for an empty one, and an empty list of comments would double them all. */
async function fetchWhole(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, { ...init, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });
  await response.clone().arrayBuffer();
  return response;
}

/** With no retries, throttling or logging of its own. */
export function plainOctokit(baseUrl: string): Octokit {
  const quiet = (): void => {};
  const log = { debug: quiet, info: quiet, warn: quiet, error: quiet };
  return new Octokit({ baseUrl, userAgent: 'heirlint', log, request: { fetch: fetchWhole } });
}

/** One identity's access to the API. Reads are retried. Writes never are, unless the caller asks with `persist`. */
export class GitHub {
  readonly api: Octokit;
  readonly #options: ClientOptions;
  #tokenRefused = false;
  #limitedUntil = 0;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.api = plainOctokit(options.baseUrl);
    this.api.hook.wrap('request', (request, endpoint) => {
      const send = async (): Promise<Awaited<ReturnType<typeof request>>> => {
        const token = await this.token();
        endpoint.headers.authorization = `${token.split('.').length === 3 ? 'bearer' : 'token'} ${token}`;
        return this.#guard(async () => request(endpoint));
      };
      return endpoint.method === 'GET' ? this.persist(send) : send();
    });
  }

  async token(): Promise<string> {
    const token = await this.#guard(() => this.#options.token(this.#tokenRefused));
    this.#tokenRefused = false;
    return token;
  }

  /** For a refusal that this client did not see, such as git's. */
  discardToken(): void {
    this.#tokenRefused = true;
  }

  /** Repeats the action after a temporary failure. A failed write may have taken effect, so the action must read first. */
  async persist<T>(action: () => Promise<T>): Promise<T> {
    for (let failures = 1; ; failures++) {
      try {
        return await action();
      } catch (error) {
        if (!(error instanceof TemporaryError) || failures === TRIES || error.retryAfterMs > LONGEST_WAIT_MS)
          throw error;
        await sleep(backOffMs(error, failures, this.#options.retryMs));
      }
    }
  }

  async #guard<T>(send: () => Promise<T>): Promise<T> {
    // GitHub bans clients that go on asking while they are limited.
    const retryAfterMs = this.#limitedUntil - Date.now();
    if (retryAfterMs > 0) throw new TemporaryError("GitHub's rate limit is used up", { retryAfterMs });
    try {
      return await send();
    } catch (cause) {
      if (statusOf(cause) === 401) this.discardToken();
      const error = classify(cause);
      if (error instanceof TemporaryError) {
        this.#limitedUntil = Math.max(this.#limitedUntil, Date.now() + error.retryAfterMs);
      }
      throw error;
    }
  }
}
