import { Model } from '../cpp/model.js';
import type { Tree } from '../repository/git/change.js';
import { parseBatch } from '../repository/project/parse-batch.js';
import type { Side } from '../repository/project/side.js';
import { groupBy } from '../support/collections.js';
import { Deadline, isDoneInTime } from '../support/deadline.js';
import type { Anchor } from './compare/edits.js';
import { aliasTarget, classTarget, type Found, Inspector, instantiationTargets } from './compare/inspection.js';
import type { ReviewOptions } from './contract/options.js';
import type { Finding, Skipped, Unknown } from './contract/result.js';
import { Exemptions } from './findings/exemptions.js';
import { findingOf } from './findings/finding.js';
import { type Judged, loudestFirst } from './findings/grouping.js';
import { enabledRules, judge, skippedOn } from './findings/judge.js';
import { withFixGitCanTake } from './findings/line-ends.js';
import { Policy } from './findings/policy.js';
import { unknownsOf } from './findings/views.js';

export interface FileScan {
  findings: Finding[];
  unknown: Unknown[];
  skipped: Skipped[];
  /** How many of the files the time limit left unchecked. */
  filesLeft: number;
}

/** The class's own declaration that is involved, or else its head. */
function placeOf({ target, fault }: Found): Anchor {
  const own = fault.candidateCauses.find((each) => 'owner' in each && each.owner === target.instance && !target.alias);
  const { path, line } = fault.blames ? classTarget(fault.blames) : target;
  return { path, line: own && 'owner' in own && !fault.blames ? own.declaration.line : line, side: 'after' };
}

/** Every fault of the classes in some files: one finding for each class and rule. */
export async function scanFiles(
  tree: Tree,
  side: Side,
  paths: readonly string[],
  options: ReviewOptions,
): Promise<FileScan> {
  const { config, rules } = options;
  const model = new Model(side, config.pimplPointers);
  const policy = await Policy.of(config, side);
  const exemptions = await Exemptions.of(config, tree, ({ path }) => ({ path, side }));
  const inspector = new Inspector(model, enabledRules(rules, config));
  const wanted = paths.filter((path) => !policy.isIgnored(path));
  const withMixins = new Set(side.filesInstantiatingMixins());
  const judged: Judged[] = [];
  const unknown: Unknown[] = [];
  let filesLeft = wanted.length;

  function check(path: string): void {
    model.failures.deadline.check();
    const classes = model.classes.inFile(path);
    const targets = [
      ...classes.map(classTarget),
      ...model.classes.aliasesIn(path).flatMap((alias) => aliasTarget(model, alias) ?? []),
      ...(withMixins.has(path) ? instantiationTargets(model, path) : []),
    ];
    for (const found of targets.flatMap((target) => inspector.inspect(target)).filter((each) => policy.allows(each))) {
      const settled = exemptions.settle(judge(found, placeOf(found), inspector, policy));
      if (settled) judged.push(settled);
    }
    unknown.push(...classes.flatMap((instance) => unknownsOf(model, instance, side)));
    filesLeft--;
  }

  model.failures.deadline = new Deadline(options.deadline);
  await isDoneInTime(() => parseBatch(side, wanted, options.onProgress, check));
  model.failures.deadline = new Deadline();

  const groups = groupBy(
    judged.sort(loudestFirst),
    ({ rule, target, fault, anchor }) => `${rule.id} ${anchor.path} ${fault.blames?.name ?? target.name}`,
  );
  const context = {
    model,
    linesOf: side.linesOf,
    isReview: false,
    trial: { side, model, rules: enabledRules(rules, config), config },
  };
  const findings = [...groups.values()].flatMap(
    (leading) =>
      model.failures.attempt(leading[0]!.target.path, () =>
        withFixGitCanTake(findingOf({ leading, absorbed: [] }, context), side),
      ) ?? [],
  );
  return {
    findings,
    unknown,
    filesLeft,
    skipped: skippedOn(side, model.failures.all).filter(({ path }) => !side.isOutside(path)),
  };
}
