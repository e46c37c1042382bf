import type { Macro } from '../../cpp/preprocess/macro.js';
import { remember } from '../../support/collections.js';
import { mayBeBorrowed } from './macro-environment.js';

/** The words that a summary's making looked up. */
export interface LookedUp {
  /** Those that were no macro, and those that were one, with spaces between. */
  words: string;
  macros: string;
  /** Those that were looked for beyond the file's includes. */
  borrowed: string[];
}

/** Tells what a word means at the present point of a file, and keeps account of what was asked. */
export class MacroLookups {
  /** In the order of asking. */
  readonly met: Macro[] = [];
  /** The words that were no macro in the earlier version, and that this one has defined so far. */
  readonly newMacros = new Set<string>();
  private readonly words = new Set<string>();
  private readonly earlierWords: ReadonlySet<string>;
  private readonly borrowed = new Map<string, Macro | undefined>();

  constructor(
    private readonly defined: ReadonlyMap<string, Macro>,
    private readonly borrow: (name: string) => Macro | undefined,
    earlier: LookedUp | undefined,
  ) {
    this.earlierWords = new Set(earlier?.words.split(' '));
    if (!earlier) return;
    for (const name of defined.keys()) this.noteDefined(name);
    for (const name of earlier.borrowed) if (this.earlierWords.has(name) && this.lend(name)) this.noteDefined(name);
  }

  readonly find = (name: string): Macro | undefined => {
    const macro = this.defined.get(name) ?? (mayBeBorrowed(name) ? this.lend(name) : undefined);
    if (macro) this.met.push(macro);
    else this.words.add(name);
    return macro;
  };

  noteDefined(name: string): void {
    if (this.earlierWords.has(name)) this.newMacros.add(name);
  }

  /** Text that is taken over from the earlier version may have any of that one's words. */
  account(takesOver: boolean): LookedUp {
    const words = takesOver ? new Set([...this.earlierWords, ...this.words]) : this.words;
    const macros = new Set([...new Set(this.met)].map(({ name }) => name));
    return { words: [...words].join(' '), macros: [...macros].join(' '), borrowed: [...this.borrowed.keys()] };
  }

  private lend(name: string): Macro | undefined {
    return remember(this.borrowed, name, () => this.borrow(name));
  }
}
