import { CONFIG_PATHS, type ConfigHost, loadConfig, type LoadedConfig } from '../../config/load.js';
import { parseConfig } from '../../config/parse.js';
import type { ConfigProblem } from '../../config/problem.js';
import { TemporaryError } from '../../support/back-off.js';
import type { GitHub } from './client.js';
import { allowStatus, isNoSuchThing, notThereYet, refusedForNow, statusOf } from './errors.js';
import { type Comparison, repoOf, type RepositoryAccess } from './target.js';

interface FilePlace {
  owner: string;
  repo: string;
  path: string;
  /** Without it, the default branch. */
  ref?: string;
}

async function readFile(github: GitHub, place: FilePlace): Promise<Buffer | undefined> {
  const answer = await github.api.repos
    .getContent({ ...place })
    .catch((error: unknown) =>
      isNoSuchThing(error) ? undefined : notThereYet(`the commit ${place.ref ?? 'of the config'}`)(error),
    );
  const data = answer?.data;
  if (!data) return undefined;
  if (Array.isArray(data) || data.type !== 'file') throw new Error('it is not a regular file');
  if (data.encoding !== 'base64') throw new Error('it is larger than 1 MB');
  return Buffer.from(data.content, 'base64');
}

async function isPublic({ api }: GitHub, place: { owner: string; repo: string }): Promise<boolean> {
  return (await api.repos.get({ ...place }).catch(allowStatus(403, 404)))?.data.private === false;
}

/** Through the API, so that a draft needs no fetch. `base` is a commit or a branch. */
export async function loadBaseConfig(
  access: RepositoryAccess,
  base: string,
  ruleIds: readonly string[],
): Promise<LoadedConfig> {
  const { github, repository } = access;
  // The loader turns a failed read into a problem and goes on. An outage must not make the defaults apply.
  let outage: unknown;
  async function read(place: FilePlace): Promise<Buffer | undefined> {
    if (outage) throw outage;
    // Another owner may refuse the App for good, and that is a mistake in the config.
    const isOwn = place.owner === repository.owner;
    const reading = readFile(github, place);
    return (isOwn ? reading.catch(refusedForNow('the config')) : reading).catch((error: unknown) => {
      if (error instanceof TemporaryError || (isOwn && statusOf(error))) outage = error;
      throw error;
    });
  }
  const host: ConfigHost = { ...repoOf(access), readFile: read, isPublic: (place) => isPublic(github, place) };
  const loaded = await loadConfig((path) => read({ ...repoOf(access), path, ref: base }), { ruleIds, host });
  if (outage) throw outage;
  return loaded;
}

/** The mistakes in the change's own version of the config. As on the command line, its `_extends` is not followed. */
export async function checkEditedConfig(
  access: RepositoryAccess,
  { headSha, mergeBaseSha, paths }: Comparison & { headSha: string },
  ruleIds: readonly string[],
): Promise<ConfigProblem[]> {
  const problems: ConfigProblem[] = [];
  for (const path of CONFIG_PATHS.filter((path) => paths?.includes(path) ?? true)) {
    const read = (ref: string): Promise<Buffer | undefined> =>
      readFile(access.github, { ...repoOf(access), path, ref }).catch(refusedForNow('the config'));
    try {
      const edited = await read(headSha);
      if (!edited || (!paths && (await read(mergeBaseSha))?.equals(edited))) continue;
      problems.push(...parseConfig(path, edited, ruleIds).problems);
    } catch (error) {
      if (error instanceof TemporaryError) throw error;
      problems.push({ file: path, message: 'This is not a regular file of at most 1 MB, so it cannot be read.' });
    }
  }
  return problems.map((problem) => ({ ...problem, proposed: true }));
}
