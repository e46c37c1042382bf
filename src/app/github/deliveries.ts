import type { Logger } from 'pino';
import type { GitHub } from './client.js';
import { allowStatus } from './errors.js';
import { EVENTS } from './events.js';

/** GitHub forgets a delivery after this long. */
const KEPT_MS = 3 * 24 * 60 * 60_000;

/**
 * Asks GitHub to resend each event since `sinceMs` that has never arrived. With `onlyOnce`, one that has already been
 * resent is left alone, so that an event which always fails is not asked for without end.
 */
export async function resendFailedDeliveries(
  app: GitHub,
  { sinceMs, onlyOnce, log }: { sinceMs: number; onlyOnce: boolean; log: Logger },
): Promise<void> {
  const cutOff = Math.max(sinceMs, Date.now() - KEPT_MS);
  const settled = new Set<string>();
  const failed = new Map<string, number | bigint>();
  for await (const { data } of app.api.paginate.iterator(app.api.apps.listWebhookDeliveries, { per_page: 100 })) {
    const recent = data.filter((delivery) => Date.parse(delivery.delivered_at) >= cutOff);
    for (const { id, guid, event, action, status_code: status, redelivery } of recent) {
      if (!EVENTS.some((name) => name === `${event}.${action}`)) continue;
      if ((status >= 200 && status < 300) || (onlyOnce && redelivery)) settled.add(guid);
      else failed.set(guid, id);
    }
    // The newest come first.
    if (recent.length < data.length) break;
  }

  for (const [deliveryId, id] of [...failed].reverse()) {
    if (settled.has(deliveryId)) continue;
    const resend = (): Promise<unknown> => app.api.apps.redeliverWebhookDelivery({ delivery_id: id as number });
    const accepted = await app.persist(resend).catch(allowStatus(400, 404, 422));
    if (accepted) log.info({ deliveryId }, 'Asked GitHub to resend a failed delivery');
    else log.warn({ deliveryId }, 'GitHub will not resend a failed delivery');
  }
}
