import { remember } from '../../support/collections.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';
import { unboundParameters } from '../names/template-parameters.js';
import { type ClassInstance, has, isStatic, type Method, type Scope, withBindings } from '../types/class-instance.js';
import { allOf, compareLists } from '../types/compare-types.js';
import { decayed, type Type, type Verdict } from '../types/types.js';

interface Parts {
  resolver: Resolver;
  hierarchy: Hierarchy;
  lookup: MemberLookup;
}

/** A function template's parameters go by position, since their names do not count. */
export function scopeOfMethod({ owner, declaration }: Method): Scope {
  return withBindings(
    owner.scope,
    unboundParameters(declaration.template, (_, i) => `#${i}`),
  );
}

/** Signatures, and which functions override which. */
export class Overrides {
  private readonly parameters = new Map<ClassInstance, Map<Method['declaration'], Type[]>>();

  constructor(private readonly parts: Parts) {}

  parametersOf(method: Method): Type[] {
    const ofClass = remember(this.parameters, method.owner, () => new Map<Method['declaration'], Type[]>());
    return remember(ofClass, method.declaration, () =>
      this.parts.resolver
        .resolveAll(
          method.declaration.parameters.map(({ type }) => type),
          scopeOfMethod(method),
        )
        .map(decayed),
    );
  }

  compareParameters(a: Method, b: Method): Verdict {
    const [one, other] = [a.declaration, b.declaration];
    const hasPack = [...one.parameters, ...other.parameters].some(({ type }) => type.kind === 'pack');
    const isStandard = a.owner.isStandard || b.owner.isStandard;
    if (isStandard && (one.isVariadic || other.isVariadic)) return 'unknown';
    if ((one.parameters.length !== other.parameters.length && !hasPack) || one.isVariadic !== other.isVariadic)
      return 'different';
    if (!isStandard && !one.template !== !other.template) return 'different';
    return compareLists(this.parametersOf(a), this.parametersOf(b));
  }

  compareSignatures(a: Method, b: Method): Verdict {
    const qualifiers = [a.declaration.qualifiers, b.declaration.qualifiers];
    if (qualifiers.includes('?')) return allOf(['unknown', this.compareParameters(a, b)]);
    return qualifiers[0] === qualifiers[1] ? this.compareParameters(a, b) : 'different';
  }

  /** The bases' functions of the same name, near ones first. */
  namesakesOf({ owner, declaration }: Method): Method[] {
    return [...this.parts.hierarchy.ancestorsOf(owner).keys()].flatMap((base) => base.methodsNamed(declaration.name));
  }

  /** The functions declared virtual that it overrides for certain, or with `verdict` unknown, that it may. */
  overriddenBy(method: Method, verdict: Verdict = 'same'): Method[] {
    if (method.declaration.template || isStatic(method)) return [];
    return this.namesakesOf(method).filter(
      (base) => this.isDeclaredVirtual(base) && this.compareSignatures(method, base) === verdict,
    );
  }

  isVirtual(method: Method): boolean {
    return this.isDeclaredVirtual(method) || this.overriddenBy(method).length > 0;
  }

  /** The pure virtual functions that the class leaves without a final overrider, whatever is unknown. */
  pureVirtualsOf(derived: ClassInstance, isWanted: (name: string) => boolean = () => true): Method[] {
    const { hierarchy, lookup } = this.parts;
    const inherited = hierarchy
      .withBases(derived)
      .flatMap((each) => each.methods.filter((method) => has(method, 'pure') && isWanted(method.declaration.name)));
    return inherited.filter((pure) => {
      const { name } = pure.declaration;
      if (name.startsWith('~')) return pure.owner === derived;
      const mayImplement = (owner: ClassInstance): boolean =>
        owner === pure.owner ||
        (hierarchy.isOrDerivesFrom(owner, pure.owner) &&
          (owner.declaration.gaps.length > 0 ||
            owner
              .methodsNamed(name)
              .some((own) => !own.declaration.template && this.compareSignatures(own, pure) !== 'different')));
      return lookup.search(derived, mayImplement).some(({ owner }) => owner === pure.owner);
    });
  }

  private isDeclaredVirtual(method: Method): boolean {
    return has(method, 'virtual') || has(method, 'override') || has(method, 'final');
  }
}
