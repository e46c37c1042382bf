import { randomUUID } from 'node:crypto';
import { Queue as BullQueue, type Job as BullJob, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { backOffMs } from '../../support/back-off.js';
import { canWait, type Job, jobKey, parseJob } from './job.js';
import { type Notes, notesInRedis } from './notes.js';
import { type Depth, type Handler, oldestFirst, type Queue, type QueueOptions } from './queue.js';

const PREFIX = 'heirlint';
const QUEUE = 'jobs';
const UNREADABLE = `${PREFIX}:unreadable`;
const pendingOf = (key: string): string => `${PREFIX}:pending:${key}`;
const backlogOf = (installationId: number): string => `${PREFIX}:backlog:${installationId}`;

const WITHOUT_END = 2 ** 31 - 1;
const LOWEST_PRIORITY = 2 ** 21 - 1;
const COMMAND_TIMEOUT_MS = 3000;
const CONNECT_WAIT_MS = 3000;

interface Ticket {
  key: string;
  installationId: number;
}

/**
 * The queue for many machines. A key's jobs collect in a hash, and BullMQ carries one ticket for the key: its
 * deduplication keeps a second ticket back until the first is done.
 */
export class RedisQueue implements Queue {
  readonly notes: Notes;
  readonly #url: string;
  readonly #options: QueueOptions;
  readonly #redis: Redis;
  readonly #tickets: BullQueue<Ticket>;
  #consumer?: { worker: Worker<Ticket>; connection: Redis };

  private constructor(url: string, options: QueueOptions) {
    this.#url = url;
    this.#options = options;
    // While Redis is away a webhook must fail at once, for GitHub lists only failed deliveries to be resent.
    this.#redis = new Redis(url, { enableOfflineQueue: false, commandTimeout: COMMAND_TIMEOUT_MS });
    this.#tickets = new BullQueue<Ticket>(QUEUE, { connection: this.#redis, prefix: PREFIX });
    this.notes = notesInRedis(this.#redis, `${PREFIX}:note:`);
    this.#redis.on('error', this.#logError);
    this.#tickets.on('error', this.#logError);
  }

  /** Also opens while Redis is away: it keeps connecting, and is not ready until then. */
  static async open(url: string, options: QueueOptions): Promise<RedisQueue> {
    const queue = new RedisQueue(url, options);
    await new Promise((resolve) => {
      queue.#redis.once('ready', resolve).once('error', resolve);
      setTimeout(resolve, CONNECT_WAIT_MS).unref();
    });
    return queue;
  }

  async add(job: Job): Promise<void> {
    const ticket = { key: jobKey(job), installationId: job.installationId };
    const [, pending] = await Promise.all([
      this.#redis.hset(pendingOf(ticket.key), randomUUID(), JSON.stringify(job)),
      this.#redis.hvals(pendingOf(ticket.key)),
    ]);
    const jobs = [job, ...pending.flatMap((text) => parseJob(text) ?? [])];
    const priority = jobs.every(canWait) ? LOWEST_PRIORITY : await this.#rank(ticket);
    const { id } = await this.#tickets.add('ticket', ticket, {
      deduplication: { id: ticket.key, keepLastIfActive: true },
      priority,
      attempts: WITHOUT_END,
      backoff: { type: 'custom' },
      stackTraceLimit: 1,
      removeOnComplete: true,
    });
    if (id && !canWait(job) && jobs.some(canWait)) await this.#promote(id, priority);
  }

  consume(handler: Handler, concurrency: number): void {
    const { leaseMs, retryMs } = this.#options;
    const connection = new Redis(this.#url, { maxRetriesPerRequest: null }).on('error', this.#logError);
    const worker = new Worker<Ticket>(QUEUE, (ticket, _token, signal) => this.#run(handler, ticket, signal), {
      connection,
      prefix: PREFIX,
      concurrency,
      lockDuration: leaseMs,
      stalledInterval: leaseMs / 2,
      maxStalledCount: WITHOUT_END,
      settings: { backoffStrategy: (failures, _type, error) => backOffMs(error, failures, retryMs) },
    });
    worker.on('lockRenewalFailed', (ids) => ids.forEach((id) => worker.cancelJob(id, 'the lease was lost')));
    worker.on('error', this.#logError);
    this.#consumer = { worker, connection };
  }

  async depth(): Promise<Depth> {
    await this.checkReady();
    const counts = await this.#tickets.getJobCounts('waiting', 'prioritized', 'active', 'delayed');
    const { waiting = 0, prioritized = 0, active = 0, delayed = 0 } = counts;
    return { waiting: waiting + prioritized, active, delayed };
  }

  async checkReady(): Promise<void> {
    if (this.#redis.status !== 'ready') throw new Error('Redis cannot be reached');
    await this.#redis.ping();
  }

  async close(): Promise<void> {
    // Without Redis no job can be marked as done, so there is nothing to wait for.
    await this.#consumer?.worker.close(this.#redis.status !== 'ready');
    this.#consumer?.connection.disconnect();
    await this.#tickets.close();
    this.#redis.disconnect();
  }

  /** An installation's nth pending review ranks behind every other installation's first n - 1. */
  async #rank({ key, installationId }: Ticket): Promise<number> {
    const [, backlog] = await Promise.all([
      this.#redis.sadd(backlogOf(installationId), key),
      this.#redis.scard(backlogOf(installationId)),
    ]);
    return Math.min(Math.max(backlog, 1), LOWEST_PRIORITY - 1);
  }

  /** The key has a ticket at the back of the line. If that is done meanwhile, there is nothing left to hurry. */
  async #promote(ticketId: string, priority: number): Promise<void> {
    const ticket = await this.#tickets.getJob(ticketId);
    await ticket?.changePriority({ priority }).catch(this.#logError);
  }

  async #run(handler: Handler, ticket: BullJob<Ticket>, signal = new AbortController().signal): Promise<void> {
    const { key, installationId } = ticket.data;
    const stored = await this.#redis.hgetall(pendingOf(key));
    const readable: Job[] = [];
    for (const [field, text] of Object.entries(stored)) {
      const job = parseJob(text);
      if (job) readable.push(job);
      else await this.#setAside(field, text);
    }
    const jobs = oldestFirst(readable);
    if (jobs) await handler(jobs, { failures: ticket.attemptsMade, signal });

    const fields = Object.keys(stored);
    if (fields.length > 0) await this.#redis.hdel(pendingOf(key), ...fields);
    await this.#redis.srem(backlogOf(installationId), key);
  }

  async #setAside(field: string, text: string): Promise<void> {
    await this.#redis.hset(UNREADABLE, field, text);
    this.#options.log.error({ hash: UNREADABLE, field }, 'Set aside an unreadable job');
  }

  readonly #logError = (err: Error): void => this.#options.log.warn({ err }, 'Redis reported an error');
}
