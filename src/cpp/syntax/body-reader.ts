import type { Token } from '../preprocess/tokens.js';
import { remember } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import { tokensOf } from './code-text.js';
import { childAt, childOfType, type Node, parse } from './grammar.js';
import type { Expression, Statement } from './statements.js';
import type { Code, TypeRef } from './summary.js';
import { TypeReader } from './type-reader.js';

const NAMED_CAST = /^(?:static|dynamic|const|reinterpret|qobject)_cast$/;
const AUTO: TypeRef = { kind: 'opaque', text: 'auto' };

class BodyReader extends TypeReader {
  lineOf(node: Node): number {
    return this.tokens[Math.min(Math.max(node.start, 0), this.tokens.length - 1)]!.line;
  }

  statements(node: Node | undefined): Statement[] {
    if (!node) return [];
    const line = this.lineOf(node);
    const inner = (): Statement[] => node.children.flatMap((child) => this.statements(child));
    if (node.children.some(({ type }) => type === 'ERROR') && node.type !== 'compound_statement')
      return [{ kind: 'unreadable', line }];
    switch (node.type) {
      case 'ERROR':
        return [{ kind: 'unreadable', line }];
      case 'compound_statement':
      case 'try_statement':
        return [{ kind: 'block', line, body: inner(), isConditional: false }];
      case 'for_statement':
      case 'while_statement':
      case 'do_statement':
      case 'switch_statement':
      case 'catch_clause':
        return [{ kind: 'block', line, body: inner(), isConditional: true }];
      case 'for_range_loop': {
        const parts = [childAt(node, 'initializer'), childAt(node, 'right')].flatMap((child) => this.statements(child));
        const variables = this.variables(node, false).map((each) =>
          each.kind === 'variable' && !this.textOf(childAt(node, 'declarator')!).includes('[')
            ? { ...each, range: this.expression(childAt(node, 'right')) }
            : each,
        );
        return [
          {
            kind: 'block',
            line,
            body: [...parts, ...variables, ...this.statements(childAt(node, 'body'))],
            isConditional: true,
          },
        ];
      }
      case 'if_statement':
        return [this.ifStatement(node)];
      case 'return_statement':
        return [{ kind: 'return', line, value: node.children[0] && this.expression(node.children[0]) }];
      case 'throw_statement':
        return [...inner(), { kind: 'throw', line }];
      case 'declaration':
        return this.variables(node, true);
      case 'parameter_declaration':
      case 'optional_parameter_declaration':
      case 'variadic_parameter_declaration':
        return this.variables(node, false);
      case 'alias_declaration':
        return [
          { kind: 'alias', line, name: this.textOf(node.children[0]!), type: this.typeOf(node.children.at(-1)!) },
        ];
      case 'type_definition': {
        const { name, type } = this.declarator(childAt(node, 'declarator'), this.specifiedType(node));
        return [{ kind: 'alias', line, name: name[0]?.name ?? '', type }];
      }
      case 'using_declaration':
        return [{ kind: 'using', line, name: this.tokens[node.end - 2]?.text ?? '' }];
      case 'enum_specifier':
        return (childAt(node, 'body')?.children ?? []).map((each) => ({
          kind: 'using',
          line,
          name: this.tokens[each.start]!.text,
        }));
      case 'field_initializer':
        return [
          {
            kind: 'initializer',
            line,
            name: this.nameOf(node.children[0]) ?? [],
            args: this.operands(node.children.at(-1)),
          },
        ];
      default:
        return /_(?:statement|clause|list)$/.test(node.type)
          ? inner()
          : [{ kind: 'expression', line, value: this.expression(node) }];
    }
  }

  private ifStatement(node: Node): Statement {
    const line = this.lineOf(node);
    const clause = childAt(node, 'condition');
    const value = childAt(clause, 'value');
    const declared = value?.type === 'declaration' ? this.variables(value, true) : [];
    const tested = declared[0];
    const condition: Expression =
      tested?.kind === 'variable' ? { kind: 'name', line, name: [{ name: tested.name }] } : this.expression(value);
    const branch: Statement = {
      kind: 'if',
      line,
      condition,
      then: this.statements(childAt(node, 'consequence')),
      otherwise: this.statements(childAt(node, 'alternative')),
    };
    return {
      kind: 'block',
      line,
      body: [...this.statements(childAt(clause, 'initializer')), ...declared, branch],
      isConditional: false,
    };
  }

  private variables(declaration: Node, isConstructed: boolean): Statement[] {
    const specified = this.specifiedType(declaration);
    const isExtern = this.tokens[declaration.start]?.text === 'extern';
    return declaration.children
      .filter(({ field }) => field === 'declarator')
      .flatMap((node): Statement[] => {
        const line = this.lineOf(node);
        const { name, type, function: signature } = this.declarator(node, specified);
        const value = childAt(node, 'value') ?? childAt(declaration, 'value');
        if (!name.length) {
          const bound = this.tokens.slice(node.start, value?.start ?? node.end).filter(({ kind }) => kind === 'word');
          return [
            ...this.statements(value),
            ...bound.map(({ text }): Statement => ({ kind: 'variable', line, name: text, type: AUTO })),
          ];
        }
        const variable = { kind: 'variable', line, name: name.at(-1)!.name, type } as const;
        if (
          signature?.parameters.length &&
          signature.parameters.every((each) => each.type.kind === 'named' && !each.name)
        ) {
          // `Lock guard(mutex);` reads as a function's declaration, which inside a body it almost never is.
          const args = signature.parameters.flatMap(({ type: named }): Expression[] =>
            named.kind === 'named' ? [{ kind: 'name', line, name: named.name }] : [],
          );
          return [{ ...variable, type: signature.returns, args }];
        }
        if (!isConstructed || isExtern || signature) return [variable];
        const isDirect = !value || value.type === 'argument_list' || value.type === 'initializer_list';
        return [{ ...variable, args: isDirect ? this.operands(value) : [this.expression(value)] }];
      });
  }

  private operands(list: Node | undefined): Expression[] {
    return list?.children.map((child) => this.expression(child)) ?? [];
  }

  private expression(node: Node | undefined): Expression {
    if (!node) return { kind: 'other', line: 0, args: [] };
    const line = this.lineOf(node);
    const part = (field: string): Expression => this.expression(childAt(node, field));
    const [first] = node.children;
    if (node.type === 'ERROR' || childOfType(node, 'ERROR'))
      return { kind: 'lambda', line, body: [{ kind: 'unreadable', line }] };
    switch (node.type) {
      case 'this':
        return { kind: 'this', line };
      case 'number_literal':
      case 'true':
      case 'false':
      case 'null':
        return { kind: 'literal', line, text: this.textOf(node) };
      case 'parenthesized_expression':
        return this.expression(first);
      case 'field_expression': {
        const field = node.children.at(-1)!;
        const operator = this.tokens[first!.end]?.text;
        const name = operator === '.' || operator === '->' ? this.nameOf(field) : undefined;
        return name
          ? { kind: 'member', line: this.lineOf(field), object: part('argument'), isArrow: operator === '->', name }
          : { kind: 'other', line, args: this.operands(node) };
      }
      case 'call_expression':
        return this.call(node);
      case 'subscript_expression':
        return { kind: 'index', line, object: part('argument'), args: this.operands(childAt(node, 'indices')) };
      case 'new_expression':
        return {
          kind: 'new',
          line,
          type: this.specifiedType(node),
          args: this.operands(childAt(node, 'arguments')),
          isArray: !!childAt(node, 'declarator'),
        };
      case 'delete_expression':
        return { kind: 'delete', line, operand: this.expression(first) };
      case 'unary_expression':
      case 'pointer_expression':
      case 'update_expression':
        return {
          kind: 'unary',
          line,
          operator: this.tokens[first!.start > node.start ? node.start : node.end - 1]!.text,
          operand: part('argument'),
        };
      case 'parameter_pack_expansion':
        return { kind: 'unary', line, operator: '...', operand: this.expression(first) };
      case 'assignment_expression':
      case 'binary_expression':
      case 'comma_expression': {
        const operator = this.tokens
          .slice(first!.end, node.children.at(-1)!.start)
          .map(({ text }) => text)
          .join('');
        return { kind: 'binary', line, operator, left: part('left'), right: part('right') };
      }
      case 'conditional_expression':
        return {
          kind: 'conditional',
          line,
          condition: part('condition'),
          whenTrue: part('consequence'),
          whenFalse: part('alternative'),
        };
      case 'cast_expression':
        return { kind: 'cast', line, type: this.typeOf(first!), operand: part('value') };
      case 'initializer_list':
        return { kind: 'braces', line, args: this.operands(node) };
      case 'initializer_pair':
        return part('value');
      case 'compound_literal_expression':
        return { kind: 'braces', line, type: this.typeOf(first!), args: this.operands(childAt(node, 'value')) };
      case 'lambda_expression':
        return {
          kind: 'lambda',
          line,
          body: [
            ...this.captures(childAt(node, 'captures')),
            ...this.statements(childAt(childAt(node, 'declarator'), 'parameters')),
            ...this.statements(childAt(node, 'body')),
          ],
        };
      // Operands that are never evaluated prove nothing.
      case 'sizeof_expression':
      case 'requires_expression':
      case 'type_descriptor':
      case 'decltype':
        return { kind: 'other', line, args: [] };
    }
    const name = this.nameOf(node);
    return name ? { kind: 'name', line, name } : { kind: 'other', line, args: this.operands(node) };
  }

  private call(node: Node): Expression {
    const target = node.children[0]!;
    const args = this.operands(childAt(node, 'arguments'));
    if (target.type === 'primitive_type' && args[0])
      return { kind: 'cast', line: this.lineOf(node), type: this.specifier(target), operand: args[0] };
    const callee = this.expression(target);
    const { line } = callee;
    const last = callee.kind === 'name' ? callee.name.at(-1) : undefined;
    if (last?.args?.[0] && args[0] && NAMED_CAST.test(last.name))
      return { kind: 'cast', line, type: last.args[0], operand: args[0] };
    return { kind: 'call', line, callee, args };
  }

  /** A capture with an initialiser declares its name. */
  private captures(list: Node | undefined): Statement[] {
    if (!list) return [];
    const named = this.tokens
      .slice(list.start, list.end)
      .filter((token, i) => token.kind === 'word' && this.tokens[list.start + i + 1]?.text === '=');
    return named.map(({ text, line }) => ({ kind: 'variable', line, name: text, type: AUTO }));
  }
}

const isQtEmit = (token: Token, next: Token | undefined): boolean => token.text === 'emit' && next?.kind === 'word';

function read(code: Code): Statement[] {
  const unreadable: Statement[] = [{ kind: 'unreadable', line: code.line }];
  try {
    const tokens = tokensOf(code).filter((token, i, all) => !isQtEmit(token, all[i + 1]));
    const parsed = tokens.length <= LIMITS.bodyTokens ? parse('function', tokens) : undefined;
    if (parsed?.node.type !== 'function_definition') return unreadable;
    const reader = new BodyReader(tokens);
    const statements = [childOfType(parsed.node, 'field_initializer_list'), childAt(parsed.node, 'body')].flatMap(
      (node) => reader.statements(node),
    );
    return parsed.hasError ? [...unreadable, ...statements] : statements;
  } catch (error) {
    if (error instanceof RangeError) return unreadable;
    throw error;
  }
}

const bodies = new WeakMap<Code, Statement[]>();

/** Where any part could not be read, the first statement is `unreadable`. */
export function readBody(code: Code): Statement[] {
  return remember(bodies, code, () => read(code));
}
