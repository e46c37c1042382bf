import {
  type Candidate,
  canRename,
  classOf,
  declarationOf,
  type Explanation,
  type ExplanationContext,
  isEditable,
  isMethod,
  labelOf,
  listed,
  type Member,
  type Method,
  named,
  quoted,
  type Repair,
  signatureOf,
  type Subject,
  uniqueBy,
  unlessUsed,
  noUsingBecause,
  usingsFor,
} from '../../src/rule-kit.js';

type Declare = Repair & { kind: 'declare' };

function fixFor(
  { model, instance }: Subject,
  name: string,
  candidates: readonly Member[],
): { fix?: Declare[]; obstacle?: string } {
  const methods = candidates.filter(isMethod);
  const hasTwin = (one: Method): boolean =>
    methods.some((other) => one.owner !== other.owner && model.overrides.compareSignatures(one, other) !== 'different');
  if (methods.length < candidates.length || instance.isInstantiation || methods.some(hasTwin)) return {};
  const edges = model.hierarchy
    .basesOf(instance)
    .filter(
      ({ base }) =>
        base && model.lookup.find(base, name).candidates.length && model.lookup.passesOn(base, instance, name),
    );
  if (edges.length < 2) return {};
  const takesItsClass = (method: Method): boolean =>
    model.overrides.parametersOf(method).some((type) => classOf(type) === method.owner);
  if (uniqueBy(methods.filter(takesItsClass), ({ owner }) => owner).length > 1)
    return { obstacle: `each function takes its own class, and ${quoted(labelOf(instance))} converts to both` };
  const usings = usingsFor(model, edges, name);
  if ('obstacle' in usings) return usings;
  return {
    fix: usings.map(({ text, access }) => ({ kind: 'declare', owner: instance, access, declarations: [text] })),
  };
}

function listOf({ instance }: Subject, members: readonly Member[], among = members): string {
  return listed(
    members.map((each) => named(each, instance, ...among.map(({ owner }) => owner))),
    { limit: 3 },
  );
}

function linksTo(members: readonly Member[]): Pick<Explanation, 'related' | 'bases'> {
  return { related: members.flatMap((each) => declarationOf(each)), bases: members.map(({ owner }) => owner) };
}

/** What mends it whatever the overloads are, the newest member first. */
function safeAdvice(
  { model, instance, label }: Subject,
  sources: readonly Member[],
  added: Member | undefined,
): string {
  const [first, second] = sources as [Member, Member?];
  if (!second) {
    const edges = model.hierarchy.edgesTowards(instance, first.owner).filter(({ base }) => base === first.owner);
    const canShare = edges.every(({ derived, specifier }) => specifier.isVirtual || isEditable(model, derived));
    return `Inherit ${quoted(labelOf(first.owner, instance))} once${canShare ? ', or make it a virtual base on every path' : ''}.`;
  }
  if (first.declaration.name === first.owner.declaration.name)
    return `Name the base in full, as in ${quoted(labelOf(first.owner, second.owner))}.`;
  const renamable = sources.filter(
    (each) =>
      canRename(model, each) && sources.every((other) => other === each || other.declaration !== each.declaration),
  );
  const chosen = renamable.find((each) => each === added) ?? renamable[0];
  const declare = `declare ${quoted(first.declaration.name)} in ${quoted(labelOf(instance.pattern()))} to say which is meant`;
  const choose = instance.isInstantiation ? `name the base wherever it is used through ${quoted(label)}` : declare;
  const rename =
    renamable.length === sources.length && !added
      ? 'one of them'
      : chosen && named(chosen, ...sources.map(({ owner }) => owner));
  return rename ? `Rename ${rename}, or ${choose}.` : `${choose[0]!.toUpperCase()}${choose.slice(1)}.`;
}

export function explainClash(
  subject: Subject,
  lookedUp: string,
  candidates: readonly Candidate[],
  { uses, now, isCause, isFatal }: ExplanationContext & { isFatal: boolean },
): Explanation {
  const { instance } = subject;
  const label = quoted(subject.label);
  const paths = uniqueBy(candidates, ({ via }) => via.owner);
  const owned = uniqueBy(candidates, ({ owner }) => owner);
  const sources: readonly Member[] = owned.length < paths.length ? paths.map(({ via }) => via) : owned;
  const { name } = sources[0]!.declaration;
  const added = sources.find(isCause);
  const others = listOf(
    subject,
    sources.filter((source) => source !== added),
    sources,
  );
  const inherits = added
    ? `This adds ${listOf(subject, [added], sources)}, and ${label} also inherits ${others}`
    : `${label} inherits ${sources.length === 2 ? 'both ' : ''}${others}`;
  const checks = [
    candidates.some(({ access }) => access === 'private') && 'checks access',
    new Set(candidates.map(signatureOf)).size > 1 && 'compares parameters',
  ].filter(Boolean);
  const origin =
    sources.length > 1
      ? `${inherits}.${checks.length ? ` C++ looks a name up before it ${checks.join(' or ')}, so neither is chosen.` : ''}`
      : `${label} holds more than one ${quoted(labelOf(sources[0]!.owner, instance))}, and C++ cannot tell whose ${quoted(name)} is meant.`;
  const outcome = isFatal
    ? ' Its virtual destructor needs that function, so the class does not compile.'
    : unlessUsed(uses, ` Any unqualified use of it through ${label} fails to compile.`);
  const { fix, obstacle } = fixFor(subject, lookedUp, candidates);
  const usings = fix?.flatMap(({ declarations }) => declarations).join(' ');
  const adviceWithoutFix = safeAdvice(subject, sources, added);
  const rename = added && canRename(subject.model, added) ? 'Rename this function, or add' : 'Add';
  return {
    headline: `${quoted(`${subject.label}::${name}`)} is ${now}ambiguous.`,
    explanation: origin + outcome,
    advice: usings
      ? `${rename} to ${label}: ${quoted(usings)}`
      : (obstacle ? `${noUsingBecause(obstacle)} ` : '') + adviceWithoutFix,
    adviceWithoutFix,
    ...linksTo(sources),
    fix,
  };
}

export function explainTwins(subject: Subject, twins: readonly Method[], { now }: ExplanationContext): Explanation {
  const signature = signatureOf(twins[0]!);
  return {
    headline: `A call of ${quoted(`${subject.label}::${signature}`)} is ${now}ambiguous.`,
    explanation: `Its using-declarations bring in ${listOf(subject, twins)}, which have the same parameters.`,
    advice: `Declare ${quoted(signature)} in ${quoted(labelOf(subject.instance.pattern()))} to say which is meant.`,
    ...linksTo(twins),
  };
}

export function explainOverriders(
  subject: Subject,
  rivals: readonly Method[],
  { now }: ExplanationContext,
): Explanation {
  const label = quoted(subject.label);
  const signature = quoted(signatureOf(rivals[0]!));
  const who =
    rivals.length > 1
      ? `${listOf(subject, rivals)} each override`
      : `Two copies of ${listOf(subject, rivals)} override`;
  const isClosed = rivals.some(({ declaration }) => declaration.specifiers.includes('final'));
  return {
    headline: `${label} ${now}has no unique final overrider for ${signature}.`,
    explanation: `${who} one function of a shared virtual base, so the class does not compile.`,
    advice: isClosed
      ? 'Remove all but one of those overrides.'
      : `Override ${signature} in ${quoted(labelOf(subject.instance.pattern()))} to say which runs.`,
    ...linksTo(rivals),
  };
}
