// Whether a change to a copy shows in the original.
import { type Definition } from '../classes/definitions.js';
import { has, isSpecialName, isStatic, type Method } from '../types/class-instance.js';
import { isAssignment, type Operation } from '../types/operations.js';
import { unqualified, withoutReference } from '../types/types.js';
import { callableOf, callFunction } from './machine/calls.js';
import type { Explorer } from './machine/explorer.js';
import { type Cell, lvalue, type Site, type Value } from './machine/heap.js';
import type { Run } from './machine/run.js';
import type { Pimpl } from './pimpl.js';
import { argumentsFor, type Seed, type Seeds } from './seeds.js';
import { perform, stateOf } from './states.js';

export interface SharedWrite {
  pimpl: Pimpl;
  method: Method;
  definition: Definition;
  at: Site;
  /** Other functions take a state of their own before they write. */
  othersDetach: boolean;
}

/** Undefined where it is not known. */
export type CopyMeaning = 'independent' | SharedWrite | undefined;

type Effect = 'detaches' | 'unknown' | 'reads' | { pimpl: Pimpl; at: Site };

function isSame(a: Value | undefined, b: Value | undefined): boolean {
  return !!a && (a === b || (a.kind === 'number' && b?.kind === 'number' && a.number === b.number));
}

function isMutable(cell: Cell | undefined): boolean {
  return !!cell && (!!cell.field?.declaration.specifiers.includes('mutable') || isMutable(cell.parent));
}

export function copyMeaningOf(explorer: Explorer, builder: Seeds, seed: Seed, operation: Operation): CopyMeaning {
  const { owner, pimpls, parts } = explorer.focus;
  const copied = (run: Run): { copy: Cell; shared: { pimpl: Pimpl; state: Cell }[]; isKnown: boolean } => {
    const original = builder.build(run, seed);
    const copy = isAssignment(operation) ? builder.build(run, seed) : run.local(owner.type);
    perform(run, operation, copy, original);
    const shared = pimpls.flatMap((pimpl) => {
      const state = stateOf(run, original, pimpl);
      return state && state === stateOf(run, copy, pimpl) && pimpl.pointee.kind !== 'const' ? { pimpl, state } : [];
    });
    return { copy, shared, isKnown: pimpls.every((pimpl) => pimpl.behaviour === 'deep' || stateOf(run, copy, pimpl)) };
  };
  const copies = explorer.cover(copied).filter(({ stop }) => stop !== 'exits');
  if (!copies.length || copies.some(({ result }) => !result?.isKnown)) return undefined;
  if (copies.every(({ result }) => !result!.shared.length)) return 'independent';
  if (copies.some(({ result }) => !result!.shared.length)) return undefined;

  const effectOf = (run: Run, method: Method): Effect => {
    const { copy, shared } = copied(run);
    run.changes.clear();
    for (const { state } of shared) state.isTouchedWhole = false;
    const callee = callableOf(method);
    const result = callFunction(run, callee, lvalue(copy), argumentsFor(run, callee));
    if (shared.some(({ pimpl, state }) => stateOf(run, copy, pimpl) !== state))
      return stateOf(run, copy, shared[0]!.pimpl) || !copy.isTouchedWhole ? 'detaches' : 'unknown';
    const returns = parts.resolver.resolve(method.declaration.returns, owner.scope);
    const handed =
      returns.kind === 'lvalue'
        ? result.cell
        : unqualified(returns).kind === 'pointer' && result.cell.value?.kind === 'address'
          ? result.cell.value.of
          : undefined;
    const isWritable =
      (returns.kind === 'lvalue' ? withoutReference(returns) : parts.pointers.of(returns)?.pointee)?.kind !== 'const';
    for (const { pimpl, state } of shared) {
      const written = [...run.changes].find(
        ([cell, { before }]) => cell.storage === state.storage && !isMutable(cell) && !isSame(before, cell.value),
      );
      if (written) return { pimpl, at: written[1].at };
      if (handed && isWritable && (run.aliases.get(handed) ?? handed).storage === state.storage)
        return { pimpl, at: { path: owner.path, line: method.declaration.line } };
    }
    return shared.some(({ state }) => state.isTouchedWhole) ? 'unknown' : 'reads';
  };
  const changers = owner.methods.filter(
    (method) =>
      method.declaration.access === 'public' &&
      !isSpecialName(method) &&
      !isStatic(method) &&
      !has(method, 'deleted') &&
      !method.declaration.qualifiers.startsWith('const'),
  );
  const effects = changers.map((method) => ({
    method,
    all: explorer
      .cover((run) => effectOf(run, method))
      .flatMap(({ result, stop }) => result ?? (stop === 'exits' ? [] : 'unknown')),
  }));
  const othersDetach = effects.some(({ all }) => all.includes('detaches'));
  for (const { method, all } of effects) {
    const write = all.includes('detaches') ? undefined : all.find((each) => typeof each === 'object');
    const definition = write && parts.definitions.ofMethod(method);
    if (definition) return { ...write, method, definition, othersDetach };
  }
  if (othersDetach) return 'independent';
  // What a shared state points to is shared too, and writes to that were not looked for.
  const pointsOn = ({ implementation }: Pimpl): boolean =>
    !!implementation?.fields.some((field) => {
      const pointer = parts.pointers.of(parts.resolver.typeOfField(field));
      return pointer && pointer.pointee.kind !== 'const';
    });
  const isOnlyRead =
    effects.every(({ all }) => !all.includes('unknown')) &&
    !copies[0]!.result!.shared.some(({ pimpl }) => pointsOn(pimpl));
  return isOnlyRead ? 'independent' : undefined;
}
