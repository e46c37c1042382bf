// The grammar that reads declarations has no symbol table, and fails on `->*`, `new T*[n]`, `p->B::~B()` and
// `c ? a : throw e`. So bodies are read here, by recursive descent, with the local names at hand.
import { wordSet } from '../../../support/collections.js';
import type { TypeRef } from '../../syntax/summary.js';
import { BUILTIN_TYPE_WORDS, isIdentifier } from '../../syntax/words.js';
import type { CastStyle, Expression, Initializer, Place } from '../body.js';
import { ASSIGNMENTS } from '../builtin-operators.js';
import type { Cursor } from './cursor.js';
import type { Locals } from './locals.js';
import type { TypeSyntax } from './type-syntax.js';

const SPELLED_OUT = new Map(
  Object.entries({ and: '&&', or: '||', not: '!', xor: '^', bitand: '&', bitor: '|', compl: '~', not_eq: '!=' }),
);
const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<=>', '<< >>', '+ -', '* / %', '.* ->*'].flatMap((level, i) =>
    level.split(' ').map((operator) => [operator, i + 1] as const),
  ),
);
const PREFIXES = wordSet('! ~ - + * & ++ --');
const UNEVALUATED = wordSet('sizeof alignof __alignof__ noexcept typeid');
const NAMED_CASTS = new Map<string, CastStyle>(
  (['static', 'dynamic', 'const', 'reinterpret'] as const).map((style) => [`${style}_cast`, style]),
);
const BRANCH_HINTS = wordSet('__builtin_expect __builtin_expect_with_probability');

/** The constructs that hold statements or parameters. */
export interface NestedReaders {
  lambda(): Expression;
  requirements(): Expression;
}

export class ExpressionReader {
  hasUnreadable = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly locals: Locals,
    private readonly types: TypeSyntax,
    private readonly nested: NestedReaders,
  ) {}

  full(): Expression {
    let left = this.assignment();
    while (this.cursor.peek() === ',') {
      const at = this.here();
      this.cursor.at++;
      left = { ...at, kind: 'binary', operator: ',', left, right: this.assignment() };
    }
    return left;
  }

  assignment(): Expression {
    const { cursor } = this;
    if (cursor.peek() === '{') return { ...this.here(), kind: 'braces', args: this.list() };
    if (cursor.peek() === 'throw' || cursor.peek() === 'co_yield') {
      const [at, keyword] = [this.here(), cursor.next()];
      const args = /^[;):,]$/.test(cursor.peek()) ? [] : [this.assignment()];
      return { ...at, kind: keyword === 'throw' ? 'throw' : 'other', args };
    }
    const left = this.binary(1);
    const at = this.here();
    if (ASSIGNMENTS.has(cursor.peek()))
      return { ...at, kind: 'binary', operator: cursor.next(), left, right: this.assignment() };
    if (!cursor.accept('?')) return left;
    const whenTrue: Expression = cursor.peek() === ':' ? { ...at, kind: 'other', args: [] } : this.full();
    cursor.expect(':');
    return { ...at, kind: 'conditional', condition: left, whenTrue, whenFalse: this.assignment() };
  }

  /** What follows a declarator, a `new`'s type or a member's name in an initialiser list. */
  initializer(): Initializer {
    const { cursor } = this;
    if (cursor.peek() === '=' && cursor.peek(1) === '{') cursor.at++;
    if (cursor.accept('=')) return { style: 'copy', args: [this.assignment()] };
    if (cursor.peek() === '{') return { style: 'list', args: this.list() };
    return cursor.peek() === '(' ? { style: 'direct', args: this.list() } : { style: 'default', args: [] };
  }

  here(): { line: number; place: Place } {
    return { line: this.cursor.line, place: this.locals.place };
  }

  unreadable(): Expression {
    this.hasUnreadable = true;
    return { ...this.here(), kind: 'unreadable' };
  }

  /** The expressions in the brackets that open here. */
  private list(): Expression[] {
    const { cursor } = this;
    const close = cursor.list.skip(cursor.at) - 1;
    if (close <= cursor.at++) cursor.fail();
    const items: Expression[] = [];
    while (cursor.at < close) {
      const item = cursor.attempt(() => {
        const value = this.item();
        return cursor.at === close || cursor.accept(',') ? value : cursor.fail();
      });
      items.push(item ?? this.unreadable());
      if (!item) cursor.at = cursor.list.findTopLevel(cursor.at, ',', close) + 1;
    }
    cursor.at = close + 1;
    return items;
  }

  private item(): Expression {
    const { cursor } = this;
    const at = this.here();
    if (cursor.peek() === '.') {
      cursor.at += cursor.peek(2) === '=' ? 3 : 2;
      return { ...at, kind: 'other', args: [this.assignment()] };
    }
    const operand = this.assignment();
    return cursor.accept('...') ? { ...at, kind: 'unary', operator: '...', operand, isPostfix: true } : operand;
  }

  private operator(): string {
    const { cursor } = this;
    const text = cursor.peek();
    if (text === '>' && cursor.peek(1) === '>' && !cursor.tokens[cursor.at + 1]!.spaced) return '>>';
    return SPELLED_OUT.get(text) ?? text;
  }

  private binary(lowest: number): Expression {
    let left = this.unary();
    for (;;) {
      const operator = this.operator();
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < lowest) return left;
      const at = this.here();
      this.cursor.at += operator === '>>' ? 2 : 1;
      left = { ...at, kind: 'binary', operator, left, right: this.binary(precedence + 1) };
    }
  }

  private unary(): Expression {
    const { cursor } = this;
    const [at, operator] = [this.here(), this.operator()];
    if (PREFIXES.has(operator) && cursor.next())
      return { ...at, kind: 'unary', operator, operand: this.unary(), isPostfix: false };
    if (cursor.accept('co_await')) return { ...at, kind: 'other', args: [this.unary()] };
    const keyword = cursor.peek(+(operator === '::'));
    if (keyword === 'new' || keyword === 'delete') {
      const isGlobal = cursor.accept('::');
      if (cursor.next() === 'new') return this.allocation(isGlobal);
      const isArray = cursor.accept('[') && cursor.accept(']');
      return { ...at, kind: 'delete', isArray, isGlobal, operand: this.unary() };
    }
    const type = operator === '(' ? cursor.attempt(() => this.typeOfCast()) : undefined;
    if (!type) return this.postfix(this.primary());
    return cursor.peek() === '{'
      ? { ...at, kind: 'braces', type, args: this.list() }
      : { ...at, kind: 'cast', style: 'c', type, operand: this.unary() };
  }

  /** `(T)(x)` and `(T)-x` are left to read as a call and a difference, where nothing shows that `T` is a type. */
  private typeOfCast(): TypeRef {
    const { cursor, types } = this;
    const [start, end] = [cursor.at + 1, cursor.list.skip(cursor.at)];
    cursor.at++;
    const { isCertain } = types.specifiers() ?? cursor.fail();
    const afterSpecifiers = cursor.at;
    types.skipPointerOperators();
    if (types.isAtNestedDeclarator()) cursor.at = cursor.list.skip(cursor.list.skip(cursor.at));
    if (cursor.at !== end - 1 || cursor.peek(-1) === '...') cursor.fail();
    cursor.at = end;
    const startsOperand =
      cursor.token?.kind !== 'symbol' ? !PRECEDENCE.has(this.operator()) : /^[!~]$/.test(cursor.peek());
    const isType = isCertain || afterSpecifiers < end - 1 || startsOperand;
    return isType && !cursor.isAtEnd ? types.typeBetween(start, end - 1) : cursor.fail();
  }

  private allocation(isGlobal: boolean): Expression {
    const { cursor, types } = this;
    const at = this.here();
    const afterGroup = cursor.tokens[cursor.list.skip(cursor.at)];
    const isPlaced = cursor.peek() === '(' && (afterGroup?.kind === 'word' || afterGroup?.text === '::');
    const placement = isPlaced ? this.list() : [];
    const isParenthesised = cursor.accept('(');
    const type = types.plainType(types.specifiers() ?? cursor.fail());
    if (isParenthesised) cursor.expect(')');
    const isArray = cursor.peek() === '[';
    while (cursor.peek() === '[') cursor.skip();
    return { ...at, kind: 'new', type, placement, initializer: this.initializer(), isArray, isGlobal };
  }

  private postfix(start: Expression): Expression {
    const { cursor } = this;
    for (let value = start; ;) {
      const [text, { place }] = [cursor.peek(), this.locals];
      if (text === '(') value = this.call(value);
      else if (text === '[') value = { ...this.here(), kind: 'index', object: value, args: this.list() };
      else if (text === '++' || text === '--')
        value = { ...this.here(), kind: 'unary', operator: cursor.next(), operand: value, isPostfix: true };
      else if (text === '.' || text === '->') {
        const isArrow = cursor.next() === '->';
        const { line } = cursor;
        const name = this.types.name(false);
        const isDestructor = name.at(-1)!.name.startsWith('~') && cursor.accept('(') && cursor.accept(')');
        value = isDestructor
          ? { line, place, kind: 'destroy', object: value, isArrow }
          : { line, place, kind: 'member', object: value, isArrow, name };
      } else return value;
    }
  }

  private call(callee: Expression): Expression {
    const args = this.list();
    if (callee.kind === 'name' && args[0] && BRANCH_HINTS.has(callee.name[0]!.name)) return args[0];
    return { line: callee.line, place: callee.place, kind: 'call', callee, args };
  }

  private primary(): Expression {
    const { cursor, types } = this;
    const [at, text] = [this.here(), cursor.peek()];
    if (cursor.token?.kind === 'number' || text === 'true' || text === 'false' || text === 'nullptr')
      return { ...at, kind: 'literal', text: cursor.next() };
    if (cursor.token?.kind === 'literal') return this.quoted();
    if (cursor.accept('NULL') || cursor.accept('__null')) return { ...at, kind: 'literal', text: '__null' };
    if (cursor.accept('this')) return { ...at, kind: 'this' };
    if (text === '(') return this.parenthesised();
    if (text === '[') return this.nested.lambda();
    if (text === 'requires') return this.nested.requirements();
    if (UNEVALUATED.has(text)) {
      const operator = cursor.next() + (cursor.accept('...') ? '...' : '');
      const start = cursor.at;
      if (cursor.peek() === '(') cursor.skip();
      else this.unary();
      const isOfName = cursor.at === start + 3 && cursor.list.text(start) === '(';
      return { ...at, kind: 'unevaluated', operator, name: isOfName ? cursor.peek(-2) : undefined };
    }
    const style = NAMED_CASTS.get(text);
    if (style) {
      const end = cursor.list.anglesEnd(++cursor.at) || cursor.fail();
      const [start, open] = [cursor.at + 1, cursor.list.findTopLevel(cursor.at + 1, '(', end - 1)];
      cursor.at = end - 1;
      const type =
        types.memberFunctionPointer(cursor.list.slice(start, open), open) ?? types.typeBetween(start, end - 1);
      cursor.at = end;
      return { ...at, kind: 'cast', style, type, operand: this.parenthesised() };
    }
    if (BUILTIN_TYPE_WORDS.has(text) || text === 'typename' || text === 'decltype') {
      const start = cursor.at;
      if (!types.specifiers()) cursor.fail();
      const type = types.typeBetween(start, cursor.at);
      if (!/^[({]$/.test(cursor.peek())) return { ...at, kind: 'other', args: [] };
      const args = this.list();
      return args.length === 1
        ? { ...at, kind: 'cast', style: 'c', type, operand: args[0]! }
        : { ...at, kind: 'braces', type, args };
    }
    const local = cursor.peek(1) === '::' ? undefined : this.locals.find(text);
    if (local && cursor.next())
      return local === 'opaque' ? { ...at, kind: 'other', args: [] } : { ...at, kind: 'local', variable: local };
    const name = types.name(false);
    return cursor.peek() === '{' && !this.opensBlock()
      ? { ...at, kind: 'braces', type: { kind: 'named', name }, args: this.list() }
      : { ...at, kind: 'name', name };
  }

  /** Braces after an unknown macro, such as `forever`, hold statements. */
  private opensBlock(): boolean {
    const { list, at } = this.cursor;
    return list.findTopLevel(at + 1, ';', list.skip(at)) < list.skip(at);
  }

  /** Adjacent strings are one, and a word among them is a suffix or a macro. */
  private quoted(): Expression {
    const { cursor } = this;
    const at = this.here();
    let text = cursor.next();
    while (cursor.token?.kind === 'literal' || (isIdentifier(cursor.token) && !SPELLED_OUT.has(cursor.peek())))
      text += cursor.next();
    return { ...at, kind: 'literal', text };
  }

  private parenthesised(): Expression {
    const { cursor } = this;
    const end = cursor.list.skip(cursor.at);
    if (cursor.peek() !== '(' || end === cursor.at + 1) cursor.fail();
    const isFold = cursor.list.findTopLevel(cursor.at + 1, '...', end) < end;
    const inner = cursor.attempt(() => {
      cursor.at++;
      if (isFold) return this.fold(end - 1);
      const value = cursor.peek() === '{' ? cursor.fail() : this.full();
      return cursor.at === end - 1 ? value : cursor.fail();
    });
    const value = inner ?? this.unreadable();
    cursor.at = end;
    return value;
  }

  /** `(a op ...)` and `(... op a)`, with or without a first value. */
  private fold(close: number): Expression {
    const { cursor } = this;
    const at = this.here();
    const args: Expression[] = [];
    let operator = '';
    while (cursor.at < close) {
      if (!cursor.accept('...')) args.push(this.unary());
      if (cursor.at === close) break;
      operator = this.operator();
      cursor.at += operator === '>>' ? 2 : 1;
    }
    return { ...at, kind: 'fold', operator, args };
  }
}
