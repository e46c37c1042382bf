import { wordSet } from '../../../support/collections.js';
import type { TypeRef } from '../../syntax/summary.js';
import { CLASS_KEYS, isIdentifier } from '../../syntax/words.js';
import type { Variable } from '../body.js';
import type { Cursor } from './cursor.js';
import type { ExpressionReader } from './expression-reader.js';
import type { Locals } from './locals.js';
import { AUTO, type Specifiers, type TypeSyntax } from './type-syntax.js';

/** What may follow the declared name. */
export const IN_STATEMENT = wordSet('; = ( { [ , :');
export const IN_CONDITION = wordSet('= {');

const UNNAMED: TypeRef = { kind: 'opaque', text: '?' };

/** Reads what a body declares: variables, parameters, aliases and using-declarations. */
export class DeclarationReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly locals: Locals,
    private readonly types: TypeSyntax,
    private readonly expressions: ExpressionReader,
  ) {}

  variable(name: string, line: number, written: TypeRef, storage: Variable['storage']): Variable {
    const variable: Variable = { name, line, place: this.locals.place, written, storage };
    this.locals.declare(name, variable);
    return variable;
  }

  /** The variables of the declaration that starts here, up to its `;`, `:` or `)`. Undefined where none does. */
  declaration(followers: ReadonlySet<string>): Variable[] | undefined {
    const { cursor, types } = this;
    if (cursor.accept('using')) return this.using();
    const start = cursor.at;
    const defined = this.typeDefinition();
    const specifiers = defined ?? types.specifiers();
    if (defined && cursor.peek() === ';') return [];
    if (!specifiers || (!defined && !this.declaresName(specifiers, followers))) {
      cursor.at = start;
      return undefined;
    }
    const variables: Variable[] = [];
    do variables.push(...this.declarator(specifiers));
    while (followers === IN_STATEMENT && cursor.accept(','));
    return variables;
  }

  /** Those in the parentheses that open here. */
  parameters(): Variable[] {
    const { cursor, types } = this;
    const end = cursor.list.skip(cursor.at);
    const parameters = cursor.list.rangesBetweenCommas(cursor.at + 1, end - 1).flatMap(([from, to]) => {
      cursor.at = from;
      if (to === from + 1 && /^(?:void|\.\.\.)$/.test(cursor.peek())) return [];
      const specifiers = types.specifiers();
      const { name, type } = specifiers ? types.declarator(specifiers) : { name: undefined, type: UNNAMED };
      if (cursor.at < to && cursor.peek() !== '=') this.hideDeclared(from, to);
      return [{ name: name?.text ?? '', line: cursor.line, type }];
    });
    cursor.at = end;
    return parameters.map(({ name, line, type }) => this.variable(name, line, type, 'parameter'));
  }

  /** Code that cannot be read may still declare names, which must not be taken for members afterwards. */
  hideDeclared(start: number, end: number): void {
    const { tokens } = this.cursor;
    for (let i = start + 1; i < end; i++) {
      const [before, token] = [tokens[i - 1]!, tokens[i]];
      if (isIdentifier(token) && (before.kind === 'word' || /^(?:[*&>[]|&&)$/.test(before.text)))
        this.locals.declare(token.text, 'opaque');
    }
  }

  private declaresName({ isCertain }: Specifiers, followers: ReadonlySet<string>): boolean {
    const { cursor, types } = this;
    const start = cursor.at;
    types.skipPointerOperators();
    const { list, at } = cursor;
    const isNested = types.isAtNestedDeclarator();
    cursor.at = start;
    if (isNested) return isCertain || list.text(list.skip(list.skip(at))) === '=';
    if (list.text(at) === '[') return isCertain;
    // `ready && run(x);` binds no reference.
    if (!isCertain && list.text(at - 1) === '&&' && list.text(at + 1) === '(') return false;
    return (
      isIdentifier(cursor.tokens[at]) && (followers.has(list.text(at + 1)) || list.text(at + 1) === '__attribute__')
    );
  }

  private declarator(specifiers: Specifiers): Variable[] {
    const { cursor, locals } = this;
    const { line } = cursor;
    const { name, type } = this.types.declarator(specifiers);
    const { storage } = specifiers;
    if (!name) return this.bindings(type);
    if (cursor.accept('__attribute__')) cursor.skip();
    const isFunction = cursor.peek() === '(' && cursor.peek(1) === ')';
    if (storage.includes('typedef') || storage.includes('extern') || isFunction) {
      if (!storage.includes('typedef')) locals.declare(name.text, 'opaque');
      else locals.alias(name.text, cursor.peek() === '(' ? UNNAMED : type, line);
      cursor.at = cursor.list.findTopLevel(cursor.at, [',', ';']);
      return [];
    }
    const isStatic = storage.includes('static') || storage.includes('thread_local');
    // The variable of a range-based `for` is not yet in scope in its range.
    const range = cursor.accept(':') ? this.expressions.assignment() : undefined;
    const variable = this.variable(name.text, line, type, isStatic ? 'static' : 'automatic');
    return [Object.assign(variable, range ? { range } : { initializer: this.expressions.initializer() })];
  }

  /** `auto [a, b]` is an unnamed variable, and then its parts. */
  private bindings(type: TypeRef): Variable[] {
    const { cursor } = this;
    const { line, at } = cursor;
    if (cursor.peek() !== '[') cursor.fail();
    cursor.skip();
    const names = cursor.list.slice(at, cursor.at).filter(isIdentifier);
    const source = cursor.accept(':')
      ? { range: this.expressions.assignment() }
      : { initializer: this.expressions.initializer() };
    const whole = Object.assign(this.variable('', line, type, 'automatic'), source);
    return [
      whole,
      ...names.map(({ text }, index) =>
        Object.assign(this.variable(text, line, AUTO, 'automatic'), { partOf: { whole, index } }),
      ),
    ];
  }

  private using(): [] {
    const { cursor, locals, types } = this;
    const end = cursor.list.findTopLevel(cursor.at, ';');
    if (cursor.peek(1) === '=') locals.alias(cursor.peek(), types.typeBetween(cursor.at + 2, end), cursor.line);
    else {
      const isNamespace = cursor.accept('namespace') || cursor.accept('enum');
      cursor.accept('typename');
      const name = types.name(true);
      if (!isNamespace) locals.alias(name.at(-1)!.name, { kind: 'named', name }, cursor.line);
      locals.use(name, isNamespace);
    }
    cursor.at = end;
    return [];
  }

  /** Passes over a local class, which the file's summary holds, or a local enumeration. */
  private typeDefinition(): Specifiers | undefined {
    const { cursor } = this;
    const { list, tokens } = cursor;
    let start = cursor.at;
    while (/^(?:static|const|constexpr|typedef)$/.test(list.text(start))) start++;
    const isEnum = list.text(start) === 'enum';
    if (!isEnum && !CLASS_KEYS.has(list.text(start))) return undefined;
    const isScoped = isEnum && CLASS_KEYS.has(list.text(start + 1));
    const nameAt = start + 1 + +isScoped;
    const name = isIdentifier(tokens[nameAt]) ? tokens[nameAt] : undefined;
    if (name && !/^(?:[{:;]|final)$/.test(list.text(nameAt + 1))) return undefined;
    const storage = list.slice(cursor.at, start).map(({ text }) => text);
    const open = list.findTopLevel(nameAt, ['{', ';']);
    cursor.at = list.text(open) === '{' ? list.skip(open) : open;
    if (isEnum && name) this.locals.alias(name.text, UNNAMED, name.line);
    if (isEnum && !isScoped)
      for (const [from] of list.rangesBetweenCommas(open + 1, cursor.at - 1))
        this.locals.declare(list.text(from), 'opaque');
    if (!isEnum && !name && cursor.peek() === ';') this.hideDeclared(open, cursor.at);
    return { tokens: [name ?? { ...tokens[start]!, text: '__unnamed' }], storage, isCertain: true };
  }
}
