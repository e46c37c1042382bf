import { remember } from '../../support/collections.js';
import { containsWord } from '../../support/text.js';
import { scopeOfMethod } from '../names/declared-members.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';
import { type ClassInstance, has, isSpecialName, isStatic, type Method } from '../types/class-instance.js';
import { allOf, compareLists } from '../types/compare-types.js';
import { spellType } from '../types/spelling.js';
import { bare, decayed, isReference, type Type, type Verdict } from '../types/types.js';

interface Parts {
  resolver: Resolver;
  hierarchy: Hierarchy;
  lookup: MemberLookup;
}

/** All that tells a function from another with its parameters: its template head and its constraints. */
function constraintsOf({ template = [], requires = '', returns }: Method['declaration']): string {
  const kinds = template.map(
    ({ declaredAs, isPack }) => `${declaredAs ? spellType(declaredAs) : 'class'}${isPack ? '...' : ''}`,
  );
  const result = spellType(returns);
  const written = [
    ...kinds,
    requires,
    template.length && containsWord(result.replaceAll('_t<', '<'), 'enable_if') ? result : '',
  ].join();
  // Parameters go by position, and a name may be written with or without its namespace.
  return written.replace(/\w+::(?!type\b|value\b)|[()\s]/g, '').replace(/\w+/g, (word) => {
    const position = template.findIndex(({ name }) => name === word);
    return position < 0 ? word : `#${position}`;
  });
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

  resultOf(method: Method): Type {
    return this.parts.resolver.resolve(method.declaration.returns, scopeOfMethod(method));
  }

  compareParameters(a: Method, b: Method): Verdict {
    const [one, other] = [a.declaration, b.declaration];
    const hasPack = [...one.parameters, ...other.parameters].some(({ type }) => type.kind === 'pack');
    if ((one.parameters.length !== other.parameters.length && !hasPack) || one.isVariadic !== other.isVariadic)
      return 'different';
    if (!one.template !== !other.template) return 'different';
    return compareLists(this.parametersOf(a), this.parametersOf(b));
  }

  compareSignatures(a: Method, b: Method): Verdict {
    const qualifiers = [a, b].map((method) => this.qualifiersOf(method));
    const areTemplates = [a, b].every(({ owner, declaration }) => declaration.template && !owner.isBuiltIn);
    if (areTemplates && constraintsOf(a.declaration) !== constraintsOf(b.declaration)) return 'different';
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
        this.isImplicitAssignmentOf(owner, pure) ||
        (hierarchy.isOrDerivesFrom(owner, pure.owner) &&
          (owner.declaration.gaps.length > 0 ||
            owner
              .methodsNamed(name)
              .some((own) => !own.declaration.template && this.compareSignatures(own, pure) !== 'different')));
      return lookup.search(derived, mayImplement).some(({ owner }) => owner === pure.owner);
    });
  }

  /** The functions that each claim to be the last to override one function of a shared virtual base. */
  rivalOverridersOf(derived: ClassInstance, isWanted: (name: string) => boolean): Method[][] {
    const { hierarchy, lookup } = this.parts;
    const bases = [...hierarchy.ancestorsOf(derived).keys()];
    return bases
      .filter((root) => hierarchy.isVirtualBase(derived, root))
      .flatMap((root) => {
        const subclasses = [derived, ...bases].filter((each) => hierarchy.isVirtualBase(each, root));
        if (subclasses.length < 3 || subclasses.some(({ declaration }) => declaration.gaps.length)) return [];
        const virtuals = hierarchy
          .withBases(root)
          .filter((part) => !hierarchy.isVirtualBase(root, part))
          .flatMap(({ methods }) => methods)
          .filter(
            (method) => this.isDeclaredVirtual(method) && !isSpecialName(method) && isWanted(method.declaration.name),
          );
        return virtuals.flatMap((virtual) => {
          const overriderIn = (owner: ClassInstance): Method | undefined =>
            owner
              .methodsNamed(virtual.declaration.name)
              .find((own) => this.compareSignatures(own, virtual) !== 'different');
          const last = lookup.search(derived, (owner) => subclasses.includes(owner) && !!overriderIn(owner));
          const rivals = last.map(({ owner }) => overriderIn(owner)!);
          const isCertain = rivals.every((rival) => this.compareSignatures(rival, virtual) === 'same');
          return isCertain && (last.length > 1 || last[0]?.count === 2) ? [rivals] : [];
        });
      });
  }

  /** The assignments that the compiler declares override too. */
  private isImplicitAssignmentOf(owner: ClassInstance, base: Method): boolean {
    const [parameter] = base.declaration.name === 'operator=' ? this.parametersOf(base) : [];
    return !!parameter && isReference(parameter) && bare(parameter).key === owner.type.key;
  }

  /** An explicit object parameter says what the qualifiers would. */
  private qualifiersOf({ declaration: { explicitObject, qualifiers, template } }: Method): string {
    if (!explicitObject) return qualifiers;
    const { type } = explicitObject;
    if (template || (type.kind !== 'lvalue' && type.kind !== 'rvalue')) return '?';
    return [type.of.kind === 'const' && 'const', type.kind === 'rvalue' && '&&'].filter(Boolean).join(' ');
  }

  private isDeclaredVirtual(method: Method): boolean {
    return has(method, 'virtual') || has(method, 'override') || has(method, 'final');
  }
}
