import { isIdentifier } from '../../syntax/words.js';
import type { Body, Capture, Expression, Requirement, Variable } from '../body.js';
import type { Cursor } from './cursor.js';
import type { DeclarationReader } from './declaration-reader.js';
import type { ExpressionReader } from './expression-reader.js';
import type { Locals } from './locals.js';
import { AUTO, type TypeSyntax } from './type-syntax.js';

/** Reads the expressions that declare names of their own: lambdas and requires-expressions. */
export class NestedReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly locals: Locals,
    private readonly types: TypeSyntax,
    private readonly expressions: ExpressionReader,
    private readonly declarations: DeclarationReader,
    private readonly readBody: (parameters: Variable[]) => Body,
  ) {}

  lambda(): Expression {
    const { cursor } = this;
    const at = this.expressions.here();
    return this.locals.inBlock(() => {
      const captures = this.captures();
      if (cursor.peek() === '<') {
        const end = cursor.list.anglesEnd(cursor.at) || cursor.fail();
        for (const [, to] of cursor.list.rangesBetweenCommas(cursor.at + 1, end - 1))
          this.locals.alias(cursor.list.text(to - 1), AUTO, cursor.line);
        cursor.at = end;
      }
      const parameters = cursor.peek() === '(' ? this.declarations.parameters() : [];
      const open = cursor.list.findTopLevel(cursor.at, ['{', ';', ')']);
      if (cursor.list.text(open) !== '{') cursor.fail();
      const arrow = cursor.list.findTopLevel(cursor.at, '->', open);
      const returns = arrow < open ? this.types.typeBetween(arrow + 1, open) : AUTO;
      cursor.at = open;
      return { ...at, kind: 'lambda', captures, returns, body: this.readBody(parameters) };
    });
  }

  requirements(): Expression {
    const { cursor, expressions, types } = this;
    const at = expressions.here();
    cursor.expect('requires');
    return this.locals.inBlock(() => {
      if (cursor.peek() === '(') this.declarations.parameters();
      cursor.expect('{');
      const requirements: Requirement[] = [];
      for (; !cursor.accept('}'); cursor.expect(';')) {
        const end = cursor.list.findTopLevel(cursor.at, ';');
        if (cursor.accept('typename')) requirements.push({ kind: 'type', name: types.name(true) });
        else if (cursor.accept('requires')) requirements.push({ kind: 'nested', value: expressions.full() });
        else if (cursor.accept('{')) {
          const value = expressions.full();
          cursor.expect('}');
          const isNoexcept = cursor.accept('noexcept');
          requirements.push({
            kind: 'valid',
            value,
            isNoexcept,
            result: cursor.accept('->') ? types.name(true) : undefined,
          });
        } else requirements.push({ kind: 'valid', value: expressions.full(), isNoexcept: false, result: undefined });
        if (cursor.at !== end) cursor.fail();
      }
      return { ...at, kind: 'requires', requirements };
    });
  }

  private captures(): Capture[] {
    const { cursor } = this;
    const end = cursor.list.skip(cursor.at);
    const captures = cursor.list.rangesBetweenCommas(cursor.at + 1, end - 1).map(([from]): Capture => {
      cursor.at = from;
      const isByReference = cursor.accept('&') || cursor.peek() === 'this';
      cursor.accept('...');
      const name = cursor.token;
      if (!isIdentifier(name)) return { variable: undefined, isByReference };
      cursor.at++;
      const initializer = this.expressions.initializer();
      if (initializer.style === 'default') {
        const variable = this.locals.find(name.text);
        return { variable: variable === 'opaque' ? undefined : variable, isByReference };
      }
      const written = isByReference ? ({ kind: 'lvalue', of: AUTO } as const) : AUTO;
      const variable = this.declarations.variable(name.text, name.line, written, 'automatic');
      return { variable: Object.assign(variable, { initializer }), isByReference, isInitialized: true };
    });
    cursor.at = end;
    return captures;
  }
}
