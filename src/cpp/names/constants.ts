// Integer constants, as far as template arguments need them.
import { remember } from '../../support/collections.js';
import { evaluateConstant } from '../preprocess/constant-expression.js';
import { tokenize } from '../preprocess/tokens.js';
import type { EnumDeclaration, FieldDeclaration } from '../syntax/summary.js';
import { boundTo, type Scope } from '../types/class-instance.js';
import { numberOf } from '../types/compare-types.js';
import type { Type } from '../types/types.js';

const WORD = /\b[A-Za-z_]\w*/g;

/** An expression's value, with template parameters filled in. */
export function valueOf(text: string, scope: Scope): Type {
  const substituted = text.replace(WORD, (word) => {
    const bound = boundTo(word, scope);
    if (bound?.kind === 'value') return `(${numberOf(bound) ?? bound.key})`;
    return bound?.kind === 'parameter' || !bound ? (bound?.key ?? word) : '?';
  });
  const value = evaluateConstant(tokenize(substituted));
  return value === undefined ? { kind: 'unknown', key: substituted } : { kind: 'value', key: `${value}` };
}

export function constantOf({ initializer, specifiers }: FieldDeclaration, scope: Scope): Type | undefined {
  const written = specifiers.includes('static') ? /=([^;]*);/.exec(initializer?.text ?? '')?.[1] : undefined;
  const value = written === undefined ? undefined : valueOf(written, scope);
  return value?.kind === 'value' ? value : undefined;
}

const numbers = new WeakMap<EnumDeclaration, Map<string, bigint | undefined>>();

function numbersIn(declaration: EnumDeclaration): Map<string, bigint | undefined> {
  return remember(numbers, declaration, () => {
    const known = new Map<string, bigint | undefined>();
    let next: bigint | undefined = 0n;
    for (const { name, value } of declaration.enumerators ?? []) {
      if (value) next = evaluateConstant(tokenize(value.replace(WORD, (word) => `(${known.get(word) ?? word})`)));
      known.set(name, next);
      if (next !== undefined) next++;
    }
    return known;
  });
}

/** `Red` and `Colour::Red` are one value. */
export function enumeratorValue(type: Type, name: string): Type {
  const number = type.kind === 'enum' && type.declaration ? numbersIn(type.declaration).get(name) : undefined;
  return { kind: 'value', key: `${type.key}::${name}`, number: number?.toString() };
}
