// The arithmetic types, with the widths of LP64.
import { builtin, type Type } from '../types/types.js';

/** Bits and whether it is signed, by integer conversion rank. */
const INTEGERS = new Map<string, [bits: number, isSigned: boolean]>([
  ['bool', [1, false]],
  ['char', [8, true]],
  ['signed char', [8, true]],
  ['unsigned char', [8, false]],
  ['char8_t', [8, false]],
  ['short', [16, true]],
  ['unsigned short', [16, false]],
  ['char16_t', [16, false]],
  ['wchar_t', [32, true]],
  ['char32_t', [32, false]],
  ['int', [32, true]],
  ['unsigned int', [32, false]],
  ['long', [64, true]],
  ['unsigned long', [64, false]],
  ['long long', [64, true]],
  ['unsigned long long', [64, false]],
]);
const RANKS = [...INTEGERS.keys(), 'float', 'double', 'long double'];

export const INT = builtin('int');
export const BOOL = builtin('bool');
export const SIZE = builtin('unsigned long');

export function isIntegral({ kind, key }: Type): boolean {
  return kind === 'builtin' && INTEGERS.has(key);
}

export function isArithmetic({ kind, key }: Type): boolean {
  return kind === 'builtin' && RANKS.includes(key);
}

export function isSigned(type: Type): boolean {
  return isArithmetic(type) && (INTEGERS.get(type.key)?.[1] ?? true);
}

/** [conv.prom] */
export function promoted(type: Type): Type {
  if (type.key === 'char32_t') return builtin('unsigned int');
  return isIntegral(type) && RANKS.indexOf(type.key) < RANKS.indexOf('int') ? INT : type;
}

/** [expr.arith.conv] */
export function commonType(a: Type, b: Type): Type {
  const [low, high] = [promoted(a), promoted(b)].sort((x, y) => RANKS.indexOf(x.key) - RANKS.indexOf(y.key));
  return low!.key === 'unsigned long' && high!.key === 'long long' ? builtin('unsigned long long') : high!;
}

/** [dcl.init.list]: whether some value of the one does not fit the other. */
export function narrows(from: Type, to: Type): boolean {
  const [source, target] = [INTEGERS.get(from.key), INTEGERS.get(to.key)];
  if (!source || !target) return !!source !== !!target || RANKS.indexOf(from.key) > RANKS.indexOf(to.key);
  return source[1] === target[1] ? source[0] > target[0] : source[1] || source[0] >= target[0];
}
