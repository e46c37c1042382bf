// Where an object keeps its state in the abstract heap, and the operations that users perform on whole objects.
import type { Callable } from '../overloads/callable.js';
import { isAssignment, isMove, type Operation } from '../types/operations.js';
import { bare, classOf } from '../types/types.js';
import { callFunction } from './machine/calls.js';
import { endTemporaries } from './machine/control-flow.js';
import { addressOf, type Cell, lvalue, type Storage, xvalue } from './machine/heap.js';
import { assignObject, constructObject } from './machine/objects.js';
import type { Run } from './machine/run.js';
import type { Pimpl } from './pimpl.js';

/** The cell that holds the pointer itself, inside any wrapper. */
export function pointerIn(run: Run, object: Cell, { field, route }: Pimpl): Cell {
  return route.reduce(
    (wrapper, inner) => {
      wrapper.instance ??= classOf(wrapper.type);
      return run.part(wrapper, inner);
    },
    run.part(object, field),
  );
}

export function stateOf(run: Run, object: Cell, pimpl: Pimpl): Cell | undefined {
  const cell = pointerIn(run, object, pimpl);
  if (pimpl.form === 'buffer') return cell.isBuffer ? cell : undefined;
  return cell.value?.kind === 'address' ? cell.value.of : undefined;
}

/** Gives the object a state of which nothing is known. */
export function plantState(run: Run, object: Cell, pimpl: Pimpl): Cell {
  const cell = pointerIn(run, object, pimpl);
  if (pimpl.form === 'buffer') {
    cell.clear('unknown');
    return Object.assign(cell, { isBuffer: true, instance: run.isGeneric ? pimpl.implementation : undefined });
  }
  const type = pimpl.implementation?.type ?? bare(pimpl.pointee);
  const state = run.isGeneric ? run.foreign(type) : run.allocate(type, 'unknown');
  if (run.isGeneric && pimpl.isPrivate) state.instance = pimpl.implementation;
  state.storage.isSource = object.storage.isSource;
  run.store(cell, addressOf(state));
  if (pimpl.behaviour === 'shared') cell.share = { count: Infinity };
  return state;
}

/** An object of the class of which nothing is known, but that it has its states. */
export function anyObject(run: Run, isSource = false): Cell {
  const { owner, pimpls } = run.focus;
  const cell = run.isGeneric ? run.foreign(owner.type) : run.local(owner.type, 'unknown');
  cell.instance = owner;
  cell.storage.isSource = isSource;
  for (const pimpl of pimpls) plantState(run, cell, pimpl);
  return cell;
}

/** All the memory that an object leads to. */
export function reachedFrom(object: Cell, found = new Set<Storage>()): Set<Storage> {
  for (const { value, resource } of object.all()) {
    if (resource) found.add(resource);
    if (value?.kind !== 'address' || value.of.storage.kind !== 'heap' || found.has(value.of.storage)) continue;
    reachedFrom(value.of, found.add(value.of.storage));
  }
  return found;
}

/** A constructor builds `target`, and an assignment overwrites it. */
export function perform(run: Run, operation: Operation, target: Cell, source: Cell): void {
  const { owner } = run.focus;
  const operand = isMove(operation) ? xvalue(source) : lvalue(source);
  if (isAssignment(operation)) assignObject(run, target, owner, operand);
  else constructObject(run, target, owner, { style: 'direct', args: [operand] });
  endTemporaries(run);
}

export function performSwap(run: Run, swap: Callable, a: Cell, b: Cell): void {
  if (swap.declaration.parameters.length === 1) callFunction(run, swap, lvalue(a), [lvalue(b)]);
  else callFunction(run, swap, undefined, [lvalue(a), lvalue(b)]);
  endTemporaries(run);
}
