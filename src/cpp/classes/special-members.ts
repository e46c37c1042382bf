import { remember } from '../../support/collections.js';
import { Role } from '../lexical/facts.js';
import { externalAbility } from '../libraries/external-abilities.js';
import type { Pointers } from '../libraries/pointers.js';
import type { Codebase } from '../names/codebase.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { Resolver } from '../names/resolver.js';
import type { TypeRef } from '../syntax/summary.js';
import { type ClassInstance, has, type Method } from '../types/class-instance.js';
import { type Ability, copyFor, isAssignment, isMove, type Operation, OPERATIONS } from '../types/operations.js';
import { bare, isConst, type Type, unqualified } from '../types/types.js';
import type { Overrides } from './overrides.js';

interface Parts {
  codebase: Codebase;
  pointers: Pointers;
  resolver: Resolver;
  hierarchy: Hierarchy;
  overrides: Overrides;
}

export interface SpecialMember {
  /** `defaulted` means on its declaration. A move that is `absent` falls back on the copy. */
  origin: 'implicit' | 'defaulted' | 'written' | 'deleted' | 'absent';
  method?: Method;
  /** Whether it exists and is not deleted, whatever its access. */
  isDefined: Ability;
}

/** Resolving every field's type is costly, so it waits until someone asks. */
function byParts(member: Omit<SpecialMember, 'isDefined'>, allows: () => Ability): SpecialMember {
  let known: { ability: Ability } | undefined;
  return {
    ...member,
    get isDefined() {
      if (!known) {
        // A class may hold a container of itself.
        known = { ability: undefined };
        known.ability = allows();
      }
      return known.ability;
    },
  };
}

/** Copy and move operations as the compiler declares and defines them. */
export class SpecialMembers {
  private readonly known = new Map<ClassInstance, Map<Operation, SpecialMember>>();

  constructor(private readonly parts: Parts) {}

  destructorOf(owner: ClassInstance): Method | undefined {
    return owner.methodsNamed(`~${owner.declaration.name}`)[0];
  }

  constructorsOf(owner: ClassInstance): Method[] {
    return owner.methodsNamed(owner.declaration.name);
  }

  of(owner: ClassInstance, operation: Operation): SpecialMember {
    const ofClass = remember(this.known, owner, () => new Map<Operation, SpecialMember>());
    return remember(ofClass, operation, () => this.compute(owner, operation));
  }

  /** Whether code outside the class, or with `asBase` a subclass, can do this to an object. */
  allows(owner: ClassInstance, operation: Operation, asBase = false): Ability {
    if (owner.isBuiltIn) {
      const known = externalAbility(owner.type, operation, (type, each) => this.typeAllows(type, each));
      return known ?? (owner.name.startsWith('std::') ? undefined : this.allowsByTable(owner, operation));
    }
    const { origin, method, isDefined } = this.of(owner, operation);
    const isIgnoredMove = isMove(operation) && (origin === 'absent' || (isDefined === false && origin !== 'deleted'));
    if (isIgnoredMove) return isDefined === undefined ? undefined : this.allows(owner, copyFor(operation), asBase);
    const access = method?.declaration.access ?? 'public';
    if (access === 'private' || (access === 'protected' && !asBase)) return false;
    // Assignment that takes its argument by value builds it first.
    const takesValue =
      method && isAssignment(operation) && unqualified(this.parts.overrides.parametersOf(method)[0]!).kind === 'class';
    return takesValue && isDefined
      ? this.allows(owner, isMove(operation) ? 'move constructor' : 'copy constructor', asBase)
      : isDefined;
  }

  typeAllows(written: Type, operation: Operation, asBase = false): Ability {
    const type = unqualified(written);
    if (isAssignment(operation) && (written.kind === 'const' || type.kind === 'lvalue')) return false;
    if (type.kind === 'rvalue') return operation === 'move constructor';
    if (written.kind === 'const' && isMove(operation)) return this.typeAllows(type, copyFor(operation));
    if (type.kind === 'array') return this.typeAllows(type.of, operation);
    if (type.kind !== 'class' && type.kind !== 'external')
      return type.kind === 'unknown' || type.kind === 'parameter' ? undefined : true;
    const behaviour = this.parts.pointers.of(type)?.behaviour;
    if (behaviour && type.name.endsWith('propagate_const')) return isMove(operation);
    if (behaviour) return behaviour === 'scoped' ? false : behaviour !== 'unique' || isMove(operation);
    const owner = type.kind === 'class' ? type.definition() : undefined;
    return owner
      ? this.allows(owner, operation, asBase)
      : externalAbility(type, operation, (each, wanted) => this.typeAllows(each, wanted));
  }

  private declared(owner: ClassInstance, operation: Operation): Method | undefined {
    const candidates = isAssignment(operation) ? owner.methodsNamed('operator=') : this.constructorsOf(owner);
    const matching = candidates.filter((method) => {
      const { template, parameters } = method.declaration;
      if (template || !parameters[0] || parameters.slice(1).some(({ hasDefault }) => !hasDefault)) return false;
      if (!this.mayName(owner, parameters[0].type)) return false;
      const [type] = this.parts.overrides.parametersOf(method);
      return !!type && bare(type).key === owner.type.key && (type.kind === 'rvalue') === isMove(operation);
    });
    return matching.find((method) => isConst(this.parts.overrides.parametersOf(method)[0]!)) ?? matching[0];
  }

  /** A framework's class, whose table shows its declarations but not what its fields allow. */
  private allowsByTable(owner: ClassInstance, operation: Operation): Ability {
    const method = this.declared(owner, operation) ?? this.declared(owner, copyFor(operation));
    return method && !has(method, 'deleted') && method.declaration.access === 'public' ? true : method && false;
  }

  /** By the written type alone: the class's own name, or some alias. */
  private mayName(owner: ClassInstance, type: TypeRef): boolean {
    if (type.kind === 'const' || type.kind === 'volatile' || type.kind === 'lvalue' || type.kind === 'rvalue')
      return this.mayName(owner, type.of);
    if (type.kind !== 'named') return type.kind === 'decltype' || type.kind === 'opaque';
    const { name } = type.name.at(-1)!;
    return (
      name === owner.declaration.name ||
      owner.membersNamed(name).length > 0 ||
      this.parts.codebase.filesWith(Role.aliases, owner.declaration.name).length > 0
    );
  }

  private compute(owner: ClassInstance, operation: Operation): SpecialMember {
    const method = this.declared(owner, operation);
    if (method && has(method, 'deleted')) return { origin: 'deleted', method, isDefined: false };
    if (method && !has(method, 'defaulted')) return { origin: 'written', method, isDefined: true };
    if (method) return byParts({ origin: 'defaulted', method }, () => this.partsAllow(owner, operation));
    const declared = OPERATIONS.filter((other) => this.declared(owner, other));
    const byValue = operation === 'move assignment' ? this.declared(owner, 'copy assignment') : undefined;
    if (byValue && this.parts.overrides.parametersOf(byValue)[0]!.kind === 'class')
      return this.of(owner, 'copy assignment');
    const mayBeDeclared = owner.declaration.gaps.length > 0;
    if (isMove(operation) && (declared.length || this.destructorOf(owner)))
      return { origin: 'absent', isDefined: mayBeDeclared ? undefined : false };
    if (mayBeDeclared) return { origin: 'implicit', isDefined: undefined };
    return byParts({ origin: 'implicit' }, () => !declared.some(isMove) && this.partsAllow(owner, operation));
  }

  private partsAllow(owner: ClassInstance, operation: Operation): Ability {
    const { hierarchy, resolver } = this.parts;
    let ability: Ability = true;
    // The first part that forbids it settles the answer, and the later ones' headers stay unread.
    for (const part of [...hierarchy.basesOf(owner), ...owner.fields]) {
      const own = !('specifier' in part)
        ? this.typeAllows(resolver.typeOfField(part), operation)
        : part.base
          ? this.allows(part.base, operation, true)
          : this.typeAllows(part.type, operation, true);
      if (own === false) return false;
      ability &&= own;
    }
    return ability;
  }
}
