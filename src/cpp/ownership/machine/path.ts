// The conditions that one path has taken, so that it never tests one thing both ways.
import { remember } from '../../../support/collections.js';
import { isNull, NULL, numberOf, type Unknown, type Value } from './heap.js';

export interface Choice {
  outcome: boolean;
  /** The user's own arguments decide it, so both ways can happen. */
  isFree: boolean;
  /** The condition, as an identity. */
  at: object;
}

interface Range {
  least: number;
  most: number;
  without: number[];
}

const ORDERINGS: Record<string, (a: number, b: number) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

export function isComparison(operator: string): boolean {
  return operator in ORDERINGS;
}

export class Path {
  readonly choices: Choice[] = [];
  /** The condition being evaluated. */
  at: object = this;
  /** With those that were replayed. */
  choiceCount = 0;
  onChoice: () => void = () => {};
  private replayed: { script: readonly boolean[]; made: Choice[] } | undefined;
  private readonly lastOutcomes = new Map<object, boolean>();
  private readonly facts = new Map<string, boolean>();
  private readonly ranges = new Map<string, Range>();
  private readonly keys = new Map<object, string>();
  private count = 0;

  /** `script` gives the first choices. A path that `forgets` may take a test anew, and so reaches all code. */
  constructor(
    private readonly script: readonly boolean[],
    private readonly forgets = false,
  ) {}

  fresh(traits: Partial<Unknown> = {}): Unknown {
    return { kind: 'unknown', key: `#${this.count++}`, ...traits };
  }

  /** Does the work with choices of its own, which are no part of this path's. */
  replay(script: readonly boolean[], made: Choice[], work: () => void): void {
    this.lastOutcomes.clear();
    this.replayed = { script, made };
    work();
    this.replayed = undefined;
  }

  choose(isFree = false, preferred?: boolean): boolean {
    this.onChoice();
    this.choiceCount++;
    const { script, made } = this.replayed ?? { script: this.script, made: this.choices };
    // Taking the other way at each visit ends a loop.
    const outcome =
      script[made.length] ?? (this.lastOutcomes.has(this.at) ? !this.lastOutcomes.get(this.at) : (preferred ?? true));
    this.lastOutcomes.set(this.at, outcome);
    made.push({ outcome, isFree, at: this.at });
    return outcome;
  }

  holds(value: Value): boolean {
    return value.kind === 'unknown' && value.test ? value.test() : !this.areEqual(value, NULL);
  }

  /** The value, or the one number that the conditions so far leave for it. */
  settled(value: Value): Value {
    const range = value.kind === 'unknown' ? this.ranges.get(value.key) : undefined;
    return range && range.least === range.most ? numberOf(range.least) : value;
  }

  assumeNotNull({ key }: Unknown): void {
    this.rangeOf(key).without.push(0);
  }

  not(value: Value): Value {
    return value.kind === 'unknown' ? this.fresh({ test: () => !this.holds(value) }) : numberOf(!this.holds(value));
  }

  combine(operator: string, left: Value, right: Value): Value {
    const [a, b] = [this.settled(left), this.settled(right)];
    if (a.kind === 'number' && b.kind === 'number') {
      const result = (ORDERINGS[operator] ?? ARITHMETIC[operator])?.(a.number, b.number);
      if (result !== undefined && Math.abs(+result) < 2 ** 31) return numberOf(result);
    }
    if (isComparison(operator)) {
      const test = (): boolean => this.compare(operator, a, b);
      const isPlain = a.kind !== 'unknown' && b.kind !== 'unknown' && (operator === '==' || operator === '!=');
      return isPlain ? numberOf(test()) : this.fresh({ test });
    }
    if (isNull(b) && (operator === '+' || operator === '-')) return a;
    const isConstant = [a, b].every((each) => each.kind === 'number' || (each.kind === 'unknown' && each.isConstant));
    const key = `(${this.keyOf(a)}${operator}${this.keyOf(b)})`;
    return key.length > 200 ? this.fresh({ isConstant }) : { kind: 'unknown', key, isConstant };
  }

  private compare(operator: string, a: Value, b: Value): boolean {
    if (operator === '==' || operator === '!=') return this.areEqual(a, b) === (operator === '==');
    return operator === '<' || operator === '>='
      ? this.isLess(a, b) === (operator === '<')
      : this.isLess(b, a) === (operator === '>');
  }

  private areEqual(a: Value, b: Value): boolean {
    if (a.kind === 'unset' || b.kind === 'unset') return this.choose();
    if (a.kind !== 'unknown' && b.kind === 'unknown') return this.areEqual(b, a);
    if (a.kind !== 'unknown' || (b.kind === 'unknown' && a.key === b.key)) return this.keyOf(a) === this.keyOf(b);
    if (b.kind !== 'number') return this.fact([a.key, this.keyOf(b)].sort().join('=='));
    if (a.test) return +a.test() === b.number;
    if (this.forgets) return !this.fact(`${a.key}!=${b.number}`);
    const range = this.rangeOf(a.key);
    if (b.number < range.least || b.number > range.most || range.without.includes(b.number)) return false;
    if (range.least === range.most) return true;
    // A pointer that is tested is more telling where it is not null, so that way comes first.
    const isEqual = !this.choose(a.isFree);
    if (isEqual) range.least = range.most = b.number;
    else range.without.push(b.number);
    return isEqual;
  }

  private isLess(a: Value, b: Value): boolean {
    if (a.kind === 'number' && b.kind === 'number') return a.number < b.number;
    if (a.kind === 'number' && b.kind === 'unknown') return !this.isLess(b, numberOf(a.number + 1));
    if (a.kind !== 'unknown' || b.kind !== 'number' || this.forgets)
      return this.fact(`${this.keyOf(a)}<${this.keyOf(b)}`);
    const range = this.rangeOf(a.key);
    if (range.most < b.number || range.least >= b.number) return range.most < b.number;
    // Its type may be unsigned, so that no argument is negative.
    const isLess = this.choose(a.isFree && b.number > 0 && !range.without.length);
    if (isLess) range.most = b.number - 1;
    else range.least = b.number;
    return isLess;
  }

  private fact(key: string): boolean {
    const known = this.facts.get(key);
    const holds = known === undefined || this.forgets ? this.choose(false, known) : known;
    this.facts.set(key, holds);
    return holds;
  }

  private rangeOf(key: string): Range {
    return remember(this.ranges, key, () => ({ least: -Infinity, most: Infinity, without: [] }));
  }

  private keyOf(value: Value): string {
    if (value.kind === 'unknown') return value.key;
    if (value.kind === 'number') return `${value.number}`;
    return remember(this.keys, value.kind === 'address' ? value.of : value, () => `&${this.count++}`);
  }
}
