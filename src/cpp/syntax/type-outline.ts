import { type Token, tokenAt } from '../preprocess/tokens.js';
import { expressionText } from './code-text.js';
import { type Container, type Prefix, settingOf } from './containers.js';
import { commonFields } from './declaration-reader.js';
import { type Slice, sliceDeclaration } from './declaration-slice.js';
import { type ClassHead, readBases, readClassHead } from './heads.js';
import { hasAttribute } from './normalise.js';
import type { Passages } from './passages.js';
import { readTypeLeniently } from './repairs.js';
import type { ClassDeclaration, EnumeratorDeclaration, FunctionDeclaration } from './summary.js';
import type { TokenList } from './token-list.js';
import { CLASS_KEYS, isIdentifier } from './words.js';

interface MemberReader {
  readAll(start: number, end: number, into: Container): void;
  add(slice: Slice, into: Container, prefix: Prefix): number;
  readonly passages: Passages | undefined;
}

/** A defaulted `<=>` declares `==` too, in a class that declares none. */
function implicitEquality({ members, friendFunctions = [] }: ClassDeclaration): FunctionDeclaration[] {
  const implied = members.flatMap((member): FunctionDeclaration[] =>
    member.name === 'operator<=>' && member.kind === 'function' && member.specifiers.includes('defaulted')
      ? [{ ...member, name: 'operator==', returns: { kind: 'builtin', name: 'bool' } }]
      : [],
  );
  return implied.length && [...members, ...friendFunctions].some(({ name }) => name === 'operator==') ? [] : implied;
}

/** A smaller class is read again whole where it is edited. */
const LINES_OF_LARGE_CLASS = 120;

const SHORTEST_MACRO = 3;

/** An export macro often expands to nothing, and leaves only its room. */
function isDecorated(key: Token, name: Token): boolean {
  const room = name.column - key.column - key.text.length;
  return !name.macro && (name.line > key.line || room >= SHORTEST_MACRO + 2);
}

/** Reads classes and enumerations. `readEnum` and `readClass` return where they end, or 0 where none stands. */
export class TypeOutliner {
  constructor(
    private readonly list: TokenList,
    private readonly members: MemberReader,
  ) {}

  readEnum(at: number, key: number, limit: number, into: Container): number {
    const { list } = this;
    const isScoped = CLASS_KEYS.has(list.text(key + 1));
    const head = readClassHead(list, isScoped ? key + 1 : key);
    if (!head) return 0;
    const open = list.findTopLevel(head.end, ['{', ';'], limit);
    const end = list.skip(open);
    const nameToken = this.nameOfType(at, head, end);
    const isDefined = list.text(open) === '{';
    const enumerators = isDefined ? this.enumeratorsIn(open, Math.min(end - 1, limit), into) : [];
    if (nameToken && head.name.length < 2)
      into.declarations.push({
        kind: 'enum',
        ...commonFields(nameToken, settingOf(list, at, head.end, into)),
        ...(isScoped && { isScoped }),
        ...(list.text(head.end) === ':' && { underlying: readTypeLeniently(list.slice(head.end + 1, open)) }),
        ...(isDefined && { enumerators: enumerators.map(({ name, value }) => (value ? { name, value } : { name })) }),
      });
    if (!isScoped)
      for (const each of enumerators) into.declarations.push(nameToken ? { ...each, enum: nameToken.text } : each);
    return isDefined ? this.readTrailingDeclarators(at, key, nameToken, end, limit, into) : end;
  }

  private enumeratorsIn(open: number, close: number, { access }: Container): EnumeratorDeclaration[] {
    const { list } = this;
    const found: EnumeratorDeclaration[] = [];
    for (let start = open + 1, end = start; start < close; start = ++end) {
      while (end < close && list.text(end) !== ',') end = list.skipNested(end);
      if (!isIdentifier(list.tokens[start]) || !/^[,=}]$|^\w/.test(list.text(start + 1))) continue;
      const { text: name, line, macro } = list.tokens[start]!;
      const value = expressionText(list.slice(list.findTopLevel(start, '=', end) + 1, end));
      found.push({
        kind: 'enumerator',
        name,
        access,
        line,
        firstLine: line,
        lastLine: line,
        ...(macro && { macro }),
        ...(value && { value }),
      });
    }
    return found;
  }

  readClass(at: number, key: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const head = readClassHead(list, key);
    if (!head) return 0;
    if (list.text(head.end) === ';') {
      if (key > at) return 0;
      const isPlain = head.name.length === 1 && !head.name[0]!.args;
      if (isPlain)
        into.declarations.push({
          kind: 'forward',
          ...commonFields(head.nameToken, settingOf(list, prefix.start, head.end + 1, into, prefix)),
        });
      return head.end + 1;
    }
    const open = list.findTopLevel(head.end, ['{', ';'], limit);
    if (list.text(open) !== '{') return 0;
    const end = list.skip(open);
    const nameToken = this.nameOfType(at, head, end) ?? this.nameByVariable(head, end);
    const declaration = this.readClassBody(key, head, open, into, prefix);
    if (nameToken) into.declarations.push({ ...declaration, name: head.name.at(-1)?.name ?? nameToken.text });
    else if (list.text(end) === ';' && into.owner) {
      const union = declaration.key === 'union' && { variantOf: into.declarations.length };
      this.members.passages?.interrupt();
      for (const member of declaration.members)
        into.declarations.push({ ...member, access: into.access, ...(member.kind === 'field' && union) });
    }
    return this.readTrailingDeclarators(at, key, nameToken, end, limit, into);
  }

  readClassBody(key: number, head: ClassHead, open: number, into: Container, prefix: Prefix): ClassDeclaration {
    const { list } = this;
    const access = list.text(key) === 'class' ? 'private' : 'public';
    const end = Math.min(list.skip(open), list.length);
    const close = list.tokens[end - 1]!;
    const specialises = head.name.at(-1)?.args;
    const declaration: ClassDeclaration = {
      kind: 'class',
      ...commonFields(
        head.nameToken,
        settingOf(list, prefix.start, list.text(end) === ';' ? end + 1 : end, into, prefix),
        list.tokens[open],
      ),
      name: head.name.at(-1)?.name ?? '',
      key: list.text(key) as ClassDeclaration['key'],
      ...(head.name.length > 1 && { qualifier: head.name.slice(0, -1) }),
      ...(specialises && { specialises }),
      ...(list.slice(key, head.end).some((token) => hasAttribute(token, 'deprecated')) && { isDeprecated: true }),
      ...(isDecorated(list.tokens[key]!, head.nameToken) && { isDecorated: true }),
      isFinal: head.isFinal,
      bases: readBases(list, head.end + 1, open, access),
      members: [],
      gaps: [],
      closingLine: close.line,
    };
    if (close.text === '}' && !close.macro) declaration.closingBrace = { line: close.line, column: close.column };
    if (list.skip(open) > list.length) declaration.gaps.push({ line: close.line, words: ['#include'] });
    this.members.readAll(open + 1, list.skip(open) - 1, {
      block: into.block,
      owner: declaration,
      declarations: declaration.members,
      access,
      address:
        into.address && declaration.name && close.line - declaration.line > LINES_OF_LARGE_CLASS
          ? [...into.address, into.declarations.length]
          : undefined,
    });
    declaration.members.push(...implicitEquality(declaration));
    return declaration;
  }

  /** An unnamed type goes by the name that its typedef gives it. */
  private nameOfType(at: number, head: ClassHead, end: number): Token | undefined {
    if (head.name.length) return head.nameToken;
    return this.list.text(at) === 'typedef' && isIdentifier(this.list.tokens[end]) ? this.list.tokens[end] : undefined;
  }

  /** An unnamed class that has bases goes by its first variable. */
  private nameByVariable(head: ClassHead, end: number): Token | undefined {
    const variable = this.list.tokens[this.list.text(end) === '*' ? end + 1 : end];
    return this.list.text(head.end) === ':' && isIdentifier(variable)
      ? tokenAt(head.nameToken, 'word', `decltype(${variable.text})`)
      : undefined;
  }

  /** The `a, *b` of `struct S { } a, *b;`. */
  private readTrailingDeclarators(
    at: number,
    key: number,
    type: Token | undefined,
    end: number,
    limit: number,
    into: Container,
  ): number {
    const { list } = this;
    if (end >= limit || !(isIdentifier(list.tokens[end]) || list.text(end) === '*')) return end;
    const slice = sliceDeclaration(list, end, limit);
    const typeTokens = type ? [type] : [tokenAt(list.tokens[key]!, 'word', 'auto')];
    const { specifiers, isTypedef } = sliceDeclaration(list, at, key);
    return this.members.add({ ...slice, head: [...typeTokens, ...slice.head], specifiers, isTypedef }, into, {
      start: at,
    });
  }
}
