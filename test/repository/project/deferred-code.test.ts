import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DeferredBlocks } from '../../../src/cpp/preprocess/deferred-blocks.js';
import { codeMentions } from '../../../src/cpp/syntax/unexpanded.js';
import { modelOf, outline, review } from '../../support/analysis.js';
import { scratchFolder } from '../../support/git.js';

const PADDING = `/* ${'a long comment with a } in it. '.repeat(5)} */`;
const MACROS = `#define VALUE 1
#define CHECK(x) do { if (!(x)) fail(VALUE); } while (0)
#define LOCAL(name) struct name { int field; }
#define OPEN {
`;
const STATEMENTS = [
  'CHECK(a >> 2);',
  'use(VALUE, "}", \'{\', R"(})", 1\'000);',
  `if (a) { ${PADDING} CHECK(b); } else { ${PADDING} other(); }`,
  `auto f = [](int b) { ${PADDING} return VALUE; };`,
  'struct Inner { void run(); };',
  'LOCAL(Made);',
  'for (;;) OPEN }',
  '#if VALUE == 1\none();\n#else\ntwo();\n#endif',
  '#undef VALUE\n#define VALUE 2',
  '// }',
  `for (int i = 0; i < VALUE; ${PADDING} i++) CHECK(i); ${PADDING} done();`,
  `run([&] { ${PADDING} one(); struct Held { int a; ${PADDING} int b; }; ${PADDING} two(); }, VALUE);`,
  `{ ${PADDING} CHECK(a);\n#ifdef OTHER\n${PADDING} one();\n#endif\n${PADDING} two(); }`,
];
const SHAPES = [
  (body, i) => `void f${i}(int a) {${body}}`,
  (body, i) => `struct S${i} : Base<decltype(x)> { S${i}() : a(1) {${body}} friend void g() noexcept {${body}} };`,
  (body, i) => `namespace n${i} ATTRIBUTE(x) { template <class T> int f() const {${body}} }`,
  (body, i) => `TEST(Suite, Name${i}) {${body}}`,
  (body, i) => `auto v${i} = [](int a) {${body}};`,
];

const withText = (summary) =>
  JSON.stringify(summary.blocks, function (key, value) {
    return this[key]?.unexpanded ? { line: this[key].line, text: this[key].text } : value;
  });

test('a body that is expanded when it is read has the text that it would have had at once', async () => {
  const body = fc
    .array(fc.constantFrom(...STATEMENTS), { maxLength: 4 })
    .map((lines) => `\n${PADDING}\n${lines.join('\n')}\n`);
  const file = fc.array(fc.tuple(fc.constantFrom(...SHAPES), body), { minLength: 1, maxLength: 4 });
  const texts = fc
    .sample(file, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 150) })
    .map((parts) => `#include "macros.h"\n${parts.map(([shape, text], i) => shape(text, i)).join('\n')}\n`);
  const files = { 'macros.h': MACROS, ...Object.fromEntries(texts.map((text, i) => [`f${i}.cpp`, text])) };
  const summaries = async () => {
    const { model } = await modelOf(files);
    return Object.keys(files).map((path) => model.codebase.summaryOf(path));
  };

  const deferred = await summaries();
  expect(deferred.filter((summary) => JSON.stringify(summary).includes('__deferred_')).length).toBeGreaterThan(
    texts.length / 3,
  );
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(DeferredBlocks.prototype, 'passOver').mockReturnValue(undefined);
  expect(deferred.map(withText)).toEqual((await summaries()).map(withText));
});

test('a search finds a word that only a macro brings, and none from a comment', async () => {
  const { model } = await modelOf({ 'a.cpp': `${MACROS}void f() { ${PADDING} CHECK(a); }` });
  const [{ body }] = model.codebase.summaryOf('a.cpp').blocks[0].declarations;
  expect(['comment', 'fail', 'CHECK'].map((word) => codeMentions(body, word))).toEqual([false, true, false]);
});

test('a macro that changes only inside a long body is reviewed, cold and warm', async () => {
  const before = {
    'parent.h': '#define PARENT Middle\n',
    'a.h': `#include "parent.h"
struct Top { virtual void run(); };
struct Middle : Top { void run() override; };
struct Leaf : Middle { void run() override { ${PADDING} PARENT::run(); } };
`,
  };
  const options = { cacheDir: join(scratchFolder(), 'repo') };
  for (let run = 0; run < 2; run++) {
    const { findings } = await review(before, { 'parent.h': '#define PARENT Top\n' }, options);
    expect(findings).toMatchObject([{ rule: 'skipped-parent-call', class: 'Leaf', path: 'parent.h' }]);
  }
});

test('a changed macro reaches the files that include it or borrow it', async () => {
  const before = {
    'extra.h': '#define LIB_EXTRA\n',
    'base.h': 'struct Base { void put(int); };\n',
    'includes.h': '#include "base.h"\n#include "extra.h"\nstruct Includes : Base { LIB_EXTRA };\n',
    'borrows.h': '#include "base.h"\nstruct Borrows : Base { LIB_EXTRA };\n',
  };
  const result = await review(before, { 'extra.h': '#define LIB_EXTRA void put();\n' });
  expect(outline(result)).toEqual(['hidden-overload Borrows extra.h:1']);
  expect(result.findings[0].alsoAffects).toEqual(['Includes']);
});
