import type { Resolver } from '../names/resolver.js';
import { bindArguments } from '../names/template-parameters.js';
import { all, type Callable, type Truth } from '../overloads/callable.js';
import type { Overloads } from '../overloads/overloads.js';
import { isClass, isOpen } from '../overloads/standard-conversions.js';
import { REFINED_CONCEPTS, traitHolds } from '../overloads/type-traits.js';
import type { FunctionDeclaration, NameRef, TypeRef } from '../syntax/summary.js';
import { boundTo, type Scope, withBindings } from '../types/class-instance.js';
import { spellName, spellType } from '../types/spelling.js';
import { namesIn } from '../types/type-refs.js';
import { bare, isDependent, type Type, unqualified } from '../types/types.js';
import { unboundParameters } from '../names/template-parameters.js';
import type { Expression, Place, Requirement } from './body.js';
import type { Expressions } from './expressions.js';
import { integerValue } from './literals.js';
import { definitionAt } from './placeholders.js';
import { isValid, type ValidityParts } from './validity.js';

interface Parts extends ValidityParts {
  resolver: Resolver;
  overloads: Overloads;
  expressions: Expressions;
}

const MOST_NESTED = 12;
const SIZES = new Map(
  Object.entries({
    1: 'bool,char,signed char,unsigned char',
    2: 'short,unsigned short',
    4: 'int,unsigned int,float',
    8: 'long,unsigned long,long long,unsigned long long,double',
  }).flatMap(([size, names]) => names.split(',').map((name) => [name, BigInt(size)] as const)),
);
const POINTER_SIZE = 8n;
const COMPARISONS: Record<string, (a: bigint, b: bigint) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);
const any = (truths: readonly Truth[]): Truth => not(all(truths.map(not)));

/** Requires-clauses, concepts and substitution failures, as in [temp.constr] and [temp.deduct.general]. */
export class Constraints {
  private depth = 0;

  constructor(private readonly parts: Parts) {}

  isSatisfied(declaration: FunctionDeclaration, scope: Scope): Truth {
    const { template, requires, returns, parameters } = declaration;
    if (!template && !requires) return true;
    const place = { definition: { ...definitionAt(scope), declaration } };
    const written = template ? [returns, ...parameters.map(({ type }) => type)] : [];
    const own = (template ?? []).map(({ name }) => name);
    const verdicts = (template ?? []).map(({ name, declaredAs, default: fallback }, i): Truth => {
      const argument = boundTo(name || `#${i}`, scope);
      const isConcept = declaredAs?.kind === 'named' && this.isConcept(declaredAs.name, scope);
      if (isConcept)
        return (
          argument &&
          all(
            (argument.kind === 'arguments' ? argument.args : [argument]).map((each) =>
              this.holds(declaredAs.name, scope, each),
            ),
          )
        );
      return all([declaredAs, fallback].map((type) => !type || this.isWellFormed(type, scope, own, place)));
    });
    return all([
      ...verdicts,
      ...written.map((type) => this.isWellFormed(type, scope, own, place)),
      !requires || this.truthOf(this.parts.expressions.lower(requires, scope, place)),
    ]);
  }

  subsumes(a: Callable, b: Callable): Truth {
    const [mine, theirs] = [this.conjunctsOf(a), this.conjunctsOf(b)];
    if (!theirs.written.length) return true;
    if (!mine.written.length) return false;
    if (theirs.written.every((each) => mine.implied.includes(each))) return true;
    return mine.isPlain && theirs.isPlain ? false : undefined;
  }

  /** The value of a constant condition. */
  truthOf(expression: Expression): Truth {
    if (expression.kind === 'unary' && expression.operator === '!') return not(this.truthOf(expression.operand));
    if (expression.kind === 'requires')
      return all(expression.requirements.map((each) => this.isMet(each, expression.place)));
    if (expression.kind === 'binary') {
      const { operator, left, right } = expression;
      if (operator === '&&' || operator === '||')
        return (operator === '&&' ? all : any)([this.truthOf(left), this.truthOf(right)]);
      const [a, b] = [this.numberOf(left), this.numberOf(right)];
      return a === undefined || b === undefined ? undefined : COMPARISONS[operator]?.(a, b);
    }
    if (expression.kind === 'fold') return this.fold(expression);
    const number = this.numberOf(expression);
    if (number !== undefined) return number !== 0n;
    return expression.kind === 'name' ? this.holds(expression.name, expression.place.scope()) : undefined;
  }

  private fold({ operator, args: [pattern, other], place }: Expression & { kind: 'fold' }): Truth {
    if (other || pattern?.kind !== 'name' || (operator !== '&&' && operator !== '||')) return undefined;
    const scope = place.scope();
    const name = namesIn({ kind: 'named', name: pattern.name }).find(
      (each) => boundTo(each, scope)?.kind === 'arguments',
    );
    const pack = name ? boundTo(name, scope) : undefined;
    if (pack?.kind !== 'arguments') return undefined;
    return (operator === '&&' ? all : any)(
      pack.args.map((each) => this.holds(pattern.name, withBindings(scope, new Map([[name!, each]])))),
    );
  }

  private numberOf(expression: Expression): bigint | undefined {
    if (expression.kind === 'literal')
      return /^(?:true|false)$/.test(expression.text)
        ? BigInt(expression.text === 'true')
        : integerValue(expression.text);
    const name =
      expression.kind === 'unevaluated'
        ? expression.name
        : expression.kind === 'name' && expression.name.length === 1
          ? expression.name[0]!.name
          : undefined;
    const bound = name ? boundTo(name, expression.place.scope()) : undefined;
    if (!bound) return undefined;
    if (expression.kind !== 'unevaluated') return bound.kind === 'value' ? integerValue(bound.key) : undefined;
    if (expression.operator === 'sizeof')
      return bare(bound).kind === 'pointer' ? POINTER_SIZE : SIZES.get(bare(bound).key);
    return expression.operator === 'sizeof...' && bound.kind === 'arguments' && !isDependent(bound)
      ? BigInt(bound.args.length)
      : undefined;
  }

  private isConcept(name: NameRef, scope: Scope): boolean {
    const last = name.at(-1)!.name;
    if (name[0]!.name === 'std') return last !== 'type' && !last.endsWith('_t');
    return !!this.parts.resolver.conceptNamed(name, scope);
  }

  private nested(work: () => Truth): Truth {
    if (this.depth >= MOST_NESTED) return undefined;
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  /** A concept or a trait. `subject` goes before the arguments that are written. */
  private holds(name: NameRef, scope: Scope, subject?: Type): Truth {
    const { resolver, overloads, expressions } = this.parts;
    const trait = name.at(-1)!.name === 'value' && name.length > 1 ? name.at(-2)! : name.at(-1)!;
    const args = [...(subject ? [subject] : []), ...resolver.resolveAll(trait.args ?? [], scope)];
    if (name[0]!.name === 'std') return traitHolds(overloads, trait.name, args);
    const concept = resolver.conceptNamed(name, scope);
    const bindings = concept && bindArguments(resolver, concept.declaration.template ?? [], args, concept.scope);
    if (bindings)
      return this.nested(() =>
        this.truthOf(expressions.lower(concept.declaration.constraint, withBindings(concept.scope, bindings))),
      );
    const value = subject ? undefined : resolver.resolveName(name, scope);
    return value?.kind === 'value' && /^\d+$/.test(value.key) ? value.key !== '0' : undefined;
  }

  private isMet(requirement: Requirement, place: Place): Truth {
    if (requirement.kind === 'nested') return this.truthOf(requirement.value);
    if (requirement.kind === 'type') return this.namesType(requirement.name, place.scope());
    const { value, result, isNoexcept } = requirement;
    const type = result && this.parts.expressions.referenceTo(value);
    return all([
      isValid(this.parts, value),
      !isNoexcept || undefined,
      !result || (type && this.holds(result, place.scope(), type)),
    ]);
  }

  /** Whether the type can be formed. Only what depends on the template's own parameters can fail. */
  private isWellFormed(type: TypeRef, scope: Scope, own: readonly string[], place?: Pick<Place, 'definition'>): Truth {
    const { resolver, expressions } = this.parts;
    if (type.kind === 'decltype') return isValid(this.parts, expressions.lower(type.operand, scope, place));
    if (type.kind !== 'named') return 'of' in type ? this.isWellFormed(type.of, scope, own, place) : true;
    if (!namesIn(type).some((name) => own.includes(name))) return true;
    const { name } = type;
    const guard = name.find((part) => part.name === 'enable_if' || part.name === 'enable_if_t');
    if (guard?.args?.[0]) return this.truthOf(expressions.lower(spellType(guard.args[0]), scope, place));
    const inArguments = all(
      name.flatMap(({ args = [] }) => args.map((each) => this.isWellFormed(each, scope, own, place))),
    );
    if (inArguments === false || (name.length === 1 && !name[0]!.args)) return inArguments;
    const { args } = name.at(-1)!;
    const template = args && resolver.resolveName([...name.slice(0, -1), { name: name.at(-1)!.name }], scope);
    if (template?.kind !== 'template' || template.declaration.kind !== 'alias')
      return all([inArguments, this.namesType(name, scope)]);
    const { type: aliased, template: parameters = [] } = template.declaration;
    // An argument such as `!is_same_v<T, int>` has no value as a type, so it is judged here.
    const given = args!.flatMap((each): Type[] => {
      const resolved = resolver.resolveAll([each], scope);
      const truth =
        resolved[0] && isOpen(resolved[0]) && resolved[0].kind !== 'value'
          ? this.truthOf(expressions.lower(spellType(each), scope, place))
          : undefined;
      return truth === undefined ? resolved : [{ kind: 'value', key: `${+truth}` }];
    });
    const bindings = bindArguments(resolver, parameters, given, template.scope);
    return all([
      inArguments,
      bindings &&
        this.nested(() => this.isWellFormed(aliased, withBindings(template.scope, bindings), [...bindings.keys()])),
    ]);
  }

  private namesType(name: NameRef, scope: Scope): Truth {
    const { resolver, overloads, lookup, hierarchy } = this.parts;
    const isMember = name.length > 1 && (!!name.at(-2)!.args || !!boundTo(name.at(-2)!.name, scope));
    const type = unqualified(resolver.resolveName(name, scope));
    if (!isMember) return !isOpen(type) || name.at(-1)!.name === 'void_t' || undefined;
    const outer = unqualified(resolver.resolveName(name.slice(0, -1), scope));
    if (!isOpen(type) && outer.kind === 'external') return true;
    if (isOpen(outer) || !isClass(outer)) return isOpen(outer) ? undefined : false;
    const owner = overloads.standard.instanceOf(outer);
    const found = owner && lookup.find(owner, name.at(-1)!.name);
    if (!found || found.isUncertain || found.isAmbiguous) return undefined;
    if (found.candidates[0]) return found.candidates[0].access === 'public' || undefined;
    return owner.isBuiltIn || hierarchy.unresolvedBasesOf(owner).length ? undefined : false;
  }

  /** The concepts that a declaration is constrained by, those that they imply, and whether that is all there is to them. */
  private conjunctsOf({ declaration, scope: outer }: Callable): {
    written: string[];
    implied: string[];
    isPlain: boolean;
  } {
    const { resolver, expressions } = this.parts;
    const found = { written: [] as string[], implied: [] as string[], isPlain: true };
    const scope = withBindings(
      outer,
      unboundParameters(declaration.template, (_, i) => `#${i}`),
    );
    const add = (expression: Expression, depth: number): void => {
      if (expression.kind === 'binary' && expression.operator === '&&')
        for (const each of [expression.left, expression.right]) add(each, depth);
      else if (
        expression.kind === 'name' &&
        this.isConcept(expression.name, expression.place.scope()) &&
        !/_v$|^value$/.test(expression.name.at(-1)!.name)
      )
        addConcept(expression.name, expression.place.scope(), [], depth);
      else {
        found.isPlain &&=
          !(expression.kind === 'binary' && expression.operator === '||') && expression.kind !== 'unreadable';
        // An atomic constraint equals only itself.
        if (!depth) found.written.push(`${outer.path}:${declaration.line}:${found.written.length}`);
      }
    };
    const addConcept = (name: NameRef, at: Scope, subject: Type[], depth: number): void => {
      const last = name.at(-1)!;
      const args = [...subject, ...resolver.resolveAll(last.args ?? [], at)];
      const keyOf = (concept: string): string => `${concept}<${args.map(({ key }) => key).join()}>`;
      if (!depth) found.written.push(keyOf(last.name));
      found.implied.push(keyOf(last.name), keyOf(REFINED_CONCEPTS.get(last.name) ?? last.name));
      const concept = resolver.conceptNamed(name, at);
      const bindings =
        concept && depth < MOST_NESTED
          ? bindArguments(resolver, concept.declaration.template ?? [], args, concept.scope)
          : undefined;
      if (!bindings)
        found.isPlain &&= /^std::(?:\w*integral|floating_point)$/.test(
          spellName(name.map((part) => ({ name: part.name }))),
        );
      else {
        const body = expressions.lower(concept!.declaration.constraint, withBindings(concept!.scope, bindings));
        // A concept that only renames others is subsumed by them, which these lists cannot show.
        found.isPlain &&= body.kind !== 'name' || /_v$/.test(body.name.at(-1)!.name);
        add(body, depth + 1);
      }
    };
    for (const [i, { declaredAs }] of (declaration.template ?? []).entries())
      if (declaredAs?.kind === 'named' && this.isConcept(declaredAs.name, scope))
        addConcept(declaredAs.name, scope, [{ kind: 'parameter', key: `#${i}` }], 0);
    if (declaration.requires) add(expressions.lower(declaration.requires, scope), 0);
    return found;
  }
}
