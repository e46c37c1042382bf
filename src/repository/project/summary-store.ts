import { createHash } from 'node:crypto';
import type { DiskCache } from '../cache/disk-cache.js';
import type { Profile } from '../../cpp/preprocess/profile.js';
import { remember } from '../../support/collections.js';
import type { SummaryEntry } from './summary-maker.js';

/** One for each side of a review that changes a macro. */
const MOST_VARIANTS = 2;

/** One profile's summaries by blob, shared by both sides and kept on disk. */
export class SummaryStore {
  private readonly entries = new Map<string, SummaryEntry[]>();
  private readonly profileDigest: string;

  constructor(
    profile: Profile,
    private readonly cache: DiskCache | undefined,
  ) {
    this.profileDigest = createHash('sha1').update(JSON.stringify(profile)).digest('hex').slice(0, 12);
  }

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
    return `summaries/${blob}-${this.profileDigest}`;
  }
}
