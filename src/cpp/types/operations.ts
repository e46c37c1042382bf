export const OPERATIONS = ['copy constructor', 'copy assignment', 'move constructor', 'move assignment'] as const;

export type Operation = (typeof OPERATIONS)[number];

/** Undefined where it is not known. */
export type Ability = boolean | undefined;

export function isMove(operation: Operation): boolean {
  return operation.startsWith('move');
}

export function isAssignment(operation: Operation): boolean {
  return operation.endsWith('assignment');
}

export function copyFor(operation: Operation): Operation {
  return isAssignment(operation) ? 'copy assignment' : 'copy constructor';
}
