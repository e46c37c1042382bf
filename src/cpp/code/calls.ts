import type { FunctionDeclaration } from '../syntax/summary.js';
import { isStatic, type Method } from '../types/class-instance.js';
import { compareTypes } from '../types/compare-types.js';
import { bare, classOf, decayed, isConst, isReference, type Type } from '../types/types.js';
import type { Argument, MemberUse } from './code-events.js';
import type { CodeParts } from './parts.js';

/** How well arguments suit a function. `possible` covers all that is unknown. */
export type Fit = 'exact' | 'converted' | 'possible' | 'impossible';

export function arityOf({ parameters, isVariadic }: FunctionDeclaration): { least: number; most: number } {
  const fixed = parameters.filter(({ type }) => type.kind !== 'pack');
  return {
    least: fixed.filter(({ hasDefault }) => !hasDefault).length,
    most: isVariadic || fixed.length < parameters.length ? Infinity : fixed.length,
  };
}

function mayConvertTo(parts: CodeParts, target: Type): boolean {
  const owner = classOf(target);
  if (!owner) return true;
  return (
    owner.declaration.gaps.length > 0 ||
    owner.members.some(({ declaration }) => declaration.kind === 'using') ||
    parts.specialMembers
      .constructorsOf(owner)
      .some(({ declaration }) => arityOf(declaration).least <= 1 && arityOf(declaration).most >= 1)
  );
}

function mayConvertFrom(parts: CodeParts, source: Type): boolean {
  const owner = classOf(source);
  if (!owner || parts.hierarchy.unresolvedBasesOf(owner).length) return true;
  return parts.hierarchy
    .withBases(owner)
    .some(
      (each) =>
        each.declaration.gaps.length ||
        each.methods.some(({ declaration }) => declaration.name.startsWith('operator ')),
    );
}

function argumentFit(parts: CodeParts, { expression, type }: Argument, parameter: Type): Fit {
  const given = type();
  if (!given) return 'possible';
  const [source, target] = [decayed(bare(given)), bare(parameter)];
  if (/[#?]/.test(target.key) || source.kind === 'parameter' || target.kind === 'parameter') return 'possible';
  const verdict = compareTypes(source, target);
  if (verdict === 'same')
    return parameter.kind === 'rvalue' || (parameter.kind === 'lvalue' && !isConst(parameter) && isConst(given))
      ? 'possible'
      : 'exact';
  if (verdict === 'unknown') return 'possible';
  if (source.kind === 'builtin' && target.kind === 'builtin') return 'converted';
  if (source.kind === 'pointer' && target.kind === 'builtin') return target.key === 'bool' ? 'converted' : 'impossible';
  const isNumber = source.kind === 'builtin' && !(expression.kind === 'literal' && /^0+[uUlL]*$/.test(expression.text));
  if (isNumber && (target.kind === 'pointer' || target.kind === 'enum' || target.key.startsWith('std::basic_string')))
    return 'impossible';
  if (source.key.startsWith('std::basic_string') && (target.kind === 'builtin' || target.kind === 'pointer'))
    return 'impossible';
  const [from, to] = [classOf(source), classOf(target)];
  if (from && to && parts.hierarchy.isOrDerivesFrom(from, to)) return 'converted';
  const isPlain = (each: Type): boolean => each.kind === 'builtin' || each.kind === 'pointer' || each.kind === 'enum';
  if (!from && !to) return 'possible';
  return (isPlain(source) || !mayConvertFrom(parts, source)) && (isPlain(target) || !mayConvertTo(parts, target))
    ? 'impossible'
    : 'possible';
}

export function fitOf(parts: CodeParts, call: MemberUse, method: Method): Fit {
  const { args } = call;
  if (!args || args.some(({ expression }) => expression.kind === 'unary' && expression.operator === '...'))
    return 'possible';
  const { least, most } = arityOf(method.declaration);
  if (args.length < least || args.length > most) return 'impossible';
  const object = call.form === 'qualified' ? undefined : call.object();
  if (object && isConst(object) && !isStatic(method) && !/^const|\?/.test(method.declaration.qualifiers))
    return 'impossible';
  const parameters = parts.overrides.parametersOf(method);
  const fits = args.map((argument, i) =>
    parameters[i] && parameters[i].kind !== 'pack' ? argumentFit(parts, argument, parameters[i]) : 'possible',
  );
  return (['impossible', 'possible', 'converted'] as const).find((fit) => fits.includes(fit)) ?? 'exact';
}

/** Whether some call could suit both functions equally, were they overloads of one class. */
export function mayCollide(parts: CodeParts, a: Method, b: Method): boolean {
  const [one, other] = [arityOf(a.declaration), arityOf(b.declaration)];
  const count = Math.max(one.least, other.least);
  if (count > Math.min(one.most, other.most)) return false;
  const [first, second] = [a, b].map((method) => parts.overrides.parametersOf(method).slice(0, count)) as [
    Type[],
    Type[],
  ];
  const differ = (type: Type, rival: Type | undefined): boolean => {
    if (!rival) return false;
    const bothReferences = isReference(type) && isReference(rival);
    return (
      (bothReferences ? compareTypes(type, rival) : compareTypes(bare(type), bare(rival))) === 'different' &&
      !(type.key.includes('#') && rival.key.includes('#'))
    );
  };
  const [left, right] = [a.declaration.qualifiers, b.declaration.qualifiers];
  const objectDecides =
    left !== right &&
    left.includes('&') === right.includes('&') &&
    !isStatic(a) &&
    !isStatic(b) &&
    !(left + right).includes('?');
  return !objectDecides && !first.some((type, i) => differ(type, second[i]));
}
