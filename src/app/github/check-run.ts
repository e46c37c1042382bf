import type { RestEndpointMethodTypes } from '@octokit/rest';
import { unique, uniqueBy } from '../../support/collections.js';
import type { Subject } from '../jobs/job.js';
import type { Amend, Annotation, CheckReport, Checks, Decide } from './checks.js';
import { externalId, externalIdPrefix, stampOf, subjectOfRun } from './external-id.js';
import { repoOf, type RepositoryAccess } from './target.js';

type Run = RestEndpointMethodTypes['checks']['get']['response']['data'];

const NAME = 'heirlint';
const ANNOTATIONS_A_REQUEST = 50;

const SUPERSEDED: CheckReport = {
  conclusion: 'cancelled',
  title: 'Superseded',
  summary: 'The pull request changed while this review was running, so nothing was posted.',
  annotations: [],
  digest: '',
};

const isRunning = (run: Run): boolean => run.status !== 'completed';

/** Two pull requests can have one head. */
const isOf = (subject: Subject) => (run: Run) => !!run.external_id?.startsWith(externalIdPrefix(subject));

function pullOf(run: Run): number[] {
  const subject = subjectOfRun(run);
  return subject?.kind === 'pull' ? [subject.number] : [];
}

const othersAmong = (runs: Run[], subject: Subject): number[] =>
  unique(runs.filter((run) => !isOf(subject)(run)).flatMap(pullOf));

/** A run of the first release has no digest, and its title counts its findings. */
function says(run: Run, { conclusion, digest, title }: CheckReport): boolean {
  const { outcome } = stampOf(run);
  return run.conclusion === conclusion && (outcome ? outcome === digest : run.output.title === title);
}

/** Annotations cannot be taken back, so a run that has some of another report's cannot carry this one. */
const canCarry = (run: Run, { digest }: CheckReport): boolean =>
  isRunning(run) && (!run.output.annotations_count || stampOf(run).outcome === digest);

/** Each step reads before it writes, so a process may die, or an answer be lost, between any two. */
export class CheckRuns implements Checks {
  constructor(
    private readonly access: RepositoryAccess,
    private readonly appId?: number,
  ) {}

  start(subject: Subject, { inputs, rerun }: { inputs: string; rerun: boolean }): Promise<void> {
    return this.access.github.persist(async () => {
      const latest = (await this.runsAt(subject.headSha)).find(isOf(subject));
      const isDone = latest && !rerun && latest.conclusion !== 'cancelled' && stampOf(latest).inputs === inputs;
      if (!isDone && !(latest && isRunning(latest))) await this.create(subject, inputs);
    });
  }

  async conclude(subject: Subject, inputs: string, decide: Decide): Promise<Amend> {
    let written: Run | undefined;
    const stamped = ({ digest }: CheckReport): string => externalId(subject, { inputs, outcome: digest });
    await this.access.github.persist(async () => {
      const runs = await this.runsAt(subject.headSha);
      const { report, twins } = await decide(othersAmong(runs, subject));
      const own = runs.filter(isOf(subject));
      const [[newest], [latest]] = [runs, own];
      // GitHub takes the newest run on the commit for all its pull requests, so that one must agree.
      const isHeard =
        newest === latest ||
        (!!newest &&
          pullOf(newest).some((number) => twins.includes(number)) &&
          (isRunning(newest) || newest.conclusion === report.conclusion));
      const kept = latest && isHeard && (says(latest, report) || canCarry(latest, report)) ? latest : undefined;
      for (const run of own) if (run !== kept && isRunning(run)) await this.finish(run, SUPERSEDED);
      if (kept && !isRunning(kept)) return;
      written = kept ?? (await this.create(subject, inputs));
      await this.finish(written, report, stamped(report));
    });
    return async (report) => written && this.finish({ id: written.id }, report, stamped(report));
  }

  async abandon(subject: Subject): Promise<number[]> {
    const runs = await this.runsAt(subject.headSha);
    for (const run of runs.filter(isOf(subject)).filter(isRunning)) await this.finish(run, SUPERSEDED);
    return othersAmong(runs, subject);
  }

  async isRunning(subject: Subject): Promise<boolean> {
    return (await this.runsAt(subject.headSha)).filter(isOf(subject)).some(isRunning);
  }

  /** What has been reviewed at this commit. */
  async subjectsAt(headSha: string): Promise<Subject[]> {
    return uniqueBy(
      (await this.runsAt(headSha)).flatMap((run) => subjectOfRun(run) ?? []),
      externalIdPrefix,
    );
  }

  /** The newest first. A workflow's job may have the same name, and is left out. */
  private async runsAt(ref: string): Promise<Run[]> {
    const { api } = this.access.github;
    const query = { ref, check_name: NAME, filter: 'all' as const, ...(this.appId && { app_id: this.appId }) };
    const runs = await api.paginate(api.checks.listForRef, { ...repoOf(this.access), ...query, per_page: 100 });
    return runs.filter(subjectOfRun).sort((a, b) => b.id - a.id);
  }

  private async create(subject: Subject, inputs: string): Promise<Run> {
    const number = subject.kind === 'pull' ? subject.number : subject.pullNumber;
    const { data } = await this.access.github.api.checks.create({
      ...repoOf(this.access),
      name: NAME,
      head_sha: subject.headSha,
      external_id: externalId(subject, { inputs, outcome: '' }),
      details_url: `${this.access.repository.htmlUrl}/${number ? `pull/${number}/files` : `commit/${subject.headSha}`}`,
      status: 'in_progress',
    });
    return data;
  }

  private async finish(run: Pick<Run, 'id'> & Partial<Run>, report: CheckReport, external_id?: string): Promise<void> {
    const { github } = this.access;
    const { conclusion, title, summary, annotations } = report;
    const address = { ...repoOf(this.access), check_run_id: run.id };
    const completion = { status: 'completed' as const, conclusion };
    let known = run.output;
    await github.persist(async () => {
      // Updates append annotations, so after a failure only GitHub knows how many it has.
      let sent = (known ?? (await github.api.checks.get(address)).data.output).annotations_count;
      known = undefined;
      do {
        const batch = annotations.slice(sent, sent + ANNOTATIONS_A_REQUEST).map(toRequest);
        sent += batch.length;
        const output = { title, summary, annotations: batch };
        await github.api.checks.update({
          ...address,
          external_id,
          output,
          ...(sent >= annotations.length && completion),
        });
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
