import type { Subject } from '../jobs/job.js';

// A check run's `external_id` is `v1:pull:NUMBER:INPUTS` or `v1:group:BASE:INPUTS`. A fork's re-run event names no
// pull request, so this is the only way back to it. INPUTS is a digest of what the review depended on.

export function externalIdPrefix(subject: Subject): string {
  return subject.kind === 'pull' ? `v1:pull:${subject.number}:` : `v1:group:${subject.baseSha}:`;
}

export function subjectOfRun(run: { external_id: string | null; head_sha: string }): Subject | undefined {
  const [, number, baseSha] = /^v1:(?:pull:(\d+)|group:([0-9a-f]+)):/.exec(run.external_id ?? '') ?? [];
  if (number) return { kind: 'pull', number: Number(number), headSha: run.head_sha };
  return baseSha ? { kind: 'merge-group', headSha: run.head_sha, baseSha } : undefined;
}
