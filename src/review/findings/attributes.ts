import type { Tree } from '../../repository/git/change.js';
import { decodeText } from '../../support/decode.js';
import { baseName, folderOf } from '../../support/paths.js';

export type Attribute = 'linguist-vendored' | 'linguist-generated';

/** True where the attribute is set, false where it is unset, and undefined where nothing says. */
export type Attributes = (path: string, attribute: Attribute) => boolean | undefined;

interface Entry {
  pattern: string;
  states: string[];
}

/** Git's own limit on a line. */
const LONGEST_LINE = 2048;

function entriesIn(text: string): Entry[] {
  const macros = new Map<string, string[]>();
  return text.split(/\r?\n/).flatMap((line) => {
    const [, inQuotes, bare, rest = ''] = /^\s*(?:"((?:[^"\\]|\\.)*)"|([^\s#]\S*))\s+(.*)/.exec(line) ?? [];
    const pattern = inQuotes?.replace(/\\(["\\])/g, '$1') ?? bare;
    if (!pattern || line.length > LONGEST_LINE) return [];
    const states = rest.split(/\s+/).flatMap((state) => macros.get(state) ?? state);
    if (pattern.startsWith('[attr]')) macros.set(pattern.slice('[attr]'.length), states);
    // As in git, a negated pattern and one that names a folder match no file.
    return /^(?:\[attr\]|!)|\/$/.test(pattern)
      ? []
      : { pattern, states: states.filter((s) => s.includes('linguist-')) };
  });
}

const nameOf = (state: string): string => state.replace(/^[-!]|=.*/g, '');

function meaningOf(state: string): boolean | undefined {
  return state.startsWith('!') ? undefined : !state.startsWith('-') && !state.endsWith('=false');
}

/** What a tree's `.gitattributes` files say: the deepest file wins, and in it the last line. */
export async function readAttributes({ snapshot, blobs }: Tree): Promise<Attributes> {
  const files = [...snapshot].filter(
    ([path]) => path.endsWith('.gitattributes') && baseName(path) === '.gitattributes',
  );
  const contents = files.length ? blobs.readSync(files.map(([, blob]) => blob)) : new Map<string, Buffer>();
  const entries = files
    .sort(([a], [b]) => a.length - b.length)
    .flatMap(([path, blob]) =>
      entriesIn(decodeText(contents.get(blob) ?? Buffer.alloc(0)) ?? '').map((entry) => ({
        ...entry,
        folder: folderOf(path),
      })),
    )
    .filter(({ states }) => states.length)
    .reverse();
  if (!entries.length) return () => undefined;

  const { default: picomatch } = await import('picomatch');
  const options = { dot: true, nonegate: true, nobrace: true, noextglob: true, posix: true, strictSlashes: true };
  const matchers = entries.map(({ pattern, ...entry }) => {
    const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
    return { ...entry, matches: picomatch(glob.replace(/[()|]/g, '\\$&'), options) };
  });
  return (path, attribute) => {
    for (const { folder, states, matches } of matchers) {
      const state = states.findLast((each) => nameOf(each) === attribute);
      if (state && path.startsWith(folder) && matches(path.slice(folder.length))) return meaningOf(state);
    }
    return undefined;
  };
}
