import {
  byOneMacro,
  type Candidate,
  type ClassInstance,
  type Fault,
  groupBy,
  harmedUses,
  has,
  isMethod,
  isPublished,
  isSpecialName,
  isUsedOutside,
  isStatic,
  type Lookup,
  type Member,
  type Method,
  type Rule,
  type Subject,
  unique,
  uniqueBy,
} from '../../src/rule-kit.js';
import { explainClash, explainOverriders, explainTwins } from './explain.js';

export const ambiguousLookup: Rule = {
  id: 'ambiguous-lookup',
  summary: 'A name is found in more than one base, so it cannot be used through the class.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance } = subject;
    const { declared } = model.lookup;
    const bases = model.hierarchy.basesOf(instance).flatMap(({ base }) => base ?? []);
    if (bases.length < 2) return [];
    // A name that only the first base has cannot clash.
    const later = unique(bases.slice(1).flatMap((base) => model.hierarchy.withBases(base)));
    const inherited = later
      .flatMap((base) => [
        ...declared.all(base).filter((each) => !isSpecialName(each)),
        ...declared.named(base, base.declaration.name),
      ])
      .filter(({ declaration }) => subject.concerns(declaration.name));
    const clashes = [...groupBy(inherited, (member) => declared.nameOf(member))].flatMap(([name, [member]]) => {
      const found = model.lookup.find(instance, name);
      if (found.isUncertain) return [];
      if (!found.isAmbiguous) return twinsIn(subject, name, found);
      const arisesHere = !bases.some((base) => model.lookup.find(base, name).isAmbiguous);
      return arisesHere ? clashOf(subject, name, member!, found) : [];
    });
    return uniqueBy([...rivalOverriders(subject, bases), ...clashes], ({ key }) => key);
  },
};

function causesOf(
  { model, instance }: Subject,
  members: readonly (Member & { via?: Member })[],
): Fault['candidateCauses'] {
  const edges = unique(members.flatMap((each) => model.hierarchy.edgesTowards(instance, (each.via ?? each).owner)));
  return [
    ...edges.filter(({ derived }) => derived === instance).reverse(),
    ...members.flatMap((each) => [each.via ?? each, each]).reverse(),
    ...edges,
  ];
}

function rivalOverriders(subject: Subject, bases: readonly ClassInstance[]): Fault[] {
  const { overrides } = subject.model;
  return overrides.rivalOverridersOf(subject.instance, subject.concerns).flatMap((rivals): Fault[] => {
    const { name } = rivals[0]!.declaration;
    if (bases.some((base) => overrides.rivalOverridersOf(base, (other) => other === name).length)) return [];
    const candidateCauses = causesOf(subject, rivals);
    return [
      {
        key: name,
        members: [name],
        severity: 'error',
        candidateCauses,
        explain: (context) => explainOverriders(subject, rivals, context),
      },
    ];
  });
}

/** Using-declarations end a clash of names, but not one of signatures. */
function twinsIn(subject: Subject, name: string, { candidates }: Lookup): Fault[] {
  const { model, instance } = subject;
  const methods = candidates.filter(
    (each): each is Candidate & Method => isMethod(each) && each.via.owner === instance,
  );
  const areTwins = (a: Method, b: Method): boolean =>
    a.owner !== b.owner && model.overrides.compareSignatures(a, b) === 'same';
  const twinsOf = (method: Method): (Candidate & Method)[] => methods.filter((other) => areTwins(method, other));
  const isRivalled = (method: Method): boolean =>
    method.owner !== instance &&
    !method.declaration.template &&
    !method.declaration.requires &&
    !has(method, 'deleted') &&
    twinsOf(method).length > 0 &&
    twinsOf(method).every(
      ({ owner }) =>
        !model.hierarchy.isOrDerivesFrom(owner, method.owner) && !model.hierarchy.isOrDerivesFrom(method.owner, owner),
    );
  const first = methods.find((method) => isRivalled(method) && twinsOf(method).every(isRivalled));
  if (!first) return [];
  const twins = [first, ...twinsOf(first)];
  return [
    {
      key: first.declaration.name,
      members: [first.declaration.name],
      severity: 'warning',
      needsUse: true,
      quietBecause: () => byOneMacro(twins) ?? isTagged(subject, twins) ?? isOutOfReach(twins),
      findUses: () => harmedUses(subject, name),
      candidateCauses: causesOf(subject, twins),
      explain: (context) => explainTwins(subject, twins, context),
    },
  ];
}

function wasUsable({ change }: Subject, name: string): boolean {
  const before = change?.previous?.model.lookup.find(change.previous.instance, name);
  return !!before && !before.isAmbiguous && before.candidates.some(({ access }) => access !== 'private');
}

function isOutOfReach(candidates: readonly Candidate[], subobjects?: Lookup['subobjects']): string | undefined {
  const reachable = candidates.filter((candidate) => candidate.access === 'public' && !isStatic(candidate));
  const holders = subobjects?.filter(({ owner }) => reachable.some(({ via }) => via.owner === owner));
  const count = holders?.reduce((sum, each) => sum + each.count, 0) ?? reachable.length;
  if (count > 1) return byOneMacro(reachable);
  return candidates.every(isStatic)
    ? 'the members are types or statics, which users name through a base'
    : 'at most one of the members is part of what users of the class can reach';
}

/** As the hooks of two intrusive lists, each of which is reached by a cast. */
function isTagged({ model }: Subject, candidates: readonly Candidate[]): string | undefined {
  const owners = unique(candidates.map(({ owner }) => owner));
  const isOneTemplate =
    owners.length > 1 && owners.every((owner) => owner.isInstantiation && owner.pattern() === owners[0]!.pattern());
  const isAlike = (one: Member): boolean =>
    candidates.every(
      (other) =>
        other.declaration !== one.declaration ||
        !isMethod(one) ||
        !isMethod(other) ||
        model.overrides.compareParameters(one, other) !== 'different',
    );
  return isOneTemplate && candidates.every(isAlike)
    ? 'the bases are instances of one template, told apart by a tag'
    : undefined;
}

/** As `getloc` in every stream that derives from its own buffer. */
function isOfStreamAndBuffer(candidates: readonly Candidate[]): string | undefined {
  const isBuffers = ({ owner }: Candidate): boolean => /^std::basic_\w+buf$/.test(owner.name);
  return candidates.some(isBuffers) && candidates.every(({ owner }) => owner.isBuiltIn)
    ? "the standard's stream and buffer classes share that name"
    : undefined;
}

/** An author who writes the base's name has met the clash. */
function isSpeltOut({ model, instance, isScan }: Subject, candidates: readonly Candidate[]): string | undefined {
  const methods = isScan ? candidates.filter((each): each is Candidate & Method => isMethod(each)) : [];
  const isCalled = (target: Method): boolean => instance.methods.some((method) => model.uses.calls(method, target));
  return methods.some(isCalled) ? "the class's own code calls a base's function by its full name" : undefined;
}

/** Where only the project can meet the class, its calls show which way the name is used. */
function isSettled(
  { model, instance, isScan }: Subject,
  name: string,
  candidates: readonly Candidate[],
): string | undefined {
  const classes = [instance, ...candidates.map(({ owner }) => owner)];
  return isScan && !isPublished(instance) && isUsedOutside(model.codebase, name, classes)
    ? 'the class is not exported, and the repository uses that name without harm'
    : undefined;
}

/** Whether the repetition is meant is `repeated-base`'s to say. */
function followsFromRepetition({ model, instance }: Subject, { candidates }: Lookup): string | undefined {
  const [owner, other] = unique(candidates.map((each) => each.owner));
  const isStateless = !other && model.hierarchy.withBases(owner!).every(({ fields }) => !fields.length);
  // COM's interfaces repeat their root by design, and it has no destructor.
  const isUncallable =
    candidates.every((each) => isMethod(each) && has(each, 'pure')) && !!model.specialMembers.destructorOf(owner!);
  return isStateless && !isUncallable && model.hierarchy.isRepeated(instance, owner!)
    ? 'it comes from a repeated base that has no state'
    : undefined;
}

/** A virtual destructor looks `operator delete` up, whether or not anything deletes the class. */
function breaksDestructor({ model, instance }: Subject, name: string): boolean {
  const isVirtual = (method: Method): boolean => method.declaration.name.startsWith('~') && has(method, 'virtual');
  return (
    name === 'operator delete' &&
    !instance.isTemplated &&
    model.hierarchy.withBases(instance).some(({ methods }) => methods.some(isVirtual))
  );
}

function clashOf(subject: Subject, name: string, { declaration }: Member, found: Lookup): Fault {
  const { candidates, subobjects } = found;
  const isFatal = breaksDestructor(subject, name);
  return {
    key: declaration.name,
    members: [declaration.name],
    severity: isFatal ? 'error' : 'warning',
    needsUse: true,
    // Two bases of one name, such as `Slider::Listener` and `Button::Listener`, are everyday C++.
    isOnlyIfUsed: candidates.some(({ owner }) => owner.declaration.name === name),
    quietBecause: () =>
      isTagged(subject, candidates) ??
      isOfStreamAndBuffer(candidates) ??
      isSpeltOut(subject, candidates) ??
      isSettled(subject, declaration.name, candidates) ??
      (wasUsable(subject, name)
        ? undefined
        : (isOutOfReach(candidates, subobjects) ?? followsFromRepetition(subject, found))),
    findUses: () => harmedUses(subject, name),
    candidateCauses: causesOf(subject, candidates),
    explain: (context) => explainClash(subject, name, candidates, { ...context, isFatal }),
  };
}
