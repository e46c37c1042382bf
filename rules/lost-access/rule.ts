import {
  AccessLosses,
  type BaseEdge,
  type ClassInstance,
  declarationOf,
  type Fault,
  isNarrower,
  isUsedFromInside,
  labelOf,
  type Lines,
  type Member,
  named,
  narrowedMembersOf,
  overridersFor,
  type Purpose,
  purposeOf,
  quoted,
  type Repair,
  type Rule,
  sectionOf,
  type Subject,
  unlessUsed,
  type Use,
} from '../../src/rule-kit.js';

const CONSEQUENCES: Record<Purpose, (label: string, base: string) => string> = {
  interface: (label, base) => `No other code can use ${label} as ${base}, or call what it inherits.`,
  exception: (label, base) => `A handler for ${base} does not catch ${label}.`,
  shared: (label) =>
    `${quoted('std::shared_ptr')} does not find a private base, so ${quoted('shared_from_this()')} throws for every ${label}.`,
};

export const lostAccess: Rule = {
  id: 'lost-access',
  summary: 'An interface is private only because `class` omits `public`, or narrower access breaks a use.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance, change } = subject;
    if (instance.isInstantiation) return [];
    const old = change?.previous;
    const losses = new AccessLosses(model, instance, old && { uses: old.model.uses, owner: old.instance });
    const edges = instance.declaration.bases.some(({ access }) => access !== 'public')
      ? model.hierarchy.basesOf(instance)
      : [];
    const ofBases = edges.flatMap((edge) =>
      edge.base && edge.specifier.access !== 'public' ? ofBase(subject, losses, edge) : [],
    );
    if (!old || old.instance.declaration === instance.declaration) return ofBases;
    return [
      ...ofBases,
      ...narrowedMembersOf(model, instance, old.instance).flatMap((member) =>
        proved(losses, losses.ofMember(member), ofMember(subject, member)),
      ),
      ...losses
        .ofFormerFriends()
        .flatMap(({ friend, member, uses }) => proved(losses, uses, ofFriend(subject, friend, member))),
    ];
  },
};

/** Narrower access is a fault only where it shuts code out. The finding names that code's classes too. */
function proved(losses: AccessLosses, uses: Use[], fault: Fault): Fault[] {
  const shown = { ...fault, isOnlyIfUsed: true, findUses: () => uses };
  return uses.length ? [shown, ...losses.classesWith(uses).map((blames) => ({ ...shown, blames }))] : [];
}

/** The head, where the change turned a `struct` into a `class`. */
function changedKey({ instance: { path, declaration }, change }: Subject): Lines[] {
  const isChanged = (change?.previous?.instance ?? { declaration }).declaration.key !== declaration.key;
  return isChanged ? [{ path, line: declaration.firstLine, lastLine: declaration.line }] : [];
}

function ofMember(subject: Subject, member: Member): Fault {
  const { name, access } = member.declaration;
  const [label, isOwn] = [quoted(subject.label), member.owner === subject.instance];
  const reach =
    access === 'private'
      ? `Only ${label} and its friends can name it.`
      : 'A subclass can name it, but only on an object of its own class, and other code not at all.';
  return {
    key: name,
    members: [name],
    severity: 'error',
    candidateCauses: isOwn ? [...changedKey(subject), member, sectionOf(member)] : [],
    explain: () => ({
      headline: `${named(member)} is now ${isOwn ? access : `out of reach through ${label}`}, and code that uses it no longer compiles.`,
      explanation: isOwn ? reach : `${label} no longer declares it, and does not inherit it with the same access.`,
      advice: 'Give it the access that it had, or change that code too.',
      related: declarationOf(member),
    }),
  };
}

function ofFriend({ instance: { path, declaration }, label }: Subject, friend: string, member: Member): Fault {
  return {
    key: `friend ${friend}`,
    members: [member.declaration.name],
    severity: 'error',
    candidateCauses: [{ path, line: declaration.line, lastLine: declaration.closingLine }],
    explain: () => ({
      headline: `${quoted(friend)} is no longer a friend of ${quoted(label)}, and still uses ${named(member)}.`,
      explanation: `That member is ${member.declaration.access}.`,
      advice: 'Keep the friend declaration, or change that code too.',
      related: declarationOf(member, `is ${member.declaration.access}`),
    }),
  };
}

function addPublic({ derived, specifier }: BaseEdge): Repair {
  const written = specifier.text.replace(/\s/g, '').replace(/\w+|./g, (token) => `${token.replace(/\W/, '\\$&')}\\s*`);
  const pattern = new RegExp(`(?<=(?:^|(?<!:):|,)\\s*)(?=(?:virtual\\s+)?${written}(?:[,{]|$))`, 'g');
  return { kind: 'replace', path: derived.path, line: specifier.firstLine, pattern, text: 'public ', times: 1 };
}

function ofBase(subject: Subject, losses: AccessLosses, edge: BaseEdge): Fault[] {
  const { model, instance, label, change } = subject;
  const { specifier } = edge;
  const purpose = specifier.isAccessImplicit ? purposeOf(model, edge) : undefined;
  const isOversight = !!purpose && (purpose !== 'interface' || !isUsedFromInside(model, edge));
  const former = change?.previous?.instance.declaration.bases.find(({ text }) => text === specifier.text);
  const isNarrowed = !!change && (former ? isNarrower(specifier.access, former.access) : !!purpose);
  if (!isOversight && !isNarrowed) return [];
  const base = quoted(labelOf(edge.base!, instance));
  const fault: Fault = {
    key: `base ${edge.base!.name}`,
    phrase: base,
    members: [],
    severity: 'warning',
    // The compiler rejects a conversion that it cannot make, but says nothing of a handler that does not match.
    needsUse: purpose === 'interface' || subject.isScan,
    quietBecause: () => (purpose === 'interface' && !former ? signOfPrivacy(subject, edge) : undefined),
    findUses: () => losses.ofBase(edge),
    candidateCauses: [...changedKey(subject), edge, ...(purpose ? overridersFor(model, edge) : [])],
    explain: ({ uses, now }) => ({
      headline: specifier.isAccessImplicit
        ? `${quoted(label)} ${now}inherits ${base} privately, because a ${quoted('class')} does so unless it says ${quoted('public')}.`
        : `${base} is now a ${specifier.access} base of ${quoted(label)}, and code that relies on it no longer compiles.`,
      explanation: unlessUsed(uses, CONSEQUENCES[purpose ?? 'interface'](quoted(label), base)),
      advice: specifier.isAccessImplicit
        ? `Write ${quoted(`public ${specifier.text}`)}${uses.length || purpose !== 'interface' ? '' : `, or ${quoted('private')} if that is meant`}.`
        : 'Give the base the access that it had, or change that code too.',
      related: [],
      fix: specifier.isAccessImplicit ? [addPublic(edge)] : undefined,
    }),
  };
  const uses = isNarrowed && (former || !isOversight) ? losses.ofBase(edge) : [];
  return uses.length || !isOversight ? proved(losses, uses, fault) : [fault];
}

function signOfPrivacy({ model, instance, label, isScan }: Subject, edge: BaseEdge): string | undefined {
  const { hierarchy } = model;
  const isOfferedByOtherBase = (each: ClassInstance): boolean =>
    hierarchy.isRepeated(instance, each) &&
    hierarchy
      .basesOf(instance)
      .some(({ base, specifier }) => specifier.access === 'public' && base && hierarchy.isOrDerivesFrom(base, each));
  if (isScan && [...hierarchy.ancestorsOf(edge.base!).keys()].some(isOfferedByOtherBase))
    return 'a public base offers the interface that this one implements';
  const isInherited = (name: string): boolean => model.lookup.find(edge.base!, name).candidates.length > 0;
  const republishes = instance.members.some(
    ({ declaration: { kind, access, name } }) =>
      kind === 'using' && access === 'public' && name !== edge.base!.declaration.name && isInherited(name),
  );
  return republishes ? `${quoted(label)} makes some of the base's members public itself` : undefined;
}
