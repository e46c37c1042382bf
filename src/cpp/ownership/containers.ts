// Containers of raw pointers to states. The abstract heap does not tell elements apart, so these are read directly.
import { type Expression, expressionsIn, operandsOf } from '../code/body.js';
import { isMove, type Operation } from '../types/operations.js';
import type { Site } from './machine/heap.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import type { Flaw } from './sequences.js';

/** Where the destructor deletes each element, whatever its other fields hold. */
export function deletionOfElements(parts: OwnershipParts, { field, behaviour }: Pimpl): Site | undefined {
  const { bodies, definitions, expressions, specialMembers } = parts;
  const destructor = behaviour === 'raw' ? specialMembers.destructorOf(field.owner) : undefined;
  const definition = destructor && definitions.ofMethod(destructor);
  const body = definition && bodies.of(definition);
  if (!body) return undefined;
  const isIt = (each: Expression): boolean => expressions.fieldOf(each)?.declaration === field.declaration;
  const namesIt = (each: Expression): boolean => isIt(each) || operandsOf(each).some(namesIt);
  // Itself, a loop's variable or an iterator, and no field of an element but a map's value.
  const comesFromIt = (each: Expression): boolean => {
    if (each.kind === 'local')
      return [each.variable.range ?? [], each.variable.initializer?.args ?? []].flat().some(namesIt);
    return isIt(each) || (!expressions.fieldOf(each) && operandsOf(each).some(comesFromIt));
  };
  const deletion = expressionsIn(body).find((each) => {
    const isDeleteAll =
      each.kind === 'call' && each.callee.kind === 'name' && each.callee.name[0]!.name === 'qDeleteAll';
    return (each.kind === 'delete' || isDeleteAll) && operandsOf(each).some(comesFromIt);
  });
  const isCertain = body.blocks.every(
    ({ exit }) => exit.kind !== 'switch' && (exit.kind !== 'branch' || comesFromIt(exit.condition)),
  );
  return deletion && isCertain ? { path: body.definition.path, line: deletion.line } : undefined;
}

/** The compiler's copy of the container copies the pointers. */
export function sharedElementsOf(parts: OwnershipParts, pimpl: Pimpl, operations: () => Operation[]): Flaw[] {
  const { field } = pimpl;
  const at = deletionOfElements(parts, pimpl);
  if (!at) return [];
  const misuse = { kind: 'freed twice', field, at, since: at } as const;
  return operations()
    .filter((each) => !isMove(each) && parts.specialMembers.of(field.owner, each).origin !== 'written')
    .map((action) => ({ action, kind: 'shares', field, code: [], preparation: [], misuse }));
}
