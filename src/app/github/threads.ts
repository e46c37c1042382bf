import type { ReviewResult } from '../../review/contract/result.js';
import { groupBy } from '../../support/collections.js';
import { refusedForNow } from './errors.js';
import { type Marker, splitMarker } from './marker.js';
import { repoOf, type RepositoryAccess } from './target.js';

export interface Author {
  id: number;
  login: string;
}

/** GitHub moves a comment's lines with each push, and drops them once they are edited. */
export interface PostedComment {
  id: number;
  body: string;
  path: string;
  line?: number | null;
  start_line?: number | null;
  side?: string;
  original_commit_id?: string;
  in_reply_to_id?: number;
  user: Author | null;
}

/** One of heirlint's own comments, with what people have answered. */
export interface Thread extends PostedComment {
  marker: Marker;
  text: string;
  replies: PostedComment[];
}

/** The oldest first. Anyone can paste a marker, so only those of one author are believed. */
export function threadsOf(comments: readonly PostedComment[], isOwn: (author: Author) => boolean): Thread[] {
  const byParent = groupBy(
    comments.toSorted((a, b) => a.id - b.id),
    (comment) => comment.in_reply_to_id || undefined,
  );
  return (byParent.get(undefined) ?? []).flatMap((comment) => {
    const parts = comment.user && isOwn(comment.user) && splitMarker(comment.body);
    return parts ? { ...comment, ...parts, replies: byParent.get(comment.id) ?? [] } : [];
  });
}

export interface ThreadAccess extends RepositoryAccess {
  ownAuthor: () => Promise<(author: Author) => boolean>;
}

/** A refusal is no empty list, which would double every comment. */
export async function readThreads(access: ThreadAccess, number: number): Promise<Thread[]> {
  const { github } = access;
  const list = { ...repoOf(access), pull_number: number, per_page: 100 };
  const comments = await github.persist(() =>
    github.api.paginate(github.api.pulls.listReviewComments, list).catch(refusedForNow('the comments')),
  );
  return comments.length ? threadsOf(comments, await access.ownAuthor()) : [];
}

/** The copies that a write has left which failed, was repeated, and then took effect. One with replies is kept. */
export function doublesAmong(threads: readonly Thread[]): Thread[] {
  function isCopy(thread: Thread, of: Thread): boolean {
    const { marker, original_commit_id: commit } = thread;
    if (of.marker.state === 'resolved') return marker.state === 'open' && !!commit && of.original_commit_id === commit;
    // A finding that has got louder since a reply dismissed it has a second comment on purpose.
    return of.replies.length ? of.marker.digest === marker.digest : of.id < thread.id;
  }
  return [...groupBy(threads, ({ marker }) => `${marker.faultIds}`).values()].flatMap((alike) =>
    alike.filter(
      (thread) =>
        thread.marker.state !== 'resolved' && !thread.replies.length && alike.some((other) => isCopy(thread, other)),
    ),
  );
}

/** The open comments whose faults the result knows nothing of. Not to have looked is not to have found them mended. */
export function unaccountedFor(threads: readonly Thread[], result: ReviewResult): Thread[] {
  if (result.unfinished.length) return [];
  const found = [...result.findings, ...result.silenced].flatMap(({ faultIds }) => faultIds);
  const present = new Set([...found, ...result.standingFaultIds]);
  const unread = new Set(result.skipped.map(({ path }) => path));
  return threads.filter(
    ({ path, marker }) =>
      marker.state !== 'resolved' && !unread.has(path) && !marker.faultIds.some((id) => present.has(id)),
  );
}
