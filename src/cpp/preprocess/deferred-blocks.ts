// Most of a file is function bodies, and few of them are ever read. Their statements are passed over unexpanded.
import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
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

/**
 * A block is statements between braces or semicolons: where its text starts and ends, its first line, and the word that
 * stands for it.
 */
export type BlockPlace = [start: number, end: number, line: number, marker: string];

/** Starts the word that stands for a block. The rest is a digest of its text and of the macros that it reaches. */
export const MARKER = '__deferred_';

/** A shorter block costs less to expand at once. */
const SHORTEST_BLOCK = 64;
const MARKER_DIGITS = 16;
const PRIME = 0x01000193;
const OPEN_PAREN = 40;
const CLOSE_PAREN = 41;
const SEMICOLON = 59;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;
const IS_WORD = Uint8Array.from({ length: 128 }, (_, code) => +isWordCharacter(code));

/** What a word brings into a block. */
interface Reach {
  digest: number;
  /** It may define a class or leave a brace open, so the outline has to see it. */
  isStructural: boolean;
  /** The macro that it names, and then all that this leads to. */
  macros: Macro[];
}

interface MacroUse {
  at: number;
  reach: Reach;
}

const PLAIN: Reach = { digest: 0, isStructural: false, macros: [] };
const STRUCTURAL: Reach = { digest: 0, isStructural: true, macros: [] };

const mixed = (digest: number, code: number): number => Math.imul(digest ^ code, PRIME);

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

  /**
   * From just past a brace or a semicolon among statements: all up to the closing brace, or else the whole statements
   * before a directive or a class. Undefined where that is short.
   */
  passOver(start: number, line: number): { marker: string; end: number; uses: MacroUse[] } | undefined {
    const { text } = this;
    const met: MacroUse[] = [];
    const end = this.endOfStatements(start, met);
    if (end - start < SHORTEST_BLOCK) return undefined;
    const uses = met.filter(({ at }) => at < end);
    const macroDigest = uses.reduce((digest, { reach }) => mixed(digest, reach.digest), 0);
    const marker = MARKER + hash('sha1', `${macroDigest} ${text.slice(start - 1, end + 1)}`).slice(0, MARKER_DIGITS);
    this.places.push([start, end, line, marker]);
    for (const { reach } of uses) this.reached.push(reach.macros);
    return { marker, end, uses };
  }

  private endOfStatements(start: number, uses: MacroUse[]): number {
    const { text } = this;
    let end = start;
    for (let at = start, braces = 0, parentheses = 0; at < text.length;) {
      let code = text.charCodeAt(at);
      if (code <= 32) at++;
      else if (isDigit(code)) at = skipNumber(text, at);
      else if (code < 128 ? IS_WORD[code] : isWordCharacter(code)) {
        const from = at;
        let digest = 0x811c9dc5 | 0;
        do {
          digest = Math.imul(digest ^ code, PRIME);
          code = ++at < text.length ? text.charCodeAt(at) : 0;
        } while (code < 128 ? IS_WORD[code] : isWordCharacter(code));
        const reach = this.reaches.get(digest >> 1) ?? this.learn(digest >> 1, text.slice(from, at));
        if (reach.isStructural) break;
        if (reach !== PLAIN) uses.push({ at: from, reach });
      } else if (code === QUOTE || code === APOSTROPHE) at = skipLiteral(text, at);
      else if (code === SLASH) at = Math.max(at + 1, skipComment(text, at));
      else if (code === HASH) break;
      else if (code === CLOSE_BRACE && braces-- === 0) return at;
      else {
        if (code === OPEN_BRACE) braces++;
        else if (code === OPEN_PAREN) parentheses++;
        else if (code === CLOSE_PAREN) parentheses--;
        else if (code === SEMICOLON && !braces && !parentheses) end = at;
        at++;
      }
    }
    return end;
  }

  private learn(key: number, word: string): Reach {
    const reach = this.reachOf(word);
    this.reaches.set(key, reach);
    return reach;
  }

  private reachOf(word: string): Reach {
    if (word === 'class' || word === 'struct') return STRUCTURAL;
    const first = this.findMacro(word);
    if (!first) return PLAIN;
    const reached = new Set([first]);
    let digest = 0;
    for (const macro of reached) {
      const { words, isStructural, digest: own } = contentsOf(macro);
      if (isStructural) return STRUCTURAL;
      digest = mixed(digest, own);
      for (const each of words) {
        const next = this.findMacro(each);
        if (next) reached.add(next);
      }
    }
    return { digest, isStructural: false, macros: [...reached] };
  }
}

interface Contents {
  words: string[];
  isStructural: boolean;
  digest: number;
}

const CONTENTS = new WeakMap<Macro, Contents>();

function contentsOf(macro: Macro): Contents {
  return remember(CONTENTS, macro, () => {
    const { body, parameters = [] } = macro.shape;
    const words = body
      .filter(({ kind, text }) => kind === 'word' && !parameters.includes(text))
      .map(({ text }) => text);
    const count = (symbol: string): number => body.filter(({ text }) => text === symbol).length;
    const isUnbalanced = count('{') !== count('}') || count('(') !== count(')');
    return {
      words,
      isStructural: isUnbalanced || words.includes('class') || words.includes('struct'),
      digest: crc32(macro.text) | 0,
    };
  });
}
