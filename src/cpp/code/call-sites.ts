import type { Argument, Call, Callable, Value } from '../overloads/callable.js';
import { type CandidateParts, type CandidateSet, functionsAmong } from '../overloads/candidates.js';
import { CLOSURE } from '../overloads/library-conversions.js';
import { isOpen } from '../overloads/standard-conversions.js';
import type { NameRef, TypeRef } from '../syntax/summary.js';
import { namesIn } from '../types/type-refs.js';
import { type ClassInstance, isMethod } from '../types/class-instance.js';
import { bare, builtin, classOf, type Type, unqualified } from '../types/types.js';
import type { Expression, ExpressionOf, Place } from './body.js';
import { lvalue } from './builtin-operators.js';
import type { Meaning, Members, NameParts } from './name-meanings.js';

/** What call sites need to know of their operands. */
export interface Operands {
  valueOf(expression: Expression): Value | undefined;
  objectOf(expression: ExpressionOf<'member'>): Value | undefined;
  meaningOf(expression: ExpressionOf<'name' | 'member'>): Meaning;
}

interface Operation {
  /** `this` where it is implied. */
  object?: Expression | 'this';
  isArrow?: boolean;
  args: Expression[];
}

/** A choice among functions that the repository declares. */
export interface OverloadedSite extends Operation {
  kind: 'overloads';
  isQualified: boolean;
  isOperator: boolean;
  candidates: CandidateSet;
  call(): Call;
}

/** Of a function or a class that the repository does not declare. */
export interface LibrarySite extends Operation {
  kind: 'library';
  object?: Expression;
  name: string;
  templateArgs: Type[];
}

export type CallSite =
  | OverloadedSite
  | LibrarySite
  | { kind: 'construct'; type: Type; args: Expression[]; isList: boolean }
  /** A built-in operator, or a call through a pointer or of a lambda. */
  | { kind: 'builtin' }
  | { kind: 'unknown' };

/** An operator, as the call of the function that may stand behind it. */
export interface OperatorCall {
  name: string;
  object: Expression;
  args: Expression[];
  isPostfix: boolean;
}

const MEMBERS_ONLY = /^operator(?:=|\[\]|\(\)|->)$/;
const UNKNOWN_SITE: CallSite = { kind: 'unknown' };

export function operatorCallOf(expression: Expression): OperatorCall | undefined {
  const call = (
    operator: string,
    object: Expression,
    args: Expression[],
    isPostfix = false,
  ): OperatorCall | undefined =>
    operator === '...' || operator === '.*' ? undefined : { name: `operator${operator}`, object, args, isPostfix };
  switch (expression.kind) {
    case 'unary':
      return call(expression.operator, expression.operand, [], expression.isPostfix);
    case 'binary':
      return call(expression.operator, expression.left, [expression.right]);
    case 'index':
      return call('[]', expression.object, expression.args);
    case 'call':
      return call('()', expression.callee, expression.args);
    default:
      return undefined;
  }
}

/** Finds the candidates of each call and operator, as in [over.match.funcs]. */
export class CallSites {
  constructor(
    private readonly parts: NameParts & CandidateParts,
    private readonly operands: Operands,
  ) {}

  of(expression: Expression): CallSite {
    const { resolver } = this.parts;
    if (expression.kind === 'new' || expression.kind === 'braces') {
      const { args, style } =
        expression.kind === 'new' ? expression.initializer : { args: expression.args, style: 'list' };
      const type = expression.type && resolver.resolve(expression.type, expression.place.scope());
      return type ? { kind: 'construct', type, args, isList: style === 'list' } : UNKNOWN_SITE;
    }
    const named = expression.kind === 'call' ? this.ofNamed(expression) : undefined;
    const operator = operatorCallOf(expression);
    return named ?? (operator ? this.ofOperator(operator) : UNKNOWN_SITE);
  }

  argumentOf(expression: Expression): Argument {
    return expression.kind === 'braces' && !expression.type
      ? expression.args.map((each) => this.argumentOf(each))
      : this.operands.valueOf(expression);
  }

  callOf(object: Value | undefined, args: readonly Expression[], name?: NameRef, place?: Place): Call {
    const written = name?.at(-1)!.args;
    const templateArgs = written && place && this.parts.resolver.resolveAll(written, place.scope());
    return { object, args: args.map((each) => this.argumentOf(each)), templateArgs };
  }

  callOfOperator({ object, args, isPostfix }: OperatorCall): Call {
    const call = this.callOf(this.operands.valueOf(object), args);
    return isPostfix ? { ...call, args: [{ type: builtin('int'), category: 'prvalue' }] } : call;
  }

  /** The functions outside classes that an operator may mean. */
  freeOperators({ name, object, args }: OperatorCall): CandidateSet {
    if (MEMBERS_ONLY.test(name)) return { functions: [], isOpen: false };
    const { globals } = this.parts;
    const found = { entries: globals.find([name], object.place).entries, isOpen: false };
    return globals.functions(found, name, this.classesOf([object, ...args]), object.place);
  }

  memberCandidates({ lookup }: Members): CandidateSet {
    const set = functionsAmong(this.parts, lookup.candidates);
    return { functions: set.functions, isOpen: set.isOpen || lookup.isUncertain || lookup.isAmbiguous };
  }

  /** Undefined where the callee is an object. */
  private ofNamed({ callee, args, place }: ExpressionOf<'call'>): CallSite | undefined {
    if (callee.kind !== 'name' && callee.kind !== 'member') return undefined;
    const { name } = callee;
    const meaning = this.operands.meaningOf(callee);
    const templateArgs = (): Type[] => this.parts.resolver.resolveAll(name.at(-1)!.args ?? [], place.scope());
    const operation = callee.kind === 'member' ? { object: callee.object, isArrow: callee.isArrow, args } : { args };
    const overloaded = { kind: 'overloads', isQualified: name.length > 1, isOperator: false, ...operation } as const;
    switch (meaning.kind) {
      case 'type':
        return { kind: 'construct', type: meaning.type, args, isList: false };
      case 'members': {
        const [first] = meaning.lookup.candidates;
        if (!first || first.declaration.kind === 'field') return first ? undefined : UNKNOWN_SITE;
        if (!meaning.lookup.candidates.some(isMethod)) {
          const type = callee.kind === 'name' ? this.parts.resolver.resolveName(name, place.scope()) : undefined;
          return type && !isOpen(type) ? { kind: 'construct', type, args, isList: false } : UNKNOWN_SITE;
        }
        const call = (): Call => this.callOf(meaning.object ?? lvalue(meaning.naming.type), args, name, place);
        const object = operation.object ?? (meaning.object && 'this');
        return { ...overloaded, object, candidates: this.memberCandidates(meaning), call };
      }
      case 'free': {
        const candidates = this.freeFunctions(meaning.parts, name.length === 1 ? args : [], place);
        return candidates.functions.length
          ? { ...overloaded, candidates, call: () => this.callOf(undefined, args, name, place) }
          : { kind: 'library', name: meaning.parts.filter(Boolean).join('::'), templateArgs: templateArgs(), args };
      }
      case 'value':
        return undefined;
      case 'unknown': {
        const object = callee.kind === 'member' ? this.operands.objectOf(callee) : undefined;
        if (object && bare(object.type).kind === 'external' && this.operands.valueOf(callee)) return undefined;
        return object && bare(object.type).kind === 'external'
          ? { kind: 'library', name: name.at(-1)!.name, templateArgs: templateArgs(), ...operation }
          : UNKNOWN_SITE;
      }
    }
  }

  private freeFunctions(parts: string[], associating: readonly Expression[], place: Place): CandidateSet {
    const { globals } = this.parts;
    const isBuiltIn = parts[0] === 'std';
    const found = isBuiltIn ? { entries: [], isOpen: false } : globals.find(parts, place);
    const set = globals.functions(found, parts.at(-1)!, this.classesOf(associating), place);
    const mayBeMeant = ({ declaration }: Callable): boolean =>
      !isBuiltIn || declaration.parameters.some(({ type }) => this.namesOneOf(type, associating));
    return { functions: set.functions.filter(mayBeMeant), isOpen: set.isOpen };
  }

  /** Beside one of the standard's templates, only an overload for the argument's own class is chosen. */
  private namesOneOf(type: TypeRef, args: readonly Expression[]): boolean {
    const names = args.flatMap((each) => classOf(this.operands.valueOf(each)?.type)?.declaration.name ?? []);
    return namesIn(type).some((name) => names.includes(name));
  }

  private classesOf(args: readonly Expression[]): ClassInstance[] {
    return args.flatMap((each) => {
      const type = this.operands.valueOf(each)?.type;
      const plain = type && unqualified(type);
      return classOf(plain?.kind === 'pointer' ? plain.of : plain) ?? [];
    });
  }

  private ofOperator(operator: OperatorCall): CallSite {
    const { name, object, args } = operator;
    const value = this.operands.valueOf(object);
    const type = value && unqualified(value.type);
    if (!type || (isOpen(type) && type.kind !== 'external')) return UNKNOWN_SITE;
    if (type === CLOSURE || (type.kind === 'external' && name === 'operator&' && !args.length))
      return { kind: 'builtin' };
    if (type.kind === 'external') return { kind: 'library', name, object, templateArgs: [], args };
    const naming = classOf(type);
    const isUserType = (each: Type | undefined): boolean => each?.kind === 'class' || each?.kind === 'enum';
    const operands = [type, ...(MEMBERS_ONLY.test(name) ? [] : args.map((each) => this.operands.valueOf(each)?.type))];
    if (!operands.some((each) => isUserType(each && unqualified(each))))
      return operands.some((each) => each && unqualified(each).kind === 'external') && type.kind === 'array'
        ? UNKNOWN_SITE
        : { kind: 'builtin' };
    const members =
      naming &&
      this.memberCandidates({ kind: 'members', naming, lookup: this.parts.lookup.find(naming, name), object: value });
    // The address of an object is taken far too often to search for an overload outside its class.
    const free = name === 'operator&' && !args.length ? undefined : this.freeOperators(operator);
    const functions = [...(members?.functions ?? []), ...(free?.functions ?? [])];
    if (!functions.length)
      return type.kind !== 'class' || /^operator[&=,]$/.test(name) ? { kind: 'builtin' } : UNKNOWN_SITE;
    const candidates = { functions, isOpen: !!(members?.isOpen || free?.isOpen) };
    return {
      kind: 'overloads',
      object,
      args,
      isQualified: false,
      isOperator: true,
      candidates,
      call: () => this.callOfOperator(operator),
    };
  }
}
