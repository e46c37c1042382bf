import {
  audienceOf,
  blocksCopying,
  type ClassInstance,
  classOf,
  type Fault,
  type Flaw,
  formerStructureOf,
  isAssignment,
  isMove,
  isLocalHelper,
  labelOf,
  linesOfCode,
  memberNameOf,
  type Model,
  omissionFault,
  ONLY_BLOCKS_COPYING,
  type Operation,
  OPERATIONS,
  quoted,
  type Repair,
  type Rule,
  structureOf,
  type Subject,
} from '../../src/rule-kit.js';
import { concreteOf, hasOnlyConstructors, isForestalled, isOnlyPointedTo } from './objects.js';
import { wordingOf } from './wording.js';

/** After these, nothing that the operation leaves out matters. */
const FATAL: readonly Flaw['kind'][] = ['shares', 'dangles', 'unallocated', 'recurses'];
const NOT_UNDEFINED: readonly Flaw['kind'][] = ['leaks', 'steals', 'slices', 'back pointer'];
const EFFECTS: Partial<Record<Flaw['kind'], string>> = {
  shares: 'leads to a double delete',
  leaks: 'leaks',
  steals: 'empties the original',
  'back pointer': 'keeps the old back pointer',
};

export const pimplCopy: Rule = {
  id: 'pimpl-copy',
  summary: 'A copy or move of a pimpl class shares, leaks, misuses or half copies its state.',
  family: 'pimpl',
  check(subject) {
    const { model, instance } = subject;
    const flaws = model.pimpls.flawsOf(instance);
    const omissions = model.pimpls
      .omissionsOfPimpl(instance)
      .filter(({ action }) => !flaws.some((flaw) => flaw.action === action && FATAL.includes(flaw.kind)));
    return [
      ...flaws.map((flaw) => faultOf(subject, flaw)),
      ...omissions.map((omission): Fault => {
        const { action, kind } = omission;
        const effect = kind === 'field' ? `loses ${quoted(omission.field.declaration.name)}` : `loses the ${kind}`;
        return {
          ...omissionFault(subject, omission),
          findUses: () =>
            action === 'swap' || (kind !== 'state' && !omission.isValue)
              ? []
              : model.uses.ofObjects.copiesOf(instance, effect, action),
        };
      }),
    ];
  },
};

/** A private class is still copied whenever the class that holds one is. */
function isCopiedWithItsHolder(model: Model, instance: ClassInstance, operation: Operation): boolean {
  const audience = audienceOf({ declaration: instance.declaration, scope: instance.headScope });
  if (audience.kind !== 'class') return false;
  const { owner } = audience;
  const holds = owner.fields.some((field) => {
    const type = model.resolver.typeOfField(field);
    return type.kind === 'class' && classOf(type) === instance;
  });
  return (
    holds &&
    model.specialMembers.of(owner, operation).origin === 'implicit' &&
    !!model.specialMembers.allows(owner, operation)
  );
}

function faultOf(subject: Subject, flaw: Flaw): Fault {
  const { model, instance, change, isScan } = subject;
  const { action, kind, field } = flaw;
  const study = model.pimpls.studyOf(instance);
  const operation = OPERATIONS.find((each) => each === action);
  const method = study.methodOf(action);
  const isImplicit = !!operation && !method;
  // Users get such an object from a factory, and hold it by a pointer.
  const isFromFactory = isScan && isImplicit && hasOnlyConstructors(model, instance, 'private');
  const needsUse =
    isImplicit &&
    (audienceOf({ declaration: instance.declaration, scope: instance.headScope }).kind !== 'anyone' ||
      isFromFactory ||
      (isScan && (isLocalHelper(model, instance) || isOnlyPointedTo(subject, flaw)))) &&
    !isCopiedWithItsHolder(model, instance, operation);
  // The holder's own copy, if it has one, is judged with the holder.
  const isHidden = isImplicit && model.pimpls.isState(instance);
  const isBases =
    field.owner !== instance &&
    kind !== 'slices' &&
    flaw.code.some((each) => each.owner === field.owner && each.declaration.name === 'operator=');
  // Few programs move an object to itself, and a state that is merely lost crashes nothing.
  const isMild = kind === 'frees first' && (!flaw.misuse || isMove(operation!));
  const misuse = 'misuse' in flaw ? flaw.misuse : undefined;
  const isDestructor = ({ declaration }: Flaw['code'][number]): boolean => declaration.name.startsWith('~');
  const place =
    kind === 'frees first' ? flaw.freedAt : 'at' in flaw ? flaw.at : kind === 'unallocated' ? misuse?.at : undefined;
  const hadNoDestructor =
    change?.previous && !change.previous.model.specialMembers.destructorOf(change.previous.instance);
  const effect = EFFECTS[kind];
  const concrete = operation && (isImplicit || kind === 'shares') ? concreteOf(subject, flaw, operation) : instance;
  // Whoever makes a plain struct goes on to set its fields.
  const isYetToBeFilled = isScan && kind === 'of empty' && field.declaration.access === 'public';
  const onlyBlocks = isScan && !!method && blocksCopying(model, method);
  const isProved =
    !!concrete && !(isYetToBeFilled || onlyBlocks || needsUse || isHidden || isMild || NOT_UNDEFINED.includes(kind));
  return {
    key: `${action} ${kind}`,
    members: [memberNameOf(subject, action)],
    phrase: `the ${action}`,
    kind,
    ...(isBases && { blames: field.owner }),
    quietBecause: () =>
      (isHidden && 'it is the private state of another class, and nothing copies it') ||
      (!concrete &&
        isForestalled(subject, flaw) &&
        'the destructor of each subclass runs first, and may let go of the state') ||
      (isFromFactory && 'users cannot construct it, and nothing copies it') ||
      (onlyBlocks && `the ${action} ${ONLY_BLOCKS_COPYING}`) ||
      (isYetToBeFilled && 'the pointer is public, and may be set before any copy') ||
      (isScan &&
        isImplicit &&
        !concrete &&
        'it is abstract or its constructors or destructor are not public, and none of its subclasses was seen to have an implicit copy') ||
      undefined,
    severity: isProved ? 'error' : 'warning',
    needsUse,
    findUses: () =>
      effect && operation && !isForestalled(subject, flaw)
        ? model.uses.ofObjects.copiesOf(instance, effect, operation, isScan && isProved)
        : [],
    candidateCauses: [
      ...(place ? [place] : []),
      ...linesOfCode(flaw.code.filter((each) => !isDestructor(each))),
      ...(method ? [method] : []),
      field,
      ...(kind === 'back pointer' ? [flaw.pointer] : misuse?.storage?.heldIn ? [misuse.storage.heldIn] : []),
      ...(hadNoDestructor ? structureOf(subject, flaw) : []),
      ...(misuse ? [misuse.since ?? misuse.at, misuse.at] : []),
      ...linesOfCode([...flaw.code.filter(isDestructor), ...flaw.preparation]),
    ],
    formerCauses: formerStructureOf(subject),
    explain: ({ now }) => ({
      ...wordingOf(
        isBases ? { ...subject, instance: field.owner, label: labelOf(field.owner) } : subject,
        flaw,
        now,
        isBases ? undefined : concrete,
      ),
      fix: isImplicit && kind === 'shares' && field.owner === instance ? deletingCopies(subject, operation) : undefined,
    }),
  };
}

/** Only where that takes away nothing that worked: no copy that was sound, and no implicit constructor. */
function deletingCopies({ model, instance, change, isScan }: Subject, operation: Operation): Repair[] | undefined {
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
    (isScan && model.uses.ofObjects.isWidelyNamed(instance)) ||
    model.uses.ofObjects.copiesOf(instance, 'copies it').length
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
