import {
  compareTypes,
  declarationOf,
  type Fault,
  has,
  isSpecialName,
  labelOf,
  lastLineOf,
  type Method,
  type Model,
  named,
  quoted,
  type Rule,
  signatureOf,
  type Subject,
  type Version,
  isEditable,
} from '../../src/rule-kit.js';

export const accidentalOverride: Rule = {
  id: 'accidental-override',
  summary: "A base's new virtual, or a new base's, captures a subclass's old, unrelated function.",
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance, change } = subject;
    const previous = change?.previous;
    if (!change || !previous || !instance.declaration.bases.length) return [];
    return instance.methods
      .filter((method) => subject.concerns(method.declaration.name) && !isSpecialName(method))
      .flatMap((method) => {
        const old = previous.instance
          .methodsNamed(method.declaration.name)
          .find((each) => signatureOf(each) === signatureOf(method));
        const capture = old && captureOf(subject, previous, method, old);
        if (!capture) return [];
        const written = [
          { path: instance.path, declaration: method.declaration },
          model.definitions.ofMethod(method) ?? [],
        ].flat();
        return written.some(({ path, declaration }) =>
          change.touches(path, declaration.firstLine, lastLineOf(declaration)),
        )
          ? []
          : faultOf(subject, capture);
      });
  },
};

interface Capture {
  method: Method;
  captor: Method;
  /** The unrelated virtual that it overrode already. */
  kept?: Method | undefined;
  isNewBase: boolean;
}

function captureOf({ model, change }: Subject, previous: Version, method: Method, old: Method): Capture | undefined {
  const { overrides, hierarchy } = model;
  const overridden = overrides.overriddenBy(method);
  if (!overridden.length) return undefined;
  const former = previous.model.overrides;
  const namesakes = former.namesakesOf(old);
  const wasAmong = (members: readonly Method[], { owner }: Method): boolean =>
    members.some((each) => each.owner.pattern() === change!.before(owner.pattern()));
  // A base that had the name already is making its own function virtual, or mending its signature.
  const related = namesakes.filter(
    (base) => former.isVirtual(base) || former.compareSignatures(base, old) !== 'different',
  );
  const kept = overridden.filter((base) => wasAmong(former.overriddenBy(old), base));
  if (!kept.length && (related.length || has(method, 'override'))) return undefined;
  const sharesOrigin = (a: Method, b: Method): boolean =>
    hierarchy
      .withBases(a.owner)
      .some((base) => hierarchy.isOrDerivesFrom(b.owner, base) && overridden.some(({ owner }) => owner === base));
  const captor = overridden.find(
    (base) => !wasAmong(related, base) && !kept.some((other) => sharesOrigin(base, other)),
  );
  // A virtual that moves to another base is the same one still.
  const hasMoved = former.overriddenBy(old).length > kept.length;
  if (!captor || hasMoved) return undefined;
  const isNewBase = !previous.model.hierarchy
    .withBases(previous.instance)
    .some((each) => each.pattern() === change!.before(captor.owner.pattern()));
  return { method, captor, kept: kept[0], isNewBase };
}

/** Pointers and references to classes may be covariant. */
function returnTypesConflict({ overrides }: Model, method: Method, captor: Method): boolean {
  const [own, base] = [overrides.resultOf(method), overrides.resultOf(captor)];
  return !('of' in own && 'of' in base) && compareTypes(own, base) === 'different';
}

/** How an interface is drawn from its subclasses. */
function signFor({ method, captor, kept }: Capture): string | undefined {
  if (has(captor, 'pure')) return 'the virtual is pure, so the function is what implements it';
  return has(method, 'virtual') && !kept ? 'the function was virtual already' : undefined;
}

function faultOf({ model, instance, label }: Subject, capture: Capture): Fault {
  const { method, captor, kept, isNewBase } = capture;
  const { name } = method.declaration;
  const baseLabel = quoted(labelOf(captor.owner, instance));
  const conflicts = returnTypesConflict(model, method, captor);
  const history = kept
    ? `It was written for ${named(kept, instance, captor.owner)}, and one function overrides for every base.`
    : `${quoted(label)} had this function before, and it overrode nothing.`;
  const renamable = [captor, ...(kept ? [] : [method])].find(
    (each) => isEditable(model, each.owner) && !name.startsWith('operator'),
  );
  const otherwise = renamable
    ? `rename ${named(renamable, instance, captor.owner)}`
    : `hold the ${baseLabel} as a member`;
  const acknowledge = has(method, 'override') ? '' : `If that is meant, mark ${named(method)} \`override\`. `;
  return {
    key: name,
    members: [name],
    severity: conflicts ? 'error' : 'warning',
    quietBecause: () => signFor(capture),
    // The base's own calls are written for its own function, unless it asks for an override.
    findUses: () =>
      signFor(capture)
        ? []
        : model.uses.callsOf(captor, `now runs ${named(method)}`, (caller) => caller === captor.owner.pattern()),
    candidateCauses: [...(isNewBase ? model.hierarchy.edgesTowards(instance, captor.owner) : []), captor],
    explain: () => ({
      headline: `${named(method, captor.owner)} now ${kept ? 'also ' : ''}overrides ${isNewBase ? '' : 'the new virtual '}${named(captor, instance)}.`,
      explanation: `${history} ${conflicts ? 'Their return types differ, so the class does not compile.' : `Calls through ${baseLabel} now run it.`}`,
      advice: `${acknowledge}If ${acknowledge ? 'not' : 'that is not meant'}, ${otherwise}.`,
      related: [
        ...declarationOf(captor),
        ...declarationOf(method, 'is captured'),
        ...(kept ? declarationOf(kept) : []),
      ],
      bases: [captor.owner],
    }),
  };
}
