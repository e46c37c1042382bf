import type { Repository } from './repository.js';

/** The regular files of one tree: path to git blob id. Symbolic links and submodules are left out. */
export type Snapshot = ReadonlyMap<string, string>;

/** Where a store's blobs are, as plain data, from which `new Blobs(address)` opens it in another thread. */
export interface BlobAddress {
  repository: Repository;
  /** The blobs that are elsewhere: in another repository, in memory or in a file. */
  elsewhere?: Map<string, Repository | Uint8Array | { file: string; isIdOfContents: boolean }>;
}

export interface BlobStore {
  readonly address?: BlobAddress;
  /**
   * Reads many blobs, in any order, with bounded memory. `bytes` is undefined for one that cannot be read, and may be
   * kept. `onBlob` must not read from the store.
   */
  stream(ids: readonly string[], onBlob: (id: string, bytes: Buffer | undefined) => void): Promise<void>;
  /** For the few blobs that the analysis turns out to need; those that cannot be read are left out. */
  readSync(ids: readonly string[]): Map<string, Buffer>;
}

/** One run of changed lines, without context. With a count of 0, the start is the first line after the gap. */
export interface Edit {
  beforeStart: number;
  beforeCount: number;
  afterStart: number;
  afterCount: number;
}

/** An added file has no `beforePath`, a deleted one no `afterPath`, and a renamed one two that differ. */
export interface FileChange {
  beforePath?: string;
  afterPath?: string;
  edits: Edit[];
}

export interface Place {
  path: string;
  line: number;
}

/** Code of submodules, dependencies and included folders. Its files stand in the snapshots, to be read and no more. */
export interface Outside {
  has(path: string): boolean;
  /** The line of the pull request's head that stands for the edits in such a file, and the name of what it moves. */
  pinOf(path: string): (Place & { name: string }) | undefined;
  /** A line of such a file in `after`, with the path to show and, where it has one, its address on the web. */
  show(place: Place): Place & { url?: string };
}

export interface Tree {
  snapshot: Snapshot;
  blobs: BlobStore;
  outside?: Outside;
}

/** `before` is the base branch's tip, and `after` is that tip with the pull request merged in. */
export interface Change {
  before: Snapshot;
  after: Snapshot;
  blobs: BlobStore;
  /** From `before` to `after`. */
  files: FileChange[];
  /** The same line in the pull request's head, or undefined where only the base branch has it. */
  toHead(placeInAfter: Place): Place | undefined;
  /** The same line on the old side of the pull request's own diff, or undefined where only the base branch has it. */
  toMergeBase(placeInBefore: Place): Place | undefined;
  /** A line of `after` that only the base branch has, as it stands in `before`. */
  toBaseTip(placeInAfter: Place): Place | undefined;
  /** What a reader should know of how the two sides were made, such as a merge conflict. */
  notices: string[];
  /** Its files are in `before`, `after` and `files` too, and in no place that the three functions above give. */
  outside?: Outside;
}
