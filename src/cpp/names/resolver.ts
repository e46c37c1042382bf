// C++ is recursive here: a name needs its class's bases, a base needs an instantiation, and that needs names. So this
// file, hierarchy, instances, specialisations, template-parameters and file-classes import each other's types.
import { LimitError, LIMITS } from '../../support/limits.js';
import { isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import { externalType, isStandardName, traitResult } from '../libraries/external-types.js';
import { isStandardPath } from '../libraries/standard-library.js';
import type {
  ConceptDeclaration,
  Declaration,
  EnumeratorDeclaration,
  NamePart,
  NameRef,
  TypeRef,
} from '../syntax/summary.js';
import { atPoint, boundTo, type ClassInstance, type Field, type Member, type Scope } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import {
  bare,
  builtin,
  decayed,
  type ExternalType,
  functionType,
  isDependent,
  keyWithArguments,
  memberPointer,
  type Type,
  UNKNOWN,
  wrap,
} from '../types/types.js';
import type { Codebase } from './codebase.js';
import { constantOf, enumeratorValue, valueOf } from './constants.js';
import type { Entry } from './file-table.js';
import type { Hierarchy } from './hierarchy.js';
import type { Instances } from './instances.js';
import type { Namespaces } from './namespaces.js';
import { lookUpAt, typesInScope } from './point-of-declaration.js';

interface Parts {
  codebase: Codebase;
  namespaces: Namespaces;
  instances: Instances;
  hierarchy: Hierarchy;
  expressions: { decltypeOf(operand: string, scope: Scope): Type | undefined };
}

/** Gives written types their meaning in a scope. */
export class Resolver {
  private readonly inProgress = new Set<Member | Declaration | TypeRef>();
  private depth = 0;

  constructor(private readonly parts: Parts) {}

  resolve(type: TypeRef, scope: Scope): Type {
    switch (type.kind) {
      case 'builtin':
        return builtin(type.name);
      case 'named': {
        const named = this.resolveName(type.name, scope);
        return type.isElaborated && named.kind === 'external'
          ? (this.declaredInPlace(named.name, scope) ?? named)
          : named;
      }
      case 'value':
        return valueOf(type.text, scope);
      case 'opaque':
        return { kind: 'unknown', key: type.text };
      case 'decltype':
        return this.typeOfOperand(type, scope) ?? { kind: 'unknown', key: `decltype(${type.operand})` };
      case 'member-pointer':
        return memberPointer(this.resolve(type.of, scope), this.resolveName(type.owner, scope));
      case 'function':
        return functionType(
          this.resolve(type.of, scope),
          this.resolveAll(type.parameters, scope).map(decayed),
          type.qualifiers,
        );
      default:
        return wrap(type.kind, this.resolve(type.of, scope), 'size' in type ? type.size : '');
    }
  }

  /** With bound packs expanded. */
  resolveAll(types: readonly TypeRef[], scope: Scope): Type[] {
    return types.flatMap((type) => {
      if (type.kind !== 'pack') return this.resolve(type, scope);
      const packs = namesIn(type.of).flatMap((name) => {
        const bound = boundTo(name, scope);
        return bound?.kind === 'arguments' ? [{ name, items: bound.args }] : [];
      });
      if (!packs[0]) return this.resolve(type, scope);
      return packs[0].items.map((first, i) => {
        const bindings = new Map(
          packs.map(({ name, items }) => [name, items[i]?.kind === 'pack' ? items[i].of : (items[i] ?? UNKNOWN)]),
        );
        const item = this.resolve(type.of, { ...scope, owner: undefined, bindings, outer: scope });
        return first.kind === 'pack' ? wrap('pack', item) : item;
      });
    });
  }

  resolveName(name: NameRef, scope: Scope): Type {
    if (this.depth >= LIMITS.templateDepth)
      throw new LimitError(`its templates or aliases nest more than ${LIMITS.templateDepth} deep`);
    this.depth++;
    try {
      const [head, length] = this.resolveHead(name, scope);
      let type = this.applyArguments(head, name[length - 1]!, scope);
      for (const part of name.slice(length)) type = this.applyArguments(this.memberType(type, part), part, scope);
      return type;
    } finally {
      this.depth--;
    }
  }

  /** What a class, alias, enumeration or using-declaration stands for. `prefix` ends with `::`, or is empty. */
  typeDeclaredBy(
    declaration: Declaration,
    scope: Scope,
    prefix: { name: string; key: string },
    identity: Member | Declaration = declaration,
  ): Type | undefined {
    const [name, key] = [prefix.name + declaration.name, prefix.key + declaration.name];
    switch (declaration.kind) {
      case 'enum':
        return { kind: 'enum', key, declaration, scope };
      case 'enumerator':
        return declaration.enum
          ? enumeratorValue(this.typeOfEnumerator(declaration, scope), declaration.name)
          : { kind: 'value', key };
      case 'class':
      case 'forward':
        return declaration.template
          ? { kind: 'template', name, key, declaration, scope }
          : this.parts.instances.classType(declaration, scope, { name, key, args: [] });
      case 'alias':
      case 'using':
        if (declaration.kind === 'alias' && declaration.template)
          return { kind: 'template', name, key, declaration, scope };
        // The standard leaves it to the implementation, as with iterators.
        if (declaration.kind === 'alias' && declaration.type.kind === 'opaque' && isStandardPath(scope.path))
          return externalType(key, undefined);
        return this.unlessCircular(identity, () =>
          declaration.kind === 'alias'
            ? this.resolve(declaration.type, atPoint(scope, declaration))
            : this.resolveName([...declaration.qualifier, { name: declaration.name }], scope),
        );
      default:
        return undefined;
    }
  }

  typeOfMember({ owner, declaration }: Member): Type | undefined {
    return this.typeDeclaredBy(declaration, owner.scope, { name: `${owner.name}::`, key: `${owner.type.key}::` });
  }

  typeOfField({ owner, declaration }: Field): Type {
    return this.resolve(declaration.type, atPoint(owner.scope, declaration));
  }

  /** `scope` is where the enumerator is declared. */
  typeOfEnumerator({ enum: name, qualifier = [], line }: EnumeratorDeclaration, scope: Scope): Type {
    return name
      ? this.resolveName([...qualifier, { name }], scope)
      : { kind: 'enum', key: `(unnamed at ${scope.path}:${line})` };
  }

  /** The repository's concept of that name, whatever arguments follow it. */
  conceptNamed(name: NameRef, scope: Scope): Entry<ConceptDeclaration> | undefined {
    const hit = this.parts.namespaces.lookUp(
      name.map((part) => part.name),
      scope,
    );
    if (hit?.kind !== 'entry' || hit.entry.declaration.kind !== 'concept') return undefined;
    return { declaration: hit.entry.declaration, scope: hit.entry.scope };
  }

  /** A class that only a source file defines, and that no declaration in sight names. */
  declaredInPlace(name: string, { namespace, path }: Scope): Type | undefined {
    const entry = this.parts.namespaces.definitionOf(namespace, name, path);
    return entry && { ...this.parts.instances.asWritten(entry).type, isForward: true };
  }

  private unlessCircular(identity: Member | Declaration | TypeRef, resolve: () => Type | undefined): Type | undefined {
    if (this.inProgress.has(identity)) return undefined;
    this.inProgress.add(identity);
    try {
      return resolve();
    } finally {
      this.inProgress.delete(identity);
    }
  }

  private typeOfOperand(type: TypeRef & { kind: 'decltype' }, scope: Scope): Type | undefined {
    const point = scope.point ?? scope.outer?.point;
    const parameters = point?.kind === 'function' ? point.parameters : [];
    const isUnsettled = (word: string): boolean => {
      const bound = boundTo(word, scope);
      // Expressions are not typed through a pack's expansion.
      return bound ? isDependent(bound) || bound.kind === 'arguments' : parameters.some(({ name }) => name === word);
    };
    if (namesIn(type).some(isUnsettled)) return undefined;
    return this.unlessCircular(type, () => this.parts.expressions.decltypeOf(type.operand, scope));
  }

  /** The meaning of a name's first parts, and how many those are. */
  private resolveHead(name: NameRef, scope: Scope): [Type, number] {
    const first = name[0]!;
    let point: Declaration | undefined;
    for (let level: Scope | undefined = scope; level && first.name; level = level.outer) {
      const { bindings, owner } = level;
      point ??= level.point;
      const local = bindings?.get(first.name) ?? (owner && this.typeInClass(owner, first, { point }));
      if (local) return [local, 1];
      if (owner && point) point = owner.declaration;
    }
    const firstTemplate = name.findIndex(({ args }) => args);
    const parts = name.slice(0, firstTemplate < 0 ? name.length : firstTemplate + 1).map((part) => part.name);
    const hit = lookUpAt(this.parts, parts, scope, point);
    if (hit?.kind === 'contested') return [UNKNOWN, parts.length];
    if (hit?.kind !== 'entry') {
      if (!hit && parts.length === 1 && this.mayBeMacro(first.name, scope.path)) return [UNKNOWN, 1];
      const spelled = (hit?.parts ?? parts).filter(Boolean).join('::');
      const type = externalType(spelled, undefined);
      const mayBeMember = type.kind === 'external' && !type.isDistinct && this.hasUnseenBase(scope);
      return [mayBeMember && parts.length === 1 ? { ...type, mayBeMember } : type, parts.length];
    }
    const prefix = hit.namespace.map((part) => `${part}::`).join('');
    return [
      this.typeDeclaredBy(hit.entry.declaration, hit.entry.scope, { name: prefix, key: prefix }) ?? UNKNOWN,
      hit.length,
    ];
  }

  /** A header may lean on its includer for a macro that is another name of a type. */
  private mayBeMacro(name: string, from: string): boolean {
    const { codebase } = this.parts;
    const isUnseenHeader = (path: string): boolean => !isSourceFile(path) && !codebase.sees(from, path);
    return !isStandardName(name) && codebase.filesWith(Role.definesMacro, name).some(isUnseenHeader);
  }

  private hasUnseenBase(scope: Scope | undefined): boolean {
    const classes = new Set<ClassInstance>();
    for (let level = scope; level; level = level.outer) if (level.owner) classes.add(level.owner);
    for (const each of classes) {
      for (const { base, isDependent: isSkipped } of this.parts.hierarchy.basesOf(each)) {
        if (base) classes.add(base);
        else if (!isSkipped) return true;
      }
    }
    return false;
  }

  /** The grammar cannot tell the call in `A<two()>` from a function's type. */
  private argumentsOf(args: readonly TypeRef[], scope: Scope): Type[] {
    const isOpen = (type: Type): boolean => type.kind === 'external' && !type.isDistinct;
    const mayBeValue = (type: Type): boolean => isOpen(type) || /^(?:value|unknown|parameter)$/.test(type.kind);
    return this.resolveAll(args, scope).map((type) =>
      type.kind === 'function' && isOpen(type.of) && type.args.every(mayBeValue)
        ? { kind: 'unknown', key: type.key }
        : type,
    );
  }

  private typeInClass(
    owner: ClassInstance,
    part: NamePart,
    { point, seesDependentBases }: { point?: Declaration | undefined; seesDependentBases?: true },
    visited = new Set<ClassInstance>(),
  ): Type | undefined {
    const named = typesInScope(owner, part.name, point);
    if (part.name === owner.declaration.name) return part.args ? undefined : owner.type;
    const prefix = named.length ? { name: `${owner.name}::`, key: `${owner.type.key}::` } : undefined;
    for (const member of named) {
      const type = this.typeDeclaredBy(member.declaration, owner.scope, prefix!, member);
      if (type) return type;
      if (member.declaration.kind === 'field')
        return constantOf(member.declaration, owner.scope) ?? { kind: 'unknown', key: prefix!.key + part.name };
    }
    for (const { base, isDependent: isSkipped } of this.parts.hierarchy.basesOf(owner)) {
      if (!base || visited.has(base) || (isSkipped && !seesDependentBases)) continue;
      const type = this.typeInClass(base, part, { seesDependentBases: true }, visited.add(base));
      if (type) return type;
    }
    return undefined;
  }

  private memberType(outer: Type, part: NamePart): Type {
    const type = bare(outer);
    const key = `${type.key}::${part.name}`;
    if (type.kind === 'enum') return enumeratorValue(type, part.name);
    if (type.kind === 'external')
      return (
        (part.name === 'type' || part.name === 'value' ? traitResult(type.name, type.args) : undefined) ??
        (isDependent(type)
          ? { kind: 'unknown', key }
          : (this.standardMemberType(type, part) ?? externalType(key, undefined)))
      );
    const owner = type.kind === 'class' ? type.definition() : undefined;
    return (owner && this.typeInClass(owner, part, { seesDependentBases: true })) ?? { kind: 'unknown', key };
  }

  private standardMemberType(type: ExternalType, part: NamePart): Type | undefined {
    const owner = this.parts.instances.standardInstance(type);
    const isAlias = owner?.membersNamed(part.name)[0]?.declaration.kind === 'alias';
    return isAlias ? this.typeInClass(owner!, part, {}) : undefined;
  }

  private applyArguments(type: Type, { args }: NamePart, scope: Scope): Type {
    if (!args) return type;
    const resolved = this.argumentsOf(args, scope);
    if (type.kind === 'template') return this.parts.instances.instantiate(type, resolved);
    if (type.kind === 'external' && !type.args.length) return externalType(type.name, resolved);
    return { kind: 'unknown', key: keyWithArguments(type.key, resolved) };
  }
}
