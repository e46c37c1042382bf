// The form in which a built-in table is stored: an index, and then each unit compressed alone, so that one can be read alone.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { FileSummary } from '../../cpp/syntax/summary.js';

/** A class with its specialisations, or a namespace's other types. */
export interface Unit {
  /** The qualified names that it declares. The first one names the unit. */
  names: string[];
  summary: FileSummary;
}

interface Index {
  /** Text that most units resemble, from which each one's compression starts. */
  dictionary: string;
  units: [bytes: number, ...names: string[]][];
}

const LENGTH_BYTES = 4;
const SAMPLES = 24;
const SAMPLE_LENGTH = 700;

export function packTable(units: readonly Unit[]): Buffer {
  const texts = units.map(({ summary }) => JSON.stringify(summary));
  const dictionary = texts
    .filter((_, i) => i % Math.ceil(texts.length / SAMPLES) === 0)
    .map((text) => text.slice(0, SAMPLE_LENGTH))
    .join('');
  const packed = texts.map((text) => deflateRawSync(text, { level: 9, dictionary: Buffer.from(dictionary) }));
  const index: Index = { dictionary, units: units.map(({ names }, i) => [packed[i]!.length, ...names]) };
  const head = deflateRawSync(JSON.stringify(index), { level: 9 });
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(head.length);
  return Buffer.concat([length, head, ...packed]);
}

export class TableFile {
  private readonly dictionary: Buffer;
  private readonly units = new Map<string, { name: string; start: number; end: number; summary?: FileSummary }>();

  constructor(private readonly bytes: Buffer) {
    let start = LENGTH_BYTES + bytes.readUInt32LE();
    const index = JSON.parse(inflateRawSync(bytes.subarray(LENGTH_BYTES, start)).toString()) as Index;
    this.dictionary = Buffer.from(index.dictionary);
    for (const [length, ...names] of index.units) {
      const unit = { name: names[0]!, start, end: (start += length) };
      for (const name of names) this.units.set(name, unit);
    }
  }

  get names(): string[] {
    return [...this.units.keys()];
  }

  unitDeclaring(name: string): string | undefined {
    return this.units.get(name)?.name;
  }

  summaryOf(name: string): FileSummary {
    const unit = this.units.get(name)!;
    const { bytes, dictionary } = this;
    return (unit.summary ??= JSON.parse(
      inflateRawSync(bytes.subarray(unit.start, unit.end), { dictionary }).toString(),
    ) as FileSummary);
  }
}
