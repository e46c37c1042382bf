import type { RestEndpointMethodTypes } from '@octokit/rest';
import type { Logger } from 'pino';
import type { GitHub } from '../github/client.js';
import { recheckDependencies } from '../github/dependencies.js';
import { allowStatus } from '../github/errors.js';
import { repositoryOf } from '../github/events.js';
import { lastUpdatedFirst, type PullState, recentPulls } from '../github/target.js';
import type { Job, Repository, TaskOf } from '../jobs/job.js';
import type { RepositoryCache } from '../runner/repository-cache.js';
import { AccessRevoked, type Identities } from './identities.js';
import { addFollowUp, type JobContext } from './job-context.js';

type Listed = RestEndpointMethodTypes['apps']['listReposAccessibleToInstallation']['response']['data']['repositories'];

/** Over all repositories that one event adds. docs/install.md states both. */
const WELCOMED_PULLS = 20;
const WELCOMED_REPOSITORIES = 100;

const accessibleRepositories = ({ api }: GitHub): Promise<Listed> =>
  api.paginate(api.apps.listReposAccessibleToInstallation, { per_page: 100 });

/** Removes the copies of an installation's repositories that it can no longer read, and of dependencies no longer shared. */
export async function sweep(
  { cache, identities, log }: { cache: RepositoryCache; identities: Identities; log: Logger },
  installationId: number,
): Promise<void> {
  const keys = (await cache.keys()).filter((key) => key.installationId === installationId);
  if (!keys.length) return;
  const github = identities.installation(installationId);
  const accessible = await accessibleRepositories(github).catch((error: unknown) => {
    if (error instanceof AccessRevoked) return [];
    throw error;
  });
  for (const key of keys.filter(({ repositoryId }) => !accessible.some(({ id }) => id === repositoryId))) {
    await cache.forget(key);
    log.info(key, 'Removed the copy of a repository that the App has lost access to');
  }
  if (accessible.length) await recheckDependencies(github, cache, installationId);
}

export async function forget(context: JobContext, { installationId }: Job, task: TaskOf<'forget'>): Promise<void> {
  const { cache } = context.analyser;
  for (const key of await cache.keys()) {
    const isListed = task.repositoryIds?.includes(key.repositoryId) ?? true;
    if (key.installationId === installationId && isListed) await cache.forget(key);
  }
  await sweep({ ...context, cache }, installationId);
  context.log.info('Removed cached repositories');
}

/** Reviews the open pull requests that were updated last, so that a new user sees something in the first minute. */
export async function welcome(context: JobContext, job: Job, { repositoryIds }: TaskOf<'welcome'>): Promise<void> {
  const github = context.identities.installation(job.installationId);
  const added = (await accessibleRepositories(github)).filter(({ id }) => repositoryIds?.includes(id) ?? true);
  if (repositoryIds && !added.length) throw new Error('GitHub does not list the new repositories');
  const pushedAt = ({ pushed_at: time }: Listed[number]): number => Date.parse(time ?? '') || 0;
  const active = added
    .filter(({ archived, disabled }) => !archived && !disabled)
    .sort((a, b) => pushedAt(b) - pushedAt(a));

  const found: { repository: Repository; pull: PullState }[] = [];
  for (const repository of active.slice(0, WELCOMED_REPOSITORIES).map(repositoryOf)) {
    const pulls = await recentPulls({ github, repository }, WELCOMED_PULLS).catch(allowStatus(403, 404, 451));
    found.push(...(pulls ?? []).map((pull) => ({ repository, pull })));
  }
  // Drafts are not reviewed as a rule, so they take only the places that are left.
  found.sort((a, b) => Number(a.pull.draft) - Number(b.pull.draft) || lastUpdatedFirst(a.pull, b.pull));
  for (const { repository, pull } of found.slice(0, WELCOMED_PULLS)) {
    const subject = { kind: 'pull' as const, number: pull.number, headSha: pull.headSha };
    await addFollowUp(context, job, { type: 'review', repository, subject, rerun: false });
  }
  context.log.info({ pulls: Math.min(found.length, WELCOMED_PULLS) }, 'Queued the open pull requests');
}
