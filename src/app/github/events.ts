import type { Context } from 'probot';
import type { Repository, Subject, Task } from '../jobs/job.js';
import { subjectOfRun } from './external-id.js';

export const EVENTS = [
  'pull_request.opened',
  'pull_request.reopened',
  'pull_request.synchronize',
  'pull_request.ready_for_review',
  'pull_request.edited',
  'merge_group.checks_requested',
  'check_run.rerequested',
  'check_suite.rerequested',
  'installation.deleted',
  'installation_repositories.removed',
] as const;

type PayloadOf<Name extends (typeof EVENTS)[number]> = Context<Name>['payload'];
export type Payload = { [Name in (typeof EVENTS)[number]]: PayloadOf<Name> }[(typeof EVENTS)[number]];

interface RepositoryPayload {
  id: number;
  name: string;
  owner: { login: string };
  clone_url: string;
  html_url: string;
}

export function repositoryOf({ id, owner, name, clone_url, html_url }: RepositoryPayload): Repository {
  return { id, owner: owner.login, name, cloneUrl: clone_url, htmlUrl: html_url };
}

/** The pull request or merge group of an event, as a webhook or as a workflow gets it. */
export function subjectOf(payload: Payload): Subject | undefined {
  if ('pull_request' in payload) {
    const { number, head, updated_at } = payload.pull_request;
    return { kind: 'pull', number, headSha: head.sha, updatedAt: updated_at };
  }
  if ('merge_group' in payload) {
    return { kind: 'merge-group', headSha: payload.merge_group.head_sha, baseSha: payload.merge_group.base_sha };
  }
  if ('check_run' in payload) return subjectOfRun(payload.check_run);
  return undefined;
}

/** Undefined for an event that asks for nothing. */
export function taskOf(payload: Payload): Task | undefined {
  if (payload.action === 'deleted') return { type: 'forget' };
  if (payload.action === 'removed') {
    return { type: 'forget', repositoryIds: payload.repositories_removed.flatMap(({ id }) => id ?? []) };
  }
  // Of all edits, only a new base branch changes the code under review.
  if (payload.action === 'edited' && !payload.changes?.base) return undefined;
  if (!payload.repository) throw new Error('the event names no repository');
  const repository = repositoryOf(payload.repository);
  if ('check_suite' in payload) return { type: 'rerun-suite', repository, headSha: payload.check_suite.head_sha };
  const subject = subjectOf(payload);
  return subject && { type: 'review', repository, subject, rerun: payload.action === 'rerequested' };
}
