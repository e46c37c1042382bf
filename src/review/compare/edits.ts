import type { Change, FileChange } from '../../repository/git/change.js';

/** A line of the diff: in the tree after the change, or a deleted one in the tree before. */
export interface Anchor {
  path: string;
  line: number;
  side: 'after' | 'before';
}

/** Answers which lines a change adds and deletes. */
export class Edits {
  private readonly byAfterPath = new Map<string, FileChange>();
  private readonly byBeforePath = new Map<string, FileChange>();

  constructor(readonly files: Change['files']) {
    for (const file of files) {
      if (file.afterPath !== undefined) this.byAfterPath.set(file.afterPath, file);
      if (file.beforePath !== undefined) this.byBeforePath.set(file.beforePath, file);
    }
  }

  /** Undefined for a new file. */
  pathBefore(path: string): string | undefined {
    return this.byAfterPath.has(path) ? this.byAfterPath.get(path)!.beforePath : path;
  }

  pathAfter(path: string): string | undefined {
    return this.byBeforePath.has(path) ? this.byBeforePath.get(path)!.afterPath : path;
  }

  /** The first added line in a range of the tree after the change. */
  added(path: string, first: number, last = first): Anchor | undefined {
    const edit = this.byAfterPath
      .get(path)
      ?.edits.find(
        ({ afterStart, afterCount }) => afterCount > 0 && afterStart <= last && afterStart + afterCount > first,
      );
    return edit && { path, line: Math.max(first, edit.afterStart), side: 'after' };
  }

  /** The first deleted line in a range of the tree before, or the line that took its place. */
  deleted(path: string, first: number, last = first): Anchor | undefined {
    const file = this.byBeforePath.get(path);
    const edit = file?.edits.find(
      ({ beforeStart, beforeCount }) => beforeCount > 0 && beforeStart <= last && beforeStart + beforeCount > first,
    );
    if (!edit) return undefined;
    const line = Math.max(first, edit.beforeStart);
    return edit.afterCount === edit.beforeCount
      ? { path: file!.afterPath!, line: edit.afterStart + line - edit.beforeStart, side: 'after' }
      : { path, line, side: 'before' };
  }

  /** An added line in a range of the tree after the change, or else a line deleted from inside it. */
  within(path: string, first: number, last = first): Anchor | undefined {
    const file = this.byAfterPath.get(path);
    const gap = file?.edits.find(
      ({ afterStart, afterCount }) => afterCount === 0 && afterStart > first && afterStart <= last,
    );
    return this.added(path, first, last) ?? (gap && { path: file!.beforePath!, line: gap.beforeStart, side: 'before' });
  }

  /** Whether one edit replaces the first line with a run that holds the second. */
  replaces(beforePath: string, beforeLine: number, afterPath: string, afterLine: number): boolean {
    const file = this.byAfterPath.get(afterPath);
    const holds = (start: number, count: number, line: number): boolean => line >= start && line < start + count;
    return (
      file?.beforePath === beforePath &&
      file.edits.some(
        (edit) =>
          holds(edit.beforeStart, edit.beforeCount, beforeLine) && holds(edit.afterStart, edit.afterCount, afterLine),
      )
    );
  }
}
