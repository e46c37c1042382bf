// The objects that sequences start from: what the class's own constructors build.
import { uniqueBy } from '../../support/collections.js';
import type { Callable } from '../overloads/callable.js';
import { type ClassInstance, type Field, has, isStatic, type Method } from '../types/class-instance.js';
import { OPERATIONS } from '../types/operations.js';
import { bare, isReference, unqualified } from '../types/types.js';
import { type FieldUse, type FieldUses, isInSpecialMember } from './field-uses.js';
import { callableOf, callFunction } from './machine/calls.js';
import { endTemporaries } from './machine/control-flow.js';
import type { Attempt, Explorer } from './machine/explorer.js';
import { addressOf, type Cell, isNull, lvalue, type Operand } from './machine/heap.js';
import { constructObject, destroyObject } from './machine/objects.js';
import type { Choice } from './machine/path.js';
import type { Run } from './machine/run.js';
import { anyObject, plantState, pointerIn, stateOf } from './states.js';

/** A way to build an object. */
export interface Recipe {
  /** `implicit` where the class declares none, and `unknown` where it declares only copies and moves. */
  maker: Method | 'implicit' | 'unknown';
  /** The way through the constructor. */
  script: readonly boolean[];
  /** The pointers that it leaves null, and that other functions set, are set. */
  isFilled?: boolean;
  /** It is then called, with arguments of the user's choice. */
  setter?: Method;
}

export interface Seed extends Recipe {
  /** Some pimpl pointer is null. */
  isEmpty: boolean;
  /** Destroying it frees all that it holds. */
  isTidy: boolean;
}

export interface Built {
  recipe: Recipe;
  attempt: Attempt<Cell>;
}

const MOST_CONSTRUCTORS = 5;
const MOST_WAYS_THROUGH_ONE = 6;
const MOST_SEEDS = 4;

/** Arguments that the caller chooses. */
export function argumentsFor(run: Run, { declaration, scope }: Callable): Operand[] {
  return declaration.parameters.map(({ type: written }) => {
    const type = run.parts.resolver.resolve(written, scope);
    const target = isReference(type) ? bare(type) : run.parts.pointers.of(type)?.pointee;
    const isState =
      !!target && run.focus.pimpls.some(({ pointee }) => unqualified(pointee).key === unqualified(target).key);
    if (isState && isReference(type)) return lvalue(run.allocate(target, 'unknown'));
    if (isState) return run.result(addressOf(run.allocate(unqualified(target), 'unknown')));
    const value = run.path.fresh({
      isFree: declaration.access === 'public' && (bare(type).kind === 'builtin' || bare(type).kind === 'enum'),
    });
    if (unqualified(type).kind === 'pointer') run.path.assumeNotNull(value);
    return isReference(type) && bare(type).kind === 'class' ? lvalue(run.foreign(bare(type))) : run.result(value);
  });
}

export class Seeds {
  constructor(
    private readonly explorer: Explorer,
    private readonly uses: FieldUses,
  ) {}

  build(run: Run, { maker, script, isFilled, setter }: Recipe, made: Choice[] = []): Cell {
    if (maker === 'unknown') return anyObject(run);
    const { owner, pimpls } = run.focus;
    const cell = run.local(owner.type);
    const callee = maker === 'implicit' ? undefined : callableOf(maker);
    run.path.replay(script, made, () => {
      constructObject(run, cell, owner, {
        style: 'default',
        args: callee ? argumentsFor(run, callee) : [],
        callee: () => callee,
      });
      endTemporaries(run);
    });
    for (const pimpl of pimpls) {
      const pointer = pointerIn(run, cell, pimpl);
      if (pimpl.form !== 'buffer' && run.load(pointer).kind === 'unknown') plantState(run, cell, pimpl);
    }
    if (setter) callFunction(run, callableOf(setter), lvalue(cell), argumentsFor(run, callableOf(setter)));
    if (isFilled) this.fill(run, cell);
    // A constructor that shows its state to other code does not give it away.
    for (const pimpl of pimpls) {
      const state = pimpl.behaviour === 'raw' || pimpl.behaviour === 'unique' ? stateOf(run, cell, pimpl) : undefined;
      if (state) state.storage.hasEscaped = false;
    }
    return cell;
  }

  /** Each way through each constructor. */
  recipes(): Built[] {
    return this.makers().flatMap((maker) => [...this.waysThrough(maker)]);
  }

  /** The seed after each public function that sets one of these fields, so that the other ways are taken too. */
  variantsOf(seed: Seed, fields: readonly Field[]): Seed[] {
    const { focus } = this.explorer;
    const setting = fields
      .flatMap((field) => this.uses.of(field, focus))
      .filter((use) => use.kind === 'set' && !isInSpecialMember(use));
    const setters = focus.owner.methods.filter((method) => {
      const isSetter = ({ definition }: FieldUse): boolean =>
        definition.declaration.name === method.declaration.name &&
        definition.declaration === focus.parts.definitions.ofMethod(method)?.declaration;
      return (
        method.declaration.access === 'public' &&
        !isStatic(method) &&
        !method.declaration.template &&
        setting.some(isSetter)
      );
    });
    return setters
      .slice(0, MOST_SEEDS)
      .flatMap((setter) => this.destructible({ ...seed, setter }, seed.isEmpty) ?? [])
      .filter((each) => this.explorer.attempt((run) => !shapeOf(run, this.build(run, each)).isEmpty).result);
  }

  /** Those that can be destroyed again, one of each shape. */
  sound(recipes: readonly Built[]): Seed[] {
    const built = recipes.flatMap(({ recipe, attempt }) => {
      if (!attempt.result) return [];
      const filled = { ...recipe, isFilled: true };
      return [
        { recipe, attempt },
        { recipe: filled, attempt: this.explorer.attempt((run) => this.build(run, filled)) },
      ];
    });
    const shapes = built.flatMap(({ recipe, attempt: { run, result } }) =>
      result ? { recipe, ...shapeOf(run, result) } : [],
    );
    const distinct = uniqueBy(shapes, ({ shape }) => shape).sort((a, b) => +a.isEmpty - +b.isEmpty);
    const firstEmpty = distinct.find(({ isEmpty }) => isEmpty);
    return distinct
      .filter((each, i) => i < MOST_SEEDS - 1 || each === firstEmpty)
      .flatMap(({ recipe, isEmpty }) => this.destructible(recipe, isEmpty) ?? []);
  }

  private destructible(recipe: Recipe, isEmpty: boolean): Seed | undefined {
    const attempts = this.explorer.cover((run) => {
      destroyObject(run, this.build(run, recipe));
      return run.allocations.every(({ holder, freedAt }) => !holder || freedAt);
    });
    const ended = attempts.filter(({ stop }) => stop !== 'exits');
    const isSound = ended.length > 0 && ended.every(({ stop }) => !stop);
    return isSound ? { ...recipe, isEmpty, isTidy: ended.every(({ result }) => result) } : undefined;
  }

  private *waysThrough(maker: Recipe['maker']): Generator<Built> {
    const pending: boolean[][] = [[]];
    for (const script of pending) {
      const made: Choice[] = [];
      const attempt = this.explorer.attempt((run) => this.build(run, { maker, script }, made));
      const outcomes = made.map(({ outcome }) => outcome);
      for (let i = script.length; i < made.length && pending.length < MOST_WAYS_THROUGH_ONE; i++)
        pending.push([...outcomes.slice(0, i), !outcomes[i]]);
      yield { recipe: { maker, script: outcomes }, attempt };
    }
  }

  private makers(): Recipe['maker'][] {
    const { owner, parts } = this.explorer.focus;
    const declared = parts.specialMembers.constructorsOf(owner);
    const copies = OPERATIONS.map((each) => parts.specialMembers.of(owner, each).method?.declaration);
    const ordinary = declared.filter(
      (each) => !copies.includes(each.declaration) && !has(each, 'deleted') && !each.declaration.template,
    );
    if (!ordinary.length)
      return [
        declared.length ||
        inheritsConstructors(owner) ||
        owner.fields.every(({ declaration }) => declaration.access === 'public' && !declaration.initializer)
          ? 'unknown'
          : 'implicit',
      ];
    return ordinary
      .toSorted((a, b) => a.declaration.parameters.length - b.declaration.parameters.length)
      .slice(0, MOST_CONSTRUCTORS);
  }

  /** The fields beside such a pointer may have been set with it, so they become unknown. */
  private fill(run: Run, object: Cell): void {
    const forgetNumbers = (cell: Cell): void => {
      for (const part of cell.parts.values())
        if (
          unqualified(part.type).kind !== 'pointer' &&
          !run.focus.isPimpl(part.field) &&
          !part.instance &&
          part.value?.kind !== 'address' &&
          run.focus.natureOf(part.type) === 'scalar'
        )
          part.clear('unknown');
    };
    for (const pimpl of run.focus.pimpls) {
      const state = stateOf(run, object, pimpl);
      if (!state && pimpl.form !== 'buffer' && this.uses.maySet(pimpl.field, run.focus)) {
        plantState(run, object, pimpl);
        forgetNumbers(object);
      }
      if (!state?.instance || !run.parts.specialMembers.destructorOf(state.instance)) continue;
      for (const part of state.parts.values()) {
        const type = unqualified(part.type);
        if (type.kind !== 'pointer' || !isNull(part.value) || !this.uses.isAllocated(part.field!, run.focus)) continue;
        run.store(part, addressOf(run.allocate(type.of, 'unknown')));
        forgetNumbers(state);
      }
    }
  }
}

export function inheritsConstructors({ members }: ClassInstance): boolean {
  return members.some(
    ({ declaration }) => declaration.kind === 'using' && declaration.qualifier.at(-1)!.name === declaration.name,
  );
}

/** Objects of one shape take the same ways through a copy. */
function shapeOf(run: Run, object: Cell): { shape: string; isEmpty: boolean } {
  const describe = (cell: Cell | undefined): string =>
    [...(cell?.parts.values() ?? [])]
      .map(({ field, value }) =>
        value?.kind === 'address' || (value?.kind === 'number' && run.focus.isOwn(cell!.instance))
          ? `${field!.declaration.name}=${value.kind === 'number' ? value.number : '&'}`
          : '',
      )
      .filter(Boolean)
      .sort()
      .join();
  const states = run.focus.pimpls.map((pimpl) => stateOf(run, object, pimpl));
  const shape = [describe(object), ...states.map((state) => `${state?.instance?.type.key} ${describe(state)}`)].join(
    '|',
  );
  return { shape, isEmpty: states.includes(undefined) };
}
