import { lstatSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join, sep } from 'node:path';

const CACHE_ENTRY = /^[^/]+\/[^/]+\/(?:index|summaries|latest|config)\/[^/]+$/;

/** Removes the cache entries that were used longest ago, until the rest fit, and gives a bound on their size. Other files are left alone. */
export function pruneFolder(folder: string, mostBytes: number): number {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const entries = names
    .filter((name) => CACHE_ENTRY.test(name.replaceAll(sep, '/')))
    .flatMap((name) => {
      const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
      return stats?.isFile() ? [{ name, bytes: Math.max(stats.size, stats.blocks * 512), used: stats.mtimeMs }] : [];
    });
  let total = 0;
  const emptied = new Set<string>();
  for (const { name, bytes } of entries.sort((a, b) => b.used - a.used)) {
    if ((total += bytes) <= mostBytes) continue;
    rmSync(join(folder, name), { force: true });
    for (const up of ['..', '../..', '../../..']) emptied.add(join(folder, name, up));
  }
  for (const path of [...emptied].sort((a, b) => b.length - a.length)) {
    if (readdirSync(path).length === 0) rmdirSync(path);
  }
  return Math.min(total, mostBytes);
}
