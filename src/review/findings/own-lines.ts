import type { Change, Outside } from '../../repository/git/change.js';
import { quoted } from '../../support/prose.js';
import type { Finding, FixEdit, Related } from '../contract/result.js';

/** Marks the links that lead out of the repository, and drops a fix that would edit what is there. */
export function withOutsideShown(finding: Finding, outside: Outside | undefined): Finding {
  if (!outside) return finding;
  const related = finding.related.map((link): Related => {
    if (!outside.has(link.path)) return link;
    const { url, ...place } = outside.show(link);
    return { ...link, ...place, outside: { url } };
  });
  const { fix, ...rest } = finding;
  return { ...rest, related, ...(fix?.every(({ path }) => !outside.has(path)) && { fix }) };
}

/** Where the cause is an edit of outside code, the pull request has only the line that moves it. */
function atPin(finding: Finding, outside: Outside | undefined): Finding | undefined {
  const pin = outside?.pinOf(finding.path);
  if (!pin) return undefined;
  const { headline, explanation, message } = finding;
  const origin = `This comes with the new version of ${quoted(pin.name)}.`;
  return {
    ...finding,
    path: pin.path,
    line: pin.line,
    side: 'head',
    isAtPin: true,
    explanation: `${origin} ${explanation}`.trim(),
    message: message.replace(headline, () => `${headline} ${origin}`),
  };
}

/** Moves a finding from the merged tree's lines to those of the pull request's own diff. */
export function inOwnLines(merged: Finding, change: Change): Finding {
  const finding = withOutsideShown(atPin(merged, change.outside) ?? merged, change.outside);
  const follow = finding.side === 'head' ? change.toHead : change.toMergeBase;
  const place = (finding.isAtPin ? undefined : follow(finding)) ?? finding;
  const related = finding.related.flatMap((link): Related[] => {
    if (link.outside) return [link];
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
