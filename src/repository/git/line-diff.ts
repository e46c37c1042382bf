import parseDiff from 'parse-diff';
import { append } from '../../support/collections.js';
import type { BlobStore, Edit, FileChange } from './change.js';
import { git, gitSync } from './git.js';
import { comparableBytes, Scratch } from './scratch.js';
import { pathsOf, type Delta, type PathFilter } from './trees.js';

interface DiffStyle {
  flags: string[];
  prepare(bytes: Buffer | undefined): Buffer;
  /** What stands for the edits of a file that is too large to compare. */
  whenTooLarge(wholeFile: Edit): Edit[];
}

/** For the analysis: decoded lines without context, so that neither UTF-16 nor new line ends blur what changed. */
export const CHANGED_LINES: DiffStyle = {
  flags: ['-U0', '--text'],
  prepare: comparableBytes,
  whenTooLarge: (wholeFile) => [wholeFile],
};

/** As git and GitHub show a diff: bytes with three lines of context, and nothing for a binary or huge file. */
export const SHOWN_HUNKS: DiffStyle = {
  flags: ['-U3'],
  prepare: (bytes) => bytes ?? Buffer.alloc(0),
  whenTooLarge: () => [],
};

// A run's patch is held in memory, with an object for each of its lines.
const FILES_PER_RUN = 1000;
const LINES_PER_RUN = 1_500_000;
const BYTES_PER_RUN = 64 * 2 ** 20;

function countLines(content: Buffer): number {
  let count = 0;
  for (let at = content.indexOf(0x0a); at >= 0; at = content.indexOf(0x0a, at + 1)) count++;
  return count;
}

/** One run of git over some deltas. In its scratch folder, a file is named after its delta's index. */
class DiffRun {
  readonly scratch = new Scratch('old', 'new');
  readonly gitArguments: string[];
  private readonly namesById = new Map<string, string[]>();
  private readonly linesByName = new Map<string, number>();
  private lines = 0;
  private bytes = 0;

  constructor(
    private readonly deltas: readonly Delta[],
    private readonly style: DiffStyle,
  ) {
    this.gitArguments = ['diff', '--no-index', '--no-renames', ...style.flags, 'old', 'new'];
    deltas.forEach(({ from, to }, index) => {
      if (from?.id === to?.id) return;
      if (from) append(this.namesById, from.id, `old/${index}`);
      if (to) append(this.namesById, to.id, `new/${index}`);
    });
  }

  get ids(): string[] {
    return [...this.namesById.keys()];
  }

  get isTooLarge(): boolean {
    return this.lines > LINES_PER_RUN || this.bytes > BYTES_PER_RUN;
  }

  add(id: string, bytes: Buffer | undefined): void {
    const content = this.style.prepare(bytes);
    const lines = countLines(content);
    for (const name of this.namesById.get(id) ?? []) {
      this.linesByName.set(name, lines);
      this.lines += lines;
      this.bytes += content.length;
      if (!this.isTooLarge) this.scratch.write(name, content);
    }
  }

  /** For a run of one file. */
  uncompared(): Edit[] {
    const [beforeCount = 0, afterCount = 0] = [this.linesByName.get('old/0'), this.linesByName.get('new/0')];
    return this.style.whenTooLarge({ beforeStart: 1, beforeCount, afterStart: 1, afterCount });
  }

  editsIn(patch: Buffer): Edit[][] {
    const edits = this.deltas.map((): Edit[] => []);
    for (const { from, to, chunks } of parseDiff(patch.toString('latin1'))) {
      if (!chunks.length) continue;
      edits[Number(/\d+/.exec(`${from} ${to}`)?.[0])] = chunks.map((chunk) => ({
        // Git gives an empty range as the line before the gap.
        beforeStart: chunk.oldStart + (chunk.oldLines ? 0 : 1),
        beforeCount: chunk.oldLines,
        afterStart: chunk.newStart + (chunk.newLines ? 0 : 1),
        afterCount: chunk.newLines,
      }));
    }
    return edits;
  }
}

/** The edits of each delta, in the same order. */
export async function diffLines(deltas: readonly Delta[], blobs: BlobStore, style: DiffStyle): Promise<Edit[][]> {
  if (!deltas.length) return [];
  if (deltas.length <= FILES_PER_RUN) {
    const run = new DiffRun(deltas, style);
    try {
      await blobs.stream(run.ids, (id, bytes) => run.add(id, bytes));
      if (!run.isTooLarge) return run.editsIn(await git(run.gitArguments, run.scratch.gitOptions));
      if (deltas.length === 1) return [run.uncompared()];
    } finally {
      run.scratch.remove();
    }
  }
  const half = deltas.length >> 1;
  const first = await diffLines(deltas.slice(0, half), blobs, style);
  return first.concat(await diffLines(deltas.slice(half), blobs, style));
}

/** A file that is not read has no edits. */
export async function fileChanges(
  deltas: readonly Delta[],
  blobs: BlobStore,
  isRead: PathFilter,
): Promise<FileChange[]> {
  const read = deltas.filter((delta) => delta.from?.id !== delta.to?.id && pathsOf(delta).some(isRead));
  const edits = new Map((await diffLines(read, blobs, CHANGED_LINES)).map((each, index) => [read[index], each]));
  return deltas.map((delta) => ({
    beforePath: delta.from?.path,
    afterPath: delta.to?.path,
    edits: edits.get(delta) ?? [],
  }));
}

/** For the odd file whose lines turn out to be needed. */
export function diffLinesSync(delta: Delta, blobs: BlobStore, style: DiffStyle): Edit[] {
  if (delta.from?.id === delta.to?.id) return [];
  const run = new DiffRun([delta], style);
  try {
    const contents = blobs.readSync(run.ids);
    for (const id of run.ids) run.add(id, contents.get(id));
    return run.isTooLarge ? run.uncompared() : run.editsIn(gitSync(run.gitArguments, run.scratch.gitOptions)).flat();
  } finally {
    run.scratch.remove();
  }
}
