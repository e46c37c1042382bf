import { setTimeout as sleep } from 'node:timers/promises';
import { Octokit } from '@octokit/rest';
import { backOffMs, TemporaryError } from '../../support/back-off.js';
import { remember } from '../../support/collections.js';
import { classify, isNoSuchThing, statusOf } from './errors.js';
import { RateLimit } from './rate-limit.js';
import { Token, type TokenSource } from './token.js';

const REQUEST_TIMEOUT_MS = 30_000;
const TRIES = 3;
/** A longer wait goes back to the queue, where it holds no worker. */
const LONGEST_WAIT_MS = 10_000;

export interface ClientOptions extends TokenSource {
  baseUrl: string;
  /** The first back-off. */
  retryMs: number;
}

interface Habits {
  /** Answers by URL. With it, nothing is read twice. */
  memory?: Map<string, Promise<unknown>>;
  /** Called after a write that failed and may yet take effect. */
  onUnsureWrite?: () => void;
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
  readonly #token: Token;
  readonly #limit: RateLimit;

  constructor(options: ClientOptions, { memory, onUnsureWrite }: Habits = {}, sameAs?: GitHub) {
    this.#options = options;
    this.#token = sameAs ? sameAs.#token : new Token(options);
    this.#limit = sameAs ? sameAs.#limit : new RateLimit();
    this.api = plainOctokit(options.baseUrl);
    this.api.hook.wrap('request', (request, endpoint) => {
      const send = (): Promise<Awaited<ReturnType<typeof request>>> =>
        this.#send(async (authorization) => {
          endpoint.headers.authorization = authorization;
          try {
            const response = await request(endpoint);
            this.#limit.observe(response.headers);
            return response;
          } catch (error) {
            if (endpoint.method !== 'GET' && (statusOf(error) ?? 0) >= 500) onUnsureWrite?.();
            throw error;
          }
        });
      if (endpoint.method !== 'GET') return send();
      if (!memory) return this.persist(send);
      const { url } = this.api.request.endpoint.parse(endpoint);
      const read = (): Promise<unknown> =>
        this.persist(send).catch((error: unknown) => {
          if (!isNoSuchThing(error)) memory.delete(url);
          throw error;
        });
      return remember(memory, url, read) as ReturnType<typeof send>;
    });
  }

  /** A client with the same token and limits. */
  with(habits: Habits): GitHub {
    return new GitHub(this.#options, habits, this);
  }

  token(): Promise<string> {
    return this.#limit.guard(() => this.#token.get());
  }

  /** How long work that nobody waits for should leave the remaining requests to the rest. */
  lowForMs(): number {
    return this.#limit.lowForMs();
  }

  /** As `persist`, for work in which git sends the token. Git does not reliably tell a refusal from other failures. */
  persistWithGit<T>(action: () => Promise<T>): Promise<T> {
    return this.persist(async () => {
      const token = await this.token();
      try {
        const result = await action();
        this.#token.settled(token);
        return result;
      } catch (error) {
        if (error instanceof TemporaryError && !error.retryAfterMs) await this.#token.refused(token);
        throw error;
      }
    });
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

  /** A request that was refused for its token had no effect, so even a write can be sent again. */
  async #send<T>(request: (authorization: string) => Promise<T>): Promise<T> {
    const token = await this.token();
    return this.#limit.guard(async () => {
      for (;;) {
        try {
          const answer = await request(`${token.split('.').length === 3 ? 'bearer' : 'token'} ${token}`);
          this.#token.accepted(token);
          return answer;
        } catch (error) {
          const isDenied = statusOf(error) === 403 && classify(error) === error;
          const isForToken = statusOf(error) === 401 || (isDenied && this.#token.isUntried(token));
          if (!isForToken || !(await this.#token.refused(token))) throw error;
        }
      }
    });
  }
}
