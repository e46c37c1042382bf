// Macros whose definitions are not in the repository, told by where they stand.
import { wordSet } from '../../support/collections.js';
import type { TokenList } from './token-list.js';
import { ACCESS_WORDS, isIdentifier, macroLikeness } from './words.js';

/** No type's name can stand before one of these. */
const STARTS_DECLARATION = wordSet(
  'class struct union enum namespace template using public protected private static_assert friend export ~ }',
);

/** Past `public:`, and past Qt's `public slots:` and `signals:`; otherwise 0. */
export function accessLabelEnd(list: TokenList, at: number): number {
  const text = list.text(at);
  if (!ACCESS_WORDS.has(text)) return text === 'signals' && list.text(at + 1) === ':' ? at + 2 : 0;
  const colon = isIdentifier(list.tokens[at + 1]) ? at + 2 : at + 1;
  return list.text(colon) === ':' ? colon + 1 : 0;
}

/** Past the macro that stands where a declaration should start, or 0 where a declaration does start. */
export function unknownMacroEnd(list: TokenList, at: number, limit: number, className: string | undefined): number {
  const token = list.tokens[at];
  if (!isIdentifier(token) || token.text === className || /^operator\b/.test(token.text)) return 0;
  if (list.text(at + 1) === '(') {
    // Only a constructor lacks a return type, so this is a macro, unless it reads `Result (*callback)(int)`.
    const end = list.skip(at + 1);
    return list.text(end) === '(' || list.text(end) === '[' ? 0 : end;
  }
  const next = list.tokens[at + 1];
  if (!next || at + 1 >= limit || STARTS_DECLARATION.has(next.text) || accessLabelEnd(list, at + 1)) return at + 1;
  if (next.text === ';' || next.text === ':') return at + 1;
  const isAloneOnLine = next.line > token.line && macroLikeness(token.text) > 0;
  if (!isAloneOnLine) return 0;
  // A return type may stand alone on its line too, but not above a keyword, another macro or a constructor.
  const beforeKeyword = next.kind === 'word' && !isIdentifier(next) && next.text !== 'const';
  const beforeMacro =
    macroLikeness(next.text) > 1 && (list.text(at + 2) === '(' || list.tokens[at + 2]?.line !== next.line);
  return beforeKeyword || beforeMacro || next.text === className ? at + 1 : 0;
}
