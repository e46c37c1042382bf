// An edit of comments or layout brings in no fault, so its file need not be parsed.
import { Role } from '../../cpp/lexical/facts.js';
import { Tokenizer } from '../../cpp/preprocess/tokens.js';
import type { FileChange } from '../../repository/git/change.js';
import type { Side } from '../../repository/project/side.js';
import { remember } from '../../support/collections.js';
import { LimitError } from '../../support/limits.js';

function haveSameTokens(one: string, other: string): boolean {
  const [ones, others] = [new Tokenizer(one, true), new Tokenizer(other, true)];
  try {
    for (let token = ones.next(); token; token = ones.next()) if (token.text !== others.next()?.text) return false;
    return !others.next();
  } catch (error) {
    if (error instanceof LimitError) return false;
    throw error;
  }
}

/** It is the same in every build. */
const VERDICTS = new WeakMap<FileChange, boolean>();

export function keepsItsCode(sides: { before: Side; after: Side }, file: FileChange): boolean {
  return remember(VERDICTS, file, () => hasSameCode(sides, file));
}

function hasSameCode({ before, after }: { before: Side; after: Side }, file: FileChange): boolean {
  const path = file.afterPath;
  if (path === undefined || path !== file.beforePath) return false;
  const [old, now] = [before.indexOf(path), after.indexOf(path)];
  if (!old || !now?.hasSameWordsAs(old)) return false;
  // A suppression is a comment that counts.
  if ([before, after].some((side) => side.filesWith(Role.suppresses, '').includes(path))) return false;
  const [oldText, text] = [before.textOf(path), after.textOf(path)];
  return oldText !== undefined && text !== undefined && haveSameTokens(oldText, text);
}
