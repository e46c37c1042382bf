// Where the pimpl rules look for a fault's cause.
import type { Pimpl } from '../../cpp/ownership/pimpl.js';
import { isSpecialName } from '../../cpp/types/class-instance.js';
import type { CandidateCause, Subject } from './rule.js';

/** The pointer, and then the declarations that decide which special members the compiler writes. */
export function structureOf({ model, instance }: Subject, { field }: Pimpl): CandidateCause[] {
  return [field, ...instance.members.filter(isSpecialName), ...model.hierarchy.basesOf(instance)];
}

export function formerStructureOf({ change }: Subject): CandidateCause[] {
  if (!change?.previous) return [];
  const { model, instance } = change.previous;
  const special = model.hierarchy.withBases(instance).flatMap(({ members }) => members.filter(isSpecialName));
  const isCopyOrMove = ({ declaration }: (typeof special)[number]): boolean =>
    declaration.kind === 'function' && declaration.parameters.length === 1;
  return [...special.filter(isCopyOrMove), ...special, ...model.hierarchy.basesOf(instance), ...instance.fields];
}
