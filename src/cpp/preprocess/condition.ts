import { evaluateConstant } from './constant-expression.js';
import { closingParenthesis, Expander, Expansion } from './expander.js';
import type { Macro } from './macro.js';
import { type Token, tokenAt, tokenize } from './tokens.js';

export interface ConditionContext {
  find(name: string): Macro | undefined;
  hasInclude(header: string): boolean;
}

const COMPILER_QUERIES = new Set(['__has_include', '__has_cpp_attribute', '__has_attribute', '__has_builtin']);

export function isDefined(name: string, context: Pick<ConditionContext, 'find'>): boolean {
  return context.find(name) !== undefined || COMPILER_QUERIES.has(name);
}

/** Expands everything but the operands of `defined`, which macros may produce too. */
function expand(tokens: readonly Token[], context: ConditionContext): Token[] {
  let at = 0;
  let expanding = true;
  const expander = new Expander(
    () => tokens[at++],
    new Expansion((name) => (expanding ? context.find(name) : undefined)),
  );
  const result: Token[] = [];
  for (let token = expander.next(); token; token = expander.next()) {
    if (token.text !== 'defined') {
      result.push(token);
      continue;
    }
    expanding = false;
    let operand = expander.next();
    if (operand?.text === '(') {
      operand = expander.next();
      expander.next();
    }
    expanding = true;
    result.push(tokenAt(token, 'number', operand && isDefined(operand.text, context) ? '1' : '0'));
  }
  return result;
}

/** The truth of an `#if`. A name that is no macro counts as 0, with its arguments if it has any. */
export function evaluateCondition(text: string, context: ConditionContext): boolean {
  const tokens = expand(tokenize(text), context);
  const constant: Token[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    if (token.kind !== 'word' || /^(?:true|and|or|not)$/.test(token.text)) {
      constant.push(token);
      continue;
    }
    const close = tokens[i + 1]?.text === '(' ? closingParenthesis(tokens, i + 1) : i;
    const operand = tokens
      .slice(i + 2, close)
      .map((each) => each.text)
      .join('');
    const holds = token.text === '__has_include' ? context.hasInclude(operand) : COMPILER_QUERIES.has(token.text);
    constant.push(tokenAt(token, 'number', holds ? '1' : '0'));
    i = close;
  }
  return Boolean(evaluateConstant(constant));
}
