// The results of the built-in operators, as in [expr.compound].
import { wordSet } from '../../support/collections.js';
import { BOOL, commonType, isArithmetic, isIntegral, promoted } from '../overloads/arithmetic.js';
import { resultOf, type Value } from '../overloads/callable.js';
import { isClass, NULL_POINTER } from '../overloads/standard-conversions.js';
import { builtin, decayed, isConst, type Type, unqualified, withoutReference, wrap } from '../types/types.js';

export const ASSIGNMENTS = wordSet('= += -= *= /= %= &= |= ^= <<= >>=');
export const COMPARISONS = wordSet('== != < > <= >=');

export function lvalue(type: Type): Value {
  return { type: withoutReference(type), category: 'lvalue' };
}

export function addressOf({ type }: Value): Value {
  return resultOf(wrap('pointer', type));
}

export function unaryResult(operator: string, operand: Value, isPostfix: boolean): Value | undefined {
  const type = decayed(operand.type);
  if (operator === '&') return addressOf(operand);
  if (operator === '!') return resultOf(BOOL);
  if (operator === '*') return type.kind === 'pointer' ? lvalue(type.of) : undefined;
  if (operator === '++' || operator === '--') return isPostfix ? resultOf(type) : operand;
  return isArithmetic(type) && operator !== '...' ? resultOf(promoted(type)) : undefined;
}

export function binaryResult(operator: string, left: Value | undefined, right: Value | undefined): Value | undefined {
  if (operator === ',') return right && { type: right.type, category: right.category };
  if (ASSIGNMENTS.has(operator)) return left;
  if (!left || !right) return undefined;
  if (COMPARISONS.has(operator) || operator === '&&' || operator === '||') return resultOf(BOOL);
  const [a, b] = [decayed(left.type), decayed(right.type)];
  if (isArithmetic(a) && isArithmetic(b) && operator !== '<=>')
    return resultOf(operator === '<<' || operator === '>>' ? promoted(a) : commonType(a, b));
  if (operator === '[]') return a.kind === 'pointer' ? lvalue(a.of) : undefined;
  if (operator === '-' && a.kind === 'pointer' && b.kind === 'pointer') return resultOf(builtin('long'));
  return (operator === '+' || operator === '-') && a.kind === 'pointer' && isIntegral(b) ? resultOf(a) : undefined;
}

/** [expr.cond], where no user-defined conversion is needed. */
export function conditionalResult(one: Value | undefined, other: Value | undefined): Value | undefined {
  if (!one || !other) return undefined;
  if (one.type.kind !== 'array' && unqualified(one.type).key === unqualified(other.type).key) {
    const type = isConst(other.type) ? other.type : one.type;
    return one.category === other.category && one.category !== 'prvalue'
      ? { type, category: one.category }
      : resultOf(type);
  }
  const [a, b] = [decayed(one.type), decayed(other.type)];
  if (isArithmetic(a) && isArithmetic(b)) return resultOf(commonType(a, b));
  if (isClass(a) || isClass(b)) return undefined;
  const isNull = ({ isNullConstant, type }: Value): boolean => !!isNullConstant || type.key === NULL_POINTER;
  if (a.kind === 'pointer' && (a.key === b.key || isNull(other))) return resultOf(a);
  return b.kind === 'pointer' && isNull(one) ? resultOf(b) : undefined;
}
