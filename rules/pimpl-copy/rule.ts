import {
  at,
  declarationOf,
  type Fault,
  formerStructureOf,
  isAssignment,
  isMove,
  lastLineOf,
  type Lines,
  type Method,
  type Operation,
  OPERATIONS,
  type Outcome,
  type Ownership,
  type Pimpl,
  quoted,
  remember,
  type Repair,
  type Rule,
  structureOf,
  type Subject,
  trace,
} from '../../src/rule-kit.js';
import { fieldsLeftOut } from './left-out.js';

/** One special member of one pimpl class. */
interface Case {
  subject: Subject;
  pimpl: Pimpl;
  operation: Operation;
  method: Method | undefined;
  ownership: Ownership;
}

export const pimplCopy: Rule = {
  id: 'pimpl-copy',
  summary: 'A copy or move of a pimpl class shares, leaks, misuses or half copies its state.',
  family: 'pimpl',
  check(subject) {
    const { model, instance } = subject;
    const ownerships = new Map<Pimpl, Ownership>();
    return model.pimpls.of(instance).flatMap((pimpl) =>
      OPERATIONS.flatMap((operation) => {
        const { method, origin, isDefined } = model.specialMembers.of(instance, operation);
        const isWritten = origin === 'written';
        const isOffered =
          isDefined && method?.declaration.access !== 'private' && (isWritten || pimpl.behaviour === 'raw');
        if (
          !isOffered ||
          (isMove(operation) && method === model.specialMembers.of(instance, 'copy assignment').method && method)
        )
          return [];
        const ownership = remember(ownerships, pimpl, (): Ownership =>
          pimpl.behaviour === 'raw' ? model.pimpls.ownershipOf(pimpl) : { kind: 'unknown' },
        );
        return faultsOf({ subject, pimpl, operation, method, ownership });
      }),
    );
  },
};

function faultsOf(given: Case): Fault[] {
  const {
    subject: { model, instance },
    pimpl,
    operation,
    ownership,
  } = given;
  const body = model.pimpls.bodyOf(instance, operation);
  if (body.kind === 'unknown' || ownership.kind === 'none') return [];
  const { definition } = body;
  const written = definition
    ? [{ path: definition.path, line: definition.declaration.firstLine, lastLine: lastLineOf(definition.declaration) }]
    : [];
  if (body.kind === 'memberwise')
    return ownership.kind === 'sole' ? [sharing(given, given.method ? 'defaulted' : 'implicit', written)] : [];

  const outcomes = model.pimpls.outcomesOf(pimpl, operation, body.definition);
  const code = outcomes.flatMap(({ ranges }) => ranges);
  const misuse = outcomes.find((each) => each.misuse && each.misuse.of !== 'freed')?.misuse;
  if (misuse && !isAssignment(operation)) return [unallocated(given, misuse, code)];
  const isFollowed = outcomes.length > 0 && outcomes.every(({ isLost }) => !isLost);
  const assigning = isFollowed && ownership.kind === 'sole' ? outcomes.filter(({ assignment }) => assignment) : [];
  const always = (test: (outcome: Outcome) => boolean): boolean => assigning.length > 0 && assigning.every(test);
  if (always(({ held, sourceHeld }) => held === 'theirs' && sourceHeld === 'theirs'))
    return [sharing(given, 'written', [assigning[0]!.assignment!, ...code])];

  const faults = isFollowed && !isMove(operation) ? fieldsLeftOut(given.subject, pimpl, operation, outcomes) : [];
  const isLeaked = ({ held, sourceHeld, freed, heldByTemporaries }: Outcome): boolean =>
    ![held, sourceHeld, ...heldByTemporaries].includes('own') && !freed.has('own');
  if (isAssignment(operation) && always(isLeaked)) faults.unshift(leaking(given, assigning[0]!.assignment!, code));
  const toSelf = operation === 'copy assignment' ? trace(model, pimpl, body.definition, 'self-assignment') : [];
  const unsafe = toSelf.find((each) => each.freed.has('own') && (each.misuse || (!each.isLost && each.held === 'own')));
  if (unsafe) faults.unshift(freeingFirst(given, unsafe.freed.get('own')!, code));
  return faults;
}

function commonTo(
  { subject, pimpl, operation, method, ownership }: Case,
  kind: string,
  code: readonly Lines[],
): Omit<Fault, 'severity' | 'explain'> {
  return {
    key: `${operation} ${kind}`,
    members: [isAssignment(operation) ? 'operator=' : subject.instance.declaration.name],
    candidateCauses: [
      ...code,
      ...(method ? [method] : []),
      pimpl.field,
      ...(subject.change?.previous &&
      !subject.change.previous.model.specialMembers.destructorOf(subject.change.previous.instance)
        ? structureOf(subject, pimpl)
        : []),
      ...(ownership.deletion ? [ownership.deletion] : []),
    ],
    formerCauses: formerStructureOf(subject),
  };
}

/** Only where that takes away nothing that worked: no copy that was sound, and no implicit constructor. */
function deletingCopies({ subject: { model, instance, change }, operation }: Case): Repair[] | undefined {
  const previous = change?.previous;
  const workedBefore =
    previous &&
    OPERATIONS.some(
      (each) =>
        previous.model.specialMembers.allows(previous.instance, each) !== false &&
        previous.model.specialMembers.of(previous.instance, each).origin !== 'written',
    );
  if (
    workedBefore ||
    !model.specialMembers.constructorsOf(instance).length ||
    model.uses.copiesOf(instance, 'copies it').length
  )
    return undefined;
  const { name } = instance.declaration;
  const declaration = isAssignment(operation)
    ? `${name}& operator=(const ${name}&) = delete;`
    : `${name}(const ${name}&) = delete;`;
  const destructor = model.specialMembers.destructorOf(instance)?.declaration;
  return [
    {
      kind: 'declare',
      owner: instance,
      access: 'public',
      declarations: [declaration],
      ...(destructor && { beside: destructor }),
    },
  ];
}

function sharing(given: Case, origin: 'implicit' | 'defaulted' | 'written', code: readonly Lines[]): Fault {
  const {
    subject: { model, instance, label },
    pimpl: { field },
    operation,
    ownership: { deletion },
  } = given;
  const pointer = field.declaration.name;
  const verb = isMove(operation) ? 'Moving' : isAssignment(operation) ? 'Assigning' : 'Copying';
  return {
    ...commonTo(given, 'shares', code),
    severity: 'error',
    findUses: () => model.uses.copiesOf(instance, 'leads to a double delete', operation),
    explain: ({ now }) => ({
      headline: `${verb} a ${quoted(label)} ${now}deletes its state twice.`,
      explanation: `The ${origin === 'written' ? '' : `${origin} `}${operation} copies the pointer ${quoted(pointer)}${isMove(operation) ? ' and leaves it in the source too' : ', not what it points to'}, and the destructor deletes it at ${at(deletion!)}.`,
      advice: isMove(operation)
        ? `Leave the source empty, as ${quoted(`std::exchange(other.${pointer}, nullptr)`)} does.`
        : `Make the ${operation} copy ${quoted(`*${pointer}`)}, or declare it \`= delete\`.`,
      related: [
        ...declarationOf(field, 'is an owning pointer'),
        { ...deletion!, message: 'it is deleted here', role: 'declaration' },
      ],
      fix: origin === 'implicit' ? deletingCopies(given) : undefined,
    }),
  };
}

function unallocated(given: Case, misuse: NonNullable<Outcome['misuse']>, code: readonly Lines[]): Fault {
  const {
    subject: { label },
    pimpl: { field },
    operation,
  } = given;
  const pointer = quoted(field.declaration.name);
  return {
    ...commonTo(given, 'unallocated', [misuse, ...code]),
    severity: 'error',
    explain: () => ({
      headline: `The ${operation} of ${quoted(label)} uses ${pointer} before anything is allocated.`,
      explanation: `At ${at(misuse)}, ${pointer} is still ${misuse.of === 'null' ? 'null' : 'uninitialised'}: a constructor does not run the default constructor first. That is undefined behaviour.`,
      advice: `Allocate the state in the initialiser list, from a copy of the other object's.`,
      related: [{ path: misuse.path, line: misuse.line, message: `${pointer} is used here`, role: 'use' }],
    }),
  };
}

function leaking(given: Case, assignment: Lines, code: readonly Lines[]): Fault {
  const {
    subject: { model, instance, label },
    pimpl: { field },
    operation,
  } = given;
  const pointer = field.declaration.name;
  return {
    ...commonTo(given, 'leaks', [assignment, ...code]),
    severity: 'warning',
    findUses: () => model.uses.copiesOf(instance, 'leaks', operation),
    explain: ({ now }) => ({
      headline: `The ${operation} of ${quoted(label)} ${now}leaks the old state.`,
      explanation: `At ${at(assignment)}, ${quoted(pointer)} is overwritten, and what it pointed to is never deleted.`,
      advice: isMove(operation)
        ? `Swap the pointers: ${quoted(`std::swap(${pointer}, other.${pointer});`)}`
        : `Assign the state itself: ${quoted(`*${pointer} = *other.${pointer};`)}`,
      related: [{ ...assignment, message: `${quoted(pointer)} is overwritten here`, role: 'declaration' }],
    }),
  };
}

function freeingFirst(given: Case, deletion: Lines, code: readonly Lines[]): Fault {
  const {
    subject: { label },
    pimpl: { field },
  } = given;
  return {
    ...commonTo(given, 'frees first', [deletion, ...code]),
    severity: 'error',
    explain: ({ now }) => ({
      headline: `Assigning a ${quoted(label)} to itself ${now}uses freed memory.`,
      explanation: `The copy assignment frees ${quoted(`*${field.declaration.name}`)} at ${at(deletion)} and then uses the source's state, which in \`a = a\` is the same object.`,
      advice: 'Start with `if (this == &other) return *this;`, or take the new state before freeing the old.',
      related: [{ ...deletion, message: 'the state is freed here', role: 'declaration' }],
    }),
  };
}
