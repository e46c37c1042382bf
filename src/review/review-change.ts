import type { Profile } from '../cpp/preprocess/profile.js';
import type { Change } from '../repository/git/change.js';
import { type ProgressListener, Project } from '../repository/project/project.js';
import { unique, uniqueBy } from '../support/collections.js';
import { Deadline, isDoneInTime } from '../support/deadline.js';
import { isCppPath } from '../support/paths.js';
import { Comparison } from './compare/comparison.js';
import { extraProfiles } from './compare/profiles.js';
import { inEveryQt } from './compare/qt-versions.js';
import type { ReviewOptions } from './contract/options.js';
import { emptyResult, type Finding, type ReviewResult } from './contract/result.js';
import { worstFirst } from './findings/judge.js';
import { otherBuilds } from './reach/other-builds.js';
import { reviewComparison } from './review-comparison.js';
import { ReviewHelpers } from './review-helpers.js';

interface Build {
  profile: Profile;
  /** The changed files to start from, if not all. */
  paths?: ReadonlySet<string>;
  /** The only files whose subclasses the usual build has not covered. */
  subclassPaths?: readonly string[];
}

/** Another profile may find the same fault again. */
function withoutRepeats(known: readonly Finding[], more: readonly Finding[]): Finding[] {
  const isRepeat = (finding: Finding): boolean =>
    known.some(
      (other) =>
        other.faultIds.some((id) => finding.faultIds.includes(id)) ||
        (!finding.isAtPin && other.path === finding.path && other.line === finding.line && other.rule === finding.rule),
    );
  return [...known, ...more.filter((finding) => !isRepeat(finding))];
}

function addPart(result: ReviewResult, part: ReviewResult, isUsual: boolean): void {
  result.findings = withoutRepeats(result.findings, part.findings);
  result.silenced = withoutRepeats(result.silenced, part.silenced);
  result.standingFaultIds = unique([...result.standingFaultIds, ...part.standingFaultIds]);
  result.skipped = uniqueBy([...result.skipped, ...part.skipped], ({ path, reason }) => `${path} ${reason}`);
  if (isUsual) Object.assign(result, { unknown: part.unknown, exemptFiles: part.exemptFiles });
  if (isUsual || part.findings.length)
    result.hierarchy = uniqueBy([...result.hierarchy, ...part.hierarchy], ({ name }) => name);
}

/** What a change does to the class hierarchy that was not so before. */
export async function reviewChange(change: Change, options: ReviewOptions): Promise<ReviewResult> {
  const result: ReviewResult = { ...emptyResult(), notices: [...change.notices] };
  const hasCpp = change.files.some(
    ({ beforePath = '.', afterPath = '.' }) => isCppPath(beforePath) || isCppPath(afterPath),
  );
  if (!hasCpp && !options.watchedPaths?.length) return result;
  const { config, cacheDir, onProgress } = options;
  const project = await Project.open([change.after, change.before], change.blobs, {
    includeDirs: config.includeDirs,
    isOutside: (path) => !!change.outside?.has(path),
    cacheDir,
    onProgress,
  });
  const deadline = new Deadline(options.deadline);
  const whileInTime: ProgressListener = (progress) => {
    deadline.check();
    onProgress?.(progress);
  };
  const usual = project.usualProfile(change.after, config);
  const extra = extraProfiles(project, change, usual);
  result.skipped.push(...extra.skipped);
  const builds: Build[] = [{ profile: usual }, ...extra.profiles];
  let usualBodies: ReadonlySet<string> = new Set();

  function helpersFor({ models }: Comparison, profile: Profile, only: Build['paths']): ReviewHelpers | undefined {
    const {
      before,
      after,
      files,
      blobs: { address },
    } = change;
    const { reviewWorker } = options;
    if (!reviewWorker || !address) return undefined;
    const { outside } = project.tables;
    const setup = {
      before,
      after,
      files,
      address,
      outside,
      profile,
      only,
      config,
      cacheDir,
      deadline: options.deadline,
    };
    return new ReviewHelpers(models.after, reviewWorker.script, setup, reviewWorker.soloMs);
  }

  async function reviewUnder({ profile, paths: only, subclassPaths }: Build): Promise<ReviewResult> {
    const comparison = await Comparison.open(project, change, profile, { ...options, onProgress: whileInTime, only });
    const further = only && { coveredBodies: usualBodies, subclassPaths };
    const helpers = helpersFor(comparison, profile, only);
    const reviewing = reviewComparison(comparison, change, { ...options, further, helpers });
    const { reached, coveredBodies, ...part } = await reviewing.finally(() => helpers?.close());
    result.unfinished.push(...part.unfinished);
    if (profile === usual && !part.unfinished.length) {
      usualBodies = coveredBodies;
      const others = otherBuilds(project, comparison, reached);
      builds.push(...others.profiles.map((each) => ({ ...each, subclassPaths: each.branchPaths })));
      result.skipped.push(...others.skipped);
    }
    return part;
  }

  for (const build of builds) {
    const { profile } = build;
    const isOpened = await isDoneInTime(async () =>
      addPart(result, await inEveryQt(profile, (each) => reviewUnder({ ...build, profile: each })), profile === usual),
    );
    const unread = profile === usual ? 'the changed files' : 'the branches of other build configurations';
    if (!isOpened) result.unfinished.push(`The time limit was reached before ${unread} had been read.`);
    if (result.unfinished.length) break;
  }
  project.close();
  return { ...result, findings: worstFirst(result.findings) };
}
