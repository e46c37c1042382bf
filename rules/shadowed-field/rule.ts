import {
  bare,
  byOneMacro,
  canRename,
  classOf,
  compareTypes,
  harmedUses,
  declarationOf,
  type ClassInstance,
  type Type,
  type Fault,
  type Field,
  isField,
  isReference,
  isStatic,
  labelOf,
  type Model,
  named,
  quoted,
  type Rule,
  siblingsOf,
  type Subject,
} from '../../src/rule-kit.js';

const SIBLINGS_IN_A_CONVENTION = 5;

export const shadowedField: Rule = {
  id: 'shadowed-field',
  summary: 'A data member has the name of one that the class can already reach in a base.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance } = subject;
    const bases = model.hierarchy.basesOf(instance).flatMap(({ base }) => base ?? []);
    return (bases.length ? instance.fields : [])
      .filter(({ declaration }) => subject.concerns(declaration.name))
      .flatMap((field) => {
        const inherited = bases
          .flatMap((base) => model.lookup.find(base, field.declaration.name).candidates)
          .filter((each) => each.access !== 'private' && !isStatic(each));
        const [shadowed] = inherited.flatMap((each) => (isField(each) ? each : []));
        return shadowed && !byOneMacro([field, shadowed]) ? faultOf(subject, field, shadowed) : [];
      });
  },
};

/** The subclass keeps the same object under a type of its own. In old code, two that start out alike do no harm. */
function isSetAlike({ model, instance, isScan }: Subject, field: Field, shadowed: Field): boolean {
  const [own, inherited] = [field, shadowed].map((each) => model.resolver.typeOfField(each)) as [Type, Type];
  if (!isScan && compareTypes(own, inherited) === 'same') return false;
  return model.specialMembers.constructorsOf(instance).some((constructor) => {
    const initializers = model.uses.initializerArguments(constructor);
    const feeding = (isTarget: (target: Field | ClassInstance) => boolean): number[] =>
      initializers.filter(({ target }) => isTarget(target)).flatMap(({ parameters }) => parameters);
    const passedUp = feeding(
      (target) => !('owner' in target) && model.hierarchy.isOrDerivesFrom(target, shadowed.owner),
    );
    return feeding((target) => target.declaration === field.declaration).some((parameter) =>
      passedUp.includes(parameter),
    );
  });
}

function setsAnotherDefault({ declaration: own }: Field, { declaration: inherited }: Field): boolean {
  return !!own.initializer && !!inherited.initializer && own.initializer.text !== inherited.initializer.text;
}

function areUnrelated({ hierarchy }: Model, one: Type, other: Type): boolean {
  const [a, b] = [classOf(one), classOf(other)];
  return a && b
    ? !hierarchy.isOrDerivesFrom(a, b) && !hierarchy.isOrDerivesFrom(b, a)
    : [one, other].every((type) => bare(type).key !== 'void' && (classOf(type) ?? bare(type).kind === 'builtin')) &&
        compareTypes(bare(one), bare(other)) === 'different';
}

function isAnotherThing({ model }: Subject, field: Field, shadowed: Field): boolean {
  const [own, inherited] = [field, shadowed].map((each) => model.resolver.typeOfField(each)) as [Type, Type];
  if (own.kind === 'array' && inherited.kind === 'array') return own.key !== inherited.key;
  // Two pointers are often one object under two types.
  const [one, other] = [own, inherited].map((type) => model.pointers.of(bare(type))?.pointee);
  return one && other ? areUnrelated(model, one, other) : compareTypes(bare(own), bare(inherited)) === 'different';
}

function pointsToOwnType({ model }: Subject, field: Field): boolean {
  const pointee = model.pointers.of(bare(model.resolver.typeOfField(field)))?.pointee;
  return pointee?.kind === 'class' && pointee.name.startsWith(`${field.owner.name}::`);
}

function scanSignFor(subject: Subject, field: Field, shadowed: Field): string | undefined {
  const { model, instance } = subject;
  if (model.hierarchy.edgesTowards(instance, shadowed.owner)[0]?.specifier.access === 'private')
    return 'the base is private, so only the class itself sees both';
  if (setsAnotherDefault(field, shadowed)) return "it redeclares the base's field to give it another value";
  if (isAnotherThing(subject, field, shadowed)) return "it has another type, so it is no accidental copy of the base's";
  if ([field, shadowed].every((each) => pointsToOwnType(subject, each)))
    return 'each points to a member class of its own class';
  if ([field, shadowed].every((each) => isReference(model.resolver.typeOfField(each))))
    return 'both are references, so neither is ever set in place of the other';
  return [...siblingsOf(model, instance, shadowed)].length >= SIBLINGS_IN_A_CONVENTION
    ? 'many of its siblings do the same'
    : undefined;
}

function signFor(subject: Subject, field: Field, shadowed: Field): string | undefined {
  // Qt's `Q_DECLARE_PRIVATE` and `Q_DECLARE_PUBLIC` read the fields of these names.
  if (
    /^[dq]_ptr$/.test(field.declaration.name) &&
    subject.instance.methodsNamed(`${field.declaration.name[0]}_func`).length
  )
    return "Qt's macros need each class to have its own";
  if (shadowed.declaration.isDeprecated) return "the base's field is deprecated";
  const old = subject.isScan ? scanSignFor(subject, field, shadowed) : undefined;
  if (old) return old;
  return isSetAlike(subject, field, shadowed)
    ? `it ${subject.isScan ? '' : 'has another type, and '}is set from the same argument as the base's`
    : undefined;
}

function faultOf(subject: Subject, field: Field, shadowed: Field): Fault {
  const { model, instance, label } = subject;
  const { name } = field.declaration;
  return {
    key: name,
    members: [name],
    severity: 'warning',
    quietBecause: () => signFor(subject, field, shadowed),
    findUses: () => harmedUses(subject, name, [shadowed]),
    candidateCauses: [field, shadowed, ...model.hierarchy.edgesTowards(instance, shadowed.owner)],
    explain: ({ now }) => ({
      headline: `${named(field, shadowed.owner)} ${now}shadows ${named(shadowed, instance)}.`,
      explanation: `Data members do not override, so each ${quoted(label)} holds both: its own code uses one, and the code of ${quoted(labelOf(shadowed.owner, instance))} the other.`,
      advice: `If they are one thing, delete the subclass's and use the base's. Otherwise rename ${canRename(model, shadowed) ? 'one' : 'it'}.`,
      related: [...declarationOf(field), ...declarationOf(shadowed, 'is shadowed')],
      bases: [shadowed.owner],
    }),
  };
}
