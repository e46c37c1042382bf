// What overload resolution ignores, and what may still make the chosen call ill-formed: [over.best.ics.general].
import type { SpecialMembers } from '../classes/special-members.js';
import { bare, isReference, type Type, unqualified } from '../types/types.js';
import { isArithmetic, isIntegral, narrows } from './arithmetic.js';
import { all, type Argument, type Truth } from './callable.js';
import { SEQUENCES, standardName } from './library-conversions.js';
import { isClass, NULL_POINTER } from './standard-conversions.js';

function fitsList(items: readonly Argument[], target: Type): Truth {
  const name = standardName(target);
  const element = 'args' in target && (SEQUENCES.has(name) || name === 'initializer_list') ? target.args[0] : target;
  if (!element || !isArithmetic(element)) return true;
  return all(
    items.map((item) => {
      if (
        !item ||
        Array.isArray(item) ||
        !isArithmetic(unqualified(item.type)) ||
        !narrows(unqualified(item.type), element)
      )
        return true;
      // A constant may fit, unless it loses a fraction.
      const isVariable = item.category === 'lvalue' && item.type.kind !== 'const';
      return !isVariable && (isIntegral(unqualified(item.type)) || !isIntegral(element));
    }),
  );
}

/** There is no parameter for an argument of `...`. */
export function canPass(specialMembers: SpecialMembers, argument: Argument, parameter: Type | undefined): Truth {
  if (!argument) return true;
  if (Array.isArray(argument)) return !!parameter && fitsList(argument, bare(parameter));
  const type = unqualified(argument.type);
  if (!parameter) return !isClass(type) || undefined;
  // C++23 deletes these constructors.
  if (type.key === NULL_POINTER && bare(parameter).key.includes('std::basic_string'))
    return standardName(bare(parameter)).endsWith('_ptr') || undefined;
  if (isReference(parameter) || argument.category === 'prvalue' || !isClass(type) || type.key !== parameter.key)
    return true;
  const isMoved = argument.category === 'xvalue' && argument.type.kind !== 'const';
  const isAllowed = specialMembers.typeAllows(type, isMoved ? 'move constructor' : 'copy constructor') !== false;
  // A private copy is open to the class and its friends.
  return (
    isAllowed ||
    (type.kind === 'class' &&
    type
      .definition()
      ?.methodsNamed(type.definition()!.declaration.name)
      .some(({ declaration }) => declaration.access !== 'public')
      ? undefined
      : false)
  );
}
