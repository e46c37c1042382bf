import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import type { Probot } from 'probot';
import { eventName, EVENTS, type Payload, tasksOf } from '../github/events.js';
import { createJob, jobKey } from '../jobs/job.js';
import type { Queue } from '../jobs/queue.js';
import { reply, type Route } from './http.js';
import type { Metrics } from './metrics.js';

/** GitHub sends nothing larger. */
const MAX_PAYLOAD_BYTES = 25 * 2 ** 20;

/** At 9 s Probot answers "accepted" by itself, and GitHub would never list that delivery as failed. */
const STORE_DEADLINE_MS = 7000;

async function readPayload(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_PAYLOAD_BYTES) chunks.push(chunk);
  }
  return size <= MAX_PAYLOAD_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

function withinDeadline(storing: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('the queue did not answer in time')), STORE_DEADLINE_MS);
    storing.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Probot checks the signature. The answer is a success only once the job is stored. */
export async function webhookRoute(probot: Probot, queue: Queue, metrics: Metrics, log: Logger): Promise<Route> {
  probot.on([...EVENTS], async ({ id: deliveryId, name, payload }) => {
    try {
      const jobs = tasksOf(name, payload as Payload).map((task) =>
        createJob(deliveryId, payload.installation?.id, task),
      );
      if (!jobs.length) return;
      await withinDeadline(Promise.all(jobs.map((job) => queue.add(job))));
      metrics.webhooks.inc({ outcome: 'stored' });
      const event = eventName(name, 'action' in payload ? payload.action : undefined);
      for (const job of jobs) log.info({ deliveryId, event, key: jobKey(job) }, 'Stored a job');
    } catch (err) {
      metrics.webhooks.inc({ outcome: 'refused' });
      log.error({ deliveryId, err }, 'Could not store a job');
      throw err;
    }
  });

  const middleware = await probot.getNodeMiddleware();
  return async (request, response) => {
    const body = await readPayload(request);
    if (body === undefined) return reply(response, 413, 'The payload is too large\n');
    return middleware(Object.assign(request, { body, url: probot.webhookPath }), response);
  };
}
