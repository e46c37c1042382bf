import {
  copyFor,
  declarationOf,
  type Fault,
  formerStructureOf,
  isAssignment,
  isMove,
  isSpecialName,
  isStatic,
  lastLineOf,
  named,
  type Operation,
  OPERATIONS,
  type Pimpl,
  quoted,
  type Rule,
  structureOf,
  type Subject,
  unlessUsed,
  type Version,
} from '../../src/rule-kit.js';

export const pimplSemanticsChanged: Rule = {
  id: 'pimpl-semantics-changed',
  summary: 'Copies of a pimpl class start to share state, or it silently stops being copyable or movable.',
  family: 'pimpl',
  check(subject) {
    const { model, instance, change } = subject;
    const previous = change?.previous;
    const pimpls = previous ? model.pimpls.of(instance).filter(({ isPrivate }) => isPrivate) : [];
    if (!previous || !pimpls.length) return [];
    return OPERATIONS.flatMap((operation) => {
      if (!previous.model.specialMembers.allows(previous.instance, operation)) return [];
      const isAllowed = model.specialMembers.allows(instance, operation);
      if (isAllowed === false)
        return isSaid(subject, previous, operation) || wasUnsound(previous, operation)
          ? []
          : lost(subject, pimpls[0]!, operation);
      const shared = pimpls.find(({ behaviour }) => behaviour === 'shared' || behaviour === 'raw');
      return isAllowed && shared && !isMove(operation) && startsSharing(subject, previous, operation)
        ? sharing(subject, shared, operation)
        : [];
    });
  },
};

/** The class says so, by `= delete`, a private declaration or an uncopyable base. */
function isSaid({ model, instance }: Subject, previous: Version, operation: Operation): boolean {
  const { specialMembers, hierarchy } = model;
  const isForbidden = ({ model: { specialMembers: members }, instance: of }: Version, each: Operation): boolean => {
    const { origin, method } = members.of(of, each);
    return origin === 'deleted' || (!!method && method.declaration.access !== 'public');
  };
  const isNewlyForbidden = OPERATIONS.some(
    (each) => isForbidden({ model, instance }, each) && !isForbidden(previous, each),
  );
  return (
    isNewlyForbidden ||
    hierarchy.basesOf(instance).some(({ type }) => specialMembers.typeAllows(type, operation, true) === false)
  );
}

/** Losing a copy that deleted the state twice mends the class. */
function wasUnsound({ model, instance }: Version, operation: Operation): boolean {
  const used = model.specialMembers.of(instance, operation).origin === 'absent' ? copyFor(operation) : operation;
  return (
    model.pimpls.bodyOf(instance, used).kind === 'memberwise' &&
    model.pimpls
      .of(instance)
      .some((pimpl) => pimpl.behaviour === 'raw' && model.pimpls.ownershipOf(pimpl).kind !== 'none')
  );
}

function startsSharing({ model, instance }: Subject, previous: Version, operation: Operation): boolean {
  // Without a function that changes the object, sharing cannot be observed.
  const canChange = instance.methods.some(
    (method) => !isSpecialName(method) && !isStatic(method) && !method.declaration.qualifiers.startsWith('const'),
  );
  return (
    canChange &&
    model.pimpls.copyMeaningOf(instance, operation) === 'shared' &&
    previous.model.pimpls.copyMeaningOf(previous.instance, operation) === 'independent'
  );
}

function commonTo(subject: Subject, pimpl: Pimpl, operation: Operation): Omit<Fault, 'explain'> {
  const { model, instance } = subject;
  const body = model.pimpls.bodyOf(instance, operation);
  const definition = body.kind === 'unknown' ? undefined : body.definition;
  return {
    key: operation,
    members: [isAssignment(operation) ? 'operator=' : instance.declaration.name],
    severity: 'warning',
    candidateCauses: [
      ...structureOf(subject, pimpl),
      ...(definition
        ? [
            {
              path: definition.path,
              line: definition.declaration.firstLine,
              lastLine: lastLineOf(definition.declaration),
            },
          ]
        : []),
      ...instance.fields,
    ],
    formerCauses: formerStructureOf(subject),
  };
}

function sharing(subject: Subject, pimpl: Pimpl, operation: Operation): Fault {
  const { model, instance, label } = subject;
  return {
    ...commonTo(subject, pimpl, operation),
    findUses: () => model.uses.copiesOf(instance, 'now shares', operation),
    explain: () => ({
      headline: `Copies of ${quoted(label)} now share their state.`,
      explanation: `The ${operation} gave an independent object. It now copies only the pointer ${named(pimpl.field)}, so a change to the copy shows in the original, and everything still compiles.`,
      advice: `Write a copy constructor and a copy assignment that copy ${quoted(`*${pimpl.field.declaration.name}`)}.`,
      related: declarationOf(pimpl.field, 'is shared by copies'),
    }),
  };
}

function reasonFor({ model, instance }: Subject, operation: Operation): string {
  const { specialMembers } = model;
  if (specialMembers.of(instance, operation).origin === 'absent')
    return `A declared destructor or copy operation stops the compiler from writing the ${operation}, and the class cannot be copied in its place.`;
  const blocking = instance.fields.find(
    (field) => specialMembers.typeAllows(model.resolver.typeOfField(field), operation) === false,
  );
  return blocking
    ? `${named(blocking)} has no ${operation}, so the compiler deletes that of the class.`
    : `A declared move operation makes the compiler delete the ${operation}.`;
}

function lost(subject: Subject, pimpl: Pimpl, operation: Operation): Fault {
  const { model, instance, label } = subject;
  return {
    ...commonTo(subject, pimpl, operation),
    findUses: () => model.uses.copiesOf(instance, 'does not compile', operation),
    explain: ({ uses }) => ({
      headline: `${quoted(label)} can no longer be ${isMove(operation) ? 'moved' : isAssignment(operation) ? 'assigned' : 'copied'}.`,
      explanation: `${reasonFor(subject, operation)}${unlessUsed(uses, ' Code that relied on it stops compiling.')}`,
      advice: `Declare the ${operation} and define it in the source file, or declare it \`= delete\` to show that the loss is meant.`,
      related: declarationOf(pimpl.field),
    }),
  };
}
