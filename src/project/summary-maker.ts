import { createHash } from 'node:crypto';
import { expandFile } from '../preprocess/expand-file.js';
import type { Macro } from '../preprocess/macro.js';
import type { Snapshot } from '../source/change.js';
import { remember } from '../support/collections.js';
import { reasonOf } from '../support/limits.js';
import { summarise } from '../syntax/outline.js';
import type { FileSummary } from '../syntax/summary.js';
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
  /** Why the file was skipped. */
  problem?: string;
}

export const EMPTY_SUMMARY: FileSummary = { blocks: [], inlineNamespaces: [], macrosByLine: {} };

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
    const preprocessor = this.environment.startOf(path);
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
    let outcome: Pick<SummaryEntry, 'summary' | 'problem'>;
    try {
      outcome = { summary: summarise(expandFile(text, { preprocessor, findMacro, readIncluded })) };
    } catch (error) {
      outcome = { summary: EMPTY_SUMMARY, problem: reasonOf(error) };
    }
    const inputs = { words: [...words].join(' '), borrowed: [...borrowed.keys()], inlined };
    return { ...inputs, fingerprint: this.fingerprint(path, inputs, words), ...outcome };
  }

  holds(entry: SummaryEntry, path: string): boolean {
    return entry.fingerprint === this.fingerprint(path, entry, new Set(entry.words.split(' ')));
  }

  /** A digest of the branches that the file takes, and of what happens where to each macro that it names. */
  private fingerprint(path: string, { borrowed, inlined }: Inputs, words: ReadonlySet<string>): string {
    const events: unknown[] = [];
    const preprocessor = this.environment.startOf(path);
    // An inlined file's own conditions may read any macro.
    preprocessor.onChange = (name, macro) =>
      void ((words.has(name) || inlined.length) && events.push(name, macro?.text));
    this.environment.run(path, preprocessor, (directive, isLive) =>
      events.push(isLive && directive.name === 'include' ? preprocessor.resolve(directive)?.path : isLive),
    );
    for (const name of borrowed) events.push(this.environment.borrow(name, path)?.text);
    for (const included of inlined) events.push(this.snapshot.get(included));
    return createHash('sha1').update(JSON.stringify(events)).digest('base64');
  }
}
