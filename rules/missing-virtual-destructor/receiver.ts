// Which base's pointer takes over a new object.
import { type ClassInstance, classOf, type Flow, flowsOfParameter, type Model, namesType } from '../../src/rule-kit.js';

export interface Receiver {
  base: ClassInstance | undefined;
  /** Whether it deletes the object itself. */
  isOwning: boolean;
}

/** How many constructors and functions an object is followed through. */
const MOST_HANDS = 3;

/** A `shared_ptr` remembers the right destructor, and so is none. */
function receiverOf(model: Model, { target, passedTo }: Flow, hands: number): Receiver | undefined {
  const wanted = target();
  const pointer = wanted && model.pointers.of(wanted);
  if (pointer && pointer.behaviour !== 'raw') {
    const isOwning = pointer.deletesInline && pointer.behaviour !== 'shared' && pointer.behaviour !== 'deep';
    return isOwning ? { base: classOf(pointer.pointee), isOwning } : undefined;
  }
  const { callee, index = 0 } = (hands < MOST_HANDS && passedTo?.()) || {};
  const further = callee
    ? flowsOfParameter(model, callee, index).flatMap((flow) => receiverOf(model, flow, hands + 1) ?? [])
    : [];
  const [receiver] = [...further.filter(({ isOwning }) => isOwning), ...further];
  if (!receiver) return pointer && { base: classOf(pointer.pointee), isOwning: false };
  // It may be a smart pointer of the repository's own.
  const destructor = callee?.owner && model.specialMembers.destructorOf(callee.owner);
  return {
    ...receiver,
    isOwning:
      receiver.isOwning || (!!destructor && !!receiver.base && model.uses.ofObjects.deletes(destructor, receiver.base)),
  };
}

export function receiverOfNew(model: Model, flow: Flow, derived: ClassInstance): Receiver | undefined {
  const { value, how } = flow;
  if (how === 'condition' || !namesType(value, model.uses.search.namesOf(derived))) return undefined;
  const made = value.kind === 'unary' && value.operator === '*' && value.operand.kind === 'new' ? value.operand : value;
  const given = model.expressions.typeOf(made);
  const from = given && model.pointers.of(given);
  const isFresh =
    from && classOf(from.pointee)?.pattern() === derived && (made.kind === 'new' || from.behaviour === 'unique');
  return isFresh ? receiverOf(model, flow, 0) : undefined;
}
