import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { DiskQueue } from '../jobs/disk-queue.js';
import type { Queue } from '../jobs/queue.js';
import { Analyser } from '../runner/analyser.js';
import { jobHandler } from './handle-jobs.js';
import { type Chore, keepDoing, redelivery, sweeping, trimming } from './housekeeping.js';
import { listen, reply, type Routes, stopListening } from './http.js';
import { createProbot, Identities } from './identities.js';
import type { JobContext } from './job-context.js';
import { createMetrics, type Metrics } from './metrics.js';
import type { Credentials, Settings } from './settings.js';
import { webhookRoute } from './webhooks.js';

export interface ServiceOptions extends Pick<JobContext, 'ruleIds' | 'log'> {
  settings: Settings;
  credentials: Credentials;
  takesWebhooks: boolean;
  /** Without it, nothing listens. */
  port: number | undefined;
}

async function openQueue({ redisUrl, dataDir, limits }: Settings, log: Logger): Promise<Queue> {
  const options = { log, retryMs: limits.retryMs, leaseMs: limits.leaseMs };
  if (redisUrl) return (await import('../jobs/redis-queue.js')).RedisQueue.open(redisUrl, options);
  return DiskQueue.open(dataDir, options).catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `cannot keep jobs in ${dataDir} (${error.code}); set HEIRLINT_DATA_DIR to a folder that can be written`,
    );
  });
}

function statusRoutes(queue: Queue, { registry }: Metrics): Routes {
  return {
    'GET /ping': (_request, response) => reply(response, 200, 'PONG'),
    'GET /ready': (_request, response) =>
      queue.checkReady().then(
        () => reply(response, 200, 'ready\n'),
        () => reply(response, 503, 'The queue cannot take jobs\n'),
      ),
    'GET /metrics': async (_request, response) => reply(response, 200, await registry.metrics(), registry.contentType),
  };
}

/** Starts taking webhooks, doing jobs, or both. Gives the function that drains it. */
export async function startService(options: ServiceOptions): Promise<() => Promise<void>> {
  const { settings, credentials, takesWebhooks, port, ruleIds, log } = options;
  const { retryMs } = settings.limits;
  const probot = createProbot(settings, credentials, log);
  const identities = new Identities(probot, settings);
  const queue = await openQueue(settings, log);
  const metrics = createMetrics(queue, ruleIds);
  const routes = statusRoutes(queue, metrics);
  const chores: Chore[] = [];

  if (takesWebhooks) {
    // Probot's registration gives GitHub the root as the webhook's address.
    routes['POST /'] = routes[`POST ${settings.webhookPath}`] = await webhookRoute(probot, queue, metrics, log);
    chores.push(redelivery(identities, () => queue.checkReady(), retryMs, log));
  }
  const server =
    port === undefined
      ? undefined
      : await listen(routes, { host: settings.host, port }, log).catch(async (error: unknown) => {
          await queue.close();
          throw error;
        });
  if (server) log.info(`Listening on http://${settings.host}:${(server.address() as AddressInfo).port}`);

  if (settings.concurrency > 0) {
    const analyser = new Analyser(settings.dataDir, settings.limits);
    const { cache } = analyser;
    const context = { appId: credentials.appId, identities, analyser, queue, ruleIds, retryMs, metrics, log };
    queue.consume(jobHandler(context), settings.concurrency);
    chores.push(sweeping(cache, identities, log));
    chores.push(trimming(cache, (bytes) => metrics.repositoriesBytes.set(bytes)));
    log.info({ queue: settings.redisUrl ? 'redis' : 'disk', concurrency: settings.concurrency }, 'Taking jobs');
  }
  for (const chore of chores) void keepDoing(chore, retryMs, log);

  return async () => {
    // In this order, for the webhooks under way still need the queue.
    if (server) await stopListening(server);
    await queue.close();
  };
}
