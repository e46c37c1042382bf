// Only the most derived class initialises a virtual base, as in [class.base.init].
import { type Expression, expressionsIn, type Variable } from '../code/body.js';
import { initializerArguments } from '../code/body-facts.js';
import { arityOf } from '../overloads/callable.js';
import { constructorsOf } from '../overloads/candidates.js';
import type { ClassInstance, Field } from '../types/class-instance.js';
import { bare } from '../types/types.js';
import { ConstantValues, defaultArgumentOf } from './constant-values.js';
import {
  callOf,
  type Constructor,
  delegationOf,
  freshConstructorsOf,
  type Initialiser,
  isInherited,
  makesWholeObjects,
} from './constructors.js';
import { FieldAccesses } from './field-accesses.js';
import type { BodyParts } from './parts.js';

export interface IgnoredInitialiser {
  base: ClassInstance;
  /** From the most derived class's constructor to the one whose initialiser is ignored. */
  chain: Constructor[];
  initialiser: Initialiser;
  /** The constructor that the initialiser asks for, where that is known. */
  wanted: Constructor | undefined;
  /** What each parameter along the chain is given. */
  given: Map<Variable, Expression | undefined>;
}

const MOST_CHAINED = 12;

function search(parts: BodyParts, found: Pick<IgnoredInitialiser, 'base' | 'chain' | 'given'>): IgnoredInitialiser[] {
  const { base, chain } = found;
  const caller = chain.at(-1)!;
  if (chain.length > MOST_CHAINED) return [];
  const delegation = delegationOf(parts, caller);
  const { initialiser, target: wanted } = callOf(parts, caller, base);
  if (!delegation && initialiser)
    return chain[0]!.owner !== caller.owner && initialiser.initializer.args.length && namesClass(parts, initialiser)
      ? [{ ...found, initialiser, wanted }]
      : [];
  const calls = delegation
    ? [delegation]
    : parts.hierarchy
        .basesOf(caller.owner)
        .flatMap((edge) => (edge.base && parts.hierarchy.isVirtualBase(edge.base, base) ? edge.base : []))
        .map((subclass) =>
          callOf(parts, parts.hierarchy.isVirtualBase(chain[0]!.owner, subclass) ? chain[0]! : caller, subclass),
        );
  const follow = (target: Constructor | undefined, written: Initialiser | undefined): IgnoredInitialiser[] => {
    if (!target || chain.some(({ body }) => body && body === target.body)) return [];
    const given = new Map(found.given);
    for (const [i, parameter] of isInherited(caller) ? [] : (target.body?.parameters.entries() ?? []))
      given.set(parameter, written?.initializer.args[i] ?? defaultArgumentOf(parts, target.callee!, i));
    return search(parts, { base, chain: [...chain, target], given });
  };
  return calls.flatMap(({ target, initialiser: written, candidates }) => {
    if (target) return follow(target, written);
    // Which overload runs does not matter where each of them passes arguments.
    const each = candidates().map((candidate) => follow(candidate, written)[0]);
    return each[0] && !each.includes(undefined) ? { ...each[0], wanted: undefined } : [];
  });
}

function namesClass({ expressions }: BodyParts, initialiser: Initialiser): boolean {
  return !!expressions.initializedBy(initialiser);
}

/** Whether the arguments only spell out the defaults. */
function asksForDefault(parts: BodyParts, { initialiser, wanted, given }: IgnoredInitialiser): boolean {
  const callee = wanted?.callee;
  if (!callee || arityOf(callee.declaration).least) return false;
  const values = new ConstantValues(parts, (parameter) => given.get(parameter));
  const types = parts.overrides.parametersOf({ owner: callee.owner!, declaration: callee.declaration });
  return initialiser.initializer.args.every((argument, i) => {
    const fallback = defaultArgumentOf(parts, callee, i);
    const verdict = fallback && types[i] ? values.compare(argument, fallback, types[i]) : 'different';
    // Two defaults that cannot be evaluated are likely to be one.
    return verdict === 'same' || (verdict === 'unknown' && isDefaultArgument(originOf(argument, given)));
  });
}

const isDefaultArgument = ({ place }: Expression): boolean => !place.definition.declaration.name;

function originOf(expression: Expression, given: IgnoredInitialiser['given']): Expression {
  const earlier = expression.kind === 'local' ? given.get(expression.variable) : undefined;
  return earlier ? originOf(earlier, given) : expression;
}

/** For each virtual base, a constructor of the class that leaves it to its default while a base passes it arguments. */
export function ignoredInitialisersOf(parts: BodyParts, derived: ClassInstance): IgnoredInitialiser[][] {
  const { hierarchy } = parts;
  const ancestors = [...hierarchy.ancestorsOf(derived).keys()];
  const takesArguments = (base: ClassInstance): boolean =>
    base.members.some(
      ({ declaration: each }) =>
        each.kind === 'using' ||
        (each.kind === 'function' && each.name === base.declaration.name && each.parameters.length > 0),
    );
  return ancestors
    .filter((base) => ancestors.some((subclass) => hierarchy.isVirtualBase(subclass, base) && !subclass.isBuiltIn))
    .filter((base) => takesArguments(base) && !hierarchy.isRepeated(derived, base))
    .map((base) =>
      freshConstructorsOf(parts, derived)
        .filter((each) => makesWholeObjects(parts, each) && !delegationOf(parts, each))
        // A constructor that is not written is deleted where the base has no default.
        .filter((each) => each.body || hasDefaultConstructor(parts, base))
        .filter((each) => !isInherited(each) || each.callee!.owner !== base)
        .flatMap(
          (each) =>
            search(parts, { base, chain: [each], given: new Map() }).find(
              (found) => !asksForDefault(parts, found) && !takesNoNotice(found),
            ) ?? [],
        ),
    )
    .filter((found) => found.length);
}

function takesNoNotice({ wanted }: IgnoredInitialiser): boolean {
  const body = wanted?.body;
  return !!body && body.blocks.every(({ steps }) => !steps.length) && !expressionsIn(body).length;
}

export function hasDefaultConstructor(parts: BodyParts, base: ClassInstance): boolean {
  const { functions, isOpen } = constructorsOf(parts, base);
  return (
    isOpen ||
    !base.methodsNamed(base.declaration.name).length ||
    functions.some(({ declaration }) => !arityOf(declaration).least && !declaration.specifiers.includes('deleted'))
  );
}

/** Whether the constructors that do run go on to set every field that the arguments were for. */
export function isMadeUpFor(parts: BodyParts, { base, chain, wanted }: IgnoredInitialiser): boolean {
  const fed = (wanted?.body ? initializerArguments(parts.expressions, wanted.body) : []).flatMap(
    ({ target, parameters }) => (parameters.length && 'owner' in target ? target : []),
  );
  const isSetBy = (constructors: readonly Constructor[], field: Field): boolean => {
    const accesses = new FieldAccesses(parts, field, chain[0]!.owner);
    return constructors.some(({ body }) => body && accesses.writes(body));
  };
  // Where it is not known what the arguments were for, only the class's own care for the base is a sign.
  return fed.length
    ? fed.every((field) => isSetBy(chain, field))
    : base.fields.some((field) => isSetBy(chain.slice(0, 1), field));
}

/** The arguments in the words of the most derived constructor, where each is a number or a parameter handed on as it is. */
export function argumentsAtTop(parts: BodyParts, found: IgnoredInitialiser): string[] | undefined {
  const { initialiser, given, chain, wanted } = found;
  const typeOf = (expression: Expression): string | undefined => {
    const type = parts.expressions.typeOf(expression);
    return type && bare(type).key;
  };
  const words = initialiser.initializer.args.map((argument) => {
    const origin = originOf(argument, given);
    if (!typeOf(origin) || typeOf(origin) !== typeOf(argument)) return undefined;
    if (origin.kind === 'literal') return /^(?:[\d.]|true|false|nullptr)/.test(origin.text) ? origin.text : undefined;
    return origin.kind === 'local' && chain[0]!.body?.parameters.includes(origin.variable)
      ? origin.variable.name
      : undefined;
  });
  const isCallable = wanted?.callee && wanted.callee.declaration.access !== 'private';
  return isCallable && !words.includes(undefined) ? (words as string[]) : undefined;
}
