import { RULES } from '../../rules/index.js';
import { printable } from '../report/printable.js';
import { isRead } from '../app/runner/read-paths.js';
import { reviewChange } from '../review/index.js';
import type { Finding } from '../review/contract/result.js';
import { openChange, type ChangeRequest, type OpenedChange } from '../repository/git/open-change.js';
import { findDefaultBranch, openRepository, type Repository } from '../repository/git/repository.js';
import { packageFile } from '../support/package-files.js';
import { tuneForShortRun } from '../support/v8-tuning.js';
import { reportFindings, type Outcome } from './findings.js';
import { applyFixes } from './fix.js';
import type { ReviewOptions } from './options.js';
import { changeWithOutside, withRemarks } from './outside.js';
import { remark } from './output.js';
import { withProgress } from './progress.js';
import { cacheDirFor, configFor, deadlineOf } from './setup.js';

/** A bound, should a fix ever fail to mend its fault. */
const MAX_FIX_ROUNDS = 20;

type Reviewed = Outcome & { sources: OpenedChange };

async function defaultBase(repository: Repository): Promise<string> {
  const branch = await findDefaultBranch(repository);
  if (!branch)
    throw new Error(`found no default branch in ${repository.dir}; name one with --base, or use 'heirlint scan'`);
  return branch;
}

async function reviewOnce(request: ChangeRequest, options: ReviewOptions): Promise<Reviewed> {
  const own = await openChange(request);
  const loaded = await configFor(own, options.config);
  const { config } = loaded;
  const wishes = { config, include: options.include, isWorkingTree: request.head === undefined };
  const [change, dependencies] = await changeWithOutside(own, wishes);
  const analysis = { config, rules: RULES, cacheDir: cacheDirFor(change.repository), deadline: deadlineOf(options) };
  const reviewWorker = { script: packageFile('dist', 'review-worker.js') };
  const result = await withProgress((onProgress) => reviewChange(change, { ...analysis, reviewWorker, onProgress }));
  return { result: withRemarks(result, dependencies), loaded, sources: change };
}

const tell = (what: string, { rule, class: name }: Finding, detail: string): void =>
  remark(printable(`${what} ${rule} in ${name}: ${detail}`));

/** Gives what is left. The working tree is reviewed again after each round, which also checks the fixes. */
async function fixAll(first: Reviewed, again: (() => Promise<Reviewed>) | undefined): Promise<Reviewed> {
  for (let [reviewed, round] = [first, 1]; ; round++) {
    const { findings } = reviewed.result;
    const { fixed, overlapping, refused } = applyFixes(reviewed.sources, findings);
    for (const finding of fixed)
      tell('Fixed', finding, finding.fix?.map((edit) => `${edit.path}:${edit.startLine}`).join(', ') ?? '');
    if (fixed.length && again && round < MAX_FIX_ROUNDS) {
      reviewed = await again();
      continue;
    }
    for (const { finding, reason } of refused) tell('Did not fix', finding, reason);
    for (const finding of overlapping)
      tell('Did not fix', finding, 'another fix took its lines; run --fix without --head');
    return {
      ...reviewed,
      result: { ...reviewed.result, findings: findings.filter((finding) => !fixed.includes(finding)) },
    };
  }
}

export async function review(options: ReviewOptions): Promise<number> {
  const { head, fix } = options;
  const repo = await openRepository(options.repo);
  tuneForShortRun();
  if (!repo.hasWorkingTree && (fix || head === undefined))
    throw new Error(`${repo.dir} has no working tree${fix ? ' to fix' : '; name a commit with --head'}`);
  const request = { repo, base: options.base ?? (await defaultBase(repo)), head, takesUntracked: isRead, isRead };
  const run = (): Promise<Reviewed> => reviewOnce(request, options);
  const reviewed = await run();
  return reportFindings(fix ? await fixAll(reviewed, head === undefined ? run : undefined) : reviewed, options);
}
