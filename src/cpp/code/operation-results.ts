import type { Pointers } from '../libraries/pointers.js';
import { type Callable, resultOf, type Value } from '../overloads/callable.js';
import type { Overloads } from '../overloads/overloads.js';
import { bare, decayed } from '../types/types.js';
import type { Bodies } from './bodies.js';
import type { Expression, ExpressionOf } from './body.js';
import { binaryResult, lvalue, unaryResult } from './builtin-operators.js';
import type { Operands } from './call-sites.js';
import { functionResult, memberResult } from './library-results.js';
import { deducedType, hasPlaceholder } from './placeholders.js';
import type { Target } from './targets.js';

export interface ResultParts {
  pointers: Pointers;
  overloads: Overloads;
  bodies: Bodies;
}

/** What calls and operators give. */
export class OperationResults {
  constructor(
    private readonly parts: ResultParts,
    private readonly operands: Operands & { targetOf(expression: Expression): Target },
  ) {}

  of(expression: ExpressionOf<'call' | 'index' | 'unary' | 'binary'>): Value | undefined {
    const target = this.operands.targetOf(expression);
    switch (target.kind) {
      case 'function':
        return this.returnedBy(target.callee);
      case 'construct':
        return resultOf(target.type);
      case 'unknown': {
        const [first, ...others] = target.candidates.map((each) => this.returnedBy(each));
        return others.every((each) => each?.type.key === first?.type.key && each?.category === first?.category)
          ? first
          : undefined;
      }
      case 'library': {
        const { name, object, args, templateArgs } = target;
        // `std::move` with three arguments is the algorithm.
        if (!object)
          return functionResult(name, templateArgs, () =>
            args[0] && !args[2] ? this.operands.valueOf(args[0]) : undefined,
          );
        const isNamed = expression.kind === 'call' && expression.callee.kind === 'member' && name !== 'operator()';
        const value = isNamed
          ? this.operands.objectOf(expression.callee as ExpressionOf<'member'>)
          : this.operands.valueOf(object);
        return value && memberResult(this.parts.pointers, value, name, args.length);
      }
      case 'builtin':
        return this.ofBuiltin(expression);
    }
  }

  private ofBuiltin(expression: ExpressionOf<'call' | 'index' | 'unary' | 'binary'>): Value | undefined {
    if (expression.kind === 'binary')
      return binaryResult(
        expression.operator,
        this.operands.valueOf(expression.left),
        this.operands.valueOf(expression.right),
      );
    const operand = this.operands.valueOf(
      expression.kind === 'call'
        ? expression.callee
        : expression.kind === 'index'
          ? expression.object
          : expression.operand,
    );
    if (!operand) return undefined;
    if (expression.kind === 'unary') return unaryResult(expression.operator, operand, expression.isPostfix);
    const pointer = decayed(operand.type);
    if (pointer.kind !== 'pointer') return undefined;
    if (expression.kind === 'index') return lvalue(pointer.of);
    return pointer.of.kind === 'function' ? resultOf(pointer.of.of) : undefined;
  }

  returnedBy(callee: Callable): Value | undefined {
    const { returns, template } = callee.declaration;
    if (!hasPlaceholder(returns)) {
      const type = this.parts.overloads.returnTypeOf(callee);
      // An argument that was not deduced must not pass for a class of the same name.
      return template && /[$?]/.test(bare(type).key) ? undefined : resultOf(type);
    }
    const values = this.parts.bodies
      .ofCallee(callee)
      ?.blocks.flatMap(({ exit }) => (exit.kind === 'return' && exit.value) || []);
    // With `if constexpr`, several returns may differ.
    const value = values?.length === 1 ? this.operands.valueOf(values[0]!) : undefined;
    const type = value && deducedType(returns, value);
    return type && resultOf(type);
  }
}
