// What overload resolution ignores, and what may still make the chosen call ill-formed: [over.best.ics.general].
import type { SpecialMembers } from '../classes/special-members.js';
import type { Resolver } from '../names/resolver.js';
import { bare, classOf, isReference, type Type, unqualified } from '../types/types.js';
import { isArithmetic, isIntegral, narrows } from './arithmetic.js';
import { type Argument, presumedCallee, type Truth } from './callable.js';
import { SEQUENCES, standardName } from './library-conversions.js';
import type { Overloads } from './overloads.js';
import { isClass, NULL_POINTER } from './standard-conversions.js';

interface Parts {
  resolver: Resolver;
  specialMembers: SpecialMembers;
  overloads: Overloads;
}

/** [dcl.init.list]. A constant may fit a narrower type, unless it loses a fraction. */
function isNarrowed(item: Argument, target: Type | undefined): boolean {
  if (!item || Array.isArray(item) || !target) return false;
  const [from, to] = [unqualified(item.type), bare(target)];
  if (!isArithmetic(from) || !isArithmetic(to) || !narrows(from, to)) return false;
  return (item.category === 'lvalue' && item.type.kind !== 'const') || (!isIntegral(from) && isIntegral(to));
}

function fitsList({ resolver, overloads }: Parts, items: readonly Argument[], target: Type): Truth {
  const [name, owner] = [standardName(target), classOf(target)];
  if (!owner) {
    const element =
      'args' in target && (SEQUENCES.has(name) || name === 'initializer_list' || name === 'basic_string')
        ? target.args[0]
        : target;
    return !items.some((item) => isNarrowed(item, element));
  }
  const callee = presumedCallee(overloads.constructorFor(owner, items, true));
  const targets = callee ? overloads.parametersOf(callee) : owner.fields.map((field) => resolver.typeOfField(field));
  return !callee?.declaration.specifiers.includes('explicit') && !items.some((item, i) => isNarrowed(item, targets[i]));
}

/** There is no parameter for an argument of `...`. */
export function canPass(parts: Parts, argument: Argument, parameter: Type | undefined): Truth {
  if (!argument) return true;
  if (Array.isArray(argument)) return !!parameter && fitsList(parts, argument, bare(parameter));
  const type = unqualified(argument.type);
  if (!parameter) return !isClass(type) || undefined;
  // C++23 deletes these constructors.
  if ((type.key === NULL_POINTER || argument.isNullConstant) && bare(parameter).key.includes('std::basic_string'))
    return standardName(bare(parameter)).endsWith('_ptr') || undefined;
  if (isReference(parameter) || argument.category === 'prvalue' || !isClass(type) || type.key !== parameter.key)
    return true;
  const isMoved = argument.category === 'xvalue' && argument.type.kind !== 'const';
  const isAllowed = parts.specialMembers.typeAllows(type, isMoved ? 'move constructor' : 'copy constructor') !== false;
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
