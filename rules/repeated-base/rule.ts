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
  type Severity,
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
    return outermost.flatMap((base) => {
      const severity = severityOf(subject, base, direct.includes(base));
      return severity ? faultOf(subject, base, severity, direct.includes(base)) : [];
    });
  },
};

function severityOf({ model }: Subject, base: ClassInstance, isDirect: boolean): Severity | undefined {
  // A virtual base of the repeated one still exists once.
  const parts = model.hierarchy.withBases(base).filter((each) => !model.hierarchy.isVirtualBase(base, each));
  const methods = parts.flatMap((each) => each.methods).filter((method) => !isSpecialName(method) && !isStatic(method));
  const virtuals = methods.filter((method) => has(method, 'virtual'));
  if (parts.some((each) => each.fields.length) || virtuals.some((method) => !has(method, 'pure'))) return 'warning';
  if (isDirect && methods.length) return 'warning';
  return virtuals.length ? 'note' : undefined;
}

function faultOf(
  { model, instance, label }: Subject,
  base: ClassInstance,
  severity: Severity,
  isDirect: boolean,
): Fault {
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
    severity,
    findUses: () =>
      reachable
        .slice(0, MOST_NAMES_SEARCHED)
        .flatMap((name) => model.uses.ofMember(instance, name, () => 'does not compile')),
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
      return {
        headline: `${quoted(label)} ${now}holds two copies of ${baseLabel}.`,
        explanation: `It inherits ${baseLabel} ${listed(routes)}, and not always as a virtual base. The copies are separate objects${names} and a ${quoted(label)} does not convert to a ${baseLabel}.${isDirect ? ' The direct copy cannot be named at all.' : ''}`,
        advice: isDirect
          ? `Remove ${baseLabel} from the bases of ${quoted(label)}, or inherit it \`virtual\` on every path.`
          : `Inherit ${baseLabel} \`virtual\` on every path, or remove one of the paths.`,
        related: edges
          .filter((edge) => edge.base === base && !edge.derived.isStandard)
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
