// The values of arguments, as far as telling two of them apart needs.
import type { Expression, ExpressionOf, Variable } from '../code/body.js';
import { evaluateConstant } from '../preprocess/constant-expression.js';
import { tokenize } from '../preprocess/tokens.js';
import type { Callable } from '../overloads/callable.js';
import type { Entry } from '../names/file-table.js';
import { isStatic } from '../types/class-instance.js';
import { allOf, numberOf } from '../types/compare-types.js';
import { bare, type Type, type Verdict } from '../types/types.js';
import type { BodyParts } from './parts.js';

/** Undefined is a value that is not known. */
export type Constant =
  | { kind: 'number'; value: bigint | number }
  | { kind: 'text'; value: string }
  /** `T(a, b)`, or without a type `{a, b}`. */
  | { kind: 'object'; type: string | undefined; args: Constant[] }
  | undefined;

/** What a parameter was given. */
export type Given = (parameter: Variable) => Expression | undefined;

const MOST_NAMES_FOLLOWED = 8;
const FLOATING = /^((?:\d*\.\d*|\d+)(?:e[-+]?\d+)?)[fl]?$/i;
const PLAIN_STRING = /^(?:u8|[uUL])?"([^"\\]*)"$/;
const FLOATING_OPERATIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const number = (value: bigint | number | undefined): Constant =>
  value === undefined ? undefined : { kind: 'number', value };

const integer = (text: string): Constant => number(evaluateConstant(tokenize(text)));

function literal({ text, place }: ExpressionOf<'literal'>): Constant {
  if (text === 'nullptr' || text === '__null') return number(0n);
  // A body does not keep what its strings and characters say; an expression lowered on its own does.
  if (/["']$/.test(text) && place.definition.declaration.name) return undefined;
  const [string, floating] = [PLAIN_STRING.exec(text)?.[1], FLOATING.exec(text)?.[1]];
  if (string !== undefined) return { kind: 'text', value: string };
  return integer(text) ?? number(floating === undefined ? undefined : Number(floating));
}

function operate(operator: string, left: Constant, right: Constant): Constant {
  if (left?.kind !== 'number' || right?.kind !== 'number') return undefined;
  const [a, b] = [left.value, right.value];
  if (typeof a === 'number' || typeof b === 'number')
    return number(FLOATING_OPERATIONS[operator]?.(Number(a), Number(b)));
  // Only these give the same bits whether or not an operand is unsigned.
  return (a < 0 || b < 0) && !/^(?:[-+*|&^]|<<)$/.test(operator) ? undefined : integer(`(${a})${operator}(${b})`);
}

function converted(constant: Constant, type: Type): Constant {
  const { kind, key } = bare(type);
  if (kind !== 'builtin' && kind !== 'enum' && kind !== 'pointer') return constant;
  if (constant?.kind === 'object')
    return constant.type ? undefined : converted(constant.args.length ? constant.args[0] : number(0n), type);
  if (constant?.kind !== 'number') return kind === 'pointer' ? constant : undefined;
  const { value } = constant;
  if (key === 'bool') return number(BigInt(!!value));
  if (key === 'float' || key.endsWith('double')) return number(Number(value));
  return number(typeof value === 'bigint' ? value : Number.isFinite(value) ? BigInt(Math.trunc(value)) : undefined);
}

function compare(a: Constant, b: Constant): Verdict {
  if (!a || !b) return 'unknown';
  if (a.kind === 'number' && b.kind === 'number') {
    const [one, other] = [a.value, b.value];
    if (typeof one === 'number' || typeof other === 'number')
      return Math.fround(Number(one)) === Math.fround(Number(other)) ? 'same' : 'different';
    const mayWrapRound = one < 0 !== other < 0 && (one - other) % 256n === 0n;
    return one === other ? 'same' : mayWrapRound ? 'unknown' : 'different';
  }
  if (a.kind === 'text' && b.kind === 'text') return a.value === b.value ? 'same' : 'different';
  if (a.kind === 'object' && b.kind === 'object')
    return a.args.length === b.args.length && (!a.type || !b.type || a.type === b.type)
      ? allOf(a.args.map((each, i) => compare(each, b.args[i])))
      : 'unknown';
  const [text, other] = a.kind === 'text' ? [a, b] : [b, a];
  if (text.kind !== 'text') return 'unknown';
  if (other.kind === 'object' && other.args.length) return other.args[1] ? 'unknown' : compare(text, other.args[0]);
  return text.value ? 'different' : 'unknown';
}

/** Evaluates literals, operators, casts, enumerators and named constants. */
export class ConstantValues {
  /** The declarations of the constants that were read. */
  readonly sources: { path: string; line: number }[] = [];

  constructor(
    private readonly parts: BodyParts,
    private readonly given: Given = () => undefined,
  ) {}

  /** Whether the two give a parameter of that type one value. */
  compare(a: Expression, b: Expression, type: Type): Verdict {
    return compare(converted(this.of(a, 0), type), converted(this.of(b, 0), type));
  }

  private of(expression: Expression | undefined, depth: number): Constant {
    const { expressions } = this.parts;
    const of = (operand: Expression | undefined): Constant => this.of(operand, depth);
    switch (expression?.kind) {
      case 'literal':
        return literal(expression);
      case 'local':
        return of(this.given(expression.variable));
      case 'name':
        return depth < MOST_NAMES_FOLLOWED ? this.named(expression, depth + 1) : undefined;
      case 'unary': {
        const [{ operator }, operand] = [expression, of(expression.operand)];
        if (operator === '-' || operator === '+') return operate(operator, number(0n), operand);
        return operand?.kind === 'number' ? integer(`${operator}(${operand.value})`) : undefined;
      }
      case 'binary':
        return operate(expression.operator, of(expression.left), of(expression.right));
      case 'cast':
        return converted(of(expression.operand), expressions.resolve(expression.type, expression.place));
      case 'braces':
      case 'call': {
        const args = expression.args.map(of);
        if (expression.kind === 'braces' && !expression.type) return { kind: 'object', type: undefined, args };
        const target = expressions.targetOf(expression);
        if (target.kind !== 'construct') return undefined;
        const isClass = target.type.kind === 'class' || target.type.kind === 'external';
        return converted({ kind: 'object', type: isClass ? target.type.key : undefined, args }, target.type);
      }
      default:
        return undefined;
    }
  }

  private named(expression: ExpressionOf<'name'>, depth: number): Constant {
    const { resolver, bodies, definitions } = this.parts;
    const entry = this.declarationOf(expression);
    if (entry) this.sources.push({ path: entry.scope.path, line: entry.declaration.line });
    if (entry?.declaration.kind !== 'field') {
      const { name, place } = expression;
      const enumeration = entry?.declaration.kind === 'enumerator' ? entry.declaration.enum : undefined;
      const value = numberOf(
        enumeration
          ? resolver.resolveName([{ name: enumeration }, name.at(-1)!], entry!.scope)
          : resolver.resolveName(name, place.scope()),
      );
      if (value !== undefined) return number(BigInt(value));
      const written = entry?.declaration.kind === 'enumerator' ? entry.declaration.value : undefined;
      return written ? this.of(this.parts.expressions.lower(written, entry!.scope), depth) : undefined;
    }
    const { declaration, scope } = entry;
    if (declaration.type.kind !== 'const' && !declaration.specifiers.includes('constexpr')) return undefined;
    const [step] = bodies.of(definitions.place({ declaration, scope }))?.blocks[0]?.steps ?? [];
    const [value, other] = (step?.kind === 'declare' && step.variable.initializer?.args) || [];
    return other ? undefined : converted(this.of(value, depth), resolver.resolve(declaration.type, scope));
  }

  private declarationOf(expression: ExpressionOf<'name'>): Entry | undefined {
    const meaning = this.parts.expressions.meaningOf(expression);
    if (meaning.kind === 'members') {
      const [member, other] = meaning.lookup.candidates;
      return member && !other && isStatic(member) ? { ...member, scope: member.owner.scope } : undefined;
    }
    const parts = expression.name.map(({ name }) => name);
    return meaning.kind === 'value' ? this.parts.globals.find(parts, expression.place).entries[0] : undefined;
  }
}

export function defaultArgumentOf(
  { expressions }: BodyParts,
  { declaration, scope }: Callable,
  index: number,
): Expression | undefined {
  const text = declaration.parameters[index]?.default;
  return text === undefined ? undefined : expressions.lower(text, scope);
}
