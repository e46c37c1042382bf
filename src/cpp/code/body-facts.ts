// Small questions about one body.
import type { ClassInstance, Field } from '../types/class-instance.js';
import { classOf, decayed, lastName } from '../types/types.js';
import {
  type Block,
  type Body,
  type Expression,
  type ExpressionOf,
  expressionsIn,
  operandsOf,
  type Step,
  stepsIn,
} from './body.js';
import type { Expressions } from './expressions.js';
import { NEVER_RETURNING } from './library-functions.js';

export function successorsOf({ exit }: Block): Block[] {
  switch (exit.kind) {
    case 'jump':
      return [exit.to];
    case 'branch':
      return [exit.whenTrue, exit.whenFalse];
    case 'switch':
      return [...exit.cases.map(({ to }) => to), exit.otherwise];
    case 'either':
      return exit.targets;
    case 'try':
      return [exit.to, ...exit.handlers];
    default:
      return [];
  }
}

export function alwaysThrows({ blocks, isPartial }: Body): boolean {
  const reached = new Set(blocks.slice(0, 1));
  for (const block of reached) for (const next of successorsOf(block)) reached.add(next);
  const exits = [...reached].map(({ exit }) => exit.kind);
  return !isPartial && exits.includes('throw') && !exits.includes('return');
}

/** As `(void)unused;` does. */
function onlyMentionsLocal(step: Step): boolean {
  return step.kind === 'evaluate' && step.value.kind === 'local';
}

/** Whether all that it does is to return: nothing, or a literal such as `nullptr` or `-1`. */
export function onlyReturns({ blocks: [first], isPartial }: Body): boolean {
  if (isPartial || first?.exit.kind !== 'return' || !first.steps.every(onlyMentionsLocal)) return false;
  const { value } = first.exit;
  return !value || (value.kind === 'unary' ? value.operand : value).kind === 'literal';
}

/** Whether every path throws, or calls a function that does not come back. */
export function neverReturns(expressions: Expressions, { blocks }: Body): boolean {
  const ends = (step: Step): boolean => {
    const target =
      step.kind === 'evaluate' && step.value.kind === 'call' ? expressions.targetOf(step.value) : undefined;
    if (target?.kind === 'function') return target.callee.declaration.specifiers.includes('noreturn');
    return target?.kind === 'library' && !target.object && NEVER_RETURNING.has(lastName(target.name));
  };
  const reached = new Set(blocks.slice(0, 1));
  for (const block of reached) {
    if (block.steps.some(ends)) continue;
    if (block.exit.kind === 'return') return false;
    for (const next of successorsOf(block)) reached.add(next);
  }
  return true;
}

export function deletionsIn(expressions: Expressions, body: Body, deleted: ClassInstance): ExpressionOf<'delete'>[] {
  return expressionsIn(body).filter((each): each is ExpressionOf<'delete'> => {
    const type = each.kind === 'delete' ? expressions.typeOf(each.operand) : undefined;
    const pointer = type && decayed(type);
    return pointer?.kind === 'pointer' && classOf(pointer.of) === deleted;
  });
}

/** From the initialiser list, and from assignments to fields in the body. */
export function initializerArguments(
  expressions: Expressions,
  body: Body,
): { target: Field | ClassInstance; parameters: number[] }[] {
  const parametersIn = (expression: Expression): number[] =>
    expression.kind === 'local'
      ? [body.parameters.indexOf(expression.variable)].filter((i) => i >= 0)
      : operandsOf(expression).flatMap(parametersIn);
  return stepsIn(body).flatMap((step) => {
    if (step.kind === 'evaluate' && step.value.kind === 'binary' && step.value.operator === '=') {
      const target = expressions.fieldOf(step.value.left);
      return target ? { target, parameters: parametersIn(step.value.right) } : [];
    }
    const initialized = step.kind === 'initialize' ? expressions.initializedBy(step) : undefined;
    const target = initialized && ('field' in initialized ? initialized.field : classOf(initialized.type));
    return target && step.kind === 'initialize'
      ? { target, parameters: step.initializer.args.flatMap(parametersIn) }
      : [];
  });
}
