import {
  declarationOf,
  describeMember,
  type Fault,
  has,
  isEditable,
  isSpecialName,
  labelOf,
  type Method,
  named,
  quoted,
  type Rule,
  signatureOf,
  type Subject,
  type Version,
} from '../../src/rule-kit.js';

export const lostOverride: Rule = {
  id: 'lost-override',
  summary: 'A function overrode a virtual before the change, and no longer does.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance, change } = subject;
    const previous = change?.previous;
    if (!previous?.instance.declaration.bases.length) return [];
    // A base that can no longer be read may still hold the virtual.
    const unknowns = ({ model: { hierarchy }, instance: of }: Version): number =>
      hierarchy.unresolvedBasesOf(of).length +
      hierarchy
        .withBases(of)
        .slice(1)
        .flatMap(({ declaration }) => declaration.gaps).length;
    const overridesNothing = (method: Method): boolean =>
      !model.overrides.overriddenBy(method).length && !model.overrides.overriddenBy(method, 'unknown').length;
    const concerned = instance.methods.filter(
      (method) => !isSpecialName(method) && subject.concerns(method.declaration.name),
    );
    if (!concerned.length || unknowns(subject) > unknowns(previous)) return [];
    return concerned.flatMap((method) => {
      const namesakes = previous.instance.methodsNamed(method.declaration.name);
      const same = namesakes.find((each) => signatureOf(each) === signatureOf(method));
      const hasDrifted = !same && namesakes.length === 1 && instance.methodsNamed(method.declaration.name).length === 1;
      const old = hasDrifted ? namesakes[0] : same;
      const [lost] = old && overridesNothing(method) ? previous.model.overrides.overriddenBy(old) : [];
      return (lost && faultOf(subject, previous, { method, old: old!, lost, hasDrifted })) ?? [];
    });
  },
};

interface Loss {
  method: Method;
  old: Method;
  /** The virtual that it overrode. */
  lost: Method;
  /** The subclass's own signature changed. */
  hasDrifted: boolean;
}

/** What became of the virtual: a function of its name, or a new virtual with its parameters. */
function successorOf({ model }: Subject, base: Method['owner'], lost: Method): Method | undefined {
  const isNew = (method: Method): boolean =>
    !lost.owner.methods.some((each) => signatureOf(each) === signatureOf(method));
  const namesakes = base.methodsNamed(lost.declaration.name);
  const parametersOf = (method: Method): string => signatureOf(method).slice(method.declaration.name.length);
  const isRenamed = (method: Method): boolean =>
    isNew(method) &&
    model.overrides.isVirtual(method) &&
    !isSpecialName(method) &&
    parametersOf(method) === parametersOf(lost);
  const kept = namesakes.find((each) => signatureOf(each) === signatureOf(lost));
  return kept ?? namesakes.find(isNew) ?? base.methods.find(isRenamed);
}

function faultOf(subject: Subject, previous: Version, { method, old, lost, hasDrifted }: Loss): Fault | undefined {
  const { model, instance, change } = subject;
  const { name } = method.declaration;
  const base = model.hierarchy
    .withBases(instance)
    .slice(1)
    .find((each) => change!.before(each.pattern()) === lost.owner.pattern());
  const successor = base && successorOf(subject, base, lost);
  const isMarked = has(method, 'override');
  const isBaseUnchanged =
    !!successor && signatureOf(successor) === signatureOf(lost) && model.overrides.isVirtual(successor);
  // The user's version of a library may have a virtual that its table lacks.
  if (isMarked && (lost.owner.isBuiltIn || model.hierarchy.unresolvedBasesOf(instance).length)) return undefined;
  // Dropping the base, the keyword or the signature with it is the author's own decision.
  const isDeliberate =
    !base ||
    (hasDrifted
      ? !isBaseUnchanged && !(successor && model.overrides.isVirtual(successor))
      : (['virtual', 'override', 'final', 'static'] as const).some((word) => has(old, word) !== has(method, word)));
  const overridesSuccessor =
    !!successor &&
    instance
      .methodsNamed(successor.declaration.name)
      .some((own) =>
        model.overrides.overriddenBy(own).some(({ declaration }) => declaration === successor.declaration),
      );
  if (!isMarked && (isDeliberate || overridesSuccessor)) return undefined;
  const baseLabel = labelOf(lost.owner, instance);
  return {
    key: name,
    members: [name],
    severity: isMarked ? 'error' : 'warning',
    quietBecause: () =>
      !successor && model.uses.callsOf(method, 'calls it').length
        ? 'the virtual is simply gone, and the function is still called'
        : undefined,
    findUses: () =>
      successor && !successor.owner.isBuiltIn
        ? model.uses.callsOf(successor, `no longer reaches ${named(method)}`)
        : [],
    candidateCauses: [...(successor ? [successor] : []), method, ...model.hierarchy.basesOf(instance)],
    formerCauses: [lost, ...previous.model.hierarchy.edgesTowards(previous.instance, lost.owner)],
    explain: () => ({
      headline: `${named(method, lost.owner)} no longer overrides anything.`,
      explanation: `It overrode ${quoted(describeMember(lost, instance))}, ${fateOf(subject, lost, successor, hasDrifted)}. ${isMarked ? 'It is marked `override`, so the class does not compile.' : `Everything may still compile, but a call through ${quoted(baseLabel)} does not run it.`}`,
      advice: !successor
        ? `Delete ${named(method)} if nothing needs it${isEditable(model, lost.owner) ? ', or restore the virtual' : ''}.`
        : model.overrides.isVirtual(successor)
          ? `Give it the signature of ${named(successor, instance)} and mark it \`override\`.`
          : isEditable(model, successor.owner)
            ? `Make ${named(successor, instance)} virtual again, or rename the subclass's function.`
            : `Rename or delete ${named(method)}, and find another way for its work to be done.`,
      related: [...declarationOf(method), ...(successor ? declarationOf(successor) : [])],
      bases: base ? [base] : [],
    }),
  };
}

function fateOf(
  { model, instance }: Subject,
  lost: Method,
  successor: Method | undefined,
  hasDrifted: boolean,
): string {
  if (!successor) return 'which is gone';
  if (signatureOf(successor) !== signatureOf(lost)) return `which is now ${named(successor, instance)}`;
  if (!model.overrides.isVirtual(successor)) return 'which is no longer virtual';
  return hasDrifted ? 'and its own signature has changed' : 'and a type in the signature now means something else';
}
