import type { Change } from '../../repository/git/change.js';
import type { Finding, FixEdit, Related } from '../contract/result.js';

/** Moves a finding from the merged tree's lines to those of the pull request's own diff. */
export function inOwnLines(finding: Finding, change: Change): Finding {
  const place = (finding.side === 'head' ? change.toHead(finding) : change.toMergeBase(finding)) ?? finding;
  const related = finding.related.flatMap((link): Related[] => {
    const inHead = change.toHead(link);
    const inBase = inHead ? undefined : change.toBaseTip(link);
    return inHead
      ? [{ ...link, path: inHead.path, line: inHead.line }]
      : inBase
        ? [{ ...link, path: inBase.path, line: inBase.line, inBase: true }]
        : [];
  });
  const edits = finding.fix?.flatMap((edit): FixEdit[] => {
    const inHead = change.toHead({ path: edit.path, line: edit.startLine });
    return inHead ? [{ ...edit, path: inHead.path, startLine: inHead.line, endLine: inHead.line }] : [];
  });
  const { fix, ...rest } = finding;
  // A fix that names what only the base branch has would not compile on the pull request's own branch.
  const isFixWhole =
    fix && edits?.length === fix.length && !related.some(({ inBase, role }) => inBase && role === 'declaration');
  return { ...rest, path: place.path, line: place.line, related, ...(isFixWhole && { fix: edits }) };
}
