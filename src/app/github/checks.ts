import type { Subject } from '../jobs/job.js';

export interface Annotation {
  path: string;
  line: number;
  level: 'notice' | 'warning' | 'failure';
  title: string;
  message: string;
}

export interface CheckReport {
  conclusion: 'success' | 'neutral' | 'failure' | 'cancelled';
  title: string;
  summary: string;
  annotations: Annotation[];
  /** Of the faults, their severities and the conclusion. A report is not written again while this stays the same. */
  digest: string;
}

/** Given the other pull requests that have a run on the commit, gives the report and those that it speaks for. */
export type Decide = (others: number[]) => Promise<{ report: CheckReport; twins: number[] }>;

/** Replaces the text of the report that was just written, and adds the annotations that it lacked. */
export type Amend = (report: CheckReport) => Promise<void>;

/** Where the outcome of a review is shown. The subject's `headSha` says on which commit. */
export interface Checks {
  /** Shows a review in progress, unless one has ended with these `inputs`: a digest of the base and the config. */
  start(subject: Subject, options: { inputs: string; rerun: boolean }): Promise<void>;
  /** With empty `inputs`, the outcome is not final, and never stands in for a later review. */
  conclude(subject: Subject, inputs: string, decide: Decide): Promise<Amend>;
  /** Ends whatever an earlier attempt left running. Gives the other pull requests that have a run on the commit. */
  abandon(subject: Subject): Promise<number[]>;
}
