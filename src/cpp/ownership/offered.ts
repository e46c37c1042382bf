// The copies, moves and swap that a class offers its users.
import type { Callable } from '../overloads/callable.js';
import { codeMentions } from '../syntax/unexpanded.js';
import type { ClassInstance } from '../types/class-instance.js';
import { isMove, type Operation } from '../types/operations.js';
import { namesIn } from '../types/type-refs.js';
import { classOf } from '../types/types.js';
import type { OwnershipParts } from './parts.js';

/** Before `= delete`, a base blocked copying by declaring the operation and defining it nowhere. */
function failsToLink(parts: OwnershipParts, owner: ClassInstance, operation: Operation): boolean {
  const called = new Set([owner]);
  for (const each of called) {
    const { origin, method } = parts.specialMembers.of(each, operation);
    if (origin !== 'written') {
      for (const { base } of parts.hierarchy.basesOf(each)) if (base && !base.isBuiltIn) called.add(base);
    } else if (method!.declaration.access === 'protected' && !parts.definitions.ofMethod(method!)) return true;
  }
  return false;
}

export function isOffered(parts: OwnershipParts, owner: ClassInstance, operation: Operation): boolean {
  const { specialMembers } = parts;
  const special = specialMembers.of(owner, operation);
  if (special.method?.declaration.access === 'private' || !special.isDefined) return false;
  if (special.origin !== 'written' && failsToLink(parts, owner, operation)) return false;
  const twin = specialMembers.of(owner, isMove(operation) ? 'copy assignment' : 'move assignment');
  // Assignment by value is one function for both, and a move only where nothing can be copied.
  return special !== twin || isMove(operation) === (specialMembers.allows(owner, 'copy constructor') === false);
}

/** The member, or else the friend or the function beside the class, that the standard's `Swappable` asks for. */
export function swapOf({ files, resolver }: OwnershipParts, owner: ClassInstance): Callable | undefined {
  const beside = files
    .named(owner.path, 'swap')
    .flatMap(({ declaration }) => (declaration.kind === 'function' && !declaration.qualifier ? declaration : []));
  const candidates = [
    ...owner.methodsNamed('swap').map(({ declaration }) => ({ declaration, owner, scope: owner.scope })),
    ...[...(owner.declaration.friendFunctions ?? []), ...beside].map((declaration) => ({
      declaration,
      owner: undefined,
      scope: owner.scope,
    })),
  ];
  return candidates.find(({ declaration: { name, parameters, template, specifiers }, owner: of }) => {
    if (name !== 'swap' || template || specifiers.includes('deleted') || parameters.length !== (of ? 1 : 2))
      return false;
    return parameters.every(
      ({ type }) =>
        type.kind === 'lvalue' &&
        namesIn(type).includes(owner.declaration.name) &&
        classOf(resolver.resolve(type, owner.scope)) === owner,
    );
  });
}

/** Most copies name every field and base, and need not be run. */
export function mayLeaveOut(parts: OwnershipParts, owner: ClassInstance, action: Operation | Callable): boolean {
  const { definitions, hierarchy, specialMembers } = parts;
  const method =
    typeof action === 'string' ? specialMembers.of(owner, action).method : action.owner && { ...action, owner };
  const code = method ? definitions.ofMethod(method)?.declaration.body : undefined;
  if (!code) return !method && typeof action !== 'string';
  const names = [
    ...owner.fields.map(({ declaration }) => declaration.name),
    ...owner.declaration.bases.map(({ type }) => (type.kind === 'named' ? type.name.at(-1)!.name : '')),
  ];
  return (
    !names.every((name) => codeMentions(code, name)) ||
    [...hierarchy.ancestorsOf(owner).values()].some(({ isVirtual }) => isVirtual)
  );
}
