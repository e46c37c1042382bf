import {
  APOSTROPHE,
  BACKSLASH,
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
import { type FactSink, SCOPE } from './base-tracker.js';
import { factOf, HASH_PRIME, HASH_SEED, hashWord, IN_MACRO, Mention, Role } from './facts.js';
import { StatementTracker } from './statement-tracker.js';
import { WordFilterBuilder } from './word-filter.js';

export interface Scan extends FactSink {
  /** One a line, each after its line number and a space. */
  directives: string[];
}

const UNDERSCORE = 95;
const words = new WordFilterBuilder();
const [COLON, DOT, GREATER, LESS, MINUS, OPEN_PAREN, OPEN_BRACE, SEMICOLON] = [...':.><-({;'].map((symbol) =>
  symbol.charCodeAt(0),
) as [number, number, number, number, number, number, number, number];
const [NEW, MAKE_UNIQUE, MAKE_SHARED, UNREAL_UNIQUE, UNREAL_SHARED, ALLOCATE_SHARED, QT_SHARED] = [
  'new',
  'make_unique',
  'make_shared',
  'MakeUnique',
  'MakeShared',
  'allocate_shared',
  'QSharedPointer',
].map(hashWord);
const DECLARING_WORD = /\b(?:class|struct|union|enum|typedef|using|namespace)\b|::/;
const PASTED_WORDS = /(\w+)\s*(?=##)|##\s*(\w+)/g;

/** No small letter before its first underscore, as in FOO and META_Object. */
function looksLikeMacro(text: string, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code > UNDERSCORE) return false;
    if (code === UNDERSCORE && at > start) break;
  }
  return end > start + 1;
}

function scanCode(text: string, scan: Scan, tracker: StatementTracker | undefined, hasDirectives: boolean): void {
  const { length } = text;
  const lines = hasDirectives ? new LineCounter(text) : undefined;
  let startsLine = hasDirectives;
  let isMember = false;
  let isAllocated = false;
  for (let at = 0; at < length;) {
    let code = text.charCodeAt(at);
    if (code <= 32 || code === BACKSLASH) {
      if (code === NEWLINE) startsLine = hasDirectives;
      at++;
      continue;
    }
    if (isDigit(code)) at = skipNumber(text, at);
    else if (isWordCharacter(code)) {
      const start = at;
      let hash = HASH_SEED;
      do {
        hash = Math.imul(hash ^ code, HASH_PRIME);
        code = ++at < length ? text.charCodeAt(at) : SEMICOLON;
      } while (isWordCharacter(code));
      let next = at;
      while (code <= 32) code = ++next < length ? text.charCodeAt(next) : SEMICOLON;
      const isQualifier = code === COLON && text.charCodeAt(next + 1) === COLON;
      words.add(hash);
      if (isMember) words.add(hash ^ Mention.asMember);
      if (isAllocated) words.add(hash ^ Mention.allocated);
      const mayBeObject = code === OPEN_PAREN || code === OPEN_BRACE || code === LESS || isWordCharacter(code);
      if (isAllocated || (mayBeObject && !tracker?.isInBaseClause)) words.add(hash ^ Mention.byValue);
      isAllocated =
        (isAllocated && isQualifier) ||
        hash === NEW ||
        (code === LESS &&
          (hash === MAKE_UNIQUE ||
            hash === MAKE_SHARED ||
            hash === UNREAL_UNIQUE ||
            hash === UNREAL_SHARED ||
            hash === ALLOCATE_SHARED ||
            hash === QT_SHARED));
      isMember = false;
      tracker?.word(hash, isQualifier ? SCOPE : code, looksLikeMacro(text, start, at));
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
    } else if (code === COLON && text.charCodeAt(at + 1) === COLON) {
      tracker?.symbol(SCOPE);
      isMember = true;
      at += 2;
    } else {
      isMember = code === DOT || (code === GREATER && text.charCodeAt(at - 1) === MINUS);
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
  const inMacro = new StatementTracker(scan, IN_MACRO);
  scanCode(body, scan, inMacro, false);
  inMacro.finish();
  const name = /^\s*(?:(?:public|protected|private|virtual)\s+)*(?:\w*::)*([A-Za-z_]\w*)\s*(?:<.*>)?$/.exec(body)?.[1];
  if (name)
    for (const role of [Role.declares, Role.derivesFrom]) scan.facts.add(factOf(role + IN_MACRO, hashWord(name)));
  if (!body.includes('##') || !(DECLARING_WORD.test(body) || /^[\w\s#]+$/.test(body))) return;
  for (const [, left, right] of body.matchAll(PASTED_WORDS))
    scan.facts.add(factOf(Role.pastes, hashWord(left ?? right!)));
}

/** One pass over a file's characters, with no allocation for each word. `words` filters those outside comments. */
export function scanText(text: string): Scan & { words: Int32Array } {
  const scan: Scan = { facts: new Set(), forwards: [], conditions: [], directives: [] };
  scanCode(text, scan, new StatementTracker(scan), true);
  return { ...scan, words: words.take() };
}
