// The parts before a class's brace, where export macros stand and the grammar alone would see a function.
import { spell, type Token } from '../preprocess/tokens.js';
import { readName, readTypeLeniently } from './repairs.js';
import type { Access, BaseSpecifier, NameRef, TemplateParameter } from './summary.js';
import type { TokenList } from './token-list.js';
import { readType } from './type-reader.js';
import { ACCESS_WORDS, isIdentifier, macroLikeness } from './words.js';

export interface ClassHead {
  /** Empty for an unnamed class. */
  name: NameRef;
  nameToken: Token;
  isFinal: boolean;
  /** The index of the `:`, `{` or `;` after the name. */
  end: number;
}

/** Undefined where the `class`, `struct` or `enum` at `key` only starts a variable's or a function's type. */
export function readClassHead(list: TokenList, key: number): ClassHead | undefined {
  const names: { start: number; end: number; likeness: number }[] = [];
  let isFinal = false;
  let i = key + 1;
  while (isIdentifier(list.tokens[i]) || list.text(i) === '::') {
    const end = list.nameEnd(i);
    if (end === i) return undefined;
    const likeness = end === i + 1 ? macroLikeness(list.text(i)) : 0;
    if (list.text(end) === '(') {
      if (!likeness) return undefined;
      i = list.skip(end);
      continue;
    }
    if (names.length && /^(?:final|sealed|\w*_FINAL|FINAL)$/.test(list.text(i))) isFinal = true;
    else names.push({ start: i, end, likeness });
    i = end;
  }
  const after = list.text(i);
  if (after !== ':' && after !== '{' && after !== ';') return undefined;
  const mayBeVariable =
    after === ';' ||
    (after === '{' && list.text(key) !== 'class' && list.findTopLevel(i + 1, ';', list.skip(i)) === list.skip(i));
  if (names.length > 1 && !names[0]!.likeness && mayBeVariable && list.text(key) !== 'enum') return undefined;
  if (after === ';' && names.length > 1 && names[0]!.likeness < 2) return undefined;
  const chosen = names.findLast(({ likeness }) => likeness < 2) ?? names.at(-1);
  const name = chosen ? readName(list.slice(chosen.start, chosen.end)) : [];
  return name && { name, nameToken: list.tokens[chosen?.start ?? key]!, isFinal, end: i };
}

export function readBases(list: TokenList, start: number, end: number, defaultAccess: Access): BaseSpecifier[] {
  return list.splitAtCommas(start, end).flatMap((tokens) => {
    const nameAt = tokens.findIndex(({ text }) => text !== 'virtual' && !ACCESS_WORDS.has(text));
    if (nameAt < 0) return [];
    const prefix = tokens.slice(0, nameAt).map(({ text }) => text);
    const name = tokens.slice(nameAt);
    const access = prefix.find((word) => word !== 'virtual') as Access | undefined;
    return {
      type: readTypeLeniently(name),
      text: spell(name),
      access: access ?? defaultAccess,
      ...(!access && { isAccessImplicit: true }),
      isVirtual: prefix.includes('virtual'),
      line: name[0]!.line,
      firstLine: tokens[0]!.line,
      lastLine: name.at(-1)!.line,
    };
  });
}

export function readTemplateParameters(list: TokenList, start: number, end: number): TemplateParameter[] {
  return list.rangesBetweenCommas(start, end).map(([from, to]) => {
    const equals = list.findTopLevel(from, '=', to);
    const isNamed = equals - from > 1 && isIdentifier(list.tokens[equals - 1]) && list.text(equals - 2) !== '::';
    const parameter: TemplateParameter = { name: isNamed ? list.text(equals - 1) : '' };
    if (list.findTopLevel(from, '...', equals) < equals) parameter.isPack = true;
    const kind = list
      .slice(from, isNamed ? equals - 1 : equals)
      .filter(({ text }, i, all) => text !== '...' || i < all.length - 1);
    if (list.text(from) === 'template') parameter.isTemplate = true;
    else if (kind.length > 1 || !/^(?:typename|class)$/.test(list.text(from)))
      parameter.declaredAs = readTypeLeniently(kind);
    if (equals < to) parameter.default = readType(list.slice(equals + 1, to));
    return parameter;
  });
}
