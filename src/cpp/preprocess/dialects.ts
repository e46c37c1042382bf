// Objective-C++ and COM, rewritten to the standard C++ that they hold.
import { wordSet } from '../../support/collections.js';
import { SPELLING_MACROS } from './framework-macros.js';
import { type Token, tokenAt } from './tokens.js';

const OBJECTIVE_C_DECLARATIONS = wordSet('interface implementation protocol class import compatibility_alias');
const BEFORE_DECLARATION = wordSet('; { } > ] : typedef export');
const LONGEST_HEAD = 40;

function isSpelledByMacro({ macro }: Token): boolean {
  return macro !== undefined && SPELLING_MACROS.has(macro);
}

export function isOfDialect(token: Token): boolean {
  return token.text === '@' || token.text === 'interface' || token.text === '__interface' || isSpelledByMacro(token);
}

/** The last token of the Objective-C declaration whose `@` is at `at`, or undefined for an expression such as `@protocol(P)`. */
function objectiveCEnd(tokens: readonly Token[], at: number): number | undefined {
  const keyword = tokens[at + 1]?.text ?? '';
  if (!OBJECTIVE_C_DECLARATIONS.has(keyword) || tokens[at + 2]?.kind !== 'word') return undefined;
  const hasBody =
    keyword === 'interface' ||
    keyword === 'implementation' ||
    (keyword === 'protocol' && !/^[,;]$/.test(tokens[at + 3]?.text ?? ''));
  for (let i = at + 2; i < tokens.length; i++)
    if (hasBody ? tokens[i]!.text === 'end' && tokens[i - 1]!.text === '@' : tokens[i]!.text === ';') return i;
  return tokens.length;
}

/** `interface` is a macro for `struct` on Windows, and an ordinary name elsewhere. */
function isClassKey(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1];
  if (before && before.kind !== 'include' && !BEFORE_DECLARATION.has(before.text)) return false;
  let [names, depth] = [0, 0];
  for (const { kind, text } of tokens.slice(at + 1, at + LONGEST_HEAD)) {
    if (text === '[' || text === ']') depth += text === '[' ? 1 : -1;
    else if (depth > 0) continue;
    else if (kind === 'word') names++;
    else
      return names > 0 && (text === '{' || text === ':' || (text === ';' && before?.text === 'typedef' && names > 1));
  }
  return false;
}

/** `THIS` and `THIS_` declare the object's parameter for C, and nothing for C++. */
function isObjectParameter(tokens: readonly Token[], at: number): boolean {
  const name = tokens[at - 2];
  return !!name && isSpelledByMacro(name) && /^THIS_?$/.test(tokens[at]!.text);
}

/** Every function of a Microsoft `__interface` is pure virtual without saying so. */
function withPureFunctions(members: readonly Token[]): Token[] {
  const result: Token[] = [];
  let statement: Token[] = [];
  for (const token of members) {
    const has = (text: string): boolean => statement.some((each) => each.text === text);
    if (token.text === ';' && has('(') && !has('typedef') && !has('using')) {
      if (!has('virtual')) statement.unshift(tokenAt(statement[0]!, 'word', 'virtual'));
      if (statement.at(-2)?.text !== '=') statement.push(tokenAt(token, 'symbol', '='), tokenAt(token, 'number', '0'));
    }
    statement.push(token);
    if (token.text !== ';' && token.text !== ':') continue;
    for (const each of statement) result.push(each);
    statement = [];
  }
  return result.concat(statement);
}

export function asStandardCpp(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  /** In a `__interface`: where it starts in the result, and how many braces are open. */
  let pure: { start: number; depth: number } | undefined;
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    const { text } = token;
    if (text === '@') {
      const end = objectiveCEnd(tokens, i);
      if (end !== undefined) result.push(tokenAt(token, 'symbol', ';'));
      i = end ?? i;
    } else if (text === '__interface' || (text === 'interface' && isClassKey(tokens, i))) {
      result.push(tokenAt(token, 'word', 'struct'));
      if (text === '__interface') pure ??= { start: result.length, depth: 0 };
    } else if (pure && text === '{') {
      result.push(token);
      if (pure.depth++ === 0) pure.start = result.length;
    } else if (pure && (pure.depth ? text === '}' && --pure.depth === 0 : text === ';')) {
      if (text === '}') for (const each of withPureFunctions(result.splice(pure.start))) result.push(each);
      result.push(token);
      pure = undefined;
    } else if (!isObjectParameter(tokens, i))
      result.push(isSpelledByMacro(token) ? { ...token, macro: undefined } : token);
  }
  return result;
}
