import { unique } from '../../support/collections.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Access } from '../syntax/summary.js';
import { type BaseEdge, isMethod, narrower } from '../types/class-instance.js';

interface Parts {
  hierarchy: Hierarchy;
  lookup: MemberLookup;
}

/** The using-declaration that brings in a direct base's functions of one name, where one compiles and keeps their access. */
export function usingDeclarationFor(
  parts: Parts,
  { derived, base, specifier }: BaseEdge,
  name: string,
): { text: string; access: Access } | undefined {
  if (!base || specifier.type.kind !== 'named') return undefined;
  const { candidates, isAmbiguous, isUncertain } = parts.lookup.find(base, name);
  const [access, otherAccess] = unique(candidates.map((candidate) => candidate.access));
  if (isAmbiguous || isUncertain || !access || otherAccess || access === 'private') return undefined;
  if (!candidates.every((candidate) => isMethod(candidate) && !parts.hierarchy.isRepeated(derived, candidate.owner)))
    return undefined;
  return { text: `using ${specifier.text}::${name};`, access: narrower(access, specifier.access) };
}
