import { lstatSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { append } from '../../support/collections.js';
import { Blobs, MAX_BLOB_BYTES } from './blobs.js';
import type { Snapshot, Tree } from './change.js';
import { gitText, splitFields } from './git.js';
import { openRepository, type Repository } from './repository.js';
import { comparableText, Scratch } from './scratch.js';
import { isRegularFile, parseRawDiff, RENAME_LIMIT, type Delta } from './trees.js';

export interface OpenedTree extends Tree {
  repository: Repository;
}

export interface WorkingTreeOptions {
  /** Which untracked files to take. Each has to be read whole, and a build folder that git does not ignore is large. */
  takesUntracked?: (path: string) => boolean;
}

/** The tracked files as they are on disk, and the untracked ones that are not ignored. */
export async function openTree(repo: string | Repository, options: WorkingTreeOptions = {}): Promise<OpenedTree> {
  const repository = typeof repo === 'string' ? await openRepository(repo) : repo;
  const blobs = new Blobs(repository);
  return { repository, blobs, snapshot: await listWorkingTree(repository, blobs, options) };
}

export async function listWorkingTree(
  repository: Repository,
  blobs: Blobs,
  { takesUntracked = () => true }: WorkingTreeOptions,
): Promise<Snapshot> {
  if (!repository.hasWorkingTree) throw new Error(`${repository.dir} has no working tree`);
  const [staged, untracked, touched] = await Promise.all([
    gitText(['ls-files', '-z', '--stage'], repository),
    gitText(['ls-files', '-z', '--others', '--exclude-standard'], repository),
    listTouched(repository),
  ]);
  const snapshot = new Map<string, string>();
  for (const entry of splitFields(staged)) {
    const [mode, id = ''] = entry.split(' ', 2);
    if (isRegularFile(mode)) snapshot.set(entry.slice(entry.indexOf('\t') + 1), id);
  }
  const onDisk = new Set(splitFields(untracked).filter((path) => takesUntracked(path)));
  for (const { from, to } of touched) {
    if (to) onDisk.add(to.path);
    else if (from) snapshot.delete(from.path);
  }
  for (const path of onDisk) {
    const id = addFile(join(repository.dir, path), blobs);
    if (id) snapshot.set(path, id);
    else snapshot.delete(path);
  }
  return snapshot;
}

/** The tracked files that may differ from the index. Git would run clean filters to tell, so each is switched off. */
async function listTouched(repository: Repository): Promise<Delta[]> {
  const keys = await gitText(['config', '-z', '--name-only', '--get-regexp', '^filter\\.'], {
    ...repository,
    allow: [1],
  });
  const env = { ...repository.env };
  let count = Number(env.GIT_CONFIG_COUNT ?? process.env.GIT_CONFIG_COUNT ?? 0);
  for (const key of splitFields(keys)) {
    env[`GIT_CONFIG_KEY_${count}`] = key;
    env[`GIT_CONFIG_VALUE_${count}`] = '';
    env.GIT_CONFIG_COUNT = String(++count);
  }
  return parseRawDiff(await gitText(['diff-files', '--raw', '-z', '--ignore-submodules=all'], { ...repository, env }));
}

function addFile(file: string, blobs: Blobs): string | undefined {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const read = (): Buffer | undefined => {
    try {
      return stats.size > MAX_BLOB_BYTES ? undefined : readFileSync(file);
    } catch {
      return undefined;
    }
  };
  const bytes = read();
  // An id that no blob has keeps the file in the snapshot, so that it is reported as unreadable.
  return bytes ? blobs.add(bytes, read) : blobs.idOf(Buffer.from(`\0unreadable ${file} ${stats.mtimeMs}`));
}

/** What `diffCommits` gives, for a snapshot that is no commit. */
export async function diffSnapshots(before: Snapshot, after: Snapshot, blobs: Blobs): Promise<Delta[]> {
  const modified: Delta[] = [];
  const unpaired: Delta[] = [];
  for (const [path, id] of before) if (!after.has(path)) unpaired.push({ from: { path, id } });
  for (const [path, id] of after) {
    const oldId = before.get(path);
    if (!oldId) unpaired.push({ to: { path, id } });
    else if (oldId !== id) modified.push({ from: { path, id: oldId }, to: { path, id } });
  }
  const mayHoldRenames = unpaired.some(({ from }) => from) && unpaired.some(({ to }) => to);
  return [...modified, ...(mayHoldRenames ? await pairRenames(unpaired, blobs) : unpaired)];
}

async function pairRenames(deltas: readonly Delta[], blobs: Blobs): Promise<Delta[]> {
  const byName = new Map<string | undefined, Delta>();
  const namesById = new Map<string, string[]>();
  deltas.forEach((delta, index) => {
    const { path = '', id = '' } = delta.from ?? delta.to ?? {};
    // Among files that are alike, git prefers the one that kept its name.
    const name = `${delta.from ? 'old' : 'new'}/${index}/_${posix.basename(path).replace(/\W/g, '_').slice(-100)}`;
    byName.set(name, delta);
    append(namesById, id, name);
  });
  const scratch = new Scratch('old', 'new');
  try {
    await blobs.stream([...namesById.keys()], (id, bytes) => {
      const text = comparableText(bytes);
      if (text) for (const name of namesById.get(id) ?? []) scratch.write(name, text);
    });
    const flags = ['--no-index', '--raw', '-z', '-M', RENAME_LIMIT, '--diff-filter=R'];
    const renames = parseRawDiff(await gitText(['diff', ...flags, 'old', 'new'], scratch.gitOptions)).map((pair) => {
      const rename = { from: byName.get(pair.from?.path)?.from, to: byName.get(pair.to?.path)?.to };
      byName.delete(pair.from?.path);
      byName.delete(pair.to?.path);
      return rename;
    });
    return [...renames, ...byName.values()];
  } finally {
    scratch.remove();
  }
}
