// How the common standard types convert. Their declarations cannot tell, being full of private constraints.
import { wordSet } from '../../support/collections.js';
import { decayed, type ExternalType, type Type, unqualified, wrap } from '../types/types.js';
import { all, type Argument, type Truth, type Value } from './callable.js';
import { qualifiersOf } from './conversion-sequence.js';
import { isClass, isSame, NULL_POINTER } from './standard-conversions.js';

/** The type of every lambda. */
export const CLOSURE: ExternalType = {
  kind: 'external',
  name: '(lambda)',
  key: '(lambda)',
  args: [],
  isDistinct: true,
};

export const SEQUENCES = wordSet('vector list deque forward_list set multiset unordered_set unordered_multiset');
export const MAPS = wordSet('map multimap unordered_map unordered_multimap');
const SMART_POINTERS = wordSet('unique_ptr shared_ptr weak_ptr');
const OTHERS_WITHOUT_CONVERSIONS =
  wordSet(`basic_string basic_string_view array initializer_list optional nullopt_t function
  any pair tuple variant span stack queue priority_queue mutex thread exception runtime_error logic_error basic_ostream
  basic_istream basic_iostream basic_stringstream basic_ostringstream basic_istringstream basic_ofstream basic_ifstream`);

type Converts = (argument: Argument, target: Type) => Truth;

/** `vector` for `std::vector<int>`. */
export function standardName(type: Type): string {
  const plain = unqualified(type);
  return plain.kind === 'external' && plain.name.startsWith('std::') ? plain.name.slice(5) : '';
}

function argumentOf(type: Type): Type | undefined {
  const plain = unqualified(type);
  return 'args' in plain ? plain.args[0] : undefined;
}

function pointerValue(pointee: Type): Value {
  return { type: wrap('pointer', pointee), category: 'prvalue' };
}

/** Whether an implicit conversion function of a library class yields the target. */
export function convertsByFunction(source: Type, target: Type): Truth {
  const name = standardName(source);
  if (source === CLOSURE)
    return isClass(target) || (target.kind === 'builtin' && target.key !== 'bool') ? false : undefined;
  if (name === 'basic_string' && standardName(target) === 'basic_string_view')
    return isSame(argumentOf(source)!, argumentOf(target)!);
  const isKnown = [SEQUENCES, MAPS, SMART_POINTERS, OTHERS_WITHOUT_CONVERSIONS].some((names) => names.has(name));
  return isKnown ? false : undefined;
}

function toSmartPointer(value: Value, target: ExternalType, converts: Converts): Truth {
  const [from, to] = [standardName(value.type), standardName(target)];
  if (value.isNullConstant || value.type.key === NULL_POINTER) return to !== 'weak_ptr';
  if (!SMART_POINTERS.has(from)) return false;
  const source = unqualified(value.type) as ExternalType;
  if (source.args.length !== 1 || target.args.length !== 1) return undefined;
  const isTaken =
    from === 'unique_ptr'
      ? to !== 'weak_ptr' && value.category !== 'lvalue' && !qualifiersOf(value.type)
      : to === from || to === 'weak_ptr';
  return isTaken && converts(pointerValue(source.args[0]!), wrap('pointer', target.args[0]!));
}

/** Whether a converting constructor of a library class takes a value of another type. */
export function convertsByConstructor(
  value: Value,
  target: ExternalType,
  converts: Converts,
  mayHaveLibraryBase: boolean,
): Truth {
  const [name, source, first] = [standardName(target), decayed(value.type), target.args[0]];
  const from = standardName(source);
  if (name === 'any') return true;
  if (name === 'nullopt_t' || name === 'initializer_list') return false;
  if (!first) return undefined;
  if (from === 'initializer_list') return undefined;
  if (name === 'basic_string' || name === 'basic_string_view')
    return !isClass(source) && converts(value, wrap('pointer', wrap('const', first)));
  if (SEQUENCES.has(name) || MAPS.has(name) || name === 'array') return false;
  if (SMART_POINTERS.has(name)) return mayHaveLibraryBase ? undefined : toSmartPointer(value, target, converts);
  if (name === 'optional') {
    if (from === 'nullopt_t') return true;
    // The constructor is a template, to which a literal zero is only an `int`.
    return from === 'optional' ? undefined : converts({ ...value, isNullConstant: false }, first);
  }
  if (name === 'function' && (value.isNullConstant || source.key === NULL_POINTER)) return true;
  if (name === 'function' && source.kind === 'pointer' && source.of.key === first.key) return true;
  if (name === 'pair' && source.kind === 'class' && !mayHaveLibraryBase) return false;
  const isScalar = source.kind === 'builtin' || source.kind === 'enum';
  const isPlainData = isScalar || (source.kind === 'pointer' && source.of.kind !== 'function' && name !== 'span');
  const isOtherContainer =
    name !== 'span' &&
    from !== 'pair' &&
    from !== 'function' &&
    from !== 'tuple' &&
    convertsByFunction(source, target) === false &&
    !!from;
  return (name === 'function' || name === 'pair' || name === 'span') && (isPlainData || isOtherContainer)
    ? false
    : undefined;
}

/** Whether a braced list initialises a library class. */
export function takesList(items: readonly Argument[], target: ExternalType, converts: Converts): Truth {
  const [name, first] = [standardName(target), target.args[0]];
  const isContainer = SEQUENCES.has(name) || name === 'basic_string';
  if (!items.length)
    return (
      isContainer ||
      MAPS.has(name) ||
      SMART_POINTERS.has(name) ||
      /^(?:optional|function|any|basic_string_view)$/.test(name) ||
      undefined
    );
  if (isContainer && first) {
    const takesEach = all(items.map((item) => converts(item, first)));
    // With fewer, another constructor may take them: a count and a value, or two iterators.
    return (
      takesEach ||
      (items.length > 2 &&
      name !== 'basic_string' &&
      items.every((item) => item && !Array.isArray(item) && !isClass(item.type))
        ? takesEach
        : undefined)
    );
  }
  if (name === 'pair' && items.length > 1)
    return items.length === 2 ? all(items.map((item, i) => converts(item, target.args[i]!))) : undefined;
  const fitsMembers = name === 'tuple' && items.length === target.args.length;
  return (fitsMembers && all(items.map((item, i) => converts(item, target.args[i]!)))) || undefined;
}
