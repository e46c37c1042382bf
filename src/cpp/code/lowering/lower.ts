import { LimitError, LIMITS } from '../../../support/limits.js';
import { codeOf, type Definition } from '../../classes/definitions.js';
import { tokensOf } from '../../syntax/code-text.js';
import type { Code, FieldDeclaration, Parameter } from '../../syntax/summary.js';
import type { Body, Expression, Variable } from '../body.js';
import { Cursor } from './cursor.js';
import { Locals, type TypeResolver } from './locals.js';
import { StatementReader } from './statement-reader.js';

interface Reading {
  cursor: Cursor;
  reader: StatementReader;
  parameters: Variable[];
  self: Variable | undefined;
}

function open(definition: Definition, code: Code | undefined, resolver: TypeResolver): Reading {
  const tokens = code ? tokensOf(code) : [];
  if (tokens.length > LIMITS.bodyTokens) throw new LimitError(`a function has more than ${LIMITS.bodyTokens} tokens`);
  const cursor = new Cursor(tokens);
  const reader = new StatementReader(
    cursor,
    new Locals({ definition, scope: () => definition.scope, usings: [] }, resolver),
  );
  const { declaration } = definition;
  const declare = ({ name = '', type }: Parameter): Variable =>
    reader.declarations.variable(name, declaration.line, type, 'parameter');
  if (declaration.kind === 'field') return { cursor, reader, parameters: [], self: undefined };
  const self = declaration.explicitObject && declare(declaration.explicitObject);
  return { cursor, reader, parameters: declaration.parameters.map(declare), self };
}

/** A summary keeps an initialiser as `{ name = value; }`. */
function readVariable({ cursor, reader }: Reading, { name, line, type }: FieldDeclaration): void {
  const variable = reader.declarations.variable(name, line, type, 'static');
  cursor.at = 2;
  variable.initializer = cursor.attempt(() => reader.expressions.initializer());
  reader.flow.declare(variable);
  if (!variable.initializer) reader.unreadable();
}

export function lowerBody(definition: Definition, resolver: TypeResolver): Body {
  const { declaration } = definition;
  try {
    const reading = open(definition, codeOf(declaration), resolver);
    if (declaration.kind === 'field') readVariable(reading, declaration);
    else reading.reader.functionBody();
    return { ...reading.reader.finish(reading.parameters), self: reading.self };
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof LimitError)) throw error;
    const { reader, parameters } = open(definition, undefined, resolver);
    reader.unreadable();
    return reader.finish(parameters);
  }
}

/** An expression that stands in a declaration: a constraint, or the operand of `decltype`. */
export function lowerExpression(text: string, definition: Definition, resolver: TypeResolver): Expression {
  const { cursor, reader } = open(definition, { line: definition.declaration.line, text }, resolver);
  const value = cursor.attempt(() => reader.expressions.full());
  return value && cursor.isAtEnd ? value : reader.expressions.unreadable();
}
