// The abstract heap: objects as trees of cells, and the values that cells hold.
import type { Body, ExpressionOf, Variable } from '../../code/body.js';
import type { FieldDeclaration } from '../../syntax/summary.js';
import type { ClassInstance, Field } from '../../types/class-instance.js';
import { type Type, UNKNOWN } from '../../types/types.js';

export interface Site {
  path: string;
  line: number;
}

/** A value that is not known, but is the same wherever its key is. */
export interface Unknown {
  kind: 'unknown';
  key: string;
  /** The caller of a public function chooses it, so every value can happen. */
  isFree?: boolean;
  /** The same in every object, as a literal or a named constant is. */
  isConstant?: boolean;
  /** Decides a comparison, once something branches on it. */
  test?: () => boolean;
}

export interface Closure {
  kind: 'closure';
  lambda: ExpressionOf<'lambda'>;
  locals: Map<Variable, Operand>;
  self: Operand | undefined;
}

/** A null pointer is the number 0. `from` is the pimpl field that the value was read from. */
export type Value =
  | { kind: 'number'; number: number; setAt?: Site; from?: Field }
  | { kind: 'address'; of: Cell }
  | { kind: 'unset'; from?: Field }
  | Unknown
  | Closure;

/** What an expression gives. */
export interface Operand {
  cell: Cell;
  category: 'lvalue' | 'xvalue' | 'prvalue';
  isConst?: boolean;
}

export const numberOf = (value: number | boolean): Value => ({ kind: 'number', number: +value });
export const addressOf = (cell: Cell): Value => ({ kind: 'address', of: cell });
export const lvalue = (cell: Cell, isConst = false): Operand => ({ cell, category: 'lvalue', isConst });
export const xvalue = (cell: Cell): Operand => ({ cell, category: 'xvalue' });
export const NULL = numberOf(0);

export function isNull(value: Value | undefined): boolean {
  return value?.kind === 'number' && value.number === 0;
}

/** The same object, as a reference that is bound to it remembers it. */
export function asReference(operand: Operand): Operand {
  return operand.category === 'prvalue' ? xvalue(operand.cell) : operand;
}

/** What it points to, or else itself. */
export function objectIn({ cell }: Operand): Cell {
  return cell.value?.kind === 'address' ? cell.value.of : cell;
}

export function isMovable({ category, isConst }: Operand): boolean {
  return category !== 'lvalue' && !isConst;
}

/** One complete object's memory. A `foreign` one was there before the run began. */
export class Storage {
  madeAt: Site | undefined;
  freedAt: Site | undefined;
  /** Where a field that pointed to it was first overwritten. */
  droppedAt: Site | undefined;
  /** The pimpl field through which it has been held. */
  holder: Field | undefined;
  /** The field that first pointed to it: that one, or a field of the state. */
  heldIn: Field | undefined;
  /** The file whose code applied `delete` to it. */
  deletedIn: string | undefined;
  /** It was freed with `delete[]`. */
  isArray = false;
  /** Code that cannot be followed has had its address, and may free it. */
  hasEscaped = false;
  wasRead = false;
  /** Part of the object that is being copied from. */
  isSource = false;

  constructor(readonly kind: 'heap' | 'local' | 'foreign') {}
}

/** How code has named a cell: not at all, as any constructor would, or in the copy's own words. */
export const Touch = { none: 0, byDefault: 1, onPurpose: 2 } as const;

/** A variable, a field or an allocated object. The fields of all of an object's bases are parts of its one cell. */
export class Cell {
  value: Value | undefined;
  readonly parts = new Map<FieldDeclaration, Cell>();
  /** Set for an object whose own code is followed. */
  instance: ClassInstance | undefined;
  touch: number = Touch.none;
  /** The helper without parameters that alone has named it, as `clear()` or `init()` does. */
  resetBy: Body | undefined;
  /** All of it was handed to code that may have read or written any part. */
  isTouchedWhole = false;
  /** An object was placed in it, which its own type knows nothing of. */
  isBuffer = false;
  /** Where its destructor ran, until it is built again. */
  endedAt: Site | undefined;
  /** A smart pointer's count, which its copies share. */
  share: { count: number } | undefined;
  deleter: Operand | undefined;
  /** What a library object owns, which a bytewise copy of it shares. */
  resource: Storage | undefined;
  private knownType: Type | (() => Type);

  constructor(
    public storage: Storage,
    /** What a part holds before anything is written to it. */
    public blank: 'unset' | 'zero' | 'unknown',
    type: Type | (() => Type) = UNKNOWN,
    public parent?: Cell,
    readonly field?: Field,
  ) {
    this.knownType = type;
  }

  get type(): Type {
    if (typeof this.knownType === 'function') this.knownType = this.knownType();
    return this.knownType;
  }

  set type(type: Type) {
    this.knownType = type;
  }

  /** Itself, and every part that has been named. */
  *all(): Generator<Cell> {
    yield this;
    for (const part of this.parts.values()) yield* part.all();
  }

  clear(blank: Cell['blank']): void {
    this.parts.clear();
    this.value = this.share = this.instance = this.resource = undefined;
    this.blank = blank;
  }

  /** Becomes the object that was built in `other`, as when a copy is elided. */
  takeOver(other: Cell): void {
    const { value, instance, blank, share, deleter, resource } = other;
    this.parts.clear();
    Object.assign(this, { value, instance, blank, share, deleter, resource });
    for (const [key, part] of other.parts) this.parts.set(key, Object.assign(part, { parent: this }));
    for (const part of this.all()) part.storage = this.storage;
    other.clear('unknown');
  }
}
