import type { DependencySetting } from '../../config/config.js';
import { CONFIG_PATHS } from '../../config/load.js';
import { readYaml } from '../../config/read-yaml.js';
import { isFullName, readGitmodules, repositoryAt } from '../../repository/dependencies/gitmodules.js';
import { submodulesOf, wantSubmodule } from '../../repository/dependencies/pins.js';
import type { Wanted } from '../../repository/dependencies/resolve.js';
import type { Place } from '../../repository/git/change.js';
import type { Repository } from '../../repository/git/repository.js';
import { readFileAt, type Pins } from '../../repository/git/trees.js';
import { decodeText } from '../../support/decode.js';
import type { Commits } from './fetch.js';

/** Three commits of a repository. Only `base` may name a source, and `head` can move one. */
export interface Naming {
  repository: Repository;
  cloneUrl: string;
  commits: Commits;
  pins: Pins;
  /** Undefined for the repository under review. */
  parent?: Wanted;
}

const MAX_CONFIG_BYTES = 128 * 1024;
const ADDED = 'this change adds it, and only what the base branch names is fetched';

export async function namedSubmodules({ repository, cloneUrl, commits, pins, parent }: Naming): Promise<Wanted[]> {
  if (!pins.base.size && !pins.head.size) return [];
  const named = [...(await readGitmodules(repository, commits.base))];
  const isAnyGone = [...pins.base.keys()].some((path) => !pins.head.has(path));
  const proposed = isAnyGone ? await readGitmodules(repository, commits.head) : undefined;
  const entryAt = (basePath: string): (typeof named)[number] | undefined =>
    named.findLast(([, { path }]) => path === basePath);
  return submodulesOf(pins, (path) => proposed?.get(entryAt(path)?.[0] ?? '')?.path).map((submodule) => {
    const url = submodule.basePath && entryAt(submodule.basePath)?.[1].url;
    const address = url && repositoryAt(url, cloneUrl);
    if (address) return wantSubmodule(submodule, address, parent);
    const whyNot = url ? 'it is not a repository on this GitHub host' : '`.gitmodules` gives no URL for it';
    return { ...wantSubmodule(submodule, '', parent), whyNot: submodule.basePath ? whyNot : ADDED };
  });
}

type Entry = Required<DependencySetting> & { ref: string; place: Place };

/**
 * A commit's `dependencies` as they are written, by lower-case name. The config's parser drops an invalid `ref`, which
 * would then pass for the default branch.
 */
async function entriesAt(repository: Repository, commit: string): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  for (const path of CONFIG_PATHS) {
    const bytes = await readFileAt(repository, { commit, path, mostBytes: MAX_CONFIG_BYTES });
    if (!bytes) continue;
    const { data, lineOf } = readYaml(decodeText(bytes) ?? '');
    const { dependencies } = data as { dependencies?: unknown };
    for (const [index, item] of (Array.isArray(dependencies) ? dependencies : []).entries()) {
      const { repo, ref } = (item ?? {}) as Record<string, unknown>;
      const name = typeof repo === 'string' ? repo.trim() : '';
      if (!isFullName(name) || entries.has(name.toLowerCase())) continue;
      const written = typeof ref === 'string' ? ref.trim() : ref === undefined || ref === null ? '' : '?';
      const place = { path, line: lineOf(['dependencies', index, 'ref']) };
      entries.set(name.toLowerCase(), { repo: name, ref: written, place });
    }
    break;
  }
  return entries;
}

/** `settings` are those that govern the review, which the base may have inherited. Without them, its own file's. */
export async function namedDependencies(
  { repository, commits, parent }: Naming,
  settings?: readonly DependencySetting[],
): Promise<Wanted[]> {
  const base = await entriesAt(repository, commits.base);
  const origin = commits.mergeBase === commits.base ? base : await entriesAt(repository, commits.mergeBase);
  const head = commits.head === commits.base ? base : await entriesAt(repository, commits.head);
  const want = (name: string, before: string, moved?: Entry): Wanted => ({
    kind: 'dependency',
    name,
    address: name,
    prefix: `/${name}/`,
    before,
    after: moved?.ref ?? before,
    pin: parent ? parent.pin : moved && { name, ...moved.place },
  });
  const kept = (settings ?? [...base.values()]).map(({ repo, ref = '' }) => {
    const key = repo.toLowerCase();
    const proposed = head.get(key);
    return want(repo, base.get(key)?.ref ?? ref, proposed?.ref === origin.get(key)?.ref ? undefined : proposed);
  });
  const isAdded = (key: string): boolean => !origin.has(key) && !kept.some(({ name }) => name.toLowerCase() === key);
  const added = [...head].filter(([key]) => isAdded(key));
  return [...kept, ...added.map(([, { repo, ref }]) => ({ ...want(repo, ref), whyNot: ADDED }))];
}
