import { LIMITS } from '../../support/limits.js';
import type { Token } from './tokens.js';

type Operation = (a: bigint, b: bigint) => bigint | boolean;

const BINARY_BY_PRECEDENCE: Record<string, Operation>[] = [
  { '||': (a, b) => !!(a || b), or: (a, b) => !!(a || b) },
  { '&&': (a, b) => !!(a && b), and: (a, b) => !!(a && b) },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => (b ? a / b : 0n), '%': (a, b) => (b ? a % b : 0n) },
];

const BINARY = new Map(
  BINARY_BY_PRECEDENCE.flatMap((level, precedence) =>
    Object.entries(level).map(([text, apply]) => [text, { precedence, apply }] as const),
  ),
);

const UNARY = new Map<string, (a: bigint) => bigint>([
  ['!', (a) => BigInt(!a)],
  ['not', (a) => BigInt(!a)],
  ['~', (a) => ~a],
  ['-', (a) => -a],
  ['+', (a) => a],
]);

function literalValue({ kind, text }: Token): bigint | undefined {
  if (text === 'true' || text === 'false') return BigInt(text === 'true');
  if (kind === 'literal') return /^'[^\\]'$/.test(text) ? BigInt(text.charCodeAt(1)) : undefined;
  const digits = /^(0x[\da-f]{1,32}|0b[01]{1,64}|0[0-7]{0,32}|[1-9]\d{0,32})[ulz]*$/i.exec(
    text.replaceAll("'", ''),
  )?.[1];
  return digits === undefined ? undefined : BigInt(digits.replace(/^0(?=\d)/, '0o'));
}

/** The value of an integer expression of literals, or undefined where it is anything else. */
export function evaluateConstant(tokens: readonly Token[]): bigint | undefined {
  let at = 0;
  let valid = true;
  const accept = (text: string): boolean => tokens[at]?.text === text && ++at > 0;

  function operand(depth: number): bigint {
    const token = tokens[at++];
    if (!token || depth > LIMITS.nesting) return invalid();
    const unary = UNARY.get(token.text);
    if (unary) return unary(operand(depth + 1));
    if (token.text !== '(') return literalValue(token) ?? invalid();
    const value = conditional(depth + 1);
    return accept(')') ? value : invalid();
  }

  function binary(lowest: number, depth: number): bigint {
    let left = operand(depth);
    for (;;) {
      const operator = BINARY.get(tokens[at]?.text ?? '');
      if (!operator || operator.precedence < lowest) return left;
      at++;
      // 65 bits hold both the signed and the unsigned range.
      left = BigInt.asIntN(65, BigInt(operator.apply(left, binary(operator.precedence + 1, depth))));
    }
  }

  function conditional(depth: number): bigint {
    const condition = binary(0, depth);
    if (!accept('?')) return condition;
    const whenTrue = conditional(depth + 1);
    const whenFalse = accept(':') ? conditional(depth + 1) : invalid();
    return condition ? whenTrue : whenFalse;
  }

  function invalid(): bigint {
    valid = false;
    at = tokens.length;
    return 0n;
  }

  const value = conditional(0);
  return valid && at === tokens.length ? value : undefined;
}
