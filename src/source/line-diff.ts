import parseDiff from 'parse-diff';
import type { BlobStore, Edit } from './change.js';
import { gitSync, gitText } from './git.js';
import { comparableText, Scratch } from './scratch.js';
import type { Delta } from './trees.js';

interface DiffStyle {
  flags: string[];
  prepare(bytes: Buffer | undefined): string | Buffer;
}

/** For the analysis: decoded lines without context, so that neither UTF-16 nor new line ends blur what changed. */
export const CHANGED_LINES: DiffStyle = { flags: ['-U0', '--text'], prepare: (bytes) => comparableText(bytes) ?? '' };

/** As git and GitHub show a diff: bytes with three lines of context, and nothing for a binary file. */
export const SHOWN_HUNKS: DiffStyle = { flags: ['-U3'], prepare: (bytes) => bytes ?? '' };

/** Bounds the size of the patch that is held in memory. */
const FILES_PER_RUN = 1000;

const diffArguments = ({ flags }: DiffStyle): string[] => [
  'diff',
  '--no-index',
  '--no-renames',
  ...flags,
  'old',
  'new',
];

/** Each blob's file names in the scratch folder, where a file is named after its delta's index. */
function namesByBlob(deltas: readonly Delta[]): Map<string, string[]> {
  const names = new Map<string, string[]>();
  const add = (id: string, name: string): void => void (names.get(id)?.push(name) ?? names.set(id, [name]));
  deltas.forEach(({ from, to }, index) => {
    if (from?.id === to?.id) return;
    if (from) add(from.id, `old/${index}`);
    if (to) add(to.id, `new/${index}`);
  });
  return names;
}

function parseEdits(patch: string, deltas: readonly Delta[]): Edit[][] {
  const edits = deltas.map((): Edit[] => []);
  for (const { from, to, chunks } of parseDiff(patch)) {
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

/** The edits of each delta, in the same order. */
export async function diffLines(deltas: readonly Delta[], blobs: BlobStore, style: DiffStyle): Promise<Edit[][]> {
  const edits: Edit[][] = [];
  for (let start = 0; start < deltas.length; start += FILES_PER_RUN) {
    const batch = deltas.slice(start, start + FILES_PER_RUN);
    const names = namesByBlob(batch);
    const scratch = new Scratch('old', 'new');
    try {
      await blobs.stream([...names.keys()], (id, bytes) => {
        for (const name of names.get(id) ?? []) scratch.write(name, style.prepare(bytes));
      });
      edits.push(...parseEdits(await gitText(diffArguments(style), scratch.gitOptions), batch));
    } finally {
      scratch.remove();
    }
  }
  return edits;
}

/** For the odd file whose lines turn out to be needed. */
export function diffLinesSync(delta: Delta, blobs: BlobStore, style: DiffStyle): Edit[] {
  const names = namesByBlob([delta]);
  if (!names.size) return [];
  const contents = blobs.readSync([...names.keys()]);
  const scratch = new Scratch('old', 'new');
  try {
    for (const [id, [name = '']] of names) scratch.write(name, style.prepare(contents.get(id)));
    return parseEdits(gitSync(diffArguments(style), scratch.gitOptions).toString(), [delta]).flat();
  } finally {
    scratch.remove();
  }
}
