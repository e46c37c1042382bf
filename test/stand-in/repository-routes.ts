import { remember } from '../../src/support/collections.js';
import { diffOf } from './diffs.js';
import { git, gitText } from './git.js';
import { demand, found, ok, page, Refusal } from './reply.js';
import type { Repository } from './repository.js';
import type { Routes } from './route.js';

const answers = new Map<string, Promise<Buffer | undefined>>();

/** For questions about commit ids, whose answers never change. */
const ask = ({ gitDir }: Repository, ...args: string[]) =>
  remember(answers, `${gitDir} ${args}`, () => git(gitDir, args).catch(() => undefined));

async function resolve(repository: Repository, ref: string): Promise<string | undefined> {
  const args = ['rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`];
  if (/^[0-9a-f]{40}$/.test(ref)) return (await ask(repository, ...args)) && ref;
  return repository.branches.get(ref) ?? gitText(repository.gitDir, ...args).catch(() => undefined);
}

export const REPOSITORY_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}': ({ repository }) => ok(repository.toJSON()),

  'GET /repos/{owner}/{repo}/collaborators/{username}/permission': ({ repository, params }) => {
    const role = repository.roles.get(params.username!) ?? 'read';
    return ok({ permission: { triage: 'read', maintain: 'write' }[role as string] ?? role, role_name: role });
  },

  'GET /repos/{owner}/{repo}/git/ref/{ref}': ({ repository, params }) =>
    ok({ object: { type: 'commit', sha: found(repository.branches.get(params.ref!.replace(/^heads\//, ''))) } }),

  'GET /repos/{owner}/{repo}/commits/{ref}': async ({ repository, params }) => {
    const sha = await resolve(repository, params.ref!);
    demand(sha, `No commit found for SHA: ${params.ref}`);
    return ok({ sha });
  },

  'GET /repos/{owner}/{repo}/compare/{basehead}': async ({ repository, params, url }) => {
    const [base, head] = params.basehead!.split('...') as [string, string];
    const { mergeBase: sha, files } = found(await diffOf(repository, base, head));
    const known = repository.ancestry(base);
    const all = repository
      .ancestry(head)
      .filter((sha) => !known.includes(sha))
      .reverse()
      .map((sha) => ({ sha, parents: [repository.parents.get(sha) ?? []].flat().map((sha) => ({ sha })) }));
    const listed = Number(url.searchParams.get('page') ?? 1) === 1 && { files: files.slice(0, 300) };
    return page(url, all, (commits) => ({ merge_base_commit: { sha }, total_commits: all.length, commits, ...listed }));
  },

  'GET /repos/{owner}/{repo}/contents/{path}': async ({ repository, params, url }) => {
    const ref = url.searchParams.get('ref') ?? 'main';
    const refusals = repository.unreplicated.get(ref) ?? 0;
    if (refusals) repository.unreplicated.set(ref, refusals - 1);
    const commit = await resolve(repository, ref);
    if (refusals || !commit) throw new Refusal(404, `No commit found for the ref ${ref}`);
    const bytes = found(await ask(repository, 'cat-file', 'blob', `${commit}:${params.path}`));
    const content = bytes.length > 1024 * 1024 ? { encoding: 'none', content: '' } : undefined;
    return ok({ type: 'file', size: bytes.length, encoding: 'base64', content: bytes.toString('base64'), ...content });
  },
};
