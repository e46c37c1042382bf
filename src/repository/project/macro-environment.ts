import { Role } from '../../cpp/lexical/facts.js';
import { continuesConditional, type Directive, opensConditional } from '../../cpp/preprocess/directive.js';
import { FRAMEWORK_MACROS } from '../../cpp/preprocess/framework-macros.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import { Branches, type BuildSettings, Preprocessor } from '../../cpp/preprocess/preprocessor.js';
import { predefinedMacros, type Profile } from '../../cpp/preprocess/profile.js';
import { append, remember, unique } from '../../support/collections.js';
import { LimitError } from '../../support/limits.js';
import { isSourceFile } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import type { IncludeGraph } from './include-graph.js';

const MOST_REMEMBERED_UNITS = 3000;
const MOST_REMEMBERED_HISTORIES = 16;
const MOST_LENDERS = 8;
const MOST_HOSTS = 3;
/** Not `Infinity`: one float in a `line` makes V8 box every line number, and migrate each new token. */
const PAST_EVERY_LINE = 2 ** 30 - 1;

function withinLimits<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Only a name that could hardly be anything but a macro is looked for beyond a file's includes. */
export function mayBeBorrowed(name: string): boolean {
  const first = name.charCodeAt(0);
  if (first < 96 && FRAMEWORK_MACROS.has(name)) return true;
  if (first > 95) return name.length > 8 && name.includes('_') && /^[a-z]{1,3}[A-Z]{2,}_[A-Z_]+$/.test(name);
  return first >= 65 && /^_*[A-Z][A-Z\d]*(?:_\w*)?$|^[A-Z]\w*_[A-Z]{3,}$/.test(name) && name.length > 3;
}

/** How the macros change down one file. */
class MacroHistory {
  readonly borrowed = new Map<string, Macro | undefined>();
  private readonly atStart: ReadonlyMap<string, Macro>;
  private readonly changes = new Map<string, { line: number; macro: Macro | undefined }[]>();

  constructor(preprocessor: Preprocessor) {
    this.atStart = new Map(preprocessor.macros);
    let unplaced: { line: number }[] = [];
    preprocessor.onChange = (name, macro) => {
      const change = { line: PAST_EVERY_LINE, macro };
      append(this.changes, name, change);
      unplaced.push(change);
    };
    withinLimits(() =>
      preprocessor.run(({ line }) => {
        for (const change of unplaced) change.line = line;
        unplaced = [];
      }),
    );
  }

  at(line: number, name: string): Macro | undefined {
    const change = this.changes.get(name)?.findLast((each) => each.line < line);
    return change ? change.macro : this.atStart.get(name);
  }
}

/** What each file includes and which macros it sees, from directives alone. */
export class MacroEnvironment {
  readonly settings: BuildSettings;
  private units = new Map<string, ReadonlyMap<string, number>>();
  private readonly hosts = new Map<string, string | undefined>();
  private readonly histories = new Map<string, MacroHistory>();
  private readonly foreignTests = new Map<string, string[]>();
  private lastLender: { path: string; find: Preprocessor['find'] } | undefined;
  private readonly lent = new Map<string, Macro | undefined>();

  constructor(
    profile: Profile,
    private readonly includes: IncludeGraph,
    private readonly filesWith: (role: Role, name: string) => readonly string[],
  ) {
    this.settings = { predefined: predefinedMacros(profile), pinned: new Set(Object.keys(profile.pinned)) };
  }

  /** A header that tests macros which only its includer provides starts where that includes it. */
  startOf(path: string): Preprocessor {
    const host = this.hostFor(path);
    return (host !== undefined && this.startIn(host, path)) || this.startAlone(path);
  }

  /** Runs a file's directives and notes what it includes. Past a limit, what was reached so far stands. */
  run(path: string, preprocessor = this.startOf(path), after?: Parameters<Preprocessor['run']>[0]): Preprocessor {
    withinLimits(() => preprocessor.run(after));
    this.noteIncludes(path, preprocessor);
    return preprocessor;
  }

  noteIncludes(path: string, { included }: Preprocessor): void {
    if (this.units.size >= MOST_REMEMBERED_UNITS) this.units = new Map();
    this.units.set(path, included);
  }

  /** What a word means on a line of a file. */
  macrosAt(path: string, line: number): (name: string) => Macro | undefined {
    if (this.histories.size >= MOST_REMEMBERED_HISTORIES && !this.histories.has(path)) this.histories.clear();
    const history = remember(this.histories, path, () => new MacroHistory(this.startOf(path)));
    const borrowed = (name: string): Macro | undefined =>
      remember(history.borrowed, name, () => this.borrow(name, path));
    return (name) => history.at(line, name) ?? (mayBeBorrowed(name) ? borrowed(name) : undefined);
  }

  /** Whether the last of some nested conditionals is taken, where no file can change a macro that they test. */
  takesRegardless(path: string, conditions: readonly Directive[]): boolean | undefined {
    const { pinned, predefined } = this.settings;
    const isFixed = (name: string): boolean =>
      name === 'defined' ||
      pinned.has(name) ||
      (!predefined.has(name) && !this.filesWith(Role.definesMacro, name).length);
    const isPlain = (name: string): boolean => isFixed(name) && !/[A-Za-z_]/.test(predefined.get(name)?.text ?? '');
    if (!conditions.every(({ operand }) => wordsIn(operand).every(isPlain))) return undefined;
    const [branches, preprocessor] = [new Branches(), this.startAlone(path)];
    for (const directive of conditions) branches.step(directive, preprocessor);
    return branches.isLive;
  }

  sees(from: string, path: string): boolean {
    const known = this.units.get(from);
    if (known || from === path) return known?.has(path) ?? true;
    return this.maySee(from, path) && (this.includes.alwaysIncludes(from, path) || this.includedBy(from).has(path));
  }

  /** As `sees`, whatever the macros are, and without running any. */
  maySee(from: string, path: string): boolean {
    const leadsThere = (start: string): boolean => start === path || this.includes.mayInclude(start, path);
    return leadsThere(from) || this.possibleHostsOf(from).some(leadsThere);
  }

  /** What a file that does not define the name could borrow. */
  lendable(name: string): string {
    const lenders = mayBeBorrowed(name) ? this.headersDefining(name) : [];
    return lenders.length > MOST_LENDERS
      ? lenders.join()
      : lenders.flatMap((lender) => this.lentBy(lender, name)?.text ?? []).join('\n');
  }

  private includedBy(path: string): ReadonlyMap<string, number> {
    return this.units.get(path) ?? this.run(path).included;
  }

  /**
   * A macro that a file uses without including its definition: headers lean on their includers and on precompiled
   * headers. It comes from the nearest header that leaves it defined, or else from the table of frameworks.
   */
  borrow(name: string, path: string): Macro | undefined {
    if (this.settings.pinned.has(name)) return undefined;
    const lenders = this.headersDefining(name);
    // A header that the file does include had its chance to define it.
    if (lenders.some((lender) => this.sees(path, lender))) return FRAMEWORK_MACROS.get(name);
    for (const lender of this.includes.likeliestFirst(lenders, path).slice(0, MOST_LENDERS)) {
      const macro = this.lentBy(lender, name);
      if (macro) return macro;
    }
    return FRAMEWORK_MACROS.get(name);
  }

  private lentBy(lender: string, name: string): Macro | undefined {
    return remember(this.lent, `${name} ${lender}`, () => {
      if (this.lastLender?.path !== lender) this.lastLender = { path: lender, find: this.run(lender).find };
      const macro = this.lastLender.find(name);
      // A bare word such as ERROR or UUID is too often a class or an enumerator.
      return macro && (name.includes('_') || macro.shape.parameters || /API|EXPORT/.test(name)) ? macro : undefined;
    });
  }

  private hostFor(path: string): string | undefined {
    return remember(this.hosts, path, () => this.hostOf(path));
  }

  private startAlone(path: string): Preprocessor {
    return new Preprocessor(
      this.settings,
      this.includes.headerAt(path) ?? { path, directives: [], guarded: false, resolve: () => undefined },
    );
  }

  private startIn(host: string, path: string): Preprocessor | undefined {
    const preprocessor = this.startAlone(host);
    return withinLimits(() => preprocessor.enter(this.includes.headerAt(path)!)) ? preprocessor : undefined;
  }

  private headersDefining(name: string): string[] {
    return this.filesWith(Role.definesMacro, name).filter((path) => !isSourceFile(path));
  }

  /** The macros that a header tests, and that other headers define. */
  private foreignTestsOf(path: string): string[] {
    return remember(this.foreignTests, path, () => {
      const directives = isSourceFile(path) ? [] : (this.includes.headerAt(path)?.directives ?? []);
      const own = new Set(directives.map(({ macro }) => macro?.name));
      const tested = directives
        .filter((directive) => opensConditional(directive) || continuesConditional(directive))
        .flatMap(({ operand }) => wordsIn(operand));
      return unique(tested).filter(
        (name) => !own.has(name) && !this.settings.predefined.has(name) && this.headersDefining(name).length,
      );
    });
  }

  /** Never a source file: a test may define anything, even `private`, before it includes a header. */
  private possibleHostsOf(path: string): string[] {
    const includers = this.foreignTestsOf(path).length ? this.includes.includersOf(path) : [];
    return includers.filter((includer) => !isSourceFile(includer)).slice(0, MOST_HOSTS);
  }

  private hostOf(path: string): string | undefined {
    const foreign = this.foreignTestsOf(path);
    if (!foreign.length) return undefined;
    const alone = this.startAlone(path);
    withinLimits(() => alone.run());
    const lacking = foreign.filter((name) => !this.headersDefining(name).some((each) => alone.included.has(each)));
    if (!lacking.length) return undefined;
    return this.possibleHostsOf(path).find((host) => {
      const macros = this.startIn(host, path)?.macros;
      return lacking.some((name) => macros?.has(name));
    });
  }
}
