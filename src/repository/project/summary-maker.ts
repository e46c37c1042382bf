import { createHash } from 'node:crypto';
import { DeferredBlocks } from '../../cpp/preprocess/deferred-blocks.js';
import type { Directive } from '../../cpp/preprocess/directive.js';
import { expandFile } from '../../cpp/preprocess/expand-file.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import type { Preprocessor } from '../../cpp/preprocess/preprocessor.js';
import { summarise } from '../../cpp/syntax/outline.js';
import type { FileSummary } from '../../cpp/syntax/summary.js';
import { remember } from '../../support/collections.js';
import { reasonOf } from '../../support/limits.js';
import type { Snapshot } from '../git/change.js';
import { deferCode, type Deferred } from './deferred-code.js';
import { type MacroEnvironment, mayBeBorrowed } from './macro-environment.js';

/** What a summary depends on besides its own blob. */
interface Inputs {
  /** Every word that was looked up as a macro, with spaces between. */
  words: string;
  borrowed: string[];
  inlined: string[];
}

export interface SummaryEntry extends Inputs {
  fingerprint: string;
  summary: FileSummary;
  deferred?: Deferred;
  /** Why the file was skipped. */
  problem?: string;
}

export const EMPTY_SUMMARY: FileSummary = { blocks: [], inlineNamespaces: [] };

/** What happens as a file's directives run: each change to a macro, and after each of its own, where it stands. */
class Journal {
  private readonly events: ({ name: string; macro: Macro | undefined } | string | boolean | undefined)[] = [];

  constructor(readonly preprocessor: Preprocessor) {
    if (preprocessor.isEntered) for (const [name, macro] of preprocessor.macros) this.events.push({ name, macro });
    preprocessor.onChange = (name, macro) => void this.events.push({ name, macro });
  }

  readonly afterDirective = (directive: Directive, isLive: boolean): void => {
    this.events.push(isLive && directive.name === 'include' ? this.preprocessor.resolve(directive)?.path : isLive);
  };

  about(isWanted: (name: string) => boolean): unknown[] {
    const wanted: unknown[] = [];
    for (const event of this.events) {
      if (typeof event !== 'object') wanted.push(event);
      else if (isWanted(event.name)) wanted.push(event.name, event.macro?.text);
    }
    return wanted;
  }
}

/** Makes summaries, and tells whether one made earlier still holds on this side. */
export class SummaryMaker {
  constructor(
    private readonly snapshot: Snapshot,
    private readonly environment: MacroEnvironment,
    private readonly textOf: (blob: string) => string | undefined,
  ) {}

  make(path: string, text: string): SummaryEntry {
    const words = new Set<string>();
    const borrowed = new Map<string, Macro | undefined>();
    const inlined: string[] = [];
    const journal = new Journal(this.environment.startOf(path));
    const { preprocessor, afterDirective } = journal;
    const findMacro = (name: string): Macro | undefined => {
      words.add(name);
      return (
        preprocessor.macros.get(name) ??
        (mayBeBorrowed(name) ? remember(borrowed, name, () => this.environment.borrow(name, path)) : undefined)
      );
    };
    const readIncluded = (included: string): string | undefined => {
      inlined.push(included);
      return this.textOf(this.snapshot.get(included)!);
    };
    const blocks = new DeferredBlocks(text, findMacro);
    let outcome: Pick<SummaryEntry, 'summary' | 'problem'>;
    try {
      outcome = {
        summary: summarise(expandFile(text, { preprocessor, findMacro, readIncluded, afterDirective, blocks })),
      };
    } catch (error) {
      outcome = { summary: EMPTY_SUMMARY, problem: reasonOf(error) };
    }
    const inputs = { words: [...words].join(' '), borrowed: [...borrowed.keys()], inlined };
    // The run above is the one that `testFor` repeats, unless it read other files in or stopped early.
    const isPlainRun = !inlined.length && !outcome.problem;
    if (isPlainRun) this.environment.noteIncludes(path, preprocessor);
    const entry: SummaryEntry = {
      ...inputs,
      fingerprint: this.fingerprint(path, isPlainRun ? journal : this.journalOf(path), inputs, words),
      ...outcome,
      ...(Object.keys(blocks.places).length && {
        deferred: { places: blocks.places, macroWords: [...blocks.macroWords].join(' ') },
      }),
    };
    return this.withCode(entry, path, () => text);
  }

  /** Lets the entry's bodies be expanded, with this side's macros. Any side on which the entry holds gives the same. */
  withCode(entry: SummaryEntry, path: string, text = this.textAt(path)): SummaryEntry {
    const { summary, deferred } = entry;
    if (deferred) deferCode(summary, { ...deferred, text, macrosAt: (line) => this.environment.macrosAt(path, line) });
    return entry;
  }

  /** Tells whether an entry that was made earlier holds for the file on this side. */
  testFor(path: string): (entry: Inputs & { fingerprint: string }) => boolean {
    let journal: Journal | undefined;
    return (entry) =>
      entry.fingerprint ===
      this.fingerprint(path, (journal ??= this.journalOf(path)), entry, new Set(entry.words.split(' ')));
  }

  /** What some macros mean down a file, and which branches it takes. It costs no parse. */
  meaningsIn(path: string, names: ReadonlySet<string>): string {
    return JSON.stringify(this.journalOf(path).about((name) => names.has(name)));
  }

  private textAt(path: string): () => string {
    const blob = this.snapshot.get(path)!;
    return () => this.textOf(blob) ?? '';
  }

  private journalOf(path: string): Journal {
    const journal = new Journal(this.environment.startOf(path));
    this.environment.run(path, journal.preprocessor, journal.afterDirective);
    return journal;
  }

  /** A digest of the branches that the file takes, and of what happens where to each macro that it names. */
  private fingerprint(
    path: string,
    journal: Journal,
    { borrowed, inlined }: Inputs,
    words: ReadonlySet<string>,
  ): string {
    // An inlined file's own conditions may read any macro.
    const events = journal.about((name) => inlined.length > 0 || words.has(name));
    for (const { name, text } of this.environment.settings.predefined.values())
      if (inlined.length || words.has(name)) events.push(name, text);
    for (const name of borrowed) events.push(this.environment.borrow(name, path)?.text);
    for (const included of inlined) events.push(this.snapshot.get(included));
    return createHash('sha1').update(JSON.stringify(events)).digest('base64');
  }
}
