import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { defaultProfile } from '../../../src/cpp/preprocess/profile.js';
import { Passages } from '../../../src/cpp/syntax/passages.js';
import { Project } from '../../../src/repository/project/project.js';
import { scratchFolder } from '../../support/git.js';
import { blobsOf, snapshotOf } from '../../support/in-memory.js';

const PADDING = `// ${'a long comment with a } in it. '.repeat(8)}\n`;
const MACROS = `#define VALUE 1
#define CHECK(x) do { if (!(x)) fail(VALUE); } while (0)
#define CASE(name) struct name##_case : Base { void run(); }; void name##_case::run()
#define PICK(n) PICKED_##n
`;
const SOUND = [
  'int plain(int a = VALUE);',
  'Type field = {1, 2};',
  `void body() {\n${PADDING} CHECK(word);\n}`,
  `void local() {\n struct Inner { int x; };\n}`,
  `CASE(one) {\n${PADDING} other();\n}`,
  'PICK(1) picked;',
  'word named;',
  'struct Small : Base {\n friend void f() {}\n using enum E;\n UNKNOWN(x)\n union { int a; char b; };\n};',
  'template <class T>\nusing Alias = decltype(T::x);',
  'enum Kind { first, second };',
  '[[deprecated]] void old();',
  'void guarded() try {\n}',
  'union { int u; char v; };',
  'friend class Other;',
  'using namespace other;',
  'private:',
  'signals:',
];
const UPSETTING = [
  '#undef VALUE\n#define VALUE 2',
  '#define word other',
  '#undef word',
  '#define PICKED_1 long',
  '#undef CHECK',
  '#if 0',
  '#endif',
  'namespace inner {',
  'extern "C" {',
  `class Large {${'\n'.repeat(130)}`,
  'void open() {',
  '}',
  '};',
  'struct Unended {}',
  'Unended value {}',
  'catch (...) {}',
  'void unclosed(',
  'int stray);',
  '/*',
  '*/',
  'interface Com { void f(); };',
];

const piece = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...SOUND) },
  { weight: 1, arbitrary: fc.constantFrom(...UPSETTING) },
);
const edit = fc.tuple(fc.nat(40), fc.nat(2), fc.array(fc.constantFrom(...SOUND, ...UPSETTING), { maxLength: 2 }));
const history = fc.tuple(
  fc.array(piece, { minLength: 25, maxLength: 40 }),
  fc.array(edit, { minLength: 3, maxLength: 3 }),
);

const textOf = (pieces) => `#include "macros.h"\n${pieces.map((each) => `${PADDING}${each}\n`).join('')}`;

async function sideOf(text, { macros = MACROS, cacheDir } = {}) {
  const files = { 'macros.h': macros, 'a.cpp': text };
  const snapshot = snapshotOf(files);
  const project = await Project.open([snapshot], blobsOf(files), { includeDirs: [], cacheDir });
  return project.side(snapshot, defaultProfile({}));
}

const meaningOf = ({ summary, deferred, problem }) =>
  JSON.parse(JSON.stringify([summary, deferred?.places, deferred?.macroWords.split(' ').sort(), problem]));

const wordsOf = ({ words, macros }) => `${words} ${macros}`.split(' ').filter(Boolean);

afterEach(() => vi.restoreAllMocks());

test('a summary that is made from an earlier version is the one that reading the whole file gives', async () => {
  const takeOver = vi.spyOn(Passages.prototype, 'takeOver');
  const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
  await fc.assert(
    fc.asyncProperty(history, async ([pieces, edits]) => {
      let entry;
      for (const [at, removed, added] of [[0, 0, []], ...edits]) {
        pieces = pieces.toSpliced(at, removed, ...added);
        const text = textOf(pieces);
        const { maker } = await sideOf(text);
        const whole = maker.make('a.cpp', text);
        entry = maker.make('a.cpp', text, entry);
        expect(meaningOf(entry)).toEqual(meaningOf(whole));
        expect(wordsOf(entry)).toEqual(expect.arrayContaining(wordsOf(whole)));
      }
    }),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns },
  );
  expect(takeOver.mock.calls.length).toBeGreaterThan(numRuns * 3);
});

const MANY = Array.from({ length: 100 }, (_, i) => `word f${i}(int a = VALUE);`);

test('a later review takes over from the version that the cache holds', async () => {
  const cacheDir = join(scratchFolder(), 'repo');
  (await sideOf(textOf(MANY), { cacheDir })).summaryOf('a.cpp');
  const takeOver = vi.spyOn(Passages.prototype, 'takeOver');
  const text = textOf(['int added;', ...MANY]);
  const summary = (await sideOf(text, { cacheDir })).summaryOf('a.cpp');
  expect(takeOver).toHaveBeenCalled();
  expect(summary).toEqual((await sideOf(text)).summaryOf('a.cpp'));
});

test.each([
  ['has another value', MACROS.replace('VALUE 1', 'VALUE 2')],
  ['is gone', ''],
  ['is new', `${MACROS}#define word long\n`],
])('the same text is read again where an included macro %s', async (_, macros) => {
  const cacheDir = join(scratchFolder(), 'repo');
  const text = textOf(MANY);
  const former = (await sideOf(text, { cacheDir })).summaryOf('a.cpp');
  const summary = (await sideOf(text, { macros, cacheDir })).summaryOf('a.cpp');
  expect(summary).not.toEqual(former);
  expect(summary).toEqual((await sideOf(text, { macros })).summaryOf('a.cpp'));
});
