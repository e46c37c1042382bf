import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { resendFailedDeliveries } from '../github/deliveries.js';
import type { RepositoryCache } from '../runner/repository-cache.js';
import { backOffMs } from '../../support/back-off.js';
import { AccessRevoked, type Identities } from './identities.js';

const MINUTE_MS = 60_000;
/** GitHub lists a delivery a little after it has happened, and its clock is not ours. */
const LOOK_BACK_MS = 10 * MINUTE_MS;

export interface Chore {
  name: string;
  everyMs: number;
  run: () => Promise<void>;
}

/** Runs the chore now and then at its interval, for as long as the process lives. After a failure it returns sooner. */
export async function keepDoing({ name, everyMs, run }: Chore, retryMs: number, log: Logger): Promise<never> {
  for (let failures = 0; ;) {
    const waitMs = await run().then(
      () => ((failures = 0), everyMs),
      (err: unknown) => {
        log.warn({ err }, `Could not ${name}`);
        return backOffMs(err, ++failures, retryMs);
      },
    );
    await sleep(waitMs, undefined, { ref: false });
  }
}

/** At the start for what failed while the App was down, and after that for what a proxy or Redis has refused. */
export function redelivery(identities: Identities, checkReady: () => Promise<void>, log: Logger): Chore {
  let sinceMs = 0;
  return {
    name: 'look for failed deliveries',
    everyMs: 5 * MINUTE_MS,
    async run() {
      await checkReady();
      const startedAt = Date.now();
      await resendFailedDeliveries(identities.app, { sinceMs, onlyOnce: sinceMs > 0, log });
      sinceMs = startedAt - LOOK_BACK_MS;
    },
  };
}

export function trimming(cache: RepositoryCache, onSize: (bytes: number) => void): Chore {
  return { name: 'trim the repository cache', everyMs: MINUTE_MS, run: async () => onSize(await cache.trim()) };
}

/** An uninstall's job reaches one worker. The others, and a server that missed the webhook, find out by asking. */
export function sweeping(cache: RepositoryCache, identities: Identities, log: Logger): Chore {
  async function accessibleRepositories(installationId: number): Promise<Set<number>> {
    const { api } = identities.installation(installationId);
    try {
      const repositories = await api.paginate(api.apps.listReposAccessibleToInstallation, { per_page: 100 });
      return new Set(repositories.map(({ id }) => id));
    } catch (error) {
      if (error instanceof AccessRevoked) return new Set();
      throw error;
    }
  }

  async function sweep(installationId: number, repositoryIds: number[]): Promise<void> {
    const accessible = await accessibleRepositories(installationId);
    for (const repositoryId of repositoryIds.filter((id) => !accessible.has(id))) {
      await cache.forget({ installationId, repositoryId });
      log.info({ installationId, repositoryId }, 'Removed the copy of a repository that the App has lost access to');
    }
  }

  return {
    name: 'look for removed installations',
    everyMs: 60 * MINUTE_MS,
    async run() {
      const keys = await cache.keys();
      for (const installationId of new Set(keys.map((key) => key.installationId))) {
        const ids = keys.filter((key) => key.installationId === installationId).map((key) => key.repositoryId);
        // One installation's trouble must not keep the others' source on disk.
        await sweep(installationId, ids).catch((err: unknown) => log.warn({ err, installationId }, 'Could not sweep'));
      }
    },
  };
}
