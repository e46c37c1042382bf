import {
  declarationOf,
  type Fault,
  fitOf,
  groupBy,
  has,
  isMethod,
  isSpecialName,
  labelOf,
  listed,
  mayCollide,
  type MemberUse,
  type Method,
  type Model,
  named,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  unique,
  usingDeclarationFor,
} from '../../src/rule-kit.js';
import { type Hidden, hiddenBy } from './hidden.js';
import { followsConvention, isIdiom } from './idioms.js';

export const hiddenOverload: Rule = {
  id: 'hidden-overload',
  summary: "A function hides its bases' overloads of the same name.",
  family: 'lookup',
  isInherited: true,
  check(subject) {
    if (!subject.instance.declaration.bases.length) return [];
    const byName = groupBy(
      subject.instance.methods.filter((method) => !isSpecialName(method) && subject.concerns(method.declaration.name)),
      ({ declaration }) => declaration.name,
    );
    return [...byName].flatMap(([name, hiders]) => {
      const hidden = hiddenBy(subject, name, hiders);
      return hidden.length ? faultOf(subject, name, hiders, hidden) : [];
    });
  },
};

function effectOn(
  model: Model,
  call: MemberUse,
  hiders: readonly Method[],
  hidden: readonly Hidden[],
): string | undefined {
  if (!call.args) return undefined;
  const reachable = hidden.filter(({ access }) => access === 'public' || call.isOnThis);
  const wanted = reachable.map((method) => fitOf(model, call, method));
  const offered = hiders.map((method) => fitOf(model, call, method));
  if (offered.every((fit) => fit === 'impossible'))
    return wanted.some((fit) => fit !== 'impossible') ? 'does not compile' : undefined;
  if (!wanted.includes('exact') || offered.includes('exact') || offered.includes('possible')) return undefined;
  const chosen = hiders[offered.indexOf('converted')]!;
  return has(chosen, 'deleted') ? 'does not compile' : `silently runs ${named(chosen)} instead`;
}

function fixFor(
  { model, instance }: Subject,
  name: string,
  hiders: readonly Method[],
  hidden: readonly Hidden[],
): Repair[] | undefined {
  const all = [...hiders, ...hidden];
  const collide = hidden.some((base) =>
    all.some((other) => other.owner !== base.owner && mayCollide(model, base, other)),
  );
  const edges = unique(hidden.map(({ edge }) => edge));
  const usings = edges.flatMap((edge) => usingDeclarationFor(model, edge, name) ?? []);
  if (collide || instance.isInstantiation || usings.length < edges.length) return undefined;
  return usings.map(({ text, access }) => {
    const beside = hiders.findLast(({ declaration }) => declaration.access === access) ?? hiders.at(-1)!;
    return { kind: 'declare', owner: instance, access, declarations: [text], beside: beside.declaration };
  });
}

function faultOf(subject: Subject, name: string, hiders: readonly Method[], hidden: readonly Hidden[]): Fault {
  const { model, instance, label } = subject;
  const harmful = hidden.filter((base) => !isIdiom(subject, hiders, base) && !followsConvention(subject, hiders, base));
  const shown = harmful.length ? harmful : hidden;
  const owners = unique(shown.map(({ owner }) => owner));
  const edges = unique(owners.flatMap((owner) => model.hierarchy.edgesTowards(instance, owner)));
  const overridesNothing = (hider: Method): boolean => !model.overrides.overriddenBy(hider).length;
  const candidates = model.lookup.find(instance, name).candidates.flatMap((each) => (isMethod(each) ? each : []));
  return {
    key: name,
    members: [name],
    severity: harmful.length ? 'warning' : 'note',
    findUses: () => model.uses.ofMember(instance, name, (call) => effectOn(model, call, candidates, hidden)),
    candidateCauses: [...hiders.filter(overridesNothing), ...shown, ...hiders, ...edges],
    explain({ uses, now }) {
      const fix = fixFor(subject, name, hiders, hidden);
      const lost = listed(
        shown.map((base) => named(base, instance)),
        { limit: shown.length > 2 ? 1 : 2 },
      );
      const hider =
        hiders.length === 1 && !instance.isInstantiation
          ? named(hiders[0]!, ...owners)
          : quoted(`${labelOf(instance, ...owners)}::${name}`);
      const meantToOverride = shown.some((base) => model.overrides.isVirtual(base)) && hiders.every(overridesNothing);
      const using = fix?.flatMap((repair) => (repair.kind === 'declare' ? repair.declarations : [])).join(' ');
      const remedy = using
        ? `Add ${quoted(using)} to ${quoted(label)}`
        : `Redeclare the hidden ${shown.length > 1 ? 'overloads' : 'overload'} in ${quoted(labelOf(instance))} and forward to the base`;
      return {
        headline: `${hider} ${now}hides ${lost}.`,
        explanation: `C++ stops at the first class that declares ${quoted(name)}, so a call on ${quoted(label)} never considers ${shown.length > 1 ? 'those overloads' : 'that overload'}${uses.length ? '.' : ': it fails to compile, or converts its arguments and runs the wrong function.'}`,
        advice: `${remedy}, or rename one of the functions.${meantToOverride ? ' If it was meant to override, match the signature and mark it `override`.' : ''}`,
        related: [
          ...hiders.slice(0, 2).flatMap((each) => declarationOf(each, 'hides the others')),
          ...shown.slice(0, 4).flatMap((each) => declarationOf(each, 'is hidden')),
        ],
        bases: owners,
        fix,
      };
    },
  };
}
