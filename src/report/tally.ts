import type { Finding, Unknown } from '../review/contract/result.js';
import { counted, listed, quoted } from '../support/prose.js';

/** In place of "no faults", which an unfinished review cannot say. */
export const NONE_SO_FAR = 'No faults so far';

/** Such as `1 error and 2 notes`. It also serves as a check run's title. */
export function tally(findings: readonly Finding[], whenNone = 'No new faults'): string {
  const counts = (['error', 'warning', 'note'] as const).flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count ? [counted(count, severity)] : [];
  });
  return listed(counts) || whenNone;
}

/** A class may be unknown for several reasons. */
export function classesCheckedInPart(unknown: readonly Unknown[]): string {
  const classes = new Set(unknown.map((entry) => `${entry.path} ${entry.class}`));
  return `${counted(classes.size, 'class was', 'classes were')} checked only in part`;
}

/** The class, why it was checked only in part, and what would help. */
export function unknownSentence({ class: name, reason, hint }: Unknown): string {
  return `${quoted(name)}: ${reason}${hint ? `. To check it whole, add to the config: ${quoted(hint)}` : ''}`;
}
