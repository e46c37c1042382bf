import { CONFIG_PATHS, loadConfig, type LoadedConfig } from '../../config/load.js';
import { parseConfig } from '../../config/parse.js';
import type { ConfigProblem } from '../../config/problem.js';
import { TemporaryError } from '../../support/back-off.js';
import type { GitHub } from './client.js';
import { allowStatus } from './errors.js';
import { type Comparison, repoOf, type RepositoryAccess } from './target.js';

interface FilePlace {
  owner: string;
  repo: string;
  path: string;
  /** Without it, the default branch. */
  ref?: string;
}

async function readFile(github: GitHub, place: FilePlace): Promise<Buffer | undefined> {
  const data = (await github.api.repos.getContent({ ...place }).catch(allowStatus(404)))?.data;
  if (!data) return undefined;
  if (Array.isArray(data) || data.type !== 'file') throw new Error('it is not a regular file');
  if (data.encoding !== 'base64') throw new Error('it is larger than 1 MB');
  return Buffer.from(data.content, 'base64');
}

/** Through the API, so that a draft, or a change without C++, needs no fetch. */
export async function loadBaseConfig(
  access: RepositoryAccess,
  baseSha: string,
  ruleIds: readonly string[],
): Promise<LoadedConfig> {
  // The loader turns a failed read into a problem and goes on. An outage must not make the defaults apply.
  let outage: TemporaryError | undefined;
  async function read(place: FilePlace): Promise<Buffer | undefined> {
    if (outage) throw outage;
    return readFile(access.github, place).catch((error: unknown) => {
      if (error instanceof TemporaryError) outage = error;
      throw error;
    });
  }
  const host = { ...repoOf(access), readFile: read };
  const loaded = await loadConfig((path) => read({ ...repoOf(access), path, ref: baseSha }), { ruleIds, host });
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
      readFile(access.github, { ...repoOf(access), path, ref });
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
