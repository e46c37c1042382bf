import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { FileIndex } from '../../cpp/lexical/file-index.js';
import { probesFor } from '../../cpp/lexical/word-filter.js';
import type { Codebase } from '../../cpp/names/codebase.js';
import { type Directive, hasIncludeGuard, opensConditional } from '../../cpp/preprocess/directive.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import { unknownMacroAbove } from '../../cpp/preprocess/open-conditions.js';
import type { Profile } from '../../cpp/preprocess/profile.js';
import type { FileSummary } from '../../cpp/syntax/summary.js';
import { remember } from '../../support/collections.js';
import { isOneLineToGit } from '../../support/decode.js';
import { LIMITS } from '../../support/limits.js';
import { hasNoExtension, isBuiltInPath, isFragment, isSourceFile } from '../../support/paths.js';
import { noteParsed } from '../../support/v8-tuning.js';
import type { Snapshot } from '../git/change.js';
import type { BlobTexts } from './blob-texts.js';
import { buildFilesOf } from './build-files.js';
import { builtInFileOf, builtInSummaryOf } from './built-in-tables.js';
import type { FileTables, IncludeGraph } from './include-graph.js';
import { uninstalledTest } from './install-rules.js';
import { MacroEnvironment } from './macro-environment.js';
import type { NameSearch } from './name-search.js';
import { unbuiltTest } from './source-lists.js';
import { EMPTY_SUMMARY, type SummaryEntry, SummaryMaker } from './summary-maker.js';
import type { SummaryStore } from './summary-store.js';

export interface SideSetup {
  snapshot: Snapshot;
  profile: Profile;
  includeDirs: readonly string[];
  tables: FileTables;
  texts: BlobTexts;
  store: SummaryStore;
  includes: IncludeGraph;
  search: NameSearch;
}

/** One snapshot under one profile. A file is parsed when its summary is first asked for. */
export class Side implements Codebase {
  readonly includes: IncludeGraph;
  readonly environment: MacroEnvironment;
  readonly maker: SummaryMaker;
  /** Why each file that was asked for could not be read. */
  readonly problems = new Map<string, string>();
  /** A side with the same files and the same directives in them, whose answers about includes and macros hold here. */
  twin: Side | undefined;
  private readonly search: NameSearch;
  private readonly lines = new Map<string, string[]>();
  private readonly folders = new Map<string, boolean>();
  private readonly entries = new Map<string, SummaryEntry | undefined>();
  private buildTests: Record<'isUninstalled' | 'isUnbuilt', (path: string) => boolean> | undefined;

  constructor(readonly setup: SideSetup) {
    const { snapshot, profile, includes, search, texts } = setup;
    this.includes = includes;
    this.search = search;
    this.environment = new MacroEnvironment(profile, this.includes, this.search.filesWith);
    this.maker = new SummaryMaker(snapshot, this.environment, (blob) => texts.textOf(blob));
  }

  indexOf(path: string): FileIndex | undefined {
    return this.setup.tables.indexes.get(this.blobOf(path));
  }

  blobOf(path: string): string {
    return this.setup.snapshot.get(path) ?? '';
  }

  textOf(path: string): string | undefined {
    return this.indexOf(path)?.state === 'text' ? this.setup.texts.textOf(this.blobOf(path)) : undefined;
  }

  /** Such a file can take no fix, since a suggestion replaces git's lines. */
  isOneLineToGit(path: string): boolean {
    const bytes = this.setup.texts.bytesOf(this.blobOf(path));
    return !!bytes && isOneLineToGit(bytes);
  }

  readonly linesOf = (path: string): readonly string[] =>
    remember(this.lines, path, () => this.textOf(path)?.split(/\r?\n/) ?? []);

  summaryOf(path: string): FileSummary {
    if (isBuiltInPath(path)) return builtInSummaryOf(path);
    const entry = this.knownEntry(path) ?? (this.needsParsing(path) ? this.parse(path) : undefined);
    const problem = entry ? entry.problem : this.whyUnread(path);
    if (problem) this.problems.set(path, problem);
    return entry?.summary ?? EMPTY_SUMMARY;
  }

  needsParsing(path: string): boolean {
    return this.isCpp(path) && !this.knownEntry(path);
  }

  adopt(path: string, entry: SummaryEntry, encoded?: string): SummaryEntry {
    this.setup.store.add(path, this.blobOf(path), entry, encoded);
    this.entries.set(path, this.maker.withCode(entry, path));
    return entry;
  }

  filesWith(role: Role, name: string): readonly string[] {
    return this.search.filesWith(role, name);
  }

  filesMentioning(word: string, how: Mention = Mention.any): readonly string[] {
    return this.search.filesMentioning(word, how);
  }

  mayMention(path: string, word: string, how: Mention = Mention.any): boolean {
    return this.indexOf(path)?.mayMention(probesFor(word, how)) ?? isBuiltInPath(path);
  }

  /** Undefined where the file may derive from that name in any way but single inheritance. */
  plainSubclassesOf(base: string, path: string): string[] | undefined {
    const uses = this.indexOf(path)?.plainUsesOf(base);
    const isHarmless = (macro: string): boolean =>
      !this.environment.settings.predefined.has(macro) && this.search.declaresNoType(macro);
    return uses?.macros.every(isHarmless) && !this.isBaseInMacro(base) ? uses.subclasses : undefined;
  }

  isBaseInMacro(name: string): boolean {
    return this.search.isBaseInMacro(name);
  }

  isMixin(name: string, isMember: boolean): boolean {
    return this.setup.tables.facts.isMixin(name, isMember);
  }

  filesInstantiatingMixins(names?: readonly string[]): readonly string[] {
    return this.search.filesInstantiatingMixins(names);
  }

  weightOf(path: string): number {
    return this.indexOf(path)?.size ?? 0;
  }

  sees(from: string, path: string): boolean {
    if (this.twin) return this.twin.sees(from, path);
    if (isBuiltInPath(path) || this.environment.sees(from, path)) return true;
    const includer = isFragment(from) ? this.includersOf(from)[0] : undefined;
    return includer !== undefined && this.environment.sees(includer, path);
  }

  maySee(from: string, path: string): boolean {
    return this.sees(from, path) || (this.twin ?? this).includes.mayIncludeAstray(from, path);
  }

  maySeeThroughMissingFile(from: string, path: string): boolean {
    return this.includes.lacksNeighbourOf(from, path);
  }

  includesMissingFile(path: string): boolean {
    const header = this.includes.headerAt(path);
    return !!header?.directives.some(
      ({ name, operand }) => name === 'include' && operand[0] === '"' && !header.resolve(operand),
    );
  }

  isOutside(path: string): boolean {
    return isBuiltInPath(path) || this.setup.tables.outside.has(path);
  }

  isConditional(path: string, line: number): boolean {
    const directives = this.indexOf(path)?.directives ?? [];
    const above = directives.filter((each) => each.line < line);
    const depth = above.filter(opensConditional).length - above.filter(({ name }) => name === 'endif').length;
    return depth > Number(hasIncludeGuard(directives));
  }

  unknownMacroAbove(path: string, line: number): string | undefined {
    const directivesOf = (file: string): readonly Directive[] => this.indexOf(file)?.directives ?? [];
    const definitionsOf = (name: string): Macro[] =>
      [
        this.environment.settings.predefined.get(name),
        ...this.filesWith(Role.definesMacro, name)
          .flatMap(directivesOf)
          .map(({ macro }) => macro),
      ].flatMap((macro) => (macro?.name === name ? macro : []));
    return unknownMacroAbove(directivesOf(path), line, definitionsOf);
  }

  hasConditional(path: string, firstLine: number, lastLine: number): boolean {
    const directives = this.indexOf(path)?.directives ?? [];
    return directives.some((each) => opensConditional(each) && firstLine < each.line && each.line < lastLine);
  }

  hasFolder(folder: string): boolean {
    return remember(this.folders, folder, () =>
      [...this.setup.snapshot.keys()].some((path) => path.startsWith(folder)),
    );
  }

  isLeftOutOfBuild(path: string): boolean {
    const { snapshot, texts } = this.setup;
    if (!this.buildTests) {
      const files = buildFilesOf(snapshot, texts);
      this.buildTests = { isUninstalled: uninstalledTest(files), isUnbuilt: unbuiltTest(files, snapshot) };
    }
    return isSourceFile(path)
      ? this.buildTests.isUnbuilt(path) && !this.includersOf(path).length
      : this.buildTests.isUninstalled(path);
  }

  builtInFileOf(namespace: readonly string[], name: string): string | undefined {
    return builtInFileOf(namespace, name, this.setup.profile.qt[0]);
  }

  includersOf(path: string): readonly string[] {
    return this.includes.includersOf(path);
  }

  private isCpp(path: string): boolean {
    const index = this.indexOf(path);
    if (index?.state !== 'text') return false;
    if (!hasNoExtension(path)) return true;
    // A script may hold C++ that it hands to a compiler.
    if (index.directives[0]?.line === 1 && index.directives[0].operand.startsWith('!')) return false;
    return (
      index.directives.some(
        ({ name, operand }) =>
          name === 'endif' ||
          (name === 'include' && /^["<]/.test(operand)) ||
          (name === 'pragma' && operand === 'once'),
      ) || this.includersOf(path).length > 0
    );
  }

  private knownEntry(path: string): SummaryEntry | undefined {
    return remember(this.entries, path, () => {
      const shared = this.twin?.blobOf(path) === this.blobOf(path) ? this.twin.knownEntry(path) : undefined;
      if (shared && !shared.inlined.length) return shared;
      const entry = this.isCpp(path)
        ? this.setup.store.find(path, this.blobOf(path), this.maker.testFor(path))
        : undefined;
      return entry && this.maker.withCode(entry, path);
    });
  }

  private parse(path: string): SummaryEntry | undefined {
    const text = this.textOf(path);
    noteParsed(text?.length ?? 0);
    if (text === undefined) return undefined;
    return this.adopt(path, this.maker.make(path, text, this.setup.store.latestOf(path)));
  }

  private whyUnread(path: string): string | undefined {
    if (!this.setup.snapshot.has(path) || hasNoExtension(path)) return undefined;
    const state = this.indexOf(path)?.state;
    if (state === 'too-large') return `it is larger than ${LIMITS.fileBytes / 1024 / 1024} MB`;
    return state === 'binary' ? 'it is not text' : 'git cannot read it';
  }
}
