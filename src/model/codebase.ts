import type { Role } from '../lexical/facts.js';
import type { FileSummary } from '../syntax/summary.js';

/** One side's files under one profile, as the model asks for them. Lists of paths are sorted, and may hold too many. */
export interface Codebase {
  /** Empty for a file that had to be skipped. */
  summaryOf(path: string): FileSummary;
  /** Says that these summaries are about to be asked for. */
  prepare(paths: readonly string[]): void;
  filesWith(role: Role, name: string): readonly string[];
  filesMentioning(word: string): readonly string[];
  mayMention(path: string, word: string): boolean;
  /** Whether `from` includes `path`, directly or not. */
  sees(from: string, path: string): boolean;
  includersOf(path: string): readonly string[];
}
