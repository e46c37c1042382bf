import { TemporaryError } from '../../support/back-off.js';
import type { PullSubject } from '../jobs/job.js';
import { compare, type PullState, readPull, type RepositoryAccess } from './target.js';

const LAG_POLL_MS = 1000;

/** GitHub's times count in seconds. Within one, only the commits can tell which of two pushes came last. */
async function mayBeLater(
  access: RepositoryAccess,
  { headSha, before, isClosed }: PullSubject,
  shown: PullState,
  announced: readonly PullSubject[],
): Promise<boolean> {
  if (headSha === shown.headSha) return !!isClosed && shown.open;
  if (announced.some((other) => other.headSha === shown.headSha && other.before === headSha)) return false;
  return before === shown.headSha || (await compare(access, headSha, shown.headSha)).mergeBaseSha !== headSha;
}

/**
 * Webhooks come late and out of order, so they only say where to look, and the API says what is there now. But the API
 * can lag behind them too, and is then waited for.
 */
export async function currentPull(
  access: RepositoryAccess,
  number: number,
  { announced, mayWait }: { announced: readonly PullSubject[]; mayWait: boolean },
): Promise<PullState> {
  const pull = await readPull(access, number);
  for (const subject of announced) {
    const ahead = Date.parse(subject.updatedAt ?? '') - Date.parse(pull.updatedAt);
    const isSurelyUnseen = ahead > 0 && subject.headSha !== pull.headSha;
    if (
      isSurelyUnseen ||
      (mayWait && (ahead > 0 || (ahead === 0 && (await mayBeLater(access, subject, pull, announced)))))
    ) {
      const retryAfterMs = mayWait ? LAG_POLL_MS : 0;
      throw new TemporaryError(`GitHub does not show commit ${subject.headSha} on the pull request yet`, {
        retryAfterMs,
      });
    }
  }
  return pull;
}
