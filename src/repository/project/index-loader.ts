import type { DiskCache } from '../cache/disk-cache.js';
import { FileIndex, packIndexes, unpackIndexes } from '../../cpp/lexical/file-index.js';
import type { BlobStore } from '../git/change.js';
import { noteParsed } from '../../support/v8-tuning.js';

const MOST_PACKS = 16;

/** The index of each blob that can be read: from the cache's packs, and for the rest from git. */
export async function loadIndexes(
  blobs: readonly string[],
  store: BlobStore,
  cache: DiskCache | undefined,
  onProgress: (done: number, total: number) => void,
): Promise<Map<string, FileIndex>> {
  const indexes = new Map<string, FileIndex>();
  const packs = cache?.list('index') ?? [];
  for (const name of packs) {
    const packed = cache!.read(name);
    if (packed) unpackIndexes(packed, indexes);
  }

  const missing = [...new Set(blobs.filter((id) => !indexes.has(id)))];
  if (!missing.length) return indexes;
  const fresh = new Map<string, FileIndex>();
  // Keeping every blob would cost more in fresh memory than reading again the few that are parsed.
  await store.stream(missing, (id, bytes) => {
    if (!bytes) return;
    noteParsed(bytes.length);
    const index = FileIndex.of(bytes);
    indexes.set(id, index);
    onProgress(fresh.set(id, index).size, missing.length);
  });

  if (!cache || !fresh.size) return indexes;
  const isCompacting = packs.length >= MOST_PACKS;
  const saved = isCompacting
    ? new Map(blobs.filter((id) => indexes.has(id)).map((id) => [id, indexes.get(id)!]))
    : fresh;
  cache.write(`index/${Date.now()}-${Math.random().toString(36).slice(2)}`, packIndexes(saved));
  if (isCompacting) for (const name of packs) cache.remove(name);
  return indexes;
}
