import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import { isArithmetic } from '../overloads/arithmetic.js';
import { all, type Truth } from '../overloads/callable.js';
import { isClass, isOpen } from '../overloads/standard-conversions.js';
import { unqualified } from '../types/types.js';
import { type Expression, type ExpressionOf, operandsOf } from './body.js';
import type { Expressions } from './expressions.js';

export interface ValidityParts {
  hierarchy: Hierarchy;
  lookup: MemberLookup;
  expressions: Expressions;
}

function hasMember({ expressions, hierarchy }: ValidityParts, member: ExpressionOf<'member'>): Truth {
  const object = expressions.objectOf(member) ?? expressions.valueOf(member.object);
  const type = object && unqualified(object.type);
  if (!type || isOpen(type)) return undefined;
  if (!isClass(type)) return false;
  const meaning = expressions.meaningOf(member);
  if (meaning.kind !== 'members' || meaning.lookup.isUncertain) return undefined;
  const { candidates, isAmbiguous } = meaning.lookup;
  if (!candidates.length)
    return hierarchy.unresolvedBasesOf(meaning.naming).length || meaning.naming.isBuiltIn ? undefined : false;
  return !isAmbiguous && (candidates.every(({ access }) => access === 'public') || undefined);
}

/** Whether an expression in a requirement or in `decltype` compiles. */
export function isValid(parts: ValidityParts, expression: Expression): Truth {
  const { expressions } = parts;
  if (expression.kind === 'member') return all([isValid(parts, expression.object), hasMember(parts, expression)]);
  if (expression.kind === 'local' || expression.kind === 'literal') return true;
  const operands = operandsOf(expression);
  const isEachValid = (some: readonly Expression[]): Truth => all(some.map((each) => isValid(parts, each)));
  if (expression.kind === 'binary' && expression.operator === ',') return isEachValid(operands);
  if (expression.kind === 'binary' && /^(?:[-+*/<>]|[<>=!]=)$/.test(expression.operator)) {
    const types = operands.map((each) => expressions.typeOf(each));
    if (types.every((type) => type && isArithmetic(unqualified(type)))) return isEachValid(operands);
  }
  if (expression.kind === 'braces' && expression.type?.kind === 'builtin') return true;
  if (expression.kind !== 'call') return isEachValid(operands) && undefined;
  const { callee, args } = expression;
  const inOperands = isEachValid(callee.kind === 'member' ? operands : args);
  const site = expressions.sites.of(expression);
  if (site.kind === 'library') return !args.length && expressions.valueOf(expression) ? true : inOperands && undefined;
  const resolution = site.kind === 'overloads' ? expressions.targets.resolve(site) : undefined;
  if (!resolution || resolution.kind === 'unknown') return inOperands && undefined;
  return resolution.kind === 'function' && !resolution.callee.declaration.specifiers.includes('deleted') && inOperands;
}
