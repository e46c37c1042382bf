import { Model } from '../cpp/model.js';
import { defaultProfile } from '../cpp/preprocess/profile.js';
import type { Tree } from '../repository/git/change.js';
import { parseBatch } from '../repository/project/parse-batch.js';
import { Project } from '../repository/project/project.js';
import type { Side } from '../repository/project/side.js';
import { groupBy } from '../support/collections.js';
import { Deadline, isDoneInTime } from '../support/deadline.js';
import { isCppPath } from '../support/paths.js';
import { counted } from '../support/prose.js';
import type { Anchor } from './compare/edits.js';
import { aliasTarget, classTarget, type Found, Inspector, instantiationTargets } from './compare/inspection.js';
import type { AnalysisOptions, ReviewOptions } from './contract/options.js';
import { type ClassView, emptyResult, type HierarchyResult, type ReviewResult } from './contract/result.js';
import { Exemptions } from './findings/exemptions.js';
import { findingOf } from './findings/finding.js';
import { type Judged, loudestFirst } from './findings/grouping.js';
import { enabledRules, judge, skippedOn, worstFirst } from './findings/judge.js';
import { withOutsideShown } from './findings/own-lines.js';
import { Policy } from './findings/policy.js';
import { unknownsOf, viewOf } from './findings/views.js';

async function openWholeTree(
  { snapshot, blobs, outside }: Tree,
  { config, cacheDir, onProgress }: AnalysisOptions,
): Promise<{ project: Project; side: Side; model: Model; paths: string[] }> {
  const project = await Project.open([snapshot], blobs, { includeDirs: config.includeDirs, cacheDir, onProgress });
  const side = project.side(snapshot, defaultProfile(config.defines));
  const paths = [...snapshot.keys()].filter((path) => isCppPath(path) && !outside?.has(path)).sort();
  return { project, side, model: new Model(side, config.pimplPointers), paths };
}

/** The class's own declaration that is involved, or else its head. */
function placeOf({ target, fault }: Found): Anchor {
  const own = fault.candidateCauses.find((each) => 'owner' in each && each.owner === target.instance && !target.alias);
  const { path, line } = fault.blames ? classTarget(fault.blames) : target;
  return { path, line: own && 'owner' in own && !fault.blames ? own.declaration.line : line, side: 'after' };
}

/** Every fault in a tree: one finding for each class and rule. */
export async function scanTree(tree: Tree, options: ReviewOptions): Promise<ReviewResult> {
  const { project, side, model, paths } = await openWholeTree(tree, options);
  const policy = await Policy.of(options.config, side);
  const exemptions = await Exemptions.of(options.config, tree, ({ path }) => ({ path, side }));
  const inspector = new Inspector(model, enabledRules(options.rules, options.config));
  const wanted = paths.filter((path) => !policy.isIgnored(path));
  const judged: Judged[] = [];
  const checked: string[] = [];
  const check = (path: string): void => {
    model.failures.deadline.check();
    const targets = [
      ...model.classes.inFile(path).map(classTarget),
      ...model.classes.aliasesIn(path).flatMap((alias) => aliasTarget(model, alias) ?? []),
      ...instantiationTargets(model, path),
    ];
    for (const found of targets.flatMap((target) => inspector.inspect(target)).filter((each) => policy.allows(each))) {
      const settled = exemptions.settle(judge(found, placeOf(found), inspector, policy));
      if (settled) judged.push(settled);
    }
    checked.push(path);
  };
  model.failures.deadline = new Deadline(options.deadline);
  const isWhole = await isDoneInTime(() => parseBatch(side, wanted, options.onProgress, check));
  model.failures.deadline = new Deadline();
  side.prefetch(judged.map(({ target }) => target.path));
  const groups = groupBy(
    judged.sort(loudestFirst),
    ({ rule, target, fault, anchor }) => `${rule.id} ${anchor.path} ${fault.blames?.name ?? target.name}`,
  );
  const findings = [...groups.values()].flatMap(
    (leading) =>
      model.failures.attempt(leading[0]!.target.path, () =>
        findingOf({ leading, absorbed: [] }, { model, linesOf: side.linesOf, isReview: false }),
      ) ?? [],
  );
  const unknown = checked
    .flatMap((path) => model.classes.inFile(path))
    .flatMap((instance) => unknownsOf(model, instance));
  project.close();
  return {
    ...emptyResult(),
    findings: worstFirst(findings.map((finding) => withOutsideShown(finding, tree.outside))),
    skipped: skippedOn(side, model.failures.all).filter(({ path }) => !exemptions.isOutside(path)),
    unknown,
    unfinished: isWhole
      ? []
      : [`The time limit was reached with ${counted(wanted.length - checked.length, 'file')} left to check.`],
  };
}

export async function describeHierarchy(tree: Tree, options: AnalysisOptions): Promise<HierarchyResult> {
  const { project, side, model, paths } = await openWholeTree(tree, options);
  const classes: ClassView[] = [];
  await parseBatch(side, paths, options.onProgress, (path) => {
    for (const instance of model.classes.inFile(path)) classes.push(viewOf(model, instance));
  });
  project.close();
  return { classes, skipped: skippedOn(side, model.failures.all) };
}
