import type { Context } from 'probot';
import { CONFIG_PATHS } from '../../config/load.js';
import type { Repository, Subject, Task } from '../jobs/job.js';
import { dismissalReason } from './dismissals.js';
import { subjectOfRun } from './external-id.js';

export const EVENTS = [
  'pull_request.opened',
  'pull_request.reopened',
  'pull_request.synchronize',
  'pull_request.ready_for_review',
  'pull_request.edited',
  'pull_request.closed',
  'pull_request_review_comment.created',
  'pull_request_review_comment.edited',
  'pull_request_review_comment.deleted',
  'push',
  'merge_group.checks_requested',
  'check_run.rerequested',
  'check_suite.rerequested',
  'installation.created',
  'installation.deleted',
  'installation_repositories.added',
  'installation_repositories.removed',
] as const;

/** As `EVENTS` spells it. */
export const eventName = (name: string, action?: string | null): string => (action ? `${name}.${action}` : name);

type PayloadOf<Name extends (typeof EVENTS)[number]> = Context<Name>['payload'];
export type Payload = { [Name in (typeof EVENTS)[number]]: PayloadOf<Name> }[(typeof EVENTS)[number]];

interface RepositoryPayload {
  id: number;
  name: string;
  owner: { login: string } | null;
  clone_url: string;
  html_url: string;
}

export function repositoryOf({ id, owner, name, clone_url, html_url }: RepositoryPayload): Repository {
  return { id, owner: owner?.login ?? '', name, cloneUrl: clone_url, htmlUrl: html_url };
}

/** The pull request or merge group of an event, as a webhook or as a workflow gets it. */
export function subjectOf(payload: Payload): Subject | undefined {
  if ('pull_request' in payload) {
    const { number, head, updated_at: updatedAt } = payload.pull_request;
    const before = 'before' in payload ? payload.before : undefined;
    return { kind: 'pull', number, headSha: head.sha, updatedAt, before, isClosed: payload.action === 'closed' };
  }
  if ('merge_group' in payload) {
    const { head_sha: headSha, base_sha: baseSha, head_ref: queueBranch } = payload.merge_group;
    // Only the name of the queue's branch says which pull request the group adds.
    const pullNumber = Number(/\/pr-(\d+)(?:-[0-9a-f]+)?$/.exec(queueBranch)?.[1]) || undefined;
    return { kind: 'merge-group', headSha, baseSha, pullNumber };
  }
  if ('check_run' in payload) return subjectOfRun(payload.check_run);
  return undefined;
}

const idsOf = (repositories: { id?: number }[]): number[] => repositories.flatMap(({ id }) => id ?? []);

function installationTasks(payload: Payload): Task[] {
  if (!('repositories_removed' in payload)) {
    return [{ type: 'action' in payload && payload.action === 'deleted' ? 'forget' : 'welcome' }];
  }
  const added = payload.action === 'added' ? idsOf(payload.repositories_added) : undefined;
  // From all repositories to selected ones, GitHub lists none as removed, so `forget` also asks what is left.
  const forget: Task = { type: 'forget', repositoryIds: idsOf(payload.repositories_removed) };
  if (added?.length) return [forget, { type: 'welcome', repositoryIds: added }];
  return added && payload.repository_selection === 'all' ? [{ type: 'welcome' }] : [forget];
}

function pushTasks(push: PayloadOf<'push'>, repository: Repository): Task[] {
  const { ref, before, created, deleted, commits = [] } = push;
  const branch = /^refs\/heads\/(?!gh-readonly-queue\/)(.+)/.exec(ref)?.[1];
  if (!branch || created || deleted) return [];
  const paths = commits.flatMap(({ added = [], modified = [], removed = [] }) => [...added, ...modified, ...removed]);
  const mayEndSharing = branch === push.repository.default_branch && CONFIG_PATHS.some((path) => paths.includes(path));
  const moved: Task = { type: 'base-moved', repository, branch, before };
  return mayEndSharing ? [moved, { type: 'forget', repositoryIds: [] }] : [moved];
}

function asksForReview(payload: Payload): boolean {
  if ('comment' in payload) {
    const bodies = [payload.comment.body, 'changes' in payload ? payload.changes.body?.from : undefined];
    return !!payload.comment.in_reply_to_id && bodies.some((body) => dismissalReason(body ?? ''));
  }
  // Of all edits, only a new base branch changes the code under review.
  return !('pull_request' in payload && payload.action === 'edited' && !payload.changes?.base);
}

/** What an event asks for, which may be nothing. */
export function tasksOf(name: string, payload: Payload): Task[] {
  if (name.startsWith('installation')) return installationTasks(payload);
  if (!payload.repository) throw new Error('the event names no repository');
  const repository = repositoryOf(payload.repository);
  if (!('action' in payload)) return pushTasks(payload, repository);
  if ('check_suite' in payload) return [{ type: 'rerun-suite', repository, headSha: payload.check_suite.head_sha }];
  const subject = subjectOf(payload);
  if (!subject || !asksForReview(payload)) return [];
  return [
    { type: 'review', repository, subject, rerun: payload.action === 'rerequested', quiet: 'comment' in payload },
  ];
}
