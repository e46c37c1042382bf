import { type Token, tokenAt } from '../preprocess/tokens.js';
import { childAt, parse } from './grammar.js';
import type { Reading } from './repairs.js';
import type { Parameter } from './summary.js';
import { TokenList } from './token-list.js';
import { TypeReader } from './type-reader.js';
import { isIdentifier } from './words.js';

const MOST_REMEMBERED = 50_000;

let known = new Map<string, Parameter | undefined>();

/** `T (&a)[3]` is an expression too. After a lone `int`, which is none, it can only be a parameter. */
function parseParameter(written: readonly Token[], isCertain = false): Parameter | undefined {
  const at = (kind: Token['kind'], text: string): Token => tokenAt(written[0]!, kind, text);
  const before = isCertain ? [at('word', 'int'), at('symbol', ',')] : [];
  const tokens = [at('word', 'void'), at('word', 'f'), at('symbol', '('), ...before, ...written, at('symbol', ')')];
  const parsed = parse('declaration', tokens);
  const list = parsed && !parsed.hasError ? childAt(childAt(parsed.node, 'declarator'), 'parameters') : undefined;
  // A list that ends in C's `...` is left to the whole declaration.
  return list?.children.at(-1)?.end === tokens.length - 1
    ? new TypeReader(tokens).parametersOf(list)[+isCertain]
    : undefined;
}

function readParameter(tokens: readonly Token[], start: number, end: number): Parameter | undefined {
  let text = '';
  for (let i = start; i < end; i++) text += `${tokens[i]!.text} `;
  const remembered = known.get(text);
  if (remembered || start === end) return remembered;
  if (known.size >= MOST_REMEMBERED) known = new Map();
  const parameter = parseParameter(tokens.slice(start, end));
  known.set(text, parameter);
  return parameter;
}

/**
 * Reads a plain function's parameters apart from the rest of it. Whole signatures seldom repeat and their pieces do,
 * so this spares most parsing. Undefined where any piece needs a second try.
 */
export function splitParameters(
  head: Token[],
  isFunction: boolean,
): { reading: Reading; parameters: Parameter[] } | undefined {
  const open = head.findIndex(({ text }) => text === '(');
  if (open < 0 || head[open + 1]?.text === ')' || !isIdentifier(head[open - 1])) return undefined;
  const list = new TokenList(head);
  const close = list.skip(open) - 1;
  if (
    close <= open ||
    list.findTopLevel(0, '(') !== open ||
    list.findTopLevel(close + 1, ['(', '[', ',']) < head.length
  )
    return undefined;
  const parameters: Parameter[] = [];
  for (const [start, end] of list.rangesBetweenCommas(open + 1, close)) {
    const isAmbiguous = isFunction && list.findTopLevel(start, '(', end) < end;
    const parameter =
      readParameter(head, start, end) ?? (isAmbiguous ? parseParameter(list.slice(start, end), true) : undefined);
    if (!parameter) return undefined;
    parameters.push(parameter);
  }
  const tokens = head.toSpliced(open + 1, close - open - 1);
  const parsed = parse('declaration', tokens);
  return parsed && !parsed.hasError ? { reading: { node: parsed.node, tokens, dropped: [] }, parameters } : undefined;
}
