import { Model } from '../cpp/model.js';
import type { Profile } from '../cpp/preprocess/profile.js';
import type { Tree } from '../repository/git/change.js';
import { parseBatch } from '../repository/project/parse-batch.js';
import { Project } from '../repository/project/project.js';
import { isCppPath } from '../support/paths.js';
import { counted } from '../support/prose.js';
import { inEveryQt } from './compare/qt-versions.js';
import type { AnalysisOptions, ReviewOptions } from './contract/options.js';
import { type ClassView, emptyResult, type HierarchyResult, type ReviewResult } from './contract/result.js';
import { skippedOn, worstFirst } from './findings/judge.js';
import { withOutsideShown } from './findings/own-lines.js';
import { viewOf } from './findings/views.js';
import { scanFiles } from './scan-files.js';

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

/** Every fault in a tree: one finding for each class and rule. */
export async function scanTree(tree: Tree, options: ReviewOptions): Promise<ReviewResult> {
  const { project, profile, paths } = await openWholeTree(tree, options);
  const unfinished: string[] = [];
  const { findings, skipped, unknown } = await inEveryQt(profile, async (each, toConfirm) => {
    const involved = new Set(toConfirm?.flatMap((finding) => [finding, ...finding.related]).map(({ path }) => path));
    const wanted = toConfirm ? paths.filter((path) => involved.has(path)) : paths;
    const part = await scanFiles(tree, project.side(tree.snapshot, each), wanted, options);
    if (part.filesLeft)
      unfinished.push(`The time limit was reached with ${counted(part.filesLeft, 'file')} left to check.`);
    return part;
  });
  project.close();
  const shown = findings.map((finding) => withOutsideShown(finding, tree.outside));
  return { ...emptyResult(), findings: worstFirst(shown), skipped, unknown, unfinished };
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
