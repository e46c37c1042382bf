import { audienceOf } from '../../cpp/classes/audience.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { lastName } from '../../cpp/types/types.js';
import { unique } from '../../support/collections.js';
import { worthOf } from './worth.js';
import { meaningOf } from './meaning.js';
import type { Comparison } from './comparison.js';
import { aliasTarget, classTarget, type Found, Inspector, instantiationTargets, type Target } from './inspection.js';
import type { Rule, Subject } from '../contract/rule.js';

/** Inspects a class on both sides of a change, and keeps the faults that it did not have before. */
export class NewFaults {
  readonly after: Inspector;
  /** The faults that are still there, and are no news. */
  readonly standing: Found[] = [];
  private readonly before: Inspector;

  constructor(
    private readonly comparison: Comparison,
    rules: readonly Rule[],
  ) {
    this.after = new Inspector(comparison.models.after, rules, 'review');
    this.before = new Inspector(comparison.models.before, rules, 'review');
  }

  of(target: Target): Found[] {
    const previous = this.previousOf(target);
    const found = this.after.inspect(target, (site) => this.changeOf(site, target, previous));
    if (!found.length || !previous) return found.filter((each) => this.after.counts(each));
    const news = this.wasUnreadable(target, previous) ? [] : this.newAmong(found, target, previous);
    this.standing.push(...found.filter((each) => !news.includes(each)));
    return news.filter((each) => this.after.counts(each));
  }

  private newAmong(found: readonly Found[], target: Target, previous: Target): Found[] {
    const old = this.before.inspect(
      { ...previous, focus: target.focus },
      undefined,
      unique(found.map(({ rule }) => rule)),
    );
    const isSame = (a: Found, b: Found): boolean => a.rule === b.rule && a.fault.key === b.fault.key;
    const renamed = old.filter(
      (each) => !found.some((other) => isSame(each, other)) && this.isNameGone(each.fault.key, target.instance),
    );
    return found.filter((each) => {
      const twins = old.filter((other) => isSame(each, other));
      if (twins.length) return this.isLouder(each, twins);
      const index = renamed.findIndex(({ rule }) => rule === each.rule);
      return index < 0 || !this.isNameNew(each.fault.key, previous.instance) || !renamed.splice(index, 1).length;
    });
  }

  /** A note is news where it gets louder: its sign is gone, or it has grown and now harms a use. */
  private isLouder(found: Found, twins: readonly Found[]): boolean {
    if (found.rule.family === 'lookup' && twins.some((twin) => gistOf(twin) === gistOf(found))) return false;
    const isNote = (each: Found): boolean => worthOf(each).severity === 'note';
    const { candidateCauses } = found.fault;
    const hasGrown = twins.every(({ fault }) => fault.candidateCauses.length < candidateCauses.length);
    const isHarmless = ({ fault }: Found): boolean => !fault.findUses?.().length;
    return twins.every(isNote) && (!isNote(found) || (hasGrown && !isHarmless(found) && twins.every(isHarmless)));
  }

  private previousOf({ instance, alias, namedAt }: Target): Target | undefined {
    const { counterparts, models, paths, edits } = this.comparison;
    if (namedAt) {
      const olds = unique([edits.pathBefore(namedAt.path) ?? '', ...paths.before]);
      const names = new Set([instance.declaration.name]);
      return olds
        .flatMap((path) => instantiationTargets(models.before, path, names))
        .find((old) => old.instance.type.key === instance.type.key);
    }
    if (!alias) {
      const old = counterparts.before(instance);
      return old && classTarget(old);
    }
    const olds = unique([alias.scope.path, ...paths.before]).flatMap((path) => models.before.classes.aliasesIn(path));
    const isInPlace = ({ scope, declaration }: typeof alias): boolean =>
      this.comparison.edits.replaces(scope.path, declaration.line, alias.scope.path, alias.declaration.line);
    const old =
      olds.find(({ name }) => name === alias.name) ??
      olds.find(({ declaration }) => declaration.name === alias.declaration.name) ??
      olds.find(isInPlace);
    return old && aliasTarget(models.before, old);
  }

  private changeOf(site: ClassInstance, target: Target, previous: Target | undefined): Subject['change'] {
    const { counterparts, models, edits } = this.comparison;
    const oldPattern = counterparts.before(site.pattern());
    const instantiations =
      site.isInstantiation && previous
        ? models.before.hierarchy.withBases(previous.instance).filter((each) => each.pattern() === oldPattern)
        : [];
    const instance =
      site === target.instance
        ? previous?.instance
        : site.isInstantiation
          ? (instantiations.find((each) => each.type.key === site.type.key) ?? instantiations[0])
          : oldPattern;
    return {
      former: models.before,
      previous: instance && { model: models.before, instance },
      before: (each) => counterparts.before(each),
      touches: (path, first, last) => !!edits.within(path, first, last),
    };
  }

  /** A base that was there but could not be read hid whatever faults it brought. */
  private wasUnreadable(target: Target, previous: Target): boolean {
    const { before, after } = this.comparison.models;
    const unresolved = before.failures.attempt(previous.path, () =>
      before.hierarchy.unresolvedBasesOf(previous.instance),
    );
    const known = after.hierarchy.withBases(target.instance).map(({ declaration }) => declaration.name);
    return (
      !unresolved ||
      unresolved.some(
        ({ type }) =>
          'name' in type &&
          known.includes(lastName(type.name)) &&
          !after.hierarchy.unresolvedBasesOf(target.instance).some((edge) => edge.type.key === type.key),
      )
    );
  }

  private isNameGone(name: string, instance: ClassInstance): boolean {
    return !name.includes(' ') && !declares(this.comparison.models.after.hierarchy.withBases(instance), name);
  }

  private isNameNew(name: string, previous: ClassInstance): boolean {
    return !declares(this.comparison.models.before.hierarchy.withBases(previous), name);
  }
}

/** All that the signs of a fault of lookup depend on, short of reading other files. */
function gistOf({ target, fault }: Found): string {
  const { kind } = audienceOf(
    target.alias ?? { declaration: target.instance.declaration, scope: target.instance.headScope },
  );
  const causes = fault.candidateCauses.map((each) =>
    'owner' in each
      ? meaningOf(each.declaration, false)
      : 'derived' in each
        ? `${each.specifier.access} ${each.specifier.text}`
        : '',
  );
  return [kind, fault.severity, fault.isOnlyIfUsed, fault.needsUse, ...causes].join();
}

function declares(classes: readonly ClassInstance[], name: string): boolean {
  return classes.some((each) => each.declaration.name === name || each.membersNamed(name).length);
}
