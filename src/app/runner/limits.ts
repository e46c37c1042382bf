import { numberSetting } from '../../support/number-setting.js';

export interface Limits {
  /** For the fetch and the analysis together. */
  reviewMs: number;
  memoryMb: number;
  repositoriesBytes: number;
  /** The C++ of one review's submodules and dependencies together. */
  dependenciesBytes: number;
  leaseMs: number;
  retryMs: number;
}

export function readLimits(env: NodeJS.ProcessEnv): Limits {
  return {
    reviewMs: numberSetting(env, 'HEIRLINT_REVIEW_SECONDS', { fallback: 600, min: 1, max: 86_400 }) * 1000,
    memoryMb: numberSetting(env, 'HEIRLINT_REVIEW_MEMORY_MB', { fallback: 2048, min: 32 }),
    repositoriesBytes: numberSetting(env, 'HEIRLINT_REPOSITORIES_MB', { fallback: 10_240, min: 0 }) * 2 ** 20,
    dependenciesBytes: numberSetting(env, 'HEIRLINT_DEPENDENCIES_MB', { fallback: 300, min: 0 }) * 2 ** 20,
    leaseMs: numberSetting(env, 'HEIRLINT_LEASE_SECONDS', { fallback: 10, min: 2, max: 3600 }) * 1000,
    retryMs: numberSetting(env, 'HEIRLINT_RETRY_MS', { fallback: 2000, min: 1 }),
  };
}
