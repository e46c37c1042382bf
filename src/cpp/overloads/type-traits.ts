// The standard's common traits and concepts, by the name that both share without `is_` and `_v`.
import { decayed, isReference, type Type, unqualified, wrap } from '../types/types.js';
import { isArithmetic, isIntegral, isSigned } from './arithmetic.js';
import { all, resultOf, type Truth } from './callable.js';
import type { Overloads } from './overloads.js';
import { isClass, isOpen, isSame, NULL_POINTER } from './standard-conversions.js';

const isFloating = (type: Type): boolean => isArithmetic(type) && !isIntegral(type);
const isScalar = (type: Type): boolean =>
  isArithmetic(type) || type.key === NULL_POINTER || ['pointer', 'member-pointer', 'enum'].includes(type.kind);

/** Each is given the type without its qualifiers, and then as it is. */
const UNARY = new Map<string, (type: Type, written: Type) => Truth>(
  Object.entries({
    integral: isIntegral,
    floating_point: isFloating,
    arithmetic: isArithmetic,
    signed: isSigned,
    unsigned: (type) => isIntegral(type) && !isSigned(type),
    signed_integral: (type) => isIntegral(type) && isSigned(type),
    unsigned_integral: (type) => isIntegral(type) && !isSigned(type),
    scalar: isScalar,
    fundamental: (type) => type.kind === 'builtin' || type.key === NULL_POINTER,
    void: (type) => type.key === 'void',
    null_pointer: (type) => type.key === NULL_POINTER,
    pointer: (type) => type.kind === 'pointer',
    enum: (type) => type.kind === 'enum',
    array: (type) => type.kind === 'array',
    function: (type) => type.kind === 'function',
    class: (type) =>
      (type.kind === 'class' && type.definition()?.declaration.key !== 'union') ||
      (type.kind === 'external' && isClass(type)),
    reference: isReference,
    lvalue_reference: (type) => type.kind === 'lvalue',
    rvalue_reference: (type) => type.kind === 'rvalue',
    const: (type, written) => (type.kind === 'array' ? type.of : written).kind === 'const',
    trivially_copyable: (type) => isScalar(type) || undefined,
    copy_constructible: (type) => isScalar(type) || undefined,
    default_constructible: (type) => isScalar(type) || undefined,
  } satisfies Record<string, (type: Type, written: Type) => Truth>),
);

/** The concepts that another one is defined by, for subsumption. */
export const REFINED_CONCEPTS = new Map([
  ['signed_integral', 'integral'],
  ['unsigned_integral', 'integral'],
]);

export function traitHolds(overloads: Overloads, name: string, args: readonly Type[]): Truth {
  const { standard, conversions } = overloads;
  const [first, second] = args;
  if (!first || args.some((each) => isOpen(unqualified(each)))) return undefined;
  const trait = name.replace(/^is_|_v$/g, '');
  if (!second) return UNARY.get(trait)?.(unqualified(first), first);
  if (args.length > 2) return undefined;
  const converts = (from: Type, to: Type): Truth => {
    // C++23 deletes the strings' constructors from it.
    if (from.key === NULL_POINTER && to.key.includes('std::basic_string')) return undefined;
    const [source, target] = [decayed(isReference(from) ? from.of : from), isReference(to) ? to.of : to].map((each) =>
      each.kind === 'pointer' ? each.of : each,
    );
    const [derived, base] = [standard.instanceOf(source!), standard.instanceOf(target!)];
    // A conversion that overload resolution accepts may still be to a private or repeated base, or be a deleted copy.
    const isPlain = !derived || !base || overloads.isOpenBase(derived, base);
    return all([
      conversions.converts(resultOf(wrap('rvalue', from)), to),
      isPlain || standard.isRelated(source!, target!) === false || undefined,
    ]);
  };
  switch (trait) {
    case 'same':
    case 'same_as':
      return isSame(first, second);
    case 'convertible':
    case 'convertible_to':
      return converts(first, second);
    case 'constructible':
    case 'constructible_from':
      return converts(second, first) || undefined;
    case 'base_of':
      return isClass(unqualified(first)) && standard.isRelated(second, first);
    case 'derived_from':
      return (
        isClass(unqualified(first)) &&
        all([
          standard.isRelated(first, second),
          converts(wrap('pointer', unqualified(first)), wrap('pointer', unqualified(second))),
        ])
      );
    default:
      return undefined;
  }
}
