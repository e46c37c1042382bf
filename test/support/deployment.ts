import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Files } from '../stand-in/git.js';
import { StandIn } from '../stand-in/github.js';
import type { Pull } from '../stand-in/repository.js';
import { type Event, pullEvent } from '../stand-in/webhooks.js';
import { AppProcess, type Launch } from './app-process.js';
import { LIBRARY } from './demo-library.js';
import { until } from './until.js';

/** The stand-in for GitHub, and any number of the App's processes beside it, in one temporary folder. */
export class Deployment {
  readonly processes: AppProcess[] = [];
  readonly dataDir: string;

  private constructor(
    readonly folder: string,
    readonly github: StandIn,
  ) {
    this.dataDir = join(folder, 'data');
  }

  static async create(): Promise<Deployment> {
    const folder = mkdtempSync(join(tmpdir(), 'heirlint-app-'));
    return new Deployment(folder, await StandIn.start(folder));
  }

  run(args: string[], env: Launch['env'] = {}, program?: string): AppProcess {
    const defaults = { ...this.github.appEnv, HEIRLINT_DATA_DIR: this.dataDir, HEIRLINT_RETRY_MS: '10' };
    const started = new AppProcess(args, { cwd: this.folder, env: { ...defaults, ...env }, program });
    this.processes.push(started);
    return started;
  }

  /** Starts `heirlint serve`, and points the stand-in's webhooks at it. */
  async serve(env: Launch['env'] = {}, program?: string): Promise<AppProcess> {
    const app = this.run(['serve'], env, program);
    this.github.webhooks.url = `${await app.url()}/api/github/webhooks`;
    return app;
  }

  /** A new repository with the demo's library. */
  library(files: Files = {}, installationId = 1) {
    const name = `acme/relay-${this.github.repositories.length}`;
    return this.github.createRepository(name, { ...LIBRARY, ...files }, installationId);
  }

  /** The log lines of the finished reviews that a delivery was part of. */
  reviewsOf(guid: string) {
    return this.processes
      .flatMap(({ log }) => log)
      .filter(({ msg }) => msg === 'Finished a review')
      .filter((line) => [line.deliveryId, line.earlierDeliveryIds].flat().includes(guid));
  }

  async outcomeOf(guid: string, earlierReviews = 0): Promise<string> {
    const line = await until('the review', () => this.reviewsOf(guid)[earlierReviews]).catch((cause) => {
      throw new Error(this.processes.map(({ stdout, stderr }) => stdout.slice(-3000) + stderr).join('\n'), { cause });
    });
    return line.outcome as string;
  }

  /** Delivers the event, and gives the outcome of its review. */
  async send(event: Event, guid?: string): Promise<string> {
    const earlierReviews = guid ? this.reviewsOf(guid).length : 0;
    const delivery = await this.github.deliver(event, guid);
    if (delivery.status !== 200) throw new Error(`The webhook was answered with ${delivery.status}`);
    return this.outcomeOf(delivery.guid, earlierReviews);
  }

  review(pull: Pull, action = 'opened'): Promise<string> {
    return this.send(pullEvent(pull, action));
  }

  async push(pull: Pull, files: Files, onto?: string): Promise<string> {
    await pull.push(files, onto);
    return this.review(pull, 'synchronize');
  }

  async metrics(): Promise<string> {
    return (await fetch(new URL('/metrics', this.github.webhooks.url))).text();
  }

  /** Delivers the events, and waits until they and all the work that they give rise to are done. */
  async settle(...events: Event[]): Promise<void> {
    for (const event of events) await this.github.deliver(event);
    const jobs = join(this.dataDir, 'jobs');
    await until('an empty queue', () => readdirSync(jobs).length === 0);
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.map((started) => started.stop('SIGKILL')));
    this.github.stop();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}
