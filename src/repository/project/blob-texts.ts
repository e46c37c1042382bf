import type { BlobStore } from '../git/change.js';
import { decodeText } from '../../support/decode.js';

const MOST_KEPT_BYTES = 64 * 1024 * 1024;

/** Blobs on demand. What has been read is kept up to a bound, since each further read is a round trip to git. */
export class BlobTexts {
  private readonly kept = new Map<string, Buffer>();
  private keptBytes = 0;
  /** A search asks for one file's text once for each of its functions. */
  private last: { id: string; text: string | undefined } | undefined;

  constructor(private readonly store: BlobStore) {}

  private keep(id: string, bytes: Buffer): void {
    this.kept.set(id, bytes);
    this.keptBytes += bytes.length;
    for (const [oldest, { length }] of this.keptBytes > MOST_KEPT_BYTES ? this.kept : []) {
      this.kept.delete(oldest);
      if ((this.keptBytes -= length) <= MOST_KEPT_BYTES * 0.75) break;
    }
  }

  prefetch(ids: readonly string[]): void {
    const missing = ids.filter((id) => !this.kept.has(id));
    if (missing.length) for (const [id, bytes] of this.store.readSync(missing)) this.keep(id, bytes);
  }

  bytesOf(id: string): Buffer | undefined {
    this.prefetch([id]);
    return this.kept.get(id);
  }

  textOf(id: string): string | undefined {
    if (this.last?.id !== id) {
      const bytes = this.bytesOf(id);
      this.last = { id, text: bytes && decodeText(bytes) };
    }
    return this.last.text;
  }
}
