// The state of one run through a special member: two objects, and where their pointers point.

/** `own` and `theirs` are the states that the target and the source start with. A `garbage` pointer was never set. */
export type Cell = 'own' | 'theirs' | 'null' | 'garbage' | 'unknown' | `new ${number}`;

export interface CodePlace {
  path: string;
  line: number;
}

/** Something that can be assigned to. */
export interface Slot {
  value: Value;
  /** A smart pointer frees what it held. */
  isSmart?: boolean;
}

export type Value = { slot?: Slot; isMoved?: boolean } & (
  | { kind: 'object' | 'address'; pointer: Slot }
  | { kind: 'pointer' | 'state' | 'part'; cell: Cell }
  | { kind: 'truth'; holds: boolean }
  | { kind: 'unknown' }
);

export const UNKNOWN_VALUE: Value = { kind: 'unknown' };

export function pointerTo(cell: Cell): Value {
  return { kind: 'pointer', cell };
}

export function cellIn({ value }: Slot): Cell {
  return value.kind === 'pointer' ? value.cell : 'unknown';
}

export interface Outcome {
  /** What the target points to in the end, and what the source does. */
  held: Cell;
  sourceHeld: Cell;
  /** What temporaries hold, and so free, in the end. */
  heldByTemporaries: Cell[];
  freed: Map<Cell, CodePlace>;
  /** The first use of a pointer that leads nowhere. */
  misuse?: CodePlace & { of: 'freed' | 'null' | 'garbage' };
  /** The last assignment to the target's pointer. */
  assignment?: CodePlace;
  /** The state's fields that the code names at all, and those that it reads from the source. */
  named: Set<string>;
  read: Set<string>;
  /** The state was copied as a whole, or in a way that cannot be followed. */
  copiesWhole: boolean;
  /** Something had the pointer that cannot be followed, so only `misuse` can be trusted. */
  isLost: boolean;
  /** Where the code that ran is. */
  ranges: (CodePlace & { lastLine: number })[];
}

export class Machine {
  readonly outcome: Outcome = {
    held: 'unknown',
    sourceHeld: 'unknown',
    heldByTemporaries: [],
    freed: new Map(),
    named: new Set(),
    read: new Set(),
    copiesWhole: false,
    isLost: false,
    ranges: [],
  };
  readonly temporaries: Slot[] = [];
  /** How many conditions could not be decided. */
  choicesMade = 0;
  /** Calls and increments on the state, which is how reference counts are kept. */
  countChanges = 0;
  private allocations = 0;

  constructor(
    readonly target: Slot,
    readonly source: Slot,
    private readonly choices: readonly boolean[],
  ) {}

  choose(): boolean {
    return this.choices[this.choicesMade++] ?? true;
  }

  giveUp(): Value {
    this.outcome.isLost = true;
    return UNKNOWN_VALUE;
  }

  allocate(): Value {
    return pointerTo(`new ${this.allocations++}`);
  }

  access(cell: Cell, place: CodePlace): void {
    const of = this.outcome.freed.has(cell) ? 'freed' : cell === 'null' || cell === 'garbage' ? cell : undefined;
    if (of && !this.outcome.isLost) this.outcome.misuse ??= { ...place, of };
  }

  free(cell: Cell, place: CodePlace): void {
    // A count that went up before it went down has not reached zero.
    if (cell === 'null' || cell === 'unknown' || (this.target === this.source && this.countChanges > 1)) return;
    this.access(cell, place);
    this.outcome.freed.set(cell, place);
  }

  store(slot: Slot, value: Value, place: CodePlace): void {
    const old = cellIn(slot);
    const { slot: origin, isMoved, ...plain } = value;
    const isPointerField = slot === this.target || slot === this.source;
    if (isPointerField && plain.kind !== 'pointer') this.outcome.copiesWhole = true;
    if (isMoved && origin?.isSmart) origin.value = pointerTo('null');
    slot.value = isPointerField && plain.kind !== 'pointer' ? pointerTo('unknown') : plain;
    if (slot.isSmart && old !== cellIn(slot) && old !== 'garbage') this.free(old, place);
    if (slot === this.target) this.outcome.assignment = place;
  }

  finish(): Outcome {
    return {
      ...this.outcome,
      held: cellIn(this.target),
      sourceHeld: cellIn(this.source),
      heldByTemporaries: this.temporaries.map(cellIn),
    };
  }
}
