import { remember } from '../../support/collections.js';
import { BOOL, SIZE } from '../overloads/arithmetic.js';
import { externalType } from '../libraries/external-types.js';
import { type Callable, presumedCallee, resultOf, type Value } from '../overloads/callable.js';
import type { CandidateParts } from '../overloads/candidates.js';
import { CLOSURE } from '../overloads/library-conversions.js';
import type { TypeRef } from '../syntax/summary.js';
import { type Field, isField, isStatic, type Scope } from '../types/class-instance.js';
import {
  classOf,
  decayed,
  functionType,
  isConst,
  isReference,
  memberPointer,
  type Type,
  unqualified,
  wrap,
} from '../types/types.js';
import type { Expression, ExpressionOf, Initializer, Place, Step, Variable } from './body.js';
import { addressOf, conditionalResult, lvalue } from './builtin-operators.js';
import { CallSites } from './call-sites.js';
import { elementOf, fieldResult, partResult, referentOf } from './library-results.js';
import { literalValue } from './literals.js';
import { lowerExpression } from './lowering/lower.js';
import {
  declaredValue,
  type Meaning,
  type Members,
  NameMeanings,
  type NameParts,
  thisObject,
} from './name-meanings.js';
import { OperationResults, type ResultParts } from './operation-results.js';
import { deducedType, definitionAt, hasPlaceholder } from './placeholders.js';
import { type Target, Targets } from './targets.js';

type Parts = NameParts & CandidateParts & ResultParts;

const MOST_ARROWS = 4;

/** The types of expressions and the functions that they call, worked out when asked for. Undefined proves nothing. */
export class Expressions {
  readonly names: NameMeanings;
  readonly sites: CallSites;
  readonly targets: Targets;
  private readonly results: OperationResults;
  private readonly values = new WeakMap<Expression, Value | undefined>();
  private readonly meanings = new WeakMap<Expression, Meaning>();

  constructor(private readonly parts: Parts) {
    this.names = new NameMeanings(parts);
    this.sites = new CallSites(parts, this);
    this.results = new OperationResults(parts, this);
    this.targets = new Targets(parts, this.sites);
  }

  valueOf(expression: Expression): Value | undefined {
    if (this.values.has(expression)) return this.values.get(expression);
    // Stands in meanwhile, should a deduced type depend on itself.
    this.values.set(expression, undefined);
    const found = this.compute(expression);
    const value = found && unqualified(found.type).kind !== 'unknown' ? found : undefined;
    this.values.set(expression, value);
    return value;
  }

  typeOf(expression: Expression): Type | undefined {
    return this.valueOf(expression)?.type;
  }

  resolve(type: TypeRef, place: Place): Type {
    return this.parts.resolver.resolve(type, place.scope());
  }

  typeOfVariable({ written, place, storage, initializer, range, partOf }: Variable): Type | undefined {
    const whole = partOf && this.typeOfVariable(partOf.whole);
    const part = whole && partResult(lvalue(whole), partOf.index);
    if (partOf) return part && wrap('lvalue', part.type);
    if (written.kind === 'decltype') return this.declaredTypeOf(this.lower(written.operand, place.scope(), place));
    if (!hasPlaceholder(written)) {
      const type = this.resolve(written, place);
      return storage === 'parameter' && (type.kind === 'array' || type.kind === 'function') ? decayed(type) : type;
    }
    const container = range && this.typeOf(range);
    const element = container && elementOf(container);
    const [only, other] = initializer && initializer.style !== 'list' ? initializer.args : [];
    const value = element ? lvalue(element) : only && !other ? this.valueOf(only) : undefined;
    return value && deducedType(written, value);
  }

  /** [dcl.type.decltype] */
  decltypeOf(text: string, scope: Scope): Type | undefined {
    const expression = this.lower(text, scope);
    return text.startsWith('(') ? this.referenceTo(expression) : this.declaredTypeOf(expression);
  }

  /** An expression in a declaration. With a place, it can name that function's parameters. */
  lower(text: string, scope: Scope, place?: Pick<Place, 'definition'>): Expression {
    return lowerExpression(text, place ? { ...place.definition, scope } : definitionAt(scope), this.parts.resolver);
  }

  meaningOf(expression: ExpressionOf<'name' | 'member'>): Meaning {
    return remember(this.meanings, expression, () => {
      const { name, place } = expression;
      if (expression.kind === 'name') return this.names.of(name, place);
      const object = this.objectOf(expression);
      const own = classOf(object?.type);
      // A qualifier is looked up in the object's class first.
      const within = (scope: Scope): Type => this.parts.resolver.resolveName(name.slice(0, -1), scope);
      const naming =
        own && name.length > 1
          ? classOf(within({ ...place.scope(), owner: own, bindings: undefined, outer: place.scope() }))
          : own;
      return naming ? this.names.members(naming, name.at(-1)!.name, object) : { kind: 'unknown' };
    });
  }

  /** What stands before `.`, or what `->` leads to. */
  objectOf({ object, isArrow }: ExpressionOf<'member' | 'destroy'>): Value | undefined {
    let value = this.valueOf(object);
    if (!isArrow) return value;
    for (let i = 0; value && i < MOST_ARROWS; i++) {
      const type = decayed(value.type);
      const referent = type.kind === 'pointer' ? type.of : referentOf(this.parts.pointers, value.type);
      if (referent) return lvalue(referent);
      const arrow = this.arrowIn(value);
      value = arrow && this.results.returnedBy(arrow);
    }
    return undefined;
  }

  /** The field that a name or a member access means. */
  fieldOf(expression: Expression): Field | undefined {
    const meaning = expression.kind === 'name' || expression.kind === 'member' ? this.meaningOf(expression) : undefined;
    const [member] = meaning?.kind === 'members' && !meaning.lookup.isAmbiguous ? meaning.lookup.candidates : [];
    return member && isField(member) ? { owner: member.owner, declaration: member.declaration } : undefined;
  }

  targetOf(expression: Expression): Target {
    return this.targets.of(expression);
  }

  constructorFor(type: Type, initializer: Initializer): Callable | undefined {
    return this.targets.constructorFor(type, initializer);
  }

  /** A field, or else a base or the class itself. */
  initializedBy({ name, place }: Step & { kind: 'initialize' }): { field: Field } | { type: Type } | undefined {
    const field = name.length === 1 ? place.definition.owner?.membersNamed(name[0]!.name).find(isField) : undefined;
    if (field) return { field };
    const type = this.parts.resolver.resolveName(name, place.scope());
    return type.kind === 'class' || type.kind === 'external' ? { type } : undefined;
  }

  arrowOf({ object }: ExpressionOf<'member' | 'destroy'>): Callable | undefined {
    const value = this.valueOf(object);
    return value && this.arrowIn(value);
  }

  conversionToBool(condition: Expression): Callable | undefined {
    const value = this.valueOf(condition);
    return value && presumedCallee(this.parts.overloads.conversionTo(value, BOOL, { isDirect: true }));
  }

  private arrowIn(object: Value): Callable | undefined {
    const naming = classOf(object.type);
    const candidates = naming && this.sites.memberCandidates(this.names.members(naming, 'operator->', object));
    return candidates && presumedCallee(this.parts.overloads.resolve(candidates, { object, args: [] }));
  }

  private declaredTypeOf(expression: Expression): Type | undefined {
    if (expression.kind === 'local') return this.typeOfVariable(expression.variable);
    const field = this.fieldOf(expression);
    if (field) return this.parts.resolver.typeOfField(field);
    return expression.kind === 'name' ? this.typeOf(expression) : this.referenceTo(expression);
  }

  /** What `decltype` gives for it in parentheses. */
  referenceTo(expression: Expression): Type | undefined {
    const value = this.valueOf(expression);
    return (
      value &&
      (value.category === 'prvalue' ? value.type : wrap(value.category === 'lvalue' ? 'lvalue' : 'rvalue', value.type))
    );
  }

  private compute(expression: Expression): Value | undefined {
    switch (expression.kind) {
      case 'literal':
        return literalValue(expression.text);
      case 'local': {
        const type = this.typeOfVariable(expression.variable);
        return type && lvalue(type);
      }
      case 'this': {
        const object = thisObject(expression.place);
        return object && addressOf(object);
      }
      case 'name':
      case 'member':
        return this.ofName(expression);
      case 'new':
        return hasPlaceholder(expression.type)
          ? undefined
          : addressOf(lvalue(this.resolve(expression.type, expression.place)));
      case 'cast':
      case 'braces':
        return expression.type && resultOf(this.resolve(expression.type, expression.place));
      case 'conditional':
        return conditionalResult(this.valueOf(expression.whenTrue), this.valueOf(expression.whenFalse));
      case 'lambda':
        return resultOf(CLOSURE);
      case 'unevaluated':
        return expression.operator === 'typeid'
          ? undefined
          : resultOf(expression.operator === 'noexcept' ? BOOL : SIZE);
      case 'unary':
        return expression.operator === '&' && expression.operand.kind === 'name' && expression.operand.name.length > 1
          ? this.addressOfQualified(expression.operand)
          : this.results.of(expression);
      case 'call':
      case 'index':
      case 'binary':
        return this.results.of(expression);
      default:
        return undefined;
    }
  }

  private addressOfQualified(name: ExpressionOf<'name'>): Value | undefined {
    const [field, value] = [this.fieldOf(name), this.valueOf(name)];
    if (field && !isStatic(field))
      return resultOf(memberPointer(this.parts.resolver.typeOfField(field), field.owner.type));
    return value && addressOf(value);
  }

  private ofName(expression: ExpressionOf<'name' | 'member'>): Value | undefined {
    const meaning = this.meaningOf(expression);
    if (meaning.kind === 'members') return this.ofMember(meaning);
    if (meaning.kind === 'value') return meaning.value;
    if (meaning.kind === 'free' && meaning.parts.join('::') === 'std::nullopt')
      return lvalue(wrap('const', { ...externalType('std::nullopt_t', undefined), isDistinct: true } as Type));
    if (meaning.kind === 'free')
      return expression.name.at(-1)!.args ? undefined : this.ofFunction(meaning.parts, expression.place);
    const object = expression.kind === 'member' ? this.objectOf(expression) : undefined;
    return object && fieldResult(object, expression.name.at(-1)!.name);
  }

  /** A set of overloads has no type. */
  private ofFunction(parts: readonly string[], place: Place): Value | undefined {
    const { globals, overloads } = this.parts;
    const found =
      parts[0] === 'std' ? undefined : globals.functions(globals.find(parts, place), parts.at(-1)!, [], place);
    const [only, other] = found && !found.isOpen ? found.functions : [];
    if (!only || other || only.declaration.template || only.declaration.isVariadic) return undefined;
    return lvalue(functionType(overloads.returnTypeOf(only), overloads.parametersOf(only)));
  }

  /** [expr.ref] */
  private ofMember({ lookup, object }: Members): Value | undefined {
    const { resolver } = this.parts;
    const [member] = lookup.isAmbiguous ? [] : lookup.candidates;
    if (member?.declaration.kind === 'enumerator')
      return resultOf(resolver.typeOfEnumerator(member.declaration, member.owner.scope));
    if (!member || !isField(member)) return undefined;
    const value = declaredValue(resolver, member.declaration, member.owner.scope);
    if (!value || !object || isStatic(member) || isReference(resolver.typeOfField(member))) return value;
    const isFrozen = isConst(object.type) && !member.declaration.specifiers.includes('mutable');
    return {
      type: isFrozen ? wrap('const', value.type) : value.type,
      category: object.category === 'lvalue' ? 'lvalue' : 'xvalue',
    };
  }
}
