import { hasNoExtension, isCppPath, isSourceFile, stemOf } from '../../support/paths.js';
import type { Outside, Snapshot } from '../git/change.js';
import type { Repository } from '../git/repository.js';

export type Pin = NonNullable<ReturnType<Outside['pinOf']>>;

/** The C++ of one outside source, on each side of a change. */
export interface Mount {
  /** Where its files stand in the snapshots: a submodule's own path, or else one that starts with a slash. */
  prefix: string;
  before: Snapshot;
  after: Snapshot;
  /** Set where the two sides differ. */
  pin?: Pin | undefined;
  /** The address of its files on the web, as they are after the change. */
  url?: string | undefined;
  /** Where its blobs are, unless they are in the store already. */
  repository?: Repository;
}

/** Plain data, so that it can cross to the analysis's process. */
export interface Dependencies {
  mounts: Mount[];
  /** Each names one that was left out. */
  notices: string[];
  /** Each names a pin that the change moves to where it cannot be read. */
  unfinished: string[];
}

/** Headers, and the sources that are named like one. The rest are tests and tools, which define no base's members. */
export function filesToMount(snapshot: Snapshot): Snapshot {
  const cpp = [...snapshot].filter(([path]) => isCppPath(path));
  const stems = new Set(cpp.flatMap(([path]) => (isSourceFile(path) || hasNoExtension(path) ? [] : stemOf(path))));
  return new Map(cpp.filter(([path]) => !isSourceFile(path) || stems.has(stemOf(path))));
}
