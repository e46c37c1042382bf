import { defaultProfile } from '../cpp/preprocess/profile.js';
import type { ClassInstance } from '../cpp/types/class-instance.js';
import type { Change } from '../repository/git/change.js';
import { Project } from '../repository/project/project.js';
import { compareText, unique, uniqueBy } from '../support/collections.js';
import { Pacer } from '../support/pacer.js';
import { isCppPath } from '../support/paths.js';
import { Causes } from './compare/cause.js';
import { Comparison } from './compare/comparison.js';
import { aliasTarget, classTarget, type Found, type Inspector, type Target } from './compare/inspection.js';
import { NewFaults } from './compare/new-faults.js';
import { extraProfiles } from './compare/profiles.js';
import type { ReviewOptions } from './contract/options.js';
import { emptyResult, type Finding, type ReviewResult } from './contract/result.js';
import { findingOf } from './findings/finding.js';
import { groupByCause, type Judged } from './findings/grouping.js';
import { enabledRules, judge, skippedOn, worstFirst } from './findings/judge.js';
import { inOwnLines } from './findings/own-lines.js';
import { Policy } from './findings/policy.js';
import { unknownsOf, viewOf } from './findings/views.js';
import { type Reach, reachOf } from './reach/reach.js';

const MOST_PICTURED_CLASSES = 60;

/** What a change does to the class hierarchy that was not so before. */
export async function reviewChange(change: Change, options: ReviewOptions): Promise<ReviewResult> {
  const result: ReviewResult = { ...emptyResult(), notices: [...change.notices] };
  if (!change.files.some(({ beforePath = '.', afterPath = '.' }) => isCppPath(beforePath) || isCppPath(afterPath)))
    return result;
  const { config, cacheDir, onProgress } = options;
  const project = await Project.open([change.after, change.before], change.blobs, {
    includeDirs: config.includeDirs,
    cacheDir,
    onProgress,
  });
  const usual = defaultProfile(config.defines);
  const { profiles, skipped } = extraProfiles(project, change, usual);
  result.skipped.push(...skipped);
  for (const { profile, paths } of [{ profile: usual, paths: undefined }, ...profiles]) {
    const part = await reviewComparison(
      await Comparison.open(project, change, profile, { ...options, only: paths }),
      change,
      options,
    );
    const isRepeat = (finding: Finding): boolean =>
      result.findings.some(
        (other) =>
          other.faultIds.some((id) => finding.faultIds.includes(id)) ||
          (other.path === finding.path && other.line === finding.line && other.rule === finding.rule),
      );
    result.findings.push(...part.findings.filter((finding) => !isRepeat(finding)));
    result.skipped = uniqueBy([...result.skipped, ...part.skipped], ({ path, reason }) => `${path} ${reason}`);
    if (profile === usual) result.unknown = part.unknown;
    if (profile === usual || part.findings.length)
      result.hierarchy = uniqueBy([...result.hierarchy, ...part.hierarchy], ({ name }) => name);
  }
  project.close();
  return { ...result, findings: worstFirst(result.findings) };
}

async function reviewComparison(
  comparison: Comparison,
  change: Change,
  options: ReviewOptions,
): Promise<Pick<ReviewResult, 'findings' | 'unknown' | 'hierarchy' | 'skipped'>> {
  const { after: model } = comparison.models;
  const policy = await Policy.of(options.config, comparison.sides.after);
  const rules = enabledRules(options.rules, options.config);
  const newFaults = new NewFaults(comparison, rules);
  const causes = new Causes(comparison);
  const reach = reachOf(comparison);
  const targets = targetsOf(comparison, reach, options).filter(({ path }) => !policy.isIgnored(path));

  const judged: Judged[] = [];
  const pacer = new Pacer();
  for (const [done, target] of targets.entries()) {
    options.onProgress?.({ phase: 'Checking', done, total: targets.length });
    const faults = model.failures.attempt(
      target.path,
      () =>
        newFaults
          .of(target)
          .filter((found) => policy.allows(found))
          .flatMap((found) => {
            const anchor = causes.of(found);
            if (
              !anchor ||
              (anchor.side === 'after' ? !policy.allowsPlace(found.rule.id, anchor) : policy.isIgnored(anchor.path))
            )
              return [];
            return {
              ...judge(found, anchor, newFaults.after, policy),
              subclasses: subclassesOf(found, newFaults.after).filter((subclass) =>
                policy.allowsClass(found.rule.id, subclass),
              ),
            };
          }),
      target.name,
    );
    judged.push(...(faults ?? []));
    await pacer.breathe();
  }

  const findings = groupByCause(judged, rules).flatMap(
    (group) =>
      model.failures.attempt(group.leading[0]!.target.path, () =>
        inOwnLines(findingOf(group, { model, linesOf: comparison.sides.after.linesOf, isReview: true }), change),
      ) ?? [],
  );
  const harmed = new Set(
    judged.flatMap(({ target, subclasses }) =>
      [target, ...subclasses].filter(({ alias }) => !alias).map(({ instance }) => instance),
    ),
  );
  const changed = [...reach.changed].filter(({ path }) => !policy.isIgnored(path));
  return {
    findings,
    unknown: changed.flatMap((instance) => unknownsOf(model, instance)),
    hierarchy: pictureOf(comparison, changed, harmed),
    skipped: skippedOn(comparison.sides.after, model.failures.all),
  };
}

function targetsOf({ models: { after }, paths }: Comparison, reach: Reach, { isExhaustive }: ReviewOptions): Target[] {
  const classes = isExhaustive ? paths.after.flatMap((path) => after.classes.inFile(path)) : [...reach.classes];
  const aliases = isExhaustive ? paths.after.flatMap((path) => after.classes.aliasesIn(path)) : [...reach.aliases];
  const targets = [
    ...classes
      .filter(({ isStandard }) => !isStandard)
      .map((instance) => ({
        ...classTarget(instance),
        focus: isExhaustive ? undefined : after.failures.attempt(instance.path, () => reach.focusOf(instance)),
      })),
    ...aliases.flatMap((alias) => aliasTarget(after, alias) ?? []),
  ];
  return targets.sort((a, b) => compareText(a.path, b.path) || a.line - b.line || compareText(a.name, b.name));
}

function subclassesOf(found: Found, inspector: Inspector): Target[] {
  const { rule, target } = found;
  if (!rule.isInherited) return [];
  const { model } = inspector;
  const derived = model.derivedClasses
    .of(target.instance)
    .classes.filter((each) => model.failures.attempt(each.path, () => inspector.reaches(found, each)));
  return derived.map(classTarget).sort((a, b) => compareText(a.name, b.name));
}

/** The harmed and changed classes that take part in inheritance, with their bases. */
function pictureOf(
  { models: { after } }: Comparison,
  changed: readonly ClassInstance[],
  harmed: ReadonlySet<ClassInstance>,
): ReviewResult['hierarchy'] {
  const withBases = (instance: ClassInstance): ClassInstance[] =>
    after.failures.attempt(instance.path, () => after.hierarchy.withBases(instance), instance.name) ?? [instance];
  const seeds = unique([...harmed, ...changed]).slice(0, MOST_PICTURED_CLASSES);
  const classes = unique([...seeds, ...seeds.flatMap(withBases).map((each) => each.pattern())]).filter(
    ({ isStandard }) => !isStandard,
  );
  return classes.slice(0, MOST_PICTURED_CLASSES).map((each) => ({
    ...viewOf(after, each),
    state: harmed.has(each) ? 'harmed' : changed.includes(each) ? 'changed' : 'unchanged',
  }));
}
