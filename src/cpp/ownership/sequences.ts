// The short sequences that users and containers perform, and what goes wrong in them.
import { uniqueBy } from '../../support/collections.js';
import type { Definition } from '../classes/definitions.js';
import type { Expression } from '../code/body.js';
import type { Callable } from '../overloads/callable.js';
import type { ClassInstance, Field, Method } from '../types/class-instance.js';
import { isAssignment, isMove, type Operation } from '../types/operations.js';
import { isConst } from '../types/types.js';
import type { FieldUses } from './field-uses.js';
import type { Attempt, Explorer } from './machine/explorer.js';
import { type Cell, isNull, type Site, type Storage } from './machine/heap.js';
import { destroyObject } from './machine/objects.js';
import type { Misuse, Run } from './machine/run.js';
import type { Pimpl } from './pimpl.js';
import type { Built, Seed, Seeds } from './seeds.js';
import { perform, performSwap, pointerIn, reachedFrom, stateOf } from './states.js';

export type Action = Operation | 'swap' | 'constructor';

/** What one sequence proves. */
export type Flaw = {
  action: Action;
  field: Field;
  /** The functions that ran, and those that built the objects before that. */
  code: Definition[];
  preparation: Definition[];
  /** What the user calls first, where the flaw needs that. */
  setter?: Method | undefined;
} & (
  | { kind: 'shares' | 'dangles' | 'unallocated' | 'recurses' | 'leaves null' | 'of empty'; misuse: Misuse }
  | { kind: 'after move'; misuse: Misuse; move: Operation }
  /** There is no misuse where the state is merely lost. */
  | { kind: 'frees first'; misuse?: Misuse; freedAt: Site | undefined }
  | { kind: 'leaks'; at: Site }
  | { kind: 'steals' }
  | { kind: 'slices'; from: ClassInstance; to: ClassInstance; at: Site }
  | { kind: 'back pointer'; pointer: Field }
);

type Finding = Flaw extends infer Each
  ? Each extends Flaw
    ? Omit<Each, 'action' | 'code' | 'preparation'>
    : never
  : never;

/** How far a sequence got. */
interface Progress {
  phase: 'preparing' | 'acting' | 'ending source' | 'ending target';
  preparation?: Definition[];
  shared?: Set<Storage>;
  found?: Finding | undefined;
}

export class Sequences {
  /** The calls that an assignment between two whole objects reaches. */
  private readonly usualCalls = new Set<Expression>();
  /** The fields that those sequences branch on. */
  private readonly tested = new Map<Field['declaration'], Field>();
  /** Whether a move or a constructor can leave a pimpl pointer null. */
  mayBeEmpty: boolean;

  constructor(
    private readonly explorer: Explorer,
    private readonly builder: Seeds,
    private readonly seeds: readonly Seed[],
    private readonly uses: FieldUses,
  ) {
    this.mayBeEmpty = seeds.some(({ isEmpty }) => isEmpty);
  }

  /** Constructors come first. An assignment that only fails through a faulty one has no flaw of its own. */
  flawsOf(operations: readonly Operation[], swap: Callable | undefined): Flaw[] {
    const flaws: Flaw[] = [];
    const isBroken = (operation: Operation): boolean =>
      flaws.some(({ action, kind }) => action === operation && kind !== 'leaks' && kind !== 'frees first');
    for (const operation of operations.toSorted((a, b) => +isAssignment(a) - +isAssignment(b))) {
      const isOwn = (run: Run): boolean => ![...run.operations].some((each) => each !== operation && isBroken(each));
      const [between] = this.pairsFor(operation).flatMap(
        ([source, target]) => this.between(operation, source, target, isOwn) ?? [],
      );
      const found = between ?? this.afterSetters(operation, isOwn);
      if (found) flaws.push(found);
      if (!isAssignment(operation) || isBroken(operation)) continue;
      const moves = operations.filter((each) => isMove(each) && !isBroken(each));
      const others = this.seeds
        .filter(({ isEmpty }) => !isEmpty)
        .flatMap((seed) => [
          this.toItself(operation, seed, isOwn),
          ...moves.map((move) => this.afterMove(operation, move, seed, isOwn)),
        ]);
      flaws.push(
        ...uniqueBy(
          others.filter((each) => !!each),
          ({ kind }) => kind,
        ),
      );
    }
    const [seed] = this.seeds;
    const bySwap = swap && seed && !flaws.length ? this.between('swap', seed, seed, () => true, swap) : undefined;
    return bySwap ? [bySwap] : flaws;
  }

  /** A public constructor that never sets the pointer which the destructor frees. */
  unsetBy(built: readonly Built[]): Flaw[] {
    const flaws = built.flatMap(({ recipe }) => {
      const { maker, script } = recipe;
      if (typeof maker === 'string' || maker.declaration.access !== 'public' || script.length) return [];
      const work = (run: Run, progress: Progress): void => {
        progress.phase = 'acting';
        destroyObject(run, this.builder.build(run, recipe));
      };
      return (
        this.prove(
          'constructor',
          () => true,
          work,
          (misuse) => (misuse.kind === 'unset' ? { kind: 'unallocated', field: misuse.field, misuse } : undefined),
        ) ?? []
      );
    });
    return flaws.slice(0, 1);
  }

  /** Where the operation branches on a field, the user may have set that first. */
  private afterSetters(operation: Operation, isOwn: (run: Run) => boolean): Flaw | undefined {
    const seed = this.seeds.find(({ isEmpty }) => !isEmpty);
    const variants = seed && this.tested.size ? this.builder.variantsOf(seed, [...this.tested.values()]) : [];
    for (const variant of variants) {
      const flaw =
        this.between(operation, variant, seed!, isOwn) ??
        (isAssignment(operation) ? this.between(operation, seed!, variant, isOwn) : undefined);
      if (flaw) return { ...flaw, setter: variant.setter };
    }
    return undefined;
  }

  /** An empty object counts only where users can make one. */
  private pairsFor(operation: Operation): [Seed, Seed][] {
    const usable = this.seeds.filter(
      ({ isEmpty, maker }) => !isEmpty || typeof maker === 'string' || maker.declaration.access === 'public',
    );
    const pairs = usable.flatMap((source) =>
      (isAssignment(operation) ? usable : [source]).map((target): [Seed, Seed] => [source, target]),
    );
    return pairs.sort(([a, b], [c, d]) => +(a.isEmpty || b.isEmpty) - +(c.isEmpty || d.isEmpty));
  }

  private prove(
    action: Action,
    isOwn: (run: Run) => boolean,
    work: (run: Run, progress: Progress) => void,
    explain: (misuse: Misuse, progress: Progress) => Finding | undefined,
  ): Flaw | undefined {
    let progress: Progress;
    return this.explorer.prove(
      (run) => work(run, (progress = { phase: 'preparing' })),
      ({ run, stop }: Attempt<void>) => {
        const found =
          progress.phase === 'preparing' || !isOwn(run)
            ? undefined
            : typeof stop === 'object'
              ? explain(stop, progress)
              : progress.found;
        return found && { ...found, action, code: [...run.definitions], preparation: progress.preparation ?? [] };
      },
    );
  }

  private begin(run: Run, progress: Progress): void {
    progress.phase = 'acting';
    progress.preparation = [...run.definitions];
    run.definitions.clear();
    run.operations.clear();
    run.changes.clear();
    run.tested.clear();
    for (const storage of run.allocations) storage.wasRead = false;
  }

  /** From one object to another; then both are destroyed. */
  private between(
    action: Operation | 'swap',
    source: Seed,
    target: Seed,
    isOwn: (run: Run) => boolean,
    swap?: Callable,
  ): Flaw | undefined {
    const overwrites = action === 'swap' || isAssignment(action);
    const empties = action !== 'swap' && isMove(action);
    const work = (run: Run, progress: Progress): void => {
      const a = this.builder.build(run, source);
      const b = overwrites ? this.builder.build(run, target) : run.local(run.focus.owner.type);
      const before = run.focus.pimpls.map((pimpl) => ({
        pimpl,
        state: stateOf(run, a, pimpl),
        pointers: backPointersOf(run, a, pimpl),
      }));
      this.begin(run, progress);
      if (action === 'swap') performSwap(run, swap!, b, a);
      else perform(run, action, b, a);
      const [ofSource, ofTarget] = [reachedFrom(a), reachedFrom(b)];
      progress.shared = new Set([...ofSource].filter((each) => ofTarget.has(each) && !each.freedAt));
      progress.found = before.flatMap((each) => this.inspect(run, action, each, a, b) ?? [])[0];
      this.mayBeEmpty ||= empties && run.focus.pimpls.some((pimpl) => isNull(pointerIn(run, a, pimpl).value));
      for (const [declaration, field] of run.tested) if (!run.focus.isPimpl(field)) this.tested.set(declaration, field);
      progress.phase = 'ending source';
      destroyObject(run, a);
      progress.phase = 'ending target';
      destroyObject(run, b);
      if (!source.isEmpty && !target.isEmpty) for (const call of run.calls) this.usualCalls.add(call);
      if (source.isTidy && target.isTidy) progress.found = leakIn(run) ?? progress.found;
    };
    return this.prove(action, isOwn, work, (misuse, { phase, shared }) => {
      const { field, kind, storage } = misuse;
      if (kind === 'recursion') return { kind: 'recurses', field, misuse };
      if (storage) return { kind: shared?.has(storage) ? 'shares' : 'dangles', field, misuse };
      if (kind === 'null' && (source.isEmpty || (overwrites && target.isEmpty))) return this.isOfEmpty(action, misuse);
      return {
        kind: kind === 'null' && empties && phase === 'ending source' ? 'leaves null' : 'unallocated',
        field,
        misuse,
      };
    });
  }

  private isOfEmpty(action: Action, misuse: Misuse): Finding | undefined {
    return action === 'swap' ? undefined : { kind: 'of empty', field: misuse.field, misuse };
  }

  /** What is wrong with the new object, though nothing crashes. */
  private inspect(
    run: Run,
    action: Operation | 'swap',
    { pimpl, state, pointers }: { pimpl: Pimpl; state: Cell | undefined; pointers: Field[] },
    source: Cell,
    target: Cell,
  ): Finding | undefined {
    const { field } = pimpl;
    const now = stateOf(run, target, pimpl);
    if (!state || !now) return undefined;
    // A copy that is declared to change its source is how moves were written before C++11.
    const method =
      action === 'swap' || isMove(action) ? 'none' : run.parts.specialMembers.of(run.focus.owner, action).method;
    const keepsSource =
      method !== 'none' &&
      !field.declaration.specifiers.includes('mutable') &&
      (!method || isConst(run.parts.overrides.parametersOf(method)[0]!));
    if (keepsSource && now === state && isNull(pointerIn(run, source, pimpl).value)) return { kind: 'steals', field };
    if (now === stateOf(run, source, pimpl)) return undefined;
    const [from, to] = [state.instance, now.instance];
    if (
      from &&
      to &&
      from !== to &&
      now.storage.madeAt &&
      !isAssignment(action as Operation) &&
      run.parts.hierarchy.isOrDerivesFrom(from, to)
    )
      return { kind: 'slices', field, from, to, at: now.storage.madeAt };
    const pointer = pointers.find((each) => {
      const { value } = run.part(now, each);
      return (
        value?.kind === 'address' &&
        (value.of === source || (value.of.storage === state.storage && now !== state)) &&
        this.uses.of(each, run.focus).some(({ kind }) => kind !== 'set')
      );
    });
    return pointer && { kind: 'back pointer', field, pointer };
  }

  private toItself(operation: Operation, seed: Seed, isOwn: (run: Run) => boolean): Flaw | undefined {
    let states: { pimpl: Pimpl; state: Cell | undefined }[] = [];
    const work = (run: Run, progress: Progress): void => {
      const a = this.builder.build(run, seed);
      states = run.focus.pimpls.map((pimpl) => ({ pimpl, state: stateOf(run, a, pimpl) }));
      this.begin(run, progress);
      run.usualCalls = this.usualCalls;
      perform(run, operation, a, a);
      run.usualCalls = undefined;
      const lost = states.find(
        ({ pimpl, state }) =>
          state?.storage.freedAt && !state.storage.wasRead && pimpl.isPrivate && pimpl.implementation?.fields.length,
      );
      if (lost && !isMove(operation) && this.readsSource(operation, seed, lost.pimpl))
        progress.found = { kind: 'frees first', field: lost.pimpl.field, freedAt: lost.state!.storage.freedAt };
      // An object that was moved to itself need only be destructible.
      progress.phase = 'ending target';
      destroyObject(run, a);
    };
    return this.prove(operation, isOwn, work, (misuse) => {
      const { field } = misuse;
      const freedAt =
        misuse.storage?.freedAt ??
        states.find(({ pimpl }) => pimpl.field.declaration === field.declaration)?.state?.storage.freedAt;
      return { kind: 'frees first', field, misuse, freedAt: freedAt ?? misuse.since };
    });
  }

  private readsSource(operation: Operation, seed: Seed, pimpl: Pimpl): boolean {
    const { result } = this.explorer.attempt((run) => {
      const [a, b] = [this.builder.build(run, seed), this.builder.build(run, seed)];
      const { storage } = stateOf(run, a, pimpl)!;
      storage.wasRead = false;
      perform(run, operation, b, a);
      return storage.wasRead;
    });
    return !!result;
  }

  /** As `std::swap`, `vector::insert` and `std::sort` do: an object is moved from, and then assigned to. */
  private afterMove(operation: Operation, move: Operation, seed: Seed, isOwn: (run: Run) => boolean): Flaw | undefined {
    const work = (run: Run, progress: Progress): void => {
      const [a, c] = [this.builder.build(run, seed), this.builder.build(run, seed)];
      const b = isAssignment(move) ? this.builder.build(run, seed) : run.local(run.focus.owner.type);
      run.definitions.clear();
      perform(run, move, b, a);
      progress.phase = 'acting';
      run.operations.clear();
      run.usualCalls = this.usualCalls;
      perform(run, operation, a, c);
      run.usualCalls = undefined;
      for (const each of [c, b, a]) destroyObject(run, each);
    };
    return this.prove(operation, isOwn, work, (misuse) => ({ kind: 'after move', field: misuse.field, misuse, move }));
  }
}

function backPointersOf(run: Run, object: Cell, pimpl: Pimpl): Field[] {
  const state = stateOf(run, object, pimpl);
  const pointsBack = (to: Cell): boolean => to === object || (to.storage === state!.storage && pimpl.form !== 'buffer');
  return [...(state?.parts.values() ?? [])].flatMap(({ field, value }) =>
    value?.kind === 'address' && pointsBack(value.of) ? field! : [],
  );
}

function leakIn(run: Run): Finding | undefined {
  const lost = run.allocations.find(({ holder, freedAt, hasEscaped }) => holder && !freedAt && !hasEscaped);
  return lost && { kind: 'leaks', field: lost.holder!, at: lost.droppedAt ?? lost.madeAt! };
}
