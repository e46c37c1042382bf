import {
  type Access,
  type BaseEdge,
  has,
  isMethod,
  type Method,
  narrower,
  type Subject,
  uniqueBy,
} from '../../src/rule-kit.js';

export interface Hidden extends Method {
  edge: BaseEdge;
  access: Access;
}

/** The bases' overloads that a class neither redeclares nor brings back. */
export function hiddenBy({ model, instance }: Subject, name: string, hiders: readonly Method[]): Hidden[] {
  const inherited = model.hierarchy.basesOf(instance).flatMap((edge): Hidden[] => {
    const found = edge.base && edge.specifier.access !== 'private' ? model.lookup.find(edge.base, name) : undefined;
    // What could not be called through the base is no loss.
    if (!found || found.isAmbiguous || found.isUncertain) return [];
    return found.candidates.flatMap((candidate) =>
      isMethod(candidate) && candidate.access !== 'private' && !has(candidate, 'deleted')
        ? { ...candidate, edge, access: narrower(candidate.access, edge.specifier.access) }
        : [],
    );
  });
  const own = inherited.length ? model.lookup.find(instance, name) : undefined;
  if (!own || own.isUncertain) return [];
  const visible = [
    ...hiders,
    ...own.candidates.filter((each) => each.owner !== instance).flatMap((each) => (isMethod(each) ? each : [])),
  ];
  const isKept = (base: Method): boolean =>
    visible.some(
      (each) => each.declaration === base.declaration || model.overrides.compareSignatures(each, base) !== 'different',
    );
  const hidden = uniqueBy(
    inherited.filter((base) => !isKept(base)),
    ({ declaration }) => declaration,
  );
  // A function marked `override` that matches nothing means that a type was misread.
  const isMisread = (hider: Method): boolean =>
    has(hider, 'override') &&
    !model.overrides.overriddenBy(hider).length &&
    !model.overrides.overriddenBy(hider, 'unknown').length &&
    hidden.some(
      (base) =>
        base.declaration.parameters.length === hider.declaration.parameters.length &&
        base.declaration.qualifiers === hider.declaration.qualifiers,
    );
  return hiders.some(isMisread) ? [] : hidden;
}
