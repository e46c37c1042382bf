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
  type Type,
} from '../../src/rule-kit.js';

export const accidentalOverride: Rule = {
  id: 'accidental-override',
  summary: "A base's new virtual captures a subclass's old, unrelated function.",
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance, change } = subject;
    const previous = change?.previous;
    if (!change || !previous?.instance.declaration.bases.length) return [];
    return instance.methods
      .filter(({ declaration }) => subject.concerns(declaration.name))
      .flatMap((method) => {
        const { name } = method.declaration;
        const old = previous.instance.methodsNamed(name).find((each) => signatureOf(each) === signatureOf(method));
        // A base that had the name already is making its own function virtual, or mending its signature.
        const hadNamesake =
          old &&
          previous.model.overrides
            .namesakesOf(old)
            .some(
              (base) =>
                previous.model.overrides.isVirtual(base) ||
                previous.model.overrides.compareSignatures(base, old) !== 'different',
            );
        if (!old || hadNamesake || isSpecialName(method) || has(method, 'override')) return [];
        const wasBase = ({ owner }: Method): boolean =>
          previous.model.hierarchy
            .withBases(previous.instance)
            .some((each) => each.pattern() === change.before(owner.pattern()));
        const captor = model.overrides.overriddenBy(method).find(wasBase);
        if (!captor) return [];
        const written = [
          { path: instance.path, declaration: method.declaration },
          model.definitions.ofMethod(method) ?? [],
        ].flat();
        return written.some(({ path, declaration }) =>
          change.touches(path, declaration.firstLine, lastLineOf(declaration)),
        )
          ? []
          : faultOf(subject, method, captor);
      });
  },
};

/** Pointers and references to classes may be covariant. */
function returnTypesConflict({ resolver }: Model, ...methods: [Method, Method]): boolean {
  const [own, base] = methods.map(({ owner, declaration }) => resolver.resolve(declaration.returns, owner.scope)) as [
    Type,
    Type,
  ];
  return !('of' in own && 'of' in base) && compareTypes(own, base) === 'different';
}

function faultOf({ model, instance, label }: Subject, method: Method, captor: Method): Fault {
  const { name } = method.declaration;
  const baseLabel = quoted(labelOf(captor.owner, instance));
  // A pure virtual that an existing function satisfies is an interface drawn from the subclasses.
  const isPulledUp = has(captor, 'pure') || has(method, 'virtual');
  const conflicts = returnTypesConflict(model, method, captor);
  return {
    key: name,
    members: [name],
    severity: conflicts ? 'error' : isPulledUp ? 'note' : 'warning',
    findUses: () =>
      isPulledUp
        ? []
        : model.uses.ofMember(captor.owner, name, (use) =>
            use.args && use.form !== 'qualified' && use.definition.owner === captor.owner.pattern()
              ? `now runs ${named(method)}`
              : undefined,
          ),
    candidateCauses: [captor],
    explain: () => ({
      headline: `${named(method, captor.owner)} now overrides the new virtual ${named(captor, instance)}.`,
      explanation: `${quoted(label)} had this function before ${baseLabel} did, and it overrode nothing. ${conflicts ? 'Their return types differ, so the class does not compile.' : `Calls through ${baseLabel} now run it.`}`,
      advice: `If that is meant, mark ${named(method)} \`override\`. If not, rename one of them.`,
      related: [...declarationOf(captor, 'is new'), ...declarationOf(method, 'is captured')],
      bases: [captor.owner],
    }),
  };
}
