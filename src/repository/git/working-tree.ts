import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { Blobs } from './blobs.js';
import type { Snapshot, Tree } from './change.js';
import { gitText, splitFields, withSettings } from './git.js';
import { openRepository, type Repository } from './repository.js';
import { isPin, isRegularFile, parseRawDiff, type Delta, type Listing, type PathFilter } from './trees.js';

export interface OpenedTree extends Tree {
  repository: Repository;
  blobs: Blobs;
  /** The submodules' pins, as they are staged. */
  pins: Snapshot;
}

export interface WorkingTreeOptions {
  /** Which untracked files to take. Each has to be read whole, and a build folder that git does not ignore is large. */
  takesUntracked?: PathFilter;
}

/** The tracked files as they are on disk, and the untracked ones that are not ignored. */
export async function openTree(repo: string | Repository, options: WorkingTreeOptions = {}): Promise<OpenedTree> {
  const repository = typeof repo === 'string' ? await openRepository(repo) : repo;
  const blobs = new Blobs({ repository });
  return { repository, blobs, ...(await listWorkingTree(repository, blobs, options)) };
}

export async function listWorkingTree(
  repository: Repository,
  blobs: Blobs,
  { takesUntracked = () => true }: WorkingTreeOptions,
): Promise<Listing> {
  if (!repository.hasWorkingTree) throw new Error(`${repository.dir} has no working tree`);
  const [staged, untracked, touched] = await Promise.all([
    gitText(['ls-files', '-z', '--stage'], repository),
    gitText(['ls-files', '-z', '--others', '--exclude-standard'], repository),
    listTouched(repository),
  ]);
  const snapshot = new Map<string, string>();
  const pins = new Map<string, string>();
  for (const entry of splitFields(staged)) {
    const [mode, id = ''] = entry.split(' ', 2);
    const entries = isRegularFile(mode) ? snapshot : isPin(mode) ? pins : undefined;
    entries?.set(entry.slice(entry.indexOf('\t') + 1), id);
  }
  const onDisk = new Set(splitFields(untracked).filter((path) => takesUntracked(path)));
  for (const { from, to } of touched) {
    if (to) onDisk.add(to.path);
    else if (from) snapshot.delete(from.path);
  }
  for (const path of onDisk) {
    const file = join(repository.dir, path);
    if (lstatSync(file, { throwIfNoEntry: false })?.isFile()) snapshot.set(path, blobs.addFile(file));
    else snapshot.delete(path);
  }
  return { snapshot, pins };
}

/** The tracked files that may differ from the index. Git would run clean filters to tell, so each is switched off. */
async function listTouched(repository: Repository): Promise<Delta[]> {
  const keys = await gitText(['config', '-z', '--name-only', '--get-regexp', '^filter\\.'], {
    ...repository,
    allow: [1],
  });
  const env = withSettings(repository.env, Object.fromEntries(splitFields(keys).map((key) => [key, ''])));
  return parseRawDiff(await gitText(['diff-files', '--raw', '-z', '--ignore-submodules=all'], { ...repository, env }));
}
