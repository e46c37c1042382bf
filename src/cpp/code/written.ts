// What a body writes, with nothing resolved.
import type { NameRef, TypeRef } from '../syntax/summary.js';
import { spellName, spellType } from '../types/spelling.js';
import {
  type Body,
  type Expression,
  expressionsIn,
  operandsOf,
  stepsIn,
  withLambdas,
  type WrittenType,
} from './body.js';

/** Equal for two expressions that are written alike, on whatever lines. */
export function spell(expression: Expression): string {
  const own =
    expression.kind === 'local'
      ? expression.variable.name
      : expression.kind === 'name' || expression.kind === 'member'
        ? spellName(expression.name)
        : 'operator' in expression
          ? expression.operator
          : 'type' in expression && expression.type
            ? spellType(expression.type)
            : 'text' in expression
              ? expression.text
              : expression.kind;
  return `${own}(${operandsOf(expression).map(spell).join()})`;
}

export function namesWithin(type: TypeRef): NameRef[] {
  if (type.kind === 'named') return [type.name, ...type.name.flatMap(({ args = [] }) => args.flatMap(namesWithin))];
  const inner = type.kind === 'function' ? [type.of, ...type.parameters] : 'of' in type ? [type.of] : [];
  return inner.flatMap(namesWithin);
}

export function typesIn(body: Body): WrittenType[] {
  const ofSteps = stepsIn(body).flatMap((step): WrittenType[] => {
    if (step.kind === 'declare') return [{ ...step.variable, type: step.variable.written }];
    const isField = step.kind === 'initialize' && step.place.definition.owner?.membersNamed(step.name[0]!.name).length;
    return step.kind === 'initialize' && !isField ? [{ ...step, type: { kind: 'named', name: step.name } }] : [];
  });
  const parameters = withLambdas(body)
    .slice(1)
    .flatMap((lambda) => lambda.parameters.map((each) => ({ ...each, type: each.written })));
  const ofExpressions: WrittenType[] = [];
  for (const each of expressionsIn(body)) {
    const isNamed = each.kind === 'name' || each.kind === 'member';
    const types = isNamed ? each.name.at(-1)!.args : 'type' in each && each.type && [each.type];
    if (types) for (const type of types) ofExpressions.push({ type, line: each.line, place: each.place });
  }
  return [...ofSteps, ...parameters, ...body.aliases, ...ofExpressions];
}
