import {
  type Access,
  arityOf,
  type BaseEdge,
  has,
  isField,
  isMethod,
  type Member,
  type Method,
  narrower,
  type Subject,
  uniqueBy,
} from '../../src/rule-kit.js';

export interface Hidden extends Member {
  edge: BaseEdge;
  access: Access;
  /** What callers lose: the member itself, or through a function of its signature, its access or its defaults. */
  loss: 'member' | 'access' | 'defaults';
}

export type HiddenFunction = Hidden & Method;

/** Gives the reason why hiding the function is meant, if it shows one. */
export type Sign = (subject: Subject, hiders: readonly Method[], base: HiddenFunction) => string | false | undefined;

/** What a class declares under one name, and what that hides. */
export interface Hiding {
  name: string;
  hiders: readonly Member[];
  hidden: readonly Hidden[];
}

function inheritedAs({ model, instance }: Subject, name: string): Hidden[] {
  return model.hierarchy.basesOf(instance).flatMap((edge): Hidden[] => {
    const found = edge.base && edge.specifier.access !== 'private' ? model.lookup.find(edge.base, name) : undefined;
    // What could not be used through the base is no loss.
    if (!found || found.isAmbiguous || found.isUncertain) return [];
    return found.candidates
      .filter((each) => each.access !== 'private' && (isMethod(each) ? !has(each, 'deleted') : isField(each)))
      .map((each) => ({ ...each, edge, access: narrower(each.access, edge.specifier.access), loss: 'member' }));
  });
}

function lossThrough(twin: Method, base: Hidden & Method): Hidden['loss'] | undefined {
  if (narrower(twin.declaration.access, base.access) !== base.access) return 'access';
  return arityOf(twin.declaration).least > arityOf(base.declaration).least ? 'defaults' : undefined;
}

/** The bases' members that a class neither redeclares nor brings back. */
export function hiddenBy(subject: Subject, name: string, hiders: readonly Member[]): Hidden[] {
  const { model, instance } = subject;
  const { overrides } = model;
  const inherited = inheritedAs(subject, name);
  const own = inherited.length ? model.lookup.find(instance, name) : undefined;
  if (!own || own.isUncertain) return [];
  const visible = (own.candidates as readonly Member[]).filter(isMethod);
  const lost = inherited.flatMap((base): Hidden[] => {
    if (own.candidates.some(({ declaration }) => declaration === base.declaration)) return [];
    // A field that a field hides is `shadowed-field`'s.
    if (!isMethod(base)) return hiders.some(isField) ? [] : [base];
    const twins = visible.filter((each) => overrides.compareSignatures(each, base) !== 'different');
    if (!twins.length) return model.overloads.isSwitchedOff(base) ? [] : [base];
    const losses = twins.map((twin) =>
      twin.owner === instance && overrides.compareSignatures(twin, base) === 'same'
        ? lossThrough(twin, base)
        : undefined,
    );
    return losses.includes(undefined) ? [] : [{ ...base, loss: losses[0]! }];
  });
  const hidden = uniqueBy(lost, ({ declaration }) => declaration);
  // A function marked `override` that matches nothing means that a type was misread.
  const isMisread = (hider: Method): boolean =>
    has(hider, 'override') &&
    !overrides.overriddenBy(hider).length &&
    !overrides.overriddenBy(hider, 'unknown').length &&
    hidden.some(
      (base) =>
        isMethod(base) &&
        base.declaration.parameters.length === hider.declaration.parameters.length &&
        base.declaration.qualifiers === hider.declaration.qualifiers,
    );
  return hidden.length && hiders.filter(isMethod).some(isMisread) ? [] : hidden;
}
