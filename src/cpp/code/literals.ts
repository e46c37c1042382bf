import { externalType } from '../libraries/external-types.js';
import { BOOL } from '../overloads/arithmetic.js';
import type { Value } from '../overloads/callable.js';
import { NULL_POINTER } from '../overloads/standard-conversions.js';
import { builtin, type Type, wrap } from '../types/types.js';

const CHARACTERS: Record<string, string> = { '': 'char', L: 'wchar_t', u: 'char16_t', U: 'char32_t' };
const INTEGER = /^(0x[\da-f]+|0b[01]+|\d+)(u?(?:l|ll)?|ll?u)$/;
const FLOATING = /^(?:\d*\.\d*(?:e[-+]?\d+)?|\d+e[-+]?\d+)([fl]?)$/;

export function integerValue(text: string): bigint | undefined {
  const digits = INTEGER.exec(text.replaceAll("'", '').toLowerCase())?.[1];
  return digits === undefined || /^0\d*[89]/.test(digits) ? undefined : BigInt(digits.replace(/^0(?=\d)/, '0o'));
}

/** [lex.icon]: the first type that the suffix allows and the value fits. */
function integerType(text: string, value: bigint): Type {
  const [, digits = '', suffix = ''] = INTEGER.exec(text) ?? [];
  const [isUnsigned, mayBeUnsigned] = [suffix.includes('u'), digits.startsWith('0')];
  const size = suffix.includes('ll') ? 'long long' : suffix.includes('l') ? 'long' : 'int';
  const fitsInt = value < (isUnsigned || mayBeUnsigned ? 2n ** 32n : 2n ** 31n);
  const name = size === 'int' && !fitsInt ? 'long' : size;
  return builtin(isUnsigned || value >= (name === 'int' ? 2n ** 31n : 2n ** 63n) ? `unsigned ${name}` : name);
}

function quotedValue(text: string): Value | undefined {
  const [, prefix = '', quoted, suffix] = /^(\w*)(""|'c')(.*)$/.exec(text) ?? [];
  // What `u8` gives depends on the version of the language.
  if (!quoted || !CHARACTERS[prefix]) return undefined;
  const character = builtin(CHARACTERS[prefix]);
  if (quoted !== '""') return suffix ? undefined : { type: character, category: 'prvalue' };
  if (!suffix) return { type: wrap('array', wrap('const', character)), category: 'lvalue' };
  const name = suffix === 's' ? 'std::basic_string' : suffix === 'sv' ? 'std::basic_string_view' : undefined;
  return name && { type: externalType(name, [character]), category: 'prvalue' };
}

export function literalValue(written: string): Value | undefined {
  const category = 'prvalue';
  if (written === 'true' || written === 'false') return { type: BOOL, category };
  if (written === 'nullptr') return { type: externalType(NULL_POINTER, undefined), category };
  if (written === '__null') return { type: builtin('long'), category, isNullConstant: true };
  if (!/^[\d.]/.test(written)) return quotedValue(written);
  const text = written.replaceAll("'", '').toLowerCase();
  const value = integerValue(text);
  if (value !== undefined) return { type: integerType(text, value), category, isNullConstant: value === 0n };
  const suffix = FLOATING.exec(text)?.[1];
  return suffix === undefined
    ? undefined
    : { type: builtin({ f: 'float', l: 'long double' }[suffix] ?? 'double'), category };
}
