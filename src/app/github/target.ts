import type { Repository, Subject } from '../jobs/job.js';
import { TemporaryError } from '../../support/back-off.js';
import type { GitHub } from './client.js';
import { notThereYet } from './errors.js';

export interface RepositoryAccess {
  github: GitHub;
  repository: Repository;
}

export const repoOf = ({ repository }: RepositoryAccess): { owner: string; repo: string } => ({
  owner: repository.owner,
  repo: repository.name,
});

export interface PullState {
  number: number;
  headSha: string;
  baseRef: string;
  open: boolean;
  draft: boolean;
  changedFiles: number;
  updatedAt: string;
}

export interface Comparison {
  mergeBaseSha: string;
  /** Old and new names. Undefined where GitHub cuts its lists off, and only git can tell. */
  paths: string[] | undefined;
}

const COMPARE_LISTS = 300;
const PULL_LISTS = 3000;

export async function readPull(access: RepositoryAccess, number: number): Promise<PullState> {
  const { data } = await access.github.api.pulls
    .get({ ...repoOf(access), pull_number: number })
    .catch(notThereYet(`pull request ${number}`));
  return {
    number,
    headSha: data.head.sha,
    baseRef: data.base.ref,
    open: data.state === 'open',
    draft: data.draft ?? false,
    changedFiles: data.changed_files,
    updatedAt: data.updated_at,
  };
}

/** Webhooks come late and out of order, so one only says where to look, and the API says what is there now. */
export async function currentPull(access: RepositoryAccess, announced: Subject & { kind: 'pull' }): Promise<PullState> {
  const pull = await readPull(access, announced.number);
  if (pull.headSha !== announced.headSha && Date.parse(pull.updatedAt) < Date.parse(announced.updatedAt ?? '')) {
    throw new TemporaryError(`GitHub does not show commit ${announced.headSha} on the pull request yet`);
  }
  return pull;
}

/** A pull request's own `base.sha` is not kept up to date. */
export async function branchTip(access: RepositoryAccess, branch: string): Promise<string> {
  const { data } = await access.github.api.git
    .getRef({ ...repoOf(access), ref: `heads/${branch}` })
    .catch(notThereYet(`the branch ${branch}`));
  return data.object.sha;
}

export async function compare(
  access: RepositoryAccess,
  { baseSha, headSha, pull }: { baseSha: string; headSha: string; pull?: PullState },
): Promise<Comparison> {
  const { api } = access.github;
  const { data } = await api.repos
    .compareCommitsWithBasehead({ ...repoOf(access), basehead: `${baseSha}...${headSha}`, per_page: 1 })
    .catch(notThereYet(`a commit that ${headSha} has in common with the base branch`));
  let files = data.files && data.files.length < COMPARE_LISTS ? data.files : undefined;
  if (!files && pull && pull.changedFiles < PULL_LISTS) {
    files = await api.paginate(api.pulls.listFiles, { ...repoOf(access), pull_number: pull.number, per_page: 100 });
  }
  return {
    mergeBaseSha: data.merge_base_commit.sha,
    paths: files?.flatMap(({ filename, previous_filename: old }) => (old ? [filename, old] : filename)),
  };
}
