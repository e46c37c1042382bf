import {
  at,
  type BaseEdge,
  type ClassInstance,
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
  type MemberUse,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  thisObject,
  type Use,
  unique,
  wordsOf,
} from '../../src/rule-kit.js';

export const dependentBaseName: Rule = {
  id: 'dependent-base-name',
  summary: "A template uses a dependent base's member without `this->`.",
  check(subject) {
    const { model, instance } = subject;
    const { hierarchy, lookup } = model;
    const edges = hierarchy.basesOf(instance);
    // A base that is not in sight may declare the name.
    const isUnseen = ({ base, isDependent }: BaseEdge): boolean =>
      !isDependent && (!base || hierarchy.unresolvedBasesOf(base).length > 0);
    if (!edges.some(({ isDependent }) => isDependent) || edges.some(isUnseen)) return [];
    const dependent = [...edges, ...parameterBasesOf(subject)].filter(({ base, isDependent }) => base && isDependent);
    const inherited = new Set(
      dependent
        .flatMap(({ base }) => hierarchy.withBases(base!))
        .flatMap(({ members }) => members.map(({ declaration }) => declaration.name))
        .filter((name) => subject.concerns(name) && !name.startsWith('operator')),
    );
    if (!inherited.size) return [];
    const definitions = model.definitions.ofClass(instance);
    const written = [...instance.members, ...definitions].flatMap(({ declaration }) => wordsOf(declaration));
    const missed = unique(written).filter(
      (name) => inherited.has(name) && !model.expressions.names.enclosingOwner(name, instance.scope),
    );
    const paths = unique([instance.path, ...definitions.map(({ path }) => path)]);
    return missed.flatMap((name) => {
      const edge = dependent.find(({ base }) => lookup.find(base!, name).candidates.length);
      const member =
        edge &&
        lookup.find(edge.base!, name).candidates.find((each) => each.access !== 'private' && !isSpecialName(each));
      const uses = member ? paths.flatMap((path) => model.uses.inFiles.of(path, name)) : [];
      const meant = uses.filter(
        (use) =>
          use.form === 'unqualified' &&
          use.place.definition.owner === instance &&
          couldMean(subject, use, edge!, member!),
      );
      return meant.length ? faultOf(subject, edge!, member!, meant) : [];
    });
  },
};

/** Where the base is the parameter itself, the classes that subclasses and aliases give for it. */
function parameterBasesOf({ model, instance, isScan }: Subject): BaseEdge[] {
  const { hierarchy } = model;
  const open = hierarchy.basesOf(instance).filter(({ type }) => type.kind === 'parameter');
  if (!open.length || !instance.methods.length) return [];
  const { classes, aliases } = isScan ? model.derivedClasses.nearestOf(instance) : model.derivedClasses.of(instance);
  const named = [
    ...classes.flatMap((each) => hierarchy.withBases(each)),
    ...aliases.flatMap((each) => model.classes.aliasedBy(each) ?? []),
  ];
  return unique(named)
    .filter((each) => each.isInstantiation && each.pattern() === instance)
    .flatMap((each) =>
      hierarchy.basesOf(each).filter(({ specifier }) => open.some((edge) => edge.specifier === specifier)),
    );
}

/** Whether that function meant a member by the name before the change. */
function meantMember({ change }: Subject, { name, place: { definition } }: MemberUse): boolean {
  const before = change?.previous?.model.uses;
  const isHere = ({ place }: MemberUse): boolean =>
    place.definition.declaration.name === definition.declaration.name &&
    place.definition.owner === change?.previous?.instance;
  return !!before?.inFiles.of(definition.path, name).some((old) => isHere(old) && meantBy(before.answers.of(old)));
}

function couldMean(subject: Subject, use: MemberUse, { base, derived }: BaseEdge, member: Member): boolean {
  const { bodies, expressions, globals, hierarchy, uses } = subject.model;
  const { name, role, place } = use;
  const isDeclaredHere =
    expressions.names.enclosingOwner(name, place.scope()) ||
    place.usings.some((each) => each.isNamespace || each.name.at(-1)!.name === name);
  if (isDeclaredHere || bodies.of(place.definition)?.isPartial) return false;
  const isFunctionOrField = isMethod(member) || isField(member);
  if ((!isFunctionOrField || derived.isInstantiation) && bindsElsewhere(subject, use) && !meantMember(subject, use))
    return false;
  // No file could include the template if the type were missing, so in old code a generated header has one.
  if (subject.isScan && !isFunctionOrField && !bindsElsewhere(subject, use)) return false;
  if (role.kind !== 'call' || !isMethod(member))
    return !isMethod(member) && !(role.kind === 'name' && isFunctionOrField);
  const answer = uses.answers.of(use, expressions.names.members(base!, name, { type: base!.type, category: 'lvalue' }));
  if (answer.kind === 'fails' && answer.why === 'no match') return false;
  const befriendsNamesake = ({ declaration }: ClassInstance): boolean =>
    !!declaration.friendFunctions?.some((each) => each.name === name);
  const mayBeFoundByArguments =
    role.args.length > 0 &&
    (hierarchy.withBases(base!).some(befriendsNamesake) ||
      (globals.isDeclaredAnywhere(name, place) && !bindsElsewhere(subject, use)));
  return meantMember(subject, use) || !(mayBeLibraryFunction(name, role.args.length) || mayBeFoundByArguments);
}

function bindsElsewhere({ model }: Subject, { name, place }: MemberUse): boolean {
  const type = model.expressions.resolve({ kind: 'named', name: [{ name }] }, place);
  return type.kind !== 'external' || type.name !== name || model.globals.find([name], place).entries.length > 0;
}

function takesThis(member: Member, uses: readonly MemberUse[]): boolean {
  return (isMethod(member) || isField(member)) && uses.every(({ place }) => thisObject(place));
}

function adviceFor(
  { label }: Subject,
  { specifier: { text } }: BaseEdge,
  member: Member,
  uses: readonly MemberUse[],
): string {
  const { name, kind, template } = member.declaration;
  const typename = kind === 'function' || kind === 'field' || kind === 'enumerator' ? '' : 'typename ';
  const qualified = `${takesThis(member, uses) ? 'this->' : `${typename}${text}::`}${template ? 'template ' : ''}${name}`;
  return `Write ${quoted(qualified)}${template ? '' : `, or add ${quoted(`using ${typename}${text}::${name};`)} to ${quoted(label)}`}.`;
}

function fixFor(member: Member, uses: readonly MemberUse[]): Repair[] | undefined {
  if (member.declaration.template || !takesThis(member, uses)) return undefined;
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
  return {
    key: name,
    members: [name],
    severity: 'warning',
    findUses: () => uses.flatMap(harmOf).slice(0, 3),
    candidateCauses: [edge, ...places, member, ...model.hierarchy.edgesTowards(instance, member.owner)],
    explain: (context) => ({
      headline: `In ${quoted(label)}, a plain ${quoted(name)} does not find the member of ${quoted(labelOf(edge.base!, instance))}.`,
      explanation: `That base depends on a template parameter, so C++ does not look in it for unqualified names.${context.uses.length ? '' : ` The use at ${at(places[0]!)} binds to the ${quoted(name)} outside the class.`}`,
      advice: adviceFor(subject, edge, member, uses),
      related: declarationOf(member),
      bases: edge.derived === instance ? [member.owner] : [],
      fix: fixFor(member, uses),
    }),
  };
}
