import type { RestEndpointMethodTypes } from '@octokit/rest';
import type { Repository } from '../jobs/job.js';
import type { GitHub } from './client.js';
import { notThereYet, statusOf } from './errors.js';

type Compared = RestEndpointMethodTypes['repos']['compareCommitsWithBasehead']['response']['data'];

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
  updatedAt: string;
}

export interface Comparison {
  mergeBaseSha: string;
  /** Old and new names. Undefined where GitHub cuts the list off. It may save a request, and never decides a review. */
  paths: string[] | undefined;
  /** Whether a listed path is a submodule's. */
  movesPin: boolean;
  /** The parents of the commits that only the head has. Undefined where those were too many to list. */
  parents: string[] | undefined;
}

const COMPARE_LISTS = 300;

interface PullView {
  number: number;
  head: { sha: string };
  base: { ref: string };
  state: string;
  draft?: boolean;
  updated_at: string;
}

function stateOf({ number, head, base, state, draft = false, updated_at: updatedAt }: PullView): PullState {
  return { number, headSha: head.sha, baseRef: base.ref, open: state === 'open', draft, updatedAt };
}

export async function readPull(access: RepositoryAccess, number: number): Promise<PullState> {
  const { data } = await access.github.api.pulls
    .get({ ...repoOf(access), pull_number: number })
    .catch(notThereYet(`pull request ${number}`));
  return stateOf(data);
}

/** The open ones that were updated last. `count` is at most 100. */
export async function recentPulls(access: RepositoryAccess, count: number): Promise<PullState[]> {
  const order = { state: 'open', sort: 'updated', direction: 'desc' } as const;
  const { data } = await access.github.api.pulls.list({ ...repoOf(access), ...order, per_page: count });
  return data.map(stateOf);
}

/** All open ones, those updated last first. Pages are read in an order that a push meanwhile does not disturb. */
export async function pullsInto(access: RepositoryAccess, base: string): Promise<PullState[]> {
  const { api } = access.github;
  const pulls = await api.paginate(api.pulls.list, { ...repoOf(access), state: 'open', base, per_page: 100 }, (page) =>
    page.data.map(stateOf),
  );
  return pulls.sort(lastUpdatedFirst);
}

export const lastUpdatedFirst = (a: PullState, b: PullState): number =>
  Date.parse(b.updatedAt) - Date.parse(a.updatedAt);

/** A pull request's own `base.sha` is not kept up to date. */
export async function branchTip(access: RepositoryAccess, branch: string): Promise<string> {
  const { data } = await access.github.api.git
    .getRef({ ...repoOf(access), ref: `heads/${branch}` })
    .catch(notThereYet(`the branch ${branch}`));
  return data.object.sha;
}

export async function compare(
  access: RepositoryAccess,
  baseSha: string,
  headSha: string,
  commits = 1,
): Promise<Comparison> {
  const { repos } = access.github.api;
  const read = async (page: number): Promise<Compared> =>
    (
      await repos.compareCommitsWithBasehead({
        ...repoOf(access),
        basehead: `${baseSha}...${headSha}`,
        per_page: commits,
        page,
      })
    ).data;
  const data = await read(1)
    // Only the first page has the diff, which may take GitHub too long.
    .catch((error: unknown) => (statusOf(error) === 422 ? read(2) : Promise.reject(error)))
    .catch(notThereYet(`a commit that ${headSha} has in common with the base branch`));
  const files = data.files && data.files.length < COMPARE_LISTS ? data.files : undefined;
  const isWhole = !!data.commits && data.commits.length >= data.total_commits;
  return {
    mergeBaseSha: data.merge_base_commit.sha,
    paths: files?.flatMap(({ filename, previous_filename: old }) => (old ? [filename, old] : filename)),
    movesPin: !!files?.some(({ patch = '' }) => /^[-+]Subproject commit /m.test(patch)),
    parents: isWhole ? data.commits.flatMap(({ parents }) => parents?.map(({ sha }) => sha) ?? []) : undefined,
  };
}
