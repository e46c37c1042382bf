import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Blobs } from '../../../src/repository/git/blobs.js';
import type { Change, Snapshot } from '../../../src/repository/git/change.js';
import { openChange, type OpenedChange } from '../../../src/repository/git/open-change.js';
import { fileShowing } from '../../../src/repository/git/own-diff.js';
import { openRepository } from '../../../src/repository/git/repository.js';
import { listTree, readFileAt } from '../../../src/repository/git/trees.js';
import { openTree } from '../../../src/repository/git/working-tree.js';
import { isCppPath } from '../../../src/support/paths.js';
import { scratchFolder, TestRepo, type Files } from '../../support/git.js';

const numbered = (count: number, stem = 'line'): string =>
  Array.from({ length: count }, (_, index) => `${stem} ${index + 1}\n`).join('');
const TEXT = numbered(20);
const EDITED = TEXT.replace('line 10\n', 'ten\n');
const LINE_10 = [{ beforeStart: 10, beforeCount: 1, afterStart: 10, afterCount: 1 }];
const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, 'utf16le');

function textOf({ blobs }: Pick<Change, 'blobs'>, snapshot: Snapshot, path: string): string | undefined {
  const id = snapshot.get(path) ?? '';
  return blobs.readSync([id]).get(id)?.toString();
}

const filesAt = async ({ repository }: OpenedChange, commit: string) => (await listTree(repository, commit)).snapshot;

function openPair(before: Files, after: Files, repo = new TestRepo()) {
  return openChange({ repo: repo.dir, base: repo.commit(before), head: repo.commit(after) });
}

function openDiverged(ancestor: Files, onMain: Files, onTopic: Files) {
  const repo = new TestRepo();
  repo.diverge(ancestor, onMain, onTopic);
  return openChange({ repo: repo.dir, base: 'main', head: 'topic' });
}

const objectFile = (repo: TestRepo, name: string): string =>
  join(repo.dir, '.git/objects', repo.git('rev-parse', name).replace(/^../, '$&/'));

describe('a change on top of its base', () => {
  it('lists added, deleted, renamed and edited files', async () => {
    const change = await openPair(
      { 'edit.h': TEXT, 'gone.h': 'a\nb\n', 'old.h': numbered(20, 'moved'), 'same.h': 'same\n' },
      {
        'edit.h': TEXT.replace('line 3\n', '').replace('line 9\n', 'line 9\n-- x\n++ y\n'),
        'gone.h': null,
        'old.h': null,
        'dir/new.h': numbered(21, 'moved'),
        'added.h': 'one\ntwo\nthree',
      },
    );
    expect(change.files).toEqual([
      { afterPath: 'added.h', edits: [{ beforeStart: 1, beforeCount: 0, afterStart: 1, afterCount: 3 }] },
      {
        beforePath: 'old.h',
        afterPath: 'dir/new.h',
        edits: [{ beforeStart: 21, beforeCount: 0, afterStart: 21, afterCount: 1 }],
      },
      {
        beforePath: 'edit.h',
        afterPath: 'edit.h',
        edits: [
          { beforeStart: 3, beforeCount: 1, afterStart: 3, afterCount: 0 },
          { beforeStart: 10, beforeCount: 0, afterStart: 9, afterCount: 2 },
        ],
      },
      { beforePath: 'gone.h', edits: [{ beforeStart: 1, beforeCount: 2, afterStart: 1, afterCount: 0 }] },
    ]);
    expect(change.after).toEqual(await filesAt(change, 'HEAD'));
    expect(change.toHead({ path: 'edit.h', line: 9 })).toEqual({ path: 'edit.h', line: 9 });
    expect(change.toBaseTip({ path: 'edit.h', line: 11 })).toEqual({ path: 'edit.h', line: 10 });
  });

  it.each(['a b.h', 'é/ü.h', 'q"uo\'te.h', 'tab\there.h', 'new\nline.h', '-rf.h', 'b/a b/c.h'])(
    'keeps the path %j',
    async (path) => {
      const change = await openPair({ [path]: TEXT }, { [path]: EDITED });
      expect(change.files).toEqual([{ beforePath: path, afterPath: path, edits: LINE_10 }]);
    },
  );

  it.each<[string, Files, string | Buffer]>([
    ['UTF-16', { 'a.h': utf16(TEXT) }, utf16(EDITED)],
    ['a new encoding', { 'a.h': TEXT }, utf16(EDITED)],
    ['new line ends', { 'a.h': TEXT }, EDITED.replaceAll('\n', '\r\n')],
    ['a dropped final newline', { 'a.h': TEXT }, EDITED.trimEnd()],
    ['a -diff attribute', { 'a.h': TEXT, '.gitattributes': '*.h -diff\n' }, EDITED],
  ])('finds the one edited line despite %s', async (_, before, after) => {
    expect((await openPair(before, { 'a.h': after })).files[0]?.edits).toEqual(LINE_10);
  });

  it('sees no edit in new line ends alone, or in a binary file', async () => {
    const change = await openPair(
      { 'a.h': TEXT, 'b.bin': Buffer.from([0, 0, 1, 2]) },
      { 'a.h': TEXT.replaceAll('\n', '\r\n'), 'b.bin': Buffer.from([0, 0, 1, 3]) },
    );
    expect(change.files.map((file) => file.edits)).toEqual([[], []]);
  });

  it('leaves out symbolic links, submodules and new modes', async () => {
    const repo = new TestRepo();
    const base = repo.commit({ 'a.h': TEXT, 'turns.h': 'x\n' });
    repo.write({ 'turns.h': null });
    symlinkSync('a.h', join(repo.dir, 'turns.h'));
    chmodSync(join(repo.dir, 'a.h'), 0o755);
    repo.git('add', '-A');
    repo.git('update-index', '--add', '--cacheinfo', `160000,${base},sub.h`);
    repo.git('commit', '-qm', 'links');
    for (const head of ['HEAD', undefined]) {
      const change = await openChange({ repo: repo.dir, base, head });
      expect([...change.after.keys()]).toEqual(['a.h']);
      expect(change.files).toEqual([{ beforePath: 'turns.h', edits: expect.anything() }]);
    }
  });

  it('reads a change of 3,500 files', async () => {
    const files = (last: (index: number) => string): Files =>
      Object.fromEntries(Array.from({ length: 3500 }, (_, i) => [`f${i}.h`, numbered(i % 7) + last(i)]));
    const change = await openPair(
      files(() => ''),
      files((index) => `new ${index % 50}\n`),
    );
    expect(change.files).toHaveLength(3500);
    for (const { afterPath, edits } of change.files)
      expect(edits[0]?.afterStart).toBe((parseInt(afterPath!.slice(1)) % 7) + 1);
  });

  it('takes a file of millions of lines as replaced whole, and still compares the others', async () => {
    const huge = 'x\n'.repeat(1_000_000);
    const change = await openPair({ 'a.h': TEXT, 'huge.h': huge }, { 'a.h': EDITED, 'huge.h': `${huge}y\n` });
    expect(change.files.map((file) => file.edits)).toEqual([
      LINE_10,
      [{ beforeStart: 1, beforeCount: 1_000_000, afterStart: 1, afterCount: 1_000_001 }],
    ]);
  });

  it('goes on past missing and corrupt blobs', async () => {
    const repo = new TestRepo();
    const base = repo.commit({ 'a.h': TEXT, 'old.h': numbered(30, 'x'), 'bad.h': numbered(3000, 'bad') });
    const head = repo.commit({ 'a.h': EDITED, 'old.h': null, 'new.h': numbered(31, 'x') });
    rmSync(objectFile(repo, 'HEAD:new.h'));
    const corrupt = objectFile(repo, 'HEAD:bad.h');
    chmodSync(corrupt, 0o644);
    writeFileSync(corrupt, readFileSync(corrupt).subarray(0, 2000));
    const change = await openChange({ repo: repo.dir, base, head });
    expect(change.files[0]?.edits).toEqual(LINE_10);
    const ids = ['bad.h', 'new.h', 'a.h'].map((path) => change.after.get(path)!);
    const seen: unknown[] = [];
    // So many that they get a git of their own.
    const many = [...ids, ...Array<string>(100).fill(ids[2]!)];
    await change.blobs.stream(many, (id, bytes) => seen.push([id, bytes?.toString()]));
    expect(seen.sort()).toEqual(many.map((id, index) => [id, index >= 2 ? EDITED : undefined]).sort());
    expect([...change.blobs.readSync(ids).keys()]).toEqual([ids[2]]);
  });

  it.each([0, 100])('streams blobs of every size whole, among %i others', async (others) => {
    const sizes = [0, 1, 65_400, 65_536, 0x30001, 5, 2 ** 21, ...Array<number>(others).fill(9)];
    const contents = sizes.map((size, index) => Buffer.alloc(size, `${index}\nabc`));
    const change = await openPair({}, Object.fromEntries(contents.map((bytes, index) => [`f${1000 + index}`, bytes])));
    const seen: (Buffer | undefined)[] = [];
    await change.blobs.stream([...change.after.values()], (_, bytes) => seen.push(bytes));
    expect(seen.map((bytes, index) => bytes?.equals(contents[index]!))).toEqual(sizes.map(() => true));
  });
});

describe('blobs', () => {
  const files = Object.fromEntries(Array.from({ length: 180 }, (_, i) => [`f${i}.h`, numbered(i * 40, `f${i}`)]));

  it('are read one by one or by the hundred, also after a pause', async () => {
    const { after, repository } = await openPair({}, files);
    const blobs = new Blobs({ repository });
    const texts = (paths: string[]) => [...blobs.readSync(paths.map((path) => after.get(path)!)).values()].map(String);
    expect(texts(Object.keys(files))).toEqual(Object.values(files));
    await setTimeout(50);
    for (const path of ['f179.h', 'f0.h', 'f7.h']) expect(texts([path])).toEqual([files[path]]);
    expect(blobs.readSync(['f'.repeat(40), '']).size).toBe(0);
    expect([...blobs.missing]).toEqual(['f'.repeat(40)]);
  });

  it("are read again from their address, the working tree's too", async () => {
    const repo = new TestRepo();
    repo.commit({ 'a.h': TEXT });
    repo.write({ 'b.h': EDITED });
    const { snapshot, blobs } = await openTree(repo.dir);
    const ids = [...snapshot.values(), blobs.add(Buffer.from('merged'))];
    const read = new Blobs(structuredClone(blobs.address)).readSync(ids);
    expect(ids.map((id) => read.get(id)?.toString())).toEqual([TEXT, EDITED, 'merged']);
  });

  it('of files that are not read are not needed to merge, or to find renames', async () => {
    const repo = new TestRepo();
    const ancestor = { 'art.svg': TEXT, 'gone.svg': numbered(9, 'gone'), 'codec.c': numbered(20, 'c') };
    const onTopic = { 'art.svg': EDITED, 'gone.svg': null, 'codec.c': null, 'codec.cpp': numbered(21, 'c') };
    repo.diverge(ancestor, { 'art.svg': 'other\n' }, onTopic);
    for (const name of ['main:art.svg', 'topic:art.svg', 'main^:art.svg', 'main:gone.svg'])
      rmSync(objectFile(repo, name));
    const change = await openChange({ repo: repo.dir, base: 'main', head: 'topic', isRead: isCppPath });
    expect(change.files).toContainEqual({ beforePath: 'codec.c', afterPath: 'codec.cpp', edits: [expect.anything()] });
    expect([change.notices, [...change.blobs.missing]]).toEqual([[], []]);
  });
});

describe('a change whose base has moved on', () => {
  it('merges both sides, through a rename, and maps lines back to each', async () => {
    const change = await openDiverged(
      { 'a.h': TEXT, 'b.h': 'b\n' },
      { 'a.h': null, 'moved.h': `top\n${TEXT}`, 'b.h': 'first\nb\n', 'main.h': 'main only\n' },
      { 'a.h': EDITED },
    );
    expect(change.notices).toEqual([]);
    expect(textOf(change, change.after, 'moved.h')).toBe(`top\n${EDITED}`);
    expect(change.files).toMatchObject([{ beforePath: 'moved.h', afterPath: 'moved.h', edits: [{ afterStart: 11 }] }]);
    expect(change.toHead({ path: 'moved.h', line: 11 })).toEqual({ path: 'a.h', line: 10 });
    expect(change.toHead({ path: 'b.h', line: 2 })).toEqual({ path: 'b.h', line: 1 });
    expect(change.toHead({ path: 'moved.h', line: 1 })).toBeUndefined();
    expect(change.toHead({ path: 'main.h', line: 1 })).toBeUndefined();
    expect(change.toMergeBase({ path: 'moved.h', line: 11 })).toEqual({ path: 'a.h', line: 10 });
    expect(change.toBaseTip({ path: 'moved.h', line: 1 })).toEqual({ path: 'moved.h', line: 1 });
    expect(change.ownSide('head')).toEqual(await filesAt(change, 'topic'));
    expect(change.ownSide('base')).toEqual(await filesAt(change, 'topic^'));
  });

  it.each<[string, Files, Files]>([
    ['edit one line', { 'a.h': TEXT.replace('line 10', 'TEN') }, { 'a.h': EDITED }],
    ['delete and edit', { 'a.h': null }, { 'a.h': EDITED }],
    ['add one path', { 'n.h': 'one\n' }, { 'n.h': 'other\n' }],
    ['rename apart', { 'a.h': null, 'x.h': TEXT }, { 'a.h': null, 'y.h': TEXT }],
    ['add and rename to one path', { 'n.h': 'one\n' }, { 'a.h': null, 'n.h': TEXT }],
  ])('compares merge base and head, and says so, where the sides %s', async (_, onMain, onTopic) => {
    const change = await openDiverged({ 'a.h': TEXT }, onMain, onTopic);
    expect(change.notices).toEqual([expect.stringMatching(/conflicts with the base branch in `\w\.h`/)]);
    expect(change.before).toEqual(await filesAt(change, 'topic^'));
    expect(change.after).toEqual(await filesAt(change, 'topic'));
    expect(change.baseTip).toEqual(await filesAt(change, 'main'));
  });

  it('gives the tree that git merge gives', async () => {
    const names = ['a', 'b', 'c'];
    const step = fc.record({
      fate: fc.constantFrom('edit', 'edit', 'edit', 'keep', 'move', 'delete'),
      line: fc.nat(19),
    });
    const side = fc.array(step, { minLength: 3, maxLength: 3 });
    const filesOf = (steps: { fate: string; line: number }[], who: string): Files =>
      Object.assign(
        {},
        ...steps.map(({ fate, line }, index) => {
          const name = names[index]!;
          const text = numbered(20, name).replace(`${name} ${line + 1}\n`, `${who}\n${who}\n`);
          return {
            keep: {},
            edit: { [name]: text },
            delete: { [name]: null },
            move: { [name]: null, [`${name}2`]: text },
          }[fate];
        }),
      );
    await fc.assert(
      fc.asyncProperty(side, side, async (onMain, onTopic) => {
        const repo = new TestRepo();
        const ancestor = Object.fromEntries(names.map((name) => [name, numbered(20, name)]));
        repo.diverge(ancestor, filesOf(onMain, 'main'), filesOf(onTopic, 'topic'));
        const change = await openChange({ repo: repo.dir, base: 'main', head: 'topic' });
        const merge = (): string => repo.git('merge', '-q', '--no-edit', 'main');
        if (change.notices.length) return void expect(merge).toThrow();
        merge();
        expect(change.after).toEqual(await filesAt(change, 'HEAD'));
      }),
      { seed: 7, numRuns: 25 },
    );
  });

  it('works in a bare, shallow clone when told the merge base', async () => {
    const origin = new TestRepo();
    origin.diverge({ 'a.h': TEXT }, { 'a.h': `top\n${TEXT}` }, { 'a.h': EDITED });
    const [base, head, mergeBase] = origin.git('rev-parse', 'main', 'topic', 'main^').split('\n') as [
      string,
      string,
      string,
    ];
    const cache = new TestRepo('--bare');
    cache.git('fetch', '-q', '--depth=1', `file://${origin.dir}`, base, head, mergeBase);
    await expect(openChange({ repo: cache.dir, base, head })).rejects.toThrow(/no commit in common/);
    const change = await openChange({ repo: cache.dir, base, head, mergeBase });
    expect(textOf(change, change.after, 'a.h')).toBe(`top\n${EDITED}`);
    const read = (path: string, mostBytes = 1000) => readFileAt(change.repository, { commit: head, path, mostBytes });
    expect((await read('a.h'))?.toString()).toBe(EDITED);
    expect([await read('no such 1'), await read('a.h', 10)]).toEqual([undefined, undefined]);
  });
});

describe("the pull request's own diff", () => {
  it('shows three lines around each edit, under the new name, and nothing of UTF-16', async () => {
    const change = await openDiverged(
      { 'a.h': TEXT, 'wide.h': utf16('a\n') },
      { 'a.h': `top\n${TEXT}` },
      { 'a.h': null, 'b.h': `${EDITED}end\n`, 'wide.h': utf16('b\n') },
    );
    const files = await change.ownHunks();
    const first = { start: 7, end: 13 };
    expect(files).toEqual([
      {
        path: 'b.h',
        basePath: 'a.h',
        hunks: { base: [first, { start: 18, end: 20 }], head: [first, { start: 18, end: 21 }] },
      },
      { path: 'wide.h', basePath: 'wide.h', hunks: { base: [], head: [] } },
    ]);
    expect(fileShowing(files, { path: 'a.h', side: 'base', line: 10 })?.path).toBe('b.h');
    expect(fileShowing(files, { path: 'b.h', side: 'head', line: 13, endLine: 18 })).toBeUndefined();
    expect(await change.ownHunks(['a.h'])).toEqual([files[0]]);
  });
});

describe('the working tree', () => {
  it.each(['sha1', 'sha256'])('holds staged, unstaged and untracked files under their %s ids', async (format) => {
    const repo = new TestRepo(`--object-format=${format}`);
    repo.commit({ 'a.h': TEXT, 'old.h': numbered(20, 'x'), 'gone.h': 'gone\n', '.gitignore': 'build\n' });
    repo.write({ 'staged.h': 'staged\n' });
    repo.git('add', '-A');
    repo.write({ 'a.h': EDITED, 'old.h': null, 'dir/new.h': numbered(21, 'x'), 'gone.h': null, 'build/x.h': 'x\n' });
    const change = await openChange({ repo: join(repo.dir, 'dir'), base: 'main' });
    expect(change.files.map((file) => `${file.beforePath} ${file.afterPath}`).sort()).toEqual([
      'a.h a.h',
      'gone.h undefined',
      'old.h dir/new.h',
      'undefined staged.h',
    ]);
    expect(textOf(change, change.after, 'a.h')).toBe(EDITED);
    expect(change.after).toEqual(await filesAt(change, repo.commit()));
  });

  it('is merged with the base, and neither writes to the repository nor runs its programs', async () => {
    const repo = new TestRepo();
    const attributes = '*.h filter=spy diff=spy merge=spy\n';
    repo.diverge({ 'a.h': TEXT, 'b.h': 'b\n', '.gitattributes': attributes }, { 'a.h': `top\n${TEXT}` }, {});
    const trace = join(scratchFolder(), 'ran');
    const keys = ['filter.spy.clean', 'diff.spy.textconv', 'diff.external', 'merge.spy.driver', 'core.fsmonitor'];
    for (const key of keys) repo.git('config', key, `touch ${trace}; cat`);
    repo.git('config', 'filter.spy.required', 'true');
    repo.write({ 'a.h': EDITED });
    // An index no newer than its files makes git compare their contents.
    utimesSync(join(repo.dir, '.git/index'), 1, 1);
    const gitDir = join(repo.dir, '.git');
    const state = () =>
      readdirSync(gitDir, { recursive: true }).map((name) => [name, statSync(join(gitDir, `${name}`)).mtimeMs]);
    const untouched = state();
    const change = await openChange({ repo: repo.dir, base: 'main' });
    await change.ownHunks();
    expect(textOf(change, change.after, 'a.h')).toBe(`top\n${EDITED}`);
    expect(existsSync(trace)).toBe(false);
    expect(state()).toEqual(untouched);
  });

  it('is read in the middle of a conflicted merge', async () => {
    const repo = new TestRepo();
    repo.diverge({ 'a.h': 'a\n' }, { 'a.h': 'main\n' }, { 'a.h': 'topic\n' });
    expect(() => repo.git('merge', 'main')).toThrow();
    repo.write({ 'a.h': 'settled\n' });
    const tree = await openTree(repo.dir);
    expect(textOf(tree, tree.snapshot, 'a.h')).toBe('settled\n');
  });

  it('takes only the untracked files that are asked for, and every tracked one', async () => {
    const repo = new TestRepo();
    repo.commit({ 'notes.txt': 'tracked' });
    repo.write({ 'a.h': TEXT, 'a.o': 'built' });
    const { snapshot } = await openTree(repo.dir, { takesUntracked: (path) => path.endsWith('.h') });
    expect([...snapshot.keys()]).toEqual(['notes.txt', 'a.h']);
  });

  it('opens before the first commit, and never gives newer bytes for an older id', async () => {
    const repo = new TestRepo();
    repo.write({ 'a.h': TEXT });
    const tree = await openTree(repo.dir);
    expect(textOf(tree, tree.snapshot, 'a.h')).toBe(TEXT);
    repo.write({ 'a.h': EDITED });
    expect(textOf(tree, tree.snapshot, 'a.h')).toBeUndefined();
  });
});

describe('bad input', () => {
  it('is named', async () => {
    const repo = new TestRepo();
    await expect(openRepository(join(repo.dir, 'absent'))).rejects.toThrow(/absent is not a folder/);
    await expect(openRepository(scratchFolder())).rejects.toThrow(/is not a git repository/);
    await expect(openTree(new TestRepo('--bare').dir)).rejects.toThrow(/has no working tree/);
    await expect(openChange({ repo: repo.dir, base: 'HEAD' })).rejects.toThrow(/has no commit yet/);
    repo.commit();
    for (const base of ['nope', '--all', 'main^{tree}', ''])
      await expect(openChange({ repo: repo.dir, base })).rejects.toThrow(`'${base}' is not a branch, tag or commit`);
  });
});
