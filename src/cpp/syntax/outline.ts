import type { ExpandedFile } from '../preprocess/expand-file.js';
import { type Token, tokenAt } from '../preprocess/tokens.js';
import { unique, wordSet } from '../../support/collections.js';
import { expressionText, toCode } from './code-text.js';
import { type Container, type Prefix, settingOf } from './containers.js';
import { commonFields, readDeclarations, type Setting } from './declaration-reader.js';
import { bothConstraints, requiresClauseEnd, type Slice, sliceDeclaration } from './declaration-slice.js';
import { readClassHead, readTemplateParameters } from './heads.js';
import { normalise } from './normalise.js';
import type { Passages } from './passages.js';
import { readName, readTypeLeniently } from './repairs.js';
import type { Access, FileSummary, FunctionDeclaration, NamespaceBlock } from './summary.js';
import { TokenList } from './token-list.js';
import { TypeOutliner } from './type-outline.js';
import { UNREADABLE_TYPE } from './type-reader.js';
import { accessLabelEnd, unknownMacroEnd } from './unknown-macros.js';
import { ACCESS_WORDS, CLASS_KEYS, isDecoration, isIdentifier } from './words.js';

const BEFORE_CLASS_KEY = wordSet('typedef static const volatile constexpr inline mutable extern');
const DECLARES_NOTHING = wordSet('static_assert asm');

function wordsOf(tokens: readonly Token[]): string[] {
  return unique(tokens.filter(isIdentifier).map(({ text }) => text));
}

/** Walks namespaces and classes, and hands each declaration in them to the grammar on its own. */
class Outliner {
  readonly blocks: NamespaceBlock[] = [];
  readonly inlineNamespaces: string[] = [];
  private readonly types: TypeOutliner;

  constructor(
    private readonly list: TokenList,
    private readonly cuts: ExpandedFile['cuts'],
    readonly passages: Passages | undefined,
  ) {
    this.types = new TypeOutliner(list, this);
  }

  openBlock(path: string[], isInternal: boolean): Container {
    const block: NamespaceBlock = { path, isInternal, declarations: [], usingDirectives: [], includes: [] };
    return { block, declarations: block.declarations, access: 'public', address: [this.blocks.push(block) - 1] };
  }

  readAll(start: number, end: number, into: Container): void {
    const { list, cuts, passages, blocks } = this;
    const limit = Math.min(end, list.length);
    const record = into.address && passages?.recorderFor(into, blocks);
    for (let i = start; i <= limit;) {
      const cut = cuts?.get(list.tokens[i - 1]!);
      // What ends with a brace at the limit might have gone on.
      if (cut && (i < limit || list.text(i - 1) === ';')) record?.(cut);
      if (i === limit) break;
      if (cut && list.tokens[i]!.kind === 'stretch') passages!.takeOver(into, blocks, list.tokens[(i += 2)]);
      else i = Math.max(i + 1, this.readOne(i, limit, into, { start: i }));
    }
    record?.(undefined);
    if (record) passages!.interrupt();
  }

  private readOne(at: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const token = list.tokens[at];
    if (!token || at >= limit) return limit;
    const { text } = token;
    if (token.kind === 'include') {
      if (into.owner) into.owner.gaps.push({ line: token.line, words: ['#include'] });
      else into.block.includes.push(text);
      return at + 1;
    }
    if (token.kind !== 'word' && text !== '::' && text !== '~') return list.skip(at);
    const labelEnd = into.owner ? accessLabelEnd(list, at) : 0;
    if (labelEnd) {
      into.access = ACCESS_WORDS.has(text) ? (text as Access) : 'public';
      into.holdsSignals = !ACCESS_WORDS.has(text);
      return labelEnd;
    }
    if (text === 'template') return this.readTemplate(at, limit, into, prefix);
    if (text === 'using') return this.readUsing(at, limit, into, prefix);
    if (text === 'concept') return this.readConcept(at, limit, into, prefix);
    if (DECLARES_NOTHING.has(text)) return list.findTopLevel(at, ';', limit);
    const afterNamespace = into.owner ? 0 : this.readNamespaceLevel(at, limit, into);
    if (afterNamespace) return afterNamespace;
    const macroEnd = unknownMacroEnd(list, at, limit, into.owner?.name);
    if (macroEnd) return this.readAfterMacro(at, macroEnd, limit, into, prefix);
    let key = at;
    while (BEFORE_CLASS_KEY.has(list.text(key))) key++;
    const afterType =
      list.text(key) === 'enum'
        ? this.types.readEnum(at, key, limit, into)
        : CLASS_KEYS.has(list.text(key))
          ? this.types.readClass(at, key, limit, into, prefix)
          : 0;
    // Whether a type's declaration ends with its brace depends on what follows.
    if (list.text(afterType - 1) === '}') this.cuts?.delete(list.tokens[afterType - 1]!);
    return afterType || this.add(sliceDeclaration(list, at, limit), into, prefix);
  }

  private readNamespaceLevel(at: number, limit: number, into: Container): number {
    const { list } = this;
    const [text, next] = [list.text(at), list.text(at + 1)];
    if (text === 'namespace' || (text === 'inline' && next === 'namespace')) return this.readNamespace(at, limit, into);
    if (text === 'extern' && next === 'template') return list.findTopLevel(at, ';', limit);
    if ((text === 'module' || text === 'import') && next !== '::' && next !== '(')
      return list.findTopLevel(at, ';', limit);
    const after =
      text === 'export' ? at + 1 : text === 'extern' && list.tokens[at + 1]?.kind === 'literal' ? at + 2 : 0;
    if (!after || list.text(after) !== '{') return after;
    this.readAll(after + 1, list.skip(after) - 1, into);
    return list.skip(after);
  }

  private readNamespace(at: number, limit: number, into: Container): number {
    const { list } = this;
    const open = list.findTopLevel(at, ['{', '=', ';'], limit);
    if (list.text(open) === '=') {
      const end = list.findTopLevel(open, ';', limit);
      const common = commonFields(list.tokens[open - 1]!, settingOf(this.list, at, end, into));
      into.declarations.push({ kind: 'namespace-alias', ...common, target: this.pathIn(open + 1, end) });
      return end;
    }
    if (list.text(open) !== '{') return open;
    const path = [...into.block.path];
    let isInline = false;
    let isUnnamed = true;
    for (let i = at; i < open; i = list.skip(i)) {
      const name = list.text(i);
      if (name === 'inline') isInline = true;
      if (!isIdentifier(list.tokens[i]) || !/^(?:namespace|inline|::)$/.test(list.text(i - 1))) continue;
      if (isInline) this.inlineNamespaces.push(name);
      else if (!this.inlineNamespaces.includes(name)) path.push(name);
      isInline = isUnnamed = false;
    }
    this.readAll(open + 1, list.skip(open) - 1, this.openBlock(path, into.block.isInternal || isUnnamed));
    return list.skip(open);
  }

  private readTemplate(at: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const close = list.text(at + 1) === '<' ? list.anglesEnd(at + 1) : 0;
    if (!close) return sliceDeclaration(list, at, limit).end;
    const template = [...(prefix.template ?? []), ...readTemplateParameters(list, at + 2, close - 1)];
    if (list.text(close) !== 'requires') return this.readOne(close, limit, into, { ...prefix, template });
    const end = requiresClauseEnd(list, close);
    const requires = bothConstraints(prefix.requires, expressionText(list.slice(close + 1, end)));
    return this.readOne(end, limit, into, { ...prefix, template, requires });
  }

  private readConcept(at: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const end = list.findTopLevel(at, ';', limit);
    if (prefix.template && list.text(at + 2) === '=')
      into.declarations.push({
        kind: 'concept',
        ...commonFields(list.tokens[at + 1]!, settingOf(list, prefix.start, end + 1, into, prefix)),
        constraint: expressionText(list.slice(at + 3, end)),
      });
    return end;
  }

  private readUsing(at: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const end = list.findTopLevel(at, ';', limit);
    const setting = settingOf(this.list, prefix.start, end + 1, into, prefix);
    const equals = list.findTopLevel(at, '=', end);
    if (list.text(at + 1) === 'namespace') into.block.usingDirectives.push(this.pathIn(at + 2, end));
    else if (equals < end) {
      into.declarations.push({
        kind: 'alias',
        ...commonFields(list.tokens[at + 1]!, setting),
        type: readTypeLeniently(list.slice(equals + 1, end)),
      });
    } else if (list.text(at + 1) === 'enum') {
      const qualifier = readName(list.slice(at + 2, end))?.slice(0, -1);
      if (into.owner && qualifier)
        (into.owner.usingEnums ??= []).push({
          kind: 'using',
          ...commonFields(list.tokens[end - 1]!, setting),
          qualifier,
        });
    } else {
      for (const tokens of list.splitAtCommas(at + 1, end)) this.addUsing(tokens, into, setting);
    }
    return end + 1;
  }

  private addUsing(written: Token[], into: Container, setting: Setting): void {
    const tokens = written.filter(
      ({ text }, i) => !(text === 'typename' && i === 0) && !(text === '...' && i === written.length - 1),
    );
    if (tokens.length < 2) return;
    const qualifier = tokens.length === 2 ? [{ name: '' }] : readName(tokens.slice(0, -2));
    if (qualifier) into.declarations.push({ kind: 'using', ...commonFields(tokens.at(-1)!, setting), qualifier });
    else into.owner?.gaps.push({ line: setting.first.line, words: wordsOf(tokens) });
  }

  private readAfterMacro(at: number, end: number, limit: number, into: Container, prefix: Prefix): number {
    const { list } = this;
    const macro = list.tokens[at]!;
    if (list.text(end) === '{') {
      // As in TEST(Suite, Name) { ... }: the body's uses count, whatever function it belongs to.
      const common = commonFields(tokenAt(macro, 'word', ''), settingOf(this.list, at, end, into));
      const block: FunctionDeclaration = {
        kind: 'function',
        ...common,
        returns: UNREADABLE_TYPE,
        parameters: [],
        qualifiers: '',
        specifiers: [],
      };
      this.attachBody(block, { start: end, end: list.skip(end) }, into, wordsOf(list.slice(at, end)).join('_'));
      if (into.owner) into.owner.gaps.push({ line: macro.line, words: wordsOf(list.slice(at, end)) });
      else into.declarations.push(block);
      return list.skip(end);
    }
    const decorates = list.text(end) !== ';' && end < limit && list.tokens[end]!.line === list.tokens[end - 1]!.line;
    const mayWrapDeclaration = list.slice(at + 2, end).some(({ text }) => text === '(');
    if (mayWrapDeclaration || (!decorates && !isDecoration(macro.text)))
      into.owner?.gaps.push({ line: macro.line, words: wordsOf(list.slice(at, end)) });
    if (
      decorates &&
      end > at + 1 &&
      isIdentifier(list.tokens[end]) &&
      list.text(end + 1) === '(' &&
      /[a-z]/.test(list.text(end))
    ) {
      return this.add(sliceDeclaration(list, end, limit), into, prefix);
    }
    return prefix.template ? this.readOne(end, limit, into, prefix) : end;
  }

  add(slice: Slice, into: Container, prefix: Prefix): number {
    if (!slice.head.length) return slice.end;
    const setting = settingOf(this.list, prefix.start, slice.end, into, prefix);
    if (slice.isFriend) return this.addFriend(slice, into, setting);
    if (into.holdsSignals) slice.specifiers.push('signal');
    const read = readDeclarations(slice, setting);
    if (!read) into.owner?.gaps.push({ line: setting.first.line, words: wordsOf(slice.head) });
    if (read?.strayMacro) into.owner?.gaps.push({ line: read.strayMacro.line, words: [read.strayMacro.text] });
    for (const declaration of read?.declarations ?? []) {
      const namesItself =
        declaration.kind === 'alias' &&
        declaration.type.kind === 'named' &&
        declaration.type.name.length === 1 &&
        declaration.type.name[0]!.name === declaration.name &&
        !declaration.type.name[0]!.args;
      if (declaration.kind === 'function' && slice.body)
        this.attachBody(declaration, slice.body, into, declaration.name);
      if (!namesItself) into.declarations.push(declaration);
    }
    return slice.end;
  }

  private addFriend(slice: Slice, into: Container, setting: Setting): number {
    const { owner } = into;
    if (!owner) return slice.end;
    if (new TokenList(slice.head).findTopLevel(0, '(') === slice.head.length) {
      const name = slice.head.filter(({ text }) => !CLASS_KEYS.has(text) && !isDecoration(text));
      if (name.length) (owner.friendClasses ??= []).push(readTypeLeniently(name));
      return slice.end;
    }
    const [declaration] = readDeclarations(slice, setting)?.declarations ?? [];
    // A friend that cannot be read may still reach what is private.
    if (declaration?.kind !== 'function') (owner.friendClasses ??= []).push(UNREADABLE_TYPE);
    else {
      if (slice.body) this.attachBody(declaration, slice.body, into, declaration.name);
      (owner.friendFunctions ??= []).push(declaration);
    }
    return slice.end;
  }

  /** Local classes move out of the body, into a namespace named after the function. */
  private attachBody(
    owner: FunctionDeclaration,
    { start, end }: { start: number; end: number },
    into: Container,
    name: string,
  ): void {
    const { list } = this;
    const tokens: Token[] = [];
    let locals: Container | undefined;
    for (let i = start; i < Math.min(end, list.length); i++) {
      const token = list.tokens[i]!;
      const head =
        (token.text === 'struct' || token.text === 'class') && list.text(i - 1) !== 'enum'
          ? readClassHead(list, i)
          : undefined;
      const open = head?.name.length === 1 ? list.findTopLevel(head.end, ['{', ';', ')'], end) : -1;
      if (!head || list.text(open) !== '{') {
        tokens.push(token);
        continue;
      }
      owner.localScope = `${[into.owner?.name ?? owner.qualifier?.at(-1)?.name, name].filter(Boolean).join('::')}()`;
      locals ??= this.openBlock([...into.block.path, owner.localScope], true);
      locals.declarations.push(this.types.readClassBody(i, head, open, locals, { start: i }));
      i = list.skip(open) - 1;
      if (list.text(i + 1) !== ';') tokens.push({ ...head.nameToken, line: list.tokens[i]?.line ?? token.line });
    }
    owner.body = toCode(tokens);
  }

  private pathIn(start: number, end: number): string[] {
    const words = this.list
      .slice(start, end)
      .filter(isIdentifier)
      .map(({ text }) => text);
    return this.list.text(start) === '::' ? ['', ...words] : words;
  }
}

export function summarise({ tokens, macroUses, cuts }: ExpandedFile, passages?: Passages): FileSummary {
  const list = new TokenList(normalise(tokens));
  const outliner = new Outliner(list, cuts, passages);
  outliner.readAll(0, list.length, outliner.openBlock([], false));
  passages?.finish();
  return { blocks: outliner.blocks, inlineNamespaces: unique(outliner.inlineNamespaces), macroUses };
}
