import { unique } from '../../support/collections.js';
import type { Access } from '../syntax/summary.js';
import { type BaseEdge, isMethod, narrower } from '../types/class-instance.js';
import type { Model } from '../model.js';

/** The using-declaration that brings in a direct base's functions of one name, where one compiles and keeps their access. */
export function usingDeclarationFor(
  model: Model,
  { derived, base, specifier }: BaseEdge,
  name: string,
): { text: string; access: Access } | undefined {
  if (!base || specifier.type.kind !== 'named') return undefined;
  const { candidates, isAmbiguous, isUncertain } = model.lookup.find(base, name);
  const [access, otherAccess] = unique(candidates.map((candidate) => candidate.access));
  if (isAmbiguous || isUncertain || !access || otherAccess || access === 'private') return undefined;
  if (!candidates.every((candidate) => isMethod(candidate) && !model.hierarchy.isRepeated(derived, candidate.owner)))
    return undefined;
  return { text: `using ${specifier.text}::${name};`, access: narrower(access, specifier.access) };
}
