import type { SpecialMembers } from '../classes/special-members.js';
import { type ClassInstance, has, isStatic, type Method } from '../types/class-instance.js';
import { bare, decayed, type Type, unqualified, wrap } from '../types/types.js';
import { ArgumentDeduction, type ConstraintJudge } from './argument-deduction.js';
import { isArithmetic } from './arithmetic.js';
import { bestOf, type Ranking, type Viable } from './best-viable.js';
import {
  all,
  type Argument,
  arityOf,
  type Call,
  type Callable,
  callableOf,
  type Resolution,
  resultOf,
  type Truth,
  type Value,
} from './callable.js';
import { type CandidateParts, type CandidateSet, constructorsOf, conversionFunctionsOf } from './candidates.js';
import { compareSequences, type Conversion, includesQualifiers, Rank, type Sequence } from './conversion-sequence.js';
import { ImplicitConversions } from './implicit-conversions.js';
import { standardName } from './library-conversions.js';
import { takesEveryCallOf } from './own-calls.js';
import { StandardConversions, type TypeParts } from './standard-conversions.js';

export interface OverloadParts extends TypeParts, CandidateParts {
  specialMembers: SpecialMembers;
  constraints: ConstraintJudge;
}

const ELLIPSIS: Sequence = { form: 'ellipsis', rank: Rank.exact };
const MOST_NESTED_RESOLUTIONS = 16;
const NO_FUNCTIONS: CandidateSet = { functions: [], isOpen: false };

function isExplicit({ declaration: { specifiers } }: Callable): Truth {
  return specifiers.includes('maybe-explicit') ? undefined : specifiers.includes('explicit');
}

/** The type of `*this` in a member function. */
export function objectTypeOf(
  { declaration: { qualifiers } }: Pick<Callable, 'declaration'>,
  owner: ClassInstance,
): Type {
  const type = qualifiers.includes('volatile') ? wrap('volatile', owner.type) : owner.type;
  return qualifiers.includes('const') ? wrap('const', type) : type;
}

/** Overload resolution, as in [over.match]. */
export class Overloads {
  readonly standard: StandardConversions;
  readonly conversions: ImplicitConversions;
  private readonly deduction: ArgumentDeduction;
  private depth = 0;

  constructor(private readonly parts: OverloadParts) {
    this.standard = new StandardConversions(parts);
    this.conversions = new ImplicitConversions(this.standard, this);
    this.deduction = new ArgumentDeduction(parts, this.standard);
  }

  /** With `isOperator`, a function outside a class takes the object as its first argument. */
  resolve({ functions, isOpen }: CandidateSet, call: Call, isOperator = false): Resolution {
    const viable = functions.flatMap((candidate) => {
      if (!isOperator || candidate.owner) return this.viable(candidate, call) ?? [];
      const free = this.viable(candidate, { args: [call.object, ...call.args] });
      return free ? { ...free, conversions: free.conversions.slice(1), parameters: free.parameters.slice(1) } : [];
    });
    return bestOf(viable, isOpen, this.ranking);
  }

  /** [over.match.ctor], among the constructors that are declared. A list tries those that take one first. */
  constructorFor(owner: ClassInstance, args: readonly Argument[], isList: boolean): Resolution {
    const set = constructorsOf(this.parts, owner);
    const takesList = (each: Callable): boolean => {
      const [first] = each.declaration.parameters;
      return !!first && standardName(bare(this.parts.resolver.resolve(first.type, each.scope))) === 'initializer_list';
    };
    const forLists = isList && args.length ? set.functions.filter(takesList) : [];
    const first = forLists.length ? this.resolve({ ...set, functions: forLists }, { args: [[...args]] }) : undefined;
    return first && first.kind !== 'none' ? first : this.resolve(set, { args });
  }

  conversionTo(value: Value, target: Type, options: { bindsDirectly?: boolean; isDirect?: boolean }): Resolution {
    const [source, made] = [unqualified(value.type), unqualified(target)];
    const setOf = (type: Type, gather: typeof constructorsOf): CandidateSet => {
      const owner = type.kind === 'class' ? type.definition() : undefined;
      return owner ? gather(this.parts, owner) : type.kind === 'class' ? { functions: [], isOpen: true } : NO_FUNCTIONS;
    };
    const [constructors, functions] = [setOf(made, constructorsOf), setOf(source, conversionFunctionsOf)];
    const viable: Viable[] = [];
    const add = (candidate: Callable, found: Viable | undefined, isAllowed: Truth): void => {
      if (found && isAllowed !== false)
        viable.push({ ...found, isCertain: found.isCertain && !!isAllowed && isExplicit(candidate) !== undefined });
    };
    for (const candidate of constructors.functions) {
      const found = isExplicit(candidate) ? undefined : this.viable(candidate, { args: [value] }, false);
      add(
        candidate,
        found && { ...found, conversions: found.conversions.slice(1), parameters: found.parameters.slice(1) },
        true,
      );
    }
    for (const candidate of functions.functions) {
      const { template } = candidate.declaration;
      const returned = this.returnTypeOf(candidate);
      if (isExplicit(candidate) && !(options.isDirect && bare(returned).key === bare(target).key)) continue;
      const result = template ? 'unknown' : this.fromResult(resultOf(returned), target, !!options.bindsDirectly);
      const plain = {
        ...candidate,
        declaration: template ? { ...candidate.declaration, template: undefined } : candidate.declaration,
      };
      const found = result === 'none' ? undefined : this.viable(plain, { object: value, args: [] });
      add(
        candidate,
        found && { ...found, callee: candidate, result: typeof result === 'string' ? undefined : result },
        result !== 'unknown' || undefined,
      );
    }
    return bestOf(viable, constructors.isOpen || functions.isOpen, this.ranking);
  }

  listInitializes(items: readonly Argument[], target: Type): Truth {
    const owner = this.standard.instanceOf(target);
    if (!owner) return undefined;
    const { functions, isOpen } = constructorsOf(this.parts, owner);
    if (functions.length || isOpen) {
      const { kind } = this.constructorFor(owner, items, true);
      // One item may also convert to the class, and go to the implicit copy.
      const mayConvert = items.length === 1 && (Array.isArray(items[0]) || items[0]?.type.kind !== 'builtin');
      return kind === 'unknown' || (kind === 'none' && mayConvert) ? undefined : kind !== 'none';
    }
    const { fields } = owner;
    const isAggregate =
      !owner.declaration.bases.length && fields.every(({ declaration }) => declaration.access === 'public');
    const types = fields.map((field) => this.parts.resolver.typeOfField(field));
    if (!items.length) return true;
    const isPolymorphic = this.parts.hierarchy
      .withBases(owner)
      .some(({ methods }) => methods.some((each) => has(each, 'virtual')));
    if (isPolymorphic && items.length > 1) return false;
    if (!isAggregate || !types.every((type) => isArithmetic(unqualified(type)))) return undefined;
    return items.length <= types.length && all(items.map((item, i) => this.conversions.converts(item, types[i]!)));
  }

  /** Whether anyone can convert the class to that base. */
  isOpenBase(derived: ClassInstance, base: ClassInstance): boolean {
    const [found, other] = this.parts.lookup.search(derived, (each) => each === base);
    return !other && found?.count === 1 && found.access === 'public';
  }

  returnTypeOf({ declaration, scope }: Callable): Type {
    return this.parts.resolver.resolve(declaration.returns, scope);
  }

  parametersOf({ declaration, scope }: Callable): Type[] {
    return this.parts.resolver
      .resolveAll(
        declaration.parameters.map(({ type }) => type),
        scope,
      )
      .map(decayed);
  }

  takesEveryCallOf(hider: Method, hidden: Method): boolean {
    return takesEveryCallOf({ ...this.parts, overloads: this }, hider, hidden);
  }

  /** Whether a constraint rules the function out in this instantiation, whatever the call. */
  isSwitchedOff({ owner, declaration }: Method): boolean {
    const deduced = this.deduction.deduce(callableOf({ owner, declaration }), {
      args: declaration.parameters.map(() => undefined),
    });
    return !!deduced && this.parts.constraints.isSatisfied(declaration, deduced.scope) === false;
  }

  private fromResult(result: Value, target: Type, bindsDirectly: boolean): Conversion {
    if (!bindsDirectly) return this.conversions.convert(result, target, false);
    const related = this.standard.isRelated(result.type, bare(target));
    if (!related) return related === false ? 'none' : 'unknown';
    return (target.kind === 'lvalue') === (result.category === 'lvalue')
      ? this.conversions.convert(result, target, false)
      : 'none';
  }

  /** [over.match.viable] */
  private viable(declared: Callable, call: Call, allowsUser = true): Viable | undefined {
    const { declaration } = declared;
    const { least, most } = arityOf(declaration);
    if (call.args.length < least || call.args.length > most) return undefined;
    if (declaration.template ? !declaration.template.length : call.templateArgs) return undefined;
    if (this.depth >= MOST_NESTED_RESOLUTIONS)
      return { callee: declared, declared, conversions: [], parameters: [], isCertain: false };
    this.depth++;
    try {
      const deduced = declaration.template
        ? this.deduction.deduce(declared, call)
        : { scope: declared.scope, isCertain: true };
      const isSatisfied = deduced && this.parts.constraints.isSatisfied(declaration, deduced.scope);
      if (!deduced || isSatisfied === false) return undefined;
      const callee = { ...declared, scope: deduced.scope };
      const parameters = this.parametersOf(callee);
      // Deduction may add to a pack whose first arguments are written out.
      const mayGrow = !!call.templateArgs?.length && most === Infinity && !declaration.isVariadic;
      const isExpanded = !mayGrow && !parameters.some(({ kind }) => kind === 'pack' || kind === 'unknown');
      if (mayGrow && least === declaration.parameters.length - 1 && call.args.length < parameters.length)
        return undefined;
      if (isExpanded && call.args.length > parameters.length && !declaration.isVariadic) return undefined;
      const [objectType, object] = this.objectConversion(callee, call.object);
      const conversions = [object];
      for (const [i, argument] of call.args.entries()) {
        if (conversions.includes('none')) break;
        const parameter = parameters[i];
        conversions.push(
          parameter ? this.conversions.convert(argument, parameter, allowsUser) : isExpanded ? ELLIPSIS : 'unknown',
        );
      }
      if (conversions.includes('none')) return undefined;
      const isCertain = deduced.isCertain && !!isSatisfied;
      return {
        callee,
        declared,
        conversions: conversions as Viable['conversions'],
        parameters: [objectType, ...parameters],
        isCertain,
      };
    } finally {
      this.depth--;
    }
  }

  /** [over.match.funcs] */
  private objectConversion(callee: Callable, object: Value | undefined): [Type | undefined, Conversion | undefined] {
    const { owner, declaration, seenIn = owner } = callee;
    if (!owner || !seenIn || declaration.name === owner.declaration.name || isStatic({ owner, declaration }))
      return [undefined, undefined];
    if (declaration.explicitObject) {
      const type = this.parts.resolver.resolve(declaration.explicitObject.type, callee.scope);
      return [type, this.conversions.convert(object, type)];
    }
    const referred = objectTypeOf(callee, seenIn);
    const type = wrap(declaration.qualifiers.endsWith('&&') ? 'rvalue' : 'lvalue', referred);
    if (!object || declaration.qualifiers === '?') return [type, 'unknown'];
    if (declaration.qualifiers.endsWith('&')) return [type, this.conversions.convert(object, type, false)];
    const reference = { referred, isRvalue: false, isNeutral: true };
    return [
      type,
      includesQualifiers(referred, object.type)
        ? { ...this.standard.toBase(object.type, referred), reference }
        : 'none',
    ];
  }

  private readonly ranking: Ranking = {
    sequences: (a, b) => compareSequences(a, b, (derived, base) => this.parts.hierarchy.isOrDerivesFrom(derived, base)),
    tieBreak: (a, b) => {
      const [one, other] = [a.declared, b.declared];
      const byResult = a.result && b.result ? this.ranking.sequences(a.result, b.result) : 0;
      const byTemplate = +!!one.declaration.template - +!!other.declaration.template;
      if (byResult || byTemplate) return byResult || byTemplate;
      if (one.declaration.template && !one.owner !== !other.owner) return undefined;
      const bySpecialisation = one.declaration.template
        ? this.deduction.order(one, other, a.conversions.length - 1)
        : 0;
      if (bySpecialisation !== 0) return bySpecialisation;
      const [forward, backward] = [
        this.parts.constraints.subsumes(one, other),
        this.parts.constraints.subsumes(other, one),
      ];
      if (forward === undefined || backward === undefined) return undefined;
      if (forward === backward) return 0;
      // Constraints order only functions with the same parameters; compilers differ on those of two classes.
      const keys = ({ owner, declaration }: Callable): string =>
        owner
          ? this.parts.overrides
              .parametersOf({ owner, declaration })
              .map(({ key }) => key)
              .join()
          : '?';
      if (!one.owner || !other.owner) return undefined;
      if (keys(one) !== keys(other)) return 0;
      return one.owner === other.owner ? +backward - +forward : undefined;
    },
  };
}
