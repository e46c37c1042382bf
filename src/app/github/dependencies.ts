import { CONFIG_PATHS } from '../../config/load.js';
import { parseConfig } from '../../config/parse.js';
import { remember } from '../../support/collections.js';
import type { DependencyHost, Grant } from '../runner/fetch-dependencies.js';
import type { RepositoryCache } from '../runner/repository-cache.js';
import type { GitHub } from './client.js';
import { allowStatus } from './errors.js';
import type { RepositoryAccess } from './target.js';

// Missing and forbidden read alike, so that a check run does not tell which private repositories exist.
const NOT_FOR_PUBLIC = 'it does not exist or is private, and a public repository reads no private one';
const NOT_SHARED =
  'it does not exist, or it is private and not shared: the App must be installed on it, and the config on its ' +
  'default branch must list this repository under `share-with`';

const CLOSED = [403, 404, 451];

function placeOf(fullName: string): { owner: string; repo: string } {
  const [owner = '', repo = ''] = fullName.split('/');
  return { owner, repo };
}

/** Without a regular expression, which many stars would send backtracking for hours. */
function matches(pattern: string, fullName: string): boolean {
  const name = fullName.toLowerCase();
  const [first = '', ...middle] = pattern.toLowerCase().split('*');
  const last = middle.pop();
  if (last === undefined) return name === first;
  let end = name.startsWith(first) ? first.length : Infinity;
  for (const piece of middle)
    end = end <= name.length && name.includes(piece, end) ? name.indexOf(piece, end) + piece.length : Infinity;
  return name.endsWith(last) && end <= name.length - last.length;
}

/** Who may read what. It remembers GitHub's answers, so it serves one review or one sweep and no longer. */
class Sharing {
  private readonly repositories = new Map<string, Promise<Grant | undefined>>();
  private readonly lists = new Map<number, Promise<string[]>>();

  constructor(private readonly github: GitHub) {}

  async grant(reading: { name: string; id: number }, name: string): Promise<Grant | string> {
    const dependency = await this.find(name);
    if (dependency && !dependency.isPrivate) return dependency;
    const reader = await this.find(reading.name);
    if (reader?.id !== reading.id || !reader.isPrivate) return NOT_FOR_PUBLIC;
    if (!dependency) return NOT_SHARED;
    if (dependency.id === reader.id) return dependency;
    const patterns = await remember(this.lists, dependency.id, () => this.sharedWith(dependency));
    return patterns.some((pattern) => matches(pattern, reader.fullName)) ? dependency : NOT_SHARED;
  }

  private find(fullName: string): Promise<Grant | undefined> {
    return remember(this.repositories, fullName.toLowerCase(), async () => {
      const data = (await this.github.api.repos.get(placeOf(fullName)).catch(allowStatus(...CLOSED)))?.data;
      if (!data) return undefined;
      const { id, full_name, default_branch: defaultBranch, html_url: htmlUrl } = data;
      return { id, fullName: full_name, isPrivate: data.private, defaultBranch, htmlUrl };
    });
  }

  /** Only the repository's own file can share it: neither `_extends` nor the owner's config does. */
  private async sharedWith({ fullName }: Grant): Promise<string[]> {
    for (const path of CONFIG_PATHS) {
      const reply = await this.github.api.repos
        .getContent({ ...placeOf(fullName), path })
        .catch(allowStatus(...CLOSED));
      if (!reply) continue;
      const bytes = Buffer.from('content' in reply.data ? reply.data.content : '', 'base64');
      return parseConfig(path, bytes, []).settings['share-with'] ?? [];
    }
    return [];
  }
}

/** For one review. */
export function dependencyHost({ github, repository }: RepositoryAccess): DependencyHost {
  const sharing = new Sharing(github);
  const reader = `${repository.owner}/${repository.name}`;
  return {
    reader,
    grant: (name) => sharing.grant({ name: reader, id: repository.id }, name),
    commitFor: async ({ fullName }, ref) =>
      (await github.api.repos.getCommit({ ...placeOf(fullName), ref, per_page: 1 }).catch(allowStatus(404, 409, 422)))
        ?.data.sha,
  };
}

/** Removes the source and summaries of each dependency that its reader may no longer read. */
export async function recheckDependencies(
  github: GitHub,
  cache: RepositoryCache,
  installationId: number,
): Promise<void> {
  const sharing = new Sharing(github);
  for (const record of await cache.records.list({ installationId })) {
    const grant = await sharing.grant({ name: record.reader, id: record.repositoryId }, record.name);
    if (typeof grant === 'string' || grant.id !== record.dependencyId) await cache.forgetDependency(record);
  }
}
