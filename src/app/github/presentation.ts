import type { SourceLines } from '../../report/fix-diff.js';
import type { Link } from '../../report/markdown-syntax.js';
import type { Analysis } from '../runner/analysis.js';
import type { Commits } from '../runner/fetch.js';
import { applyDismissals, type Dismissal, type DismissedFinding } from './dismissals.js';

/** An analysis with what it takes to show it on GitHub. */
export interface Presentation extends Analysis {
  headSha: string;
  link: Link;
  source: SourceLines;
  /** Taken out of the result's findings. */
  dismissed: DismissedFinding[];
}

export function present(
  analysis: Analysis,
  htmlUrl: string,
  commits: Commits,
  dismissals: readonly Dismissal[] = [],
): Presentation {
  const { findings, dismissed } = applyDismissals(analysis.result.findings, dismissals);
  const commitOf = { head: commits.head, base: commits.mergeBase, tip: commits.base };
  return {
    ...analysis,
    result: { ...analysis.result, findings },
    dismissed,
    headSha: commits.head,
    // By commit, so that a link stays true after a force-push. The base repository also shows a fork's commits.
    link: ({ path, line, side }) =>
      `${htmlUrl}/blob/${commitOf[side]}/${path.split('/').map(encodeURIComponent).join('/')}${line ? `#L${line}` : ''}`,
    source: (path, side) => (side === 'head' ? analysis.fixedFiles.get(path)?.lines : undefined),
  };
}
