import { RULES } from '../../rules/index.js';
import { failsOn } from '../config/fail-on.js';
import type { LoadedConfig } from '../config/load.js';
import type { SourceLines } from '../report/fix-diff.js';
import { jsonReport } from '../report/json.js';
import { printable } from '../report/printable.js';
import { sarifReport } from '../report/sarif.js';
import { summary } from '../report/summary.js';
import { problemText, textReport } from '../report/text.js';
import { hasRemote, type Repository } from '../repository/git/repository.js';
import { sourceLines } from '../repository/git/source-lines.js';
import type { ReviewResult } from '../review/contract/result.js';
import type { FindingOptions } from './options.js';
import { EXIT_COULD_NOT_RUN, EXIT_FINDINGS, print, remark, styleOf } from './output.js';
import { descriptionOf } from './rules.js';
import { packageVersion } from './version.js';

export interface Outcome {
  result: ReviewResult;
  loaded: LoadedConfig;
  /** Where the findings' lines can be read. */
  sources: Parameters<typeof sourceLines>[0] & { repository: Repository };
  isScan?: boolean;
}

const NO_OWN_CONFIG =
  "The default settings apply. A config in the owner's `.github` repository is read only by the App and `review --post`.";

function sourceFor({ sources, result }: Outcome): SourceLines {
  const fixed = result.findings.flatMap(({ fix = [] }) => fix.map(({ path }) => ({ path, side: 'head' as const })));
  return sourceLines(sources, [...result.findings, ...fixed]);
}

function render(outcome: Outcome, { format, verbose }: FindingOptions): string {
  const { result, isScan } = outcome;
  const layout = { isScan, verbose, whenNone: isScan ? 'No faults' : undefined };
  const { problems, files } = outcome.loaded;
  switch (format) {
    case 'json':
      return jsonReport(result, problems);
    case 'sarif':
      return sarifReport(result, {
        version: packageVersion(),
        rules: RULES.map((rule) => ({ ...rule, description: descriptionOf(rule.id) })),
        problems,
      });
    case 'markdown':
      return summary(result, { ...layout, problems, source: sourceFor(outcome), limit: Infinity });
    case 'text': {
      // With nothing found there is nothing that the owner's config could have silenced.
      const mayMissConfig = !files.length && result.findings.length && hasRemote(outcome.sources.repository);
      const notices = mayMissConfig ? [...result.notices, NO_OWN_CONFIG] : result.notices;
      return textReport({ ...result, notices }, { ...styleOf(process.stdout), ...layout, source: sourceFor(outcome) });
    }
  }
}

/** Prints the findings and gives the exit status. */
export function reportFindings(outcome: Outcome, options: FindingOptions): number {
  for (const problem of outcome.loaded.problems) remark(problemText(problem, styleOf(process.stderr)));
  print(render(outcome, options));
  const failOn = options.failOn ?? outcome.loaded.config.failOn;
  const [reason] = outcome.result.unfinished;
  if (reason && failOn !== 'never') {
    remark(`heirlint: unfinished: ${printable(reason)}`);
    return EXIT_COULD_NOT_RUN;
  }
  return failsOn(outcome.result.findings, failOn) ? EXIT_FINDINGS : 0;
}
