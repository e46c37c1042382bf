import type { Definition } from '../classes/definitions.js';
import { scopeOfMethod } from '../classes/overrides.js';
import { externalType } from '../libraries/external-types.js';
import type { Candidate } from '../names/member-lookup.js';
import type { Expression } from '../syntax/statements.js';
import type { NameRef } from '../syntax/summary.js';
import { type ClassInstance, isField, isMethod, type Scope } from '../types/class-instance.js';
import { bare, builtin, classOf, isConst, lastName, type Type, wrap } from '../types/types.js';
import type { CodeParts } from './parts.js';

export type LazyType = () => Type | undefined;

/** A local variable or parameter, and those declared before it. */
export interface Locals {
  name: string;
  type: LazyType;
  earlier: Locals | undefined;
}

/** One point in a definition's code. */
export interface Place {
  definition: Definition;
  scope: Scope;
  locals: Locals | undefined;
}

const FACTORIES = new Map([
  ['make_unique', 'std::unique_ptr'],
  ['make_shared', 'std::shared_ptr'],
  ['allocate_shared', 'std::shared_ptr'],
  ['MakeUnique', 'TUniquePtr'],
  ['MakeShared', 'TSharedRef'],
]);
const SEQUENCE = /^(?:vector|array|list|deque|span|QList|QVector)$/;

export function localNamed(name: string, { locals }: Place): Locals | undefined {
  while (locals && locals.name !== name) locals = locals.earlier;
  return locals;
}

function literalType(text: string): Type | undefined {
  if (text === 'true' || text === 'false') return builtin('bool');
  if (text === 'nullptr') return externalType('std::nullptr_t', undefined);
  if (text === "'c'") return builtin('char');
  if (text === '""') return wrap('pointer', wrap('const', builtin('char')));
  if (/^(?:0x[\da-f]{1,7}|\d{1,9})$/i.test(text)) return builtin('int');
  if (/^\d{1,9}u$/i.test(text)) return builtin('unsigned int');
  if (/^\d+l$/i.test(text)) return builtin('long');
  return /^(?:\d*\.\d*(?:e[-+]?\d+)?|\d+e[-+]?\d+)f?$/i.test(text)
    ? builtin(/f$/i.test(text) ? 'float' : 'double')
    : undefined;
}

export function elementOf(container: Type | undefined): Type | undefined {
  const type = container && bare(container);
  if (type?.kind === 'array') return type.of;
  return type?.kind === 'external' && SEQUENCE.test(lastName(type.name)) ? type.args[0] : undefined;
}

/** What `->` and `*` reach: through a known pointer, or any class's `operator->`. */
function pointeeOf(parts: CodeParts, type: Type): Type | undefined {
  const known = parts.pointers.of(type);
  if (known) return known.pointee;
  const wrapper = classOf(type);
  const [arrow] = wrapper ? parts.lookup.find(wrapper, 'operator->').candidates : [];
  const result =
    arrow?.declaration.kind === 'function'
      ? bare(parts.resolver.resolve(arrow.declaration.returns, arrow.owner.scope))
      : undefined;
  return result?.kind === 'pointer' ? bare(result.of) : undefined;
}

/** The types of expressions, as far as declarations tell them. Undefined proves nothing. */
export class ExpressionTypes {
  constructor(private readonly parts: CodeParts) {}

  of(expression: Expression, place: Place): Type | undefined {
    switch (expression.kind) {
      case 'this':
        return this.thisType(place) && wrap('pointer', this.thisType(place)!);
      case 'literal':
        return literalType(expression.text);
      case 'name':
        return this.ofName(expression.name, place);
      case 'member':
        return this.ofField(this.objectOf(expression, place), expression.name);
      case 'call':
        return this.ofCall(expression.callee, expression.args, place);
      case 'index':
        return elementOf(this.of(expression.object, place));
      case 'new':
        return wrap('pointer', this.parts.resolver.resolve(expression.type, place.scope));
      case 'cast':
      case 'braces':
        return expression.type && this.parts.resolver.resolve(expression.type, place.scope);
      case 'unary': {
        const operand = this.of(expression.operand, place);
        if (expression.operator === '*') return operand && pointeeOf(this.parts, operand);
        if (expression.operator === '&')
          return operand && wrap('pointer', operand.kind === 'lvalue' ? operand.of : operand);
        return expression.operator === '-' && expression.operand.kind === 'literal' ? operand : undefined;
      }
      default:
        return undefined;
    }
  }

  /** The type of `*this`. */
  thisType({ definition: { owner, declaration } }: Place): Type | undefined {
    return (
      owner &&
      (declaration.kind === 'function' && declaration.qualifiers.startsWith('const')
        ? wrap('const', owner.type)
        : owner.type)
    );
  }

  objectOf({ object, isArrow }: Expression & { kind: 'member' }, place: Place): Type | undefined {
    const type = this.of(object, place);
    return type && isArrow ? pointeeOf(this.parts, type) : type;
  }

  /** The class that `make_unique<T>` and its like build. */
  madeBy(callee: Expression, place: Place): { pointer: string; made: Type } | undefined {
    if (callee.kind !== 'name') return undefined;
    const [last, outer] = callee.name.toReversed();
    const pointer =
      last?.name === 'create' && outer?.name === 'QSharedPointer' ? outer.name : FACTORIES.get(last?.name ?? '');
    const written = (pointer === 'QSharedPointer' ? outer : last)?.args?.[0];
    return pointer && written ? { pointer, made: this.parts.resolver.resolve(written, place.scope) } : undefined;
  }

  private ofName(name: NameRef, place: Place): Type | undefined {
    if (name.length > 1) return undefined;
    const local = localNamed(name[0]!.name, place);
    if (local) return local.type();
    const { owner } = place.definition;
    if (owner && this.parts.lookup.find(owner, name[0]!.name).candidates.length)
      return this.ofField(this.thisType(place), name);
    if (owner && this.parts.hierarchy.unresolvedBasesOf(owner).length) return undefined;
    const [only, other] = this.parts.files.named(place.scope.path, name[0]!.name);
    return only?.declaration.kind === 'field' && !other
      ? this.parts.resolver.resolve(only.declaration.type, only.scope)
      : undefined;
  }

  private membersOf(owner: ClassInstance | undefined, name: NameRef): readonly Candidate[] {
    const found = owner && name.length === 1 ? this.parts.lookup.find(owner, name[0]!.name) : undefined;
    return !found || found.isAmbiguous || found.isUncertain ? [] : found.candidates;
  }

  private ofField(object: Type | undefined, name: NameRef): Type | undefined {
    const [member] = this.membersOf(classOf(object), name);
    if (!member || !isField(member)) return undefined;
    const type = this.parts.resolver.typeOfField(member);
    return isConst(object!) && !member.declaration.specifiers.includes('mutable') ? wrap('const', type) : type;
  }

  private ofCall(callee: Expression, args: readonly Expression[], place: Place): Type | undefined {
    const factory = this.madeBy(callee, place);
    if (factory) return externalType(factory.pointer, [factory.made]);
    if (callee.kind === 'member') {
      const object = this.objectOf(callee, place);
      const { name } = callee.name.at(-1)!;
      const pointer = object && /^(?:get|data|release)$/.test(name) ? this.parts.pointers.of(object) : undefined;
      if (pointer) return wrap('pointer', pointer.pointee);
      return (
        (/^(?:front|back|at)$/.test(name) ? elementOf(object) : undefined) ??
        this.resultOf(classOf(object), callee.name)
      );
    }
    if (callee.kind !== 'name' || localNamed(callee.name[0]!.name, place)) return undefined;
    const { name } = callee.name.at(-1)!;
    if (name === 'move' && callee.name[0]!.name === 'std' && args.length === 1) {
      const moved = this.of(args[0]!, place);
      return moved && wrap('rvalue', moved.kind === 'lvalue' ? moved.of : moved);
    }
    if (
      this.membersOf(place.definition.owner, callee.name).some(isMethod) &&
      name !== place.definition.owner?.declaration.name
    )
      return this.resultOf(place.definition.owner, callee.name);
    const [only, other] = callee.name.length === 1 ? this.parts.files.named(place.scope.path, name) : [];
    if (only?.declaration.kind === 'function' && !only.declaration.qualifier && !only.declaration.template && !other)
      return this.parts.resolver.resolve(only.declaration.returns, only.scope);
    const named = this.parts.resolver.resolveName(callee.name, place.scope);
    if (named.kind === 'class' || (named.kind === 'external' && named.isDistinct)) return named;
    return callee.name.length > 1
      ? this.resultOf(
          classOf(this.parts.resolver.resolveName(callee.name.slice(0, -1), place.scope)),
          callee.name.slice(-1),
        )
      : undefined;
  }

  /** Known where every overload returns the same class, `const` aside. */
  private resultOf(owner: ClassInstance | undefined, name: NameRef): Type | undefined {
    const results = this.membersOf(owner, name).flatMap((member) =>
      isMethod(member) ? this.parts.resolver.resolve(member.declaration.returns, scopeOfMethod(member)) : [],
    );
    const [shortest] = results.toSorted((a, b) => a.key.length - b.key.length);
    return results.every(({ key }) => key.replaceAll(' const', '') === shortest!.key.replaceAll(' const', ''))
      ? shortest
      : undefined;
  }
}
