import type { Config } from '../../config/config.js';
import { failsOn } from '../../config/fail-on.js';
import type { ConfigProblem } from '../../config/problem.js';
import { codeBlock } from '../../report/markdown-syntax.js';
import { printable } from '../../report/printable.js';
import { summary } from '../../report/summary.js';
import { tally } from '../../report/tally.js';
import type { Finding } from '../../review/contract/result.js';
import { counted, shortened } from '../../support/prose.js';
import type { Annotation, CheckReport } from './check-run.js';
import type { CommentOutcome } from './comments.js';
import type { Presentation } from './presentation.js';

/** Five requests' worth, which leaves room in GitHub's 80 writes a minute. */
const MAX_ANNOTATIONS = 250;
const LEVELS = { note: 'notice', warning: 'warning', error: 'failure' } as const;

export interface ReportInput extends CommentOutcome {
  failOn: Config['failOn'];
  problems: ConfigProblem[];
  hasCpp: boolean;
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

function annotations(findings: readonly Finding[], commented: Set<Finding>, problems: ConfigProblem[]): Annotation[] {
  const inConfig = problems
    .filter(({ proposed }) => proposed)
    .map(({ file, line = 1, key, message }) => annotate({ path: file, line }, 'warning', key ?? 'config', message));
  // The head has no line for a deletion.
  const causes = findings
    .filter((finding) => !commented.has(finding) && finding.side === 'head')
    .map((finding) => annotate(finding, LEVELS[finding.severity], finding.rule, finding.message));
  // In the cause's own file, they would only crowd its comment.
  const harmed = findings.flatMap(({ related, rule, severity, headline, path, line }) =>
    related
      .filter((entry) => entry.role !== 'declaration' && !entry.inBase && entry.path !== path)
      .map((entry) => annotate(entry, LEVELS[severity], rule, `${headline} The cause is at ${path}:${line}.`)),
  );
  return [...inConfig, ...causes, ...harmed];
}

export function checkReport(shown: Presentation, input: ReportInput): CheckReport {
  const { result, link, source } = shown;
  const { findings } = result;
  const { problems, refused } = input;
  const commented = new Set(input.commented);
  const all = annotations(findings, commented, problems);
  const notices = [...result.notices];
  if (refused) notices.push(`The inline comments are given here instead, as they could not be posted: ${refused}.`);
  if (all.length > MAX_ANNOTATIONS)
    notices.push(`Only the first ${MAX_ANNOTATIONS} of ${all.length} places are annotated.`);

  const whenNone = input.hasCpp ? undefined : 'No C++ files changed';
  const inFull = findings.filter((finding) => !commented.has(finding));
  const isClean = problems.length === 0 && !failsOn(findings, 'warning');
  return {
    conclusion: failsOn(findings, input.failOn) ? 'failure' : isClean ? 'success' : 'neutral',
    title:
      tally(findings, whenNone) + (problems.length ? `; ${counted(problems.length, 'mistake')} in the config` : ''),
    summary: summary({ ...result, notices }, { link, source, problems, inFull, whenNone }),
    annotations: all.slice(0, MAX_ANNOTATIONS),
  };
}

/** Neutral, since only `fail-on` may hold a pull request back. */
export function failureReport(error: unknown): CheckReport {
  const cause = shortened(error instanceof Error ? error.message : String(error), 2000);
  const advice = 'This says nothing about the change itself. Re-run the check, or push again, to retry.';
  return {
    conclusion: 'neutral',
    title: 'The review could not be completed',
    summary: `heirlint could not review this change:\n\n${codeBlock('text', [cause])}\n\n${advice}`,
    annotations: [],
  };
}
