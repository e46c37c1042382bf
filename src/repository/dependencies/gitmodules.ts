import { GitError, gitText, splitFields } from '../git/git.js';
import type { Repository } from '../git/repository.js';

export const GITMODULES = '.gitmodules';

export interface ModuleEntry {
  path?: string;
  url?: string;
}

/** A commit's `.gitmodules`, by the submodules' names. One that is absent or malformed names none. */
export async function readGitmodules(repository: Repository, commit: string): Promise<Map<string, ModuleEntry>> {
  const command = ['config', '-z', '--no-includes', '--list', '--blob', `${commit}:${GITMODULES}`];
  const listing = await gitText(command, repository).catch((error: unknown) => {
    if (error instanceof GitError) return '';
    throw error;
  });
  const modules = new Map<string, ModuleEntry>();
  for (const setting of splitFields(listing)) {
    const [, name, key = '', value] = /^submodule\.(.*)\.(path|url)\n([^]*)$/.exec(setting) ?? [];
    if (name !== undefined) modules.set(name, { ...modules.get(name), [key]: value?.replace(/\/$/, '') });
  }
  return modules;
}

export const isFullName = (name: string): boolean => /^[A-Za-z\d][\w-]*\/(?!\.\.?$)[\w.-]+$/.test(name);

/**
 * The `owner/name` that a submodule's URL stands for on the host of `cloneUrl`, if it is there. Only that name is
 * taken from the URL, so its scheme, user and port never reach git.
 */
export function repositoryAt(url: string, cloneUrl: string): string | undefined {
  const own = new URL(cloneUrl);
  const isRelative = /^\.\.?\//.test(url);
  const spelled = url.includes('://') ? url : url.replace(/^([^/:]+):\/?/, 'ssh://$1/');
  if (!isRelative && !URL.canParse(spelled)) return undefined;
  const { protocol, host, hostname, pathname } = isRelative ? new URL(url, `${cloneUrl}/`) : new URL(spelled);
  const plain = (name: string): string => name.toLowerCase().replace(/^(?:www|ssh)\.(?=github\.com$)/, '');
  const isOwnHost = /^https?:$/.test(protocol)
    ? plain(host) === own.host
    : /^(?:ssh|git|git\+ssh):$/.test(protocol) && plain(hostname) === own.hostname;
  const name = pathname.slice(1).replace(/(?:\.git)?\/?$/, '');
  return isOwnHost && isFullName(name) ? name : undefined;
}
