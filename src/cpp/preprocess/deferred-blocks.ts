// Most of a file is function bodies, and few of them are ever read. Their statements are passed over unexpanded.
import { remember, unique } from '../../support/collections.js';
import {
  APOSTROPHE,
  HASH,
  isDigit,
  isWordCharacter,
  QUOTE,
  skipComment,
  skipLiteral,
  skipNumber,
  SLASH,
} from './characters.js';
import type { Macro } from './macro.js';
import type { Token } from './tokens.js';

/** Where the text between a block's braces starts and ends, its first line, and the word that stands for it. */
export type BlockPlace = [start: number, end: number, line: number, marker: string];

/** Starts the word that stands for a block. The rest is a digest of its text and of the macros that it reaches. */
export const MARKER = '__deferred_';

/** A shorter block costs less to expand at once. */
const SHORTEST_BLOCK = 120;
const LONGEST_HEAD = 400;
const [OPEN_BRACE, CLOSE_BRACE] = [123, 125];
const BEFORE_BLOCK = new Set([')', 'const', 'override', 'noexcept', 'else', 'do', 'try']);
const OPENS_NO_BLOCK = new Set(['class', 'struct', 'union', 'enum', 'namespace', 'requires', 'concept']);
const IS_WORD = Uint8Array.from({ length: 128 }, (_, code) => +isWordCharacter(code));

/** What a word brings into a block. */
interface Reach {
  digest: number;
  /** It may define a class or leave a brace open, so the outline has to see it. */
  isStructural: boolean;
  /** The macro that it names, and then all that this leads to. */
  macros: Macro[];
}

const PLAIN: Reach = { digest: 0, isStructural: false, macros: [] };
const STRUCTURAL: Reach = { digest: 0, isStructural: true, macros: [] };

const mixed = (hash: number, code: number): number => Math.imul(hash ^ code, 0x01000193);

function hashOf(text: string, start: number, end: number, seed: number, prime: number): number {
  for (let at = start; at < end; at++) seed = Math.imul(seed ^ text.charCodeAt(at), prime) ^ (seed >>> 15);
  return seed;
}

/** Whether the brace that follows these tokens can only open statements. */
export function opensBlock(tokens: readonly Token[]): boolean {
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

/** Passes over the blocks of one file. */
export class DeferredBlocks {
  readonly places: BlockPlace[] = [];
  /** The macros that the blocks reach, in their order. */
  readonly reached: (readonly Macro[])[] = [];
  /** By a hash of the word, so that a word is cut out of the text only once. */
  private readonly reaches = new Map<number, Reach>();

  constructor(
    private readonly text: string,
    private readonly findMacro: (name: string) => Macro | undefined,
  ) {}

  /** The words that macros may add to the blocks. */
  get macroWords(): string[] {
    return unique(unique(unique(this.reached).flat()).flatMap((macro) => contentsOf(macro).words));
  }

  /** After a directive, any word may mean something else. */
  forgetMacros(): void {
    if (this.reaches.size) this.reaches.clear();
  }

  /** From just past an opening brace. Undefined where the block has a directive or a class, or is short. */
  passOver(
    start: number,
    line: number,
  ): { marker: string; end: number; macros: [at: number, reached: Macro[]][] } | undefined {
    const { text } = this;
    const macros: [number, Macro[]][] = [];
    let macroDigest = 0;
    for (let at = start, depth = 0; at < text.length;) {
      let code = text.charCodeAt(at);
      if (code <= 32) at++;
      else if (isDigit(code)) at = skipNumber(text, at);
      else if (code < 128 ? IS_WORD[code] : isWordCharacter(code)) {
        const from = at;
        let hash = 0x811c9dc5 | 0;
        do {
          hash = mixed(hash, code);
          code = text.charCodeAt(++at);
        } while (code < 128 ? IS_WORD[code] : code > 0 && isWordCharacter(code));
        let reach = this.reaches.get(hash >> 1);
        if (!reach) this.reaches.set(hash >> 1, (reach = this.reachOf(text.slice(from, at))));
        if (reach === PLAIN) continue;
        if (reach.isStructural) return undefined;
        macros.push([from, reach.macros]);
        macroDigest = mixed(macroDigest, reach.digest);
      } else if (code === QUOTE || code === APOSTROPHE) at = skipLiteral(text, at);
      else if (code === SLASH) at = Math.max(at + 1, skipComment(text, at));
      else if (code === HASH) return undefined;
      else if (code === CLOSE_BRACE && depth-- === 0) {
        if (at - start < SHORTEST_BLOCK) return undefined;
        const digests = [hashOf(text, start, at, macroDigest, 0x2c1b3c6d), hashOf(text, start, at, 1, 0x297a2d39)];
        const marker = MARKER + digests.map((digest) => (digest >>> 0).toString(36)).join('_');
        this.places.push([start, at, line, marker]);
        for (const each of macros) this.reached.push(each[1]);
        return { marker, end: at, macros };
      } else {
        if (code === OPEN_BRACE) depth++;
        at++;
      }
    }
    return undefined;
  }

  private reachOf(word: string): Reach {
    if (word === 'class' || word === 'struct') return STRUCTURAL;
    const first = this.findMacro(word);
    if (!first) return PLAIN;
    const reached = new Set([first]);
    let digest = 0;
    for (const macro of reached) {
      const { words, isStructural } = contentsOf(macro);
      if (isStructural) return STRUCTURAL;
      digest = hashOf(macro.text, 0, macro.text.length, digest, 0x2c1b3c6d);
      for (const each of words) {
        const next = this.findMacro(each);
        if (next) reached.add(next);
      }
    }
    return { digest, isStructural: false, macros: [...reached] };
  }
}

const CONTENTS = new WeakMap<Macro, { words: string[]; isStructural: boolean }>();

function contentsOf(macro: Macro): { words: string[]; isStructural: boolean } {
  return remember(CONTENTS, macro, () => {
    const { body, parameters = [] } = macro.shape;
    const words = body
      .filter(({ kind, text }) => kind === 'word' && !parameters.includes(text))
      .map(({ text }) => text);
    const count = (symbol: string): number => body.filter(({ text }) => text === symbol).length;
    const isUnbalanced = count('{') !== count('}') || count('(') !== count(')');
    return { words, isStructural: isUnbalanced || words.includes('class') || words.includes('struct') };
  });
}
