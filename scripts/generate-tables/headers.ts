// Fetches a library's header packages, without installing them, and reads them as heirlint reads a repository.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defaultProfile, type Profile } from '../../src/cpp/preprocess/profile.js';
import type { Declaration } from '../../src/cpp/syntax/summary.js';
import type { BlobStore } from '../../src/repository/git/change.js';
import { Project } from '../../src/repository/project/project.js';

export interface Library {
  packages: string[];
  /** Under /usr/include. */
  folders: string[];
  isWanted(path: string): boolean;
  pinned?: Profile['pinned'];
  /** What the source takes the packages' version to be. */
  release?: string;
}

export interface Found {
  namespace: string[];
  declaration: Declaration;
}

const DOWNLOADS = join(tmpdir(), 'heirlint-header-packages');
const INCLUDE = join(DOWNLOADS, 'usr/include');

const run = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { cwd: DOWNLOADS, encoding: 'utf8' }).trim();

/** Gives each package's version. */
export function unpack({ packages, release = '' }: Library): Record<string, string> {
  mkdirSync(DOWNLOADS, { recursive: true });
  const versions = packages.map((name) => {
    const archive = (): string | undefined => readdirSync(DOWNLOADS).find((file) => file.startsWith(`${name}_`));
    if (!archive()) run('apt-get', 'download', name);
    run('dpkg-deb', '--extract', archive()!, '.');
    const version = run('dpkg-deb', '--field', archive()!, 'Version');
    if (!version.startsWith(release)) throw new Error(`${name} is at ${version}, and QT_RELEASES says ${release}.`);
    return [name, version] as const;
  });
  return Object.fromEntries(versions);
}

export async function readHeaders({ folders, isWanted, pinned = {} }: Library): Promise<Found[]> {
  const paths = folders
    .flatMap((folder) =>
      readdirSync(join(INCLUDE, folder), { recursive: true, encoding: 'utf8' }).map((path) => `${folder}/${path}`),
    )
    .filter((path) => statSync(join(INCLUDE, path)).isFile())
    .sort();
  const snapshot = new Map(paths.map((path) => [path, path]));
  const read = (path: string): Buffer => readFileSync(join(INCLUDE, path));
  const blobs: BlobStore = {
    stream: (ids, onBlob) => Promise.resolve(ids.forEach((id) => onBlob(id, read(id)))),
    readSync: (ids) => new Map(ids.map((id) => [id, read(id)])),
  };
  const project = await Project.open([snapshot], blobs, { includeDirs: folders });
  const side = project.side(snapshot, { ...defaultProfile({}), pinned });
  const found = paths
    .filter(isWanted)
    .flatMap((path) => side.summaryOf(path).blocks)
    .filter(({ isInternal }) => !isInternal)
    .flatMap(({ path, declarations }) => declarations.map((declaration) => ({ namespace: path, declaration })));
  for (const [path, problem] of side.problems) console.warn(`${path} is left out: ${problem}`);
  return found;
}
