import type { Logger } from 'pino';
import type { GitHub } from './client.js';
import { allowStatus } from './errors.js';
import { eventName, EVENTS } from './events.js';

/** GitHub forgets a delivery after this long. */
const KEPT_MS = 3 * 24 * 60 * 60_000;
/** GitHub lists a delivery a little after it has happened, and its clock is not ours. */
const LOOK_BACK_MS = 10 * 60_000;
/** An event that has failed this often is asked for only in one round of `SLOW_ROUNDS`. */
const QUICK_TRIES = 8;
const SLOW_ROUNDS = 12;

interface Missing {
  /** Of the newest attempt that failed. */
  id: number | bigint;
  firstFailedAt: number;
  tries: number;
  /** The attempt that GitHub was last asked to repeat. Until a newer one is listed, that may be under way. */
  askedId?: number | bigint;
}

/** The events that have never arrived. GitHub resends none unasked. */
export class MissingDeliveries {
  readonly #byGuid = new Map<string, Missing>();
  #sinceMs = 0;
  #round = 0;

  constructor(
    private readonly app: GitHub,
    private readonly log: Logger,
  ) {}

  /** Asks for each of them again. Says whether any is worth looking after soon. */
  async ask(): Promise<boolean> {
    await this.#read();
    const isSlowRound = ++this.#round % SLOW_ROUNDS === 0;
    for (const [deliveryId, missing] of this.#byGuid) {
      if (isSlowRound || (missing.id !== missing.askedId && missing.tries < QUICK_TRIES))
        await this.#resend(deliveryId, missing);
    }
    return [...this.#byGuid.values()].some(({ tries }) => tries < QUICK_TRIES);
  }

  async #resend(deliveryId: string, missing: Missing): Promise<void> {
    const { app, log } = this;
    const resend = (): Promise<unknown> => app.api.apps.redeliverWebhookDelivery({ delivery_id: missing.id as number });
    const accepted = await app.persist(resend).catch(allowStatus(400, 404, 422));
    missing.tries++;
    missing.askedId = accepted ? missing.id : undefined;
    if (accepted) log.info({ deliveryId }, 'Asked GitHub to resend a failed delivery');
    else log.warn({ deliveryId }, 'GitHub will not resend a failed delivery');
  }

  async #read(): Promise<void> {
    const { api } = this.app;
    const startedAt = Date.now();
    const cutOff = Math.max(this.#sinceMs, startedAt - KEPT_MS);
    const arrived = new Set<string>();
    const failed: { guid: string; id: number | bigint; at: number }[] = [];
    for await (const { data } of api.paginate.iterator(api.apps.listWebhookDeliveries, { per_page: 100 })) {
      const recent = data.filter((delivery) => Date.parse(delivery.delivered_at) >= cutOff);
      for (const { id, guid, event, action, status_code: status, delivered_at: at } of recent) {
        if (!EVENTS.some((name) => name === eventName(event, action))) continue;
        if (status >= 200 && status < 300) arrived.add(guid);
        else failed.push({ guid, id, at: Date.parse(at) });
      }
      // The newest come first.
      if (recent.length < data.length) break;
    }
    for (const { guid, id, at } of failed.reverse()) {
      this.#byGuid.set(guid, { firstFailedAt: at, tries: 0, ...this.#byGuid.get(guid), id });
    }
    for (const [guid, { firstFailedAt }] of this.#byGuid) {
      if (arrived.has(guid) || firstFailedAt < startedAt - KEPT_MS) this.#byGuid.delete(guid);
    }
    this.#sinceMs = startedAt - LOOK_BACK_MS;
  }
}
