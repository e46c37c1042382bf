import { type Token, tokenAt } from '../preprocess/tokens.js';
import { toCode } from './code-text.js';
import { bothConstraints, type Slice } from './declaration-slice.js';
import { functionShape } from './function-shape.js';
import { splitParameters } from './parameters.js';
import { readLeniently } from './repairs.js';
import type {
  Access,
  Declaration,
  FunctionDeclaration,
  NameRef,
  Position,
  Span,
  Specifier,
  TemplateParameter,
} from './summary.js';
import { TokenList } from './token-list.js';
import { TypeReader } from './type-reader.js';
import { isDecoration } from './words.js';

/** What stands around a declaration's own tokens. */
export interface Setting {
  access: Access;
  isMember: boolean;
  first: Token;
  last: Token;
  template?: TemplateParameter[];
  requires?: string;
}

type Common = Span &
  Pick<FunctionDeclaration, 'name' | 'access' | 'macro' | 'end' | 'template' | 'requires' | 'isDeprecated'>;

export function commonFields(
  name: Token,
  { access, first, last, template, requires }: Setting,
  lastOfHead: Token = last,
): Common {
  const common: Common = {
    name: name.text,
    access,
    line: name.line,
    firstLine: Math.min(first.line, name.line),
    lastLine: Math.max(name.line, lastOfHead.line),
  };
  if (name.macro) common.macro = name.macro;
  if (!last.macro) common.end = positionAfter(last);
  if (template) common.template = template;
  if (requires) common.requires = requires;
  return common;
}

function positionAfter({ line, column, text }: Token): Position {
  return { line, column: column + text.length };
}

/** Constructors, destructors and conversions get a return type, so that every function has one form. */
function withReturnType(head: Token[]): Token[] {
  const [first, second] = head;
  if (!first || (second?.kind === 'word' && first.text !== '::') || first.text === 'decltype') return head;
  const list = new TokenList(head);
  const open = list.nameEnd(0);
  const isParenthesisedDeclarator = /^[([]$/.test(list.text(list.skip(open)));
  return open > 0 && list.text(open) === '(' && !isParenthesisedDeclarator
    ? [tokenAt(first, 'word', 'void'), ...head]
    : head;
}

function specifiersInMacros(dropped: readonly Token[]): Specifier[] {
  const meanings: [RegExp, Specifier][] = [
    [/OVERRIDE/, 'override'],
    [/FINAL/, 'final'],
    [/DELETE/, 'deleted'],
    [/^PURE$/, 'pure'],
  ];
  return meanings
    .filter(([pattern]) => dropped.some(({ text }) => pattern.test(text)))
    .map(([, specifier]) => specifier);
}

export interface ReadDeclarations {
  declarations: Declaration[];
  /** An unknown macro on a line of its own above the declaration. */
  strayMacro?: Token;
}

/** The functions, variables or typedefs of one declaration, or undefined where it cannot be read. */
export function readDeclarations(slice: Slice, setting: Setting): ReadDeclarations | undefined {
  const head = withReturnType(slice.head);
  const isFunction = setting.isMember || !!slice.body || head[0]?.text === 'void';
  const split = slice.isTypedef ? undefined : splitParameters(head, isFunction);
  const reading = split?.reading ?? readLeniently(head);
  if (!reading) return undefined;
  const reader = new TypeReader(reading.tokens);
  const specified = reader.specifiedType(reading.node);
  const specifiers = reading.dropped.length
    ? [...slice.specifiers, ...specifiersInMacros(reading.dropped)]
    : slice.specifiers;
  const declarations: Declaration[] = [];
  for (const [index, node] of reading.node.children.filter(({ field }) => field === 'declarator').entries()) {
    const { type, name, nameToken, function: signature } = reader.declarator(node, specified);
    if (!nameToken) continue;
    const common = commonFields(nameToken, setting, slice.body ? slice.head.at(-1) : undefined);
    if (slice.requires) common.requires = bothConstraints(setting.requires, slice.requires);
    if (slice.isDeprecated) common.isDeprecated = true;
    const qualified: { qualifier?: NameRef } = name.length > 1 ? { qualifier: name.slice(0, -1) } : {};
    if (slice.isTypedef) declarations.push({ kind: 'alias', ...common, type });
    else if (signature) {
      const { returns, qualifiers, isVariadic } = signature;
      const parameters = split?.parameters ?? signature.parameters;
      const specialises = name.at(-1)?.args;
      const written: FunctionDeclaration = {
        kind: 'function',
        ...common,
        ...qualified,
        returns,
        parameters,
        qualifiers,
        specifiers,
        ...(isVariadic && { isVariadic }),
        ...(specialises && { name: name.at(-1)!.name, specialises }),
      };
      declarations.push(functionShape(written, slice.hasExplicitObject));
    } else {
      const value = slice.initializers[index];
      const symbol = (text: string): Token => tokenAt(nameToken, 'symbol', text);
      const initializer = value && toCode([symbol('{'), nameToken, symbol('='), ...value, symbol(';'), symbol('}')]);
      declarations.push({
        kind: 'field',
        ...common,
        ...qualified,
        type,
        specifiers,
        ...(slice.bitFields.includes(index) && { isBitField: true }),
        ...(initializer && { initializer }),
      });
    }
  }
  const [first, second] = slice.head;
  const isStray =
    first && second && reading.dropped[0] === first && second.line > first.line && !isDecoration(first.text);
  return isStray ? { declarations, strayMacro: first } : { declarations };
}
