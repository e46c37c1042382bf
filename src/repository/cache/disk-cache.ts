import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { pruneFolder } from './prune.js';

/** A digest of the analyser's source, set by the build. Another version's entries are never read. */
declare const ANALYSER_VERSION: string | undefined;

const DEFAULT_CAP_MEGABYTES = 1024;
const CHECKSUM_BYTES = 4;
const DISK_BLOCK_BYTES = 4096;
/** Measuring the cache means a walk over it, so that waits until at least this share of the cap has been written. */
const SHARE_BETWEEN_PRUNINGS = 0.1;

/** A cache that cannot be read or written only costs time. */
function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Checksummed files that appear whole or not at all, so that processes can share them without locks. */
export class DiskCache {
  private readonly folder: string;
  private written = 0;

  constructor(readonly root: string) {
    this.folder = join(root, typeof ANALYSER_VERSION === 'string' ? ANALYSER_VERSION : 'source');
  }

  list(section: string): string[] {
    const names = orNothing(() => readdirSync(join(this.folder, section))) ?? [];
    return names.filter((name) => !name.endsWith('.tmp')).map((name) => `${section}/${name}`);
  }

  read(name: string): Buffer | undefined {
    const path = join(this.folder, name);
    const bytes = orNothing(() => readFileSync(path));
    if (!bytes) return undefined;
    const content = bytes.subarray(CHECKSUM_BYTES);
    if (!content.length || bytes.readUInt32LE(0) !== crc32(content, crc32(name))) return void this.remove(name);
    orNothing(() => utimesSync(path, new Date(), new Date()));
    return content;
  }

  write(name: string, content: Buffer): void {
    const path = join(this.folder, name);
    const temporary = `${path}.${Math.random().toString(36).slice(2)}.tmp`;
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(crc32(content, crc32(name)));
    orNothing(() => {
      if (!existsSync(dirname(path))) mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writeFileSync(temporary, Buffer.concat([checksum, content]));
      // Some file systems flush a file at once where it replaces another.
      if (existsSync(path)) this.remove(name);
      renameSync(temporary, path);
    });
    this.written += content.length + DISK_BLOCK_BYTES;
  }

  remove(name: string): void {
    orNothing(() => rmSync(join(this.folder, name), { force: true }));
  }

  /** Holds this repository's cache and its neighbours, together, under HEIRLINT_CACHE_MB. */
  enforceCap(): void {
    if (!this.written) return;
    const cap = (Number(process.env.HEIRLINT_CACHE_MB) || DEFAULT_CAP_MEGABYTES) * 1024 * 1024;
    const ledger = join(dirname(this.root), '.written');
    const measuredUnder = `cap ${cap}`;
    orNothing(() => {
      appendFileSync(ledger, `${this.written}\n`);
      const lines = readFileSync(ledger, 'utf8').split('\n');
      const total = lines.reduce((sum, line) => sum + (Number(line) || 0), 0);
      if (lines.includes(measuredUnder) && total < cap * SHARE_BETWEEN_PRUNINGS) return;
      rmSync(ledger, { force: true });
      const most = cap * (1 - SHARE_BETWEEN_PRUNINGS);
      const room = most - pruneFolder(dirname(this.root), most);
      // Free room puts the next walk off, while the cap stays. Only half counts, since a review that is killed reports nothing.
      appendFileSync(ledger, `${measuredUnder}\n${-Math.floor(room / 2)}\n`);
    });
    this.written = 0;
  }
}
