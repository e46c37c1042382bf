import type { Config } from '../../config/config.js';
import { failsOn } from '../../config/fail-on.js';
import type { ConfigProblem } from '../../config/problem.js';
import { codeBlock } from '../../report/markdown-syntax.js';
import { printable } from '../../report/printable.js';
import { summary } from '../../report/summary.js';
import { NONE_SO_FAR, tally } from '../../report/tally.js';
import type { Finding, ReviewResult } from '../../review/contract/result.js';
import { counted, shortened } from '../../support/prose.js';
import type { Annotation, CheckReport } from './checks.js';
import { digestOf } from './digest.js';
import type { Presentation } from './presentation.js';

/** Five requests' worth, which leaves room in GitHub's 80 writes a minute. */
const MAX_ANNOTATIONS = 250;
/** A check run takes 65,535. The rest is for the notice about a pull request that shares the commit. */
const SUMMARY_BYTES = 64_000;
const LEVELS = { note: 'notice', warning: 'warning', error: 'failure' } as const;

export interface ReportInput {
  failOn: Config['failOn'];
  problems: ConfigProblem[];
  /** The findings whose inline comment shows already. */
  standing: readonly Finding[];
  /** Those whose comment is about to be posted. They are given in full, for it may be held up. */
  planned: readonly Finding[];
  /** Those of `planned` whose comment could not be posted, and why. */
  unposted?: { findings: readonly Finding[]; reason: string };
}

/** Annotations are plain text, where nothing needs escaping. */
function annotate(
  where: { path: string; line: number },
  level: Annotation['level'],
  title: string,
  text: string,
): Annotation {
  const { path, line } = where;
  return { path, line, level, title: shortened(printable(title), 200), message: shortened(printable(text), 4000) };
}

/** The head has no line for a deletion. */
const annotateCauses = (findings: readonly Finding[]): Annotation[] =>
  findings
    .filter(({ side }) => side === 'head')
    .map((finding) => annotate(finding, LEVELS[finding.severity], finding.rule, finding.message));

/** GitHub only ever adds to a run's annotations, so those that are known last come last. */
function annotations(
  findings: readonly Finding[],
  { problems, standing, planned, unposted }: ReportInput,
): Annotation[] {
  const inConfig = problems
    .filter(({ proposed }) => proposed)
    .map(({ file, line = 1, key, message }) => annotate({ path: file, line }, 'warning', key ?? 'config', message));
  const shown = findings.filter(({ isExempt }) => !isExempt);
  const causes = annotateCauses(shown.filter((finding) => !standing.includes(finding) && !planned.includes(finding)));
  // In the cause's own file, they would only crowd its comment.
  const harmed = shown.flatMap(({ related, rule, severity, headline, path, line }) =>
    related
      .filter((entry) => entry.role !== 'declaration' && !entry.inBase && !entry.outside && entry.path !== path)
      .map((entry) => annotate(entry, LEVELS[severity], rule, `${headline} The cause is at ${path}:${line}.`)),
  );
  return [...inConfig, ...causes, ...harmed, ...annotateCauses(unposted?.findings ?? [])];
}

const faultsOf = (findings: readonly Finding[]): string[] =>
  findings.flatMap(({ faultIds, severity }) => faultIds.map((id) => `${id} ${severity}`)).sort();

/** Leaves out all that changes when lines merely move. */
export const resultDigest = ({ findings, silenced, unfinished }: ReviewResult): string =>
  digestOf([faultsOf(findings), faultsOf(silenced), unfinished.length > 0]);

/** A required check passes on `neutral`, so what was not reviewed whole may end so only where there is no gate. */
export const shutsGate = ({ findings, unfinished }: ReviewResult, failOn: Config['failOn']): boolean =>
  failsOn(findings, failOn) || (unfinished.length > 0 && failOn !== 'never');

export function checkReport(shown: Presentation, input: ReportInput): CheckReport {
  const { result, link, source, dismissed, hasCpp } = shown;
  const { findings, unfinished, silenced } = result;
  const { problems, unposted } = input;
  const all = annotations(findings, input);
  const notices = [...result.notices];
  if (unposted) notices.push(`Some findings are given here in place of inline comments: ${unposted.reason}.`);
  if (all.length > MAX_ANNOTATIONS)
    notices.push(`Only the first ${MAX_ANNOTATIONS} of ${all.length} places are annotated.`);

  const whenNone = !hasCpp ? 'No C++ files changed' : dismissed.length + silenced.length ? 'No open faults' : undefined;
  const inFull = findings.filter((finding) => !input.standing.includes(finding));
  const mistakes = problems.reduce((sum, { count = 1 }) => sum + count, 0);
  const isClean = !mistakes && !shutsGate(result, 'warning');
  const conclusion = shutsGate(result, input.failOn) ? 'failure' : isClean ? 'success' : 'neutral';
  const title = [
    unfinished.length ? `${tally(findings, NONE_SO_FAR)}; the review is unfinished` : tally(findings, whenNone),
    silenced.length && `${silenced.length} silenced by this change`,
    dismissed.length && `${dismissed.length} dismissed`,
    mistakes && `${counted(mistakes, 'mistake')} in the config`,
  ];
  return {
    conclusion,
    title: title.filter(Boolean).join('; '),
    summary: summary(
      { ...result, notices },
      { link, source, problems, inFull, whenNone, dismissed, limit: SUMMARY_BYTES },
    ),
    annotations: all.slice(0, MAX_ANNOTATIONS),
    digest: digestOf([
      conclusion,
      resultDigest(result),
      dismissed.map(({ finding, by, reason }) => [faultsOf([finding]), by, reason].join()).sort(),
    ]),
  };
}

/** Where `fail-on` is not known, the gate stays shut. */
export function failureReport(error: unknown, failOn: Config['failOn'] | undefined): CheckReport {
  const cause = shortened(error instanceof Error ? error.message : String(error), 2000);
  const gate = failOn ? '`fail-on` is set, and nothing may pass unreviewed' : 'not even `fail-on` could be read';
  const why = failOn === 'never' ? '' : ` The check fails because ${gate}.`;
  const advice = `This says nothing about the change itself.${why} Re-run the check, or push again, to retry.`;
  const conclusion = failOn === 'never' ? 'neutral' : 'failure';
  return {
    conclusion,
    title: 'The review could not be completed',
    summary: `heirlint could not review this change:\n\n${codeBlock('text', [cause])}\n\n${advice}`,
    annotations: [],
    digest: digestOf([conclusion]),
  };
}
