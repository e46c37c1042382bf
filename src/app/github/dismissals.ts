import type { Dismissed } from '../../report/summary.js';
import type { Finding } from '../../review/contract/result.js';
import { remember } from '../../support/collections.js';
import { allowStatus, refusedForNow } from './errors.js';
import { faultsDigest, type Marker } from './marker.js';
import { isAtLeast } from './severity.js';
import { repoOf, type RepositoryAccess } from './target.js';
import type { Thread } from './threads.js';

export interface Dismissal {
  threadId: number;
  by: string;
  reason: string;
  /** What the comment showed. */
  marker: Marker;
}

export type DismissedFinding = Dismissed & Pick<Dismissal, 'threadId'>;

/** Only at the start of a reply, so that to quote the command is not to give it. Undefined without a reason. */
export function dismissalReason(body: string): string | undefined {
  return /^\s*\/heirlint[ \t]+dismiss[ \t]*:([^]*)/i.exec(body)?.[1]?.trim().replace(/\s+/g, ' ') || undefined;
}

/** A reply's `author_association` would not do: a member or a collaborator may have no more than read access. */
async function mayWrite(access: RepositoryAccess, username: string): Promise<boolean> {
  const answer = await access.github.api.repos
    .getCollaboratorPermissionLevel({ ...repoOf(access), username })
    .catch(allowStatus(404))
    .catch(refusedForNow('who may write'));
  return ['admin', 'maintain', 'write'].includes(answer?.data.permission ?? '');
}

/** For each thread, the first reply that dismisses it and whose author may. */
export async function readDismissals(access: RepositoryAccess, threads: readonly Thread[]): Promise<Dismissal[]> {
  const writers = new Map<string, Promise<boolean>>();
  const dismissals: Dismissal[] = [];
  for (const { id: threadId, marker, replies } of threads) {
    for (const { body, user } of replies) {
      const reason = dismissalReason(body);
      if (!reason || !user || !(await remember(writers, user.login, () => mayWrite(access, user.login)))) continue;
      dismissals.push({ threadId, by: user.login, reason, marker });
      break;
    }
  }
  return dismissals;
}

/** A finding is dismissed only if each of its faults was, at no lesser severity. */
function dismissalOf({ severity, faultIds }: Finding, dismissals: readonly Dismissal[]): Dismissal | undefined {
  const loudEnough = dismissals.filter(({ marker }) => isAtLeast(marker.severity ?? 'note', severity));
  const whole = loudEnough.find(({ marker }) => marker.all === faultsDigest(faultIds));
  if (whole) return whole;
  const each = faultIds.map((id) => loudEnough.find(({ marker }) => marker.faultIds.includes(id)));
  return each.every(Boolean) ? each[0] : undefined;
}

export function applyDismissals(
  all: readonly Finding[],
  dismissals: readonly Dismissal[],
): { findings: Finding[]; dismissed: DismissedFinding[] } {
  const findings: Finding[] = [];
  const dismissed: DismissedFinding[] = [];
  for (const finding of all) {
    const dismissal = dismissalOf(finding, dismissals);
    if (dismissal) dismissed.push({ ...dismissal, finding });
    else findings.push(finding);
  }
  return { findings, dismissed };
}
