export type { AnalysisOptions, ReviewOptions } from './contract/options.js';
export { reviewChange } from './review-change.js';
export { describeHierarchy, scanTree } from './scan-tree.js';
