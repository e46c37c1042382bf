// Which class's objects can stand in a flaw's witness, where users can have none of the flawed class itself.
import {
  type Access,
  type ClassInstance,
  type Code,
  codeMayMention,
  type Flaw,
  internalSignOf,
  isHeldOnlyAsItsBase,
  isUsedAsValue,
  type Method,
  type Model,
  type Operation,
  type Subject,
} from '../../src/rule-kit.js';

export function hasOnlyConstructors({ specialMembers }: Model, instance: ClassInstance, access: Access): boolean {
  const constructors = specialMembers.constructorsOf(instance);
  return constructors.length > 0 && constructors.every(({ declaration }) => declaration.access === access);
}

/** A class that keeps its own state's type to itself is made to look like a value, so it does not count. */
export function isOnlyPointedTo({ model, instance }: Subject, { field }: Flaw): boolean {
  const [pimpl] = model.pimpls.among(field.owner, ({ declaration }) => declaration === field.declaration);
  if (pimpl?.isPrivate && pimpl.implementation) return false;
  return internalSignOf(model, instance) ? !isUsedAsValue(model, instance) : isHeldOnlyAsItsBase(model, instance);
}

function isConcrete({ model, isScan }: Subject, each: ClassInstance): boolean {
  return (
    (model.specialMembers.destructorOf(each)?.declaration.access ?? 'public') === 'public' &&
    !(isScan && hasOnlyConstructors(model, each, 'protected')) &&
    !model.overrides.pureVirtualsOf(each).length
  );
}

/** A subclass's destructor runs first, and may let go of the state, as one that drops a count of references does. */
function mayLetGoFirst({ model, instance }: Subject, { field }: Flaw, subclass: ClassInstance): boolean {
  const { definitions, hierarchy, specialMembers } = model;
  const bodyOf = (method: Method | undefined): Code | undefined =>
    method && definitions.ofMethod(method)?.declaration.body;
  const handlers = instance.methods.filter((each) => codeMayMention(bodyOf(each), field.declaration.name));
  const names = [field, ...handlers].map(({ declaration }) => declaration.name);
  return hierarchy
    .withBases(subclass)
    .filter((each) => hierarchy.ancestorsOf(each).has(instance))
    .some((each) => names.some((name) => codeMayMention(bodyOf(specialMembers.destructorOf(each)), name)));
}

/** Whether the flaw shows only in the destructor, which every subclass may forestall. */
export function isForestalled(subject: Subject, flaw: Flaw): boolean {
  const { model, instance } = subject;
  if (flaw.kind !== 'shares' || isConcrete(subject, instance)) return false;
  const subclasses = model.derivedClasses.of(instance).classes;
  return subclasses.length > 0 && subclasses.every((each) => mayLetGoFirst(subject, flaw, each));
}

/** The class itself, or a subclass whose implicit operation runs its own. */
export function concreteOf(subject: Subject, flaw: Flaw, operation: Operation): ClassInstance | undefined {
  const { derivedClasses, specialMembers } = subject.model;
  if (isConcrete(subject, subject.instance)) return subject.instance;
  return derivedClasses
    .of(subject.instance)
    .classes.find(
      (each) =>
        !each.isTemplated &&
        specialMembers.of(each, operation).origin !== 'written' &&
        specialMembers.allows(each, operation) &&
        isConcrete(subject, each) &&
        !mayLetGoFirst(subject, flaw, each),
    );
}
