import type { Subject } from '../jobs/job.js';

// A check run's `external_id` is `v1:pull:NUMBER:INPUTS:OUTCOME` or `v1:group:BASE:INPUTS:OUTCOME:NUMBER`. A fork's
// re-run event names no pull request, so this is the only way back to it. INPUTS is a digest of what the review depended
// on, and OUTCOME one of its report. Empty parts at the end are left out, and the first release ended with INPUTS.

interface Stamp {
  inputs: string;
  outcome: string;
}

export function externalIdPrefix(subject: Subject): string {
  return subject.kind === 'pull' ? `v1:pull:${subject.number}:` : `v1:group:${subject.baseSha}:`;
}

export function externalId(subject: Subject, { inputs, outcome }: Stamp): string {
  const pullNumber = subject.kind === 'merge-group' ? subject.pullNumber : undefined;
  return externalIdPrefix(subject) + [inputs, outcome, pullNumber].join(':').replace(/:+$/, '');
}

export function stampOf(run: { external_id: string | null }): Stamp {
  const [inputs = '', outcome = ''] = run.external_id?.split(':').slice(3) ?? [];
  return { inputs, outcome };
}

export function subjectOfRun(run: { external_id: string | null; head_sha: string }): Subject | undefined {
  const [, number, baseSha, added] =
    /^v1:(?:pull:(\d+):|group:([0-9a-f]+):(?:\w*:\w*:(\d+)$)?)/.exec(run.external_id ?? '') ?? [];
  if (number) return { kind: 'pull', number: Number(number), headSha: run.head_sha };
  if (!baseSha) return undefined;
  return { kind: 'merge-group', headSha: run.head_sha, baseSha, pullNumber: Number(added) || undefined };
}
