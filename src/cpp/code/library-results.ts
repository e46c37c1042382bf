// What the common functions and members of libraries take and give.
import { wordSet } from '../../support/collections.js';
import { externalType } from '../libraries/external-types.js';
import type { Pointers } from '../libraries/pointers.js';
import { BOOL, INT, SIZE } from '../overloads/arithmetic.js';
import { resultOf, type Value } from '../overloads/callable.js';
import { MAPS, SEQUENCES, standardName } from '../overloads/library-conversions.js';
import { bare, builtin, isConst, lastName, type Type, unqualified, wrap } from '../types/types.js';
import { addressOf, COMPARISONS, lvalue } from './builtin-operators.js';

const FACTORIES = new Map([
  ['make_unique', 'std::unique_ptr'],
  ['make_unique_for_overwrite', 'std::unique_ptr'],
  ['make_shared', 'std::shared_ptr'],
  ['allocate_shared', 'std::shared_ptr'],
  ['MakeUnique', 'TUniquePtr'],
  ['MakeShared', 'TSharedRef'],
]);
const OTHER_SEQUENCES = wordSet('array span initializer_list stack queue priority_queue');
const QT_SEQUENCES = wordSet('QList QVector');
const SIZES = wordSet('size length capacity count max_size');
const TESTS = wordSet('empty contains has_value starts_with ends_with');
const ELEMENTS = wordSet('front back at top operator[]');
const STORES = wordSet('push_back push_front push emplace_back emplace_front append');
const ITERATOR = '(iterator)';

function argumentsOf(type: Type): Type[] {
  const plain = bare(type);
  return plain.kind === 'external' || plain.kind === 'class' ? plain.args : [];
}

function like(object: Type, type: Type): Type {
  return isConst(object) ? wrap('const', type) : type;
}

function isString(type: Type): boolean {
  return /^basic_string(?:_view)?$/.test(standardName(type));
}

/** What a range-based `for` over it gives. */
export function elementOf(container: Type): Type | undefined {
  const [plain, name] = [bare(container), standardName(container)];
  const [first, second] = argumentsOf(container);
  if (plain.kind === 'array') return plain.of;
  if (!first || (name === 'vector' && first.key === 'bool')) return undefined;
  if (MAPS.has(name)) return second && like(container, externalType('std::pair', [wrap('const', first), second]));
  if (/set$|^initializer_list$|^priority_queue$|_view$/.test(name)) return wrap('const', first);
  if (name === 'span') return first;
  const isSequence =
    SEQUENCES.has(name) ||
    OTHER_SEQUENCES.has(name) ||
    isString(plain) ||
    ('name' in plain && QT_SEQUENCES.has(plain.name));
  return isSequence ? like(container, first) : undefined;
}

/** The smart pointer that `make_unique` and its like give. */
export function factoryOf(name: string): string | undefined {
  return FACTORIES.get(lastName(name));
}

export function functionResult(
  name: string,
  [given]: readonly Type[],
  argument: () => Value | undefined,
): Value | undefined {
  const pointer =
    factoryOf(name) ?? (/^std::(?:static|dynamic|const)_pointer_cast$/.test(name) ? 'std::shared_ptr' : undefined);
  if (pointer) return given && resultOf(externalType(pointer, [given]));
  switch (name) {
    case 'std::forward':
    case 'std::declval':
      return given && resultOf(wrap('rvalue', given));
    case 'qobject_cast':
    case 'std::bit_cast':
      return given && resultOf(given);
    case 'std::to_string':
      return resultOf(externalType('std::string', undefined));
    case 'std::size':
    case 'std::strlen':
      return resultOf(SIZE);
  }
  const value = /^std::(?:move|as_const|addressof|exchange)$/.test(name) ? argument() : undefined;
  if (!value) return undefined;
  if (name === 'std::move') return { type: value.type, category: 'xvalue' };
  if (name === 'std::exchange') return resultOf(value.type);
  return name === 'std::addressof' ? addressOf(value) : lvalue(wrap('const', value.type));
}

function iteratorOver(element: Type): Value {
  const name = `${ITERATOR}<${element.key}>`;
  return resultOf({ kind: 'external', name: ITERATOR, key: `${name}?`, args: [element], isDistinct: false });
}

/** What `*` and `->` reach in a library's pointer, iterator or `optional`. */
export function referentOf(pointers: Pointers, type: Type): Type | undefined {
  const plain = bare(type);
  if (plain.kind !== 'external') return undefined;
  if (plain.name === ITERATOR) return plain.args[0];
  if (standardName(plain) === 'optional') return plain.args[0] && like(type, plain.args[0]);
  const held = pointers.of(plain)?.pointee;
  const pointee = held?.kind === 'array' ? held.of : held;
  // These pass their own `const` on.
  return pointee && /propagate_const$|QSharedDataPointer$|indirect$/.test(plain.name) ? like(type, pointee) : pointee;
}

export function fieldResult(object: Value, name: string): Value | undefined {
  return standardName(object.type) === 'pair' ? partResult(object, ['first', 'second'].indexOf(name)) : undefined;
}

/** Of a pair or a tuple. */
export function partResult({ type, category }: Value, index: number): Value | undefined {
  const member = /^(?:pair|tuple)$/.test(standardName(type)) ? argumentsOf(type)[index] : undefined;
  if (!member || member.kind === 'lvalue' || member.kind === 'rvalue') return member && lvalue(member);
  return { type: like(type, member), category: category === 'lvalue' ? category : 'xvalue' };
}

function stringResult(type: Type, name: string): Value | undefined {
  const [character = builtin('char')] = argumentsOf(type);
  if (name === 'c_str') return resultOf(wrap('pointer', wrap('const', character)));
  if (name === 'substr' || name === 'operator+') return resultOf(unqualified(type));
  if (name === 'compare') return resultOf(INT);
  if (name === 'append' || name === 'operator+=') return lvalue(type);
  return /^r?find/.test(name) ? resultOf(SIZE) : undefined;
}

export function memberResult(pointers: Pointers, object: Value, name: string, arity: number): Value | undefined {
  const { type } = object;
  const family = standardName(type);
  const referent = referentOf(pointers, type);
  if (family && (TESTS.has(name) || COMPARISONS.has(name.slice('operator'.length)))) return resultOf(BOOL);
  if (referent && !arity && (name === 'operator*' || (name === 'value' && family === 'optional')))
    return family === 'optional' && object.category !== 'lvalue'
      ? { type: referent, category: 'xvalue' }
      : lvalue(referent);
  if (referent && name === 'operator[]') return lvalue(referent);
  if (referent && family === 'optional') return name === 'value_or' ? resultOf(unqualified(referent)) : undefined;
  if (referent) return /^(?:get|data|release)$/.test(name) ? addressOf(lvalue(referent)) : undefined;
  if (family === 'weak_ptr')
    return name === 'lock' ? resultOf(externalType('std::shared_ptr', argumentsOf(type))) : undefined;
  if (family.endsWith('stringstream') && name === 'str' && !arity)
    return resultOf(externalType('std::basic_string', argumentsOf(type)));
  const ofString = isString(type) ? stringResult(type, name) : undefined;
  const element = elementOf(type);
  if (ofString || !element) return ofString;
  if (SIZES.has(name)) return family ? resultOf(SIZE) : undefined;
  if (ELEMENTS.has(name)) return lvalue(MAPS.has(family) ? like(type, argumentsOf(type)[1]!) : element);
  if (name === 'data') return addressOf(lvalue(element));
  if (/^(?:r?begin|r?end|find|lower_bound|upper_bound)$/.test(name)) return iteratorOver(element);
  return /^cr?(?:begin|end)$/.test(name) ? iteratorOver(wrap('const', element)) : undefined;
}

/** What the one argument of a library class's member becomes. */
export function storedType(pointers: Pointers, object: Type, name: string): Type | undefined {
  if (name === 'operator=' || (name === 'reset' && pointers.of(object))) return bare(object);
  return STORES.has(name) ? elementOf(bare(object)) : undefined;
}
