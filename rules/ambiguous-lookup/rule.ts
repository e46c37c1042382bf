import {
  type Candidate,
  declarationOf,
  type Fault,
  isMethod,
  isSpecialName,
  isStatic,
  labelOf,
  listed,
  type Lookup,
  mayCollide,
  type Method,
  named,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  unique,
  uniqueBy,
  unlessUsed,
  usingDeclarationFor,
} from '../../src/rule-kit.js';

export const ambiguousLookup: Rule = {
  id: 'ambiguous-lookup',
  summary: 'A name is found in more than one base, so it cannot be used through the class.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance } = subject;
    const bases = model.hierarchy.basesOf(instance).flatMap(({ base }) => base ?? []);
    // A name that only the first base has cannot clash.
    const inherited = bases
      .slice(1)
      .flatMap((base) => model.hierarchy.withBases(base))
      .flatMap(({ members }) => members);
    const names = unique(
      inherited.filter((member) => !isSpecialName(member)).map(({ declaration }) => declaration.name),
    );
    return names.filter(subject.concerns).flatMap((name) => {
      const found = model.lookup.find(instance, name);
      const arisesHere = found.isAmbiguous && !bases.some((base) => model.lookup.find(base, name).isAmbiguous);
      return arisesHere && !found.isUncertain ? faultOf(subject, name, found) : [];
    });
  },
};

function wasUsable({ change }: Subject, name: string): boolean {
  const before = change?.previous?.model.lookup.find(change.previous.instance, name);
  return !!before && !before.isAmbiguous && before.candidates.some(({ access }) => access !== 'private');
}

function harmsUsers({ candidates, subobjects }: Lookup): boolean {
  const reachable = candidates.filter((candidate) => candidate.access === 'public' && !isStatic(candidate));
  const [macro, otherMacro] = unique(reachable.map(({ declaration }) => declaration.macro));
  if (macro && !otherMacro) return false;
  const holders = subobjects.filter(({ owner }) => reachable.some(({ via }) => via.owner === owner));
  return holders.reduce((sum, { count }) => sum + count, 0) > 1;
}

function fixFor({ model, instance }: Subject, name: string, candidates: readonly Candidate[]): Repair[] | undefined {
  const methods = candidates.filter((candidate): candidate is Candidate & Method => isMethod(candidate));
  const collide = methods.some((one) =>
    methods.some((other) => one.owner !== other.owner && mayCollide(model, one, other)),
  );
  if (collide || methods.length < candidates.length || instance.isInstantiation) return undefined;
  const edges = model.hierarchy
    .basesOf(instance)
    .filter(
      ({ base }) =>
        base && model.lookup.find(base, name).candidates.length && model.lookup.passesOn(base, instance, name),
    );
  const usings = edges.flatMap((edge) => usingDeclarationFor(model, edge, name) ?? []);
  if (usings.length < Math.max(2, edges.length)) return undefined;
  return usings.map(({ text, access }) => ({ kind: 'declare', owner: instance, access, declarations: [text] }));
}

function faultOf(subject: Subject, name: string, found: Lookup): Fault {
  const { model, instance, label } = subject;
  const sources = uniqueBy(found.candidates, ({ owner }) => owner);
  const owners = sources.map(({ owner }) => owner);
  const edges = unique(found.subobjects.flatMap(({ owner }) => model.hierarchy.edgesTowards(instance, owner)));
  return {
    key: name,
    members: [name],
    severity: wasUsable(subject, name) || harmsUsers(found) ? 'warning' : 'note',
    findUses: () => model.uses.ofMember(instance, name, () => 'does not compile'),
    candidateCauses: [
      ...edges.filter(({ derived }) => derived === instance).reverse(),
      ...found.candidates.flatMap((candidate) => [candidate.via, candidate]).reverse(),
      ...edges,
    ],
    explain({ uses, now, isCause }) {
      const fix = fixFor(subject, name, found.candidates);
      const hasPrivate = found.candidates.some(({ access }) => access === 'private');
      const added = sources.find(isCause);
      const others = listed(
        sources.filter((source) => source !== added).map((source) => named(source, instance, ...owners)),
      );
      const inherits = added
        ? `This adds ${named(added, instance, ...owners)}, and ${quoted(label)} also inherits ${others}`
        : `${quoted(label)} inherits ${sources.length === 2 ? 'both ' : ''}${others}`;
      const origin =
        sources.length > 1
          ? `${inherits}. C++ looks a name up before it ${hasPrivate ? 'checks access or ' : ''}compares parameters, so neither is chosen.`
          : `${quoted(label)} holds more than one ${quoted(labelOf(owners[0]!, instance))}, and C++ cannot tell whose ${quoted(name)} is meant.`;
      const usings = fix?.flatMap((repair) => (repair.kind === 'declare' ? repair.declarations : [])).join(' ');
      return {
        headline: `${quoted(`${label}::${name}`)} is ${now}ambiguous.`,
        explanation:
          origin +
          unlessUsed(uses, ` Any unqualified use of ${quoted(name)} through ${quoted(label)} fails to compile.`),
        advice: usings
          ? `Rename one of them, or add to ${quoted(label)}: ${quoted(usings)}`
          : sources.length > 1
            ? `Rename one of them, or declare ${quoted(name)} in ${quoted(label)} to say which is meant.`
            : `Inherit ${quoted(labelOf(owners[0]!, instance))} once, or make it a virtual base on every path.`,
        related: sources.flatMap((source) => declarationOf(source)),
        bases: owners,
        fix,
      };
    },
  };
}
