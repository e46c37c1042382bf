// What a written copy, move or swap leaves out. It runs on objects of which nothing is known, along every branch.
import type { Definition } from '../classes/definitions.js';
import type { Callable } from '../overloads/callable.js';
import type { BaseEdge, ClassInstance, Field } from '../types/class-instance.js';
import { isAssignment, type Operation } from '../types/operations.js';
import { bare } from '../types/types.js';
import type { Explorer } from './machine/explorer.js';
import { type Cell, isNull, Touch } from './machine/heap.js';
import type { Run } from './machine/run.js';
import type { Pimpl } from './pimpl.js';
import { anyObject, perform, performSwap, pointerIn, stateOf } from './states.js';

/** What became of each field of one object. */
export interface Coverage {
  fields: Field[];
  /** The copy reads these from the source. */
  taken: Set<Field['declaration']>;
  /** The copy gives these a value: the source's, or one of its own choosing. */
  handled: Set<Field['declaration']>;
  /** Of those, the ones that are more than cleared along with fields that are then copied. */
  chosen: Set<Field['declaration']>;
  /** The code sets these to a number, whatever the source's are. */
  fixed: Set<Field['declaration']>;
}

export interface Trace {
  own: Coverage;
  /** Only for a state that the target has to itself on some path. */
  states: Map<Pimpl, Coverage>;
  /** The pimpls whose pointer the code never takes from the source, and leaves null. */
  emptied: Pimpl[];
  /** Whether the code gives the base anything, or calls anything of it. */
  namesBase(edge: BaseEdge): boolean;
  code: Definition[];
}

export function fieldsWithBases(run: Pick<Run, 'parts'>, instance: ClassInstance): Field[] {
  return run.parts.hierarchy.withBases(instance).flatMap((each) => (each.isBuiltIn ? [] : each.fields));
}

function record(run: Run, coverage: Coverage, target: Cell, source: Cell | undefined): void {
  const isForgotten =
    target.isTouchedWhole ||
    source?.isTouchedWhole ||
    (target.storage.kind !== 'foreign' && target.blank === 'unknown');
  for (const { declaration } of coverage.fields) {
    const [to, from] = [target.parts.get(declaration), source?.parts.get(declaration)];
    const isTaken = !!from && from.touch !== Touch.none;
    const value = to?.value;
    // A serial number, a clock's reading or a new buffer is each object's own.
    const isItsOwn =
      !!value && value.kind !== 'number' && value.kind !== 'unset' && !(value.kind === 'unknown' && value.isConstant);
    const isSet =
      to?.touch === Touch.onPurpose ||
      to?.isTouchedWhole ||
      (to?.touch === Touch.byDefault && (isTaken || isItsOwn || !value));
    if (isTaken || source?.isTouchedWhole || from?.isTouchedWhole) coverage.taken.add(declaration);
    if (to?.touch === Touch.onPurpose && value?.kind === 'number') coverage.fixed.add(declaration);
    if (!isForgotten && !isSet) continue;
    coverage.handled.add(declaration);
    const alongside =
      to?.resetBy && to.touch === Touch.onPurpose && value?.kind === 'number' && !isForgotten && !isTaken
        ? run.resets.get(to.resetBy)!
        : [];
    if (![...alongside].some((each) => source?.parts.get(each)?.touch)) coverage.chosen.add(declaration);
  }
}

/** Undefined where no path runs to its end. */
export function traceOf(explorer: Explorer, action: Operation | Callable): Trace | undefined {
  const { focus } = explorer;
  const objects = new Map<Run, { source: Cell; target: Cell; states: (Cell | undefined)[] }>();
  const attempts = explorer.cover((run) => {
    const source = anyObject(run, typeof action === 'string');
    const target = typeof action === 'string' && !isAssignment(action) ? run.local(focus.owner.type) : anyObject(run);
    objects.set(run, { source, target, states: focus.pimpls.map((pimpl) => stateOf(run, source, pimpl)) });
    if (typeof action === 'string') perform(run, action, target, source);
    else performSwap(run, action, target, source);
  }, true);
  if (attempts.every(({ stop }) => stop) || attempts.some(({ stop }) => stop === 'unknown')) return undefined;

  const coverageOf = (instance: ClassInstance): Coverage => ({
    fields: fieldsWithBases(focus, instance),
    taken: new Set(),
    handled: new Set(),
    chosen: new Set(),
    fixed: new Set(),
  });
  const own = coverageOf(focus.owner);
  const states = new Map<Pimpl, Coverage>();
  const runs = [...objects.keys()];
  const strays: Cell[] = [];
  const replaced = new Set<Pimpl>();
  for (const [run, { source, target, states: originals }] of objects) {
    record(run, own, target, source);
    strays.push(...run.pointees.values());
    for (const [i, pimpl] of focus.pimpls.entries()) {
      const state = stateOf(run, target, pimpl);
      if (state ? state === originals[i] : !isNull(pointerIn(run, target, pimpl).value)) replaced.add(pimpl);
      if (!state || state === originals[i] || !pimpl.implementation || !pimpl.isPrivate) continue;
      if (!states.has(pimpl)) states.set(pimpl, coverageOf(pimpl.implementation));
      record(run, states.get(pimpl)!, state, originals[i]);
    }
  }
  // A path that throws may have been about to store what it had read, and a check that is shared is passed only once.
  for (const { run } of attempts.filter(({ stop }) => stop))
    for (const { declaration } of own.fields)
      if (objects.get(run)?.source.parts.get(declaration)?.touch)
        for (const set of [own.handled, own.chosen]) set.add(declaration);
  // Beside a path that takes the whole state, one that takes nothing is an early return.
  for (const [pimpl, { taken, handled }] of states)
    if (replaced.has(pimpl) && ![...taken].some((each) => handled.has(each))) states.delete(pimpl);
  // What is written through an unknown pointer may be the target's.
  for (const coverage of [own, ...states.values()]) {
    const isAlike = ({ type }: Cell): boolean => coverage.fields.some(({ owner }) => owner.type.key === bare(type).key);
    const isOverwritten = strays.some((cell) => cell.value && isAlike(cell));
    for (const { declaration } of coverage.fields)
      if (
        isOverwritten ||
        runs.some(({ unresolvedFields }) => unresolvedFields.has(declaration.name)) ||
        strays.some(({ parts }) => parts.get(declaration)?.value)
      )
        for (const set of [coverage.handled, coverage.chosen]) set.add(declaration);
  }
  return {
    own,
    states,
    emptied: focus.pimpls.filter(
      (pimpl) =>
        !own.taken.has(pimpl.field.declaration) &&
        [...objects].every(([run, { target }]) => isNull(pointerIn(run, target, pimpl).value)),
    ),
    namesBase: ({ type }) => runs.some(({ namedBases }) => namedBases.has(type.key)),
    code: [...new Set(runs.flatMap(({ definitions }) => [...definitions]))],
  };
}
