import { suggestibleEdit } from '../../report/comment.js';
import type { Finding, FixEdit } from '../../review/contract/result.js';
import type { Analysis } from '../runner/analysis.js';
import { fileShowing } from '../../repository/git/own-diff.js';

/** In the API's own terms. */
export interface Anchor {
  path: string;
  line: number;
  side: 'LEFT' | 'RIGHT';
  start_line?: number;
  start_side?: 'RIGHT';
}

export interface Placement {
  anchor: Anchor;
  /** Replaces exactly the anchor's lines. */
  suggestion?: FixEdit;
}

type Diff = Pick<Analysis, 'ownFiles' | 'fixedFiles'>;

/** A comment that spans more than this no longer points at its cause. */
const MAX_SUGGESTED_LINES = 20;

/** A suggestion replaces the commented lines, so the fix is widened to one edit that takes in the cause's line. */
function suggestionFor(finding: Finding, { ownFiles, fixedFiles }: Diff): FixEdit | undefined {
  const { path, line, side, fix = [] } = finding;
  const file = fixedFiles.get(path);
  if (!file || side === 'base' || fix.length === 0 || fix.some((edit) => edit.path !== path)) return undefined;
  const startLine = Math.min(line, ...fix.map((edit) => edit.startLine));
  const endLine = Math.max(line, ...fix.map((edit) => edit.endLine));
  if (endLine - startLine >= MAX_SUGGESTED_LINES) return undefined;
  if (!fileShowing(ownFiles, { path, side, line: startLine, endLine })) return undefined;

  const lines = file.lines.slice(startLine - 1, endLine);
  for (const edit of fix.toSorted((a, b) => b.startLine - a.startLine)) {
    lines.splice(edit.startLine - startLine, edit.endLine - edit.startLine + 1, edit.text);
  }
  const text = lines.join('\n');
  // GitHub would write the suggestion into the file as UTF-8.
  if (!file.isUtf8 && /\P{ASCII}/u.test(text)) return undefined;
  return suggestibleEdit({ ...finding, fix: [{ path, startLine, endLine, text }] });
}

/** Undefined where GitHub would refuse the comment, and the whole review with it. */
export function placeComment(finding: Finding, diff: Diff): Placement | undefined {
  const path = fileShowing(diff.ownFiles, finding)?.path;
  if (path === undefined) return undefined;
  const suggestion = suggestionFor(finding, diff);
  if (!suggestion) return { anchor: { path, line: finding.line, side: finding.side === 'base' ? 'LEFT' : 'RIGHT' } };
  const { startLine, endLine } = suggestion;
  const range = startLine < endLine && { start_line: startLine, start_side: 'RIGHT' as const };
  return { anchor: { path, line: endLine, side: 'RIGHT', ...range }, suggestion };
}
