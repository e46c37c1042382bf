// Second tries for a declaration that the grammar refuses. The grammar judges each, so a wrong guess is discarded.
import { type Token, tokenAt } from '../preprocess/tokens.js';
import { type Node, parse } from './grammar.js';
import type { NameRef, TypeRef } from './summary.js';
import { TokenList } from './token-list.js';
import { readType } from './type-reader.js';
import { isIdentifier, macroLikeness } from './words.js';

export interface Reading {
  node: Node;
  tokens: Token[];
  /** Words taken for macros whose definitions are not in the repository. */
  dropped: Token[];
}

const MOST_SUSPECTS = 6;

/** Ranges that may be an unknown macro, the likeliest first. */
function suspectedMacros(list: TokenList): { start: number; end: number }[] {
  const suspects: { start: number; end: number; likeness: number }[] = [];
  list.tokens.forEach((token, start) => {
    const [before, after] = [list.text(start - 1), list.text(start + 1)];
    if (!isIdentifier(token) || before === '::' || after === '<' || (after === '::' && !list.tokens[start + 1]!.spaced))
      return;
    const isTrailing = before === ')' || (before === 'const' && list.text(start - 2) === ')');
    const likeness = isTrailing ? 4 : macroLikeness(token.text) || (start === 0 ? 0.5 : 0);
    if (likeness) suspects.push({ start, end: after === '(' ? list.skip(start + 1) : start + 1, likeness });
  });
  return suspects.sort((a, b) => b.likeness - a.likeness).slice(0, MOST_SUSPECTS);
}

function* withoutMacros(tokens: Token[]): Generator<Token[]> {
  const suspects = suspectedMacros(new TokenList(tokens));
  const sizeOf = (subset: number): number => subset.toString(2).replaceAll('0', '').length;
  const subsets = Array.from({ length: 2 ** suspects.length }, (_, subset) => subset).sort(
    (a, b) => sizeOf(a) - sizeOf(b),
  );
  for (const subset of subsets) {
    const chosen = suspects.filter((_, bit) => subset & (1 << bit));
    yield tokens.filter((_, i) => !chosen.some(({ start, end }) => i >= start && i < end));
  }
}

/** The grammar wants a name after `C::*`. */
function withNamedMemberPointers(tokens: Token[]): Token[] {
  return tokens.flatMap((token, i) => {
    const isUnnamed = token.text === '*' && tokens[i - 1]?.text === '::' && tokens[i + 1]?.kind !== 'word';
    return isUnnamed ? [token, tokenAt(token, 'word', '')] : [token];
  });
}

/** Template arguments hold arbitrary expressions; without them the type is unknown, but the name still counts. */
function withUnknownArguments(tokens: Token[]): Token[] {
  const list = new TokenList(tokens);
  const result: Token[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    const hasOperands = token.text === '<' || (token.text === '(' && list.text(i - 1) === 'decltype');
    const end = hasOperands ? list.skipNested(i) : i + 1;
    result.push(token);
    if (end <= i + 2) continue;
    result.push(tokenAt(token, 'number', '?'));
    i = end - 2;
  }
  return result;
}

export function readLeniently(tokens: Token[]): Reading | undefined {
  const first = parse('declaration', tokens);
  if (first && !first.hasError) return { node: first.node, tokens, dropped: [] };
  if (!first) return undefined;
  const named = withNamedMemberPointers(tokens);
  const simplified = withUnknownArguments(named);
  for (const whole of simplified.length === named.length ? [named] : [named, simplified]) {
    for (const attempt of withoutMacros(whole)) {
      const parsed = parse('declaration', attempt);
      if (!parsed) return undefined;
      if (parsed.hasError) continue;
      const kept = new Set(attempt);
      return {
        node: parsed.node,
        tokens: attempt,
        dropped: whole.filter((token) => token.kind === 'word' && !kept.has(token)),
      };
    }
  }
  return undefined;
}

/** The type in a base clause or an alias. */
export function readTypeLeniently(tokens: Token[]): TypeRef {
  const type = readType(tokens);
  const isRead = (read: TypeRef): boolean => (read.kind === 'pack' ? read.of : read).kind !== 'value';
  if (isRead(type)) return type;
  const simplified = readType(withUnknownArguments(tokens));
  return isRead(simplified) ? simplified : { kind: 'opaque', text: '?' };
}

export function readName(tokens: Token[]): NameRef | undefined {
  if (tokens.length === 1) return [{ name: tokens[0]!.text }];
  const type = readTypeLeniently(tokens);
  return type.kind === 'named' ? type.name : undefined;
}
