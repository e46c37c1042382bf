import { TemporaryError } from '../../support/back-off.js';

interface RequestFailure extends Error {
  status: number;
  response?: { headers: Record<string, string | undefined> };
}

const DEFAULT_RATE_LIMIT_WAIT_MS = 60_000;

const isRequestFailure = (error: unknown): error is RequestFailure =>
  error instanceof Error && 'status' in error && typeof error.status === 'number';

export const statusOf = (error: unknown): number | undefined => (isRequestFailure(error) ? error.status : undefined);

function rateLimitWaitMs({ status, message, response }: RequestFailure): number | undefined {
  if (![403, 422, 429].includes(status)) return undefined;
  const headers = response?.headers ?? {};
  const waits = [
    Number(headers['retry-after']) * 1000,
    headers['x-ratelimit-remaining'] === '0' ? Number(headers['x-ratelimit-reset']) * 1000 - Date.now() : NaN,
    status === 429 || /rate limit|submitted too quickly/i.test(message) ? DEFAULT_RATE_LIMIT_WAIT_MS : NaN,
  ];
  const wait = waits.find(Number.isFinite);
  return wait && Math.max(wait, 1);
}

/** A `TemporaryError` for what is worth another try. Octokit reports a broken connection as a 500. */
export function classify(error: unknown): unknown {
  if (!isRequestFailure(error)) return error;
  const retryAfterMs = rateLimitWaitMs(error);
  if (retryAfterMs !== undefined) return new TemporaryError("GitHub's rate limit is used up", { retryAfterMs });
  if (error.status < 500 && error.status !== 401) return error;
  const what = error.response ? `answered ${error.status}` : 'could not be reached';
  return new TemporaryError(`GitHub ${what}: ${error.message.slice(0, 200)}`);
}

/** For `.catch`: the given statuses are an answer, and give undefined. */
export const allowStatus =
  (...statuses: number[]) =>
  (error: unknown): undefined => {
    if (!statuses.includes(statusOf(error) ?? 0)) throw error;
    return undefined;
  };

/** For `.catch`: a webhook can be ahead of the servers that answer for what it announces. */
export const notThereYet =
  (what: string) =>
  (error: unknown): never => {
    throw statusOf(error) === 404 ? new TemporaryError(`GitHub does not find ${what}`) : error;
  };

/** For `.catch` on a read that the App's permissions allow: GitHub may refuse it for a while all the same. */
export const refusedForNow =
  (what: string) =>
  (error: unknown): never => {
    throw statusOf(error) === 403
      ? new TemporaryError(`GitHub refuses to show ${what} (403)`, { cause: error })
      : error;
  };

/** A 404 also answers for a commit that has not reached this server yet, which says nothing of what it holds. */
export const isNoSuchThing = (error: unknown): boolean =>
  statusOf(error) === 404 && !/no commit found/i.test((error as Error).message);
