import {
  type ClassInstance,
  type Fault,
  has,
  isSpecialName,
  isStatic,
  labelOf,
  listed,
  quoted,
  type Rule,
  type Method,
  harmedUses,
  isEditable,
  type Subject,
  unique,
} from '../../src/rule-kit.js';

const MOST_NAMES_SEARCHED = 12;

export const repeatedBase: Rule = {
  id: 'repeated-base',
  summary: 'A class holds two copies of a base that has state or virtual functions.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const {
      model: { hierarchy },
      instance,
    } = subject;
    const direct = hierarchy.basesOf(instance).flatMap(({ base }) => base ?? []);
    if (direct.length < 2) return [];
    const repeated = [...hierarchy.ancestorsOf(instance).keys()].filter(
      (base) => hierarchy.isRepeated(instance, base) && !direct.some((each) => hierarchy.isRepeated(each, base)),
    );
    const outermost = repeated.filter((base) => !repeated.some((other) => hierarchy.ancestorsOf(other).has(base)));
    return outermost.map((base) => faultOf(subject, base, direct.includes(base)));
  },
};

/** A virtual base of the repeated one still exists once, and so do its own bases. */
function repeatedPartsOf({ model, instance }: Subject, base: ClassInstance): ClassInstance[] {
  return model.hierarchy.withBases(base).filter((each) => model.hierarchy.isRepeated(instance, each));
}

function couldConvertBefore({ change }: Subject, base: ClassInstance): boolean {
  const { model, instance } = change?.previous ?? {};
  const pattern = change?.before(base.pattern());
  const old =
    instance &&
    model!.hierarchy.withBases(instance).find((each) => each.pattern() === pattern && each.type.key === base.type.key);
  const [only, other] = old ? model!.lookup.search(instance, (each) => each === old) : [];
  return only?.count === 1 && only.access === 'public' && !other;
}

function signFor(subject: Subject, base: ClassInstance, virtuals: readonly Method[]): string | undefined {
  const { model, instance } = subject;
  const firsts = model.hierarchy.routesTo(instance, base).map(([first]) => first!);
  const wrapper = firsts[0]!.base!.pattern();
  if (firsts.every((edge) => edge.specifier.access === 'private' && edge.base!.pattern() === wrapper))
    return 'the copies are private, and numbered by one template';
  if (repeatedPartsOf(subject, base).some(({ fields }) => fields.length)) return undefined;
  if (virtuals.length && virtuals.every((method) => has(method, 'pure'))) return 'the base is a pure interface';
  return couldConvertBefore(subject, base) ? undefined : 'the base has no state, so its copies cannot differ';
}

function faultOf(subject: Subject, base: ClassInstance, isDirect: boolean): Fault {
  const { model, instance, label } = subject;
  const parts = repeatedPartsOf(subject, base);
  const methods = parts.flatMap((each) => each.methods).filter((method) => !isSpecialName(method) && !isStatic(method));
  const virtuals = methods.filter((method) => has(method, 'virtual'));
  const hasState = parts.some(({ fields }) => fields.length);
  const inherited = model.hierarchy
    .withBases(base)
    .flatMap(({ members }) => members)
    .filter((member) => !isSpecialName(member));
  const isAmbiguous = (name: string): boolean => model.lookup.find(instance, name).isAmbiguous;
  const members = unique(inherited.map(({ declaration }) => declaration.name)).filter(isAmbiguous);
  const reachable = unique(
    inherited.filter(({ declaration }) => declaration.access !== 'private').map(({ declaration }) => declaration.name),
  ).filter(isAmbiguous);
  const baseLabel = quoted(labelOf(base, instance));
  const edges = model.hierarchy.edgesTowards(instance, base);
  return {
    key: base.declaration.name,
    members,
    severity: 'warning',
    isOnlyIfUsed: !hasState && !virtuals.length && !(isDirect && methods.length),
    // Two copies of state go their own ways even where every use compiles.
    needsUse: !hasState,
    quietBecause: () => signFor(subject, base, virtuals),
    findUses() {
      const conversions = model.uses.ofObjects.conversionsTo(instance, base, 'does not compile');
      return conversions.length
        ? conversions
        : reachable.slice(0, MOST_NAMES_SEARCHED).flatMap((name) => harmedUses(subject, name));
    },
    candidateCauses: [
      ...edges.filter(({ derived }) => derived === instance).reverse(),
      ...edges.filter(({ specifier }) => !specifier.isVirtual),
      ...edges,
    ],
    explain({ now }) {
      const routes = model.hierarchy
        .routesTo(instance, base)
        .map(([first]) => (first!.base === base ? 'directly' : `through ${quoted(labelOf(first!.base!, instance))}`));
      const names = reachable.length
        ? `, ${listed(reachable.map(quoted), { limit: 3 })} ${reachable.length > 1 ? 'are' : 'is'} ambiguous,`
        : ',';
      const removal = isDirect
        ? `Remove ${baseLabel} from the bases of ${quoted(label)}`
        : `Remove one of the paths to ${baseLabel}`;
      const canShare = edges.every(
        (edge) => edge.base !== base || edge.specifier.isVirtual || isEditable(model, edge.derived),
      );
      return {
        headline: `${quoted(label)} ${now}holds ${routes.length > 2 || edges.filter((edge) => edge.base === base).length > 2 ? 'several' : 'two'} copies of ${baseLabel}.`,
        explanation: `It inherits ${baseLabel} ${listed(routes)}, and not always as a virtual base. The copies are separate objects${names} and ${quoted(label)} does not convert to ${baseLabel}.${isDirect ? ' The direct copy cannot be named at all.' : ''}`,
        advice: `${removal}${canShare ? ', or inherit it `virtual` on every path' : ''}.`,
        related: edges
          .filter((edge) => edge.base === base && !edge.derived.isBuiltIn)
          .map(({ derived, specifier }) => ({
            path: derived.path,
            line: specifier.line,
            message: `${quoted(labelOf(derived))} inherits ${baseLabel}${specifier.isVirtual ? ' as a virtual base' : ''}`,
            role: 'declaration',
          })),
        bases: [base],
      };
    },
  };
}
