import { spell, type Token } from '../preprocess/tokens.js';
import { expressionText } from './code-text.js';
import { childAt, childOfType, type Node, parse } from './grammar.js';
import type { NamePart, NameRef, Parameter, TypeRef } from './summary.js';
import { BUILTIN_TYPE_WORDS, isIdentifier } from './words.js';

export const UNREADABLE_TYPE: TypeRef = { kind: 'opaque', text: '?' };

export interface Declarator {
  type: TypeRef;
  /** Empty where it is abstract. */
  name: NameRef;
  nameToken?: Token;
  /** Set where the name itself is a function. */
  function?: { returns: TypeRef; parameters: Parameter[]; isVariadic: boolean; qualifiers: string };
}

/** The one spelling of a builtin type: `long unsigned int` is `unsigned long`. */
function builtinName(words: readonly string[]): string {
  if (words.length === 1 && words[0] !== 'signed' && words[0] !== 'unsigned') return words[0]!;
  const sizes = words.filter((word) => word === 'long' || word === 'short');
  const core = words.filter((word) => !/^(?:long|short|int|signed|unsigned)$/.test(word));
  const sign = words.includes('unsigned')
    ? ['unsigned']
    : words.includes('signed') && core[0] === 'char'
      ? ['signed']
      : [];
  return [...sign, ...sizes, ...core, ...(sizes.length || core.length ? [] : ['int'])].join(' ');
}

/** Turns the grammar's types, names and declarators over one run of tokens into plain data. */
export class TypeReader {
  constructor(readonly tokens: readonly Token[]) {}

  textOf(node: Node): string {
    return node.end === node.start + 1
      ? (this.tokens[node.start]?.text ?? '')
      : spell(this.tokens.slice(node.start, node.end));
  }

  /** The type that a declaration's specifiers name, before any declarator. */
  specifiedType(declaration: Node): TypeRef {
    const specifier = childAt(declaration, 'type');
    const type = specifier ? this.specifier(specifier) : UNREADABLE_TYPE;
    return this.qualified(
      type,
      specifier?.type === 'sized_type_specifier'
        ? [...declaration.children, ...specifier.children]
        : declaration.children,
    );
  }

  typeOf(node: Node): TypeRef {
    if (node.type === 'type_descriptor')
      return this.declarator(childAt(node, 'declarator'), this.specifiedType(node)).type;
    if (node.type === 'parameter_pack_expansion') return { kind: 'pack', of: this.typeOf(node.children[0]!) };
    const name = this.nameOf(node);
    return name ? { kind: 'named', name } : { kind: 'value', text: this.textOf(node) };
  }

  specifier(node: Node): TypeRef {
    if (node.type === 'primitive_type' || node.type === 'sized_type_specifier') {
      const words = this.tokens.slice(node.start, node.end).map(({ text }) => text);
      return { kind: 'builtin', name: builtinName(words.filter((word) => BUILTIN_TYPE_WORDS.has(word))) };
    }
    if (node.type === 'decltype' && this.tokens[node.start + 2]?.text !== 'auto')
      return { kind: 'decltype', operand: expressionText(this.tokens.slice(node.start + 2, node.end - 1)) };
    if (node.type === 'dependent_type') return this.specifier(node.children[0]!);
    const name = this.nameOf(node.type.endsWith('_specifier') ? childAt(node, 'name') : node);
    if (name?.length === 1 && /^(?:class|struct)_specifier$/.test(node.type))
      return { kind: 'named', name, isElaborated: true };
    return name ? { kind: 'named', name } : { kind: 'opaque', text: this.textOf(node) };
  }

  nameOf(node: Node | undefined): NameRef | undefined {
    if (!node) return undefined;
    switch (node.type) {
      case 'identifier':
      case 'type_identifier':
      case 'field_identifier':
      case 'namespace_identifier':
      case 'destructor_name':
        return [{ name: this.textOf(node) }];
      case 'dependent_name':
        return this.nameOf(node.children[0]);
      case 'template_type':
      case 'template_function':
      case 'template_method':
        return [
          {
            name: this.textOf(node.children[0]!),
            args: childAt(node, 'arguments')?.children.map((argument) => this.typeOf(argument)) ?? [],
          },
        ];
      case 'qualified_identifier': {
        const scope = childAt(node, 'scope');
        const left = scope ? this.nameOf(scope) : [{ name: '' }];
        const right = this.nameOf(node.children.at(-1));
        return left && right && [...left, ...right];
      }
      default:
        return undefined;
    }
  }

  /** Applies a declarator to a type, from the outside in. */
  declarator(node: Node | undefined, type: TypeRef, enclosing?: Declarator['function']): Declarator {
    if (!node) return { type, name: [], function: enclosing };
    const inner = childAt(node, 'declarator');
    switch (node.type.replace('abstract_', '')) {
      case 'init_declarator':
      case 'attributed_declarator':
      case 'parenthesized_declarator':
        return this.declarator(node.children[0], type, enclosing);
      case 'pointer_declarator':
      case 'pointer_type_declarator':
        return this.declarator(inner, this.qualified({ kind: 'pointer', of: type }, node.children));
      case 'reference_declarator':
        return this.declarator(node.children[0], {
          kind: this.tokens[node.start]!.text === '&&' ? 'rvalue' : 'lvalue',
          of: type,
        });
      case 'variadic_declarator':
        return this.declarator(node.children[0], { kind: 'pack', of: type });
      case 'array_declarator': {
        const size = childAt(node, 'size');
        return this.declarator(inner, { kind: 'array', of: type, size: size ? this.textOf(size) : '' });
      }
      case 'function_declarator': {
        const signature = this.signature(node, type);
        return this.declarator(
          inner,
          {
            kind: 'function',
            of: signature.returns,
            parameters: signature.parameters.map((each) => each.type),
            ...(signature.qualifiers && { qualifiers: signature.qualifiers }),
          },
          signature,
        );
      }
    }
    const name = this.nameOf(node);
    if (name) return { type, name, nameToken: this.tokens[lastNameNode(node).start], function: enclosing };
    if (node.type !== 'qualified_identifier') return { type, name: [] };
    return this.memberPointer(node, type, []);
  }

  /** The `A::B::*p` of a declarator. */
  private memberPointer(node: Node, type: TypeRef, outer: NameRef): Declarator {
    const scope = childAt(node, 'scope');
    const owner = [...outer, ...(scope ? (this.nameOf(scope) ?? [{ name: '?' }]) : [{ name: '' }])];
    const rest = node.children.at(-1)!;
    if (rest.type === 'qualified_identifier') return this.memberPointer(rest, type, owner);
    if (!rest.type.includes('pointer')) return { ...this.declarator(rest, type), type: UNREADABLE_TYPE };
    return this.declarator(
      childAt(rest, 'declarator'),
      this.qualified({ kind: 'member-pointer', of: type, owner }, rest.children),
    );
  }

  parametersOf(list: Node | undefined): Parameter[] {
    const parameters = (list?.children ?? []).map((node): Parameter => {
      const { type, name } = this.declarator(childAt(node, 'declarator'), this.specifiedType(node));
      const parameter: Parameter = { type };
      if (name[0]?.name) parameter.name = name[0].name;
      const fallback = childAt(node, 'default_value');
      if (fallback) Object.assign(parameter, { hasDefault: true, default: this.textOf(fallback) });
      return parameter;
    });
    const only = parameters.length === 1 ? parameters[0]!.type : undefined;
    return only?.kind === 'builtin' && only.name === 'void' ? [] : parameters;
  }

  private signature(node: Node, declared: TypeRef): NonNullable<Declarator['function']> {
    const list = childAt(node, 'parameters');
    const trailing = childOfType(node, 'trailing_return_type')?.children[0];
    const parameters = this.parametersOf(list);
    const qualifiers = node.children
      .filter(({ type }) => type === 'type_qualifier' || type === 'ref_qualifier')
      .map((each) => this.textOf(each));
    return {
      returns: trailing ? this.typeOf(trailing) : declared,
      parameters,
      isVariadic: !!list && this.tokens[list.end - 2]?.text === '...' && list.children.at(-1)?.end !== list.end - 1,
      qualifiers: ['const', 'volatile', '&', '&&'].filter((word) => qualifiers.includes(word)).join(' '),
    };
  }

  private qualified(type: TypeRef, siblings: readonly Node[]): TypeRef {
    for (const sibling of siblings) {
      const kind = sibling.type === 'type_qualifier' ? this.textOf(sibling) : '';
      if (kind === 'const' || kind === 'volatile') type = { kind, of: type };
    }
    return type;
  }
}

function lastNameNode(node: Node): Node {
  return node.type === 'qualified_identifier' ? lastNameNode(node.children.at(-1)!) : node;
}

/** As `a::b<c, d>`, which most bases are. Undefined for anything else, which is the grammar's to read. */
function plainNameIn(tokens: readonly Token[]): NameRef | undefined {
  const name: NameRef = [];
  for (let at = 0; at < tokens.length && isIdentifier(tokens[at]); at++) {
    const part: NamePart = { name: tokens[at++]!.text };
    name.push(part);
    if (tokens[at]?.text === '<') {
      part.args = [];
      do {
        if (!isIdentifier(tokens[++at])) return undefined;
        part.args.push({ kind: 'named', name: [{ name: tokens[at++]!.text }] });
      } while (tokens[at]?.text === ',');
      if (tokens[at++]?.text !== '>') return undefined;
    }
    if (at === tokens.length) return name;
    if (tokens[at]!.text !== '::') return undefined;
  }
  return undefined;
}

/** A type, or failing that a template argument's expression. */
export function readType(tokens: readonly Token[]): TypeRef {
  if (tokens.at(-1)?.text === '...') return { kind: 'pack', of: readType(tokens.slice(0, -1)) };
  const name = plainNameIn(tokens);
  if (name) return { kind: 'named', name };
  const parsed = parse('type', tokens);
  const descriptor = parsed && !parsed.hasError ? childAt(parsed.node, 'type') : undefined;
  return descriptor ? new TypeReader(tokens).typeOf(descriptor) : { kind: 'value', text: spell(tokens) };
}
