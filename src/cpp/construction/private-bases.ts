// Bases that are private only because `class` makes that the default.
import { type Body, type Expression, expressionsIn, operandsOf, rootsOf, withLambdas } from '../code/body.js';
import {
  type BaseEdge,
  type ClassInstance,
  has,
  isMethod,
  isSpecialName,
  isStatic,
  type Method,
} from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { isOwnObject, ownMemberNameOf } from './field-accesses.js';
import type { BodyParts } from './parts.js';

/** What a base is there for: to be called through, to be caught as, or to be found by `std::shared_ptr`. */
export type Purpose = 'interface' | 'exception' | 'shared';

/** The class's own functions that override one of the base's. */
export function overridersFor({ hierarchy, overrides }: BodyParts, { derived, base }: BaseEdge): Method[] {
  const isOfBase = ({ owner }: Method): boolean => hierarchy.isOrDerivesFrom(base!, owner);
  return derived.methods.filter((method) => !isSpecialName(method) && overrides.overriddenBy(method).some(isOfBase));
}

/** Undefined for a base that is as useful when it is private. */
export function purposeOf(parts: BodyParts, edge: BaseEdge): Purpose | undefined {
  const { base, derived } = edge;
  if (!base || parts.lookup.search(derived, (each) => each === base).some(({ access }) => access === 'public'))
    return undefined;
  const offers = (name: string): boolean =>
    parts.lookup.search(base, (each) => each.name === name).some(({ access }) => access === 'public');
  if (offers('std::exception')) return 'exception';
  if (base.name === 'std::enable_shared_from_this') return 'shared';
  const offered = parts.hierarchy
    .withBases(base)
    .flatMap(({ methods }) => methods)
    .filter((method) => method.declaration.access === 'public' && !isSpecialName(method) && !isStatic(method));
  const isImplemented = offered.length && overridersFor(parts, edge).length;
  return isImplemented || offered.some((method) => has(method, 'pure') && method.owner === base)
    ? 'interface'
    : undefined;
}

function handsOverThis(body: Body): boolean {
  const { declaration, owner } = body.definition;
  const returnsItself =
    declaration.kind === 'function' && namesIn(declaration.returns).includes(owner!.declaration.name);
  const passes = (expression: Expression): boolean => {
    const isTest = expression.kind === 'binary' && /^[=!]=$/.test(expression.operator);
    if (isTest || expression.kind === 'member' || expression.kind === 'delete' || isOwnObject(expression)) return false;
    return operandsOf(expression).some(isOwnObject);
  };
  return (
    expressionsIn(body).some(passes) ||
    withLambdas(body)
      .flatMap(({ blocks }) => blocks)
      .some((block) =>
        rootsOf(block).some((root) => isOwnObject(root) && !(returnsItself && block.exit.kind === 'return')),
      )
  );
}

/** A factory converts the objects that it makes, where the base is accessible. */
function makesOwnObjects(body: Body, { declaration: { name } }: ClassInstance): boolean {
  const { declaration } = body.definition;
  const namesClass = (expression: Expression): boolean =>
    expression.kind === 'new'
      ? namesIn(expression.type).includes(name)
      : expression.kind === 'name' && namesIn({ kind: 'named', name: expression.name.slice(-1) }).includes(name);
  const declaresOne = body.blocks.some(({ steps }) =>
    steps.some((step) => step.kind === 'declare' && namesIn(step.variable.written).includes(name)),
  );
  const returnsOwn = declaration.kind === 'function' && namesIn(declaration.returns).includes(name);
  return !returnsOwn && (declaresOne || expressionsIn(body).some(namesClass));
}

/** Whether the class's own code, or a friend, may use an object of the class as the base. */
export function isUsedFromInside(parts: BodyParts, edge: BaseEdge): boolean {
  const { definitions, bodies, lookup } = parts;
  const { derived, base } = edge;
  const { friendClasses, friendFunctions, members, gaps } = derived.declaration;
  if (friendClasses?.length || friendFunctions?.length || gaps.length) return true;
  const overriders = overridersFor(parts, edge).map(({ declaration }) => declaration.name);
  // The base's own functions call the overrides, as a thread's `start` does.
  const drivesBase = (body: Body): boolean =>
    !overriders.includes(body.definition.declaration.name) &&
    expressionsIn(body).some((each) => {
      const name = each.kind === 'call' ? ownMemberNameOf(each.callee) : undefined;
      const found = name && !overriders.includes(name) ? lookup.find(base!, name).candidates : [];
      return found.some((member) => isMethod(member) && !isStatic(member));
    });
  const initialisers = members.flatMap((declaration) =>
    declaration.kind === 'field' && declaration.initializer
      ? definitions.place({ declaration, scope: derived.scope })
      : [],
  );
  return [...definitions.ofClass(derived), ...initialisers].some((definition) => {
    const body = bodies.of(definition);
    return body && (body.isPartial || handsOverThis(body) || makesOwnObjects(body, derived) || drivesBase(body));
  });
}
