import type { Config } from '../../config/config.js';
import type { ReviewResult } from '../../review/contract/result.js';
import type { Dependencies } from '../../repository/dependencies/dependency.js';
import type { OwnFile } from '../../repository/git/own-diff.js';
import type { Commits } from './fetch.js';
import type { CachedRepository } from './repository-cache.js';

export interface AnalysisInput extends CachedRepository {
  commits: Commits;
  config: Config;
  dependencies: Dependencies;
  deadline: number;
  watchedPaths: string[] | undefined;
}

/** All that publishing needs, as plain data, so that it never opens the repository. */
export interface Analysis {
  result: ReviewResult;
  /** Whether git finds changed C++, counting what a moved pin brings. */
  hasCpp: boolean;
  /** Set where a submodule or dependency was not read, so that faults which rest on it are out of sight. */
  lacksDependency?: boolean;
  /** Set where the copy lacked a blob that was needed. */
  isCopyFaulty?: boolean;
  /** The pull request's own diff, for the files with findings. */
  ownFiles: OwnFile[];
  /** The head's version of each file that a fix edits. */
  fixedFiles: Map<string, { lines: readonly string[]; isUtf8: boolean }>;
}
