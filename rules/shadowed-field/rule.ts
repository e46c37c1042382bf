import {
  declarationOf,
  type Fault,
  type Field,
  isField,
  isStatic,
  labelOf,
  named,
  quoted,
  type Rule,
  type Subject,
  type Use,
} from '../../src/rule-kit.js';

export const shadowedField: Rule = {
  id: 'shadowed-field',
  summary: 'A data member has the name of one that the class can already reach in a base.',
  family: 'lookup',
  isInherited: true,
  check(subject) {
    const { model, instance } = subject;
    const bases = model.hierarchy.basesOf(instance).flatMap(({ base }) => base ?? []);
    return (bases.length ? instance.fields : []).flatMap((field) => {
      const inherited = bases
        .flatMap((base) => model.lookup.find(base, field.declaration.name).candidates)
        .filter((each) => each.access !== 'private' && !isStatic(each));
      const [shadowed] = inherited.flatMap((each) => (isField(each) ? each : []));
      // One macro in both classes gives each its own on purpose.
      return shadowed && !(field.declaration.macro && field.declaration.macro === shadowed.declaration.macro)
        ? faultOf(subject, field, shadowed)
        : [];
    });
  },
};

/** Uses that meant the base's field before the change, and stand unedited. */
function redirectedUses({ model, instance, change }: Subject, field: Field): Use[] {
  const { name } = field.declaration;
  if (!change?.previous || change.previous.instance.membersNamed(name).length) return [];
  return model.uses.ofMember(instance, name, ({ definition, line }) =>
    change.touches(definition.path, line, line) ? undefined : `now means ${named(field)}`,
  );
}

function faultOf(subject: Subject, field: Field, shadowed: Field): Fault {
  const { model, instance, label } = subject;
  const { name } = field.declaration;
  return {
    key: name,
    members: [name],
    severity: 'warning',
    findUses: () => redirectedUses(subject, field),
    candidateCauses: [field, shadowed, ...model.hierarchy.edgesTowards(instance, shadowed.owner)],
    explain: ({ now }) => ({
      headline: `${named(field, shadowed.owner)} ${now}shadows ${named(shadowed, instance)}.`,
      explanation: `Data members do not override, so each ${quoted(label)} holds both: its own code uses one, and the code of ${quoted(labelOf(shadowed.owner, instance))} the other.`,
      advice: `If they are one thing, delete ${named(field, shadowed.owner)} and use the base's. Otherwise rename one.`,
      related: [...declarationOf(field, 'shadows'), ...declarationOf(shadowed, 'is shadowed')],
      bases: [shadowed.owner],
    }),
  };
}
