import { LimitError, LIMITS } from '../../support/limits.js';
import type { DeferredBlocks } from './deferred-blocks.js';
import { asStandardCpp, isOfDialect } from './dialects.js';
import { type Directive, isComputed, parseDirective } from './directive.js';
import { Expander, Expansion } from './expander.js';
import type { Macro } from './macro.js';
import { Nesting } from './nesting.js';
import { Branches, type Preprocessor } from './preprocessor.js';
import { type Cut, endsLine, type Stretches } from './stretches.js';
import { type Token, tokenAt, Tokenizer } from './tokens.js';

export interface FileContext {
  preprocessor: Preprocessor;
  /** The meaning of a word, which may come from beyond the file's own includes. */
  findMacro(name: string): Macro | undefined;
  /** The text of a file that is included inside a class. */
  readIncluded(path: string): string | undefined;
  afterDirective?(directive: Directive, isLive: boolean): void;
  /** Given these, long blocks of statements are passed over, and one word stands for each. */
  blocks?: DeferredBlocks;
  /** Given these too, what another version of the file has is passed over. */
  stretches?: Stretches;
}

export interface ExpandedFile {
  tokens: Token[];
  /** As in a summary. Nested macros count too, except in a block that is passed over. */
  macroUses: string;
  /** By the token before each. A file in a dialect, or with a brace left open, has none. */
  cuts?: Map<Token, Cut>;
}

interface OpenFile {
  tokenizer: Tokenizer;
  branches: Branches;
  /** A fragment's tokens count as made by a macro, named after the file, on the line that includes it. */
  origin: Pick<Token, 'line' | 'macro'> | undefined;
}

const MOST_NESTED_FRAGMENTS = 8;

/** The tokens that a compiler would parse, less those of included files: only a class's own fragments are read in. */
export function expandFile(
  text: string,
  { preprocessor, findMacro, readIncluded, afterDirective, blocks, stretches }: FileContext,
): ExpandedFile {
  const tokens: Token[] = [];
  const nesting = new Nesting(tokens);
  const macroUses = new Set<string>();
  const files: OpenFile[] = [{ tokenizer: new Tokenizer(text, true), branches: new Branches(), origin: undefined }];
  let fragmentBytes = 0;
  let lastRead: Token | undefined;
  const cuts = new Map<Token, Cut>();
  let directives = 0;

  function include(token: Token, directive: Directive): void {
    const header = preprocessor.resolve(directive);
    const inClass = nesting.isInClass;
    const fragment = header && inClass && files.length < MOST_NESTED_FRAGMENTS ? readIncluded(header.path) : undefined;
    if (fragment === undefined) {
      preprocessor.include(header, isComputed(directive));
      if (nesting.isInBraces && (header || inClass)) tokens.push(tokenAt(token, 'include', header?.path ?? ''));
      return;
    }
    fragmentBytes += fragment.length;
    if (fragmentBytes > LIMITS.fileBytes) throw new LimitError('it includes too much text inside classes');
    files.push({
      tokenizer: new Tokenizer(fragment, true),
      branches: new Branches(),
      origin: { line: token.line, macro: header!.path },
    });
  }

  function nextLiveToken(): Token | undefined {
    for (;;) {
      const file = files[files.length - 1]!;
      const token = file.tokenizer.next(!file.branches.isLive);
      if (token && file.origin) Object.assign(token, file.origin);
      if (!token) {
        if (files.length === 1) return undefined;
        files.pop();
      } else if (token.kind !== 'directive') {
        return (lastRead = token);
      } else {
        const directive = parseDirective(token.text, token.line);
        const applies = !file.branches.step(directive, preprocessor) && file.branches.isLive;
        if (applies && directive.name === 'include') include(token, directive);
        else if (applies) preprocessor.apply(directive);
        directives++;
        blocks?.forgetMacros();
        afterDirective?.(directive, file.branches.isLive);
      }
    }
  }

  function noteMacro(name: string, line: number): void {
    macroUses.add(`${line}:${name}`);
  }

  function passOverStatements(after: Token): Token | undefined {
    const { tokenizer } = files[0]!;
    const block = files.length === 1 ? blocks?.passOver(tokenizer.position, after.line) : undefined;
    if (!block) return undefined;
    for (const { at, reach } of block.uses) noteMacro(reach.macros[0]!.name, tokenizer.lineAt(at));
    tokenizer.skipTo(block.end);
    return tokenAt(after, 'word', block.marker);
  }

  /** Notes a cut, and passes over each earlier stretch that follows it. */
  function cutAfter(token: Token): void {
    const { tokenizer } = files[0]!;
    if (!blocks || !stretches || nesting.openBrackets || files.length > 1 || !endsLine(text, tokenizer.position))
      return;
    for (let last = token; ;) {
      const cut: Cut = {
        position: tokenizer.position,
        line: last.line,
        barriers: directives + nesting.strays,
        producedTokens: expansion.produced,
        macroUses: macroUses.size,
        macrosMet: stretches.lookups.met.length,
        blocks: blocks.places.length,
        macrosOfBlocks: blocks.reached.length,
      };
      cuts.set(last, cut);
      const stretch = stretches.takeAt(cut, noteMacro);
      if (!stretch) return;
      expansion.spend(stretch.producedTokens);
      tokenizer.skipTo(cut.position + stretch.length);
      last = tokenAt(token, 'symbol', ';');
      last.line = tokenizer.lineAt(tokenizer.position);
      tokens.push(tokenAt(token, 'stretch', ''), last);
    }
  }

  function addSymbol(token: Token): void {
    const { text: symbol } = token;
    nesting.note(symbol);
    tokens.push(token);
    if (token !== lastRead || (symbol !== ';' && symbol !== '{' && symbol !== '}')) return;
    if (!nesting.isAmongStatements) return cutAfter(token);
    const marker = symbol === '}' ? undefined : passOverStatements(token);
    if (marker) tokens.push(marker);
  }

  const expansion = new Expansion(findMacro, ({ name }, line) => noteMacro(name, line));
  const expander = new Expander(nextLiveToken, expansion);
  let hasDialect = false;
  for (let token = expander.next(); token; token = expander.next()) {
    hasDialect ||= isOfDialect(token);
    if (token.kind === 'symbol') addSymbol(token);
    else tokens.push(token);
  }
  return {
    tokens: hasDialect ? asStandardCpp(tokens) : tokens,
    macroUses: [...macroUses].join(' '),
    ...(!hasDialect && !nesting.isInBraces && { cuts }),
  };
}
