import { accessSync, constants, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding, FixEdit } from '../review/contract/result.js';
import type { OpenedChange } from '../repository/git/open-change.js';
import { replaceLines } from '../repository/git/rewrite.js';
import { comparableText } from '../repository/git/scratch.js';

export interface FixOutcome {
  fixed: Finding[];
  /** Those whose lines another fix has just replaced. A new review gives them fixes that fit. */
  overlapping: Finding[];
  refused: { finding: Finding; reason: string }[];
}

const overlap = (one: FixEdit, other: FixEdit): boolean =>
  one.path === other.path && one.startLine <= other.endLine && other.startLine <= one.endLine;

/** The working file's bytes, or why it must be left alone. */
function readIfReviewed(change: OpenedChange, path: string): Buffer | string {
  const file = join(change.repository.dir, path);
  let bytes: Buffer;
  try {
    if (path.split('/').includes('..') || realpathSync(file) !== file) return `${path} is reached through a link`;
    accessSync(file, constants.W_OK);
    bytes = readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' ? `${path} is not in the working tree` : `${path} cannot be written (${code})`;
  }
  const id = change.ownSide('head').get(path) ?? '';
  // Git may have checked the file out with other line ends or in another encoding.
  const reviewed = comparableText(change.blobs.readSync([id]).get(id));
  return reviewed !== undefined && reviewed === comparableText(bytes)
    ? bytes
    : `${path} is not the file that was reviewed`;
}

/** Applies each finding's fix to the working tree, whole or not at all. Notes are often meant, so they are left. */
export function applyFixes(change: OpenedChange, findings: readonly Finding[]): FixOutcome {
  const outcome: FixOutcome = { fixed: [], overlapping: [], refused: [] };
  const accepted: FixEdit[] = [];
  const originals = new Map<string, Buffer | string>();
  const rewritten = new Map<string, Buffer>();

  function rewrite(path: string, edits: readonly FixEdit[]): Buffer | string {
    const original = originals.get(path) ?? readIfReviewed(change, path);
    originals.set(path, original);
    if (typeof original === 'string') return original;
    return (
      replaceLines(
        original,
        edits.filter((edit) => edit.path === path),
      ) ?? `the encoding of ${path} cannot hold the fix`
    );
  }

  for (const finding of findings) {
    const { fix, severity } = finding;
    if (!fix?.length || severity === 'note') continue;
    if (fix.some((edit) => accepted.some((other) => overlap(edit, other)))) {
      outcome.overlapping.push(finding);
      continue;
    }
    const files = fix.map(({ path }) => ({ path, content: rewrite(path, [...accepted, ...fix]) }));
    const reason = files.map(({ content }) => content).find((content) => typeof content === 'string');
    if (reason) {
      outcome.refused.push({ finding, reason });
      continue;
    }
    for (const { path, content } of files) rewritten.set(path, content as Buffer);
    accepted.push(...fix);
    outcome.fixed.push(finding);
  }
  for (const [path, content] of rewritten) writeFileSync(join(change.repository.dir, path), content);
  return outcome;
}
