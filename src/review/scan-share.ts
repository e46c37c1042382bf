// One thread's part of a scan. The threads start far apart in the sorted paths, and each claims files until none is left.
import { getHeapStatistics } from 'node:v8';
import type { Profile } from '../cpp/preprocess/profile.js';
import { Blobs } from '../repository/git/blobs.js';
import type { BlobStore, Tree } from '../repository/git/change.js';
import { Project } from '../repository/project/project.js';
import { isDoneInTime } from '../support/deadline.js';
import { Pacer } from '../support/pacer.js';
import type { ReviewOptions } from './contract/options.js';
import type { Skipped } from './contract/result.js';
import type { Rule } from './contract/rule.js';
import { type FileScan, FileScanner } from './scan-files.js';

/** Past this much growth of its heap, a thread drops its model and reads what it needs from the cache again. */
const MOST_HEAP_GROWTH = 400 * 1024 * 1024;

/** Growth within fewer files is what each of them needs, and would only be read again. */
const FEWEST_FILES_PER_MODEL = 25;

export interface Share {
  paths: readonly string[];
  profile: Profile;
  /** For each path, whether a thread has taken it. */
  claims: Int32Array;
  start: number;
}

export interface ShareResult {
  files: FileScan[];
  skipped: Skipped[];
}

/** All that another thread needs, as plain data. */
export interface ShareTask extends Share, Pick<ReviewOptions, 'config' | 'cacheDir' | 'deadline'> {
  snapshot: Tree['snapshot'];
  address: NonNullable<BlobStore['address']>;
  outside: ReadonlySet<string>;
}

export async function scanShare(
  project: Project,
  tree: Tree,
  { paths, profile, claims, start }: Share,
  options: ReviewOptions,
): Promise<ShareResult & { scanner: FileScanner }> {
  const result: ShareResult = { files: [], skipped: [] };
  const heapSize = (): number => getHeapStatistics().used_heap_size;
  const pacer = new Pacer();
  let scanner = await FileScanner.open(project, tree, profile, options);
  let leastHeap = heapSize();
  let filesBefore = 0;
  await isDoneInTime(async () => {
    for (let step = 0; step < paths.length; step++) {
      const at = (start + step) % paths.length;
      if (Atomics.exchange(claims, at, 1)) continue;
      options.onProgress?.({
        phase: 'Checking',
        done: claims.reduce((sum, claim) => sum + claim, -1),
        total: paths.length,
      });
      result.files.push(scanner.scan(paths[at]!));
      await pacer.breathe();
      leastHeap = Math.min(leastHeap, heapSize());
      if (!options.cacheDir || heapSize() - leastHeap < MOST_HEAP_GROWTH) continue;
      const isEarly = result.files.length - filesBefore < FEWEST_FILES_PER_MODEL;
      [filesBefore, leastHeap] = [result.files.length, heapSize()];
      if (isEarly) continue;
      result.skipped.push(...scanner.skipped);
      project.forget();
      scanner = await FileScanner.open(project, tree, profile, options);
      leastHeap = heapSize();
    }
  });
  return { files: result.files, skipped: [...result.skipped, ...scanner.skipped], scanner };
}

/** A worker thread's entry. */
export async function scanShareTask(task: ShareTask, rules: readonly Rule[]): Promise<ShareResult> {
  const { snapshot, address, outside, config, cacheDir, deadline } = task;
  const tree = { snapshot, blobs: new Blobs(address) };
  const project = await Project.open([snapshot], tree.blobs, {
    includeDirs: config.includeDirs,
    isOutside: (path) => outside.has(path),
    cacheDir,
  });
  const { files, skipped } = await scanShare(project, tree, task, { config, cacheDir, deadline, rules });
  project.close();
  return { files, skipped };
}
