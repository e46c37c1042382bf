import type { Config } from '../../config/config.js';
import { packageFile } from '../../support/package-files.js';
import type { Analysis, AnalysisInput } from './analysis.js';
import type { Commits, Remote } from './fetch.js';
import type { Limits } from './limits.js';
import { type CacheKey, RepositoryCache } from './repository-cache.js';
import { runSandboxed, WorkError } from './sandbox.js';

export interface AnalysisRequest extends Pick<CacheKey, 'repositoryId'> {
  /** Asked at the last moment, so that the token is as fresh as can be. */
  remote: () => Promise<Remote>;
  commits: Commits;
  config: Config;
}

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
    const { remote, commits, config } = request;
    const { reviewMs, memoryMb } = this.limits;
    const deadline = AbortSignal.timeout(reviewMs);
    const signal = AbortSignal.any([deadline, request.signal]);
    const script = packageFile('dist', 'analysis-worker.js');
    try {
      return await this.cache.use(request, { remote, commits, signal }, (copy) =>
        runSandboxed<AnalysisInput, Analysis>(script, { ...copy, commits, config }, { memoryMb, signal }),
      );
    } catch (cause) {
      // The copy may be damaged in a way that the fetch did not see, and a re-run should not meet it again.
      if (cause instanceof WorkError) await this.cache.discardIfIdle(request);
      if (!deadline.aborted) throw cause;
      const limit = `its time limit of ${reviewMs / 1000} s (HEIRLINT_REVIEW_SECONDS)`;
      throw new Error(`the review took longer than ${limit}`, { cause });
    }
  }
}
