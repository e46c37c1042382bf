// [over.match.best]
import type { Type } from '../types/types.js';
import type { Callable, Resolution } from './callable.js';
import type { Conversion, Sequence } from './conversion-sequence.js';

/** A candidate that is not known to be unfit. */
export interface Viable {
  callee: Callable;
  /** As it was declared, without deduced arguments. */
  declared: Callable;
  /** The object's first. Undefined where any object will do, as for a static function. */
  conversions: (Exclude<Conversion, 'none'> | undefined)[];
  parameters: (Type | undefined)[];
  /** False where deduction or a constraint is in doubt. */
  isCertain: boolean;
  /** For a conversion function, the way from its result to the target. */
  result?: Sequence;
}

/** Each gives a negative number where the first is better, and undefined where that is not known. */
export interface Ranking {
  sequences(a: Sequence, b: Sequence): number;
  tieBreak(a: Viable, b: Viable): number | undefined;
}

function isKnown({ conversions, isCertain }: Viable): boolean {
  return isCertain && !conversions.includes('unknown');
}

/** Whether the first is viable and better wherever the second is viable. */
function isBetter(a: Viable, b: Viable, ranking: Ranking): boolean | undefined {
  let [hasBetter, hasDoubt] = [false, !a.isCertain];
  for (const [i, left] of a.conversions.entries()) {
    const right = b.conversions[i];
    if (!left || !right) hasDoubt ||= left === 'unknown';
    else if (left !== 'unknown' && right !== 'unknown') {
      const order = ranking.sequences(left, right);
      if (order > 0) return false;
      hasBetter ||= order < 0;
    } else {
      // One unknown argument converts alike to two parameters of the same type.
      const key = a.parameters[i]?.key;
      hasDoubt ||= !key || key.includes('?') || key !== b.parameters[i]?.key;
    }
  }
  if (hasDoubt) return undefined;
  const order = hasBetter ? -1 : ranking.tieBreak(a, b);
  return order === undefined ? undefined : order < 0;
}

export function bestOf(viable: readonly Viable[], isOpen: boolean, ranking: Ranking): Resolution {
  if (!viable.length) return isOpen ? { kind: 'unknown', candidates: [] } : { kind: 'none' };
  const verdicts = viable.map((a) => viable.map((b) => a === b || isBetter(a, b, ranking)));
  const best = viable.find((_, i) => verdicts[i]!.every(Boolean));
  if (best && !isOpen && isKnown(best)) {
    const hasAmbiguousArgument = best.conversions.some(
      (each) => typeof each === 'object' && each.form === 'user' && !each.via,
    );
    return { kind: 'function', callee: best.callee, hasAmbiguousArgument };
  }
  const unbeaten = viable.filter((_, j) => !verdicts.some((row, i) => i !== j && row[j]));
  const isSettled = !isOpen && viable.every(isKnown) && !verdicts.flat().includes(undefined);
  return { kind: isSettled ? 'ambiguous' : 'unknown', candidates: unbeaten.map(({ callee }) => callee) };
}
