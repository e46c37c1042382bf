import { closingParenthesis } from '../preprocess/expander.js';
import { spell, type Token, tokenAt } from '../preprocess/tokens.js';
import { TokenList } from './token-list.js';

const NUMBERED_MOCK = /^MOCK_(CONST_)?METHOD\d+(_T)?$/;
const LONGEST_CONVERSION_TYPE = 64;

/** Where the name that starts with `operator` at `at` ends. */
function operatorNameEnd(tokens: readonly Token[], at: number): number {
  const first = tokens[at + 1];
  if (!first) return at + 1;
  if (first.text === '(' || first.text === '[') return at + 3;
  if (first.text === 'new' || first.text === 'delete') return at + (tokens[at + 2]?.text === '[' ? 4 : 2);
  if (first.kind === 'symbol' && first.text !== '::') return at + 2;
  let angles = 0;
  for (let end = at + 1; end < Math.min(tokens.length, at + LONGEST_CONVERSION_TYPE); end++) {
    const { text } = tokens[end]!;
    if (text === ';' || (angles <= 0 && (text === '(' || text === ')' || text === ','))) return end;
    angles += text === '<' ? 1 : text === '>' ? -1 : text === '>>' ? -2 : 0;
  }
  return at + 2;
}

function attributeEnd(tokens: readonly Token[], at: number): number {
  let depth = 0;
  for (let i = at; i < tokens.length; i++) {
    if (tokens[i]!.text === '[') depth++;
    else if (tokens[i]!.text === ']' && --depth === 0) return i + 1;
  }
  return tokens.length;
}

function unwrapped(tokens: Token[]): Token[] {
  return tokens[0]?.text === '(' && closingParenthesis(tokens, 0) === tokens.length - 1 ? tokens.slice(1, -1) : tokens;
}

/** GoogleMock's macros take a signature apart in ways that a table of replacements cannot put together again. */
function mockedFunction(macro: Token, operands: Token[]): Token[] {
  const symbol = (text: string): Token => tokenAt(macro, 'symbol', text);
  const split = (tokens: Token[]): Token[][] => new TokenList(normalise(tokens, false)).splitAtCommas(0);
  const [first = [], second = [], parameters = [], qualifiers = []] = split(operands);
  if (macro.text !== 'MOCK_METHOD') {
    const open = new TokenList(second).findTopLevel(0, '(');
    const constness = macro.text.includes('CONST') ? [tokenAt(macro, 'word', 'const')] : [];
    return [...second.slice(0, open), ...first, ...second.slice(open), ...constness, symbol(';')];
  }
  const list = split(unwrapped(parameters)).flatMap((each, i) => [...(i ? [symbol(',')] : []), ...unwrapped(each)]);
  const kept = ['const', '&', '&&', 'override'].flatMap((text) => qualifiers.filter((token) => token.text === text));
  return [...unwrapped(first), ...second, symbol('('), ...list, symbol(')'), ...kept, symbol(';')];
}

const ATTRIBUTE = /^(?:__)?(noreturn|deprecated)(?:__)?$/;

/** A token carries the attributes that stood just before it. */
type Attributed = Token & { attributes?: string[] };

export function hasAttribute(token: Attributed | undefined, name: 'noreturn' | 'deprecated'): boolean {
  return token?.attributes?.includes(name) ?? false;
}

/** Drops attributes, makes each operator's name one word, and splits `>>` so that angle brackets pair up. */
export function normalise(tokens: readonly Token[], expandsMocks = true): Token[] {
  const result: Token[] = [];
  let attributes: string[] | undefined;
  for (let i = 0; i < tokens.length; i++) {
    const token: Attributed = attributes ? { ...tokens[i]!, attributes } : tokens[i]!;
    attributes = undefined;
    const { text } = token;
    if (text === 'operator') {
      const end = operatorNameEnd(tokens, i);
      result.push({ ...token, text: spell(tokens.slice(i, end)) });
      i = end - 1;
    } else if (text === '>>') {
      result.push(tokenAt(token, 'symbol', '>'), { ...tokenAt(token, 'symbol', '>'), spaced: false });
    } else if (text === '[' && tokens[i + 1]?.text === '[') {
      const end = attributeEnd(tokens, i);
      const known = tokens.slice(i, end).flatMap((each) => ATTRIBUTE.exec(each.text)?.[1] ?? []);
      attributes = known.length ? [...(token.attributes ?? []), ...known] : token.attributes;
      i = end - 1;
    } else if (
      expandsMocks &&
      text[0] === 'M' &&
      (text === 'MOCK_METHOD' || NUMBERED_MOCK.test(text)) &&
      tokens[i + 1]?.text === '('
    ) {
      const close = closingParenthesis(tokens, i + 1);
      for (const each of mockedFunction(token, tokens.slice(i + 2, close))) result.push({ ...each, macro: text });
      i = close;
    } else result.push(token);
  }
  return result;
}
