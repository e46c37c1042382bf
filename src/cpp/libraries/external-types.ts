// What is known of types from outside the repository.
import { wordSet } from '../../support/collections.js';
import { compareTypes } from '../types/compare-types.js';
import { isTabled } from './standard-library.js';
import {
  bare,
  builtin,
  isDependent,
  keyWithArguments,
  type Type,
  unqualified,
  withoutReference,
} from '../types/types.js';

const INTEGERS = new Map(
  Object.entries({
    'signed char': 'int8_t qint8',
    'unsigned char': 'uint8_t quint8 uchar',
    short: 'int16_t qint16',
    'unsigned short': 'uint16_t quint16 ushort',
    int: 'int32_t qint32',
    'unsigned int': 'uint32_t quint32 uint',
    long: 'int64_t ptrdiff_t intptr_t ssize_t intmax_t streamsize streamoff',
    'unsigned long': 'uint64_t size_t uintptr_t uintmax_t ulong',
    'long long': 'qint64 qlonglong qsizetype qintptr qptrdiff',
    'unsigned long long': 'quint64 qulonglong quintptr',
    double: 'qreal',
  }).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);

const CHARACTER_CLASS =
  /^(w|u8|u16|u32)?(string|string_view|ios|(?:i|o|io)stream|[io]?(?:f|string)stream|(?:stream|file|string)buf)$/;
const CHARACTERS: Record<string, string> = { w: 'wchar_t', u8: 'char8_t', u16: 'char16_t', u32: 'char32_t' };
const OTHER_STANDARD_CLASSES = wordSet('nullptr_t byte path duration time_point');
/** Qt's names are classes, but for typedefs of containers and a few others. */
const QT_CLASS = /^Q(?!Rgb$|Latin1|\w*(?:Vector|Pair|Map|Hash|Function|Handler|Type)$|\w+List$)[A-Z]\w*$/;

export function isStandardName(name: string): boolean {
  return (
    CHARACTER_CLASS.test(name) ||
    isTabled(`std::${name}`) ||
    OTHER_STANDARD_CLASSES.has(name) ||
    TRAITS.has(name.replace(/_[tv]$/, ''))
  );
}

function truthOf(condition: Type | undefined): boolean | undefined {
  return condition?.kind === 'value' && /^\d+$/.test(condition.key) ? condition.key !== '0' : undefined;
}

function sameness(a: Type, b: Type): Type | undefined {
  const verdict = isDependent(a) || isDependent(b) ? 'unknown' : compareTypes(a, b);
  return verdict === 'unknown' ? undefined : { kind: 'value', key: verdict === 'same' ? '1' : '0' };
}

const onKnown =
  (transform: (type: Type) => Type) =>
  ([type]: Type[]): Type | undefined =>
    type && !isDependent(type) ? transform(type) : undefined;

const TRAITS = new Map<string, (args: Type[]) => Type | undefined>([
  [
    'conditional',
    ([condition, whenTrue, whenFalse]) => ({ true: whenTrue, false: whenFalse, undefined })[`${truthOf(condition)}`],
  ],
  ['enable_if', ([condition, type]) => (truthOf(condition) ? (type ?? builtin('void')) : undefined)],
  ['is_same', ([a, b]) => a && b && sameness(a, b)],
  ['type_identity', ([type]) => type],
  ['remove_reference', onKnown(withoutReference)],
  ['remove_cv', onKnown(unqualified)],
  ['remove_const', onKnown(unqualified)],
  ['remove_cvref', onKnown(bare)],
  ['decay', onKnown(bare)],
]);

/** The `type` or `value` member of a standard trait. */
export function traitResult(name: string, args: Type[]): Type | undefined {
  const trait = name.startsWith('std::') ? TRAITS.get(name.slice(5)) : undefined;
  return trait && (trait(args) ?? { kind: 'unknown', key: `${keyWithArguments(name, args)}::type` });
}

export function externalType(name: string, args: Type[] | undefined): Type {
  const simple = name.replace(/^std::/, '');
  const integer = INTEGERS.get(simple);
  if (integer) return builtin(integer);
  const isStandard = simple !== name;
  const shorthand = isStandard && args && /_[tv]$/.test(name) ? traitResult(name.slice(0, -2), args) : undefined;
  if (shorthand) return shorthand;
  const [, width = '', family] = (isStandard && CHARACTER_CLASS.exec(simple)) || [];
  if (family) return externalType(`std::basic_${family}`, [builtin(CHARACTERS[width] ?? 'char')]);
  if (name === 'std::true_type' || name === 'std::false_type') {
    return externalType('std::integral_constant', [
      builtin('bool'),
      { kind: 'value', key: name === 'std::true_type' ? '1' : '0' },
    ]);
  }
  const isDistinct = isStandard
    ? isStandardName(simple) || /^chrono::duration$|>::\w*iterator$/.test(simple)
    : QT_CLASS.test(name);
  const kept = name.startsWith('std::basic_') ? args?.slice(0, 1) : args;
  return { kind: 'external', name, args: kept ?? [], key: keyWithArguments(name, kept), isDistinct };
}
