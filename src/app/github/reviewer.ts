import type { Subject } from '../jobs/job.js';
import type { AnalysisRequest } from '../runner/analyser.js';
import type { Analysis } from '../runner/analysis.js';
import type { Checks } from './checks.js';
import type { ThreadAccess } from './threads.js';

/** What the App and a workflow each bring to a review. */
export interface Reviewer extends ThreadAccess {
  checks: Checks;
  analyse: (request: AnalysisRequest) => Promise<Analysis>;
  ruleIds: readonly string[];
  /** Whether a reply to a comment brings a review. */
  hearsReplies: () => Promise<boolean>;
  /** Has another pull request reviewed quietly. */
  revisit: (subject: Subject) => Promise<void>;
  /** Whether this attempt may still be put off for the API to catch up. */
  mayWait: boolean;
  /** Where it is true, the error is thrown, and a check run without an outcome stays in progress. */
  willRetry: (error: unknown) => boolean;
  /** A workflow's job is itself a check on the commit that it was started for, and can speak for no other. */
  isJob: boolean;
  warn: (message: string, cause: unknown) => void;
  /** Once it aborts, nothing more is written. */
  signal: AbortSignal;
}
