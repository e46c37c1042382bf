import type { Side } from '../../repository/project/side.js';
import { groupBy, remember } from '../../support/collections.js';
import type { FileSummary } from '../../cpp/syntax/summary.js';
import type { FixEdit } from '../contract/result.js';

/**
 * The side as it is once a fix is applied. Only the edited files are parsed again. The index stays as it is, since a
 * fix adds no class, base or directive.
 */
export function sideWithEdits(side: Side, edits: readonly FixEdit[]): Side {
  const texts = new Map<string, string>();
  for (const [path, own] of groupBy(edits, (edit) => edit.path)) {
    const lines = [...side.linesOf(path)];
    for (const { startLine, endLine, text } of own.toSorted((a, b) => b.startLine - a.startLine))
      lines.splice(startLine - 1, endLine - startLine + 1, text);
    texts.set(path, lines.join('\n'));
  }
  const summaries = new Map<string, FileSummary>();
  const edited: Pick<Side, 'summaryOf' | 'linesOf'> = {
    summaryOf: (path) =>
      texts.has(path)
        ? remember(
            summaries,
            path,
            () => side.maker.make(path, texts.get(path)!, side.setup.store.latestOf(path)).summary,
          )
        : side.summaryOf(path),
    linesOf: (path) => texts.get(path)?.split('\n') ?? side.linesOf(path),
  };
  return Object.assign(Object.create(side) as Side, edited);
}
