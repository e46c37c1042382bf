import type { Config } from '../config/config.js';
import type { Progress } from './result.js';

export interface AnalysisOptions {
  config: Config;
  /** A folder for this one repository's index and summaries. Without it nothing is cached. */
  cacheDir?: string;
  onProgress?: (progress: Progress) => void;
}
