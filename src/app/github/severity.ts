import type { Severity } from '../../config/config.js';

const QUIETEST_FIRST: Severity[] = ['note', 'warning', 'error'];

export const isAtLeast = (severity: Severity, least: Severity): boolean =>
  QUIETEST_FIRST.indexOf(severity) >= QUIETEST_FIRST.indexOf(least);
