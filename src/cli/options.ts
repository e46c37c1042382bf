import type { Config } from '../config/config.js';

export const FINDING_FORMATS = ['text', 'json', 'markdown', 'sarif'] as const;
export const HIERARCHY_FORMATS = ['text', 'json', 'markdown', 'mermaid'] as const;

export interface RepositoryOptions {
  repo: string;
  config?: string;
  include?: string[];
}

export interface FindingOptions extends RepositoryOptions {
  format: (typeof FINDING_FORMATS)[number];
  failOn?: Config['failOn'];
  verbose?: boolean;
  /** In seconds. */
  timeLimit?: number;
}

export interface ReviewOptions extends FindingOptions {
  base?: string;
  head?: string;
  fix?: boolean;
  post?: boolean;
}

export interface HierarchyOptions extends RepositoryOptions {
  format: (typeof HIERARCHY_FORMATS)[number];
}
