import type { Config } from '../../config/config.js';
import { commentBody } from '../../report/comment.js';
import type { Finding } from '../../review/contract/result.js';
import { digestOf } from './digest.js';
import { faultsDigest, type Marker, withMarker } from './marker.js';
import { type Anchor, placeComment, type Placement } from './placement.js';
import type { Presentation } from './presentation.js';
import { isAtLeast } from './severity.js';
import { doublesAmong, type Thread, unaccountedFor } from './threads.js';

export interface CommentPolicy extends Pick<Config, 'maxComments' | 'commentOn' | 'rules'> {
  /** Whether a reply brings a review, which makes it worth telling of dismissals. */
  canDismiss: boolean;
  /** The comments that a reply has dismissed. What they show is what was dismissed, so it must stay as it is. */
  dismissedIds: readonly number[];
}

export interface CommentPlan {
  create: { finding: Finding; comment: Anchor & { body: string } }[];
  edit: { id: number; body: string }[];
  /** Those of `edit` that mark a fault as gone, with their rule. */
  fixed: { id: number; rule?: string }[];
  remove: number[];
  /** The findings whose earlier comment still shows in the diff. */
  standing: Finding[];
}

/** Leaves out sentences and links, which change with every line that moves. */
const contentDigest = ({ severity, faultIds, fix = [] }: Finding): string =>
  digestOf([severity, faultIds.toSorted(), fix.map(({ text }) => text)]);

/** Each comment speaks for at most one finding. A comment that says just this is preferred, and then the closest. */
function pair(findings: readonly Finding[], comments: readonly Thread[]): Map<Finding, Thread> {
  const candidates = findings.flatMap((finding) => {
    const [faultIds, digest] = [new Set(finding.faultIds), contentDigest(finding)];
    return comments.flatMap((comment) => {
      const shared = comment.marker.faultIds.filter((id) => faultIds.has(id)).length;
      return shared ? { finding, comment, shared, same: Number(comment.marker.digest === digest) } : [];
    });
  });
  const pairs = new Map<Finding, Thread>();
  const taken = new Set<Thread>();
  for (const { finding, comment } of candidates.sort((a, b) => b.same - a.same || b.shared - a.shared)) {
    if (pairs.has(finding) || taken.has(comment)) continue;
    pairs.set(finding, comment);
    taken.add(comment);
  }
  return pairs;
}

function bodyOf(
  finding: Finding,
  { state, suggestion }: { state: Marker['state']; suggestion: Placement['suggestion'] },
  { link, source, headSha }: Presentation,
  { canDismiss }: CommentPolicy,
): string {
  const { rule, severity, faultIds } = finding;
  const isOutside = finding.isAtPin || finding.related.some(({ outside }) => outside);
  const marker = {
    state,
    digest: contentDigest(finding),
    faultIds,
    rule,
    severity,
    all: faultsDigest(faultIds),
    isOutside,
  };
  const shown = suggestion ? { ...finding, fix: [suggestion] } : finding;
  const news = state === 'returned' ? `⚠️ **This fault is back** as of ${headSha}.\n\n` : '';
  return withMarker(marker, news + commentBody(shown, { link, source, suggest: !!suggestion, canDismiss }));
}

const standsAt = (comment: Thread, anchor: Anchor): boolean =>
  comment.path === anchor.path &&
  comment.side === anchor.side &&
  comment.line === anchor.line &&
  (comment.start_line ?? undefined) === anchor.start_line;

function refreshedBody(finding: Finding, comment: Thread, shown: Presentation, policy: CommentPolicy): string {
  const placement = placeComment(finding, shown);
  // A comment cannot be moved, and on other lines than its own a suggestion would do harm.
  const suggestion = placement && standsAt(comment, placement.anchor) ? placement.suggestion : undefined;
  return bodyOf(finding, { state: 'open', suggestion }, shown, policy);
}

function resolvedBody({ marker, text }: Thread, headSha: string): string {
  const history = text.replace(/^(`{3,})suggestion(?=\r?$)/gm, '$1cpp');
  const folded = `<details><summary>What it was</summary>\n\n${history}\n\n</details>`;
  return withMarker({ ...marker, state: 'resolved' }, `✅ **This fault is gone** as of ${headSha}.\n\n${folded}`);
}

function fixedAmong(
  open: readonly Thread[],
  { result, dismissed, lacksDependency }: Presentation,
  { rules }: CommentPolicy,
): Thread[] {
  const findings = [...result.findings, ...dismissed.map(({ finding }) => finding)];
  return unaccountedFor(open, { ...result, findings }).filter(
    ({ marker }) => rules[marker.rule ?? '']?.severity !== 'off' && !(lacksDependency && marker.isOutside),
  );
}

/** What to write so that the comments match the findings. Once it is carried out, planning again gives nothing. */
export function planComments(shown: Presentation, threads: readonly Thread[], policy: CommentPolicy): CommentPlan {
  const { findings } = shown.result;
  const doubles = doublesAmong(threads);
  // Somebody may have folded away the thread of a fault that was gone, so one that returns gets a new thread.
  const resolved = threads.filter(({ marker }) => marker.state === 'resolved');
  const open = threads.filter((thread) => !resolved.includes(thread) && !doubles.includes(thread));
  const pairs = pair(
    findings,
    open.filter(({ id }) => !policy.dismissedIds.includes(id)),
  );
  const fixed = fixedAmong(open, shown, policy);
  const plan: CommentPlan = {
    create: [],
    edit: fixed.map((comment) => ({ id: comment.id, body: resolvedBody(comment, shown.headSha) })),
    fixed: fixed.map(({ id, marker }) => ({ id, rule: marker.rule })),
    remove: doubles.map(({ id }) => id),
    standing: findings.filter((finding) => pairs.get(finding)?.line),
  };

  for (const [finding, comment] of pairs) {
    if (comment.marker.digest === contentDigest(finding)) continue;
    plan.edit.push({ id: comment.id, body: refreshedBody(finding, comment, shown, policy) });
  }

  const wereGone = new Set(resolved.flatMap(({ marker }) => marker.faultIds));
  // The limit is the pull request's, not the push's, or each push would bring the next batch.
  for (const finding of findings) {
    if (pairs.size + plan.create.length >= policy.maxComments) break;
    const isWanted = !finding.isExempt && isAtLeast(finding.severity, policy.commentOn) && !pairs.has(finding);
    const placement = isWanted && placeComment(finding, shown);
    if (!placement) continue;
    const state = finding.faultIds.some((id) => wereGone.has(id)) ? 'returned' : 'open';
    const body = bodyOf(finding, { state, suggestion: placement.suggestion }, shown, policy);
    plan.create.push({ finding, comment: { ...placement.anchor, body } });
  }
  return plan;
}
