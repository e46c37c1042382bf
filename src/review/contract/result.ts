import type { Severity } from '../../config/config.js';

export interface Related {
  path: string;
  line: number;
  message: string;
  /** `class` is a harmed class, and `use` is code that breaks. */
  role: 'declaration' | 'class' | 'use';
  /** Set where the line is not in the head: it counts in the base branch's tip. */
  inBase?: true;
  /** Set where the line is not in this repository. */
  outside?: { url?: string };
}

/** Replaces whole lines of the head. The text has LF line ends and no final one. */
export interface FixEdit {
  path: string;
  startLine: number;
  endLine: number;
  text: string;
}

/** In every sentence here, names and code from the repository stand in backticks and hold none themselves. */
export interface Finding {
  rule: string;
  severity: Severity;
  class: string;
  alsoAffects: string[];
  members: string[];
  path: string;
  line: number;
  /** `base` for a deleted line: path and line are then those of the diff's old side. */
  side: 'head' | 'base';
  /** Headline, explanation and advice in one. */
  message: string;
  /** One sentence: what breaks. */
  headline: string;
  explanation: string;
  advice: string;
  /** Each from a harmed class up to a base that is involved. */
  inheritance: string[][];
  related: Related[];
  fix?: FixEdit[];
  /** Why a true fault is only a note. The message says it too. */
  quietBecause?: string;
  /** In vendored or generated code, which gets no comment whatever `comment-on` says. */
  isExempt?: true;
  /** Set where the line is a submodule's pin or a dependency's `ref`, and the cause lies in what it brings. */
  isAtPin?: true;
  /** In a scan, the findings of one rule that share this have one cause. */
  cause?: string;
  /** Short hex digests of each fault's rule, class and member. Findings that share one are the same finding. */
  faultIds: string[];
}

export interface Skipped {
  path: string;
  reason: string;
}

/** A class that was checked only in part. */
export interface Unknown {
  class: string;
  path: string;
  line: number;
  reason: string;
  /** The line of config that would let it be checked whole, as plain YAML. */
  hint?: string;
}

export interface ClassView {
  name: string;
  path: string;
  line: number;
  bases: { name: string; resolved: boolean; virtual: boolean; access: 'public' | 'protected' | 'private' }[];
  members: { name: string; kind: 'function' | 'field' | 'type' | 'enumerator' | 'using' }[];
}

export interface ReviewResult {
  /** The worst first. */
  findings: Finding[];
  skipped: Skipped[];
  unknown: Unknown[];
  /** The classes that the change edits or harms, and their bases. Empty for a scan. */
  hierarchy: (ClassView & { state: 'changed' | 'harmed' | 'unchanged' })[];
  notices: string[];
  /** Why the review is not whole. While there is any reason, it passes no gate and is no final result. */
  unfinished: string[];
  /** What suppression comments that the change itself adds keep out of `findings`. */
  silenced: Finding[];
  /** The files that the change adds and that count as vendored or generated. */
  exemptFiles: Skipped[];
  /** Faults that are still there but in no finding: ignored, suppressed, or now in the base branch too. */
  standingFaultIds: string[];
}

export function emptyResult(): ReviewResult {
  return {
    findings: [],
    skipped: [],
    unknown: [],
    hierarchy: [],
    notices: [],
    unfinished: [],
    silenced: [],
    exemptFiles: [],
    standingFaultIds: [],
  };
}

export interface HierarchyResult {
  classes: ClassView[];
  skipped: Skipped[];
}

export interface Progress {
  phase: string;
  done: number;
  total: number;
}
