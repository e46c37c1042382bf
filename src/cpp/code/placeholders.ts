// `auto`, as in [dcl.spec.auto].
import type { Definition } from '../classes/definitions.js';
import type { Value } from '../overloads/callable.js';
import type { TypeRef } from '../syntax/summary.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import { decayed, type Type, wrap } from '../types/types.js';

export function hasPlaceholder(type: TypeRef): boolean {
  if (type.kind === 'opaque') return /\bauto$/.test(type.text);
  return type.kind !== 'function' && 'of' in type && hasPlaceholder(type.of);
}

export function deducedType(written: TypeRef, { type, category }: Value): Type | undefined {
  const matched = (pattern: TypeRef, given: Type): Type | undefined => {
    if (pattern.kind === 'opaque') return given;
    const isQualifier = pattern.kind === 'const' || pattern.kind === 'volatile';
    const inner = isQualifier
      ? matched(pattern.of, given)
      : pattern.kind === 'pointer' && given.kind === 'pointer'
        ? matched(pattern.of, given.of)
        : undefined;
    return inner && wrap(isQualifier ? pattern.kind : 'pointer', inner);
  };
  if (written.kind !== 'lvalue' && written.kind !== 'rvalue') return matched(written, decayed(type));
  const referred = matched(written.of, type);
  return referred && wrap(category === 'lvalue' ? 'lvalue' : written.kind, referred);
}

function ownerOf(scope: Scope | undefined): ClassInstance | undefined {
  return scope && (scope.owner ?? ownerOf(scope.outer));
}

/** Stands for the declaration around an expression of which only the scope is known. */
export function definitionAt(scope: Scope): Definition {
  const type: TypeRef = { kind: 'opaque', text: '?' };
  const span = { line: 0, firstLine: 0, lastLine: 0 };
  const declaration = {
    kind: 'field',
    name: '',
    access: 'public',
    type,
    specifiers: ['static'],
    ...span,
  } satisfies Definition['declaration'];
  return { declaration, path: scope.path, owner: ownerOf(scope), scope };
}
