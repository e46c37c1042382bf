// Which function a call runs, and whether it is followed.
import type { Expression, ExpressionOf } from '../../code/body.js';
import { arityOf, type Callable } from '../../overloads/callable.js';
import { type ClassInstance, isMethod, isStatic, type Method } from '../../types/class-instance.js';
import { bare, classOf, isReference, type Type } from '../../types/types.js';
import { invoke } from './control-flow.js';
import { evaluate, evaluateAll, objectOf } from './evaluation.js';
import { isMovable, lvalue, type Operand, type Value } from './heap.js';
import { callLibrary, callLibraryMember, callLibraryObject, isModelled } from './library-models.js';
import { build, initializerOf, isTracked } from './lifetimes.js';
import { assignObject } from './objects.js';
import { isComparison } from './path.js';
import { type Run, Stop } from './run.js';
import { escape, unknownCall } from './unknown-calls.js';

export function callableOf({ owner, declaration }: Method): Callable {
  return { owner, declaration, scope: owner.scope };
}

function mayAccept(run: Run, parameter: Type, argument: Operand): boolean {
  const { instance, value } = argument.cell;
  const wanted = bare(parameter);
  if (parameter.kind === 'rvalue' && wanted.kind === 'class' && !isMovable(argument)) return false;
  if (instance)
    return (
      wanted.kind !== 'builtin' &&
      wanted.kind !== 'pointer' &&
      (wanted.kind !== 'class' || run.parts.hierarchy.withBases(instance).some((each) => each.name === wanted.name))
    );
  if (run.focus.followedClassOf(wanted))
    return run.focus.natureOf(argument.cell.type) === 'deduced' ? !value : bare(argument.cell.type).key === wanted.key;
  return value?.kind !== 'address' || (wanted.kind !== 'builtin' && !wanted.key.endsWith('nullptr_t'));
}

/** The only one that can take these objects, for calls whose types are known only here, as inside `make_unique`. */
export function chooseAmong(
  run: Run,
  candidates: readonly Callable[],
  self: Operand | undefined,
  args: readonly Operand[],
): Callable | undefined {
  const counted = candidates.filter(({ declaration }) => {
    const { least, most } = arityOf(declaration);
    return least <= args.length && args.length <= most && !declaration.specifiers.includes('deleted');
  });
  const viable = counted.filter(({ declaration, scope }) =>
    declaration.template || declaration.isVariadic
      ? true
      : args.every((each, i) =>
          mayAccept(run, run.parts.resolver.resolve(declaration.parameters[i]!.type, scope), each),
        ),
  );
  const byConstness = viable.filter(
    ({ declaration }) => declaration.qualifiers.startsWith('const') === !!self?.isConst,
  );
  const [only, other] = viable.length > 1 ? byConstness : viable;
  return other ? undefined : only;
}

/** The final overrider, where the object's class is known. */
function dispatched(run: Run, callee: Callable, { cell }: Operand): Callable | undefined {
  const { overrides, hierarchy } = run.parts;
  const method = { owner: callee.owner!, declaration: callee.declaration };
  if (!overrides.isVirtual(method)) return callee;
  const overrider =
    cell.instance &&
    hierarchy
      .withBases(cell.instance)
      .flatMap((each) => each.methodsNamed(method.declaration.name))
      .find((each) => overrides.compareSignatures(each, method) === 'same');
  return overrider && callableOf(overrider);
}

/** Reading another file has its price, so only what can bear on ownership is looked for. */
function isWorthFollowing(
  run: Run,
  { declaration, owner, scope }: Callable,
  self: Operand | undefined,
  args: readonly Operand[],
): boolean {
  if (owner?.isBuiltIn) return false;
  if (self) {
    const isBystander = run.focus.isOwn(owner) && !run.focus.isCentral(owner) && !run.isGeneric;
    if (isBystander) return !!declaration.body || args.some((each) => isTracked(run, each));
    return !!self.cell.instance || run.focus.isOwn(owner) || run.focus.isState(owner);
  }
  if (args.some((each) => isTracked(run, each))) return true;
  if (run.isGeneric ? run.focus.isOwn(owner) || run.focus.isState(owner) : declaration.body) return true;
  const mayGiveState = declaration.returns.kind === 'pointer' || declaration.returns.kind === 'named';
  return (
    mayGiveState &&
    run.focus.pimpls.length > 0 &&
    run.focus.mayGiveState(run.parts.resolver.resolve(declaration.returns, scope))
  );
}

export function callFunction(
  run: Run,
  written: Callable,
  object: Operand | undefined,
  args: readonly Operand[],
  at?: { call: Expression; isQualified: boolean },
): Operand {
  const { owner, declaration } = written;
  if (declaration.specifiers.includes('noreturn')) throw new Stop('exits');
  const self =
    owner && object && !isStatic({ owner, declaration })
      ? lvalue(object.cell, declaration.qualifiers.startsWith('const'))
      : undefined;
  const callee = self && !at?.isQualified ? dispatched(run, written, self) : written;
  if (
    self &&
    declaration.name === 'operator=' &&
    self.cell.instance &&
    args[0]?.cell.instance &&
    run.parts.hierarchy.isOrDerivesFrom(args[0].cell.instance, owner!) &&
    classOf(run.parts.overrides.parametersOf({ owner: owner!, declaration })[0]) === owner
  ) {
    run.namedBases.add(owner!.type.key);
    assignObject(run, self.cell, callee?.owner ?? owner!, args[0]);
    return self;
  }
  const isUnusual = !!at && !self && !!run.usualCalls && !run.usualCalls.has(at.call);
  const body =
    callee && (isUnusual || isWorthFollowing(run, callee, self, args)) ? run.parts.bodies.ofCallee(callee) : undefined;
  const result = body && invoke(run, body, args, { self });
  if (result) return result;
  if (isUnusual) throw new Stop('unknown');
  if (self && owner) run.namedBases.add(owner.type.key);
  if (self && !self.isConst && !self.cell.instance) run.noteChange(self.cell);
  return unknownCall(run, self, args, callee ?? written);
}

/** By the class that the object has, or by `of`. */
export function callMember(
  run: Run,
  self: Operand,
  name: string,
  args: readonly Operand[],
  of: ClassInstance | undefined = self.cell.instance,
): Operand {
  const methods = of
    ? run.parts.lookup.find(of, name).candidates.flatMap((each) => (isMethod(each) ? callableOf(each) : []))
    : [];
  const callee = chooseAmong(run, methods, self, args);
  return callee ? callFunction(run, callee, self, args) : unknownCall(run, self, args);
}

/** An object as a truth value or a pointer, by its conversion function. */
export function convert(run: Run, object: Operand, wantsBool: boolean): Value {
  const all = run.parts.hierarchy
    .withBases(object.cell.instance!)
    .flatMap(({ methods }) => methods.filter(({ declaration }) => declaration.isConversion));
  const suited = all.filter(({ declaration }) => (declaration.name === 'operator bool') === wantsBool);
  const callee = chooseAmong(run, (suited.length ? suited : all).map(callableOf), object, []);
  const result = callee ? callFunction(run, callee, object, []) : unknownCall(run, undefined, [object]);
  return result.cell.instance ? run.path.fresh() : run.load(result.cell);
}

/** Undefined where the operator is built in, or a smart pointer's, or an assignment that needs no resolving. */
export function overloaded(
  run: Run,
  expression: Expression,
  operator: string,
  operands: readonly Operand[],
): Operand | undefined {
  const [first, ...rest] = operands as [Operand, ...Operand[]];
  const isFollowed = ({ cell }: Operand): boolean => !!cell.instance && (!cell.isBuffer || operator === '=');
  if (!operands.some(isFollowed)) {
    const isOpaque = operator !== '=' && operands.some(({ cell }) => run.focus.natureOf(cell.type) === 'object');
    if (!isOpaque) return undefined;
    if (!isComparison(operator)) return callLibraryMember(run, first, `operator${operator}`, rest);
    for (const { cell } of operands) run.checkAlive(cell);
    return run.result();
  }
  if (operator === '=' && !first.cell.instance) return undefined;
  const target = run.parts.expressions.targetOf(expression);
  if (target.kind === 'function') {
    const isReversed =
      target.object && target.object !== 'this' && expression.kind === 'binary' && target.object === expression.right;
    const isRewritten = isComparison(operator) && target.callee.declaration.name !== `operator${operator}`;
    if (isReversed || isRewritten)
      return unknownCall(
        run,
        undefined,
        operands.map(({ cell }) => lvalue(cell, true)),
      );
    return target.object
      ? callFunction(run, target.callee, first, rest)
      : callFunction(run, target.callee, undefined, operands);
  }
  const { instance } = first.cell;
  if (operator === '=' && instance) {
    // The static type tells whose assignment it is, as in `static_cast<Base&>(*this) = other`.
    const seenAs = expression.kind === 'binary' ? classOf(run.parts.expressions.typeOf(expression.left)) : undefined;
    const of = seenAs && run.parts.hierarchy.isOrDerivesFrom(instance, seenAs) ? seenAs : instance;
    run.namedBases.add(of.type.key);
    if (!of.isBuiltIn) assignObject(run, first.cell, of, rest[0]!);
    return lvalue(first.cell);
  }
  if (instance && run.parts.lookup.find(instance, `operator${operator}`).candidates.length)
    return callMember(run, first, `operator${operator}`, rest);
  return target.kind === 'builtin' || operator === '!' ? undefined : unknownCall(run, undefined, operands);
}

/** A lambda, or another object with a call operator. */
export function callObject(run: Run, object: Operand, args: readonly Operand[]): Operand {
  const { value, instance } = object.cell;
  if (instance) return callMember(run, object, 'operator()', args);
  if (value?.kind !== 'closure') return callLibraryObject(run, object, args);
  const result = invoke(run, value.lambda.body, args, { self: value.self, captures: value.locals });
  if (!result) escape(run, value);
  return result ?? unknownCall(run, undefined, args);
}

function callOnObject(run: Run, expression: ExpressionOf<'call'>, callee: ExpressionOf<'member'>): Operand {
  const { name } = callee.name.at(-1)!;
  const object = objectOf(run, callee.object, callee.isArrow);
  const args = evaluateAll(run, expression.args);
  run.step(expression.line);
  if (
    isModelled(run, object.cell) ||
    (name === 'data' && object.cell.isBuffer && !callee.isArrow && run.parts.expressions.fieldOf(callee.object))
  )
    return callLibraryMember(run, object, name, args);
  const target = run.parts.expressions.targetOf(expression);
  if (target.kind === 'function' && !target.callee.owner?.isBuiltIn)
    return callFunction(run, target.callee, object, args, { call: expression, isQualified: target.isQualified });
  if (!object.cell.instance) return callLibraryMember(run, object, name, args);
  return callUnresolvedMember(run, object, expression, args);
}

/** An implicit assignment, a member of a base from outside the repository, or one whose types only the run knows. */
function callUnresolvedMember(
  run: Run,
  self: Operand,
  { callee }: ExpressionOf<'call'>,
  args: readonly Operand[],
): Operand {
  const { hierarchy, lookup, resolver } = run.parts;
  const path = callee.kind === 'name' || callee.kind === 'member' ? callee.name : [];
  const { name } = path.at(-1)!;
  const named = path.length > 1 ? resolver.resolveName(path.slice(0, -1), callee.place.scope()) : undefined;
  const of = named ? classOf(named) : self.cell.instance;
  if (named) run.namedBases.add(named.key);
  if (of && !of.isBuiltIn && name === 'operator=' && args[0]) {
    assignObject(run, self.cell, of, args[0]);
    return self;
  }
  if (of && lookup.find(of, name).candidates.some(({ owner }) => !owner.isBuiltIn))
    return callMember(run, self, name, args, of);
  self.cell.storage.hasEscaped = true;
  for (const { type, base } of hierarchy.basesOf(self.cell.instance!))
    if (!named && (!base || base.isBuiltIn)) run.namedBases.add(type.key);
  return unknownCall(
    run,
    undefined,
    args.filter(({ cell }) => !cell.instance),
  );
}

export function call(run: Run, expression: ExpressionOf<'call'>): Operand {
  const { expressions } = run.parts;
  const { callee } = expression;
  const { self, locals } = run.frame;
  run.calls.add(expression);
  if ((callee.kind !== 'name' && callee.kind !== 'member') || expressions.fieldOf(callee))
    return callObject(run, evaluate(run, callee), evaluateAll(run, expression.args));
  if (callee.kind === 'member') return callOnObject(run, expression, callee);

  const { name } = callee.name.at(-1)!;
  const [forwarded] = expression.args;
  const original = name === 'forward' && forwarded?.kind === 'local' ? locals.get(forwarded.variable) : undefined;
  if (original) return { ...original, category: original.category === 'lvalue' ? 'lvalue' : 'xvalue' };
  const target = expressions.targetOf(expression);
  if (target.kind === 'construct' && !isReference(target.type))
    return build(run, target.type, initializerOf(run, target.type, { style: 'direct', args: expression.args }));
  const args = evaluateAll(run, expression.args);
  run.step(expression.line);
  const isOfLibrary = target.kind === 'function' && !!target.callee.owner?.isBuiltIn;
  if (target.kind === 'function' && !isOfLibrary)
    return callFunction(run, target.callee, target.object && self, args, {
      call: expression,
      isQualified: target.isQualified,
    });
  const candidates = target.kind === 'unknown' ? target.candidates : [];
  const isMember =
    name === 'operator=' || (target.kind === 'function' ? !!target.object : candidates.some(({ owner }) => owner));
  if (self?.cell.instance && (isMember || isOfBase(run, self, callee)))
    return callUnresolvedMember(run, self, expression, args);
  const chosen = chooseAmong(run, candidates, undefined, args);
  if (chosen && args.some(({ cell }) => cell.instance)) return callFunction(run, chosen, undefined, args);
  return callLibrary(run, expression, callee, args);
}

function isOfBase(run: Run, self: Operand, { name, place }: ExpressionOf<'name'>): boolean {
  const edges = name.length > 1 ? run.parts.hierarchy.unresolvedBasesOf(self.cell.instance!) : [];
  const named = edges.length ? run.parts.resolver.resolveName(name.slice(0, -1), place.scope()) : undefined;
  return edges.some(({ type }) => type.key === named?.key);
}
