import { appendFileSync } from 'node:fs';
import type { Annotation, CheckReport, Checks } from './check-run.js';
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
export function withWorkflowFallback(checks: Checks, summaryPath: string | undefined): Checks {
  async function printReport({ annotations, summary }: CheckReport): Promise<void> {
    for (const annotation of annotations) process.stdout.write(`${workflowCommand(annotation)}\n`);
    if (summaryPath) appendFileSync(summaryPath, `${summary}\n`);
  }
  return {
    start: async (subject, options) => (await checks.start(subject, options).catch(allowStatus(403))) ?? printReport,
    abandon: (subject, report) => checks.abandon(subject, report).catch(allowStatus(403)),
    fail: (subject, report) => checks.fail(subject, report).catch(allowStatus(403)),
  };
}
