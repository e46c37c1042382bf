import { FactTable, type IndexedFile } from '../../cpp/lexical/fact-table.js';
import type { FileIndex } from '../../cpp/lexical/file-index.js';
import { defaultProfile, type Profile } from '../../cpp/preprocess/profile.js';
import { append, remember } from '../../support/collections.js';
import { baseName, isCppPath } from '../../support/paths.js';
import { DiskCache } from '../cache/disk-cache.js';
import type { BlobStore, Snapshot } from '../git/change.js';
import { BlobTexts } from './blob-texts.js';
import { type FileTables, IncludeGraph } from './include-graph.js';
import { loadIndexes } from './index-loader.js';
import { NameSearch } from './name-search.js';
import { type QtSetting, qtVersionsOf } from './qt-version.js';
import { Side, type SideSetup } from './side.js';
import { SummaryStore } from './summary-store.js';

export type ProgressListener = (progress: { phase: string; done: number; total: number }) => void;

export interface ProjectOptions {
  includeDirs: readonly string[];
  /** Tells the files of submodules and dependencies from the repository's own. */
  isOutside?: ((path: string) => boolean) | undefined;
  cacheDir?: string | undefined;
  onProgress?: ProgressListener | undefined;
}

/** Each C++ file of the snapshots, once for each of its versions. */
export function cppFilesOf(snapshots: readonly Snapshot[]): [path: string, blob: string][] {
  const files: [string, string][] = [];
  snapshots.forEach((snapshot, i) => {
    snapshot.forEach((blob, path) => {
      if ((i === 0 || snapshots[0]!.get(path) !== blob) && isCppPath(path)) files.push([path, blob]);
    });
  });
  return files;
}

export function tablesOf(
  files: readonly [string, string][],
  indexes: ReadonlyMap<string, FileIndex>,
  outside: ReadonlySet<string>,
): FileTables {
  const indexed: IndexedFile[] = [];
  const pathsNamed = new Map<string, string[]>();
  for (const [path, blob] of files) {
    const index = indexes.get(blob);
    if (!index) continue;
    indexed.push({ path, blob, index });
    append(pathsNamed, baseName(path).toLowerCase(), path);
  }
  return { facts: new FactTable(indexed), indexes, pathsNamed, outside };
}

/** The lexical index over a review's snapshots, from which each side is opened. */
export class Project {
  private store: SummaryStore;
  private sides = new WeakMap<Profile, Map<Snapshot, Side>>();
  /** What does not depend on the profile. */
  private readonly views = new Map<Snapshot, Pick<SideSetup, 'includes' | 'search'>>();

  private constructor(
    readonly tables: FileTables,
    private readonly texts: BlobTexts,
    private readonly cache: DiskCache | undefined,
    private readonly includeDirs: readonly string[],
  ) {
    this.store = new SummaryStore(cache);
  }

  static async open(
    snapshots: readonly Snapshot[],
    blobs: BlobStore,
    { includeDirs, isOutside, cacheDir, onProgress }: ProjectOptions,
  ): Promise<Project> {
    const cache = cacheDir ? new DiskCache(cacheDir) : undefined;
    const texts = new BlobTexts(blobs);
    const files = cppFilesOf(snapshots);
    const indexes = await loadIndexes(
      files.map(([, blob]) => blob),
      blobs,
      cache,
      (done, total) => onProgress?.({ phase: 'Indexing', done, total }),
    );
    const outside = new Set(isOutside && files.map(([path]) => path).filter(isOutside));
    return new Project(tablesOf(files, indexes, outside), texts, cache, includeDirs);
  }

  /** The build that the config and the snapshot's build files describe. */
  usualProfile(snapshot: Snapshot, { defines, qt }: { defines: Profile['defines']; qt: QtSetting }): Profile {
    return { ...defaultProfile(defines), qt: qtVersionsOf(qt, snapshot, this.tables.facts, this.texts) };
  }

  side(snapshot: Snapshot, profile: Profile): Side {
    const { tables, texts, store, includeDirs } = this;
    const { includes, search } = remember(this.views, snapshot, () => ({
      includes: new IncludeGraph(snapshot, tables, includeDirs),
      search: new NameSearch(snapshot, tables.facts),
    }));
    const sides = remember(this.sides, profile, () => new Map<Snapshot, Side>());
    return remember(
      sides,
      snapshot,
      () => new Side({ snapshot, profile, includeDirs, tables, texts, store, includes, search }),
    );
  }

  /** Lets go of every side and summary. Those in the cache cost little to read again. */
  forget(): void {
    this.sides = new WeakMap();
    this.store = new SummaryStore(this.cache);
  }

  close(): void {
    this.cache?.enforceCap();
  }
}
