import {
  type Fault,
  groupBy,
  harmedUses,
  isMethod,
  isSpecialName,
  type Member,
  remember,
  type Rule,
  type Subject,
  unique,
} from '../../src/rule-kit.js';
import { explain } from './explain.js';
import { type Hidden, hiddenBy, type Hiding } from './hidden.js';
import { signFor } from './signs.js';

export const hiddenOverload: Rule = {
  id: 'hidden-overload',
  summary: "A member hides its bases' functions of the same name.",
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { declared } = subject.model.lookup;
    if (!subject.instance.declaration.bases.length) return [];
    const members = declared
      .all(subject.instance)
      .filter((member) => !isSpecialName(member) && subject.concerns(member.declaration.name));
    return [...groupBy(members, (member) => declared.nameOf(member))].flatMap(([name, hiders]) => {
      // A tree that compiles has no call that less access shuts out, and an old narrowing is a settled choice.
      const hidden = hiddenBy(subject, name, hiders).filter((base) => !(subject.isScan && base.loss === 'access'));
      return hidden.length ? faultOf(subject, { name, hiders, hidden }) : [];
    });
  },
};

/** Hiding that is everyday C++, and nothing to speak of until it harms a use. */
function isCommonplace({ model }: Subject, base: Hidden): boolean {
  return !isMethod(base) || (base.loss === 'access' && (base.access !== 'public' || model.overrides.isVirtual(base)));
}

function faultOf(subject: Subject, hiding: Hiding): Fault {
  const { model, instance } = subject;
  const { name, hiders, hidden } = hiding;
  const notable = hidden.filter((base) => !isCommonplace(subject, base));
  const signs = new Map<Hidden, string | undefined>();
  const signOf = (base: Hidden): string | undefined =>
    remember(signs, base, () => (isMethod(base) ? signFor(subject, hiders, base) : undefined));
  const overridesNothing = (hider: Member): boolean => isMethod(hider) && !model.overrides.overriddenBy(hider).length;
  const hidesVirtual = (bases: readonly Hidden[]): boolean =>
    hiders.some(overridesNothing) && bases.some((base) => isMethod(base) && model.overrides.isVirtual(base));
  const involved = notable.length ? notable : hidden;
  const edges = unique(involved.flatMap(({ owner }) => model.hierarchy.edgesTowards(instance, owner)));
  const key = hiders[0]!.declaration.name;
  return {
    key,
    members: [key],
    severity: 'warning',
    isOnlyIfUsed: notable.every(({ loss }) => subject.isScan && loss === 'defaults'),
    // A failed override does its harm in calls through the base, which anyone can make.
    needsUse: !hidesVirtual(notable),
    quietBecause: () => (notable.every(signOf) ? signOf(notable[0]!) : undefined),
    findUses: () => harmedUses(subject, name, hidden),
    candidateCauses: [...hiders.filter(overridesNothing), ...involved, ...hiders, ...edges],
    explain(context) {
      const unmeant = context.uses.length || context.isQuiet ? [] : notable.filter((base) => !signOf(base));
      const shown = (unmeant.length ? unmeant : involved).toSorted(
        (a, b) => +(a.loss !== 'member') - +(b.loss !== 'member'),
      );
      return explain(subject, hiding, shown, {
        ...context,
        isFailedOverride: hidesVirtual(shown) && hiders.every(overridesNothing),
      });
    },
  };
}
