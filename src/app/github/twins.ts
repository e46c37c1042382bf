import type { Config } from '../../config/config.js';
import { plain } from '../../report/markdown-syntax.js';
import { remember, unique } from '../../support/collections.js';
import { shortened } from '../../support/prose.js';
import type { Subject } from '../jobs/job.js';
import { assess } from './assessment.js';
import { checkReport, failureReport } from './check-report.js';
import type { CheckReport, Decide } from './checks.js';
import { loadBaseConfig } from './config-files.js';
import { digestOf } from './digest.js';
import type { Reviewer } from './reviewer.js';
import { branchTip, type PullState, readPull, recentPulls } from './target.js';

/** One request's worth. An older twin is known by its run on the commit. */
const RECENT_PULLS = 100;
const BEST_FIRST = ['success', 'neutral', 'failure'];

export interface Verdict extends Pick<CheckReport, 'conclusion' | 'title'> {
  number: number;
}

const rank = ({ conclusion }: Pick<CheckReport, 'conclusion'>): number => BEST_FIRST.indexOf(conclusion);

/**
 * The other open pull requests with a subject's head commit. They share one required check, for which GitHub takes the
 * newest run, so every run concludes with the worst of their verdicts. Those are worked out afresh: a stored one may be
 * out of date or not there yet, and a fork's job can store none.
 */
export class Twins {
  /** The verdict that the last report took over, if it was worse than its own. */
  decisive: Verdict | undefined;
  #recent: PullState[] | undefined;
  readonly #verdicts = new Map<number, Promise<Verdict | undefined>>();

  constructor(
    private readonly reviewer: Reviewer,
    private readonly subject: Subject,
  ) {}

  /** The worst first. `known` are pull requests that have had this head. */
  async verdicts(known: readonly number[] = []): Promise<Verdict[]> {
    const { subject } = this;
    if (subject.kind !== 'pull') return [];
    this.#recent ??= await recentPulls(this.reviewer, RECENT_PULLS).catch((error: unknown) => this.#without(error));
    const listed = this.#recent.filter(({ headSha }) => headSha === subject.headSha).map(({ number }) => number);
    const verdicts: Verdict[] = [];
    for (const number of unique([...listed, ...known]).filter((number) => number !== subject.number)) {
      const verdict = await remember(this.#verdicts, number, () => this.#judge(number));
      if (verdict) verdicts.push(verdict);
    }
    return verdicts.sort((a, b) => rank(b) - rank(a) || a.number - b.number);
  }

  decide(own: CheckReport): Decide {
    return async (known) => {
      const verdicts = await this.verdicts(known);
      this.decisive = verdicts.find((verdict) => rank(verdict) > rank(own));
      return { report: this.overrule(own), twins: verdicts.map(({ number }) => number) };
    };
  }

  overrule(own: CheckReport): CheckReport {
    if (!this.decisive) return own;
    const { number, conclusion, title } = this.decisive;
    const link = `[#${number}](${this.reviewer.repository.htmlUrl}/pull/${number})`;
    const notice =
      `> Pull request ${link} has the same head commit, and GitHub shows one check for both. ` +
      `This check takes its verdict, which is worse: ${plain(shortened(title, 200))}.`;
    return {
      ...own,
      conclusion,
      title: `${title} in #${number}, which shares this commit`,
      summary: `${notice}\n\n${own.summary}`,
      digest: digestOf([own.digest, number, conclusion]),
    };
  }

  #without(error: unknown): PullState[] {
    if (this.reviewer.willRetry(error)) throw error;
    this.reviewer.warn('Could not list the open pull requests', error);
    return [];
  }

  async #judge(number: number): Promise<Verdict | undefined> {
    const { reviewer } = this;
    const { headSha } = this.subject;
    let failOn: Config['failOn'] | undefined;
    try {
      const pull = await readPull(reviewer, number);
      if (!pull.open || pull.headSha !== headSha) return undefined;
      const baseSha = await branchTip(reviewer, pull.baseRef);
      const loaded = await loadBaseConfig(reviewer, baseSha, reviewer.ruleIds);
      if (pull.draft && !loaded.config.drafts) return undefined;
      ({ failOn } = loaded.config);
      const { shown, problems } = await assess(reviewer, { number, baseSha, headSha }, loaded);
      return { ...checkReport(shown, { failOn, problems, standing: [], planned: [] }), number };
    } catch (error) {
      this.#verdicts.delete(number);
      if (reviewer.signal.aborted || reviewer.willRetry(error)) throw error;
      const verdict = { ...failureReport(error, failOn), number };
      this.#verdicts.set(number, Promise.resolve(verdict));
      return verdict;
    }
  }
}

/** Ends a subject's runs on a commit that it has left. What its verdict did to the others there is worked out again. */
export async function leaveCommit(reviewer: Reviewer, subject: Subject): Promise<void> {
  for (const number of await reviewer.checks.abandon(subject)) {
    const { open, headSha } = await readPull(reviewer, number);
    if (open && headSha === subject.headSha) await reviewer.revisit({ kind: 'pull', number, headSha });
  }
}
