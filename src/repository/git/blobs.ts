import { createHash } from 'node:crypto';
import type { BlobStore } from './change.js';
import { git, gitSync, readOutput, startGit, tryGitSync } from './git.js';
import type { Repository } from './repository.js';

/** A larger blob counts as unreadable, so that no file can fill the memory. */
export const MAX_BLOB_BYTES = 64 * 2 ** 20;

/** A change's own files are read for the diff and again for the index, and each read starts a git process. */
const MOST_KEPT_BYTES = 2 ** 20;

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

  answer(bytes: Buffer | undefined): void {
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
    else this.answer(undefined);
    return end + 1;
  }
}

/** A repository's blobs, with some that are not in it: merged files, and those of the working tree. */
export class Blobs implements BlobStore {
  private readonly outside = new Map<string, () => Buffer | undefined>();
  private keptBytes = 0;

  constructor(private readonly repository: Repository) {}

  /** The id that git would give these bytes. */
  idOf(bytes: Buffer): string {
    return createHash(this.repository.hashAlgorithm).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  }

  /** With `reread`, the bytes are not kept in memory. */
  add(bytes: Buffer, reread?: () => Buffer | undefined): string {
    const id = this.idOf(bytes);
    this.outside.set(id, reread ? this.verified(id, reread) : () => bytes);
    return id;
  }

  // Git stops at a corrupt object, so both readers start it again after the one that it cannot pass.
  async stream(ids: readonly string[], onBlob: OnBlob): Promise<void> {
    for (let rest = this.readOutside(ids, onBlob); rest.length;) {
      const parser = new BatchParser(rest, (id, bytes) => onBlob(id, this.kept(id, bytes)));
      const running = startGit(READ_BATCH, { ...this.repository, input: `${rest.join('\n')}\n` });
      await readOutput(running, (chunk) => parser.push(chunk));
      if (!parser.done) {
        // Throws where the fault is the repository's and not this blob's.
        await git(READ_BATCH, this.repository);
        parser.answer(undefined);
      }
      rest = rest.slice(parser.done);
    }
  }

  readSync(ids: readonly string[]): Map<string, Buffer> {
    const found = new Map<string, Buffer>();
    const keep: OnBlob = (id, bytes) => void (bytes && found.set(id, bytes));
    for (let rest = this.readOutside([...new Set(ids)], keep); rest.length;) {
      const parser = new BatchParser(rest, keep);
      parser.push(tryGitSync(READ_BATCH, { ...this.repository, input: `${rest.join('\n')}\n` }).output);
      if (!parser.done) gitSync(READ_BATCH, this.repository);
      rest = rest.slice(parser.done || 1);
    }
    return found;
  }

  private kept(id: string, bytes: Buffer | undefined): Buffer | undefined {
    if (bytes && (this.keptBytes += bytes.length) <= MOST_KEPT_BYTES) this.outside.set(id, () => bytes);
    return bytes;
  }

  /** A file saved again in the meantime must not be cached under its old id. */
  private verified(id: string, read: () => Buffer | undefined): () => Buffer | undefined {
    return () => {
      const bytes = read();
      return bytes && this.idOf(bytes) === id ? bytes : undefined;
    };
  }

  /** Gives back the ids that are left for git. */
  private readOutside(ids: readonly string[], onBlob: OnBlob): readonly string[] {
    if (!this.outside.size) return ids;
    return ids.filter((id) => {
      const bytes = this.outside.get(id)?.();
      if (bytes) onBlob(id, bytes);
      return !bytes;
    });
  }
}
