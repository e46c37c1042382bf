import type { Config } from '../../config/config.js';
import type { Dependencies } from '../../repository/dependencies/dependency.js';
import { emptyResult } from '../../review/contract/result.js';
import { packageFile } from '../../support/package-files.js';
import type { Analysis, AnalysisInput } from './analysis.js';
import type { CacheKey } from './dependency-records.js';
import { fetchChange } from './fetch-change.js';
import { type DependencyHost, fetchDependencies } from './fetch-dependencies.js';
import { type Commits, Fetcher, type Remote } from './fetch.js';
import type { Limits } from './limits.js';
import { type LockedCopy, RepositoryCache } from './repository-cache.js';
import { runSandboxed, WorkError } from './sandbox.js';

export interface AnalysisRequest extends Pick<CacheKey, 'repositoryId'> {
  /** Asked at the last moment, so that the token is as fresh as can be. */
  remote: () => Promise<Remote>;
  host: DependencyHost;
  commits: Commits;
  config: Config;
  watchedPaths?: string[] | undefined;
}

/** Of a review's time. The rest is for finishing the class at hand and wording what was found. */
const BUDGET_SHARE = 0.8;

/** Fetches a change and has it analysed, within the limits. */
export class Analyser {
  readonly cache: RepositoryCache;

  constructor(
    dataDir: string,
    private readonly limits: Limits,
  ) {
    const { repositoriesBytes: maxBytes, leaseMs, reviewMs } = limits;
    this.cache = new RepositoryCache({ dataDir, maxBytes, leaseMs, longestUseMs: reviewMs + leaseMs });
  }

  async analyse(request: AnalysisRequest & CacheKey & { signal: AbortSignal }): Promise<Analysis> {
    const { commits, config, watchedPaths } = request;
    const { reviewMs, memoryMb } = this.limits;
    const deadline = Date.now() + reviewMs * BUDGET_SHARE;
    const timeout = AbortSignal.timeout(reviewMs);
    const signal = AbortSignal.any([timeout, request.signal]);
    const script = packageFile('dist', 'analysis-worker.js');
    try {
      const analysis = await this.cache.use(request, {
        signal,
        fetch: (copy) => this.fetch(request, copy, signal),
        read: async (copy, dependencies): Promise<Analysis> => {
          if (!dependencies) return { result: emptyResult(), hasCpp: false, ownFiles: [], fixedFiles: new Map() };
          const input = { ...copy, commits, config, watchedPaths, dependencies, deadline };
          return runSandboxed<AnalysisInput, Analysis>(script, input, { memoryMb, signal });
        },
      });
      if (analysis.isCopyFaulty) await this.cache.discardIfIdle(request);
      return analysis;
    } catch (cause) {
      // The copy may be damaged in a way that the fetch did not see, and a re-run should not meet it again.
      if (cause instanceof WorkError) await this.cache.discardIfIdle(request);
      if (!timeout.aborted) throw cause;
      const limit = `its time limit of ${reviewMs / 1000} s (HEIRLINT_REVIEW_SECONDS)`;
      throw new Error(`the review took longer than ${limit}`, { cause });
    }
  }

  /** Undefined where there is nothing to analyse. */
  private async fetch(
    request: AnalysisRequest,
    copy: LockedCopy,
    signal: AbortSignal,
  ): Promise<Dependencies | undefined> {
    const { repositoryId, host, commits, config } = request;
    const remote = await request.remote();
    const change = await fetchChange(new Fetcher(copy.gitDir, remote, signal), commits);
    if (!change) return undefined;
    const mostBytes = this.limits.dependenciesBytes;
    return fetchDependencies(change, config, { repositoryId, host, remote, copy, mostBytes, signal });
  }
}
