import { createHash } from 'node:crypto';
import { DeferredBlocks } from '../../cpp/preprocess/deferred-blocks.js';
import type { Directive } from '../../cpp/preprocess/directive.js';
import { expandFile } from '../../cpp/preprocess/expand-file.js';
import type { Macro } from '../../cpp/preprocess/macro.js';
import type { Preprocessor } from '../../cpp/preprocess/preprocessor.js';
import { type EarlierExpansion, Stretches } from '../../cpp/preprocess/stretches.js';
import { type Passage, Passages } from '../../cpp/syntax/passages.js';
import { summarise } from '../../cpp/syntax/outline.js';
import type { FileSummary } from '../../cpp/syntax/summary.js';
import { LIMITS, reasonOf } from '../../support/limits.js';
import type { Snapshot } from '../git/change.js';
import { deferCode, type Deferred } from './deferred-code.js';
import type { MacroEnvironment } from './macro-environment.js';
import { type LookedUp, MacroLookups } from './macro-lookups.js';

/** What a summary depends on besides its own blob. */
interface Inputs extends LookedUp {
  inlined: string[];
}

export interface SummaryEntry extends Inputs {
  fingerprint: string;
  summary: FileSummary;
  deferred?: Deferred;
  /** As JSON, which only the file's next version reads. */
  passages: string;
  /** Why the file was skipped. */
  problem?: string;
}

export const EMPTY_SUMMARY: FileSummary = { blocks: [], inlineNamespaces: [] };

function expansionOf({ passages, summary, deferred }: SummaryEntry): EarlierExpansion<Passage> {
  return {
    stretches: JSON.parse(passages) as Passage[],
    macroUses: summary.macroUses?.split(' ') ?? [],
    places: deferred?.places ?? [],
  };
}

/** What happens as a file's directives run: each change to a macro, and after each of its own, where it stands. */
class Journal {
  private readonly events: ({ name: string; macro: Macro | undefined } | string | boolean | undefined)[] = [];

  constructor(
    readonly preprocessor: Preprocessor,
    onDefined?: (name: string) => void,
  ) {
    if (preprocessor.isEntered) for (const [name, macro] of preprocessor.macros) this.events.push({ name, macro });
    preprocessor.onChange = (name, macro) => {
      this.events.push({ name, macro });
      if (macro) onDefined?.(name);
    };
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

  /** `earlier` is any other entry of the file. The result is the same without it, and takes longer. */
  make(path: string, text: string, earlier?: SummaryEntry): SummaryEntry {
    const isUseful = !!earlier?.passages && text.length <= LIMITS.fileTokens;
    const entry = (isUseful && this.read(path, text, earlier)) || this.read(path, text)!;
    return this.withCode(entry, path, () => text);
  }

  /** Undefined where the earlier entry turns out not to fit. */
  private read(path: string, text: string, earlier?: SummaryEntry): SummaryEntry | undefined {
    const preprocessor = this.environment.startOf(path);
    const lookups = new MacroLookups(preprocessor.macros, (name) => this.environment.borrow(name, path), earlier);
    const journal = new Journal(preprocessor, (name) => lookups.noteDefined(name));
    const inlined: string[] = [];
    const readIncluded = (included: string): string | undefined => {
      inlined.push(included);
      return this.textOf(this.snapshot.get(included)!);
    };
    const blocks = new DeferredBlocks(text, lookups.find);
    const stretches = new Stretches(text, blocks, lookups, earlier && expansionOf(earlier));
    const passages = new Passages(stretches, earlier?.summary);
    let outcome: Pick<SummaryEntry, 'summary' | 'problem' | 'passages'>;
    try {
      const { afterDirective } = journal;
      const context = { preprocessor, findMacro: lookups.find, readIncluded, afterDirective, blocks, stretches };
      const summary = summarise(expandFile(text, context), passages);
      outcome = { summary, passages: passages.found.length ? JSON.stringify(passages.found) : '' };
    } catch (error) {
      if (earlier) return undefined;
      outcome = { summary: EMPTY_SUMMARY, problem: reasonOf(error), passages: '' };
    }
    const inputs = { ...lookups.account(stretches.taken.length > 0), inlined };
    // The run above is the one that `testFor` repeats, unless it read other files in or stopped early.
    const isPlainRun = !inlined.length && !outcome.problem;
    if (isPlainRun) this.environment.noteIncludes(path, preprocessor);
    return {
      ...inputs,
      fingerprint: this.fingerprint(path, isPlainRun ? journal : this.journalOf(path), inputs),
      ...outcome,
      ...(blocks.places.length && { deferred: { places: blocks.places, macroWords: blocks.macroWords.join(' ') } }),
    };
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
    return (entry) => entry.fingerprint === this.fingerprint(path, (journal ??= this.journalOf(path)), entry);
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
  private fingerprint(path: string, journal: Journal, { words, macros, borrowed, inlined }: Inputs): string {
    const read = new Set(`${words} ${macros}`.split(' '));
    // An inlined file's own conditions may read any macro.
    const isRead = (name: string): boolean => inlined.length > 0 || read.has(name);
    const events = journal.about(isRead);
    for (const { name, text } of this.environment.settings.predefined.values())
      if (isRead(name)) events.push(name, text);
    for (const name of borrowed) events.push(this.environment.borrow(name, path)?.text);
    for (const included of inlined) events.push(this.snapshot.get(included));
    return createHash('sha1').update(JSON.stringify(events)).digest('base64');
  }
}
