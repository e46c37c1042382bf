import { createHash } from 'node:crypto';
import type { Change, Snapshot, Tree } from '../repository/git/change.js';
import { counted, quoted, shortened } from '../support/prose.js';
import { applySettings } from './apply.js';
import { DEFAULT_CONFIG, type Config } from './config.js';
import type { ParsedConfig } from './parse.js';
import type { ConfigProblem } from './problem.js';
import type { Settings } from './schema.js';

export const CONFIG_PATH = '.github/heirlint.yml';
export const CONFIG_PATHS = [CONFIG_PATH, '.github/heirlint.yaml'];

const MAX_EXTENDED_FILES = 10;

/** How to reach other repositories, for the owner's `.github` repository and for `_extends`. */
export interface ConfigHost {
  /** The repository under review. */
  owner: string;
  repo: string;
  /** A file on a default branch, or undefined where there is no such file or repository. */
  readFile(place: { owner: string; repo: string; path: string }): Promise<Buffer | undefined>;
  isPublic(place: { owner: string; repo: string }): Promise<boolean>;
}

export interface ConfigOptions {
  ruleIds: readonly string[];
  host?: ConfigHost;
  /** What holds where no file says otherwise. */
  defaults?: Config;
  /** Keeps parsed files. It must give back only what this version of heirlint wrote, and intact. */
  cache?: { read(key: string): Buffer | undefined; write(key: string, content: Buffer): void };
}

/** Reads a file of the repository under review; undefined where it has none. */
export type ReadFile = (path: string) => Buffer | undefined | Promise<Buffer | undefined>;

export interface LoadedConfig {
  config: Config;
  problems: ConfigProblem[];
  /** The files that were read, the one that has the last word first. */
  files: string[];
}

export interface ConfigFile {
  /** As a problem names it. */
  name: string;
  bytes: Buffer;
  /** Set for a file that was read from a default branch. */
  from?: { owner: string; repo: string };
}

/** The parser brings zod and yaml, which take longer to load than a small review takes, so it loads only if it must. */
async function parse({ name, bytes }: ConfigFile, { ruleIds, cache }: ConfigOptions): Promise<ParsedConfig> {
  const key = `config/${createHash('sha256')
    .update(JSON.stringify([name, ruleIds]))
    .update(bytes)
    .digest('hex')}`;
  const known = cache?.read(key);
  if (known) return JSON.parse(known.toString()) as ParsedConfig;
  const parsed = (await import('./parse.js')).parseConfig(name, bytes, ruleIds);
  cache?.write(key, Buffer.from(JSON.stringify(parsed)));
  return parsed;
}

const causeOf = (error: unknown): string =>
  quoted(shortened(error instanceof Error ? error.message : String(error), 200));

async function readOwnFile(read: ReadFile, problems: ConfigProblem[]): Promise<ConfigFile | undefined> {
  let found: ConfigFile | undefined;
  for (const name of CONFIG_PATHS) {
    try {
      const bytes = await read(name);
      if (bytes && found)
        problems.push({ file: name, message: `This file is not read, as there is also ${quoted(found.name)}.` });
      else if (bytes) found = { name, bytes };
    } catch (error) {
      problems.push({ file: name, message: `The file could not be read (${causeOf(error)}).` });
    }
  }
  return found;
}

async function readHostedFile(
  host: ConfigHost,
  owner: string,
  repo: string,
  paths = CONFIG_PATHS,
): Promise<ConfigFile | undefined> {
  for (const path of paths) {
    const bytes = await host.readFile({ owner, repo, path });
    if (bytes) return { name: `${owner}/${repo}:${path}`, bytes, from: { owner, repo } };
  }
  return undefined;
}

/** The repository's config, or else its owner's. Whatever goes wrong becomes a problem, and the valid rest applies. */
export async function loadConfig(read: ReadFile, options: ConfigOptions): Promise<LoadedConfig> {
  const { host, defaults = DEFAULT_CONFIG } = options;
  const problems: ConfigProblem[] = [];
  let file = await readOwnFile(read, problems);
  if (!file && host && host.repo !== '.github') {
    file = await readHostedFile(host, host.owner, '.github').catch((error: unknown) => {
      const message = `The owner's config could not be read (${causeOf(error)}), so the defaults apply.`;
      problems.push({ file: `${host.owner}/.github:${CONFIG_PATH}`, message });
      return undefined;
    });
  }
  if (!file) return { config: defaults, problems, files: [] };
  const loaded = await loadConfigFile(file, options);
  return { ...loaded, problems: [...problems, ...loaded.problems] };
}

interface FileProblems {
  file: ConfigFile;
  problems: ConfigProblem[];
}

/**
 * A problem quotes its file, and whoever reads this repository may not be allowed to read that one. From the first file
 * of another private repository on, mistakes are only counted: even the names of the files that it extends are its text.
 */
async function showable(read: readonly FileProblems[], host: ConfigHost | undefined): Promise<ConfigProblem[]> {
  const shown: ConfigProblem[] = [];
  for (const [index, { file, problems }] of read.entries()) {
    const count = read.slice(index).flatMap((each) => each.problems).length;
    const isOwn =
      `${file.from?.owner}/${file.from?.repo}`.toLowerCase() === `${host?.owner}/${host?.repo}`.toLowerCase();
    if (count && host && file.from && !isOwn && !(await host.isPublic(file.from))) {
      const message =
        `This config, with what it extends, has ${counted(count, 'mistake')}. Its repository is private, so nothing of it ` +
        'is shown here. Run `heirlint scan --config FILE` on it for the details.';
      return [...shown, { file: file.name, message, count }];
    }
    shown.push(...problems);
  }
  return shown;
}

/** One file, over those that it extends. */
export async function loadConfigFile(first: ConfigFile, options: ConfigOptions): Promise<LoadedConfig> {
  const { host, defaults = DEFAULT_CONFIG } = options;
  const read: FileProblems[] = [];
  const layers: Settings[] = [];
  const files: string[] = [];

  /** The extended file, or why it is left out. */
  async function follow(file: ConfigFile, target: NonNullable<ParsedConfig['extends']>): Promise<ConfigFile | string> {
    if (!host) return 'is in another repository, which only the App and `review --post` can read';
    if (files.length > MAX_EXTENDED_FILES) return `is more than ${MAX_EXTENDED_FILES} steps away`;
    try {
      const owner = target.owner ?? file.from?.owner ?? host.owner;
      const next = await readHostedFile(host, owner, target.repo, target.path ? [target.path] : undefined);
      if (!next) return 'was not found, or is in a repository that heirlint has no access to';
      const visited = files.map((name, i) => (i || first.from ? name : `${host.owner}/${host.repo}:${name}`));
      return visited.some((name) => name.toLowerCase() === next.name.toLowerCase()) ? 'leads in a circle' : next;
    } catch (error) {
      return `could not be read (${causeOf(error)})`;
    }
  }

  for (let file = first; ;) {
    const parsed = await parse(file, options);
    files.push(file.name);
    layers.unshift(parsed.settings);
    const problems = [...parsed.problems];
    read.push({ file, problems });
    if (!parsed.extends) break;
    const next = await follow(file, parsed.extends);
    if (typeof next === 'string') {
      const message = `The config ${quoted(parsed.settings._extends ?? '')} ${next}, so its settings are left out.`;
      problems.push({ file: file.name, line: parsed.extends.line, key: '_extends', message });
      break;
    }
    file = next;
  }
  return { config: layers.reduce(applySettings, defaults), problems: await showable(read, host), files };
}

/** Starts no git process for a file that the tree does not have. */
export function treeReader({ snapshot, blobs }: Tree): ReadFile {
  return (path) => {
    const id = snapshot.get(path);
    const bytes = id === undefined ? undefined : blobs.readSync([id]).get(id);
    if (id && !bytes) throw new Error(`git has no blob ${id}`);
    return bytes;
  };
}

/**
 * The mistakes in a change's new version of the config, if it has one. Its `_extends` is not followed: a stranger's
 * pull request could otherwise have parts of a private file quoted in a public check run.
 */
export async function checkProposedConfig(change: Change, ruleIds: readonly string[]): Promise<ConfigProblem[]> {
  if (CONFIG_PATHS.every((path) => change.before.get(path) === change.after.get(path))) return [];
  const problems: ConfigProblem[] = [];
  const file = await readOwnFile(treeReader({ snapshot: change.after, blobs: change.blobs }), problems);
  if (file) problems.push(...(await parse(file, { ruleIds })).problems);
  return problems.map((problem) => ({
    ...problem,
    line: (problem.line && change.toHead({ path: problem.file, line: problem.line })?.line) ?? problem.line,
    proposed: true,
  }));
}

/** The config that governs a change is the base branch's. The problems also cover the change's new version. */
export async function loadChangeConfig(
  change: Change & { baseTip: Snapshot },
  options: ConfigOptions,
): Promise<LoadedConfig> {
  const loaded = await loadConfig(treeReader({ snapshot: change.baseTip, blobs: change.blobs }), options);
  return { ...loaded, problems: [...loaded.problems, ...(await checkProposedConfig(change, options.ruleIds))] };
}
