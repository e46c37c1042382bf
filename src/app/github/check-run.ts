import type { RestEndpointMethodTypes } from '@octokit/rest';
import type { Subject } from '../jobs/job.js';
import { externalIdPrefix, subjectOfRun } from './external-id.js';
import { repoOf, type RepositoryAccess } from './target.js';

type Run = RestEndpointMethodTypes['checks']['get']['response']['data'];

export interface Annotation {
  path: string;
  line: number;
  level: 'notice' | 'warning' | 'failure';
  title: string;
  message: string;
}

export interface CheckReport {
  conclusion: 'success' | 'neutral' | 'failure' | 'cancelled';
  title: string;
  summary: string;
  annotations: Annotation[];
}

export type FinishCheck = (report: CheckReport) => Promise<void>;

/** Where the outcome of a review is shown. The subject's `headSha` says on which commit. */
export interface Checks {
  /** `inputs` is a digest of all that the outcome depends on besides the head. */
  start(subject: Subject, options: { inputs: string; rerun: boolean }): Promise<FinishCheck>;
  /** Ends whatever an earlier attempt left running. */
  abandon(subject: Subject, report: CheckReport): Promise<void>;
  /** The same, but shows the report also where no attempt got as far as to start. */
  fail(subject: Subject, report: CheckReport): Promise<void>;
}

const NAME = 'heirlint';
const ANNOTATIONS_A_REQUEST = 50;

export const SUPERSEDED: CheckReport = {
  conclusion: 'cancelled',
  title: 'Superseded',
  summary: 'The pull request changed while this review was running, so nothing was posted.',
  annotations: [],
};

const isRunning = (run: Run): boolean => run.status !== 'completed';
const hasOutcome = (run: Run | undefined): boolean => !!run && !isRunning(run) && run.conclusion !== 'cancelled';

/** Each step reads before it writes, so a process may die, or an answer be lost, between any two. */
export class CheckRuns implements Checks {
  constructor(
    private readonly access: RepositoryAccess,
    private readonly appId?: number,
  ) {}

  async start(subject: Subject, { inputs, rerun }: { inputs: string; rerun: boolean }): Promise<FinishCheck> {
    const externalId = externalIdPrefix(subject) + inputs;
    const run = await this.access.github.persist(async () => {
      const runs = await this.runsOf(subject);
      const [latest] = runs;
      const isReusable = latest?.external_id === externalId && (isRunning(latest) || (hasOutcome(latest) && !rerun));
      for (const other of runs.slice(isReusable ? 1 : 0).filter(isRunning)) await this.finish(other, SUPERSEDED);
      return isReusable ? latest : this.create(subject, externalId);
    });
    return async (report) => (isRunning(run) ? this.finish(run, report) : undefined);
  }

  async abandon(subject: Subject, report: CheckReport): Promise<void> {
    for (const run of (await this.runsOf(subject)).filter(isRunning)) await this.finish(run, report);
  }

  async fail(subject: Subject, report: CheckReport): Promise<void> {
    // With no inputs in its id, a failed run never stands in for a later one.
    const externalId = externalIdPrefix(subject);
    await this.access.github.persist(async () => {
      const runs = await this.runsOf(subject);
      const running = runs.filter(isRunning);
      if (running.length === 0 && !hasOutcome(runs[0])) running.push(await this.create(subject, externalId));
      for (const run of running) await this.finish(run, report, externalId);
    });
  }

  /** What has been reviewed at this commit. */
  async subjectsAt(headSha: string): Promise<Subject[]> {
    const subjects = (await this.runsAt(headSha)).flatMap((run) => subjectOfRun(run) ?? []);
    return [...new Map(subjects.map((subject) => [externalIdPrefix(subject), subject])).values()];
  }

  private async runsAt(ref: string): Promise<Run[]> {
    const { api } = this.access.github;
    const query = { ref, check_name: NAME, filter: 'all' as const, ...(this.appId && { app_id: this.appId }) };
    return api.paginate(api.checks.listForRef, { ...repoOf(this.access), ...query, per_page: 100 });
  }

  /** The newest first. Two pull requests can have one head. */
  private async runsOf(subject: Subject): Promise<Run[]> {
    const runs = await this.runsAt(subject.headSha);
    return runs.filter((run) => run.external_id?.startsWith(externalIdPrefix(subject))).sort((a, b) => b.id - a.id);
  }

  private async create(subject: Subject, externalId: string): Promise<Run> {
    const run = { name: NAME, head_sha: subject.headSha, external_id: externalId, status: 'in_progress' as const };
    return (await this.access.github.api.checks.create({ ...repoOf(this.access), ...run })).data;
  }

  private async finish(run: Run, report: CheckReport, externalId?: string): Promise<void> {
    const { github } = this.access;
    const { conclusion, title, summary, annotations } = report;
    const address = { ...repoOf(this.access), check_run_id: run.id };
    const completion = { status: 'completed' as const, conclusion, ...(externalId && { external_id: externalId }) };
    let known: Run | undefined = run;
    await github.persist(async () => {
      // Updates append annotations, so after a failure only GitHub knows how many it has.
      let sent = (known ?? (await github.api.checks.get(address)).data).output.annotations_count;
      known = undefined;
      do {
        const batch = annotations.slice(sent, sent + ANNOTATIONS_A_REQUEST).map(toRequest);
        sent += batch.length;
        const output = { title, summary, annotations: batch };
        await github.api.checks.update({ ...address, output, ...(sent >= annotations.length && completion) });
      } while (sent < annotations.length);
    });
  }
}

function toRequest({ line, level, ...text }: Annotation): Omit<Annotation, 'line' | 'level'> & {
  start_line: number;
  end_line: number;
  annotation_level: Annotation['level'];
} {
  return { ...text, start_line: line, end_line: line, annotation_level: level };
}
