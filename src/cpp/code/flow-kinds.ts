// What one flow does with an object of a class.
import type { Hierarchy } from '../names/hierarchy.js';
import type { ClassInstance } from '../types/class-instance.js';
import type { Operation } from '../types/operations.js';
import { bare, classOf, decayed, isReference, type Type } from '../types/types.js';
import type { Flow, FlowParts } from './flows.js';

/** Whether a constructor or an assignment may take an object of a subclass as it is. */
function takesAnyType({ methods, declaration: { name } }: ClassInstance): boolean {
  return methods.some(({ declaration }) => declaration.template && [name, 'operator='].includes(declaration.name));
}

/** Of the class or a subclass, or of a pointer to one. */
export function convertsToBase(
  { expressions, pointers, hierarchy }: FlowParts & { hierarchy: Hierarchy },
  { value, target, how }: Flow,
  derived: ClassInstance,
  base: ClassInstance,
): boolean {
  const given = value.kind === 'literal' ? undefined : expressions.typeOf(value);
  return [true, false].some((isPointer) => {
    const classIn = (type: Type | undefined): ClassInstance | undefined =>
      classOf(isPointer ? type && pointers.of(decayed(bare(type)))?.pointee : type);
    const from = classIn(given);
    const to =
      from &&
      hierarchy.withBases(from).some((each) => each === derived || each.pattern() === derived) &&
      classIn(target());
    if (!to || (!isPointer && how !== 'argument' && takesAnyType(to))) return false;
    return to === base || (derived.isTemplated && to.pattern() === base.pattern() && hierarchy.isRepeated(from, to));
  });
}

/** The copy or move that it performs, if it is from one object of the class to another. */
export function operationOf({ expressions }: FlowParts, flow: Flow, owner: ClassInstance): Operation | undefined {
  const value = expressions.valueOf(flow.value);
  const type = classOf(value?.type) === owner ? flow.target() : undefined;
  if (!value || !type || classOf(type) !== owner) return undefined;
  const verb = value.category === 'lvalue' ? 'copy' : 'move';
  if (flow.how === 'assignment') return `${verb} assignment`;
  const returned =
    flow.how === 'return' && flow.value.kind === 'local' ? expressions.typeOfVariable(flow.value.variable) : undefined;
  // A temporary is built in place, and so may a returned local be.
  const isElided = value.category === 'prvalue' || (!!returned && !isReference(returned));
  return isReference(type) || isElided ? undefined : `${verb} constructor`;
}
