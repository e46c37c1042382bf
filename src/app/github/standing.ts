import { z } from 'zod';
import { resultDigest } from './check-report.js';
import { digestOf } from './digest.js';
import type { Reviewed } from './review-flow.js';

/** What was last published for a pull request. With it, a push that changes nothing for that one costs no request. */
const standing = z.object({
  headSha: z.string(),
  baseRef: z.string(),
  /** Left out where this head has never been reviewed. */
  review: z
    .object({
      baseSha: z.string(),
      mergeBaseSha: z.string(),
      hasCpp: z.boolean(),
      /** Digests. */
      config: z.string(),
      result: z.string(),
    })
    .optional(),
  /** Still set after an attempt that has died or failed, whose writes may yet take effect. */
  isUnderWay: z.boolean().optional(),
  /** The threads whose dismissal has been counted. */
  dismissed: z.array(z.number()),
  /** How many comments the review left. */
  comments: z.number().optional(),
});

export type Standing = z.infer<typeof standing>;

export function parseStanding(text: string | undefined): Standing | undefined {
  try {
    return standing.parse(JSON.parse(text ?? ''));
  } catch {
    return undefined;
  }
}

export function standingAfter({ assessment, plan, unposted }: Reviewed, baseRef: string): Standing {
  const { commits, config, analysis, shown, discussion } = assessment;
  const added = plan && plan.create.length - plan.remove.length - (unposted?.findings.length ?? 0);
  const { result, hasCpp } = analysis;
  // An unfinished review is no result to compare the next with.
  const digests = { config: digestOf(config), result: result.unfinished.length ? '' : resultDigest(result) };
  return {
    headSha: commits.head,
    baseRef,
    review: { baseSha: commits.base, mergeBaseSha: commits.mergeBase, hasCpp, ...digests },
    dismissed: shown.dismissed.map(({ threadId }) => threadId),
    comments: 'threads' in discussion ? discussion.threads.length + (added ?? 0) : undefined,
  };
}
