import type { ConfigProblem } from '../config/problem.js';
import type { ReviewResult } from '../review/contract/result.js';
import { UNPRINTABLE } from './printable.js';

/** JSON that is also safe to show on a terminal, as `JSON.stringify` leaves some control characters as they are. */
export function toJson(value: unknown): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, undefined, 2).replace(UNPRINTABLE, escape);
}

export function jsonReport(result: ReviewResult, configProblems: readonly ConfigProblem[]): string {
  const { findings, skipped, unknown, notices, unfinished, silenced, exemptFiles } = result;
  return toJson({ findings, skipped, unknown, notices, unfinished, silenced, exemptFiles, configProblems });
}
