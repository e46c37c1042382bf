import { Model } from '../model/model.js';
import { defaultProfile } from '../preprocess/profile.js';
import { parseBatch } from '../project/parse-batch.js';
import { Project } from '../project/project.js';
import type { Side } from '../project/side.js';
import type { Tree } from '../source/change.js';
import { groupBy } from '../support/collections.js';
import { Pacer } from '../support/pacer.js';
import { isCppPath } from '../support/paths.js';
import type { Anchor } from './edits.js';
import { findingOf } from './finding.js';
import { type Judged, loudestFirst } from './grouping.js';
import { aliasTarget, classTarget, type Found, Inspector } from './inspection.js';
import { enabledRules, judge, skippedOn, worstFirst } from './judge.js';
import type { AnalysisOptions, ReviewOptions } from './options.js';
import { Policy } from './policy.js';
import type { HierarchyResult, ReviewResult } from './result.js';
import { unknownsOf, viewOf } from './views.js';

async function readWholeTree(
  { snapshot, blobs }: Tree,
  { config, cacheDir, onProgress }: AnalysisOptions,
): Promise<{ side: Side; model: Model; paths: string[] }> {
  const project = await Project.open([snapshot], blobs, { includeDirs: config.includeDirs, cacheDir, onProgress });
  const side = project.side(snapshot, defaultProfile(config.defines));
  const paths = [...snapshot.keys()].filter(isCppPath).sort();
  await parseBatch(side, paths, onProgress);
  project.close();
  return { side, model: new Model(side, config.pimplPointers), paths };
}

/** The class's own declaration that is involved, or else its head. */
function placeOf({ target, fault }: Found): Anchor {
  const own = fault.suspects.find((each) => 'owner' in each && each.owner === target.instance && !target.alias);
  const { path, line } = fault.blames ? classTarget(fault.blames) : target;
  return { path, line: own && 'owner' in own && !fault.blames ? own.declaration.line : line, side: 'after' };
}

/** Every fault in a tree: one finding for each class and rule. */
export async function scanTree(tree: Tree, options: ReviewOptions): Promise<ReviewResult> {
  const { side, model, paths } = await readWholeTree(tree, options);
  const textOf = (path: string): string | undefined => side.textOf(path);
  const policy = await Policy.of(options.config, textOf);
  const inspector = new Inspector(model, enabledRules(options.rules, options.config));
  const wanted = paths.filter((path) => !policy.isIgnored(path));
  const judged: Judged[] = [];
  const pacer = new Pacer();
  for (const [done, path] of wanted.entries()) {
    options.onProgress?.({ phase: 'Checking', done, total: wanted.length });
    const targets = [
      ...model.classes.inFile(path).map(classTarget),
      ...model.classes.aliasesIn(path).flatMap((alias) => aliasTarget(model, alias) ?? []),
    ];
    for (const found of targets.flatMap((target) => inspector.inspect(target)))
      if (policy.allows(found)) judged.push(judge(found, placeOf(found), inspector, policy));
    await pacer.breathe();
  }
  const groups = groupBy(
    judged.sort(loudestFirst),
    ({ rule, target, fault, anchor }) => `${rule.id} ${anchor.path} ${fault.blames?.name ?? target.name}`,
  );
  const findings = [...groups.values()].flatMap(
    (leading) =>
      model.attempt(leading[0]!.target.path, () =>
        findingOf({ leading, absorbed: [] }, { model, textOf, isReview: false }),
      ) ?? [],
  );
  const unknown = wanted
    .flatMap((path) => model.classes.inFile(path))
    .flatMap((instance) => unknownsOf(model, instance));
  return {
    findings: worstFirst(findings),
    skipped: skippedOn(side, model.skipped),
    unknown,
    hierarchy: [],
    notices: [],
  };
}

export async function describeHierarchy(tree: Tree, options: AnalysisOptions): Promise<HierarchyResult> {
  const { side, model, paths } = await readWholeTree(tree, options);
  const classes = paths.flatMap((path) => model.classes.inFile(path)).map((instance) => viewOf(model, instance));
  return { classes, skipped: skippedOn(side, model.skipped) };
}
