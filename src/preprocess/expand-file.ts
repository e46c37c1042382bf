import { LimitError, LIMITS } from '../support/limits.js';
import { parseDirective } from './directive.js';
import { Expander, Expansion } from './expander.js';
import type { Macro } from './macro.js';
import { Branches, type Preprocessor } from './preprocessor.js';
import { type Token, tokenAt, tokenize } from './tokens.js';

export interface FileContext {
  preprocessor: Preprocessor;
  /** The meaning of a word, which may come from beyond the file's own includes. */
  findMacro(name: string): Macro | undefined;
  /** The text of a file that is included inside a class. */
  readIncluded(path: string): string | undefined;
}

export interface ExpandedFile {
  tokens: Token[];
  /** The macros expanded on each line, nested ones too. */
  macrosByLine: Record<number, string[]>;
}

const MOST_NESTED_FRAGMENTS = 8;
const LONGEST_CLASS_HEAD = 200;

function opensClass(tokens: readonly Token[], brace: number): boolean {
  for (let i = brace - 1; i >= Math.max(0, brace - LONGEST_CLASS_HEAD); i--) {
    const { text } = tokens[i]!;
    if (text === 'class' || text === 'struct') return tokens[i - 1]?.text !== 'enum';
    if (text === ';' || text === '{' || text === '}' || text === '=' || text === ')') break;
  }
  return false;
}

/** The tokens that a compiler would parse, less those of included files: only a class's own fragments are read in. */
export function expandFile(text: string, { preprocessor, findMacro, readIncluded }: FileContext): ExpandedFile {
  const tokens: Token[] = [];
  const openBraces: number[] = [];
  const macrosByLine: Record<number, string[]> = {};
  const files = [{ tokens: tokenize(text, true), at: 0, branches: new Branches() }];
  let fragmentTokens = 0;

  function include(token: Token, directive: ReturnType<typeof parseDirective>): void {
    const header = preprocessor.resolve(directive);
    const brace = openBraces.at(-1);
    const inClass = brace !== undefined && opensClass(tokens, brace);
    const fragment = header && inClass && files.length < MOST_NESTED_FRAGMENTS ? readIncluded(header.path) : undefined;
    if (fragment === undefined) {
      preprocessor.include(header);
      if (brace !== undefined && (header || inClass)) tokens.push(tokenAt(token, 'include', header?.path ?? ''));
      return;
    }
    const placed = tokenize(fragment, true).map((each) => ({ ...each, line: token.line, macro: header!.path }));
    fragmentTokens += placed.length;
    if (fragmentTokens > LIMITS.fileTokens)
      throw new LimitError(`it includes more than ${LIMITS.fileTokens} tokens inside classes`);
    files.push({ tokens: placed, at: 0, branches: new Branches() });
  }

  function nextLiveToken(): Token | undefined {
    for (;;) {
      const file = files[files.length - 1]!;
      const token = file.tokens[file.at++];
      if (!token) {
        if (files.length === 1) return undefined;
        files.pop();
      } else if (token.kind !== 'directive') {
        if (file.branches.isLive) return token;
      } else {
        const directive = parseDirective(token.text, token.line);
        if (file.branches.step(directive, preprocessor) || !file.branches.isLive) continue;
        if (directive.name === 'include') include(token, directive);
        else preprocessor.apply(directive);
      }
    }
  }

  const expansion = new Expansion(findMacro, ({ name }, line) => {
    const names = (macrosByLine[line] ??= []);
    if (!names.includes(name)) names.push(name);
  });
  const expander = new Expander(nextLiveToken, expansion);
  for (let token = expander.next(); token; token = expander.next()) {
    if (token.text === '{') openBraces.push(tokens.length);
    else if (token.text === '}') openBraces.pop();
    tokens.push(token);
  }
  return { tokens, macrosByLine };
}
