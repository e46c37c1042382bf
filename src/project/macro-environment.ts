import { Role } from '../lexical/facts.js';
import { FRAMEWORK_MACROS } from '../preprocess/framework-macros.js';
import type { Macro } from '../preprocess/macro.js';
import { type BuildSettings, Preprocessor } from '../preprocess/preprocessor.js';
import { predefinedMacros, type Profile } from '../preprocess/profile.js';
import { remember } from '../support/collections.js';
import { LimitError } from '../support/limits.js';
import { isSourceFile, nearestFirst } from '../support/paths.js';
import type { IncludeGraph } from './include-graph.js';

const MOST_REMEMBERED_UNITS = 3000;
const MOST_LENDERS = 8;

/** Only a name that could hardly be anything but a macro is looked for beyond a file's includes. */
export function mayBeBorrowed(name: string): boolean {
  const first = name.charCodeAt(0);
  return first >= 65 && first <= 95 && /^_*[A-Z][A-Z\d]*(?:_\w+)?$|^[A-Z]\w*_[A-Z]{3,}$/.test(name) && name.length > 3;
}

/** What each file includes and which macros it sees, from directives alone. */
export class MacroEnvironment {
  private readonly settings: BuildSettings;
  private units = new Map<string, ReadonlyMap<string, number>>();
  private readonly lent = new Map<string, Macro | undefined>();

  constructor(
    profile: Profile,
    private readonly includes: IncludeGraph,
    private readonly filesWith: (role: Role, name: string) => readonly string[],
  ) {
    this.settings = { predefined: predefinedMacros(profile), pinned: new Set(Object.keys(profile.pinned)) };
  }

  startOf(path: string): Preprocessor {
    return new Preprocessor(
      this.settings,
      this.includes.headerAt(path) ?? { path, directives: [], guarded: false, resolve: () => undefined },
    );
  }

  /** Runs a file's directives and notes what it includes. Past a limit, what was reached so far stands. */
  run(path: string, preprocessor = this.startOf(path), after?: Parameters<Preprocessor['run']>[0]): Preprocessor {
    try {
      preprocessor.run(after);
    } catch (error) {
      if (!(error instanceof LimitError || error instanceof RangeError)) throw error;
    }
    this.noteIncludes(path, preprocessor);
    return preprocessor;
  }

  noteIncludes(path: string, { included }: Preprocessor): void {
    if (this.units.size >= MOST_REMEMBERED_UNITS) this.units = new Map();
    this.units.set(path, included);
  }

  includedBy(path: string): ReadonlyMap<string, number> {
    return this.units.get(path) ?? this.run(path).included;
  }

  /**
   * A macro that a file uses without including its definition: headers lean on their includers and on precompiled
   * headers. It comes from the nearest header that leaves it defined, or else from the table of frameworks.
   */
  borrow(name: string, path: string): Macro | undefined {
    if (this.settings.pinned.has(name)) return undefined;
    const lenders = this.filesWith(Role.definesMacro, name).filter((lender) => !isSourceFile(lender));
    // A header that the file does include had its chance to define it.
    if (lenders.some((lender) => this.includedBy(path).has(lender))) return FRAMEWORK_MACROS.get(name);
    for (const lender of nearestFirst(lenders, path).slice(0, MOST_LENDERS)) {
      const macro = remember(this.lent, `${name} ${lender}`, () => this.run(lender).find(name));
      // A bare word such as ERROR or UUID is too often a class or an enumerator.
      if (macro && (name.includes('_') || macro.shape.parameters || /API|EXPORT/.test(name))) return macro;
    }
    return FRAMEWORK_MACROS.get(name);
  }
}
