import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { MissingDeliveries } from '../github/deliveries.js';
import type { RepositoryCache } from '../runner/repository-cache.js';
import { backOffMs } from '../../support/back-off.js';
import type { Identities } from './identities.js';
import { sweep } from './installation-jobs.js';

const MINUTE_MS = 60_000;
/** In first back-offs: the time that GitHub is given to resend a delivery and to list how that went. */
const RESEND_BACK_OFFS = 15;

export interface Chore {
  name: string;
  everyMs: number;
  /** May give a shorter wait than the usual. */
  run: () => Promise<number | void>;
}

/** Runs the chore now and then at its interval, for as long as the process lives. After a failure it returns sooner. */
export async function keepDoing({ name, everyMs, run }: Chore, retryMs: number, log: Logger): Promise<never> {
  for (let failures = 0; ;) {
    const waitMs = await run().then(
      (soonerMs) => ((failures = 0), Math.min(soonerMs || everyMs, everyMs)),
      (err: unknown) => {
        log.warn({ err }, `Could not ${name}`);
        return backOffMs(err, ++failures, retryMs);
      },
    );
    await sleep(waitMs, undefined, { ref: false });
  }
}

/** At the start for what failed while the App was down, and after that for what a proxy or Redis has refused. */
export function redelivery(
  identities: Identities,
  checkReady: () => Promise<void>,
  retryMs: number,
  log: Logger,
): Chore {
  const missing = new MissingDeliveries(identities.app, log);
  let busyRounds = 0;
  return {
    name: 'look for failed deliveries',
    everyMs: 5 * MINUTE_MS,
    async run() {
      await checkReady();
      busyRounds = (await missing.ask()) ? busyRounds + 1 : 0;
      return busyRounds && backOffMs(undefined, busyRounds, RESEND_BACK_OFFS * retryMs);
    },
  };
}

export function trimming(cache: RepositoryCache, onSize: (bytes: number) => void): Chore {
  return { name: 'trim the repository cache', everyMs: MINUTE_MS, run: async () => onSize(await cache.trim()) };
}

/** An uninstall's job reaches one worker. The others, and a server that missed the webhook, find out by asking. */
export function sweeping(cache: RepositoryCache, identities: Identities, log: Logger): Chore {
  return {
    name: 'look for removed installations',
    everyMs: 60 * MINUTE_MS,
    async run() {
      for (const installationId of new Set((await cache.keys()).map((key) => key.installationId))) {
        // One installation's trouble must not keep the others' source on disk.
        await sweep({ cache, identities, log }, installationId).catch((err: unknown) =>
          log.warn({ err, installationId }, 'Could not sweep'),
        );
      }
    },
  };
}
