import { createRequire } from 'node:module';
import type Parser from 'tree-sitter';
import type { Token } from '../preprocess/tokens.js';
import { BUILTIN_TYPE_WORDS, KEYWORDS } from './words.js';

/** A plain copy of a tree-sitter node. It covers the tokens from `start` up to `end`. */
export interface Node {
  type: string;
  field: string | undefined;
  start: number;
  end: number;
  children: Node[];
}

export interface Parsed {
  node: Node;
  hasError: boolean;
}

/** What surrounds the tokens, so that the grammar can read them in one way only. */
const FRAMES = {
  declaration: ['static ', ';'],
  type: ['using x = ', ';'],
  function: ['x::x() ', ''],
} as const;

const MOST_SHAPES = 30_000;
const LONGEST_REMEMBERED_SHAPE = 400;
const PARSE_TIMEOUT_MICROSECONDS = 2_000_000;

let parser: Parser | undefined;
let shapes = new Map<string, Parsed | undefined>();
const nodeTypes: (string | null)[] = [];
const fieldNames: (string | null)[] = [];

/** Loaded on first use, so that a review served from the cache never pays for it. */
function cppParser(): Parser {
  if (!parser) {
    const require = createRequire(import.meta.url);
    const TreeSitter = require('tree-sitter') as typeof Parser & { SyntaxNode: unknown };
    parser = new TreeSitter();
    // Otherwise the binding generates a class for each kind of node, which a cursor never uses.
    const nodeSubclasses = new Proxy([], { get: () => TreeSitter.SyntaxNode });
    parser.setLanguage(Object.assign(require('tree-sitter-cpp'), { nodeSubclasses }));
    parser.setTimeoutMicros(PARSE_TIMEOUT_MICROSECONDS);
  }
  return parser;
}

const KEYWORD_SHAPES = new Map(
  [...KEYWORDS].map((word) => [
    word,
    BUILTIN_TYPE_WORDS.has(word) && !/^(?:short|long|signed|unsigned)$/.test(word) ? 'int ' : `${word} `,
  ]),
);

function pieceOf(tokens: readonly Token[], at: number): string {
  const { kind, text } = tokens[at]!;
  if (kind === 'word') return KEYWORD_SHAPES.get(text) ?? 'x ';
  if (kind !== 'symbol') return '0 ';
  const isHalfOfShift = text === '>' && tokens[at + 1]?.text === '>' && !tokens[at + 1]!.spaced;
  return isHalfOfShift ? text : `${text} `;
}

/** Keeps named nodes only: the tokens say the rest. */
function copyTree(cursor: Parser.TreeCursor, tokenAtOffset: Int32Array): Node | undefined {
  const type = (nodeTypes[cursor.nodeTypeId] ??= cursor.nodeIsNamed ? cursor.nodeType : '');
  if (!type) return undefined;
  const field = (fieldNames[cursor.currentFieldId ?? 0] ??= cursor.currentFieldName ?? '') || undefined;
  const node: Node = {
    type,
    field,
    start: tokenAtOffset[cursor.startIndex]!,
    end: tokenAtOffset[cursor.endIndex - 1]! + 1,
    children: [],
  };
  if (cursor.gotoFirstChild()) {
    do {
      const child = copyTree(cursor, tokenAtOffset);
      if (child) node.children.push(child);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return node;
}

function parseShape(text: string, offset: number, pieces: readonly string[]): Parsed | undefined {
  const tree = cppParser().parse(text, undefined, { bufferSize: text.length + 2 }) as Parser.Tree | null;
  if (!tree) {
    cppParser().reset();
    return undefined;
  }
  const tokenAtOffset = new Int32Array(text.length + 1).fill(pieces.length).fill(-1, 0, offset);
  pieces.forEach((piece, index) => tokenAtOffset.fill(index, offset, (offset += piece.length)));
  const root = tree.rootNode;
  const { hasError } = root;
  const [node, ...others] = copyTree(root.walk(), tokenAtOffset)?.children ?? [];
  return node && { node, hasError: hasError || others.length > 0 };
}

/**
 * Parses one declaration, type or function body on its own, so that a mistake costs nothing beside it.
 * The grammar has no symbol table: code that differs only in names parses alike, and is parsed once.
 */
export function parse(frame: keyof typeof FRAMES, tokens: readonly Token[]): Parsed | undefined {
  const [before, after] = FRAMES[frame];
  let shape: string = before;
  for (let i = 0; i < tokens.length; i++) shape += pieceOf(tokens, i);
  const text = shape + after;
  const known = shapes.get(text);
  if (known) return known;
  const parsed = parseShape(
    text,
    before.length,
    tokens.map((_, i) => pieceOf(tokens, i)),
  );
  if (shapes.size >= MOST_SHAPES) shapes = new Map();
  if (text.length <= LONGEST_REMEMBERED_SHAPE) shapes.set(text, parsed);
  return parsed;
}

export function childAt(node: Node | undefined, field: string): Node | undefined {
  return node?.children.find((child) => child.field === field);
}

export function childOfType(node: Node | undefined, type: string): Node | undefined {
  return node?.children.find((child) => child.type === type);
}
