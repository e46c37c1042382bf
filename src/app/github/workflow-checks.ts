import { appendFileSync } from 'node:fs';
import type { Subject } from '../jobs/job.js';
import type { Amend, Annotation, CheckReport, Checks } from './checks.js';
import { allowStatus } from './errors.js';

const COMMANDS = { notice: 'notice', warning: 'warning', failure: 'error' };

const percentEncoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

/** The runner obeys what a step prints, so no text from the repository may end the line or a property. */
export function workflowCommand({ level, path, line, title, message }: Annotation): string {
  const property = (text: string): string => percentEncoded(text, /[%\r\n:,]/g);
  const properties = `file=${property(path)},line=${line},title=${property(title)}`;
  return `::${COMMANDS[level]} ${properties}::${percentEncoded(message, /[%\r\n]/g)}`;
}

/** A check run where the token may write one. Otherwise the job's own annotations and summary. */
export class WorkflowChecks implements Checks {
  #unshown: CheckReport | undefined;

  constructor(private readonly checks: Checks) {}

  start(...args: Parameters<Checks['start']>): Promise<void> {
    return this.checks.start(...args).catch(allowStatus(403));
  }

  async conclude(...[subject, inputs, decide]: Parameters<Checks['conclude']>): Promise<Amend> {
    const amend = await this.checks.conclude(subject, inputs, decide).catch(allowStatus(403));
    if (amend) return amend;
    this.#unshown = (await decide([])).report;
    return async (report) => void (this.#unshown = report);
  }

  async abandon(subject: Subject): Promise<number[]> {
    return (await this.checks.abandon(subject).catch(allowStatus(403))) ?? [];
  }

  /** At the end, for what a job has printed cannot be amended. */
  printUnshown(summaryPath: string | undefined): void {
    if (!this.#unshown) return;
    for (const annotation of this.#unshown.annotations) process.stdout.write(`${workflowCommand(annotation)}\n`);
    if (summaryPath) appendFileSync(summaryPath, `${this.#unshown.summary}\n`);
  }
}
