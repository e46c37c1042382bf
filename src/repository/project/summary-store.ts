import { append } from '../../support/collections.js';
import type { DiskCache } from '../cache/disk-cache.js';
import { decodeSummary, encodeSummary } from './summary-codec.js';
import type { SummaryEntry } from './summary-maker.js';

/** One for each side of a review that changes a macro, under two profiles. */
const MOST_VARIANTS = 4;
const LINE_FEED = 0x0a;

type Head = Omit<SummaryEntry, 'summary'>;

/** Two lines, so that the summary is decoded only once the rest shows that it holds. */
export function encodeEntry({ summary, ...head }: SummaryEntry): string {
  return `${JSON.stringify(head)}\n${encodeSummary(summary)}\n`;
}

export function decodeEntry(text: string): SummaryEntry {
  const [head = '', summary = ''] = text.split('\n');
  return { ...(JSON.parse(head) as Head), summary: decodeSummary(summary) };
}

function* entriesIn(bytes: Buffer | undefined): Generator<{ head: Buffer; summary: Buffer; end: number }> {
  for (let start = 0; bytes && start < bytes.length;) {
    const middle = bytes.indexOf(LINE_FEED, start) + 1;
    const end = bytes.indexOf(LINE_FEED, middle) + 1;
    if (!middle || !end) return;
    yield { head: bytes.subarray(start, middle), summary: bytes.subarray(middle, end), end };
    start = end;
  }
}

/** Summaries by blob, shared by all sides and profiles, and kept on disk. */
export class SummaryStore {
  private readonly entries = new Map<string, SummaryEntry[]>();
  private readonly onDisk = new Set<string>();

  constructor(private readonly cache: DiskCache | undefined) {}

  find(blob: string, holds: (head: Head) => boolean): SummaryEntry | undefined {
    const known = this.entries.get(blob)?.find(holds);
    if (known) return known;
    for (const stored of entriesIn(this.cache?.read(nameOf(blob)))) {
      this.onDisk.add(blob);
      const head = JSON.parse(stored.head.toString()) as Head;
      if (!holds(head)) continue;
      const entry = { ...head, summary: decodeSummary(stored.summary.toString()) };
      append(this.entries, blob, entry);
      return entry;
    }
    return undefined;
  }

  /** `encoded` spares the work where the entry came as text. */
  add(blob: string, entry: SummaryEntry, encoded?: string): void {
    append(this.entries, blob, entry);
    if (!this.cache) return;
    const others = this.onDisk.has(blob) ? this.cache.read(nameOf(blob)) : undefined;
    const kept = [...entriesIn(others)].slice(0, MOST_VARIANTS - 1).at(-1);
    const own = Buffer.from(encoded ?? encodeEntry(entry));
    this.cache.write(nameOf(blob), kept ? Buffer.concat([own, others!.subarray(0, kept.end)]) : own);
    this.onDisk.add(blob);
  }
}

const nameOf = (blob: string): string => `summaries/${blob}`;
