import type { DiskCache } from '../cache/disk-cache.js';
import { remember } from '../../support/collections.js';
import type { SummaryEntry } from './summary-maker.js';

/** One for each side of a review that changes a macro, under two profiles. */
const MOST_VARIANTS = 4;

/** Summaries by blob, shared by all sides and profiles, and kept on disk. */
export class SummaryStore {
  private readonly entries = new Map<string, SummaryEntry[]>();

  constructor(private readonly cache: DiskCache | undefined) {}

  variantsOf(blob: string): SummaryEntry[] {
    return remember(
      this.entries,
      blob,
      () => JSON.parse(this.cache?.read(this.nameOf(blob))?.toString() ?? '[]') as SummaryEntry[],
    );
  }

  /** `serialised` spares the work where the entry came as JSON. */
  add(blob: string, entry: SummaryEntry, serialised?: string): void {
    const variants = this.variantsOf(blob);
    variants.unshift(entry);
    if (!this.cache) return;
    const texts = variants
      .slice(0, MOST_VARIANTS)
      .map((each) => (each === entry && serialised) || JSON.stringify(each));
    this.cache.write(this.nameOf(blob), Buffer.from(`[${texts.join()}]`));
  }

  private nameOf(blob: string): string {
    return `summaries/${blob}`;
  }
}
