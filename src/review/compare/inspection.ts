import type { ClassInstance } from '../../cpp/types/class-instance.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import type { Fault, Rule, Subject } from '../contract/rule.js';

/** What a finding names: a class, or an alias of a template's instantiation. */
export interface Target {
  name: string;
  label: string;
  path: string;
  line: number;
  instance: ClassInstance;
  alias?: Alias;
  /** Set where the change only adds, removes or alters the declarations of ordinary functions with these names. */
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

/** The instantiations that the target is the first to name. */
function instantiationsUnder(model: Model, { instance, alias }: Target): ClassInstance[] {
  const found = new Set(alias ? [instance] : []);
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
    private readonly purpose: 'scan' | 'review' = 'scan',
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
        // No ordinary function's declaration bears on a class's special members.
        const own = target.alias
          ? []
          : rules
              .filter(({ family }) => !target.focus || family !== 'pimpl')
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
    return found ?? [];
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
