// The special members of the classes that are followed, written or as the compiler writes them.
import type { Body, Step } from '../../code/body.js';
import { ownsMemory } from '../../libraries/external-abilities.js';
import type { Callable } from '../../overloads/callable.js';
import type { BaseEdge, ClassInstance, Field, Method } from '../../types/class-instance.js';
import { copyFor, type Operation } from '../../types/operations.js';
import { bare, classOf } from '../../types/types.js';
import { callableOf, callMember, chooseAmong } from './calls.js';
import { endTemporaries, invoke } from './control-flow.js';
import { addressOf, type Cell, isMovable, lvalue, objectIn, type Operand } from './heap.js';
import { assign, BY_DEFAULT, construct, copyBytes, destroy, type Given, initializerOf } from './lifetimes.js';
import { type Run, Stop } from './run.js';
import { forget, unknownCall } from './unknown-calls.js';

type Initialization = Step & { kind: 'initialize' };

/** `memberwise` where it is implicit or defaulted. */
function codeOf(run: Run, instance: ClassInstance, method: Method | undefined): Body | 'memberwise' | undefined {
  const { focus, parts } = run;
  if (!method) return instance.declaration.gaps.length ? undefined : 'memberwise';
  const isAtHand = !!method.declaration.body || method.declaration.specifiers.includes('defaulted');
  const isBystander =
    focus.isOwn(instance) &&
    instance !== focus.owner &&
    !focus.pimpls.some(({ field }) => parts.hierarchy.isOrDerivesFrom(instance, field.owner));
  if (isBystander && !isAtHand && !run.isGeneric) return undefined;
  const definition = parts.definitions.ofMethod(method);
  if (!definition?.declaration.specifiers.includes('defaulted')) return parts.bodies.ofCallee(callableOf(method));
  run.definitions.add(definition);
  return 'memberwise';
}

/** The copy or move that an argument of the class's own type picks. */
function specialFor(
  run: Run,
  instance: ClassInstance,
  source: Operand,
  kind: 'constructor' | 'assignment',
): { method: Method | undefined } | undefined {
  const { hierarchy, specialMembers } = run.parts;
  const given = source.cell.instance ?? classOf(source.cell.type);
  if (!given || !hierarchy.isOrDerivesFrom(given, instance)) return undefined;
  const move = isMovable(source) ? specialMembers.of(instance, `move ${kind}`) : undefined;
  const isMoved = !!move && (move.origin === 'deleted' || (move.origin !== 'absent' && move.isDefined !== false));
  const operation: Operation = isMoved ? `move ${kind}` : copyFor(`move ${kind}`);
  const { origin, method } = specialMembers.of(instance, operation);
  if (origin === 'deleted') throw new Stop('unknown');
  if (instance === run.focus.owner) run.operations.add(operation);
  return { method };
}

/** The bases that a constructor or destructor sees to. Only the complete object's sees to the virtual ones. */
export function basesOf(
  { parts: { hierarchy } }: Pick<Run, 'parts'>,
  instance: ClassInstance,
  isComplete: boolean,
): BaseEdge[] {
  const all = isComplete ? hierarchy.withBases(instance).flatMap((each) => hierarchy.basesOf(each)) : [];
  const virtual = all.filter(
    ({ specifier, type }, i) =>
      specifier.isVirtual && i === all.findIndex((other) => other.specifier.isVirtual && other.type.key === type.key),
  );
  return [...virtual, ...hierarchy.basesOf(instance).filter(({ specifier }) => !specifier.isVirtual)];
}

function isFollowed(edge: BaseEdge): edge is BaseEdge & { base: ClassInstance } {
  return !!edge.base && !edge.base.isBuiltIn;
}

/** What a special member that cannot be followed does to its own class's part of the object. */
function unknownMember(
  run: Run,
  cell: Cell,
  instance: ClassInstance,
  method: Callable | Method | undefined,
  args: readonly Operand[],
): void {
  if (method && (args.length || !run.isGeneric))
    unknownCall(run, lvalue(cell), args, callableOf({ ...method, owner: instance }));
  else if (!run.isGeneric || args.length) unknownCall(run, lvalue(cell), args);
}

function memberwise(run: Run, cell: Cell, instance: ClassInstance, source: Operand, isAssignment: boolean): void {
  const category = isMovable(source) ? 'xvalue' : 'lvalue';
  run.checkAlive(source.cell);
  for (const field of instance.fields) {
    const [to, from] = [run.named(cell, field), run.named(source.cell, field)];
    const operand: Operand = {
      cell: from,
      category,
      isConst: source.isConst || field.declaration.type.kind === 'const',
    };
    const { kind } = field.declaration.type;
    if (from.isBuffer || field.declaration.variantOf !== undefined) copyBytes(run, to, from);
    else if (kind === 'lvalue' || kind === 'rvalue') run.store(to, addressOf(run.follow(run.load(from))));
    else if (from.blank === 'unknown' && !from.value && !from.instance && !to.instance && to.value?.kind !== 'address')
      to.clear('unknown');
    else if (isAssignment) assign(run, lvalue(to), operand);
    else construct(run, to, to.type, { style: 'direct', args: [operand] });
  }
}

function initializeByDefault(run: Run, cell: Cell, field: Field): void {
  const { bodies, definitions } = run.parts;
  const { declaration, owner } = field;
  if (!declaration.initializer) {
    const { kind } = declaration.type;
    const isPlain = kind === 'builtin' || kind === 'pointer' || declaration.variantOf !== undefined;
    if (isPlain || (run.isGeneric && !run.focus.isPimpl(field))) return;
    const part = run.part(cell, field);
    return construct(run, part, part.type, BY_DEFAULT);
  }
  const body = bodies.of(definitions.place({ declaration, scope: owner.scope }));
  const [step] = body?.blocks[0]?.steps ?? [];
  const initializer = step?.kind === 'declare' ? step.variable.initializer : undefined;
  const prologue = (): void => {
    const part = run.named(cell, field);
    construct(run, part, part.type, initializerOf(run, part.type, initializer!));
  };
  const empty = body &&
    initializer && {
      ...body,
      blocks: [{ steps: [], exit: { kind: 'return' as const, line: declaration.line, ends: [] } }],
    };
  if (!empty || !invoke(run, empty, [], { self: lvalue(cell), isByDefault: true, prologue }))
    forget(run, run.part(cell, field));
}

/** Bases and then fields, in the order of their declarations. */
function initializeParts(
  run: Run,
  cell: Cell,
  instance: ClassInstance,
  steps: readonly Initialization[],
  isComplete: boolean,
): void {
  const targets = steps.map((step) => ({ step, target: run.parts.expressions.initializedBy(step) }));
  if (targets.some(({ target }) => !target)) forget(run, cell);
  const stepOf = (key: string): Initialization | undefined =>
    targets.find(({ target }) => target && 'type' in target && bare(target.type).key === key)?.step;
  const givenBy = (step: Initialization, type: Cell['type']): Given => {
    run.step(step.line);
    return initializerOf(run, type, step.initializer);
  };
  const delegation = stepOf(instance.type.key);
  if (delegation) return constructAs(run, cell, instance, givenBy(delegation, instance.type), isComplete);
  for (const edge of basesOf(run, instance, isComplete)) {
    const step = stepOf(edge.type.key);
    const given = step ? givenBy(step, edge.type) : BY_DEFAULT;
    if (step) run.namedBases.add(edge.type.key);
    if (isFollowed(edge)) constructAs(run, cell, edge.base, given, false);
    else
      unknownCall(
        run,
        undefined,
        given.args.filter(({ cell: each }) => !each.instance),
      );
  }
  cell.instance = instance;
  for (const field of instance.fields) {
    const step = targets.find(
      ({ target }) => target && 'field' in target && target.field.declaration === field.declaration,
    )?.step;
    if (!step) initializeByDefault(run, cell, field);
    else {
      const part = run.named(cell, field);
      construct(run, part, part.type, givenBy(step, part.type));
      endTemporaries(run);
    }
  }
}

function initializeAggregate(run: Run, cell: Cell, instance: ClassInstance, args: readonly Operand[]): void {
  const mayBeCopy =
    args.length === 1 &&
    instance.fields[0]?.declaration.type.kind !== 'lvalue' &&
    (!!args[0]!.cell.instance || (!args[0]!.cell.value && args[0]!.cell.type.kind === 'unknown'));
  if (mayBeCopy || instance.declaration.bases.length || args.length > instance.fields.length)
    return void unknownCall(run, lvalue(cell), args);
  instance.fields.forEach((field, i) => {
    if (!args[i]) return initializeByDefault(run, cell, field);
    const part = run.named(cell, field);
    construct(run, part, part.type, { style: 'copy', args: [args[i]] });
  });
}

function constructAs(run: Run, cell: Cell, instance: ClassInstance, given: Given, isComplete: boolean): void {
  const { args } = given;
  const [first, second] = args;
  const special = first && !second ? specialFor(run, instance, first, 'constructor') : undefined;
  const declared = run.parts.specialMembers.constructorsOf(instance);
  const callee = special
    ? special.method && callableOf(special.method)
    : (given.callee?.() ?? chooseAmong(run, declared.map(callableOf), undefined, args));
  const method = callee && { owner: callee.owner ?? instance, declaration: callee.declaration };
  const isInherited = !!method && method.owner.pattern() !== instance.pattern();
  const isImplicit = !!special || (!args.length && !declared.length);
  const code = isInherited || (!method && !isImplicit) ? undefined : codeOf(run, instance, method);
  const body = typeof code === 'object' && callee?.declaration.template ? run.parts.bodies.ofCallee(callee) : code;
  cell.instance ??= instance;
  if (body === 'memberwise' && special) {
    for (const edge of basesOf(run, instance, isComplete)) {
      run.namedBases.add(edge.type.key);
      if (isFollowed(edge)) constructAs(run, cell, edge.base, given, false);
    }
    memberwise(run, cell, instance, first!, false);
  } else if (body === 'memberwise') {
    if (given.style !== 'default' && isComplete && !method?.declaration.body && !run.isGeneric) cell.blank = 'zero';
    initializeParts(run, cell, instance, [], isComplete);
  } else if (body) {
    const steps = body.blocks.flatMap((block) => block.steps.filter((step) => step.kind === 'initialize'));
    const isGivenSource = args.map(objectIn).some(({ instance: of, storage }) => of && storage.isSource);
    const prologue = (): void => initializeParts(run, cell, instance, steps, isComplete);
    const activation = { self: lvalue(cell), isByDefault: !special && !isGivenSource, prologue };
    if (!invoke(run, body, args, activation)) unknownMember(run, cell, instance, method, args);
  } else if (
    !declared.length &&
    !isInherited &&
    given.style !== 'copy' &&
    !isImplicit &&
    !instance.members.some(({ declaration }) => declaration.kind === 'using')
  ) {
    if (!run.isGeneric) cell.blank = 'zero';
    initializeAggregate(run, cell, instance, args);
  } else unknownMember(run, cell, instance, isInherited ? undefined : (method ?? declared[0]), args);
  cell.instance = instance;
}

export function constructObject(run: Run, cell: Cell, instance: ClassInstance, given: Given): void {
  const isFromItsRemains = cell.endedAt && given.args[0]?.cell === cell;
  if (isFromItsRemains && instance.fields.some((field) => ownsMemory(bare(run.part(cell, field).type))))
    throw run.misuse('used after free', run.holderOf(cell), cell.endedAt, cell.storage);
  cell.endedAt = undefined;
  cell.clear('unset');
  constructAs(run, cell, instance, given, true);
}

export function assignObject(run: Run, cell: Cell, instance: ClassInstance, source: Operand): void {
  const special = specialFor(run, instance, source, 'assignment');
  if (!special) return void callMember(run, lvalue(cell), 'operator=', [source], instance);
  const code = codeOf(run, instance, special.method);
  if (code === 'memberwise') {
    for (const edge of run.parts.hierarchy.basesOf(instance)) {
      run.namedBases.add(edge.type.key);
      if (isFollowed(edge)) assignObject(run, cell, edge.base, source);
    }
    memberwise(run, cell, instance, source, true);
  } else if (!code || !invoke(run, code, [source], { self: lvalue(cell) })) {
    unknownMember(run, cell, instance, special.method, [source]);
  }
}

function destroyAs(run: Run, cell: Cell, instance: ClassInstance, isComplete: boolean): void {
  const method = run.parts.specialMembers.destructorOf(instance);
  const code = codeOf(run, instance, method);
  if (code !== 'memberwise' && !(code && invoke(run, code, [], { self: lvalue(cell), isDestroying: true }))) {
    // It knows only its own class's fields, and the bases' destructors still run.
    for (const field of instance.fields) forget(run, run.part(cell, field));
  }
  for (const { declaration } of instance.fields.toReversed()) {
    const part = cell.parts.get(declaration);
    if (part && declaration.variantOf === undefined) destroy(run, part);
  }
  for (const { base } of basesOf(run, instance, isComplete).filter(isFollowed).toReversed()) {
    cell.instance = base;
    destroyAs(run, cell, base, false);
  }
}

export function destroyObject(run: Run, cell: Cell): void {
  run.checkAlive(cell, false);
  const { instance } = cell;
  if (!instance) return forget(run, cell);
  // What a destructor names is no part of a copy.
  if (!run.isGeneric) destroyAs(run, cell, instance, true);
  cell.endedAt = run.site;
  cell.instance = instance;
}
