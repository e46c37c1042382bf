import type { BlobStore, Snapshot } from './change.js';
import { decodeText } from '../../support/decode.js';

type Side = 'head' | 'base';

/** Reads a file's lines, without their ends, when they are first asked for. The `expected` files are read in one go. */
export function sourceLines(
  { blobs, ownSide }: { blobs: BlobStore; ownSide(side: Side): Snapshot },
  expected: readonly { path: string; side: Side }[] = [],
): (path: string, side: Side) => readonly string[] | undefined {
  const contents = blobs.readSync(expected.flatMap(({ path, side }) => ownSide(side).get(path) ?? []));
  const linesById = new Map<string, string[] | undefined>();
  return (path, side) => {
    const id = ownSide(side).get(path);
    if (id === undefined) return undefined;
    if (!linesById.has(id)) {
      const bytes = contents.get(id) ?? blobs.readSync([id]).get(id);
      linesById.set(id, bytes && decodeText(bytes)?.split(/\r?\n/));
    }
    return linesById.get(id);
  };
}
