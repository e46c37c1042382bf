import type { Config } from '../../config/config.js';
import type { Progress } from './result.js';
import type { Rule } from './rule.js';

export interface AnalysisOptions {
  config: Config;
  /** A folder for this one repository's index and summaries. Without it nothing is cached. */
  cacheDir?: string;
  onProgress?: (progress: Progress) => void;
}

export interface ReviewOptions extends AnalysisOptions {
  rules: readonly Rule[];
  /** The time, as `Date.now()` counts it, at which to stop and give what has been found. */
  deadline?: number | undefined;
  /** Files whose classes, and their subclasses, are checked whatever the change, to tell which old faults stand. */
  watchedPaths?: readonly string[] | undefined;
  /** The script of a thread that helps a large scan with these same rules. Without it, one thread does all. */
  scanWorker?: string;
  /** The script of the threads that help a long review, and for how long it works without them. */
  reviewWorker?: { script: string; soloMs?: number };
  /** Parses every file and checks every class. Tests hold the usual way against this one. */
  isExhaustive?: boolean;
}
