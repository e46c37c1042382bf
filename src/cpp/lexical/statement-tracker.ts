import { isWordCharacter } from '../preprocess/characters.js';
import { KEYWORDS } from '../syntax/words.js';
import { BaseTracker, type FactSink, SCOPE } from './base-tracker.js';
import { factOf, hashWord, Role } from './facts.js';

const [CLASS, STRUCT, UNION, ENUM, TYPEDEF, USING, NAMESPACE, TEMPLATE, EXTERN, FRIEND, EMPTY] = [
  'class',
  'struct',
  'union',
  'enum',
  'typedef',
  'using',
  'namespace',
  'template',
  'extern',
  'friend',
  '',
].map(hashWord) as [number, number, number, number, number, number, number, number, number, number, number];

const [
  OPEN_PAREN,
  CLOSE_PAREN,
  OPEN_BRACE,
  CLOSE_BRACE,
  LESS,
  GREATER,
  COLON,
  SEMICOLON,
  COMMA,
  EQUALS,
  STAR,
  AMPERSAND,
] = [...'(){}<>:;,=*&'].map((symbol) => symbol.charCodeAt(0)) as number[];

const BETWEEN_BARE_NAMES = [COMMA, STAR, AMPERSAND, CLOSE_PAREN];

const VIRTUAL = hashWord('virtual');
const NAME_NO_CLASS = new Set([...KEYWORDS, 'type', 'value', 'size_t', 'nullptr_t'].map(hashWord));
const CONCEPT = hashWord('concept');
const [INTERFACE, MICROSOFT_INTERFACE] = ['interface', '__interface'].map(hashWord);
export const DECLARING_WORDS = [CLASS, STRUCT, UNION, ENUM, NAMESPACE, INTERFACE!, MICROSOFT_INTERFACE!];
const BEFORE_BASE = new Set(['public', 'protected', 'private', 'virtual'].map(hashWord));
const LABELS = new Set(['public', 'protected', 'private', 'signals', 'Q_SIGNALS'].map(hashWord));

type Mode =
  | 'start'
  | 'other'
  | 'class-head'
  | 'bases'
  | 'template-head'
  | 'typedef'
  | 'using'
  | 'aliased'
  | 'namespace'
  | 'concept'
  | 'macro';

interface Scope {
  kind: 'namespace' | 'class' | 'code';
  inTypedef: boolean;
  /** The words of a class's head, until one of its functions is seen to be virtual. */
  names?: readonly number[] | undefined;
  templateParameters: readonly number[];
  outer: Scope | undefined;
}

/** Follows just enough of C++'s shape, word by word and without expanding macros, to give each name its roles. */
export class StatementTracker {
  private scope: Scope = { kind: 'namespace', inTypedef: false, templateParameters: [], outer: undefined };
  private readonly scopesAtConditionals: Scope[] = [];
  private mode: Mode = 'start';
  private headNames: number[] = [];
  /** The words of the base clause, and whether it names one class and no template. */
  private baseWords: number[] = [];
  private hasPlainBase = true;
  private angles = 0;
  private parentheses = 0;
  private wordsInMode = 0;
  private lastArgument = 0;
  /** The macro whose arguments these are, as long as it stands among a class's members and they are bare names. */
  private memberMacro = 0;
  private macroArguments: number[] = [];
  /** In a typedef: the last symbol, and whether the open parenthesis stands right after another's end. */
  private lastSymbol = 0;
  private followsDeclarator = false;
  private readonly bases: BaseTracker;
  private inTypedef = false;
  private inDefault = false;
  private hasDefault = false;
  private isExtern = false;
  private isSpecialisation = false;
  private namesClass = false;
  /** A macro earlier in the statement may have been the class's key. */
  private followsMacro = false;

  constructor(
    private readonly sink: FactSink,
    private readonly roleOffset = 0,
  ) {
    this.bases = new BaseTracker(sink, roleOffset);
  }

  get isInBraces(): boolean {
    return this.scope.outer !== undefined;
  }

  get isInStatements(): boolean {
    return this.scope.kind === 'code' && (this.mode === 'start' || this.mode === 'other');
  }

  /** Then nothing but a brace, a directive or one of `DECLARING_WORDS` changes its state. */
  get isAmongPlainStatements(): boolean {
    return this.scope.kind === 'code' && this.mode === 'start';
  }

  get isInMemberMacro(): boolean {
    return this.memberMacro !== 0;
  }

  get isInClassHead(): boolean {
    return this.mode === 'class-head';
  }

  get isInBaseClause(): boolean {
    return this.mode === 'bases';
  }

  /** Whether the next word may name a base, directly or through an alias. */
  get isAtBase(): boolean {
    return this.mode === 'bases' || this.mode === 'aliased' || this.mode === 'typedef';
  }

  get openConditionals(): number {
    return this.scopesAtConditionals.length;
  }

  /** `next` is the first character after the word that is not white space, or `SCOPE`. */
  word(hash: number, next: number, looksLikeMacro: boolean): void {
    const { mode } = this;
    const isOutermost = this.scope.kind === 'namespace';
    if (mode === 'start' || mode === 'other') {
      if (hash === CLASS || hash === STRUCT || hash === UNION || hash === ENUM) this.enter('class-head');
      else if ((hash === INTERFACE || hash === MICROSOFT_INTERFACE) && isWordCharacter(next)) this.enter('class-head');
      else if (hash === NAMESPACE) this.enter('namespace');
      else if (this.scope.kind !== 'code') this.leadingWord(hash, next, looksLikeMacro);
    } else if (mode === 'class-head') {
      if (this.angles === 1 && next !== LESS && next !== SCOPE)
        this.namesClass ||= !NAME_NO_CLASS.has(hash) && !this.bases.parameters.includes(hash);
      if (this.angles > 0) return;
      this.namesClass = false;
      this.headNames.push(hash);
      this.isSpecialisation = next === LESS;
    } else if (mode === 'bases') {
      this.baseWords.push(hash);
      this.hasPlainBase &&= next === SCOPE || next === OPEN_BRACE || BEFORE_BASE.has(hash);
      this.referTo(hash, next);
    } else if (mode === 'aliased') this.referTo(hash, next);
    else if (mode === 'template-head') {
      if (!this.inDefault) {
        if (next === COMMA || next === GREATER || next === EQUALS) this.bases.templateParameter(hash);
      } else if (next !== STAR && next !== AMPERSAND && this.angles === 1) this.add(Role.derivesFrom, hash);
    } else if (mode === 'typedef') {
      if (this.wordsInMode++ === 0 && (hash === STRUCT || hash === CLASS || hash === UNION || hash === ENUM))
        return this.enter('class-head');
      const mayBeDeclared =
        this.wordsInMode > 1 &&
        this.angles <= 0 &&
        next !== SCOPE &&
        next !== LESS &&
        next !== STAR &&
        !this.isParameter(next);
      if (isOutermost && mayBeDeclared) this.declareAlias(hash);
      if (next === SEMICOLON) this.bases.declare([hash]);
      else this.referTo(hash, next);
    } else if (mode === 'using') {
      if (hash === NAMESPACE) {
        if (isOutermost) this.add(Role.usesNamespace, EMPTY);
        this.mode = 'other';
      } else if (next !== SCOPE) {
        this.bases.declare([hash]);
        if (isOutermost) this.declareAlias(hash);
      }
    } else if (mode === 'namespace' || mode === 'concept') {
      if (next === EQUALS) this.add(Role.declares, hash);
    } else if (next !== STAR && next !== AMPERSAND) this.macroArgument(hash);
  }

  symbol(code: number): void {
    const { mode } = this;
    if (mode === 'typedef') this.noteInTypedef(code);
    if (code === SCOPE) return this.angles === 0 ? this.bases.scopeOperator() : undefined;
    if (mode === 'macro') {
      if (code === OPEN_PAREN ? this.parentheses > 0 : !BETWEEN_BARE_NAMES.includes(code)) this.memberMacro = 0;
      if (code === OPEN_PAREN) this.parentheses++;
      else if (code === CLOSE_PAREN && --this.parentheses <= 0) {
        this.endMacroArguments();
        this.enter(this.lastArgument === CLASS || this.lastArgument === STRUCT ? 'class-head' : 'start');
      }
    } else if (code === SEMICOLON) this.endStatement();
    else if (code === OPEN_BRACE) this.openScope();
    else if (code === CLOSE_BRACE) this.closeScope();
    else if (code === OPEN_PAREN) this.parentheses++;
    else if (code === CLOSE_PAREN) {
      if (--this.parentheses < 0 && mode === 'class-head') this.mode = 'other';
    } else if (mode === 'other') {
      if (code === COLON && this.scope.kind === 'class') this.mode = 'start';
    } else if (this.parentheses > 0) return;
    else if (code === LESS) this.angles++;
    else if (code === GREATER) {
      if (--this.angles <= 0 && mode === 'template-head') this.mode = 'start';
      else if (this.angles < 0 && mode === 'class-head') this.mode = 'other';
    } else if (mode === 'template-head') {
      if (code === EQUALS) this.inDefault = this.hasDefault = true;
      else if (code === COMMA && this.angles === 1) this.inDefault = false;
    } else if (mode === 'using' && code === EQUALS) this.mode = 'aliased';
    else if (mode === 'class-head' && this.angles === 0) {
      if (code === COLON) this.declareClass('bases');
      else if (code === COMMA || code === EQUALS || code === STAR || code === AMPERSAND) this.leaveElaboratedType();
    }
  }

  /** Both branches of a conditional may open the same brace. */
  conditional(directive: string): void {
    if (directive.startsWith('if')) this.scopesAtConditionals.push(this.scope);
    else if (directive.startsWith('endif')) this.scopesAtConditionals.pop();
    else if (directive.startsWith('el')) this.scope = this.scopesAtConditionals.at(-1) ?? this.scope;
  }

  /** A macro's body may stop in the middle of a class's head. */
  finish(): void {
    if (this.mode === 'class-head') this.declareClass('other');
    this.endBaseClause(false);
    this.endMacroArguments();
    this.bases.endStatement([]);
  }

  private leadingWord(hash: number, next: number, looksLikeMacro: boolean): void {
    const isOutermost = this.scope.kind === 'namespace';
    if (!isOutermost && (hash === TYPEDEF || hash === USING)) this.bases.startMemberAlias();
    if (hash === VIRTUAL && this.scope.names) {
      for (const name of this.scope.names) this.add(Role.definesInHierarchy, name);
      this.scope.names = undefined;
    }
    if (hash === TYPEDEF) {
      this.inTypedef = true;
      this.enter('typedef');
    } else if (hash === USING) this.enter('using');
    else if (hash === TEMPLATE && next === LESS) this.enter('template-head');
    else if (hash === CONCEPT) this.enter('concept');
    else if (hash === EXTERN) this.isExtern = true;
    else if (
      this.followsMacro &&
      this.mode === 'start' &&
      (next === COLON || next === OPEN_BRACE) &&
      !LABELS.has(hash)
    ) {
      this.enter('class-head');
      this.word(hash, next, false);
    } else if (this.mode === 'start' && hash !== FRIEND && (looksLikeMacro || (isOutermost && next === OPEN_PAREN))) {
      this.add(Role.invokes, hash);
      this.followsMacro = true;
      if (next === OPEN_PAREN) {
        this.enter('macro');
        this.memberMacro = isOutermost || this.roleOffset ? 0 : hash;
      } else if (isOutermost && (next === SCOPE || next === LESS)) this.add(Role.implements, hash);
    } else {
      this.mode = 'other';
      if (isOutermost && this.parentheses <= 0 && (next === SCOPE || next === LESS)) this.add(Role.implements, hash);
    }
  }

  private noteInTypedef(symbol: number): void {
    if (symbol === OPEN_PAREN && this.parentheses === 0) this.followsDeclarator = this.lastSymbol === CLOSE_PAREN;
    this.lastSymbol = symbol;
  }

  /** As in `typedef void (*Callback)(size_t size, Id)`, but not the name in `typedef API(void) (*Callback)()`. */
  private isParameter(next: number): boolean {
    const isLast = next === CLOSE_PAREN && this.lastSymbol === COMMA;
    return this.followsDeclarator && this.parentheses > 0 && (isLast || next === COMMA || isWordCharacter(next));
  }

  private macroArgument(hash: number): void {
    this.lastArgument = hash;
    this.macroArguments.push(hash);
    if (hash === TYPEDEF || hash === USING || DECLARING_WORDS.includes(hash)) this.memberMacro = 0;
    this.sink.facts.add(factOf(Role.derivesFrom + this.roleOffset, hash));
    if (this.scope.kind !== 'namespace') return;
    this.add(Role.declares, hash);
    this.add(Role.specialises, hash);
    this.add(Role.implements, hash);
  }

  private endMacroArguments(): void {
    const { plainBases } = this.sink;
    if (this.memberMacro) plainBases.addArguments(this.memberMacro, this.macroArguments);
    else for (const name of this.macroArguments) plainBases.entangle(name);
    this.memberMacro = 0;
    this.macroArguments = [];
  }

  private referTo(hash: number, next: number): void {
    if (next === STAR || next === AMPERSAND || (this.parentheses > 0 && this.mode !== 'bases')) return;
    if (this.angles > 0) this.bases.argument(hash, next, this.angles);
    else this.bases.outerWord(hash, next, this.mode === 'bases');
  }

  private leaveElaboratedType(): void {
    this.mode = this.inTypedef ? 'typedef' : 'other';
    this.wordsInMode = 1;
  }

  private declareAlias(hash: number): void {
    this.add(Role.declares, hash);
    this.add(Role.declaresAlias, hash);
  }

  private declareClass(next: Mode): void {
    this.bases.declare(this.headNames);
    for (const name of this.headNames) this.add(this.isSpecialisation ? Role.specialises : Role.declares, name);
    if (this.isSpecialisation && !this.namesClass)
      for (const name of this.headNames) this.add(Role.specialisesBroadly, name);
    if (next === 'bases') for (const name of this.headNames) this.add(Role.definesInHierarchy, name);
    this.mode = next;
  }

  private endBaseClause(isPlain: boolean): void {
    const names = this.baseWords.filter((word) => !BEFORE_BASE.has(word));
    if (isPlain) this.sink.plainBases.addClass(this.headNames, names);
    else for (const name of names) this.sink.plainBases.entangle(name);
    this.baseWords = [];
    this.hasPlainBase = true;
  }

  private endStatement(): void {
    if (this.mode === 'class-head' && this.inTypedef)
      for (const name of this.headNames) this.add(Role.derivesFrom, name);
    if (this.mode === 'class-head' && (this.hasDefault || this.inTypedef)) this.declareClass('start');
    else if (this.mode === 'class-head' && this.scope.kind === 'namespace')
      this.add(Role.announces, this.headNames.at(-1) ?? 0);
    if (this.baseWords.length) this.endBaseClause(false);
    this.bases.endStatement(this.scope.templateParameters);
    this.inTypedef = this.hasDefault = this.isExtern = this.followsMacro = false;
    this.enter('start');
  }

  private openScope(): void {
    const { mode } = this;
    if (mode === 'class-head') this.declareClass(mode);
    if (mode === 'bases')
      this.endBaseClause(this.hasPlainBase && this.headNames.length > 0 && !this.roleOffset && !this.inTypedef);
    const isLinkage = this.isExtern && mode === 'start';
    const kind =
      mode === 'namespace' || isLinkage ? 'namespace' : mode === 'class-head' || mode === 'bases' ? 'class' : 'code';
    this.scope = {
      kind,
      inTypedef: this.inTypedef,
      names: mode === 'class-head' ? this.headNames : undefined,
      templateParameters: kind === 'class' ? this.bases.parameters : this.scope.templateParameters,
      outer: this.scope,
    };
    this.mode = 'start';
    this.endStatement();
  }

  private closeScope(): void {
    const { inTypedef, outer } = this.scope;
    this.scope = outer ?? this.scope;
    this.mode = 'start';
    this.endStatement();
    this.inTypedef = inTypedef;
    if (inTypedef) this.leaveElaboratedType();
  }

  private enter(mode: Mode): void {
    this.mode = mode;
    this.angles = this.parentheses = this.wordsInMode = 0;
    this.inDefault = false;
    if (mode === 'class-head') this.headNames = [];
  }

  private add(role: Role, hash: number): void {
    if (role === Role.derivesFrom) this.sink.plainBases.entangle(hash);
    this.sink.facts.add(factOf(role + this.roleOffset, hash));
  }
}
