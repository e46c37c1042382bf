import type { ClassInstance } from '../types/class-instance.js';
import type { Type } from '../types/types.js';
import type { Callable } from './callable.js';

/** [over.ics.scs], best first. */
export const Rank = { exact: 0, promotion: 1, conversion: 2 } as const;

/** An implicit conversion sequence, as in [over.best.ics]. Of a user-defined one, the details are its second half's. */
export interface Sequence {
  form: 'standard' | 'user' | 'ellipsis';
  rank: (typeof Rank)[keyof typeof Rank];
  /** The constructor or conversion function, or for a library's a key. An ambiguous conversion has none. */
  via?: Callable | string;
  /** The pointer that it yields, and whether a qualification conversion led there. */
  pointer?: { type: Type; addsQualifiers: boolean };
  /** From a pointer to `bool`. */
  testsPointer?: boolean;
  /** From an enumeration to its fixed underlying type. */
  isToUnderlying?: boolean;
  /** From a class, or a pointer to one, towards a base; to `void*` where there is no base. */
  upcast?: { derived: ClassInstance; base: ClassInstance | undefined };
  /** `isNeutral` for the object of a member function without a ref-qualifier. */
  reference?: { referred: Type; isRvalue: boolean; isNeutral?: boolean };
  isToInitializerList?: boolean;
}

export type Conversion = Sequence | 'none' | 'unknown';

export const IDENTITY: Sequence = { form: 'standard', rank: Rank.exact };
export const STANDARD_CONVERSION: Sequence = { form: 'standard', rank: Rank.conversion };

const FORMS: Sequence['form'][] = ['standard', 'user', 'ellipsis'];
const [CONST, VOLATILE] = [1, 2];

export function userConversion(via: Sequence['via']): Sequence {
  return { form: 'user', rank: Rank.exact, via };
}

/** As bits. An array has those of its elements. */
export function qualifiersOf(type: Type): number {
  if (type.kind === 'array') return qualifiersOf(type.of);
  return type.kind === 'const' || type.kind === 'volatile'
    ? (type.kind === 'const' ? CONST : VOLATILE) | qualifiersOf(type.of)
    : 0;
}

export function isOnlyConst(type: Type): boolean {
  return qualifiersOf(type) === CONST;
}

export function includesQualifiers(more: Type, less: Type): boolean {
  return (qualifiersOf(less) & ~qualifiersOf(more)) === 0;
}

function unqualifiedKey({ key }: Type): string {
  return key.replace(/ const| volatile|^const /g, '');
}

/** Of two types that differ only in qualifiers, the one with fewer is better. */
function byQualifiers(a: Type, b: Type): number {
  if (a.key === b.key || unqualifiedKey(a) !== unqualifiedKey(b)) return 0;
  return +includesQualifiers(a, b) - +includesQualifiers(b, a);
}

function isSameFunction(a: Sequence['via'], b: Sequence['via']): boolean {
  return typeof a === 'object' && typeof b === 'object'
    ? a.declaration === b.declaration && a.owner === b.owner
    : a !== undefined && a === b;
}

type Derives = (derived: ClassInstance, base: ClassInstance) => boolean;

function byUpcast({ upcast: a }: Sequence, { upcast: b }: Sequence, derives: Derives): number {
  if (!a || !b) return 0;
  if (a.derived !== b.derived)
    return a.base === b.base ? +derives(a.derived, b.derived) - +derives(b.derived, a.derived) : 0;
  return a.base && b.base ? +derives(b.base, a.base) - +derives(a.base, b.base) : +!a.base - +!b.base;
}

/** [over.ics.rank]: negative where the first is better, and zero where they cannot be told apart. */
export function compareSequences(a: Sequence, b: Sequence, derives: Derives): number {
  const byList = +!!b.isToInitializerList - +!!a.isToInitializerList;
  if (byList || a.form !== b.form) return byList || FORMS.indexOf(a.form) - FORMS.indexOf(b.form);
  if (a.form === 'ellipsis' || (a.form === 'user' && !isSameFunction(a.via, b.via))) return 0;
  const [left, right] = [a.reference, b.reference];
  const isSubsequence = a.pointer && b.pointer && unqualifiedKey(a.pointer.type) === unqualifiedKey(b.pointer.type);
  return (
    a.rank - b.rank ||
    +!!a.testsPointer - +!!b.testsPointer ||
    +!!b.isToUnderlying - +!!a.isToUnderlying ||
    byUpcast(a, b, derives) ||
    (isSubsequence || a.rank === Rank.exact ? +!!a.pointer?.addsQualifiers - +!!b.pointer?.addsQualifiers : 0) ||
    (left && right && !left.isNeutral && !right.isNeutral ? +right.isRvalue - +left.isRvalue : 0) ||
    (isSubsequence ? byQualifiers(pointeeOf(a.pointer!.type), pointeeOf(b.pointer!.type)) : 0) ||
    (left && right ? byQualifiers(left.referred, right.referred) : 0)
  );
}

function pointeeOf(type: Type): Type {
  return 'of' in type ? type.of : type;
}
