import { hash } from 'node:crypto';
import { append } from '../../support/collections.js';
import type { DiskCache } from '../cache/disk-cache.js';
import { decodeSummary, encodeSummary } from './summary-codec.js';
import type { SummaryEntry } from './summary-maker.js';

/** One for each side of a review that changes a macro, under two profiles. */
const MOST_VARIANTS = 4;
/** Of a file with less in passages, the version before is not worth finding. */
const LEAST_PASSAGE_BYTES = 2000;
const LINE_FEED = 0x0a;

type Head = Omit<SummaryEntry, 'summary' | 'passages'>;

/** Three lines, so that the others are decoded only once the first shows that they hold. */
export function encodeEntry({ summary, passages, ...head }: SummaryEntry): string {
  return `${JSON.stringify(head)}\n${encodeSummary(summary)}\n${passages}\n`;
}

export function decodeEntry(text: string): SummaryEntry {
  const [head = '', summary = '', passages = ''] = text.split('\n');
  return { ...(JSON.parse(head) as Head), summary: decodeSummary(summary), passages };
}

interface Stored {
  head: Buffer;
  summary: Buffer;
  passages: Buffer;
  end: number;
}

function* entriesIn(bytes: Buffer | undefined): Generator<Stored> {
  for (let start = 0; bytes && start < bytes.length;) {
    const second = bytes.indexOf(LINE_FEED, start) + 1;
    const third = bytes.indexOf(LINE_FEED, second) + 1;
    const end = bytes.indexOf(LINE_FEED, third) + 1;
    if (!second || !third || !end) return;
    yield {
      head: bytes.subarray(start, second),
      summary: bytes.subarray(second, third),
      passages: bytes.subarray(third, end - 1),
      end,
    };
    start = end;
  }
}

/** Summaries by blob, shared by all sides and profiles, and kept on disk. */
export class SummaryStore {
  private readonly entries = new Map<string, SummaryEntry[]>();
  private readonly latest = new Map<string, SummaryEntry>();
  private readonly onDisk = new Set<string>();

  constructor(private readonly cache: DiskCache | undefined) {}

  find(path: string, blob: string, holds: (head: Head) => boolean): SummaryEntry | undefined {
    const entry = this.entries.get(blob)?.find(holds) ?? this.load(blob, holds);
    if (entry) this.latest.set(path, entry);
    return entry;
  }

  /** Some entry of the file, from another side or an earlier review. It need not hold now. */
  latestOf(path: string): SummaryEntry | undefined {
    const known = this.latest.get(path);
    const blob = known ? undefined : this.cache?.read(latestNameOf(path))?.toString();
    return blob ? this.find(path, blob, () => true) : known;
  }

  /** `encoded` spares the work where the entry came as text. */
  add(path: string, blob: string, entry: SummaryEntry, encoded?: string): void {
    append(this.entries, blob, entry);
    this.latest.set(path, entry);
    if (!this.cache) return;
    const others = this.onDisk.has(blob) ? this.cache.read(nameOf(blob)) : undefined;
    const kept = [...entriesIn(others)].slice(0, MOST_VARIANTS - 1).at(-1);
    const own = Buffer.from(encoded ?? encodeEntry(entry));
    this.cache.write(nameOf(blob), kept ? Buffer.concat([own, others!.subarray(0, kept.end)]) : own);
    if (!kept && entry.passages.length >= LEAST_PASSAGE_BYTES) this.cache.write(latestNameOf(path), Buffer.from(blob));
    this.onDisk.add(blob);
  }

  private load(blob: string, holds: (head: Head) => boolean): SummaryEntry | undefined {
    for (const stored of entriesIn(this.cache?.read(nameOf(blob)))) {
      this.onDisk.add(blob);
      const head = JSON.parse(stored.head.toString()) as Head;
      if (!holds(head)) continue;
      const entry = {
        ...head,
        summary: decodeSummary(stored.summary.toString()),
        passages: stored.passages.toString(),
      };
      append(this.entries, blob, entry);
      return entry;
    }
    return undefined;
  }
}

const nameOf = (blob: string): string => `summaries/${blob}`;

const latestNameOf = (path: string): string => `latest/${hash('sha1', path)}`;
