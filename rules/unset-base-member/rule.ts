import {
  at,
  commentsSpeakOf,
  declarationOf,
  type Fault,
  type ClassInstance,
  type Field,
  has,
  hasConcernedField,
  isField,
  isSetFromOutside,
  labelOf,
  lastLineOf,
  linesOf,
  named,
  publicSettersOf,
  quoted,
  Role,
  type Rule,
  setsInConstructors,
  siblingSetting,
  type Subject,
  type UnsetField,
  unsetFieldsOf,
} from '../../src/rule-kit.js';

export const unsetBaseMember: Rule = {
  id: 'unset-base-member',
  summary: 'A base leaves a field to its subclasses and reads it, and this subclass does not set it.',
  check(subject) {
    const { model, instance, concerns } = subject;
    const isOwnConcern = concerns(instance.declaration.name);
    return [...model.hierarchy.ancestorsOf(instance).keys()]
      .filter((base) => isOwnConcern || hasConcernedField(base, concerns))
      .filter((base) => base.fields.length && !standsAsBefore(subject, base))
      .flatMap((base) => unsetFieldsOf(model, instance, base, (field) => isExpected(subject, field)))
      .map((unset) => faultOf(subject, unset));
  },
};

/** Whether the change leaves alone the two classes, and the constructors of those between them. */
function standsAsBefore({ model, instance, change }: Subject, base: ClassInstance): boolean {
  const { hierarchy, codebase } = model;
  const previous = change?.previous;
  if (!previous || previous.instance.declaration !== instance.declaration) return false;
  const isEdited = ({ path, declaration: { name }, methods }: ClassInstance): boolean =>
    codebase.filesWith(Role.implements, name).some((each) => change.touches(each, 0, Infinity)) ||
    methods.some(
      ({ declaration }) => declaration.name === name && change.touches(path, declaration.line, lastLineOf(declaration)),
    );
  return (
    !hierarchy.withBases(instance).some((each) => hierarchy.isOrDerivesFrom(each, base) && isEdited(each)) &&
    previous.model.hierarchy.withBases(previous.instance).some(({ declaration }) => declaration === base.declaration)
  );
}

function usedToSetIt({ change }: Subject, field: Field): boolean {
  const previous = change?.previous;
  const old = change?.before(field.owner)?.membersNamed(field.declaration.name).find(isField);
  return !!previous && !!old && setsInConstructors(previous.model, previous.instance, old);
}

/** A virtual base is constructed by the most derived class, so a mixin's own constructor may never do it. */
function isMixin({ model, instance }: Subject, { owner }: Field): boolean {
  return (
    model.hierarchy.routesTo(instance, owner).some((route) => route.some(({ specifier }) => specifier.isVirtual)) &&
    model.derivedClasses.of(instance).classes.length > 0 &&
    !model.uses.ofObjects.constructionsOf(instance, 'is made').length
  );
}

function scanSignFor({ model, instance }: Subject, { declaration: { name } }: Field): string | undefined {
  const written = model.specialMembers
    .constructorsOf(instance)
    .filter((each) => !has(each, 'defaulted') && !has(each, 'deleted'));
  if (!written.length) return 'it has no written constructor, so making it with `()` sets the field to zero';
  return written.some((each) => commentsSpeakOf(model, each, name))
    ? `a comment of its constructor speaks of ${quoted(name)}`
    : undefined;
}

function quietBecause(subject: Subject, { field }: UnsetField): string | undefined {
  const { model } = subject;
  if (isMixin(subject, field)) return 'only its subclasses are made, and they construct the virtual base themselves';
  const old = subject.isScan ? scanSignFor(subject, field) : undefined;
  if (old) return old;
  const setters = publicSettersOf(model, field);
  const starter = setters.find(({ declaration }) => !declaration.parameters.length);
  if (starter) return `callers may set it first with ${named(starter)}`;
  return isSetFromOutside(model, field, setters) ? 'other code may set it after construction' : undefined;
}

/** Whether anything shows that the subclass is to set it. */
function isExpected(subject: Subject, field: Field): boolean {
  const { model, instance, change, isScan } = subject;
  // What a class left unset before a change is no news, whether or not it had siblings then.
  const isBefore = !change && !isScan;
  return isBefore || !!siblingSetting(model, instance, field) || usedToSetIt(subject, field);
}

function faultOf(subject: Subject, unset: UnsetField): Fault {
  const { model, instance } = subject;
  const { field, chain, reader, read } = unset;
  const { name } = field.declaration;
  const [label, base] = [instance, field.owner].map((each) => quoted(labelOf(each)));
  const whoSetsIt = (): string => {
    const sibling = siblingSetting(model, instance, field);
    return sibling ? `, and ${quoted(labelOf(sibling, instance))} sets it` : '';
  };
  return {
    key: name,
    members: [name],
    severity: 'warning',
    needsUse: subject.isScan,
    quietBecause: () => quietBecause(subject, unset),
    candidateCauses: [
      field,
      ...model.hierarchy.edgesTowards(instance, field.owner),
      ...chain.map(linesOf),
      reader,
      read,
    ],
    explain: ({ now }) => ({
      headline: `${label} ${now}leaves ${named(field)} without a value, and ${named(reader)} reads it.`,
      explanation: `${base} leaves that field to its subclasses${whoSetsIt()}. In ${label} nothing does, so the read at ${at(read)} is undefined behaviour.`,
      advice: `Set it in the constructor of ${label}, or give it an initialiser in ${base}.`,
      related: [
        ...declarationOf(field, 'has no initialiser'),
        { ...read, message: `${named(reader)} reads it`, role: 'declaration' },
      ],
      bases: [field.owner],
    }),
  };
}
