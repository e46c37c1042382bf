import { type Token, tokenAt } from '../preprocess/tokens.js';
import { wordSet } from '../../support/collections.js';
import { expressionText } from './code-text.js';
import { hasAttribute } from './normalise.js';
import type { Specifier } from './summary.js';
import type { TokenList } from './token-list.js';
import { ACCESS_WORDS, isIdentifier } from './words.js';

/** One declaration, cut into what the grammar must read and what it need not. */
export interface Slice {
  /** Types and declarators only. */
  head: Token[];
  specifiers: Specifier[];
  isTypedef: boolean;
  isFriend: boolean;
  isDeprecated: boolean;
  hasExplicitObject: boolean;
  requires: string | undefined;
  /** The positions of the declarators that have a width. */
  bitFields: number[];
  /** By the declarator's position. */
  initializers: (Token[] | undefined)[];
  /** A constructor's initialiser list and the braces after it. */
  body?: { start: number; end: number };
  end: number;
}

const KEPT_SPECIFIERS = wordSet('virtual static mutable extern inline constexpr');
const IGNORED_SPECIFIERS = wordSet('_Noreturn constinit thread_local register');
const IGNORED_WITH_OPERAND = wordSet('throw asm __asm __asm__');
const DEFINITIONS = new Map<string, Specifier>([
  ['0', 'pure'],
  ['default', 'defaulted'],
  ['delete', 'deleted'],
]);

/** Past a requires-clause: primary expressions joined by `&&` and `||`. */
export function requiresClauseEnd(list: TokenList, at: number): number {
  let i = at;
  do {
    i++;
    if (list.text(i) === '!') i++;
    if (list.text(i) === 'requires') i = list.skip(list.text(i + 1) === '(' ? list.skip(i + 1) : i + 1);
    else i = list.text(i) === '(' ? list.skip(i) : Math.max(list.nameEnd(i), i + 1);
  } while (/^(?:&&|\|\||and|or)$/.test(list.text(i)));
  return i;
}

export function bothConstraints(first: string | undefined, second: string | undefined): string | undefined {
  return first && second ? `(${first})&&(${second})` : (first ?? second);
}

/** What `explicit` or `noexcept` at `at` says, given its operand. */
function conditionalSpecifier(list: TokenList, at: number, word: 'explicit' | 'noexcept'): Specifier[] {
  const operand = list.text(at + 1) !== '(' ? 'true' : list.text(at + 3) === ')' ? list.text(at + 2) : '';
  return operand === 'true' ? [word] : operand === 'false' ? [] : [`maybe-${word}`];
}

/** Copies a parenthesised group with each default argument as one token, which the grammar takes for a number. */
function copyParameters(list: TokenList, open: number, head: Token[]): void {
  const end = list.skip(open);
  for (let i = open; i < end; i++) {
    const token = list.tokens[i]!;
    if (token.text === '=') {
      // The grammar wants a name between `*` or `&` and a default.
      if (/^(?:\*|&&?|const)$/.test(head.at(-1)!.text)) head.push(tokenAt(token, 'word', ''));
      const valueEnd = list.findTopLevel(i, ',', end - 1);
      head.push(token, tokenAt(token, 'number', expressionText(list.slice(i + 1, valueEnd))));
      i = valueEnd - 1;
    } else if (token.text === '<') {
      const close = Math.min(list.skipNested(i), end);
      for (; i < close; i++) head.push(list.tokens[i]!);
      i--;
    } else if (token.text !== 'register' && !(token.text === 'this' && i === open + 1)) head.push(token);
  }
}

function bodyEnd(list: TokenList, start: number, limit: number): number {
  let i = start;
  // In an initialiser list, a brace after a name initialises it.
  const initialises = (brace: number): boolean =>
    brace > start && (list.tokens[brace - 1]!.kind === 'word' || list.text(brace - 1) === '>');
  while (i < limit && list.text(i) !== ';' && (list.text(i) !== '{' || initialises(i))) i = list.skip(i);
  return Math.min(list.skip(i), limit);
}

export function sliceDeclaration(list: TokenList, start: number, limit: number): Slice {
  const slice: Slice = {
    head: [],
    specifiers: [],
    isTypedef: false,
    isFriend: false,
    isDeprecated: false,
    hasExplicitObject: false,
    requires: undefined,
    bitFields: [],
    initializers: [],
    body: undefined,
    end: limit,
  };
  const { head, specifiers } = slice;
  const endingAt = (end: number): Slice => Object.assign(slice, { end });
  let hasParameters = false;
  let declarator = 0;
  for (let i = start; i < limit;) {
    const token = list.tokens[i]!;
    const { text } = token;
    let next = i + 1;
    if (hasAttribute(token, 'noreturn') || text === '_Noreturn') specifiers.push('noreturn');
    slice.isDeprecated ||= hasAttribute(token, 'deprecated');
    if (text === ';') return endingAt(next);
    if (token.kind === 'word') {
      if (i > start && (ACCESS_WORDS.has(text) || text === 'namespace')) return endingAt(i);
      if (KEPT_SPECIFIERS.has(text) || (hasParameters && (text === 'override' || text === 'final')))
        specifiers.push(text as Specifier);
      else if (text === 'typedef') slice.isTypedef = true;
      else if (text === 'friend') slice.isFriend = true;
      else if (text === 'consteval') specifiers.push('constexpr');
      else if (text === 'explicit' || text === 'noexcept' || IGNORED_WITH_OPERAND.has(text)) {
        if (text === 'explicit' || text === 'noexcept') specifiers.push(...conditionalSpecifier(list, i, text));
        else if (text === 'throw' && list.text(i + 2) === ')') specifiers.push('noexcept');
        if (list.text(next) === '(') next = list.skip(next);
      } else if (text === 'requires') {
        next = requiresClauseEnd(list, i);
        slice.requires = expressionText(list.slice(i + 1, next));
      } else if (text !== 'try' && !IGNORED_SPECIFIERS.has(text)) head.push(token);
    } else if (text === '~' && isIdentifier(list.tokens[next])) {
      head.push(tokenAt(token, 'word', `~${list.text(next++)}`));
    } else if (text === '(') {
      hasParameters ||= list.text(i - 1) !== 'decltype';
      slice.hasExplicitObject ||= list.text(i + 1) === 'this' && list.text(i - 1) !== 'decltype';
      next = list.skip(i);
      if (list.text(i - 1) === 'decltype') head.push(...list.slice(i, next));
      else copyParameters(list, i, head);
    } else if (hasParameters && (text === '{' || text === ':')) {
      let end = bodyEnd(list, i, limit);
      slice.body = { start: i, end };
      while (list.text(end) === 'catch') end = list.skip(list.skip(end + 1));
      return endingAt(end);
    } else if (text === '=' || text === '{' || text === ':') {
      next = list.findTopLevel(i, [',', ';'], limit);
      const definition = hasParameters && text === '=' ? DEFINITIONS.get(list.text(i + 1)) : undefined;
      if (definition) specifiers.push(definition);
      if (definition && list.text(i + 2) === '{') return endingAt(list.skip(i + 2));
      if (text === ':') slice.bitFields.push(declarator);
      else slice.initializers[declarator] = list.slice(text === '=' ? i + 1 : i, next);
    } else if (token.kind !== 'include') {
      if (text === ',') {
        declarator++;
        hasParameters = false;
      }
      next = Math.min(list.skipNested(i), limit);
      for (let j = i; j < next; j++) head.push(list.tokens[j]!);
    }
    i = next;
  }
  return slice;
}
