// The values of literals and of named constants.
import type { ExpressionOf } from '../../code/body.js';
import { evaluateConstant } from '../../preprocess/constant-expression.js';
import { tokenize } from '../../preprocess/tokens.js';
import type { EnumDeclaration } from '../../syntax/summary.js';
import { unqualified } from '../../types/types.js';
import { numberOf, type Value } from './heap.js';
import type { Run } from './run.js';

const KEYWORDS = new Map([
  ['nullptr', 0],
  ['__null', 0],
  ['false', 0],
  ['true', 1],
]);

function integerIn(text: string): number | undefined {
  const value = evaluateConstant(tokenize(text));
  return value === undefined || Math.abs(Number(value)) >= 2 ** 31 ? undefined : Number(value);
}

export function literalOf(run: Run, text: string): Value {
  const number = KEYWORDS.get(text) ?? (text.endsWith("'") || text.includes('.') ? undefined : integerIn(text));
  if (number !== undefined) return numberOf(number);
  const value = run.path.fresh({ isConstant: true });
  if (text.endsWith('"')) run.path.assumeNotNull(value);
  return value;
}

function enumeratorIn({ enumerators = [] }: EnumDeclaration, wanted: string): number | undefined {
  const numbers = new Map<string, number | undefined>();
  let next: number | undefined = 0;
  for (const { name, value } of enumerators) {
    const number: number | undefined = value === undefined ? next : (numbers.get(value) ?? integerIn(value));
    numbers.set(name, number);
    next = number === undefined ? undefined : number + 1;
  }
  return numbers.get(wanted);
}

/** Undefined for a variable, which may change. */
export function constantOf(run: Run, expression: ExpressionOf<'name'>): Value | undefined {
  const { expressions, resolver } = run.parts;
  const { name } = expression.name.at(-1)!;
  const value = expressions.valueOf(expression);
  const type = value && unqualified(value.type);
  const enumerator = type?.kind === 'enum' && type.declaration ? enumeratorIn(type.declaration, name) : undefined;
  if (enumerator !== undefined) return numberOf(enumerator);
  if (value?.category === 'lvalue' && value.type.kind !== 'const') return undefined;
  const named = type?.kind === 'builtin' ? resolver.resolveName(expression.name, expression.place.scope()) : undefined;
  const number = named?.kind === 'value' ? integerIn(named.key) : undefined;
  if (number !== undefined) return numberOf(number);
  return value
    ? { kind: 'unknown', key: expression.name.map((part) => part.name).join('::'), isConstant: true }
    : undefined;
}
