// Fields that a base's constructor leaves without a value, for its subclasses to set.
import { remember } from '../../support/collections.js';
import { type Body, expressionsIn } from '../code/body.js';
import { neverReturns } from '../code/body-facts.js';
import { mentions } from '../code/file-uses.js';
import { Mention } from '../lexical/facts.js';
import { callableOf } from '../overloads/callable.js';
import type { TypeRef } from '../syntax/summary.js';
import { codeMentions } from '../syntax/unexpanded.js';
import { type ClassInstance, type Field, has, isSpecialName, isStatic, type Method } from '../types/class-instance.js';
import { unqualified } from '../types/types.js';
import { callOf, type Constructor, delegationOf, freshConstructorsOf, makesWholeObjects } from './constructors.js';
import { FieldAccesses, ownMemberNameOf } from './field-accesses.js';
import type { BodyParts, SearchParts } from './parts.js';

export interface UnsetField {
  field: Field;
  /** From the class's own constructor to the base's. None of them sets the field. */
  chain: Constructor[];
  /** A function that users of the class can call, and where it reads the field. */
  reader: Method;
  read: { path: string; line: number };
}

const MOST_CHAINED = 12;
const MOST_SIBLINGS = 12;
const MOST_FILES_SETTING = 12;

const leftByClass = new WeakMap<ClassInstance, Field[]>();
const setByClass = new WeakMap<ClassInstance, Map<Field['declaration'], boolean>>();

export const mayBeScalar = (type: TypeRef): boolean =>
  type.kind === 'builtin' || type.kind === 'pointer' || (type.kind === 'named' && !type.name.at(-1)!.args);

const mayChangeObject = (method: Method): boolean =>
  !isSpecialName(method) && !isStatic(method) && !method.declaration.qualifiers.includes('const');

/** Whether a field is concerned itself, or named by an inline function that is. No other file is read to tell. */
export function hasConcernedField({ fields, methods }: ClassInstance, concerns: (name: string) => boolean): boolean {
  const names = fields.map(({ declaration }) => declaration.name);
  return (
    names.some(concerns) ||
    methods.some(({ declaration }) => concerns(declaration.name) && mentions(declaration, names))
  );
}

/** Those that the declarations alone do not rule out. */
function fieldsOpenToSubclasses(base: ClassInstance): Field[] {
  if (base.isBuiltIn || base.declaration.key === 'union') return [];
  const hasHelper = base.methods.some((each) => each.declaration.access === 'protected' && mayChangeObject(each));
  return base.fields.filter(
    ({ declaration: { initializer, variantOf, type, access, name, specifiers } }) =>
      name &&
      !initializer &&
      variantOf === undefined &&
      !specifiers.includes('mutable') &&
      mayBeScalar(type) &&
      (access !== 'private' || hasHelper),
  );
}

/** The constructors that run from this one up to the field's class, as far as they are known and leave it unset. */
function chainFrom(parts: BodyParts, field: Field, first: Constructor): { chain: Constructor[]; leavesIt: boolean } {
  const { hierarchy } = parts;
  const accesses = new FieldAccesses(parts, field, first.owner);
  const chain = [first];
  for (let at = first; chain.length <= MOST_CHAINED && !(at.body && accesses.maySet(at.body, true)); chain.push(at)) {
    const delegation = delegationOf(parts, at);
    if (!delegation && at.owner === field.owner)
      return { chain, leavesIt: !chain.some(({ body }) => body && neverReturns(parts.expressions, body)) };
    const next = hierarchy.routesTo(at.owner, field.owner)[0]?.[0];
    const caller = next?.specifier.isVirtual ? chain.findLast(({ owner }) => owner === first.owner)! : at;
    const { target, initialiser } = delegation ?? callOf(parts, caller, next!.base!);
    // `Base()` zeroes a base whose constructor is not written.
    if (!target || (initialiser && !target.body && !initialiser.initializer.args.length)) break;
    at = target;
  }
  return { chain, leavesIt: false };
}

function isScalar({ resolver }: BodyParts, field: Field): boolean {
  const type = unqualified(resolver.typeOfField(field));
  if (type.kind === 'external') return /^(?:std::)?(?:u?int\w+|s?size|ptrdiff)_t$/.test(type.name);
  return type.kind === 'builtin' || type.kind === 'pointer' || type.kind === 'enum';
}

/** Whether each constructor names the field. No body is lowered to tell. */
function isNamedByConstructors({ definitions }: BodyParts, { owner, declaration: field }: Field): boolean {
  const declared = owner.methodsNamed(owner.declaration.name).filter((each) => !has(each, 'deleted'));
  const namesIt = ({ body, parameters }: Method['declaration']): boolean =>
    body ? codeMentions(body, field.name) : parameters.length > 0;
  return (
    declared.length > 0 &&
    declared.every((each) => {
      const definition = definitions.ofMethod(each);
      return !definition || namesIt(definition.declaration);
    })
  );
}

function fieldsLeftBy(parts: BodyParts, base: ClassInstance): Field[] {
  return remember(leftByClass, base, () =>
    fieldsOpenToSubclasses(base).filter(
      (field) =>
        !isNamedByConstructors(parts, field) &&
        isScalar(parts, field) &&
        freshConstructorsOf(parts, base).some((each) => chainFrom(parts, field, each).leavesIt),
    ),
  );
}

function bodyOf({ bodies }: BodyParts, method: Method): Body | undefined {
  return bodies.ofCallee(callableOf(method));
}

/** What users of the subclass can run: the destructors, and the public functions from the base down. */
function entriesOf({ lookup, hierarchy }: BodyParts, derived: ClassInstance, base: ClassInstance): Method[] {
  const classes = hierarchy.withBases(derived).filter((each) => hierarchy.isOrDerivesFrom(each, base));
  return classes
    .toReversed()
    .flatMap(({ methods }) => methods)
    .filter((method) => {
      const { name } = method.declaration;
      if (isSpecialName(method) || isStatic(method)) return name.startsWith('~');
      return lookup
        .find(derived, name)
        .candidates.some(({ declaration, access }) => declaration === method.declaration && access === 'public');
    });
}

/** Whether a function that the subclass, or a class on the way to the base, declares may set the field at any time. */
function isSetLater(parts: BodyParts, derived: ClassInstance, field: Field, accesses: FieldAccesses): boolean {
  const { hierarchy } = parts;
  const subclasses = hierarchy.withBases(derived).filter((each) => hierarchy.ancestorsOf(each).has(field.owner));
  return subclasses.some(({ methods }) =>
    methods.some((method) => {
      if (isSpecialName(method) || has(method, 'pure') || has(method, 'deleted')) return false;
      const body = bodyOf(parts, method);
      if (!body) return mayChangeObject(method);
      return accesses.setsOnAnyObject(body) || (mayChangeObject(method) && accesses.maySet(body, false));
    }),
  );
}

/** `isWanted` is asked before the subclass's other functions are read, which costs the most. */
export function unsetFieldsOf(
  parts: BodyParts,
  derived: ClassInstance,
  base: ClassInstance,
  isWanted: (field: Field) => boolean,
): UnsetField[] {
  const { hierarchy, lookup } = parts;
  const fields = fieldsLeftBy(parts, base);
  // An allocator of its own may hand out zeroed memory.
  if (!fields.length || hierarchy.isRepeated(derived, base) || lookup.find(derived, 'operator new').candidates.length)
    return [];
  const makers = freshConstructorsOf(parts, derived).filter((each) => makesWholeObjects(parts, each));
  // Beside a public one, a private constructor makes a blank that the class itself fills in, as for a clone.
  const offered = makers.filter(({ callee }) => callee?.declaration.access !== 'private');
  const constructors = offered.length ? offered : makers;
  return fields.flatMap((field) => {
    const chain = constructors.map((each) => chainFrom(parts, field, each)).find(({ leavesIt }) => leavesIt)?.chain;
    const accesses = new FieldAccesses(parts, field, derived);
    if (!chain || !isWanted(field) || isSetLater(parts, derived, field, accesses)) return [];
    for (const reader of entriesOf(parts, derived, base)) {
      const body = bodyOf(parts, reader);
      const read = body && accesses.firstRead(body);
      if (read) return [{ field, chain, reader, read }];
    }
    return [];
  });
}

/** Whether the class's own constructors set the field, which its base's would leave without a value. */
export function setsInConstructors(parts: BodyParts, derived: ClassInstance, field: Field): boolean {
  if (!parts.hierarchy.isOrDerivesFrom(derived, field.owner)) return false;
  const accesses = new FieldAccesses(parts, field, derived);
  const chains = freshConstructorsOf(parts, derived).map((each) => chainFrom(parts, field, each));
  return (
    !chains.some(({ leavesIt }) => leavesIt) &&
    chains.some(({ chain }) => chain.some(({ body }) => body && accesses.writes(body)))
  );
}

/** Another subclass that does set the field. */
export function siblingSetting(
  parts: BodyParts & SearchParts,
  derived: ClassInstance,
  field: Field,
): ClassInstance | undefined {
  const { hierarchy, derivedClasses } = parts;
  const { classes } = derivedClasses.of(field.owner);
  const namesField = ({ path }: ClassInstance): number => +parts.codebase.mayMention(path, field.declaration.name);
  return classes
    .filter((each) => !hierarchy.isOrDerivesFrom(each, derived))
    .sort((a, b) => namesField(b) - namesField(a))
    .slice(0, MOST_SIBLINGS)
    .find((each) => {
      const owner = hierarchy.withBases(each).find((base) => base.pattern() === field.owner.pattern())!;
      const known = remember(setByClass, each, () => new Map<Field['declaration'], boolean>());
      return remember(known, field.declaration, () =>
        setsInConstructors(parts, each, { owner, declaration: field.declaration }),
      );
    });
}

/** The public functions of its class that may set the field. */
export function publicSettersOf(parts: BodyParts, field: Field): Method[] {
  const accesses = new FieldAccesses(parts, field, field.owner);
  return field.owner.methods.filter((method) => {
    const body = method.declaration.access === 'public' && mayChangeObject(method) ? bodyOf(parts, method) : undefined;
    return body && accesses.maySet(body, false) && !accesses.firstRead(body);
  });
}

/** Whether code may set the field of an object other than its own, directly or with one of the setters. */
export function isSetFromOutside(parts: BodyParts & SearchParts, field: Field, setters: readonly Method[]): boolean {
  const { codebase, definitions, bodies } = parts;
  const { path: home, declaration: owner } = field.owner;
  const isOpen = field.declaration.access === 'public' || owner.friendClasses?.length || owner.friendFunctions?.length;
  const setterNames = setters.map(({ declaration }) => declaration.name);
  const names = [...(isOpen ? [field.declaration.name] : []), ...setterNames];
  const paths = [...new Set(names.flatMap((name) => codebase.filesMentioning(name, Mention.asMember)))].filter(
    (path) => path === home || codebase.sees(path, home),
  );
  const accesses = new FieldAccesses(parts, field, field.owner);
  const sets = (body: Body): boolean =>
    expressionsIn(body).some((each) => {
      const name = each.kind === 'member' && !ownMemberNameOf(each) ? each.name.at(-1)!.name : '';
      return setterNames.includes(name) || (name === field.declaration.name && accesses.setsOnAnyObject(body));
    });
  return (
    paths.length > MOST_FILES_SETTING ||
    paths.some((path) =>
      definitions
        .inFile(path, (declaration) => declaration.name !== 'operator=' && mentions(declaration, names))
        .flatMap((definition) => bodies.of(definition) ?? [])
        .some(sets),
    )
  );
}
