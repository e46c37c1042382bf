// Which constructors run when an object is made, as in [class.base.init].
import { lastLineOf } from '../classes/definitions.js';
import { type Body, expressionsIn, type Initializer, type Step, stepsIn } from '../code/body.js';
import type { Construction } from '../code/flows.js';
import type { Callable } from '../overloads/callable.js';
import { constructorsOf } from '../overloads/candidates.js';
import { type ClassInstance, has } from '../types/class-instance.js';
import { bare, classOf } from '../types/types.js';
import type { BodyParts } from './parts.js';

export type Initialiser = Step & { kind: 'initialize' };

export interface Constructor {
  owner: ClassInstance;
  /** Undefined for the implicit one. An inherited one is a base's. */
  callee: Callable | undefined;
  /** Undefined for one that is implicit, defaulted or inherited. */
  body: Body | undefined;
}

/** How a constructor has a base, or the rest of its own work, done. */
export interface ConstructorCall {
  /** Undefined where it is not known which one runs, or what that does. */
  target: Constructor | undefined;
  /** Undefined where the initialiser list does not name the class. */
  initialiser: Initialiser | undefined;
  /** Without a target, the overloads among which it is. */
  candidates(): (Constructor | undefined)[];
}

export function isInherited({ owner, callee }: Constructor): boolean {
  return !!callee && callee.owner !== owner;
}

export function initialisersOf({ body }: Constructor): Initialiser[] {
  return body ? stepsIn(body).filter((step) => step.kind === 'initialize') : [];
}

/** Its definition, or failing that its class's head. */
export function linesOf({ owner, body }: Constructor): { path: string; line: number; lastLine: number } {
  const { path, declaration } = body?.definition ?? owner;
  return {
    path,
    line: declaration.line,
    lastLine: declaration.kind === 'function' ? lastLineOf(declaration) : declaration.line,
  };
}

function read(parts: BodyParts, owner: ClassInstance, callee: Callable | undefined): Constructor | undefined {
  if (owner.declaration.gaps.length || owner.isBuiltIn) return undefined;
  if (!callee || callee.owner !== owner) return { owner, callee, body: undefined };
  const definition = parts.definitions.ofMethod({ owner, declaration: callee.declaration });
  const body = definition && parts.bodies.ofCallee(callee);
  return definition && !body?.isPartial ? { owner, callee, body } : undefined;
}

function copiesOrMoves({ overrides }: BodyParts, { owner, declaration }: Callable): boolean {
  const [first, second] = declaration.parameters;
  if (!first || (first.type.kind !== 'lvalue' && first.type.kind !== 'rvalue') || (second && !second.hasDefault))
    return false;
  const [type] = overrides.parametersOf({ owner: owner!, declaration });
  return !!type && bare(type).key === owner!.type.key;
}

const hasImplicitDefault = (owner: ClassInstance): boolean => !owner.methodsNamed(owner.declaration.name).length;

/** The readable ones that make a new object, and so neither copy nor move. */
export function freshConstructorsOf(parts: BodyParts, owner: ClassInstance): Constructor[] {
  const declared = constructorsOf(parts, owner).functions.filter(
    (each) => !has({ owner, declaration: each.declaration }, 'deleted') && !copiesOrMoves(parts, each),
  );
  return [...declared, ...(hasImplicitDefault(owner) ? [undefined] : [])].flatMap(
    (callee) => read(parts, owner, callee) ?? [],
  );
}

/** How the constructor would initialise a direct or virtual base. With its own class, how it delegates. */
export function callOf(parts: BodyParts, caller: Constructor, made: ClassInstance): ConstructorCall {
  const { expressions, hierarchy } = parts;
  if (isInherited(caller) && hierarchy.isOrDerivesFrom(made, caller.callee!.owner!))
    return { target: read(parts, made, caller.callee), initialiser: undefined, candidates: () => [] };
  const entries = initialisersOf(caller).map((step) => ({ step, named: expressions.initializedBy(step) }));
  const initialiser = entries.find(({ named }) => named && 'type' in named && classOf(named.type) === made)?.step;
  const unclear = initialiser ? undefined : entries.find(({ named }) => !named);
  if (unclear) return { target: undefined, initialiser: unclear.step, candidates: () => [] };
  const given = initialiser?.initializer ?? { style: 'default', args: [] };
  const callee = expressions.constructorFor(made.type, given);
  const isKnown = callee ? !copiesOrMoves(parts, callee) : !given.args.length && hasImplicitDefault(made);
  const candidates = (): (Constructor | undefined)[] => {
    const args = given.args.map((each) => expressions.sites.argumentOf(each));
    const found = parts.overloads.constructorFor(made, args, given.style === 'list');
    // One argument of unknown type may go to the implicit copy.
    const isOpen = callee || found.kind !== 'unknown' || (args.length === 1 && !args[0]);
    return isOpen
      ? []
      : found.candidates.map((each) => (copiesOrMoves(parts, each) ? undefined : read(parts, made, each)));
  };
  return { target: isKnown ? read(parts, made, callee) : undefined, initialiser, candidates };
}

export function delegationOf(parts: BodyParts, caller: Constructor): ConstructorCall | undefined {
  const [only, other] = initialisersOf(caller);
  const named = only && !other ? parts.expressions.initializedBy(only) : undefined;
  return named && 'type' in named && classOf(named.type) === caller.owner
    ? callOf(parts, caller, caller.owner)
    : undefined;
}

/** Whether anyone could make an object of just this class with it, rather than only a subclass's part. */
export function makesWholeObjects(parts: BodyParts, { owner, callee }: Constructor): boolean {
  return callee?.declaration.access !== 'protected' && !parts.overrides.pureVirtualsOf(owner).length;
}

/** The initialisers of the function's variables that are made there. */
export function localsMadeBy(
  { bodies, expressions }: BodyParts,
  { definition, line, type }: Construction,
): Initializer[] {
  const steps = definition.declaration.kind === 'function' ? stepsIn(bodies.of(definition)!) : [];
  return steps.flatMap((step) =>
    step.kind === 'declare' && step.line === line && expressions.typeOfVariable(step.variable)?.key === type()?.key
      ? (step.variable.initializer ?? [])
      : [],
  );
}

/** The declared constructors that are known to run there. */
export function constructorsRunBy(parts: BodyParts, made: Construction): Callable[] {
  const { bodies, expressions } = parts;
  const ofExpressions = expressionsIn(bodies.of(made.definition)!).flatMap((each) => {
    const isHere = each.line === made.line && (each.kind === 'new' || each.kind === 'call' || each.kind === 'braces');
    const target = isHere ? expressions.targetOf(each) : undefined;
    return target?.kind === 'construct' ? (target.callee ?? []) : [];
  });
  const ofLocals = localsMadeBy(parts, made).flatMap((each) => expressions.constructorFor(made.type()!, each) ?? []);
  return [...ofExpressions, ...ofLocals];
}
