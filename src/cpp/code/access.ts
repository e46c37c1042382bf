// [class.access.base] and [class.protected]. Friends go by name here, and so leave it in doubt.
import { remember } from '../../support/collections.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { Candidate } from '../names/member-lookup.js';
import { all, type Truth } from '../overloads/callable.js';
import type { Access } from '../syntax/summary.js';
import { type ClassInstance, isStatic, narrower, type Scope, wider } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { classOf } from '../types/types.js';
import type { Place } from './body.js';
import type { MemberUse } from './member-uses.js';
import type { Members } from './name-meanings.js';

interface Parts {
  hierarchy: Hierarchy;
  derivedClasses: DerivedClasses;
}

/** A member, or the invented public one that stands for a base. */
interface Wanted {
  owner: ClassInstance;
  access: Access;
  /** The class of the object, where a protected member may be reached only through one's own kind. */
  object?: ClassInstance | undefined;
}

const any = (truths: readonly Truth[]): Truth => truths.includes(true) || (truths.includes(undefined) && undefined);

function classesAround(scope: Scope | undefined): ClassInstance[] {
  return scope ? [...(scope.owner ? [scope.owner] : []), ...classesAround(scope.outer)] : [];
}

/** Whether the code is that of a member or a friend of the class. */
export function isInside(owner: ClassInstance, place: Pick<Place, 'definition' | 'scope'>): Truth {
  const around = classesAround(place.scope());
  if (around.includes(owner)) return true;
  const { declaration, owner: placed } = place.definition;
  const { gaps, friendFunctions = [], friendClasses = [] } = owner.declaration;
  const names = [declaration.name, ...around.map((each) => each.declaration.name)];
  const mayBeInside =
    gaps.length ||
    (declaration.qualifier && !placed) ||
    around.some(
      (each) => each.pattern() === owner.pattern() || each.scope.namespace.some((part) => part.endsWith('()')),
    ) ||
    friendFunctions.some(({ name }) => names.includes(name)) ||
    friendClasses
      .flatMap(namesIn)
      .some((name) => names.includes(name) || owner.headScope.bindings?.has(name) || isAliasIn(owner, name));
  return mayBeInside ? undefined : false;
}

function isAliasIn(owner: ClassInstance, name: string): boolean {
  return owner.membersNamed(name).some(({ declaration }) => declaration.kind === 'alias');
}

function isReachable({ hierarchy, derivedClasses }: Parts, wanted: Wanted, naming: ClassInstance, place: Place): Truth {
  const accesses = new Map<ClassInstance, Access | undefined>();
  const answers = new Map<ClassInstance, Truth>();
  const edgesOf = (derived: ClassInstance): { base: ClassInstance; access: Access }[] =>
    hierarchy
      .basesOf(derived)
      .flatMap(({ base, specifier: { access } }) =>
        base && hierarchy.isOrDerivesFrom(base, wanted.owner) ? { base, access } : [],
      );
  /** As a member of that class. Undefined where not even its own code can name it. */
  const accessIn = (derived: ClassInstance): Access | undefined =>
    remember(accesses, derived, () => {
      if (derived === wanted.owner) return wanted.access;
      const ways = edgesOf(derived).flatMap(({ base, access }) => {
        const inherited = accessIn(base);
        return inherited && inherited !== 'private' ? narrower(inherited, access) : [];
      });
      return ways.length ? ways.reduce(wider) : undefined;
    });
  const isKindOf = (derived: ClassInstance, base: ClassInstance): Truth =>
    hierarchy.withBases(derived).some((each) => each.pattern() === base.pattern()) ||
    (hierarchy.unresolvedBasesOf(derived).length > 0 && undefined);
  const allows = (access: Access | undefined, named: ClassInstance, object: ClassInstance | undefined): Truth => {
    if (access !== 'protected') return access === 'public' || (!!access && isInside(named, place));
    const subclasses = classesAround(place.scope()).map((subclass) =>
      all([isKindOf(subclass, named), !object || isKindOf(object, subclass)]),
    );
    // A friend of the object's class counts as its member, and where there is no object, a friend of any subclass.
    const befriending = (): ClassInstance[] =>
      object
        ? hierarchy.withBases(object).filter((each) => hierarchy.isOrDerivesFrom(each, named))
        : [named, ...derivedClasses.of(named).classes];
    return (
      subclasses.includes(true) ||
      any([...subclasses, isInside(named, place), ...befriending().map((each) => isInside(each, place))])
    );
  };
  const whenNamedIn = (named: ClassInstance): Truth =>
    remember(answers, named, () =>
      any([
        allows(accessIn(named), named, wanted.object),
        ...edgesOf(named).map(({ base, access }) => all([allows(access, named, undefined), whenNamedIn(base)])),
      ]),
    );
  return hierarchy.isOrDerivesFrom(naming, wanted.owner) ? whenNamedIn(naming) : undefined;
}

export function isAccessible(parts: Parts, candidate: Candidate, members: Members, { place, role }: MemberUse): Truth {
  if (candidate.access === 'public') return true;
  const { owner, declaration } = candidate.via;
  const object = role.kind === 'address' ? members.naming : classOf(members.object?.type);
  const wanted = { owner, access: declaration.access, object: isStatic(candidate) ? undefined : object };
  return isReachable(parts, wanted, members.naming, place);
}

export function isBaseAccessible(parts: Parts, derived: ClassInstance, base: ClassInstance, place: Place): Truth {
  return isReachable(parts, { owner: base, access: 'public' }, derived, place);
}
