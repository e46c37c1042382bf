// Outside a body, a name means only what is declared before it.
import { Role } from '../lexical/facts.js';
import type { Declaration } from '../syntax/summary.js';
import type { ClassInstance, Member, Scope } from '../types/class-instance.js';
import type { Codebase } from './codebase.js';
import type { NamespaceHit, Namespaces } from './namespaces.js';

/** A class's members of one name, definitions first, unless all of them are declared after the point. */
export function typesInScope(owner: ClassInstance, name: string, point: Declaration | undefined): readonly Member[] {
  const all = owner.membersNamed(name);
  if (!all.length) return all;
  const { members } = owner.declaration;
  const limit = point ? members.indexOf(point) : -1;
  const first = all[0]!.declaration;
  if (limit >= 0 && members.indexOf(first) >= limit + +(first.kind === 'class')) return [];
  return all
    .filter(({ declaration }) => !(declaration.kind === 'class' && declaration.specialises))
    .sort((a, b) => +(a.declaration.kind === 'forward') - +(b.declaration.kind === 'forward'));
}

/** A type that the file declares only further down does not hide one of an outer namespace. */
export function lookUpAt(
  { codebase, namespaces }: { codebase: Codebase; namespaces: Namespaces },
  parts: string[],
  scope: Scope,
  point: Declaration | undefined,
): NamespaceHit | undefined {
  const hit = namespaces.lookUp(parts, scope);
  if (!point || hit?.kind !== 'entry' || hit.length > 1 || hit.entry.scope.path !== scope.path) return hit;
  const declared = namespaces.entriesIn(scope.path, hit.namespace, parts[0]!);
  if (!hit.namespace.length || declared.some(({ declaration }) => declaration.line <= point.line)) return hit;
  const isAnnounced = codebase
    .filesWith(Role.announces, parts[0]!)
    .some((path) => path !== scope.path && codebase.sees(scope.path, path));
  const outer = isAnnounced ? undefined : namespaces.lookUp(parts, { ...scope, namespace: hit.namespace.slice(0, -1) });
  return outer?.kind === 'entry' ? outer : hit;
}
