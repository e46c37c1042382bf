import {
  at,
  type BaseEdge,
  declarationOf,
  type Fault,
  groupBy,
  isField,
  isMethod,
  isSpecialName,
  labelOf,
  mayBeLibraryFunction,
  meantBy,
  type Member,
  type NameUse as MemberUse,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  thisObject,
  type Use,
  wordsIn,
} from '../../src/rule-kit.js';

export const dependentBaseName: Rule = {
  id: 'dependent-base-name',
  summary: "A template uses a dependent base's member without `this->`.",
  check(subject) {
    const { model, instance } = subject;
    const { hierarchy, lookup } = model;
    const edges = hierarchy.basesOf(instance);
    const dependent = edges.filter(({ base, isDependent }) => base && isDependent);
    // A base that is not in sight may declare the name.
    const isUnseen = ({ base, isDependent }: BaseEdge): boolean =>
      !isDependent && (!base || hierarchy.unresolvedBasesOf(base).length > 0);
    if (!dependent.length || edges.some(isUnseen)) return [];
    const inherited = new Set(
      dependent
        .flatMap(({ base }) => hierarchy.withBases(base!))
        .flatMap(({ members }) => members.map(({ declaration }) => declaration.name))
        .filter((name) => subject.concerns(name) && !name.startsWith('operator')),
    );
    const isMissed = (name: string): boolean =>
      inherited.has(name) && !model.expressions.names.enclosingOwner(name, instance.scope);
    const uses = (inherited.size ? model.definitions.ofClass(instance) : []).flatMap((definition) => {
      const names = new Set(wordsIn(definition.declaration.body?.text ?? '').filter(isMissed));
      return [...names]
        .flatMap((name) => model.uses.inFiles.members.in(definition, name))
        .filter(
          (use) => use.form === 'unqualified' && use.role.kind !== 'name' && !model.bodies.of(definition)!.isPartial,
        );
    });
    return [...groupBy(uses, ({ name }) => name)].flatMap(([name, all]) => {
      const edge = dependent.find(({ base }) => lookup.find(base!, name).candidates.length);
      const member =
        edge &&
        lookup
          .find(edge.base!, name)
          .candidates.find(
            (each) => each.access !== 'private' && (isMethod(each) || isField(each)) && !isSpecialName(each),
          );
      const meant = member ? all.filter((use) => couldMean(subject, use, edge, member)) : [];
      return meant.length ? faultOf(subject, edge!, member!, meant) : [];
    });
  },
};

/** Whether that function meant a member by the name before the change. */
function meantMember({ change }: Subject, { name, place: { definition } }: MemberUse): boolean {
  const before = change?.previous?.model.uses;
  const isHere = ({ place }: MemberUse): boolean =>
    place.definition.declaration.name === definition.declaration.name &&
    place.definition.owner === change?.previous?.instance;
  return !!before?.inFiles.of(definition.path, name).some((old) => isHere(old) && meantBy(before.answers.of(old)));
}

function couldMean(subject: Subject, use: MemberUse, { base }: BaseEdge, member: Member): boolean {
  const { expressions, uses } = subject.model;
  const { name, role, place } = use;
  if (
    expressions.names.enclosingOwner(name, place.scope()) ||
    place.usings.some((each) => each.name.at(-1)!.name === name)
  )
    return false;
  if (role.kind !== 'call') return !isMethod(member);
  if (!isMethod(member)) return true;
  const members = expressions.names.members(base!, name, { type: base!.type, category: 'lvalue' });
  const answer = uses.answers.of(use, members);
  if (answer.kind === 'fails' && answer.why === 'no match') return false;
  const mayBeFoundByArguments =
    role.args.length > 0 && subject.model.globals.isDeclaredAnywhere(name, place) && !bindsElsewhere(subject, use);
  return meantMember(subject, use) || !(mayBeLibraryFunction(name, role.args.length) || mayBeFoundByArguments);
}

function bindsElsewhere({ model }: Subject, { name, place }: MemberUse): boolean {
  return model.globals.find([name], place).entries.length > 0;
}

function fixFor(member: Member, uses: readonly MemberUse[]): Repair[] | undefined {
  if (member.declaration.template || !uses.every(({ place }) => thisObject(place))) return undefined;
  const { name } = member.declaration;
  const pattern = new RegExp(`(?<![\\w$.]|->|::)${name.replace(/\W/g, '\\$&')}(?![\\w$])`, 'g');
  return [...groupBy(uses, ({ place, line }) => `${place.definition.path}:${line}`).values()].map((onLine) => ({
    kind: 'replace',
    path: onLine[0]!.place.definition.path,
    line: onLine[0]!.line,
    pattern,
    text: `this->${name}`,
    times: onLine.length,
  }));
}

function faultOf(subject: Subject, edge: BaseEdge, member: Member, uses: readonly MemberUse[]): Fault {
  const { model, instance, label } = subject;
  const { name } = member.declaration;
  const places = uses.map(({ place, line }) => ({ path: place.definition.path, line }));
  const harmOf = (use: MemberUse, i: number): Use[] => {
    const effect = !bindsElsewhere(subject, use)
      ? 'does not find it'
      : meantMember(subject, use) && `now means the ${quoted(name)} outside the class`;
    return effect ? [{ ...places[i]!, effect }] : [];
  };
  const using = `add ${quoted(`using ${edge.specifier.text}::${name};`)} to ${quoted(label)}`;
  const hasObject = uses.every(({ place }) => thisObject(place));
  return {
    key: name,
    members: [name],
    severity: 'warning',
    findUses: () => uses.flatMap(harmOf).slice(0, 3),
    candidateCauses: [edge, ...places, member, ...model.hierarchy.edgesTowards(instance, member.owner)],
    explain: (context) => ({
      headline: `In ${quoted(label)}, a plain ${quoted(name)} does not find the member of ${quoted(labelOf(edge.base!, instance))}.`,
      explanation: `That base depends on a template parameter, so C++ does not look in it for unqualified names.${context.uses.length ? '' : ` The use at ${at(places[0]!)} binds to the ${quoted(name)} outside the class.`}`,
      advice: `Write ${quoted(`${hasObject ? 'this->' : `${edge.specifier.text}::`}${member.declaration.template ? 'template ' : ''}${name}`)}${member.declaration.template ? '' : `, or ${using}`}.`,
      related: declarationOf(member),
      bases: [member.owner],
      fix: fixFor(member, uses),
    }),
  };
}
