import type { Token } from './tokens.js';

const LONGEST_CLASS_HEAD = 200;
const LONGEST_HEAD = 400;
const BEFORE_BLOCK = new Set([')', 'const', 'override', 'noexcept', 'else', 'do', 'try']);
const OPENS_NO_BLOCK = new Set(['class', 'struct', 'union', 'enum', 'namespace', 'requires', 'concept']);

function opensClass(tokens: readonly Token[], brace: number): boolean {
  let inAttribute = 0;
  for (let i = brace - 1; i >= Math.max(0, brace - LONGEST_CLASS_HEAD); i--) {
    const { text } = tokens[i]!;
    inAttribute += Number(text === ']') - Number(text === '[');
    if (inAttribute > 0) continue;
    if (text === 'class' || text === 'struct') return tokens[i - 1]?.text !== 'enum';
    if (text === ';' || text === '{' || text === '}' || text === '=' || text === ')') break;
  }
  return false;
}

/** Whether the brace that follows these tokens can only open statements. */
function opensBlock(tokens: readonly Token[]): boolean {
  if (!BEFORE_BLOCK.has(tokens.at(-1)?.text ?? '')) return false;
  let depth = 0;
  for (let i = tokens.length - 1; i >= Math.max(0, tokens.length - LONGEST_HEAD); i--) {
    const { text } = tokens[i]!;
    if (text === ')') depth++;
    else if (text === '(' && --depth < 0) return false;
    else if (depth > 0) continue;
    else if (text === ';' || text === '{' || text === '}') return true;
    else if (OPENS_NO_BLOCK.has(text) && !/^[<,]$/.test(tokens[i - 1]?.text ?? '')) return false;
  }
  return tokens.length < LONGEST_HEAD;
}

interface OpenBrace {
  at: number;
  /** Where it holds statements, how many brackets are open between two of them; otherwise -1. */
  bracketsOfStatements: number;
}

/** What the end of a growing list of tokens lies inside. */
export class Nesting {
  /** Parentheses and square brackets. */
  openBrackets = 0;
  /** Those of any kind that closed nothing. */
  strays = 0;
  private readonly openBraces: OpenBrace[] = [];

  constructor(private readonly tokens: readonly Token[]) {}

  get isInBraces(): boolean {
    return this.openBraces.length > 0;
  }

  get isInClass(): boolean {
    return this.isInBraces && opensClass(this.tokens, this.openBraces.at(-1)!.at);
  }

  get isAmongStatements(): boolean {
    return this.openBraces.at(-1)?.bracketsOfStatements === this.openBrackets;
  }

  /** Is told of each symbol before it joins the list. */
  note(symbol: string): void {
    if (symbol === '{') this.openBrace();
    else if (symbol === '}' && this.isInBraces) this.openBraces.pop();
    else if (symbol === '(' || symbol === '[') this.openBrackets++;
    else if ((symbol === ')' || symbol === ']') && this.openBrackets) this.openBrackets--;
    else if (symbol === ')' || symbol === ']' || symbol === '}') this.strays++;
  }

  private openBrace(): void {
    const { tokens } = this;
    const holdsStatements = (this.isAmongStatements && /^[;{}]$/.test(tokens.at(-1)!.text)) || opensBlock(tokens);
    this.openBraces.push({ at: tokens.length, bracketsOfStatements: holdsStatements ? this.openBrackets : -1 });
  }
}
