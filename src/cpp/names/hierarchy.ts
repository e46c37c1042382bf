import { remember } from '../../support/collections.js';
import { LimitError, LIMITS } from '../../support/limits.js';
import type { BaseSpecifier } from '../syntax/summary.js';
import { atPoint, type BaseEdge, boundTo, type ClassInstance } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { unqualified } from '../types/types.js';
import type { Instances } from './instances.js';
import type { Resolver } from './resolver.js';

interface Parts {
  resolver: Resolver;
  instances: Instances;
}

/** How often a class occurs in another, counting no further than two. */
export interface Occurrences {
  nonVirtual: number;
  isVirtual: boolean;
}

/** Who derives from whom. Nothing here walks paths one by one, so a ladder of diamonds costs no more than a chain. */
export class Hierarchy {
  private readonly edges = new Map<ClassInstance, BaseEdge[]>();
  private readonly inProgress = new Set<ClassInstance>();
  private readonly ancestors = new Map<ClassInstance, ReadonlyMap<ClassInstance, Occurrences>>();
  private instancesAtStart = 0;

  constructor(private readonly parts: Parts) {}

  basesOf(derived: ClassInstance): readonly BaseEdge[] {
    const known = this.edges.get(derived);
    if (known || this.inProgress.has(derived)) return known ?? [];
    this.checkLimits(derived);
    this.inProgress.add(derived);
    try {
      const edges = derived.declaration.bases.flatMap((specifier) => this.edgesOf(derived, specifier));
      this.edges.set(derived, edges);
      return edges;
    } finally {
      this.inProgress.delete(derived);
    }
  }

  /** Every resolved base, near ones first, with how it occurs outside virtual bases. */
  ancestorsOf(derived: ClassInstance): ReadonlyMap<ClassInstance, Occurrences> {
    return remember(this.ancestors, derived, () => {
      const found = new Map<ClassInstance, Occurrences>();
      const add = (ancestor: ClassInstance, nonVirtual: number, isVirtual: boolean): void => {
        const earlier = found.get(ancestor);
        found.set(ancestor, {
          nonVirtual: Math.min(2, nonVirtual + (earlier?.nonVirtual ?? 0)),
          isVirtual: isVirtual || !!earlier?.isVirtual,
        });
      };
      for (const { base, specifier } of this.basesOf(derived)) {
        if (!base) continue;
        add(base, +!specifier.isVirtual, specifier.isVirtual);
        for (const [ancestor, { nonVirtual, isVirtual }] of this.ancestorsOf(base))
          add(ancestor, specifier.isVirtual ? 0 : nonVirtual, isVirtual);
      }
      return found;
    });
  }

  /** The class and then its ancestors. */
  withBases(derived: ClassInstance): ClassInstance[] {
    return [derived, ...this.ancestorsOf(derived).keys()];
  }

  isOrDerivesFrom(derived: ClassInstance, base: ClassInstance): boolean {
    return derived === base || this.ancestorsOf(derived).has(base);
  }

  isVirtualBase(derived: ClassInstance, base: ClassInstance): boolean {
    return this.ancestorsOf(derived).get(base)?.isVirtual ?? false;
  }

  /** Whether the class holds more than one subobject of the base. */
  isRepeated(derived: ClassInstance, base: ClassInstance): boolean {
    let count = this.ancestorsOf(derived).get(base)?.nonVirtual ?? 0;
    for (const [ancestor, { isVirtual }] of this.ancestorsOf(derived)) {
      if (isVirtual) count += ancestor === base ? 1 : (this.ancestorsOf(ancestor).get(base)?.nonVirtual ?? 0);
    }
    return count > 1;
  }

  unresolvedBasesOf(derived: ClassInstance): BaseEdge[] {
    return this.withBases(derived).flatMap((each) => this.basesOf(each).filter(({ base }) => !base));
  }

  /** One way up from each direct base that leads to the ancestor. */
  routesTo(derived: ClassInstance, ancestor: ClassInstance): BaseEdge[][] {
    const leadsThere = ({ base }: BaseEdge): boolean => !!base && this.isOrDerivesFrom(base, ancestor);
    return this.basesOf(derived)
      .filter(leadsThere)
      .map((first) => {
        const route = [first];
        for (let at = first.base!; at !== ancestor; at = route.at(-1)!.base!)
          route.push(this.basesOf(at).find(leadsThere)!);
        return route;
      });
  }

  /** Every edge on any way from the class up to the ancestor. */
  edgesTowards(derived: ClassInstance, ancestor: ClassInstance): BaseEdge[] {
    return this.withBases(derived).flatMap((each) =>
      this.basesOf(each).filter(({ base }) => base && this.isOrDerivesFrom(base, ancestor)),
    );
  }

  private edgesOf(derived: ClassInstance, specifier: BaseSpecifier): BaseEdge[] {
    const isDependent = namesIn(specifier.type).some((name) => boundTo(name, derived.headScope));
    return this.parts.resolver
      .resolveAll([specifier.type], atPoint(derived.headScope, derived.declaration))
      .map((resolved) => {
        const type = unqualified(resolved);
        const found =
          type.kind === 'class'
            ? type.definition()
            : type.kind === 'external'
              ? this.parts.instances.standardInstance(type)
              : undefined;
        // A class met again while its own bases are being found closes a cycle.
        const base = found && !this.inProgress.has(found) ? found : undefined;
        if (base) this.basesOf(base);
        return { derived, specifier, type, base, isDependent };
      });
  }

  private checkLimits(derived: ClassInstance): void {
    const { count } = this.parts.instances;
    if (!this.inProgress.size) this.instancesAtStart = count;
    if (this.inProgress.size >= LIMITS.inheritanceDepth)
      throw new LimitError(`its bases go more than ${LIMITS.inheritanceDepth} deep, at ${derived.name}`);
    if (count - this.instancesAtStart > LIMITS.instancesPerClass)
      throw new LimitError(`its bases need more than ${LIMITS.instancesPerClass} instantiations`);
  }
}
