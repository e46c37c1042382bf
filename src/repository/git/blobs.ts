import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { append, remember } from '../../support/collections.js';
import { BatchReader } from './batch-reader.js';
import type { BlobAddress, BlobStore } from './change.js';
import { git, gitSync, readOutput, startGit } from './git.js';
import type { Repository } from './repository.js';

/** A larger blob counts as unreadable, so that no file can fill the memory. */
const MAX_BLOB_BYTES = 64 * 2 ** 20;

/** Up to this many are read sooner by the git that is running already than by a new one. */
const FEW_BLOBS = 200;

/** The changed files are read for the diff, and at once again for the index. */
const MOST_RECENT_BYTES = 16 * 2 ** 20;

const READ_BATCH = ['cat-file', '--batch', '--buffer'];
const LINE_FEED = 0x0a;

type OnBlob = (id: string, bytes: Buffer | undefined) => void;

/** Splits the output of `cat-file --batch`, which is `ID TYPE SIZE\nBYTES\n` or `ID missing\n` for each id. */
class BatchParser {
  /** How many of the ids have been answered. */
  done = 0;
  private header = '';
  private body: { bytes: Buffer | undefined; size: number; seen: number } | undefined;

  constructor(
    private readonly ids: readonly string[],
    private readonly onBlob: OnBlob,
    private readonly missing: Set<string>,
  ) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      if (this.body) {
        const { bytes, size, seen } = this.body;
        const end = Math.min(chunk.length, at + size + 1 - seen);
        if (bytes && seen < size) chunk.copy(bytes, seen, at, end);
        this.body.seen += end - at;
        if (this.body.seen > size) this.answer(bytes);
        at = end;
      } else {
        at = this.readHeader(chunk, at);
      }
    }
  }

  /** Gives up on the next id. */
  skip(): void {
    const id = this.ids[this.done];
    if (id) this.missing.add(id);
    this.answer(undefined);
  }

  private answer(bytes: Buffer | undefined): void {
    this.body = undefined;
    this.onBlob(this.ids[this.done++] ?? '', bytes);
  }

  private readHeader(chunk: Buffer, start: number): number {
    const end = chunk.indexOf(LINE_FEED, start);
    this.header += chunk.toString('latin1', start, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.length;
    const [, type, digits] = / (\w+) (\d+)$/.exec(this.header) ?? [];
    const size = Number(digits);
    const isWanted = type === 'blob' && size <= MAX_BLOB_BYTES;
    this.header = '';
    // Always a copy, so that a blob which is kept does not hold its whole chunk.
    if (type) this.body = { bytes: isWanted ? Buffer.allocUnsafe(size) : undefined, size, seen: 0 };
    else this.skip();
    return end + 1;
  }
}

function readFile(file: string): Buffer | undefined {
  try {
    return statSync(file).size > MAX_BLOB_BYTES ? undefined : readFileSync(file);
  } catch {
    return undefined;
  }
}

/** A repository's blobs, with some that are not in it: merged files, those of the working tree, and outside code. */
export class Blobs implements BlobStore {
  readonly address: Required<BlobAddress>;
  /** Those that were asked for, and that git does not have or cannot read. */
  readonly missing = new Set<string>();
  private readonly readers = new Map<Repository, BatchReader>();
  private readonly recent = new Map<string, Buffer>();
  private recentBytes = 0;

  constructor({ repository, elsewhere = new Map() }: BlobAddress) {
    this.address = { repository, elsewhere };
  }

  add(bytes: Buffer): string {
    const id = this.idOf(bytes);
    this.address.elsewhere.set(id, bytes);
    return id;
  }

  /** Gives the id that git would give it. If it cannot be read, it gets one that no blob has. */
  addFile(file: string): string {
    const bytes = readFile(file);
    const id = this.idOf(bytes ?? Buffer.from(`\0unreadable ${file}`));
    this.address.elsewhere.set(id, { file, isIdOfContents: true });
    return id;
  }

  /** Without reading it: the `stamp` must change whenever the file does. */
  addStampedFile(file: string, stamp: string): string {
    const id = this.idOf(Buffer.from(`\0stamped ${file} ${stamp}`));
    this.address.elsewhere.set(id, { file, isIdOfContents: false });
    return id;
  }

  addFrom(repository: Repository, ids: Iterable<string>): void {
    for (const id of ids) if (!this.address.elsewhere.has(id)) this.address.elsewhere.set(id, repository);
  }

  // Git stops at a corrupt object, so both readers start it again after the one that it cannot pass.
  async stream(wanted: readonly string[], give: OnBlob): Promise<void> {
    const ids = wanted.filter((id) => !this.recent.has(id));
    for (const id of wanted) if (this.recent.has(id)) give(id, this.recent.get(id));
    const keepAndGive: OnBlob = (id, bytes) => {
      if (bytes && (this.recentBytes += bytes.length) <= MOST_RECENT_BYTES) this.recent.set(id, bytes);
      give(id, bytes);
    };
    if (ids.length <= FEW_BLOBS) return this.readEach(ids, keepAndGive);
    for (const [repository, all] of this.readElsewhere(ids, give)) {
      for (let rest = all; rest.length;) {
        const parser = new BatchParser(rest, give, this.missing);
        const running = startGit(READ_BATCH, { ...repository, input: `${rest.join('\n')}\n` });
        await readOutput(running, (chunk) => parser.push(chunk));
        if (!parser.done) {
          // Throws where the fault is the repository's and not this blob's.
          await git(READ_BATCH, repository);
          parser.skip();
        }
        rest = rest.slice(parser.done);
      }
    }
  }

  readSync(ids: readonly string[]): Map<string, Buffer> {
    const found = new Map<string, Buffer>();
    this.readEach([...new Set(ids)], (id, bytes) => void (bytes && found.set(id, bytes)));
    return found;
  }

  /** Git goes on to the next blobs while `onBlob` works. */
  private readEach(ids: readonly string[], onBlob: OnBlob): void {
    for (const [repository, all] of this.readElsewhere(ids, onBlob)) {
      const reader = remember(this.readers, repository, () => new BatchReader(repository));
      for (let rest = all, hasFailed = false; rest.length;) {
        const parser = new BatchParser(rest, onBlob, this.missing);
        reader.read(rest, parser);
        // The git that was kept may have been ended from outside, so only a fresh one's failure counts.
        if (!parser.done && hasFailed) {
          gitSync(READ_BATCH, repository);
          parser.skip();
        }
        hasFailed = true;
        rest = rest.slice(parser.done);
      }
    }
  }

  private idOf(bytes: Buffer): string {
    const hash = createHash(this.address.repository.hashAlgorithm);
    return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  }

  /** Gives back the ids that are left for git, by their repository. */
  private readElsewhere(ids: readonly string[], onBlob: OnBlob): Map<Repository, string[]> {
    const left = new Map<Repository, string[]>();
    for (const id of ids) {
      const home = this.address.elsewhere.get(id) ?? this.address.repository;
      if (this.recent.has(id)) onBlob(id, this.recent.get(id));
      else if ('dir' in home) append(left, home, id);
      else if (!('file' in home)) onBlob(id, Buffer.from(home.buffer, home.byteOffset, home.length));
      else {
        const bytes = readFile(home.file);
        // A file saved again in the meantime must not be cached under its old id.
        if (bytes && (!home.isIdOfContents || this.idOf(bytes) === id)) onBlob(id, bytes);
        else append(left, this.address.repository, id);
      }
    }
    return left;
  }
}
