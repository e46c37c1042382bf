// Initialising, assigning and destroying a value of any type.
import type { Initializer } from '../../code/body.js';
import { ownsMemory } from '../../libraries/external-abilities.js';
import type { Callable } from '../../overloads/callable.js';
import { bare, classOf, isConst, isReference, type Type } from '../../types/types.js';
import { evaluateAll, valueOf } from './evaluation.js';
import {
  addressOf,
  asReference,
  type Cell,
  isMovable,
  lvalue,
  NULL,
  type Operand,
  Storage,
  type Value,
} from './heap.js';
import { assignObject, constructObject, destroyObject } from './objects.js';
import type { Run } from './run.js';
import { assignPointer, constructPointer, releasePointer } from './smart-pointers.js';
import { escape, forget, unknownCall } from './unknown-calls.js';

/** An initialiser whose arguments have been evaluated. */
export interface Given {
  style: Initializer['style'];
  args: readonly Operand[];
  /** The constructor that overload resolution picks. */
  callee?: () => Callable | undefined;
}

export const BY_DEFAULT: Given = { style: 'default', args: [] };

export function initializerOf(run: Run, type: Type, written: Initializer): Given {
  const [only, other] = written.args;
  const isBraced = only?.kind === 'braces' && !only.type && !other && written.style === 'copy';
  const initializer: Initializer = isBraced ? { style: 'list', args: only.args } : written;
  const callee = (): Callable | undefined => run.parts.expressions.constructorFor(bare(type), initializer);
  return { style: initializer.style, args: evaluateAll(run, initializer.args), callee };
}

/** Whether code that is given it can touch what is being followed. */
export function isTracked(run: Run, { cell }: Operand): boolean {
  const { value } = cell;
  if (value?.kind === 'closure' || run.focus.isPimpl(cell.field)) return true;
  const object = value?.kind === 'address' ? value.of : cell;
  const isHeld = !object.parent && object.storage.kind === 'heap';
  return isHeld || !!object.instance || (object !== cell && run.focus.isPimpl(object.field));
}

function isSameType(run: Run, type: Type, { cell }: Operand): boolean {
  return (cell.instance?.type ?? bare(cell.type)).key === type.key && run.focus.natureOf(type) !== 'deduced';
}

/** An object of a class whose code is not followed takes the value of another, or some new one. */
function fillOpaque(run: Run, cell: Cell, type: Type, args: readonly Operand[]): void {
  const [first, second] = args;
  const isCopy = first && !second && (isSameType(run, type, first) || first.cell.value?.kind === 'closure');
  const isConstant = args.every(
    ({ cell: { value } }) => value?.kind === 'number' || (value?.kind === 'unknown' && value.isConstant),
  );
  const value = isCopy ? run.load(first.cell) : run.path.fresh({ isConstant });
  for (const argument of args) run.checkAlive(argument.cell);
  const isOwnClass = type.kind === 'class' && !classOf(type)?.isBuiltIn;
  // The library's constructors write to no argument that is not moved.
  const handed = args.map((each) => (isMovable(each) || (isOwnClass && !isCopy) ? each : lvalue(each.cell, true)));
  if (value.kind !== 'closure') unknownCall(run, undefined, handed);
  for (const part of cell.parts.values()) forget(run, part);
  cell.clear('unknown');
  cell.isTouchedWhole ||= !run.frames.at(-1)?.isByDefault && args.length > 0;
  run.store(cell, value);
}

export function construct(run: Run, cell: Cell, written: Type, given: Given): void {
  const { focus } = run;
  const [first, second] = given.args;
  const isDeduced = focus.natureOf(written) === 'deduced' && first && !second;
  const type = isDeduced
    ? (first.cell.instance?.type ?? bare(first.cell.type))
    : isReference(written)
      ? written
      : bare(written);
  const nature = isDeduced && type.kind === 'array' && !first.cell.instance ? 'deduced' : focus.natureOf(type);
  if (!cell.isBuffer && !(isDeduced && nature === 'deduced')) cell.type = type;
  if (nature === 'reference') return run.store(cell, first ? addressOf(first.cell) : run.path.fresh());
  if (nature === 'scalar' || (nature === 'deduced' && isDeduced)) {
    if (first) run.store(cell, valueOf(run, first, type.key === 'bool'));
    else if (given.style !== 'default') run.store(cell, NULL);
    return;
  }
  if (first?.category === 'prvalue' && !second && isSameType(run, type, first) && run.adopt(first.cell)) {
    cell.takeOver(first.cell);
    if (cell.value) run.store(cell, cell.value);
    for (const part of cell.parts.values()) if (part.value) run.store(part, part.value);
    return;
  }
  if (nature === 'smart') return constructPointer(run, cell, given.args);
  const isGivenTracked =
    nature === 'object' &&
    !run.isGeneric &&
    given.args.some((each) => isTracked(run, each) && !isSameType(run, type, each));
  const instance = focus.followedClassOf(type) ?? (isGivenTracked || first?.cell.instance ? classOf(type) : undefined);
  if (instance && !instance.isBuiltIn) constructObject(run, cell, instance, given);
  else fillOpaque(run, cell, type, given.args);
}

/** A variable: a reference to its argument, or an object of its own. */
export function bind(run: Run, type: Type, given: Given): Operand {
  const [first] = given.args;
  if (isReference(type) && first) return { ...asReference(first), isConst: isConst(type) || !!first.isConst };
  const isDeduced = run.focus.natureOf(type) === 'deduced';
  const isBuiltInPlace = first?.category === 'prvalue' && given.args.length === 1 && !!first.cell.instance;
  if (isBuiltInPlace && (isDeduced || isSameType(run, bare(type), first)) && run.adopt(first.cell)) return first;
  const cell = run.local(type);
  construct(run, cell, type, given);
  return { cell, category: 'prvalue', isConst: isConst(type) };
}

/** A temporary. */
export function build(run: Run, type: Type, given: Given): Operand {
  const made = bind(run, type, given);
  return made.category === 'prvalue' ? run.temporary(made.cell) : made;
}

export function assign(run: Run, target: Operand, source: Operand): Operand {
  const { cell } = target;
  const nature = run.focus.natureOf(cell.type);
  run.checkAlive(cell, false);
  if (cell.instance) assignObject(run, cell, cell.instance, source);
  else if (nature === 'smart') assignPointer(run, cell, source);
  else if (nature === 'object' || nature === 'array') fillOpaque(run, cell, bare(cell.type), [source]);
  else if (
    nature === 'deduced' &&
    (source.cell.instance || source.cell.share || run.focus.smartPointerOf(source.cell.type))
  )
    unknownCall(run, target, [source]);
  else run.store(cell, valueOf(run, source, cell.type.key === 'bool'));
  return lvalue(cell);
}

/** As `memcpy` does. */
export function copyBytes(run: Run, target: Cell, source: Cell): void {
  run.checkAlive(source);
  run.checkAlive(target, false);
  if (target === source) return;
  const fields = source.instance
    ? run.parts.hierarchy.withBases(source.instance).flatMap((each) => (each.isBuiltIn ? [] : each.fields))
    : [];
  if (source.parent && ownsMemory(bare(source.type)))
    source.resource ??= Object.assign(new Storage('heap'), { holder: run.holderOf(source) });
  target.clear(source.blank);
  const { value, instance, share, resource, isBuffer } = source;
  Object.assign(target, { value, instance, share, resource, isBuffer, isTouchedWhole: true });
  for (const field of fields) copyBytes(run, run.part(target, field), run.part(source, field));
}

/** The end of a variable's or a field's life. */
export function destroy(run: Run, cell: Cell): void {
  if (cell.isBuffer) return;
  if (cell.instance) destroyObject(run, cell);
  else if (cell.resource) run.free(cell.resource);
  else if (cell.value?.kind === 'address' && run.focus.smartPointerOf(cell.type)) releasePointer(run, cell);
}

export function deleteObject(run: Run, pointer: Value, isArray = false): void {
  const cell = run.targetOf(pointer);
  if (!cell) return;
  run.checkNotFreed(cell.storage);
  if (cell.parent) return escape(run, pointer);
  if (cell.instance) destroy(run, cell);
  else for (const part of cell.parts.values()) forget(run, part);
  run.free(cell.storage);
  cell.storage.isArray = isArray;
  cell.storage.deletedIn = run.frames.at(-1)?.body.definition.path;
}
