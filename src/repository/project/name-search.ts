import type { FactTable, IndexedFile } from '../../cpp/lexical/fact-table.js';
import { IN_MACRO, type Mention, Role } from '../../cpp/lexical/facts.js';
import type { Snapshot } from '../git/change.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import { remember, unique, wordSet } from '../../support/collections.js';
import { containsWord } from '../../support/text.js';

const HIDDEN_BY_MACROS: readonly Role[] = [
  Role.declares,
  Role.declaresAlias,
  Role.specialises,
  Role.specialisesBroadly,
  Role.derivesFrom,
  Role.passes,
  Role.implements,
  Role.definesInHierarchy,
];

const MAY_DECLARE_TYPE = wordSet('class struct union typedef using : ##');

/** Asks the lexical index about one side, and follows names into the macros that may declare or paste them. */
export class NameSearch {
  private readonly answers = new Map<string, readonly string[]>();
  private readonly spellings = new Map<string, string[]>();
  private readonly macros = new Map<string, string[]>();
  private readonly basesInMacros = new Map<string, boolean>();
  private readonly plainMacros = new Map<string, boolean>();
  private readonly mentions = new Map<string, readonly string[]>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly facts: FactTable,
  ) {}

  readonly filesWith = (role: Role, name: string): readonly string[] =>
    remember(this.answers, `${role} ${name}`, () => {
      const names = HIDDEN_BY_MACROS.includes(role)
        ? remember(this.spellings, name, () => unique([name, ...this.unpasted(name)]))
        : [];
      const direct = unique([name, ...names]).flatMap((each) => this.facts.filesWith(role, each));
      const macros = this.macrosWith(role, role === Role.usesNamespace ? [name] : names);
      return this.present([
        ...direct,
        ...macros.flatMap((macro) => [
          ...this.facts.filesWith(Role.invokes, macro),
          ...this.facts.filesWith(role, macro),
        ]),
      ]);
    });

  isBaseInMacro(name: string): boolean {
    return remember(this.basesInMacros, name, () =>
      [name, ...this.unpasted(name)].some((each) => this.macrosMentioning(Role.derivesFrom, each).length > 0),
    );
  }

  /** Whether the macro is defined, and no definition of it can declare a class or an alias from bare names. */
  declaresNoType(name: string): boolean {
    return remember(this.plainMacros, name, () => {
      const definitions = this.facts
        .filesWith(Role.definesMacro, name)
        .flatMap(({ index }) => index.directives.flatMap(({ macro }) => (macro?.name === name ? macro : [])));
      const isPlain = ({ shape: { body, parameters } }: Macro): boolean =>
        body.every(
          ({ text }, i) =>
            !MAY_DECLARE_TYPE.has(text) &&
            (parameters?.includes(text)
              ? body[i + 1]?.text !== '('
              : !this.facts.filesWith(Role.definesMacro, text).length),
        );
      return definitions.length > 0 && definitions.every(isPlain);
    });
  }

  filesMentioning(word: string, how: Mention): readonly string[] {
    return remember(this.mentions, `${how} ${word}`, () => this.present(this.facts.filesMentioning(word, how)));
  }

  filesInstantiatingMixins(names?: readonly string[]): readonly string[] {
    return this.present(this.facts.filesInstantiatingMixins(names));
  }

  /** The macros that give one of the names this role, and the macros that use those. */
  private macrosWith(role: Role, names: readonly string[]): string[] {
    const found = new Set(names.flatMap((name) => this.macrosMentioning(role, name)));
    for (const macro of found) for (const user of this.macrosMentioning(Role.invokes, macro)) found.add(user);
    return [...found];
  }

  private macrosMentioning(role: Role, name: string): string[] {
    const files = this.facts.filesWith(role + IN_MACRO, name);
    if (!files.length) return [];
    return remember(this.macros, `${role} ${name}`, () => {
      const found: string[] = [];
      for (const { index } of files)
        for (const { macro } of index.directives)
          if (macro && containsWord(macro.text, name || 'using')) found.push(macro.name);
      return found;
    });
  }

  /** What a macro's argument may have been, where macros paste a prefix or a suffix of the name. */
  private unpasted(name: string): string[] {
    const [starts, ends] = [[0], [name.length]];
    for (let cut = 1; cut < name.length; cut++) {
      if (this.facts.has(Role.pastes, name.slice(0, cut))) starts.push(cut);
      if (this.facts.has(Role.pastes, name.slice(cut))) ends.push(cut);
    }
    return starts.flatMap((start) => ends.filter((end) => end > start).map((end) => name.slice(start, end)));
  }

  private present(files: readonly IndexedFile[]): string[] {
    return unique(files.filter(({ path, blob }) => this.snapshot.get(path) === blob).map(({ path }) => path)).sort();
  }
}
