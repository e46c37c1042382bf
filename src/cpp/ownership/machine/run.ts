// One path's state, and the primitive steps on memory, each with the check that it must pass.
import { remember } from '../../../support/collections.js';
import type { Definition } from '../../classes/definitions.js';
import type { Body, Expression, Variable } from '../../code/body.js';
import type { Field } from '../../types/class-instance.js';
import type { Operation } from '../../types/operations.js';
import { type Type, UNKNOWN, unqualified } from '../../types/types.js';
import type { OwnershipParts } from '../parts.js';
import { Cell, isNull, NULL, type Operand, type Site, Storage, Touch, type Value } from './heap.js';
import type { Focus } from './natures.js';
import type { Path } from './path.js';

/** What a class may cost. docs/ownership.md states these. */
export const BUDGET = {
  pathsPerSequence: 128,
  stepsPerClass: 400_000,
  callDepth: 16,
  /** A helper that needs more is taken as an unknown call. */
  choicesPerHelper: 4,
  stepsPerHelper: 3_000,
  loopTurns: 8,
} as const;

export interface Misuse {
  kind: 'freed twice' | 'used after free' | 'null' | 'unset' | 'recursion';
  /** The pimpl field that it concerns. */
  field: Field;
  at: Site;
  /** Where the memory was freed, or the pointer made null. */
  since?: Site | undefined;
  storage?: Storage | undefined;
}

/** Ends a path. One that `exits` throws or aborts, and says nothing; one that is `unknown` proves nothing. */
export class Stop {
  constructor(readonly reason: Misuse | 'exits' | 'unknown' | 'budget') {}
}

/** Leaves a function that is too much to follow, so that it counts as an unknown call. */
export class Abandon {
  constructor(readonly frame: Frame) {}
}

export interface Frame {
  body: Body;
  self: Operand | undefined;
  /** One that is a `prvalue` is an object of its own, and any other a reference. */
  locals: Map<Variable, Operand>;
  pack: { variable: Variable; items: Operand[] } | undefined;
  temporaries: Cell[];
  line: number;
  /** A constructor that is not given the source, a destructor, or what either calls. */
  isByDefault: boolean;
  isDestroying: boolean;
  choicesBefore: number;
  /** How many choices it may still make, and at which step it must be done. */
  choicesLeft: number;
  lastStep: number;
}

export class Run {
  readonly parts: OwnershipParts;
  readonly frames: Frame[] = [];
  readonly allocations: Storage[] = [];
  /** The functions that have run. */
  readonly definitions = new Set<Definition>();
  /** Every call that was reached. */
  readonly calls = new Set<Expression>();
  /** Where set, any other call that cannot be followed may be the one that never returns. */
  usualCalls: ReadonlySet<Expression> | undefined;
  /** The first value of each cell that has been written, and where that was. */
  readonly changes = new Map<Cell, { before: Value | undefined; at: Site }>();
  readonly globals = new Map<unknown, Cell>();
  /** For an element or a field that is not told apart from the others, the object that it lies in. */
  readonly aliases = new Map<Cell, Cell>();
  /** The class's own copies and moves that have run. */
  readonly operations = new Set<Operation>();
  /** The bases that were given something, or that a call was made on, by their types' keys. */
  readonly namedBases = new Set<string>();
  /** The names of fields of objects whose type is not known. */
  readonly unresolvedFields = new Set<string>();
  /** The fields that each helper without parameters names. */
  readonly resets = new Map<Body, Set<Field['declaration']>>();
  /** Temporaries made outside any function. */
  readonly outermost: Cell[] = [];
  /** The fields whose known value a condition has read. */
  readonly tested = new Map<Field['declaration'], Field>();
  isTesting = false;
  steps = 0;
  /** What unknown pointers lead to, by their keys. */
  readonly pointees = new Map<string, Cell>();

  /** A generic run starts from objects of which nothing is known, and asks only which fields the code names. */
  constructor(
    readonly focus: Focus,
    readonly path: Path,
    private readonly budget: { steps: number },
    readonly isGeneric = false,
  ) {
    this.parts = focus.parts;
    path.onChoice = () => {
      for (const frame of this.frames) frame.choicesLeft--;
      const spent = this.frames.findLast(({ choicesLeft }) => choicesLeft < 0);
      if (spent) throw new Abandon(spent);
    };
  }

  get frame(): Frame {
    return this.frames.at(-1)!;
  }

  /** The line of the class's own code that is running, rather than one inside a helper. */
  get site(): Site {
    const isOwn = ({ body: { definition } }: Frame): boolean =>
      this.focus.isOwn(definition.owner) || this.focus.isState(definition.owner);
    const frame = this.frames.findLast(isOwn) ?? this.frames.at(-1);
    if (frame) return { path: frame.body.definition.path, line: frame.line };
    const { owner, declaration } = this.focus.pimpls[0]?.field ?? { ...this.focus.owner, owner: this.focus.owner };
    return { path: owner.path, line: declaration.line };
  }

  step(line: number): void {
    this.frame.line = line;
    if (--this.budget.steps < 0) throw new Stop('budget');
    if (++this.steps > this.frame.lastStep)
      throw new Abandon(this.frames.find(({ lastStep }) => this.steps > lastStep)!);
  }

  local(type?: Type | (() => Type), blank: Cell['blank'] = 'unset'): Cell {
    return new Cell(new Storage('local'), blank, type);
  }

  allocate(type: Type, blank: Cell['blank']): Cell {
    const storage = Object.assign(new Storage('heap'), { madeAt: this.site });
    this.allocations.push(storage);
    return new Cell(storage, blank, type);
  }

  foreign(type?: Type | (() => Type)): Cell {
    return new Cell(new Storage('foreign'), 'unknown', type);
  }

  result(value: Value = this.path.fresh(), type?: Type | (() => Type)): Operand {
    return { cell: Object.assign(this.local(type, 'unknown'), { value }), category: 'prvalue' };
  }

  /** An object that is destroyed at the end of the full expression. */
  temporary(cell: Cell): Operand {
    (this.frames.at(-1)?.temporaries ?? this.outermost).push(cell);
    return { cell, category: 'prvalue' };
  }

  /** Takes a temporary off that list, and says whether it was on it. */
  adopt(cell: Cell): boolean {
    const list = [this.outermost, ...this.frames.map(({ temporaries }) => temporaries)].find((each) =>
      each.includes(cell),
    );
    return !!list?.splice(list.indexOf(cell), 1);
  }

  part(object: Cell, field: Field): Cell {
    return remember(object.parts, field.declaration, () => {
      const typeOf = (): Type => this.parts.resolver.typeOfField(field);
      return new Cell(
        object.storage,
        object.instance && !field.owner.isBuiltIn ? object.blank : 'unknown',
        typeOf,
        object,
        field,
      );
    });
  }

  /** A part that the code names. */
  named(object: Cell, field: Field): Cell {
    const part = this.part(object, field);
    const { body, self, isByDefault } = this.frames.at(-1) ?? {};
    const isResetting = !!body && !body.parameters.length && self?.cell === object && !self.isConst;
    if (isResetting && part.touch !== Touch.onPurpose) part.resetBy = body;
    if (isResetting) remember(this.resets, body, () => new Set()).add(field.declaration);
    else if (!isByDefault) part.resetBy = undefined;
    part.touch = Math.max(part.touch, isByDefault ? Touch.byDefault : Touch.onPurpose);
    return part;
  }

  holderOf(cell: Cell | undefined): Field | undefined {
    if (!cell) return undefined;
    return this.focus.isPimpl(cell.field) ? cell.field : cell.parent ? this.holderOf(cell.parent) : cell.storage.holder;
  }

  load(cell: Cell): Value {
    this.checkAlive(cell);
    const value = this.path.settled((cell.value ??= this.blankOf(cell)));
    if (this.isTesting && cell.field && value.kind === 'number') this.tested.set(cell.field.declaration, cell.field);
    const isInPimpl = this.focus.isPimpl(cell.field) || this.focus.isPimpl(cell.parent?.field);
    const from = value.kind === 'unset' || (isInPimpl && isNull(value)) ? this.holderOf(cell) : undefined;
    return from && this.isPointer(cell) ? ({ ...value, from } as Value) : value;
  }

  store(cell: Cell, value: Value): void {
    this.checkAlive(cell, false);
    this.noteChange(cell);
    const old = cell.value?.kind === 'address' && cell.field ? cell.value.of : undefined;
    if (old && (value.kind !== 'address' || value.of !== old)) old.storage.droppedAt ??= this.site;
    cell.value =
      value.kind === 'number' && cell.field ? { kind: 'number', number: value.number, setAt: this.site } : value;
    if (value.kind !== 'address') return;
    this.hold(cell);
    // What an object that is not followed points to, its own code may free.
    if (cell.storage.kind === 'foreign' || (cell.parent && !cell.parent.instance)) value.of.storage.hasEscaped = true;
  }

  noteChange(cell: Cell): void {
    const whole = this.aliases.get(cell);
    if (whole) this.noteChange(whole);
    if (cell.storage.kind === 'heap' && !this.changes.has(cell))
      this.changes.set(cell, { before: cell.value, at: this.site });
  }

  /** The object that a pointer leads to. */
  follow(pointer: Value): Cell {
    const cell = this.targetOf(pointer);
    if (!cell) throw this.misuse('null', (pointer as { from?: Field }).from, (pointer as { setAt?: Site }).setAt);
    this.checkAlive(cell, false);
    return cell;
  }

  /** Undefined for a null pointer. */
  targetOf(pointer: Value): Cell | undefined {
    this.checkSet(pointer);
    if (pointer.kind === 'address') return pointer.of;
    if (pointer.kind !== 'unknown') return isNull(pointer) ? undefined : this.foreign();
    return remember(this.pointees, pointer.key, () => this.foreign(UNKNOWN));
  }

  /** To branch on a pointer that was never set is as undefined as to follow it. */
  checkSet(value: Value): void {
    if (value.kind === 'unset' && value.from) throw this.misuse('unset', value.from);
  }

  checkNotFreed(storage: Storage): void {
    if (storage.freedAt) throw this.misuse('freed twice', storage.holder, storage.freedAt, storage);
  }

  free(storage: Storage): void {
    this.checkNotFreed(storage);
    if (storage.kind === 'local') throw new Stop('unknown');
    if (storage.kind === 'heap') storage.freedAt = this.site;
  }

  checkAlive({ storage }: Cell, isRead = true): void {
    if (storage.freedAt) throw this.misuse('used after free', storage.holder, storage.freedAt, storage);
    if (isRead && !this.frames.at(-1)?.isDestroying) storage.wasRead = true;
  }

  /** What goes wrong with other pointers than the pimpl's is not this analysis's to judge. */
  misuse(kind: Misuse['kind'], field: Field | undefined, since?: Site, storage?: Storage): Stop {
    return new Stop(field ? { kind, field, at: this.site, since, storage } : 'unknown');
  }

  /** What a pimpl points to is the pimpl's, and so is what that points to. */
  private hold(pointer: Cell): void {
    const target = pointer.value?.kind === 'address' ? pointer.value.of : undefined;
    const holder = target?.storage.kind === 'heap' && !target.storage.holder ? this.holderOf(pointer) : undefined;
    if (!holder) return;
    Object.assign(target!.storage, {
      holder,
      heldIn: this.focus.isPimpl(pointer.parent?.field) && !pointer.parent!.isBuffer ? holder : pointer.field,
    });
    for (const part of target!.all()) this.hold(part);
  }

  private isPointer({ type }: Cell): boolean {
    return unqualified(type).kind === 'pointer' || !!this.parts.pointers.of(type);
  }

  private blankOf({ blank, type }: Cell): Value {
    const nature = blank === 'unknown' ? undefined : this.focus.natureOf(type);
    if (nature === 'smart' || (nature === 'scalar' && blank === 'zero')) return NULL;
    return nature === 'scalar' ? { kind: 'unset' } : this.path.fresh({ isConstant: blank !== 'unknown' });
  }
}
