import { commentBody } from '../../report/comment.js';
import { place } from '../../report/markdown-syntax.js';
import type { Finding } from '../../review/contract/result.js';
import { digestOf } from './digest.js';
import { type Marker, splitMarker, withMarker } from './marker.js';
import { type Anchor, placeComment, type Placement } from './placement.js';
import type { Presentation } from './presentation.js';

/** One of the App's own comments. GitHub moves its lines with each push, and drops them once they are edited. */
export interface PostedComment {
  id: number;
  body: string;
  path: string;
  line?: number | null;
  start_line?: number | null;
  side?: string;
}

export interface CommentPlan {
  create: { finding: Finding; comment: Anchor & { body: string } }[];
  edit: { id: number; body: string }[];
  /** The findings whose earlier comment still shows in the diff. */
  standing: Finding[];
}

type Marked = PostedComment & { marker: Marker; text: string };

/** Leaves out sentences and links, which change with every line that moves. */
const contentDigest = ({ severity, faultIds, fix = [] }: Finding): string =>
  digestOf([severity, faultIds.toSorted(), fix.map(({ text }) => text)]);

/** Each comment speaks for at most one finding. A comment that says just this is preferred, and then the closest. */
function pair(findings: readonly Finding[], comments: readonly Marked[]): Map<Finding, Marked> {
  const candidates = findings.flatMap((finding) => {
    const [faultIds, digest] = [new Set(finding.faultIds), contentDigest(finding)];
    return comments.flatMap((comment) => {
      const shared = comment.marker.faultIds.filter((id) => faultIds.has(id)).length;
      return shared ? { finding, comment, shared, same: Number(comment.marker.digest === digest) } : [];
    });
  });
  const pairs = new Map<Finding, Marked>();
  const taken = new Set<Marked>();
  for (const { finding, comment } of candidates.sort((a, b) => b.same - a.same || b.shared - a.shared)) {
    if (pairs.has(finding) || taken.has(comment)) continue;
    pairs.set(finding, comment);
    taken.add(comment);
  }
  return pairs;
}

function describe(finding: Finding, suggestion: Placement['suggestion'], { link, source }: Presentation): string {
  const shown = suggestion ? { ...finding, fix: [suggestion] } : finding;
  return commentBody(shown, { link, source, suggest: !!suggestion });
}

const markerOf = (finding: Finding, state: Marker['state']): Marker => ({
  state,
  digest: contentDigest(finding),
  faultIds: finding.faultIds,
});

const standsAt = (comment: PostedComment, anchor: Anchor): boolean =>
  comment.path === anchor.path &&
  comment.side === anchor.side &&
  comment.line === anchor.line &&
  (comment.start_line ?? undefined) === anchor.start_line;

function refreshedBody(finding: Finding, comment: Marked, shown: Presentation): string {
  const placement = placeComment(finding, shown);
  // A comment cannot be moved, and on other lines than its own a suggestion would do harm.
  const suggestion = placement && standsAt(comment, placement.anchor) ? placement.suggestion : undefined;
  const text = describe(finding, suggestion, shown);
  if (comment.marker.state === 'open') return withMarker(markerOf(finding, 'open'), text);
  const news = `⚠️ **This fault is back** as of ${shown.headSha}, at ${place(finding, shown.link)}.`;
  return withMarker(markerOf(finding, 'returned'), `${news}\n\n${text}`);
}

function resolvedBody({ marker, text }: Marked, headSha: string): string {
  const history = text.replace(/^(`{3,})suggestion(?=\r?$)/gm, '$1cpp');
  const folded = `<details><summary>What it was</summary>\n\n${history}\n\n</details>`;
  return withMarker({ ...marker, state: 'resolved' }, `✅ **This fault is gone** as of ${headSha}.\n\n${folded}`);
}

/** What to write so that the comments match the findings. Once it is carried out, planning again gives nothing. */
export function planComments(shown: Presentation, posted: readonly PostedComment[], maxComments: number): CommentPlan {
  const { findings, skipped } = shown.result;
  const comments = posted.flatMap((comment) => {
    const parts = splitMarker(comment.body);
    return parts ? { ...comment, ...parts } : [];
  });
  const pairs = pair(findings, comments);
  const standing = findings.filter((finding) => pairs.get(finding)?.line);
  const plan: CommentPlan = { create: [], edit: [], standing };

  for (const [finding, comment] of pairs) {
    const { state, digest } = comment.marker;
    if (state !== 'resolved' && digest === contentDigest(finding)) continue;
    plan.edit.push({ id: comment.id, body: refreshedBody(finding, comment, shown) });
  }

  const present = new Set(findings.flatMap(({ faultIds }) => faultIds));
  const unread = new Set(skipped.map(({ path }) => path));
  for (const comment of comments) {
    const { state, faultIds } = comment.marker;
    // Not to have looked is not to have found it mended.
    if (state === 'resolved' || unread.has(comment.path) || faultIds.some((id) => present.has(id))) continue;
    plan.edit.push({ id: comment.id, body: resolvedBody(comment, shown.headSha) });
  }

  // The limit is the pull request's, not the push's, or each push would bring the next batch.
  for (const finding of findings) {
    if (pairs.size + plan.create.length >= maxComments) break;
    const placement = finding.severity !== 'note' && !pairs.has(finding) && placeComment(finding, shown);
    if (!placement) continue;
    const body = withMarker(markerOf(finding, 'open'), describe(finding, placement.suggestion, shown));
    plan.create.push({ finding, comment: { ...placement.anchor, body } });
  }
  return plan;
}
