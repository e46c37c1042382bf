import { type Token, tokenize } from '../preprocess/tokens.js';
import { normalise } from './normalise.js';
import type { Code } from './summary.js';

function emptied(literal: string): string {
  const [, prefix = '', quote] = /^(u8|[uUL])?R?(["'])/.exec(literal) ?? [];
  return prefix + (quote === "'" ? "'c'" : '""');
}

/** Keeps each token's line, and drops what strings say. */
export function toCode(tokens: readonly Token[]): Code {
  const first = tokens[0]?.line ?? 0;
  let line = first;
  const pieces: string[] = [];
  let previous = '';
  for (const token of tokens) {
    if (token.kind === 'include') continue;
    const text = token.kind === 'literal' ? emptied(token.text) : token.text;
    if (token.kind === 'literal' && previous.endsWith('"')) continue;
    if (token.line > line) pieces.push('\n'.repeat(token.line - line));
    else if (text !== '>' || previous !== '>' || token.spaced) pieces.push(' ');
    line = Math.max(line, token.line);
    pieces.push((previous = text));
  }
  return { line: first, text: pieces.join('') };
}

/** An expression as text that gives the same tokens again, strings and all. */
export function expressionText(tokens: readonly Token[]): string {
  const needsSpace = (token: Token, previous: Token | undefined): boolean =>
    !!previous &&
    (token.kind === 'symbol' && previous.kind === 'symbol'
      ? token.spaced && /[-+*&|<>=:]$/.test(previous.text)
      : token.kind !== 'symbol' && previous.kind !== 'symbol');
  return tokens.map((token, i) => (needsSpace(token, tokens[i - 1]) ? ` ${token.text}` : token.text)).join('');
}

export function tokensOf({ line, text }: Code): Token[] {
  const tokens = normalise(tokenize(text), false);
  for (const token of tokens) token.line += line - 1;
  return tokens;
}
