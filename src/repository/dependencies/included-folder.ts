import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { isCppPath } from '../../support/paths.js';
import type { Blobs } from '../git/blobs.js';
import { filesToMount, type Mount } from './dependency.js';

/** A link that leads nowhere, or a file or folder that may not be read, costs only itself. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function openFolder(folder: string): string {
  try {
    readdirSync(folder);
    return realpathSync(folder);
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    const why = { ENOENT: 'does not exist', ENOTDIR: 'is not a folder' }[code] ?? `cannot be read (${code})`;
    throw new Error(`--include ${folder} ${why}`, { cause });
  }
}

/** Each C++ file below a folder, with its real path. Links are followed, but nothing in `seen` is taken again. */
function* walk(folder: string, inner: string, seen: Set<string>): Generator<[string, string, Stats]> {
  const entries = orNothing(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  // Links come last, so that a file keeps its own name where it has two.
  for (const entry of entries.sort((a, b) => +a.isSymbolicLink() - +b.isSymbolicLink())) {
    if (entry.name.startsWith('.') || (entry.isFile() && !isCppPath(entry.name))) continue;
    const path = join(folder, entry.name);
    const real = entry.isSymbolicLink() ? orNothing(() => realpathSync(path)) : path;
    const stats = real === undefined || seen.has(real) ? undefined : orNothing(() => statSync(real));
    if (!real || !stats) continue;
    seen.add(real);
    if (stats.isDirectory()) yield* walk(real, `${inner}${entry.name}/`, seen);
    else if (stats.isFile()) yield [inner + entry.name, real, stats];
  }
}

/**
 * The folders of `--include`, less the files that `isKnown` by their path in the repository. As in git's index, a
 * file's size and times stand for its contents, so that one which is in the cache is never opened.
 */
export function includedFolders(folders: readonly string[], blobs: Blobs, isKnown: (path: string) => boolean): Mount[] {
  const { dir } = blobs.address.repository;
  const withSlashes = (path: string): string => path.replaceAll(sep, '/');
  const seen = new Set<string>();
  return folders.map(openFolder).map((root) => {
    const snapshot = new Map<string, string>();
    for (const [inner, real, { size, mtimeMs, ctimeMs }] of walk(root, '', seen.add(root))) {
      if (real.startsWith(dir + sep) && isKnown(withSlashes(real.slice(dir.length + 1)))) continue;
      snapshot.set(inner, blobs.addStampedFile(real, `${size} ${mtimeMs} ${ctimeMs}`));
    }
    const mounted = filesToMount(snapshot);
    return { prefix: `/${withSlashes(root)}/`.replace(/\/+/g, '/'), before: mounted, after: mounted };
  });
}
