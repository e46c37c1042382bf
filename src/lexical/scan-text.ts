import {
  APOSTROPHE,
  HASH,
  isDigit,
  isWordCharacter,
  LineCounter,
  NEWLINE,
  QUOTE,
  readDirective,
  skipComment,
  skipLiteral,
  skipNumber,
  SLASH,
} from '../preprocess/characters.js';
import { bloomBits, bloomCell, factOf, HASH_PRIME, HASH_SEED, hashWord, IN_MACRO, Role } from './facts.js';
import { StatementTracker } from './statement-tracker.js';

export interface Scan {
  facts: Set<number>;
  /** A Bloom filter of every word outside comments and literals. */
  words: Int32Array;
  /** One a line, each after its line number and a space. */
  directives: string[];
}

const BYTES_PER_BLOOM_CELL = 128;
const COLON = 58;
const DECLARING_WORD = /\b(?:class|struct|union|enum|typedef|using|namespace)\b|::/;
const PASTED_WORDS = /(\w+)\s*(?=##)|##\s*(\w+)/g;

function scanCode(text: string, scan: Scan, tracker: StatementTracker | undefined, hasDirectives: boolean): void {
  const { words } = scan;
  const { length } = text;
  const lines = hasDirectives ? new LineCounter(text) : undefined;
  let startsLine = hasDirectives;
  for (let at = 0; at < length;) {
    let code = text.charCodeAt(at);
    if (code <= 32) {
      if (code === NEWLINE) startsLine = hasDirectives;
      at++;
      continue;
    }
    if (isDigit(code)) at = skipNumber(text, at);
    else if (isWordCharacter(code)) {
      // Two capitals at the start tell a macro from a class.
      const looksLikeMacro = code >= 65 && code <= 95 && text.charCodeAt(at + 1) >= 65 && text.charCodeAt(at + 1) <= 95;
      let hash = HASH_SEED;
      do {
        hash = Math.imul(hash ^ code, HASH_PRIME);
        code = ++at < length ? text.charCodeAt(at) : 59;
      } while (isWordCharacter(code));
      words[bloomCell(hash, words.length)]! |= bloomBits(hash);
      let next = at;
      while (code <= 32) code = ++next < length ? text.charCodeAt(next) : 59;
      const isQualifier = code === COLON && text.charCodeAt(next + 1) === COLON;
      tracker?.word(hash, isQualifier ? 0 : code, looksLikeMacro);
    } else if (code === SLASH) {
      const end = skipComment(text, at);
      at = end > at ? end : at + 1;
      continue;
    } else if (code === QUOTE || code === APOSTROPHE) at = skipLiteral(text, at);
    else if (code === HASH && startsLine) {
      const { content, end } = readDirective(text, at);
      scan.directives.push(`${lines!.lineAt(at)} ${content}`);
      scanDirective(content, scan, tracker!);
      at = end;
    } else if (code === COLON && text.charCodeAt(at + 1) === COLON) at += 2;
    else {
      tracker?.symbol(code);
      at++;
      if (code > 126) continue;
    }
    startsLine = false;
  }
}

function scanDirective(content: string, scan: Scan, tracker: StatementTracker): void {
  if (content.startsWith('include') || content.startsWith('import')) {
    const name = /([^"</\\]+)[">]/.exec(content.slice(content.search(/["<]/) + 1))?.[1];
    if (name) scan.facts.add(factOf(Role.includes, hashWord(name.toLowerCase())));
    return;
  }
  const definition = /^define\s+([\w$]+)(?:\([^)]*\))?/.exec(content);
  if (!definition) {
    tracker.conditional(/^\w*/.exec(content)![0]);
    return scanCode(content, scan, undefined, false);
  }
  scan.facts.add(factOf(Role.definesMacro, hashWord(definition[1]!)));
  scanCode(definition[1]!, scan, undefined, false);
  scanMacroBody(content.slice(definition[0].length), scan);
}

function scanMacroBody(body: string, scan: Scan): void {
  const inMacro = new StatementTracker(scan.facts, IN_MACRO);
  scanCode(body, scan, inMacro, false);
  inMacro.finish();
  const name = /^\s*(?:(?:public|protected|private|virtual)\s+)*(?:\w*::)*([A-Za-z_]\w*)\s*(?:<.*>)?$/.exec(body)?.[1];
  if (name)
    for (const role of [Role.declares, Role.derivesFrom]) scan.facts.add(factOf(role + IN_MACRO, hashWord(name)));
  if (!body.includes('##') || !DECLARING_WORD.test(body)) return;
  for (const [, left, right] of body.matchAll(PASTED_WORDS))
    scan.facts.add(factOf(Role.pastes, hashWord(left ?? right!)));
}

/** One pass over a file's characters, with no allocation for each word. */
export function scanText(text: string): Scan {
  const cells = 2 ** Math.ceil(Math.log2(Math.max(16, text.length / BYTES_PER_BLOOM_CELL)));
  const scan: Scan = { facts: new Set(), words: new Int32Array(cells), directives: [] };
  scanCode(text, scan, new StatementTracker(scan.facts), true);
  return scan;
}
