import { LimitError, LIMITS } from '../../support/limits.js';
import type { Macro, MacroShape } from './macro.js';
import { type Token, tokenAt, tokenize } from './tokens.js';

type TokenSource = () => Token | undefined;

/** What one file's expansions share, those of arguments included. */
export class Expansion {
  readonly active = new Set<string>();
  /** Names met inside their own expansion, which never expand again. */
  readonly painted = new Set<Token>();
  depth = 0;
  produced = 0;

  constructor(
    readonly find: (name: string) => Macro | undefined,
    readonly onExpand?: (macro: Macro, line: number) => void,
  ) {}

  spend(tokens: number): void {
    this.produced += tokens;
    if (this.produced > LIMITS.macroTokens)
      throw new LimitError(`its macros expand to more than ${LIMITS.macroTokens} tokens`);
    if (this.depth + this.active.size > LIMITS.macroDepth)
      throw new LimitError(`its macros nest more than ${LIMITS.macroDepth} deep`);
  }

  all(tokens: readonly Token[]): Token[] {
    let at = 0;
    const expander = new Expander(() => tokens[at++], this);
    const expanded: Token[] = [];
    this.depth++;
    for (let token = expander.next(); token; token = expander.next()) expanded.push(token);
    this.depth--;
    return expanded;
  }
}

/** Macro replacement as in [cpp.replace], over a stream of tokens. */
export class Expander {
  /** Last first. A string marks the end of that macro's replacement. */
  private readonly pending: (Token | string)[] = [];

  constructor(
    private readonly source: TokenSource,
    private readonly expansion: Expansion,
  ) {}

  next(): Token | undefined {
    const { active, painted } = this.expansion;
    for (;;) {
      const token = this.take();
      if (token?.kind !== 'word') return token;
      const macro = this.expansion.find(token.text);
      if (!macro || painted.has(token)) return token;
      if (active.has(macro.name)) {
        painted.add(token);
        return token;
      }
      const args = macro.shape.parameters ? this.takeArguments(macro.shape) : [];
      if (!args) return token;
      this.expansion.onExpand?.(macro, token.line);
      const replacement = this.substitute(macro.shape, macro.shape.body, args, token);
      active.add(macro.name);
      this.pending.push(macro.name);
      for (let i = replacement.length - 1; i >= 0; i--) this.pending.push(replacement[i]!);
    }
  }

  private take(): Token | undefined {
    for (;;) {
      const next = this.pending.pop();
      if (typeof next !== 'string') return next ?? this.source();
      this.expansion.active.delete(next);
    }
  }

  private takeArguments({ parameters = [], variadic }: MacroShape): Token[][] | undefined {
    const open = this.take();
    if (open?.text !== '(') {
      if (open) this.pending.push(open);
      return undefined;
    }
    const args: Token[][] = [[]];
    let depth = 0;
    for (let token = this.take(); token; token = this.take()) {
      this.expansion.spend(1);
      if (token.text === ')' && depth-- === 0) break;
      if (token.text === '(') depth++;
      if (token.text === ',' && depth === 0 && !(variadic && args.length >= parameters.length)) args.push([]);
      else args.at(-1)!.push(token);
    }
    return args;
  }

  private substitute(shape: MacroShape, body: readonly Token[], args: Token[][], call: Token): Token[] {
    const result: Token[] = [];
    const expanded: Token[][] = [];
    const macro = call.macro ?? call.text;
    const indexOf = (token: Token | undefined): number =>
      token?.kind === 'word' ? (shape.parameters?.indexOf(token.text) ?? -1) : -1;
    const placed = ({ kind, text, spaced }: Token, at: Token): Token => ({
      kind,
      text,
      line: at.line,
      column: at.column,
      spaced,
      macro,
    });
    const fromArgument = (token: Token): Token => {
      const copy = placed(token, token);
      if (this.expansion.painted.has(token)) this.expansion.painted.add(copy);
      return copy;
    };
    const variadicIndex = shape.variadic ? shape.parameters!.length - 1 : NaN;
    let pasting = false;
    let leftIsEmpty = true;
    this.expansion.spend(1);
    for (let i = 0; i < body.length; i++) {
      const token = body[i]!;
      const index = indexOf(token);
      let piece: Token[];
      if (token.text === '##') {
        pasting = true;
        continue;
      } else if (token.text === '#' && indexOf(body[i + 1]) >= 0) {
        const text = stringize(args[indexOf(body[++i])] ?? []);
        this.expansion.spend(text.length >> 3);
        piece = [placed(tokenAt(token, 'literal', text), call)];
      } else if (token.text === '__VA_OPT__' && shape.variadic) {
        const close = closingParenthesis(body, i + 1);
        piece = (expanded[variadicIndex] ??= this.expansion.all(args[variadicIndex] ?? [])).length
          ? this.substitute(shape, body.slice(i + 2, close), args, call)
          : [];
        i = close;
      } else if (index < 0) piece = [placed(token, call)];
      else if (pasting || body[i + 1]?.text === '##') piece = (args[index] ?? []).map(fromArgument);
      else piece = (expanded[index] ??= this.expansion.all(args[index] ?? [])).map(fromArgument);

      this.expansion.spend(piece.length);
      const isEmpty = piece.length === 0;
      if (pasting && index === variadicIndex && result.at(-1)?.text === ',') {
        // GNU's `, ## __VA_ARGS__` drops the comma where there are no arguments.
        if (isEmpty) result.pop();
      } else if (pasting && !leftIsEmpty && !isEmpty && result.length) {
        const left = result.pop()!;
        const text = left.text + piece.shift()!.text;
        this.expansion.spend(text.length >> 3);
        for (const joined of tokenize(text)) result.push(tokenAt(left, joined.kind, joined.text));
      }
      for (const each of piece) result.push(each);
      leftIsEmpty = isEmpty && (!pasting || leftIsEmpty);
      pasting = false;
    }
    return result;
  }
}

function stringize(tokens: readonly Token[]): string {
  return JSON.stringify(tokens.map((token, i) => (i && token.spaced ? ` ${token.text}` : token.text)).join(''));
}

export function closingParenthesis(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let i = open; i < tokens.length; i++) {
    if (tokens[i]!.text === '(') depth++;
    else if (tokens[i]!.text === ')' && --depth <= 0) return i;
  }
  return tokens.length;
}
