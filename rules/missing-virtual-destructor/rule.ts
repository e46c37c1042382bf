import {
  anObject,
  type ClassInstance,
  type Fault,
  has,
  labelOf,
  type Model,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  type Use,
} from '../../src/rule-kit.js';
import { receiverOfNew } from './receiver.js';

export const missingVirtualDestructor: Rule = {
  id: 'missing-virtual-destructor',
  summary: 'A subclass is deleted through a base whose destructor is not virtual.',
  check(subject) {
    const { model, instance } = subject;
    // Ordinary functions matter only where they make a base polymorphic. Before the change, others may have done that.
    const mayDiffer = (base: ClassInstance): boolean =>
      !subject.change ||
      subject.concerns(`~${base.declaration.name}`) ||
      base.methods.some((method) => has(method, 'virtual') && subject.concerns(method.declaration.name));
    const exposed = [...model.hierarchy.ancestorsOf(instance).keys()].filter(
      (base) => !base.isBuiltIn && mayDiffer(base) && lacksVirtualDestructor(model, base),
    );
    const handOvers = new Map<ClassInstance, Use[]>();
    // Code that casts such an object back to delete it knows better, so another `delete` need never meet one.
    let castDeletions: Use[] | undefined;
    const isCastBack = (): boolean =>
      (castDeletions ??= model.uses.ofObjects.deletionsOf(instance, 'deletes it', true)).length > 0;
    if (exposed.length) {
      model.uses.ofObjects.flowsOfNew(instance, (flow) => {
        const { base, isOwning } = receiverOfNew(model, flow, instance) ?? {};
        if (!base || !exposed.includes(base)) return undefined;
        if (!isOwning && isCastBack()) return undefined;
        const place = { path: flow.value.place.definition.path, line: flow.value.line };
        const uses = isOwning
          ? [
              {
                ...place,
                effect: `gives ${anObject(quoted(subject.label))} to a smart pointer that deletes it as ${anObject(quoted(labelOf(base, instance)))}`,
              },
            ]
          : model.uses.ofObjects.deletionsOf(
              base,
              `deletes ${anObject(quoted(labelOf(base, instance)))} that may be ${anObject(quoted(subject.label))}`,
            );
        if (uses.length)
          handOvers.set(base, [...uses, ...(isOwning ? [] : [{ ...place, effect: 'makes that object' }])]);
        return uses[0]?.effect;
      });
    }
    const isPolymorphicParent = (base: ClassInstance): boolean =>
      base.methods.some((method) => has(method, 'virtual')) &&
      model.hierarchy.basesOf(instance).some((edge) => edge.base === base && edge.specifier.access === 'public');
    return exposed
      .filter((base) => handOvers.has(base) || isPolymorphicParent(base))
      .map((base) => faultOf(subject, base, handOvers.get(base) ?? []));
  },
};

function lacksVirtualDestructor({ hierarchy, specialMembers }: Model, base: ClassInstance): boolean {
  const mayBeVirtual = (each: ClassInstance): boolean =>
    each.declaration.gaps.length > 0 ||
    !!specialMembers
      .destructorOf(each)
      ?.declaration.specifiers.some((word) => word === 'virtual' || word === 'override');
  const own = specialMembers.destructorOf(base);
  if (own && (own.declaration.access !== 'public' || has(own, 'deleted'))) return false;
  return !hierarchy.withBases(base).some(mayBeVirtual) && !hierarchy.unresolvedBasesOf(base).length;
}

/** Declaring a destructor takes the implicit moves away, which matters only to a base with fields. */
function fixFor(model: Model, base: ClassInstance): Repair[] | undefined {
  const destructor = model.specialMembers.destructorOf(base)?.declaration;
  const { name } = base.declaration;
  if (destructor)
    return destructor.macro
      ? undefined
      : [
          {
            kind: 'replace',
            path: base.path,
            line: destructor.line,
            pattern: new RegExp(`~${name}\\b`, 'g'),
            text: `virtual ~${name}`,
            times: 1,
          },
        ];
  const isPolymorphic = base.methods.some((method) => has(method, 'virtual'));
  const hasFields = model.hierarchy.withBases(base).some(({ fields }) => fields.length);
  return isPolymorphic && !hasFields
    ? [{ kind: 'declare', owner: base, access: 'public', declarations: [`virtual ~${name}() = default;`] }]
    : undefined;
}

function faultOf({ model, instance, label, change }: Subject, base: ClassInstance, deletions: Use[]): Fault {
  const destructor = model.specialMembers.destructorOf(base);
  const member = `~${base.declaration.name}`;
  const baseLabel = quoted(labelOf(base, instance));
  const oldBase = change?.before(base.pattern());
  return {
    key: base.declaration.name,
    members: [member],
    blames: base.pattern(),
    severity: deletions.length ? 'error' : 'note',
    quietBecause: () => (deletions.length ? undefined : 'nothing in the repository deletes it so'),
    findUses: () => deletions,
    candidateCauses: [
      ...(destructor ? [destructor] : []),
      ...model.hierarchy.edgesTowards(instance, base),
      ...deletions,
    ],
    formerCauses:
      oldBase && change?.previous
        ? change.previous.model.hierarchy
            .withBases(oldBase)
            .flatMap((each) => each.methodsNamed(`~${each.declaration.name}`))
        : [],
    explain: ({ uses }) => ({
      headline: uses.length
        ? `${quoted(label)} is deleted through ${baseLabel}, whose destructor is not virtual.`
        : `${baseLabel} has virtual functions and a subclass, but no virtual destructor.`,
      explanation: `Deleting ${anObject(quoted(label))} through a pointer to ${baseLabel} is undefined behaviour: its own destructor never runs.`,
      advice: `Declare ${quoted(`virtual ${member}() = default;`)} in ${baseLabel}${uses.length ? '' : ', or make its destructor protected'}.`,
      related: [
        {
          path: instance.path,
          line: instance.declaration.line,
          message: `${quoted(label)} derives from ${baseLabel}`,
          role: 'declaration',
        },
      ],
      bases: [base],
      fix: uses.length ? fixFor(model, base) : undefined,
    }),
  };
}
