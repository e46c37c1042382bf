import { wordSet } from '../../../support/collections.js';
import type { Token } from '../../preprocess/tokens.js';
import type { NameRef, TypeRef } from '../../syntax/summary.js';
import { readType } from '../../syntax/type-reader.js';
import { BUILTIN_TYPE_WORDS, CLASS_KEYS, isIdentifier } from '../../syntax/words.js';
import type { Cursor } from './cursor.js';
import type { Locals } from './locals.js';

export const AUTO: TypeRef = { kind: 'opaque', text: 'auto' };

const STORAGE = wordSet('static thread_local extern typedef register constexpr constinit inline');
const QUALIFIERS = wordSet('const volatile __restrict __restrict__');
const POINTER_OPERATORS = wordSet('* & &&');
const AFTER_TEMPLATE_ARGUMENTS = wordSet('( :: { ) , ; ... && || == != ? : ] } .');

export interface Specifiers {
  tokens: Token[];
  storage: string[];
  /** Whether a keyword shows that this is a type. */
  isCertain: boolean;
}

export interface Declarator {
  name: Token | undefined;
  type: TypeRef;
}

function typeFrom(tokens: readonly Token[]): TypeRef {
  const [first, second] = tokens;
  if (!second && isIdentifier(first)) return { kind: 'named', name: [{ name: first.text }] };
  return !second && first?.text === 'auto' ? AUTO : readType(tokens);
}

/** Finds where names, types and declarators end among statements. */
export class TypeSyntax {
  constructor(
    private readonly cursor: Cursor,
    private readonly locals: Locals,
  ) {}

  startsName(): boolean {
    return isIdentifier(this.cursor.token) || this.cursor.peek() === '::' || this.cursor.peek() === 'operator';
  }

  /** In a type, every `<` opens arguments. In an expression, what stands around it must say so. */
  name(isType: boolean): NameRef {
    const { cursor } = this;
    const name: NameRef = cursor.accept('::') ? [{ name: '' }] : [];
    for (;;) {
      const isTemplate = cursor.accept('template');
      const tilde = cursor.accept('~') ? '~' : '';
      if (!isIdentifier(cursor.token)) cursor.fail();
      const text = tilde + cursor.next();
      const end = cursor.peek() === '<' ? cursor.list.anglesEnd(cursor.at) : 0;
      if (end && (isType || isTemplate || this.holdsArguments(end))) {
        name.push({ name: text, args: cursor.list.splitAtCommas(cursor.at + 1, end - 1).map(typeFrom) });
        cursor.at = end;
      } else name.push({ name: text });
      if (cursor.peek() !== '::' || cursor.peek(1) === '*') return name;
      cursor.at++;
    }
  }

  /** Undefined, with the position as it was, where no type starts here. */
  specifiers(): Specifiers | undefined {
    const { cursor } = this;
    const start = cursor.at;
    const found: Specifiers = { tokens: [], storage: [], isCertain: false };
    let hasType = false;
    for (;;) {
      const [text, from] = [cursor.peek(), cursor.at];
      if (STORAGE.has(text)) found.storage.push(cursor.next());
      else if ((text === 'alignas' || text === '__attribute__') && cursor.at++ >= 0) cursor.skip();
      else if (text === 'typename' || text === 'enum' || CLASS_KEYS.has(text)) cursor.at++;
      else if (QUALIFIERS.has(text) || BUILTIN_TYPE_WORDS.has(text) || text === 'auto') {
        hasType ||= !QUALIFIERS.has(text);
        found.tokens.push(cursor.tokens[cursor.at++]!);
      } else if (!hasType && text === 'decltype') {
        cursor.at = cursor.list.skip(from + 1);
        if (cursor.peek() === '::') cursor.at = cursor.list.nameEnd(cursor.at);
        found.tokens.push(...cursor.list.slice(from, cursor.at));
        hasType = true;
      } else if (!hasType && this.startsName() && (!this.locals.find(text) || cursor.peek(1) === '::')) {
        cursor.at = cursor.list.nameEnd(from);
        if (cursor.at === from) break;
        // A concept before `auto` says nothing of the type.
        hasType = cursor.peek() !== 'auto';
        if (hasType) found.tokens.push(...cursor.list.slice(from, cursor.at));
        continue;
      } else break;
      found.isCertain = true;
    }
    if (!hasType) cursor.at = start;
    return hasType ? found : undefined;
  }

  /** A parenthesis after the name is left, as it opens an initialiser far more often than parameters. */
  declarator({ tokens }: Specifiers, takesArrays = true): Declarator {
    const { cursor } = this;
    const start = cursor.at;
    this.skipPointerOperators();
    let name: Token | undefined;
    if (this.isAtNestedDeclarator()) {
      const [open, end] = [cursor.at, cursor.list.skip(cursor.at)];
      name = isIdentifier(cursor.tokens[end - 2]) ? cursor.tokens[end - 2] : undefined;
      cursor.at = cursor.list.skip(end);
      while (QUALIFIERS.has(cursor.peek()) || /^(?:&&?|noexcept)$/.test(cursor.peek())) cursor.at++;
      const type = this.memberFunctionPointer([...tokens, ...cursor.list.slice(start, open)], open);
      if (type) return { name, type };
    } else if (isIdentifier(cursor.token)) name = cursor.tokens[cursor.at++];
    while (takesArrays && name && cursor.peek() === '[') cursor.skip();
    return {
      name,
      type: typeFrom([...tokens, ...cursor.list.slice(start, cursor.at).filter((each) => each !== name)]),
    };
  }

  /** A type with nothing after it but `*` and `&`. */
  plainType(specifiers: Specifiers): TypeRef {
    const start = this.cursor.at;
    this.skipPointerOperators();
    return typeFrom([...specifiers.tokens, ...this.cursor.list.slice(start, this.cursor.at)]);
  }

  typeBetween(start: number, end: number): TypeRef {
    return typeFrom(this.cursor.list.slice(start, end));
  }

  skipPointerOperators(): void {
    const { cursor } = this;
    for (;;) {
      if (POINTER_OPERATORS.has(cursor.peek()) || QUALIFIERS.has(cursor.peek()) || cursor.peek() === '...') cursor.at++;
      else if (this.memberPointerEnd(cursor.at)) cursor.at = this.memberPointerEnd(cursor.at);
      else return;
    }
  }

  /** As in `(*f)(int)`, `(&a)[3]` and `(C::*m)()`. */
  isAtNestedDeclarator(): boolean {
    const { list, at } = this.cursor;
    return (
      list.text(at) === '(' &&
      (POINTER_OPERATORS.has(list.text(at + 1)) || this.memberPointerEnd(at + 1) > 0) &&
      /^[([]$/.test(list.text(list.skip(at)))
    );
  }

  /** The type that ends here, if `(C::*` opens at that place. The grammar of declarations reads none without a name. */
  memberFunctionPointer(result: readonly Token[], open: number): TypeRef | undefined {
    const { list, at } = this.cursor;
    const star = list.text(open) === '(' ? this.memberPointerEnd(open + 1) : 0;
    const owner = star ? this.typeBetween(open + 1, star - 2) : undefined;
    if (owner?.kind !== 'named') return undefined;
    return { kind: 'member-pointer', owner: owner.name, of: typeFrom([...result, ...list.slice(list.skip(open), at)]) };
  }

  /** Past `C::*`, or 0. */
  private memberPointerEnd(start: number): number {
    const { list, tokens } = this.cursor;
    let at = start;
    while (isIdentifier(tokens[at]) && list.text(list.skipNested(list.text(at + 1) === '<' ? at + 1 : at)) === '::')
      at = list.skipNested(list.text(at + 1) === '<' ? at + 1 : at) + 1;
    return at > start && list.text(at) === '*' ? at + 1 : 0;
  }

  /** Tells `f<a>(b)` from `f < a && c > (b)`. */
  private holdsArguments(end: number): boolean {
    const { list, at } = this.cursor;
    if (list.text(end) === '::') return true;
    if (end < list.length && !AFTER_TEMPLATE_ARGUMENTS.has(list.text(end))) return false;
    const logical = list.findTopLevel(at + 1, ['&&', '||', '?'], end - 1);
    return logical >= end - 1 || /^(?:>|,|\.\.\.)$/.test(list.text(logical + 1));
  }
}
