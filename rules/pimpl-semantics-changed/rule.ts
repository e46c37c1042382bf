import {
  anObject,
  at,
  copyFor,
  declarationOf,
  type Fault,
  formerStructureOf,
  isAssignment,
  isMove,
  linesOfCode,
  memberNameOf,
  named,
  type Operation,
  OPERATIONS,
  type Pimpl,
  quoted,
  type Rule,
  type SharedWrite,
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
    const pimpls = previous ? model.pimpls.privateOf(instance) : [];
    if (!previous || !pimpls.length) return [];
    return OPERATIONS.flatMap((operation) => {
      if (!previous.model.specialMembers.allows(previous.instance, operation)) return [];
      const isAllowed = model.specialMembers.allows(instance, operation);
      if (isAllowed === false)
        return isSaid(subject, previous, operation) || wasUnsound(previous, operation)
          ? []
          : lost(subject, pimpls[0]!, operation);
      const write = isAllowed && !isMove(operation) ? newlySharedWrite(subject, previous, operation) : undefined;
      return write ? sharing(subject, write, operation) : [];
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
  return model.pimpls
    .flawsOf(instance)
    .some(({ action, kind }) => action === used && (kind === 'shares' || kind === 'steals'));
}

function newlySharedWrite(
  { model, instance }: Subject,
  previous: Version,
  operation: Operation,
): SharedWrite | undefined {
  const mayShare = model.pimpls.of(instance).some(({ behaviour }) => behaviour === 'shared' || behaviour === 'raw');
  // A state that two objects free is pimpl-copy's to report.
  if (!mayShare || model.pimpls.flawsOf(instance).some(({ action }) => action === operation)) return undefined;
  const meaning = model.pimpls.copyMeaningOf(instance, operation);
  if (typeof meaning !== 'object') return undefined;
  // A pointer that the class still has was shared before, and is no part of the change.
  const isGone = (name: string): boolean =>
    name === meaning.pimpl.field.declaration.name || !instance.membersNamed(name).length;
  return previous.model.pimpls.copyMeaningOf(previous.instance, operation, isGone) === 'independent'
    ? meaning
    : undefined;
}

function commonTo(subject: Subject, pimpl: Pimpl, operation: Operation): Omit<Fault, 'explain'> {
  const { model, instance } = subject;
  const { method } = model.specialMembers.of(instance, operation);
  const definition = method && model.definitions.ofMethod(method);
  return {
    key: operation,
    members: [memberNameOf(subject, operation)],
    phrase: `the ${operation}`,
    severity: 'warning',
    candidateCauses: [
      ...structureOf(subject, pimpl),
      ...linesOfCode(definition ? [definition] : []),
      ...instance.fields,
    ],
    formerCauses: formerStructureOf(subject),
  };
}

function sharing(subject: Subject, write: SharedWrite, operation: Operation): Fault {
  const { model, instance, label } = subject;
  const { pimpl, method, definition, othersDetach } = write;
  const common = commonTo(subject, pimpl, operation);
  const writer = [write.at, ...linesOfCode([definition]), method];
  const state = quoted(`*${pimpl.field.declaration.name}`);
  return {
    ...common,
    members: [...common.members, ...(othersDetach ? [method.declaration.name] : [])],
    candidateCauses: othersDetach ? [...writer, ...common.candidateCauses] : [...common.candidateCauses, ...writer],
    findUses: () => (othersDetach ? [] : model.uses.ofObjects.copiesOf(instance, 'now shares', operation)),
    explain: () => ({
      headline: othersDetach
        ? `${named(method)} changes every copy of ${anObject(quoted(label))}.`
        : `Copies of ${quoted(label)} now share their state.`,
      explanation: othersDetach
        ? `Copies share ${state} until one of them writes. This function writes at ${at(write.at)} without first taking a state of its own, as the others do.`
        : `The ${operation} gave an independent object. It now copies only the pointer ${named(pimpl.field)}, so what ${named(method)} writes in the copy shows in the original, and everything still compiles.`,
      advice: othersDetach
        ? 'Detach before writing.'
        : `Write a copy constructor and a copy assignment that copy ${state}, or copy it before each write.`,
      related: [
        ...declarationOf(pimpl.field, 'is shared by copies'),
        { ...write.at, message: 'the shared state is written here', role: 'declaration' },
      ],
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
    findUses: () => model.uses.ofObjects.copiesOf(instance, 'does not compile', operation),
    explain: ({ uses }) => ({
      headline: `${quoted(label)} can no longer be ${isMove(operation) ? 'moved' : isAssignment(operation) ? 'assigned' : 'copied'}.`,
      explanation: `${reasonFor(subject, operation)}${unlessUsed(uses, ' Code that relied on it stops compiling.')}`,
      advice: `Declare the ${operation} and define it in the source file, or declare it \`= delete\` to show that the loss is meant.`,
      related: declarationOf(pimpl.field),
    }),
  };
}
