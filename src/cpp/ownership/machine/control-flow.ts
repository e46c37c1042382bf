// Walks one path through a lowered body.
import type { Block, Body, Exit, Expression, Step, Variable } from '../../code/body.js';
import { isReference, type Type, UNKNOWN } from '../../types/types.js';
import { literalOf } from './constants.js';
import { conditionOf, evaluate, truthOf, valueOf } from './evaluation.js';
import { asReference, lvalue, type Operand, xvalue } from './heap.js';
import { bind, destroy, initializerOf } from './lifetimes.js';
import { Abandon, BUDGET, type Frame, type Run, Stop } from './run.js';
import { forget } from './unknown-calls.js';

const RECURSIONS = 3;

export function endTemporaries(run: Run): void {
  const temporaries = run.frames.at(-1)?.temporaries ?? run.outermost;
  while (temporaries.length) destroy(run, temporaries.pop()!);
}

export function declare(run: Run, variable: Variable): Operand {
  const { initializer, storage, written, place } = variable;
  const typeOf = (): Type => run.parts.expressions.resolve(written, place);
  if (storage === 'static' || !initializer) {
    const cell = run.globals.get(variable) ?? run.foreign(typeOf);
    if (storage === 'static') run.globals.set(variable, cell);
    return lvalue(cell);
  }
  const type = typeOf();
  const local = bind(run, type, initializerOf(run, type, initializer));
  // A reference keeps a temporary alive.
  return run.adopt(local.cell) ? { ...local, category: 'prvalue' } : local;
}

function end(run: Run, variable: Variable): void {
  const { locals } = run.frame;
  const local = locals.get(variable);
  if (!local) return;
  if (local.category === 'prvalue') destroy(run, local.cell);
  locals.delete(variable);
}

function perform(run: Run, step: Step): void {
  run.step(step.line);
  if (step.kind === 'evaluate') evaluate(run, step.value);
  else if (step.kind === 'declare') run.frame.locals.set(step.variable, declare(run, step.variable));
  else if (step.kind === 'end') end(run, step.variable);
  else if (step.kind === 'unreadable') throw new Abandon(run.frame);
  endTemporaries(run);
}

function resultOf(run: Run, value: Expression, ends: readonly Variable[], isLambda: boolean): Operand {
  const { frame } = run;
  const { declaration, scope } = frame.body.definition;
  const type =
    declaration.kind === 'function' && !isLambda ? run.parts.resolver.resolve(declaration.returns, scope) : UNKNOWN;
  const local = value.kind === 'local' && !isReference(type) ? frame.locals.get(value.variable) : undefined;
  // A local that is returned is built in the caller's place, or moved there.
  const isOwnLocal =
    value.kind === 'local' &&
    local?.category === 'prvalue' &&
    (ends.includes(value.variable) || frame.body.parameters.includes(value.variable));
  if (isOwnLocal && local.cell.instance && (type.kind === 'unknown' || type.key === local.cell.type.key)) {
    frame.locals.delete(value.variable);
    return local;
  }
  const given = isOwnLocal
    ? { style: 'copy' as const, args: [xvalue(local.cell)] }
    : initializerOf(run, type, { style: 'copy', args: [value] });
  const result = bind(run, type, given);
  return type.kind === 'rvalue' ? xvalue(result.cell) : result;
}

function nextOf(run: Run, exit: Exclude<Exit, { kind: 'return' }>): Block {
  const { path } = run;
  switch (exit.kind) {
    case 'jump':
    case 'try':
      return exit.to;
    case 'branch':
      return truthOf(run, conditionOf(run, exit.condition), exit) ? exit.whenTrue : exit.whenFalse;
    case 'switch': {
      const value = valueOf(run, conditionOf(run, exit.value, false));
      const taken = exit.cases.find((each) =>
        truthOf(run, run.result(path.combine('==', value, valueOf(run, evaluate(run, each.value)))), each),
      );
      return taken?.to ?? exit.otherwise;
    }
    case 'either':
      path.at = exit;
      return exit.targets.find((_, i) => i === exit.targets.length - 1 || path.choose())!;
    case 'throw':
      throw new Stop('exits');
  }
}

function execute(run: Run, isLambda: boolean): Operand | undefined {
  const { frame } = run;
  const visits = new Map<Block, { count: number; choices: number; undecided: number }>();
  for (let block = frame.body.blocks[0]!; ;) {
    const last = visits.get(block);
    const count = (last?.count ?? 0) + 1;
    const undecided = last ? last.undecided + +(last.choices !== run.path.choiceCount) : 0;
    visits.set(block, { count, choices: run.path.choiceCount, undecided });
    // Two turns of a loop whose end is not known stand for any more. A long loop's counters become unknown.
    if (undecided > 2) throw new Stop('exits');
    if (count > 2 * BUDGET.loopTurns) throw new Abandon(frame);
    if (count > BUDGET.loopTurns) {
      for (const { cell, category } of frame.locals.values())
        if (category === 'prvalue' && cell.value?.kind === 'number') cell.value = run.path.fresh();
    }
    for (const step of block.steps) if (step.kind !== 'initialize') perform(run, step);
    const { exit } = block;
    run.step(exit.line);
    if (exit.kind === 'return') {
      const result = exit.value && resultOf(run, exit.value, exit.ends, isLambda);
      endTemporaries(run);
      for (const variable of exit.ends) end(run, variable);
      return result;
    }
    block = nextOf(run, exit);
    endTemporaries(run);
  }
}

/** What a call may add to the running of a body. */
export interface Activation {
  self?: Operand | undefined;
  /** A lambda's, for its body. */
  captures?: ReadonlyMap<Variable, Operand>;
  isByDefault?: boolean;
  isDestroying?: boolean;
  /** Runs in the new frame before the body, as a constructor's initialisers do. */
  prologue?(): void;
}

function bindParameters(run: Run, body: Body, args: readonly Operand[]): Pick<Frame, 'locals' | 'pack'> {
  const locals = new Map<Variable, Operand>();
  const { declaration } = body.definition;
  for (const [i, variable] of body.parameters.entries()) {
    const { written, place, name } = variable;
    if (written.kind === 'pack') return { locals, pack: { variable, items: args.slice(i).map(asReference) } };
    const byDefault =
      declaration.kind === 'function' ? declaration.parameters.find((each) => each.name === name)?.default : undefined;
    const argument = args[i] ?? run.result(byDefault === undefined ? undefined : literalOf(run, byDefault));
    if (written.kind === 'lvalue' || written.kind === 'rvalue')
      locals.set(variable, { ...asReference(argument), isConst: argument.isConst || written.of.kind === 'const' });
    else
      locals.set(
        variable,
        bind(run, run.parts.expressions.resolve(written, place), { style: 'copy', args: [argument] }),
      );
  }
  return { locals, pack: undefined };
}

/** The same function again and again, with nothing decided in between, never ends. */
function checkRecursion(run: Run, body: Body): void {
  const earlier = run.frames.filter((frame) => frame.body === body);
  if (earlier.length < RECURSIONS || run.isGeneric || earlier[0]!.choicesBefore !== run.path.choiceCount) return;
  throw run.misuse('recursion', body.definition.owner === run.focus.owner ? run.focus.pimpls[0]?.field : undefined);
}

/** Runs a body. Undefined where it had to be abandoned, so that the caller must take it as an unknown call. */
export function invoke(run: Run, body: Body, args: readonly Operand[], activation: Activation): Operand | undefined {
  const { frames, focus } = run;
  const { definition } = body;
  checkRecursion(run, body);
  if (frames.length >= BUDGET.callDepth || (run.isGeneric && frames.some((each) => each.body === body)))
    return undefined;
  const { locals, pack } = bindParameters(run, body, args);
  const caller = frames.at(-1);
  const isCentral = !caller || focus.isCentral(definition.owner) || (run.isGeneric && focus.isState(definition.owner));
  const frame: Frame = {
    body,
    self: activation.self,
    locals: new Map([...(activation.captures ?? []), ...locals]),
    pack,
    temporaries: [],
    line: definition.declaration.line,
    isByDefault: !!(activation.isByDefault || activation.isDestroying || caller?.isByDefault),
    isDestroying: !!(activation.isDestroying || caller?.isDestroying),
    choicesBefore: run.path.choiceCount,
    choicesLeft: isCentral ? Infinity : BUDGET.choicesPerHelper,
    lastStep: Math.min(caller?.lastStep ?? Infinity, isCentral ? Infinity : run.steps + BUDGET.stepsPerHelper),
  };
  const depth = frames.push(frame) - 1;
  run.definitions.add(definition);
  try {
    activation.prologue?.();
    const result = execute(run, !!activation.captures);
    for (const parameter of body.parameters.toReversed()) end(run, parameter);
    frames.pop();
    return result?.category === 'prvalue' ? run.temporary(result.cell) : (result ?? run.result());
  } catch (signal) {
    if (!(signal instanceof Abandon) || signal.frame !== frame) throw signal;
    for (const { locals: own, temporaries } of frames.splice(depth)) {
      const cells = [...own.values()].flatMap(({ cell, category }) => (category === 'prvalue' ? cell : []));
      for (const cell of [...cells, ...temporaries]) forget(run, cell);
    }
    return undefined;
  }
}
