import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Queue } from '../jobs/queue.js';

export interface Metrics {
  registry: Registry;
  webhooks: Counter<'outcome'>;
  reviewSeconds: Histogram<'outcome'>;
  failures: Counter<'kind'>;
  findings: Counter<'rule' | 'state'>;
  rechecks: Counter<'outcome'>;
  repositoriesBytes: Gauge;
}

/** No label names a repository or an installation: the route is as public as the webhook's. */
export function createMetrics(queue: Queue, ruleIds: readonly string[]): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  new Gauge({
    name: 'heirlint_queue_depth',
    help: 'Pull requests and other work in the queue.',
    labelNames: ['state'],
    registers,
    async collect() {
      // The other metrics matter most while the queue is away.
      const depth = await queue.depth().catch(() => undefined);
      this.reset();
      for (const [state, count] of Object.entries(depth ?? {})) this.set({ state }, count);
    },
  });
  const counter = <Label extends string>(
    name: string,
    help: string,
    label: Label,
    values: string[],
  ): Counter<Label> => {
    const created = new Counter({ name, help, labelNames: [label], registers });
    // A series that starts at 1 shows no increase.
    for (const value of values) created.labels(value).inc(0);
    return created;
  };
  const findings = new Counter({
    name: 'heirlint_findings_total',
    help: 'Findings that got an inline comment, and those of them that were then fixed or dismissed.',
    labelNames: ['rule', 'state'],
    registers,
  });
  for (const rule of ruleIds) for (const state of ['posted', 'fixed', 'dismissed']) findings.inc({ rule, state }, 0);
  return {
    registry,
    findings,
    rechecks: counter('heirlint_rechecks_total', 'Pull requests whose base moved.', 'outcome', [
      'unchanged',
      'reviewed',
    ]),
    webhooks: counter('heirlint_webhooks_total', 'Signed webhooks that ask for work.', 'outcome', [
      'stored',
      'refused',
    ]),
    failures: counter('heirlint_failures_total', 'Failed attempts.', 'kind', ['retried', 'reported', 'dropped']),
    reviewSeconds: new Histogram({
      name: 'heirlint_review_duration_seconds',
      help: 'From taking a job to its completed check run.',
      labelNames: ['outcome'],
      buckets: [0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600],
      registers,
    }),
    repositoriesBytes: new Gauge({
      name: 'heirlint_repositories_bytes',
      help: 'Size of the cached source.',
      registers,
    }),
  };
}
