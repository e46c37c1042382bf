import type { Finding } from '../review/contract/result.js';
import { counted, listed } from '../support/prose.js';

/** Such as `1 error and 2 notes`. It also serves as a check run's title. */
export function tally(findings: readonly Finding[], whenNone = 'No new faults'): string {
  const counts = (['error', 'warning', 'note'] as const).flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count ? [counted(count, severity)] : [];
  });
  return listed(counts) || whenNone;
}
