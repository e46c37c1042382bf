import type { Hierarchy } from '../names/hierarchy.js';
import type { Lookup, MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';
import { resultOf, type Value } from '../overloads/callable.js';
import { objectTypeOf } from '../overloads/overloads.js';
import { isClass } from '../overloads/standard-conversions.js';
import type { FieldDeclaration, NameRef } from '../syntax/summary.js';
import { type ClassInstance, isStatic, type Scope } from '../types/class-instance.js';
import { classOf, type Type, unqualified, wrap } from '../types/types.js';
import type { Place } from './body.js';
import { lvalue } from './builtin-operators.js';
import type { Globals } from './globals.js';

export interface NameParts {
  resolver: Resolver;
  hierarchy: Hierarchy;
  lookup: MemberLookup;
  globals: Globals;
}

export interface Members {
  kind: 'members';
  /** The class in which the name is looked up. */
  naming: ClassInstance;
  lookup: Lookup;
  /** Undefined where there is none, as in a static function. */
  object: Value | undefined;
}

export type Meaning =
  | Members
  | { kind: 'value'; value: Value }
  | { kind: 'type'; type: Type }
  /** Functions outside classes, or nothing that the repository declares. */
  | { kind: 'free'; parts: string[] }
  | { kind: 'unknown' };

const UNKNOWN_MEANING: Meaning = { kind: 'unknown' };

/** `*this`, where there is one. */
export function thisObject({ definition: { owner, declaration } }: Place): Value | undefined {
  if (!owner) return undefined;
  // A definition outside the class does not repeat `static`.
  const declared = declaration.qualifier ? owner.membersNamed(declaration.name) : [{ owner, declaration }];
  if (declared.length && declared.every(isStatic)) return undefined;
  if (declaration.kind === 'field') return lvalue(owner.type);
  const isFriend = owner.declaration.friendFunctions?.includes(declaration);
  return isFriend || declaration.explicitObject ? undefined : lvalue(objectTypeOf({ declaration }, owner));
}

/** What the names in expressions stand for, as in [basic.lookup]. */
export class NameMeanings {
  constructor(private readonly parts: NameParts) {}

  of(name: NameRef, place: Place): Meaning {
    const last = name.at(-1)!.name;
    if (name.length === 1) {
      const brought = place.usings.findLast((each) => !each.isNamespace && each.name.at(-1)!.name === last);
      if (brought) return this.of([...brought.name.slice(0, -1), name[0]!], { ...place, usings: [] });
      return this.inClasses(name, place) ?? this.outsideClasses(name, place);
    }
    const outer =
      name.length === 2 && !name[0]!.name
        ? undefined
        : unqualified(this.parts.resolver.resolveName(name.slice(0, -1), place.scope()));
    if (!outer || outer.kind === 'external' || outer.kind === 'builtin') return this.outsideClasses(name, place);
    if (outer.kind === 'enum') return { kind: 'value', value: resultOf(outer) };
    const naming = classOf(outer);
    return naming ? this.members(naming, last, this.implicitObject(naming, place)) : UNKNOWN_MEANING;
  }

  members(naming: ClassInstance, name: string, object: Value | undefined): Members {
    return { kind: 'members', naming, lookup: this.parts.lookup.find(naming, name), object };
  }

  /** The enclosing class in which an unqualified name is found, unless a template parameter or a local alias comes first. */
  enclosingOwner(name: string, start: Scope): ClassInstance | 'bound' | undefined {
    for (let scope: Scope | undefined = start; scope; scope = scope.outer) {
      if (scope.bindings?.has(name)) return 'bound';
      if (scope.owner && this.isSeenUnqualified(scope.owner, name)) return scope.owner;
    }
    return undefined;
  }

  /** A base that depends on a template parameter is not searched. */
  private isSeenUnqualified(owner: ClassInstance, name: string): boolean {
    const { lookup, hierarchy } = this.parts;
    const declares = (each: ClassInstance): boolean => {
      const found = lookup.find(each, name);
      return found.candidates.length > 0 || found.isUncertain;
    };
    const edges = hierarchy.basesOf(owner);
    if (!edges.some(({ isDependent }) => isDependent)) return declares(owner);
    return (
      owner.membersNamed(name).length > 0 ||
      edges.some(({ base, isDependent }) => base && !isDependent && declares(base))
    );
  }

  private implicitObject(naming: ClassInstance, place: Place): Value | undefined {
    const { owner } = place.definition;
    const { hierarchy } = this.parts;
    const isOwn = owner && (hierarchy.isOrDerivesFrom(owner, naming) || hierarchy.unresolvedBasesOf(owner).length);
    return isOwn ? thisObject(place) : undefined;
  }

  private inClasses(name: NameRef, place: Place): Meaning | undefined {
    const [word, scope] = [name[0]!.name, place.scope()];
    const owner = this.enclosingOwner(word, scope);
    if (!owner) return undefined;
    const isClassName =
      owner !== 'bound' &&
      this.parts.lookup.find(owner, word).candidates.some((each) => each.owner.declaration.name === word);
    if (owner !== 'bound' && !isClassName) return this.members(owner, word, this.implicitObject(owner, place));
    const type = this.parts.resolver.resolveName(name, scope);
    return type.kind === 'value' || type.kind === 'unknown' ? UNKNOWN_MEANING : { kind: 'type', type };
  }

  private outsideClasses(name: NameRef, place: Place): Meaning {
    const { resolver, globals, hierarchy } = this.parts;
    const parts = name.map((part) => part.name);
    const type = resolver.resolveName(name, place.scope());
    const isType = isClass(type) || type.kind === 'enum' || type.kind === 'builtin' || type.kind === 'pointer';
    if (isType && !globals.hidesType(parts, place, 'own file')) return { kind: 'type', type };
    if (!isType && type.kind !== 'external') return UNKNOWN_MEANING;
    if (type.kind === 'external' && type.name.startsWith('std::'))
      return { kind: 'free', parts: type.name.split('::') };
    const [entry] = globals.find(parts, place).entries;
    const { owner } = place.definition;
    // A base that is not in sight may have a member of that name.
    if (
      entry &&
      owner &&
      name.length === 1 &&
      hierarchy.unresolvedBasesOf(owner).some(({ isDependent }) => !isDependent)
    )
      return UNKNOWN_MEANING;
    if (entry?.declaration.kind === 'enumerator')
      return { kind: 'value', value: resultOf(resolver.typeOfEnumerator(entry.declaration, entry.scope)) };
    if (entry?.declaration.kind !== 'field') return { kind: 'free', parts };
    const value = declaredValue(resolver, entry.declaration, entry.scope);
    return value ? { kind: 'value', value } : UNKNOWN_MEANING;
  }
}

/** A variable or a static member, by its name. */
export function declaredValue(resolver: Resolver, declaration: FieldDeclaration, scope: Scope): Value | undefined {
  // A bit-field is promoted by its width.
  if (declaration.template || declaration.isBitField) return undefined;
  const type = resolver.resolve(declaration.type, scope);
  return lvalue(declaration.specifiers.includes('constexpr') ? wrap('const', type) : type);
}
