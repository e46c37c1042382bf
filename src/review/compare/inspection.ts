import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { instantiationsIn } from '../../cpp/classes/named-instantiations.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import type { Fault, Lines, Rule, Subject } from '../contract/rule.js';

/** What a finding names: a class, an alias of a template's instantiation, or failing those the template. */
export interface Target {
  name: string;
  label: string;
  path: string;
  line: number;
  instance: ClassInstance;
  alias?: Alias;
  /** The field or variable that names an instantiation. */
  namedAt?: Lines;
  /** The only names that the change can have affected; `operator=` stands for how objects are made, copied and destroyed. */
  focus?: ReadonlySet<string> | undefined;
}

export interface Found {
  rule: Rule;
  target: Target;
  /** The class that the rule looked at: the target, or an instantiation that it derives from. */
  site: ClassInstance;
  fault: Fault;
}

export function classTarget(instance: ClassInstance): Target {
  return {
    name: instance.name,
    label: labelOf(instance),
    path: instance.path,
    line: instance.declaration.line,
    instance,
  };
}

/** The class that a finding names. */
export function namedClassOf({ fault, target }: Found): Target {
  return fault.blames ? classTarget(fault.blames) : target;
}

export function aliasTarget(model: Model, alias: Alias): Target | undefined {
  const { name, declaration, scope } = alias;
  // A member alias is a detail of its class, and an alias without arguments only renames.
  if (scope.owner || declaration.type.kind !== 'named' || !declaration.type.name.at(-1)!.args) return undefined;
  const instance = model.failures.attempt(scope.path, () => model.classes.aliasedBy(alias), name);
  return instance?.isInstantiation && instance.declaration.bases.length
    ? { name, label: declaration.name, path: scope.path, line: declaration.line, instance, alias }
    : undefined;
}

/** The instantiations that only a field or variable of the file names. With `names`, those that mention one of them. */
export function instantiationTargets(model: Model, path: string, names?: ReadonlySet<string>): Target[] {
  return (model.failures.attempt(path, () => instantiationsIn(model, path, names)) ?? []).map(({ instance, line }) => ({
    ...classTarget(instance),
    namedAt: { path, line },
  }));
}

function isNamedByClassOrAlias({ derivedClasses, hierarchy, classes }: Model, instance: ClassInstance): boolean {
  const derived = derivedClasses.of(instance);
  return (
    derived.classes.some((each) => hierarchy.ancestorsOf(each).has(instance)) ||
    derived.aliases.some((alias) => !alias.scope.owner && classes.aliasedBy(alias) === instance)
  );
}

/** The instantiations that the target is the first to name. */
function instantiationsUnder(model: Model, { instance }: Target): ClassInstance[] {
  const found = new Set(instance.isInstantiation ? [instance] : []);
  const visit = (derived: ClassInstance): void => {
    for (const { base } of model.hierarchy.basesOf(derived)) {
      if (!base?.isInstantiation || !base.declaration.bases.length || found.has(base)) continue;
      found.add(base);
      visit(base);
    }
  };
  visit(instance);
  return [...found];
}

/** Runs the rules on one model. */
export class Inspector {
  private readonly writtenFaults = new Map<ClassInstance, Set<string>>();

  constructor(
    readonly model: Model,
    private readonly rules: readonly Rule[],
    readonly purpose: 'scan' | 'review' = 'scan',
  ) {}

  inspect(
    target: Target,
    changeOf: (site: ClassInstance) => Subject['change'] = () => undefined,
    rules = this.rules,
  ): Found[] {
    const { model } = this;
    const run = (rule: Rule, site: ClassInstance): Found[] =>
      rule
        .check({
          model,
          instance: site,
          label: target.label,
          concerns: (name) => target.focus?.has(name) ?? true,
          isScan: this.purpose === 'scan',
          change: changeOf(site),
        })
        .map((fault) => ({ rule, target, site, fault }));
    const found = model.failures.attempt(
      target.path,
      () => {
        const own = target.instance.isInstantiation
          ? []
          : rules
              .filter(({ family }) => family !== 'pimpl' || (target.focus?.has('operator=') ?? true))
              .flatMap((rule) => run(rule, target.instance));
        const inherited = instantiationsUnder(model, target).flatMap((site) =>
          rules.filter(({ isInherited }) => isInherited).flatMap((rule) => run(rule, site)),
        );
        return [
          ...own,
          ...inherited.filter((each) => this.reaches(each, target.instance) && !this.isInTemplate(each, changeOf)),
        ];
      },
      target.name,
    );
    const isNamedBetter = (): boolean => !!target.namedAt && isNamedByClassOrAlias(model, target.instance);
    if (!found?.length || isNamedBetter()) return [];
    // A review first drops the old faults, which spares it most of these searches.
    return this.purpose === 'scan' ? found.filter((each) => this.counts(each)) : found;
  }

  counts({ target, fault }: Found): boolean {
    return (
      !fault.isOnlyIfUsed || !!this.model.failures.attempt(target.path, () => fault.findUses?.().length, target.name)
    );
  }

  /** Whether a subclass has the fault too, rather than declaring the names itself. */
  reaches({ site, fault }: Found, derived: ClassInstance): boolean {
    const { hierarchy, lookup } = this.model;
    const base = hierarchy.withBases(derived).find((each) => each === site || each.pattern() === site);
    return !!base && (!fault.members.length || fault.members.some((name) => lookup.passesOn(base, derived, name)));
  }

  /** A fault that the template has for any arguments is the template's own. */
  private isInTemplate({ rule, site, fault }: Found, changeOf: (site: ClassInstance) => Subject['change']): boolean {
    const pattern = site.pattern();
    if (!this.writtenFaults.has(pattern)) {
      // A template may derive from an instantiation of itself.
      this.writtenFaults.set(pattern, new Set());
      const faults = this.inspect(
        classTarget(pattern),
        changeOf,
        this.rules.filter(({ isInherited }) => isInherited),
      );
      this.writtenFaults.set(pattern, new Set(faults.map((each) => `${each.rule.id} ${each.fault.key}`)));
    }
    return this.writtenFaults.get(pattern)!.has(`${rule.id} ${fault.key}`);
  }
}
