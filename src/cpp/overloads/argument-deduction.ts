import { flatten, unboundParameters } from '../names/template-parameters.js';
import type { FunctionDeclaration, TemplateParameter, TypeRef } from '../syntax/summary.js';
import { type Scope, withBindings } from '../types/class-instance.js';
import { compareTypes } from '../types/compare-types.js';
import { deduceAll, DEDUCED } from '../types/deduction.js';
import { namesIn } from '../types/type-refs.js';
import {
  bare,
  decayed,
  isDependent,
  isReference,
  packOf,
  type Type,
  UNKNOWN,
  unqualified,
  wrap,
} from '../types/types.js';
import { all, type Argument, type Call, type Callable, type Truth, type Value } from './callable.js';
import { includesQualifiers, qualifiersOf } from './conversion-sequence.js';
import { standardName } from './library-conversions.js';
import { isOpen, type StandardConversions, type TypeParts } from './standard-conversions.js';

/** Judges the expressions in a declaration, which takes the layer below this one. */
export interface ConstraintJudge {
  /** Its requires-clauses, concepts and `enable_if`s, with the arguments that the scope holds. */
  isSatisfied(declaration: FunctionDeclaration, scope: Scope): Truth;
  /** [temp.constr.order]: whether the first is at least as constrained as the second. */
  subsumes(a: Callable, b: Callable): Truth;
}

type Deductions = Map<string, Type>;

function nameOf({ name }: TemplateParameter, index: number): string {
  return name || `#${index}`;
}

function withoutQualifiers(type: Type, removed: number): Type {
  if (type.kind === 'array') return wrap('array', withoutQualifiers(type.of, removed));
  const left = qualifiersOf(type) & ~removed;
  const plain = left & 2 ? wrap('volatile', unqualified(type)) : unqualified(type);
  return left & 1 ? wrap('const', plain) : plain;
}

/** [temp.deduct.type]: nothing is deduced from `typename A<T>::type`, nor from the standard's aliases of such. */
export function isNonDeduced(type: TypeRef, parameters: readonly string[]): boolean {
  if (type.kind !== 'named') return type.kind === 'decltype' || ('of' in type && isNonDeduced(type.of, parameters));
  const last = type.name.at(-1)!;
  if (type.name[0]!.name === 'std' && last.args && last.name.endsWith('_t')) return true;
  return namesIn({ kind: 'named', name: type.name.slice(0, -1) }).some((name) => parameters.includes(name));
}

/** Template argument deduction from a call, [temp.deduct.call], and partial ordering, [temp.func.order]. */
export class ArgumentDeduction {
  constructor(
    private readonly parts: TypeParts,
    private readonly standard: StandardConversions,
  ) {}

  /** The scope that holds the template's arguments, or false where deduction fails. */
  deduce({ declaration, scope }: Callable, call: Call): { scope: Scope; isCertain: boolean } | false {
    const template = declaration.template ?? [];
    const given = call.templateArgs ?? [];
    if (given.length > template.length && !template.some(({ isPack }) => isPack)) return false;
    const bindings = unboundParameters(template, (name, i) => DEDUCED + (name || `#${i}`));
    for (const [i, parameter] of template.slice(0, given.length).entries()) {
      bindings.set(nameOf(parameter, i), parameter.isPack ? packOf(given.slice(i)) : given[i]!);
      if (parameter.isPack) break;
    }
    const open = template.map(nameOf).filter((name) => bindings.get(name)!.key.startsWith(DEDUCED));
    const patternScope = withBindings(scope, bindings);
    const deduced: Deductions = new Map();
    const match = (written: TypeRef, args: readonly Argument[]): Truth => {
      if (!namesIn(written).some((name) => open.includes(name)) || isNonDeduced(written, open)) return true;
      const [pattern] = this.parts.resolver.resolveAll([written], patternScope);
      if (!pattern) return undefined;
      return pattern.kind === 'pack'
        ? this.fromPack(pattern.of, args, deduced)
        : !args.length || this.fromArgument(pattern, args[0], deduced);
    };
    const { explicitObject, parameters } = declaration;
    const verdict = all([
      !explicitObject || match(explicitObject.type, [call.object]),
      ...parameters.map(({ type }, i) => match(type, call.args.slice(i))),
      ...given.map((argument, i) => this.suits(argument, template[i])),
    ]);
    if (verdict === false) return false;
    const bound = new Map(bindings);
    for (const [i, parameter] of template.entries()) {
      const name = nameOf(parameter, i);
      if (!open.includes(name)) continue;
      const fallback = (): Type | undefined =>
        parameter.isPack
          ? packOf([])
          : parameter.default && this.parts.resolver.resolve(parameter.default, withBindings(scope, new Map(bound)));
      const argument = deduced.get(name) ?? (verdict ? fallback() : UNKNOWN);
      if (!argument) return false;
      bound.set(name, argument);
    }
    return { scope: withBindings(scope, bound), isCertain: verdict === true };
  }

  /** Negative where the first is more specialised for a call with that many arguments; undefined where not known. */
  order(a: Callable, b: Callable, count: number): number | undefined {
    const patterns = (callable: Callable, prefix: string): Type[] =>
      this.parts.resolver.resolveAll(
        callable.declaration.parameters.slice(0, count).map(({ type }) => type),
        withBindings(
          callable.scope,
          unboundParameters(callable.declaration.template, (_, i) => `${prefix}${i}`),
        ),
      );
    const isAsSpecialised = (one: Callable, other: Callable): Truth => {
      const [args, against] = [patterns(one, '@').map(bare), patterns(other, DEDUCED).map(bare)];
      const isPack = (types: Type[]): boolean => types.at(-1)?.kind === 'pack';
      if (isPack(args) && !isPack(against)) return false;
      const expanded = args.map((each) => (each.kind === 'pack' ? bare(each.of) : each));
      const last = against.at(-1);
      const filled = last?.kind === 'pack' ? [...against.slice(0, -1), wrap('pack', bare(last.of))] : against;
      const verdict = deduceAll(filled.map(decayed), expanded.map(decayed), new Map());
      return verdict === 'unknown' ? undefined : verdict === 'same';
    };
    // Compilers differ on these.
    const isIrregular = ({ declaration: { explicitObject, parameters, template = [] } }: Callable): boolean =>
      !!explicitObject || parameters.slice(0, count).some(({ type }) => isNonDeduced(type, template.map(nameOf)));
    if (isIrregular(a) || isIrregular(b)) return undefined;
    const [forward, backward] = [isAsSpecialised(a, b), isAsSpecialised(b, a)];
    if (forward === undefined || backward === undefined) return undefined;
    if (!forward || !backward) return +backward - +forward;
    const others = patterns(b, '@');
    const ties = patterns(a, '@').map((one, i) => {
      const [left, right] = [one, others[i] ?? one].map((each) => (each.kind === 'pack' ? each.of : each)) as [
        Type,
        Type,
      ];
      if (!isReference(left) || !isReference(right)) return 0;
      if (left.kind !== right.kind) return left.kind === 'lvalue' ? -1 : 1;
      return +includesQualifiers(right.of, left.of) - +includesQualifiers(left.of, right.of);
    });
    const hasPack = ({ declaration }: Callable): number =>
      +declaration.parameters.some(({ type }) => type.kind === 'pack');
    return +ties.includes(1) - +ties.includes(-1) || hasPack(a) - hasPack(b);
  }

  /** A type cannot stand for a value, nor a value for a type. */
  private suits(argument: Type, parameter: TemplateParameter | undefined): Truth {
    if (!parameter || parameter.isTemplate || argument.kind === 'unknown') return parameter ? undefined : true;
    if (argument.kind === 'value') return !!parameter.declaredAs;
    return parameter.declaredAs?.kind === 'builtin' ? (isOpen(argument) ? undefined : false) : true;
  }

  private fromPack(pattern: Type, args: readonly Argument[], deduced: Deductions): Truth {
    const each = args.map((argument) => {
      const own: Deductions = new Map();
      return { verdict: this.fromArgument(pattern, argument, own), own };
    });
    for (const name of each[0]?.own.keys() ?? [])
      deduced.set(name, packOf(flatten(each.map(({ own }) => own.get(name) ?? UNKNOWN))));
    return all(each.map(({ verdict }) => verdict));
  }

  private fromArgument(pattern: Type, argument: Argument, deduced: Deductions): Truth {
    if (!argument) return undefined;
    if (Array.isArray(argument)) {
      const list = bare(pattern);
      if (list.kind === 'array') return undefined;
      const element = standardName(list) === 'initializer_list' && 'args' in list ? list.args[0] : undefined;
      return !element || all(argument.map((item) => this.fromArgument(element, item, deduced)));
    }
    return this.fromValue(pattern, argument, deduced);
  }

  private fromValue(pattern: Type, { type, category }: Value, deduced: Deductions): Truth {
    if (!isReference(pattern)) return this.fromType(decayed(pattern), decayed(type), deduced);
    if (pattern.kind === 'rvalue' && pattern.of.kind === 'parameter')
      return this.fromType(pattern.of, category === 'lvalue' ? wrap('lvalue', type) : type, deduced);
    return this.fromQualified(pattern.of, type, deduced);
  }

  /** What a reference or a pointer leads to may gain qualifiers. */
  private fromQualified(pattern: Type, type: Type, deduced: Deductions): Truth {
    const plain = unqualified(pattern);
    if (plain.kind === 'parameter')
      return this.fromType(plain, withoutQualifiers(type, qualifiersOf(pattern)), deduced);
    return this.fromType(plain, unqualified(type), deduced);
  }

  private fromType(pattern: Type, type: Type, deduced: Deductions): Truth {
    if (pattern.kind === 'unknown' || pattern.kind === 'array') return undefined;
    if (pattern.kind === 'pointer' && type.kind === 'pointer')
      return (
        !(type.of.kind === 'function' && qualifiersOf(pattern.of)) && this.fromQualified(pattern.of, type.of, deduced)
      );
    const attempt = (candidate: Type): Truth => {
      // A library's default arguments are not in sight.
      if (
        pattern.kind === 'external' &&
        candidate.kind === 'external' &&
        pattern.name === candidate.name &&
        pattern.args.length !== candidate.args.length
      )
        return undefined;
      const trial = new Map(deduced);
      const verdict = deduceAll([pattern], [candidate], trial);
      if (verdict === 'same') for (const [name, each] of trial) deduced.set(name, each);
      return (
        verdict === 'same' || (verdict === 'unknown' || isDependent(candidate) || isOpen(candidate) ? undefined : false)
      );
    };
    const direct = attempt(type);
    const derived = direct === false && 'name' in pattern ? this.standard.instanceOf(type) : undefined;
    if (!derived || !('name' in pattern))
      return direct === false && type.kind === 'class' && 'name' in pattern ? undefined : direct;
    const { hierarchy } = this.parts;
    const bases = [...hierarchy.ancestorsOf(derived).keys()].filter(({ name }) => name === pattern.name);
    if (bases.length > 1 || (!bases.length && hierarchy.unresolvedBasesOf(derived).length)) return undefined;
    const [base] = bases;
    return (
      !!base &&
      compareTypes(base.type, type) !== 'same' &&
      attempt(pattern.kind === 'external' ? { ...pattern, args: base.type.args, key: base.type.key } : base.type)
    );
  }
}
