import type { PointerKind } from '../cpp/libraries/pointers.js';

export type Severity = 'note' | 'warning' | 'error';

export interface RuleSettings {
  /** Replaces the severity of the rule's warnings and errors. Its notes stay notes. */
  severity?: Severity | 'off';
  /** Qualified class names, where `*` stands for any run of characters. */
  ignoreClasses: string[];
  ignoreMembers: string[];
}

export interface DependencySetting {
  /** `owner/name`. */
  repo: string;
  /** A branch, a tag or a commit id. Without it, the default branch. */
  ref?: string | undefined;
}

/** The config file after validation, with every default filled in. Plain data, so that it can cross to a worker. */
export interface Config {
  rules: Record<string, RuleSettings>;
  ignore: string[];
  includeDirs: string[];
  defines: Record<string, string>;
  pimplPointers: Record<string, PointerKind>;
  failOn: 'never' | 'error' | 'warning';
  maxComments: number;
  drafts: boolean;
  /** The least severity that gets an inline comment. */
  commentOn: Severity;
  reviewVendored: boolean;
  dependencies: DependencySetting[];
  /** The private repositories that may read this one as a dependency, where `*` stands for any run of characters. */
  shareWith: string[];
  /** `auto` takes what the build files say. */
  qt: '5' | '6' | 'off' | 'auto';
}

export const DEFAULT_CONFIG: Config = {
  rules: {},
  ignore: [],
  includeDirs: [],
  defines: {},
  pimplPointers: {},
  failOn: 'never',
  maxComments: 25,
  drafts: false,
  commentOn: 'warning',
  reviewVendored: false,
  dependencies: [],
  shareWith: [],
  qt: 'auto',
};
