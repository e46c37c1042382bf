// The smart pointers that the table or the config file knows.
import type { Pointer } from '../../libraries/pointers.js';
import { bare, classOf, type Type, unqualified } from '../../types/types.js';
import { callObject } from './calls.js';
import { valueOf } from './evaluation.js';
import { addressOf, type Cell, isMovable, isNull, lvalue, NULL, numberOf, type Operand, type Value } from './heap.js';
import { construct, deleteObject } from './lifetimes.js';
import type { Run } from './run.js';
import { escape, unknownCall } from './unknown-calls.js';

/** What a smart pointer holds, apart from the pointer. */
type Holding = { value: Value } & Pick<Cell, 'share'>;

const EMPTY: Holding = { value: NULL, share: undefined };

function pointerOf(run: Run, cell: Cell): Pointer {
  return run.focus.smartPointerOf(cell.type)!;
}

/** What a raw or smart pointer leads to. */
export function pointeeOf(run: Run, pointer: Operand): Operand {
  const cell = run.follow(valueOf(run, pointer));
  if (cell.type.kind === 'unknown') cell.type = run.parts.pointers.of(pointer.cell.type)?.pointee ?? cell.type;
  return lvalue(cell);
}

export function allocateObject(run: Run, type: Type, args: readonly Operand[]): Value {
  const cell = run.allocate(type, 'unset');
  construct(run, cell, type, { style: 'direct', args });
  return addressOf(cell);
}

function clone(run: Run, value: Value): Value {
  if (value.kind !== 'address') return isNull(value) ? value : run.path.fresh();
  const copy = allocateObject(run, value.of.instance?.type ?? bare(value.of.type), [lvalue(run.follow(value), true)]);
  if (copy.kind === 'address') copy.of.storage.hasEscaped = true;
  return copy;
}

function exchange(run: Run, cell: Cell, { value, share }: Holding): Holding {
  const old = { value: run.load(cell), share: cell.share };
  run.store(cell, value);
  cell.share = share;
  return old;
}

function dispose(run: Run, cell: Cell, { value, share }: Holding): void {
  const { behaviour, deleter } = pointerOf(run, cell);
  if (value.kind !== 'address' || behaviour === 'deep') return;
  if (behaviour === 'shared' && (!share || --share.count > 0)) return;
  if (!deleter) return deleteObject(run, value);
  const functor = cell.deleter?.cell.value?.kind === 'closure' ? cell.deleter : lvalue(run.foreign(deleter));
  const instance = classOf(deleter);
  if (instance && !instance.isBuiltIn) functor.cell.instance = instance;
  callObject(run, functor, [run.result(value)]);
}

function adopting(
  run: Run,
  { behaviour, isIntrusive, isConfigured }: Pointer,
  value: Value,
  hasDeleter: boolean,
): Holding {
  run.checkSet(value);
  const isCountUnknown =
    behaviour === 'deep' || (behaviour === 'shared' && (isIntrusive || isConfigured || hasDeleter));
  if (isCountUnknown && value.kind === 'address') value.of.storage.hasEscaped = true;
  return { value, share: behaviour === 'shared' ? { count: isCountUnknown ? Infinity : 1 } : undefined };
}

/** What a pointer comes to hold when it is made from, or assigned, the operand. */
function holdingFrom(run: Run, pointer: Pointer, source: Operand, hasDeleter = false): Holding {
  const { cell } = source;
  const theirs = run.focus.smartPointerOf(cell.type);
  if (!theirs) return adopting(run, pointer, valueOf(run, source), hasDeleter);
  if (isMovable(source) || theirs.behaviour === 'stealing') {
    const taken = exchange(run, cell, EMPTY);
    return theirs.behaviour === pointer.behaviour ? taken : adopting(run, pointer, taken.value, !!theirs.deleter);
  }
  const value = run.load(cell);
  if (theirs.behaviour === 'deep') return { value: clone(run, value), share: undefined };
  if (theirs.behaviour === 'shared' && pointer.behaviour === 'shared' && !hasDeleter) {
    if (cell.share) cell.share.count++;
    return { value, share: cell.share };
  }
  return { value: run.load(unknownCall(run, undefined, [source]).cell), share: undefined };
}

export function constructPointer(run: Run, cell: Cell, [first, second]: readonly Operand[]): void {
  const pointer = pointerOf(run, cell);
  const isForwarding =
    pointer.isConfigured &&
    !(first && (run.focus.smartPointerOf(first.cell.type) || first.cell.value?.kind === 'address'));
  const { value, share } = isForwarding
    ? { ...EMPTY, value: run.path.fresh() }
    : first
      ? holdingFrom(run, pointer, first, !!second)
      : EMPTY;
  Object.assign(cell, { share, deleter: second ?? first?.cell.deleter });
  run.store(cell, value);
}

export function assignPointer(run: Run, cell: Cell, source: Operand): void {
  const holding = holdingFrom(run, pointerOf(run, cell), source);
  dispose(run, cell, exchange(run, cell, holding));
}

export function releasePointer(run: Run, cell: Cell): void {
  dispose(run, cell, { value: run.load(cell), share: cell.share });
}

export function swapValues(run: Run, a: Cell, b: Cell): void {
  exchange(run, a, exchange(run, b, { value: run.load(a), share: a.share }));
}

function countOf(run: Run, { share, value }: Cell): Value {
  return isNull(value) ? NULL : share && share.count < Infinity ? numberOf(share.count) : run.path.fresh();
}

export function callPointerMember(run: Run, self: Operand, name: string, args: readonly Operand[]): Operand {
  const { cell } = self;
  const pointer = pointerOf(run, cell);
  const [first, second] = args;
  const raw = (value: Value): Operand =>
    run.result(value, { kind: 'pointer', of: pointer.pointee, key: `${unqualified(pointer.pointee).key}*` });
  switch (name) {
    case 'get':
    case 'Get':
    case 'data':
    case 'constData':
    case 'operator->':
      return raw(run.load(cell));
    case 'operator*':
      return pointeeOf(run, self);
    case 'operator bool':
    case 'IsValid':
      return run.result(run.path.not(run.path.not(run.load(cell))));
    case 'isNull':
    case 'valueless_after_move':
      return run.result(run.path.not(run.load(cell)));
    case 'release':
    case 'Release':
    case 'take':
      return raw(exchange(run, cell, EMPTY).value);
    case 'reset':
    case 'Reset':
    case 'clear':
    case 'operator=':
      dispose(run, cell, exchange(run, cell, first ? holdingFrom(run, pointer, first, !!second) : EMPTY));
      return self;
    case 'use_count':
      return run.result(countOf(run, cell));
    case 'unique':
      return run.result(run.path.combine('==', countOf(run, cell), numberOf(1)));
    case 'detach':
      if (pointer.behaviour === 'shared')
        exchange(run, cell, { value: clone(run, run.load(cell)), share: { count: Infinity } });
      return run.result();
    case 'get_deleter':
      return run.result();
    default:
      if (name !== 'swap' || !first || !run.focus.smartPointerOf(first.cell.type)) {
        escape(run, run.load(cell));
        return unknownCall(run, self, args);
      }
      swapValues(run, cell, first.cell);
      return run.result();
  }
}
