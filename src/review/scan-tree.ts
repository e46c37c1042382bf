import { Model } from '../cpp/model.js';
import type { Profile } from '../cpp/preprocess/profile.js';
import type { Tree } from '../repository/git/change.js';
import { parseBatch } from '../repository/project/parse-batch.js';
import { Project } from '../repository/project/project.js';
import { compareText, remember, uniqueBy } from '../support/collections.js';
import { isDoneInTime } from '../support/deadline.js';
import { isCppPath } from '../support/paths.js';
import { counted } from '../support/prose.js';
import { sharedCells, startPool, workersFor } from '../support/threads.js';
import { inEveryQt } from './compare/qt-versions.js';
import type { AnalysisOptions, ReviewOptions } from './contract/options.js';
import {
  type ClassView,
  emptyResult,
  type Finding,
  type HierarchyResult,
  type ReviewResult,
} from './contract/result.js';
import { skippedOn, worstFirst } from './findings/judge.js';
import { withOutsideShown } from './findings/own-lines.js';
import { viewOf } from './findings/views.js';
import { scanShare, type Share, type ShareResult, type ShareTask } from './scan-share.js';

async function openWholeTree(
  { snapshot, blobs, outside }: Tree,
  { config, cacheDir, onProgress }: AnalysisOptions,
): Promise<{ project: Project; profile: Profile; paths: string[] }> {
  const isOutside = (path: string): boolean => !!outside?.has(path);
  const project = await Project.open([snapshot], blobs, {
    includeDirs: config.includeDirs,
    isOutside,
    cacheDir,
    onProgress,
  });
  const paths = [...snapshot.keys()].filter((path) => isCppPath(path) && !isOutside(path)).sort();
  return { project, profile: project.usualProfile(snapshot, config), paths };
}

/** The other threads' results. What one of them fails to give is scanned again by this one. */
async function scanElsewhere(
  project: Project,
  tree: Tree,
  share: Share,
  threads: number,
  options: ReviewOptions,
): Promise<ShareResult[]> {
  const { config, cacheDir, deadline, scanWorker } = options;
  const { address } = tree.blobs;
  if (!threads || !scanWorker || !address) return [];
  const pool = await startPool(scanWorker, threads);
  const common = {
    ...share,
    snapshot: tree.snapshot,
    address,
    outside: project.tables.outside,
    config,
    cacheDir,
    deadline,
  };
  const starts = Array.from({ length: threads }, (_, i) => Math.floor(((i + 1) * share.paths.length) / (threads + 1)));
  const results = await Promise.allSettled(starts.map((start) => pool.run({ ...common, start } satisfies ShareTask)));
  await pool.destroy();
  return results.flatMap((result) => (result.status === 'fulfilled' ? (result.value as ShareResult) : []));
}

async function scanPaths(
  project: Project,
  tree: Tree,
  profile: Profile,
  paths: readonly string[],
  options: ReviewOptions,
): Promise<ReviewResult> {
  const share = { paths, profile, claims: sharedCells(paths.length), start: 0 };
  const [elsewhere, here] = await Promise.all([
    scanElsewhere(project, tree, share, workersFor(paths.length), options),
    scanShare(project, tree, share, options),
  ]);
  const shares = [here, ...elsewhere];
  const scans = new Map(shares.flatMap(({ files }) => files).map((file) => [file.path, file]));
  const { scanner } = here;
  const shared: Finding[] = [];
  const isWhole = await isDoneInTime(async () => {
    const files = paths.map((path) => remember(scans, path, () => scanner.scan(path)));
    shared.push(...scanner.sharedFindings(files));
  });
  const files = paths.flatMap((path) => scans.get(path) ?? []);
  const skipped = [...shares.flatMap((each) => each.skipped), ...scanner.skipped];
  return {
    ...emptyResult(),
    findings: [...files.flatMap(({ findings }) => findings), ...shared],
    unknown: files.flatMap(({ unknown }) => unknown),
    skipped: uniqueBy(skipped, ({ path, reason }) => `${path} ${reason}`).sort((a, b) =>
      compareText(a.path + a.reason, b.path + b.reason),
    ),
    unfinished: isWhole
      ? []
      : [`The time limit was reached with ${counted(paths.length - files.length, 'file')} left to check.`],
  };
}

/** Every fault in a tree: one finding for each class and rule. */
export async function scanTree(tree: Tree, options: ReviewOptions): Promise<ReviewResult> {
  const { project, profile, paths } = await openWholeTree(tree, options);
  const unfinished: string[] = [];
  const result = await inEveryQt(profile, async (each, toConfirm) => {
    const involved = new Set(toConfirm?.flatMap((finding) => [finding, ...finding.related]).map(({ path }) => path));
    const part = await scanPaths(
      project,
      tree,
      each,
      toConfirm ? paths.filter((path) => involved.has(path)) : paths,
      options,
    );
    unfinished.push(...part.unfinished);
    return part;
  });
  project.close();
  const shown = result.findings.map((finding) => withOutsideShown(finding, tree.outside));
  return { ...result, findings: worstFirst(shown), unfinished };
}

export async function describeHierarchy(tree: Tree, options: AnalysisOptions): Promise<HierarchyResult> {
  const { project, profile, paths } = await openWholeTree(tree, options);
  const side = project.side(tree.snapshot, profile);
  const model = new Model(side, options.config.pimplPointers);
  const classes: ClassView[] = [];
  await parseBatch(side, paths, options.onProgress, (path) => {
    for (const instance of model.classes.inFile(path)) classes.push(viewOf(model, instance));
  });
  project.close();
  return { classes, skipped: skippedOn(side, model.failures.all) };
}
