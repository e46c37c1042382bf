import { containsWord } from '../../support/text.js';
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
import { InstantiationTracker } from './instantiation-tracker.js';
import { PlainBases } from './plain-bases.js';
import {
  COLON,
  DOT,
  GREATER,
  IS_WORD,
  LESS,
  MAY_FOLLOW_TYPE,
  MINUS,
  noteMember,
  notePlainStatements,
} from './plain-statements.js';
import { StatementTracker } from './statement-tracker.js';
import { WordFilterBuilder } from './word-filter.js';

export interface Scan extends Omit<FactSink, 'plainBases'> {
  /** One a line, each after its line number and a space. */
  directives: string[];
  plainSubclasses: string;
  /** A filter of the words outside comments and literals. */
  words: Int32Array;
}

const OPEN_PAREN = 40;
const CAPITAL_A = 65;
const CAPITAL_Q = 81;
const CAPITAL_Z = 90;
const UNDERSCORE = 95;
const TILDE = 126;

const NEW = hashWord('new');
const FACTORIES = new Set(
  ['make_unique', 'make_shared', 'allocate_shared', 'MakeUnique', 'MakeShared', 'QSharedPointer'].map(hashWord),
);
const DECLARING_WORD = /\b(?:class|struct|union|enum|typedef|using|namespace)\b|::/;
const PASTED_WORDS = /(\w+)\s*(?=##)|##\s*(\w+)/g;
const ONLY_A_NAME = /^\s*(?:(?:public|protected|private|virtual)\s+)*(?:\w*::)*([A-Za-z_]\w*)\s*(?:<.*>)?$/;

const words = new WordFilterBuilder();
/** Reused, since fresh memory for each file costs as much as scanning it. */
const fileCodes = Buffer.allocUnsafeSlow(1024 * 1024);

/** No small letter before its first underscore, as in FOO and META_Object. */
function looksLikeMacro(codes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if (codes[at]! > UNDERSCORE) return false;
    if (codes[at] === UNDERSCORE && at > start) break;
  }
  return end > start + 1;
}

/** One byte for each character, which is far quicker to walk than a string, and a final `;` that stops every loop. */
function codesOf(text: string, isOneByte: boolean, spare?: Buffer): Uint8Array {
  const codes =
    spare && text.length < spare.length ? spare.subarray(0, text.length + 1) : Buffer.allocUnsafe(text.length + 1);
  codes.write(
    isOneByte ? text : text.replace(/[\u0100-\uffff]/g, (wide) => (isWordCharacter(wide.charCodeAt(0)) ? '\xff' : ' ')),
    'latin1',
  );
  return codes.fill(';', text.length);
}

class Scanner implements FactSink {
  readonly facts = new Set<number>();
  readonly forwards: number[] = [];
  readonly conditions: number[] = [];
  readonly plainBases = new PlainBases();
  /** Of the words in classes' heads, and of the macros among their members. */
  readonly spellings = new Map<number, string>();
  readonly directives: string[] = [];
  /** 1 where the file has an include guard. */
  private guards = 0;
  /** Whether the next word follows `.`, `->` or `::`, and whether it follows `new` or a factory's name. */
  private isMember = false;
  private isAllocated = false;
  private readonly lines: LineCounter;
  private readonly instantiations = new InstantiationTracker(this.facts);
  private readonly inFile = new StatementTracker(this);

  constructor(
    private readonly text: string,
    private readonly codes: Uint8Array,
  ) {
    this.lines = new LineCounter(text);
  }

  scanAll(): void {
    this.scan(0, this.text.length, this.inFile);
    if (this.text.includes('heirlint-ignore')) this.add(Role.suppresses, '');
  }

  private scan(from: number, to: number, tracker: StatementTracker | undefined): void {
    const { text, codes } = this;
    const hasDirectives = tracker === this.inFile;
    let startsLine = hasDirectives;
    for (let at = from; at < to;) {
      const code = codes[at]!;
      if (code <= 32 || code === BACKSLASH) {
        if (code === NEWLINE) startsLine = hasDirectives;
        at++;
        continue;
      }
      const pastComment = code === SLASH ? skipComment(text, at) : at;
      if (pastComment > at) at = pastComment;
      else {
        at = code === HASH && startsLine ? this.scanDirective(at) : this.scanToken(at, code, tracker);
        startsLine &&= code > 126 && !IS_WORD[code];
      }
    }
  }

  /** Each of these gives the end of what it has read. They are small so that V8 optimises them soon. */
  private scanToken(at: number, code: number, tracker: StatementTracker | undefined): number {
    if (IS_WORD[code]) return isDigit(code) ? skipNumber(this.text, at) : this.scanWord(at, tracker);
    if (code === QUOTE || code === APOSTROPHE) return skipLiteral(this.text, at);
    return code === SLASH ? at + 1 : this.scanSymbol(at, code, tracker);
  }

  private scanWord(start: number, tracker: StatementTracker | undefined): number {
    const { codes } = this;
    let end = start;
    let code = codes[start]!;
    let hash = HASH_SEED;
    do {
      hash = Math.imul(hash ^ code, HASH_PRIME);
      code = codes[++end]!;
    } while (IS_WORD[code]);
    let next = end;
    while (code <= 32) code = codes[++next]!;
    const isQualifier = code === COLON && codes[next + 1] === COLON;
    const isInStatements = !!tracker?.isInStatements;
    words.add(hash ^ (isInStatements ? Mention.inStatement : Mention.inDeclaration));
    if (this.isMember) noteMember(words, hash, codes, start, next);
    this.isMember = false;
    if (this.isAllocated || (MAY_FOLLOW_TYPE[code] && !tracker?.isInBaseClause)) words.add(hash ^ Mention.byValue);
    if (this.isAllocated || code === LESS || hash === NEW || this.instantiations.template)
      this.noteMaking(hash, next, isQualifier);
    if (!tracker) return end;
    if (tracker.isAtBase && tracker === this.inFile) this.noteBase(start, hash, isQualifier);
    tracker.word(hash, isQualifier ? SCOPE : code, !isInStatements && looksLikeMacro(codes, start, end));
    if (!isInStatements && (tracker.isInClassHead || (code === OPEN_PAREN && tracker.isInMemberMacro)))
      this.spellings.set(hash, this.text.slice(start, end));
    return end;
  }

  /** For a word that may be part of an allocation or of a template's instantiation. */
  private noteMaking(hash: number, next: number, isQualifier: boolean): void {
    const { codes, instantiations } = this;
    const code = codes[next]!;
    if (this.isAllocated) this.facts.add(factOf(Role.allocates, hash));
    if (code === LESS || instantiations.template)
      instantiations.word(hash, code === LESS && codes[next + 1] === LESS ? 0 : code);
    this.isAllocated = (this.isAllocated && isQualifier) || hash === NEW || (code === LESS && FACTORIES.has(hash));
  }

  private scanSymbol(at: number, code: number, tracker: StatementTracker | undefined): number {
    const { codes, instantiations } = this;
    const isScope = code === COLON && codes[at + 1] === COLON;
    const symbol = isScope ? SCOPE : code;
    const end = at + (isScope ? 2 : 1);
    this.isMember =
      isScope || code === DOT || (code === GREATER && codes[at - 1] === MINUS) || (code === TILDE && this.isMember);
    tracker?.symbol(symbol);
    if (instantiations.template) instantiations.symbol(symbol);
    const startsRun = tracker === this.inFile && tracker.isAmongPlainStatements && code <= 126;
    return startsRun && !this.isMember && !this.isAllocated && !instantiations.template
      ? notePlainStatements(this.text, codes, end, words)
      : end;
  }

  private noteBase(start: number, hash: number, isQualifier: boolean): void {
    if (!isQualifier && this.inFile.openConditionals > this.guards) this.facts.add(factOf(Role.derivesInBranch, hash));
    const second = this.codes[start + 1]!;
    if (this.codes[start] === CAPITAL_Q && second >= CAPITAL_A && second <= CAPITAL_Z && this.inFile.isInBaseClause)
      this.add(Role.mayUseQt, '');
  }

  private scanDirective(at: number): number {
    const { content, end } = readDirective(this.text, at);
    this.directives.push(`${this.lines.lineAt(at)} ${content}`);
    if (content.startsWith('include') || content.startsWith('import')) {
      const name = /([^"</\\]+)[">]/.exec(content.slice(content.search(/["<]/) + 1))?.[1];
      if (name) this.add(Role.includes, name.toLowerCase());
      if (name && (/^Q\w+$/.test(name) || (/^q\w+\.h$/.test(name) && content.includes('<'))))
        this.add(Role.mayUseQt, '');
      if (name && this.inFile.isInBraces) this.add(Role.embeds, name.toLowerCase());
      return end;
    }
    const [head, name] = /^define\s+([\w$]+)(?:\([^)]*\))?/.exec(content) ?? [];
    const body = head === undefined ? '' : content.slice(head.length);
    if (name) this.add(Role.definesMacro, name);
    else this.inFile.conditional(content);
    if (name && this.directives.length === 2 && containsWord(this.directives[0]!, name))
      this.guards = this.inFile.openConditionals;
    const { isMember, isAllocated } = this;
    this.isMember = this.isAllocated = false;
    this.scan(at + 1, end, undefined);
    this.isMember = isMember;
    this.isAllocated = isAllocated;
    if (/[A-Za-z_]{2}|^\s*[A-Z]$|##/.test(body)) this.scanMacroBody(body);
    return end;
  }

  private scanMacroBody(body: string): void {
    const inMacro = new StatementTracker(this, IN_MACRO);
    new Scanner(body, codesOf(body, false)).scan(0, body.length, inMacro);
    inMacro.finish();
    const name = ONLY_A_NAME.exec(body)?.[1];
    if (name) this.plainBases.entangle(hashWord(name));
    if (name) for (const role of [Role.declares, Role.derivesFrom]) this.add(role + IN_MACRO, name);
    if (!body.includes('##') || !(DECLARING_WORD.test(body) || /^[\w\s#]+$/.test(body))) return;
    for (const [, left, right] of body.matchAll(PASTED_WORDS)) this.add(Role.pastes, left ?? right!);
  }

  private add(role: number, name: string): void {
    this.facts.add(factOf(role, hashWord(name)));
  }
}

/** One pass over a file's characters, with no allocation for each word. */
export function scanText(text: string, isOneByte: boolean): Scan {
  const scanner = new Scanner(text, codesOf(text, isOneByte, fileCodes));
  scanner.scanAll();
  const { facts, forwards, conditions, directives } = scanner;
  const plainSubclasses = scanner.plainBases.text(scanner.spellings);
  return { facts, forwards, conditions, directives, plainSubclasses, words: words.take() };
}
