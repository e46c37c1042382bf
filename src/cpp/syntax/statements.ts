// What a function body does, reduced to what the rules ask about.
import type { NameRef, TypeRef } from './summary.js';

type At<Shape> = Shape & { line: number };

export type Expression = At<
  | { kind: 'name'; name: NameRef }
  | { kind: 'this' }
  | { kind: 'literal'; text: string }
  | { kind: 'member'; object: Expression; isArrow: boolean; name: NameRef }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  | { kind: 'index'; object: Expression; args: Expression[] }
  | { kind: 'new'; type: TypeRef; args: Expression[]; isArray: boolean }
  | { kind: 'delete'; operand: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  /** Assignments too. */
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'conditional'; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: 'cast'; type: TypeRef; operand: Expression }
  /** `{a, b}`, with or without a type before it. */
  | { kind: 'braces'; type?: TypeRef; args: Expression[] }
  | { kind: 'lambda'; body: Statement[] }
  | { kind: 'other'; args: Expression[] }
>;

export type Statement = At<
  | { kind: 'expression'; value: Expression }
  /** A parameter has no `args`, and neither has a loop's variable, which runs over `range`. */
  | { kind: 'variable'; name: string; type: TypeRef; args?: Expression[]; range?: Expression }
  | { kind: 'alias'; name: string; type: TypeRef }
  | { kind: 'using'; name: string }
  /** One entry of a constructor's initialiser list. */
  | { kind: 'initializer'; name: NameRef; args: Expression[] }
  | { kind: 'if'; condition: Expression; then: Statement[]; otherwise: Statement[] }
  | { kind: 'return'; value?: Expression }
  | { kind: 'throw' }
  /** `isConditional` for loops, switches and handlers. */
  | { kind: 'block'; body: Statement[]; isConditional: boolean }
  | { kind: 'unreadable' }
>;

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'member':
      return [expression.object];
    case 'call':
      return [expression.callee, ...expression.args];
    case 'index':
      return [expression.object, ...expression.args];
    case 'binary':
      return [expression.left, expression.right];
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    default:
      return 'operand' in expression ? [expression.operand] : 'args' in expression ? expression.args : [];
  }
}
