import { isIdentifier } from '../../syntax/words.js';
import type { Block, Body, Exit, Expression, Variable } from '../body.js';
import type { Cursor } from './cursor.js';
import { DeclarationReader, IN_CONDITION, IN_STATEMENT } from './declaration-reader.js';
import { ExpressionReader } from './expression-reader.js';
import { FlowBuilder } from './flow-builder.js';
import type { Locals } from './locals.js';
import { NestedReader } from './nested-reader.js';
import { TypeSyntax } from './type-syntax.js';

type Switch = Exit & { kind: 'switch' };

/** Reads statements straight into blocks. */
export class StatementReader {
  readonly expressions: ExpressionReader;
  readonly declarations: DeclarationReader;
  flow = new FlowBuilder();
  private readonly types: TypeSyntax;
  private selection: Switch | undefined;

  constructor(
    private readonly cursor: Cursor,
    private readonly locals: Locals,
  ) {
    this.types = new TypeSyntax(cursor, locals);
    this.expressions = new ExpressionReader(cursor, locals, this.types, {
      lambda: () => nested.lambda(),
      requirements: () => nested.requirements(),
    });
    this.declarations = new DeclarationReader(cursor, locals, this.types, this.expressions);
    const nested: NestedReader = new NestedReader(
      cursor,
      locals,
      this.types,
      this.expressions,
      this.declarations,
      (parameters) => this.lambdaBody(parameters),
    );
  }

  /** From the initialiser list, or the `try` before it, to the last handler. */
  functionBody(): void {
    const { cursor } = this;
    const read = (): void => {
      if (cursor.accept(':')) this.initializers();
      this.statement();
    };
    const isRead = cursor.attempt(() => (cursor.accept('try') ? this.tryBlock(read) : read(), true));
    if (!isRead) this.unreadable();
  }

  finish(parameters: Variable[]): Body {
    const { definition } = this.locals.place;
    const line = this.cursor.tokens[this.cursor.at - 1]?.line ?? definition.declaration.line;
    return {
      definition,
      parameters,
      blocks: this.flow.end(line),
      aliases: this.locals.aliases,
      isPartial: this.expressions.hasUnreadable,
    };
  }

  unreadable(): void {
    this.flow.add({ kind: 'unreadable', line: this.expressions.unreadable().line });
  }

  private lambdaBody(parameters: Variable[]): Body {
    const { flow, selection } = this;
    [this.flow, this.selection] = [new FlowBuilder(), undefined];
    try {
      this.statement();
      return this.finish(parameters);
    } finally {
      [this.flow, this.selection] = [flow, selection];
    }
  }

  private initializers(): void {
    const { cursor } = this;
    do {
      const { line, place } = this.expressions.here();
      const name = this.types.name(true);
      this.flow.add({ kind: 'initialize', line, place, name, initializer: this.expressions.initializer() });
      cursor.accept('...');
    } while (cursor.accept(','));
  }

  private scoped(read: () => void): void {
    const { flow, cursor } = this;
    const { depth, breakTo, continueTo, catchAt } = flow;
    const { selection } = this;
    try {
      this.locals.inBlock(read);
    } finally {
      flow.closeScope(depth, cursor.tokens[cursor.at - 1]?.line ?? 0);
      Object.assign(flow, { breakTo, continueTo, catchAt });
      this.selection = selection;
    }
  }

  private substatement(): void {
    this.scoped(() => this.statement());
  }

  /** What cannot be read is passed over up to its `;`, or through its braces. */
  private statement(): void {
    const { cursor } = this;
    if (cursor.attempt(() => (this.readStatement(), true))) return;
    this.unreadable();
    const start = cursor.at;
    while (!cursor.isAtEnd && !/^[;{}]$/.test(cursor.peek())) cursor.skip();
    this.declarations.hideDeclared(start, cursor.at);
    if (cursor.peek() === '{') this.statement();
    else cursor.accept(';');
  }

  private readStatement(): void {
    const { cursor, flow } = this;
    const [{ line }, keyword] = [cursor, cursor.peek()];
    if (isIdentifier(cursor.token) && cursor.peek(1) === ':') {
      cursor.at += 2;
      flow.label(keyword, line);
      return this.labelled();
    }
    cursor.at++;
    switch (keyword) {
      case '{':
        return this.scoped(() => {
          while (!cursor.isAtEnd && !cursor.accept('}')) this.statement();
        });
      case 'if':
        return this.scoped(() => this.ifStatement());
      case 'while':
      case 'for':
        return this.scoped(() => this.loop(keyword));
      case 'do':
        return this.scoped(() => this.doLoop());
      case 'switch':
        return this.scoped(() => this.switchStatement());
      case 'case':
      case 'default':
        return this.caseLabel(keyword);
      case 'try':
        return this.tryBlock(() => this.statement());
      case 'break':
      case 'continue':
        flow.jump((keyword === 'break' ? flow.breakTo : flow.continueTo) ?? cursor.fail(), line);
        break;
      case 'goto':
        flow.goto(cursor.next(), line);
        break;
      case 'return':
      case 'co_return': {
        const value = cursor.peek() === ';' ? undefined : this.expressions.full();
        if (cursor.peek() !== ';') cursor.fail();
        flow.return(value && keyword === 'co_return' ? { ...value, kind: 'other', args: [value] } : value, line);
        break;
      }
      case 'namespace':
        cursor.at = cursor.list.findTopLevel(cursor.at, ';');
        break;
      case 'static_assert':
        cursor.skip();
        break;
      default:
        // Qt's `emit` expands to nothing.
        if (keyword !== 'emit' || cursor.token?.kind !== 'word') cursor.at--;
        return this.simpleStatement();
    }
    cursor.expect(';');
  }

  private simpleStatement(): void {
    const { cursor, flow } = this;
    if (cursor.accept(';')) return;
    const variables = this.declarations.declaration(IN_STATEMENT);
    const value = variables ? undefined : this.expressions.full();
    cursor.expect(';');
    for (const variable of variables ?? []) flow.declare(variable);
    if (value) flow.evaluate(value);
  }

  private condition(): Expression {
    const [variable] = this.declarations.declaration(IN_CONDITION) ?? [];
    if (!variable) return this.expressions.full();
    this.flow.declare(variable);
    return { ...this.expressions.here(), kind: 'local', variable };
  }

  /** `(initialiser; condition)`. */
  private head(): Expression {
    const { cursor } = this;
    const end = cursor.list.skip(cursor.at);
    cursor.expect('(');
    if (cursor.list.findTopLevel(cursor.at, ';', end) < end) this.simpleStatement();
    const start = cursor.at;
    const condition = cursor.attempt(() => {
      const value = this.condition();
      return cursor.at === end - 1 ? value : cursor.fail();
    });
    if (!condition) this.declarations.hideDeclared(start, end);
    cursor.at = end;
    return condition ?? this.expressions.unreadable();
  }

  private ifStatement(): void {
    const { cursor, flow } = this;
    const [whenTrue, whenFalse, after] = [flow.newBlock(), flow.newBlock(), flow.newBlock()];
    cursor.accept('constexpr');
    flow.branch(this.head(), whenTrue, whenFalse);
    flow.start(whenTrue, cursor.line);
    this.substatement();
    flow.jump({ block: after, depth: flow.depth }, cursor.line);
    flow.start(whenFalse, cursor.line);
    if (cursor.accept('else')) this.substatement();
    flow.start(after, cursor.line);
  }

  private loopBody(body: Block, next: Block, after: Block, depth = this.flow.depth): void {
    const { cursor, flow } = this;
    flow.breakTo = { block: after, depth };
    flow.continueTo = { block: next, depth };
    if (flow.blocks.at(-1) !== body) flow.start(body, cursor.line);
    this.substatement();
    flow.closeScope(depth, cursor.line);
    flow.start(next, cursor.line);
  }

  private loop(keyword: 'for' | 'while'): void {
    const { cursor, flow } = this;
    const [top, body, next, after] = [flow.newBlock(), flow.newBlock(), flow.newBlock(), flow.newBlock()];
    const [{ line }, end] = [cursor, cursor.list.skip(cursor.at)];
    const hasSemicolon = (): boolean => cursor.list.findTopLevel(cursor.at, ';', end) < end;
    if (keyword === 'for' && cursor.accept('(') && hasSemicolon()) this.simpleStatement();
    const { depth } = flow;
    if (keyword === 'for' && !hasSemicolon()) {
      const variables = this.declarations.declaration(IN_STATEMENT) ?? cursor.fail();
      cursor.expect(')');
      flow.evaluate(variables[0]?.range ?? cursor.fail());
      flow.start(top, line);
      flow.finish({ kind: 'either', line, targets: [body, after] });
      flow.start(body, line);
      for (const variable of variables) flow.declare(variable);
      this.loopBody(body, next, after, depth);
    } else {
      flow.start(top, line);
      const condition = keyword === 'while' ? this.head() : cursor.peek() === ';' ? undefined : this.condition();
      const update =
        keyword === 'for' && cursor.accept(';') && cursor.peek() !== ')' ? this.expressions.full() : undefined;
      if (keyword === 'for') cursor.expect(')');
      if (condition) flow.branch(condition, body, after);
      this.loopBody(body, next, after);
      if (update) flow.evaluate(update);
    }
    flow.jump({ block: top, depth }, line);
    flow.start(after, line);
  }

  private doLoop(): void {
    const { cursor, flow } = this;
    const [body, next, after] = [flow.newBlock(), flow.newBlock(), flow.newBlock()];
    this.loopBody(body, next, after);
    const condition = cursor.attempt(() => (cursor.expect('while'), this.head()));
    flow.branch(condition ?? this.expressions.unreadable(), body, after);
    flow.start(after, cursor.line);
    cursor.accept(';');
  }

  private switchStatement(): void {
    const { cursor, flow } = this;
    const [value, after] = [this.head(), flow.newBlock()];
    this.selection = { kind: 'switch', line: value.line, value, cases: [], otherwise: after };
    flow.finish(this.selection);
    flow.breakTo = { block: after, depth: flow.depth };
    this.substatement();
    flow.start(after, cursor.line);
  }

  private caseLabel(keyword: string): void {
    const { cursor, flow } = this;
    const [selection, to] = [this.selection ?? cursor.fail(), flow.newBlock()];
    const value = keyword === 'case' ? this.expressions.assignment() : undefined;
    cursor.expect(':');
    if (value) selection.cases.push({ value, to });
    else selection.otherwise = to;
    flow.start(to, cursor.line);
    this.labelled();
  }

  private labelled(): void {
    if (this.cursor.peek() !== '}') this.statement();
  }

  private tryBlock(readBody: () => void): void {
    const { cursor, flow } = this;
    const [to, after, handlers] = [flow.newBlock(), flow.newBlock(), [] as Block[]];
    flow.finish({ kind: 'try', line: cursor.line, to, handlers });
    flow.start(to, cursor.line);
    this.scoped(() => {
      flow.catchAt = { handlers, depth: flow.depth };
      readBody();
    });
    while (cursor.accept('catch')) {
      flow.jump({ block: after, depth: flow.depth }, cursor.line);
      handlers.push(flow.newBlock());
      flow.start(handlers.at(-1)!, cursor.line);
      this.scoped(() => {
        this.declarations.parameters();
        this.statement();
      });
    }
    flow.start(after, cursor.line);
  }
}
