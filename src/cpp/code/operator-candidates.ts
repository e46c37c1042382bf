// The candidates of [over.match.oper] that are not resolved among, and that leave an answer unknown where they could matter.
import { callableOf } from '../overloads/callable.js';
import { type CandidateParts, conversionFunctionsOf } from '../overloads/candidates.js';
import { convertsByFunction, standardName } from '../overloads/library-conversions.js';
import type { Overloads } from '../overloads/overloads.js';
import { type ClassInstance, isMethod } from '../types/class-instance.js';
import { bare, classOf, type Type, unqualified } from '../types/types.js';
import type { OperatorCall } from './call-sites.js';
import type { Expressions } from './expressions.js';
import type { Members } from './name-meanings.js';

interface Parts extends CandidateParts {
  overloads: Overloads;
  expressions: Expressions;
}

function mayConvert(parts: Parts, owner: ClassInstance): boolean {
  const { functions, isOpen } = conversionFunctionsOf(parts, owner);
  return isOpen || functions.some(({ declaration }) => !declaration.specifiers.includes('explicit'));
}

export function mayBeCalled(parts: Parts, declared: Type): boolean {
  const type = bare(declared);
  const owner = classOf(type);
  if (owner) return parts.lookup.find(owner, 'operator()').candidates.length > 0 || mayConvert(parts, owner);
  if (type.kind === 'external')
    return standardName(type) === 'function' || convertsByFunction(type, type) === undefined;
  if (type.kind === 'pointer') return unqualified(type.of).kind !== 'builtin' && !classOf(type.of);
  return type.kind !== 'builtin' && type.kind !== 'enum' && type.kind !== 'array';
}

/** An operator that is written out is preferred to one that is rewritten. */
export function isWrittenOut({ expressions, lookup }: Parts, operator: OperatorCall, { naming }: Members): boolean {
  const { functions, isOpen } = expressions.sites.freeOperators(operator);
  return isOpen || functions.length > 0 || lookup.find(naming, operator.name).candidates.length > 0;
}

/** The built-in operators, and those of a library outside its classes. */
export function hasUnseenCandidates(parts: Parts, { name }: OperatorCall, { naming }: Members): boolean {
  const mayBeFree = name !== 'operator()' && name !== 'operator[]';
  return (
    mayConvert(parts, naming) || (mayBeFree && parts.hierarchy.withBases(naming).some(({ isBuiltIn }) => isBuiltIn))
  );
}

/** What may take over where no declared candidate does: a built-in meaning, a library's comparison, or a reversed one. */
export function hasFallback(
  { expressions, lookup, overloads }: Parts,
  { name, args }: OperatorCall,
  { object }: Members,
): boolean {
  if (name === 'operator,' || name === 'operator=' || (name === 'operator&' && !args.length)) return true;
  const other = args[0] && /^operator(?:[=!<>]=|<=>|[<>])$/.test(name) ? expressions.valueOf(args[0]) : undefined;
  const owner = classOf(other?.type);
  if (!owner)
    return (
      !!other && unqualified(other.type).kind === 'external' && !standardName(other.type).startsWith('basic_string')
    );
  const functions = ['operator==', 'operator<=>']
    .flatMap((each) => lookup.find(owner, each).candidates)
    .flatMap((each) => (isMethod(each) ? callableOf(each) : []));
  return overloads.resolve({ functions, isOpen: false }, { object: other, args: [object] }).kind !== 'none';
}
