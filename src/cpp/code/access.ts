import type { Hierarchy } from '../names/hierarchy.js';
import type { Candidate } from '../names/member-lookup.js';
import type { Truth } from '../overloads/callable.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import type { MemberUse } from './member-uses.js';
import type { Members } from './name-meanings.js';

function classesAround(scope: Scope | undefined): ClassInstance[] {
  return scope ? [...(scope.owner ? [scope.owner] : []), ...classesAround(scope.outer)] : [];
}

/** [class.access.base]. Friends go by name here, and so leave it in doubt. */
export function isAccessible(
  { hierarchy }: { hierarchy: Hierarchy },
  { access, via }: Candidate,
  { naming }: Members,
  { place }: MemberUse,
): Truth {
  if (access === 'public') return true;
  const scope = place.scope();
  const around = classesAround(scope);
  const isAround = (owner: ClassInstance): boolean => around.some((each) => each.pattern() === owner.pattern());
  if (isAround(via.owner) && (naming === via.owner || access === via.declaration.access)) return true;
  const names = [place.definition.declaration.name, ...around.map(({ declaration }) => declaration.name)];
  const mayBeFriend = hierarchy
    .withBases(naming)
    .some(
      ({ declaration, scope: own }) =>
        declaration.gaps.length ||
        declaration.friendFunctions?.some(({ name }) => names.includes(name)) ||
        declaration.friendClasses
          ?.flatMap(namesIn)
          .some((name) => names.includes(name) || own.outer?.bindings?.has(name)),
    );
  const isInLocalClass = around.some((each) => each.scope.namespace.some((part) => part.endsWith('()')));
  if (mayBeFriend || isInLocalClass || isAround(via.owner)) return undefined;
  if (via.declaration.access === 'private') return false;
  const heirs = around.filter((each) =>
    hierarchy.withBases(each).some((base) => base.pattern() === via.owner.pattern()),
  );
  if (heirs.length) return (access === 'protected' && heirs.some((each) => each === naming)) || undefined;
  return around.some((each) => hierarchy.unresolvedBasesOf(each).length) ? undefined : false;
}
