import type { BlobStore, Edit, Place } from './change.js';
import { CHANGED_LINES, diffLinesSync } from './line-diff.js';
import type { Delta } from './trees.js';

/** Where a line stands after the edits, or undefined if they replace it. */
function followLine(line: number, edits: readonly Edit[]): number | undefined {
  const last = edits.findLast((edit) => edit.beforeStart <= line);
  if (!last) return line;
  const distance = line - (last.beforeStart + last.beforeCount);
  return distance < 0 ? undefined : last.afterStart + last.afterCount + distance;
}

/** Follows places through the deltas. A file is compared when it is first asked about, as few ever are. */
export function placeMapper(deltas: readonly Delta[], blobs: BlobStore): (place: Place) => Place | undefined {
  const byPath = new Map(deltas.map((delta) => [delta.from?.path, delta]));
  const editsByPath = new Map<string, Edit[]>();
  return ({ path, line }) => {
    const delta = byPath.get(path);
    if (!delta) return { path, line };
    if (!delta.to) return undefined;
    const edits = editsByPath.get(path) ?? diffLinesSync(delta, blobs, CHANGED_LINES);
    editsByPath.set(path, edits);
    const moved = followLine(line, edits);
    return moved === undefined ? undefined : { path: delta.to.path, line: moved };
  };
}
