import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openChange } from '../../../src/repository/git/open-change.js';
import { hierarchy, outline, review, reviewOf } from '../../support/analysis.js';
import { TestRepo } from '../../support/git.js';

const header = (added = '', comment = 'a base') =>
  `// ${comment}\nstruct Base { void put(int); };\n#define API\nstruct API Derived : Base {\n${added}};\n`;
const HIDER = '  void put();\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
// The second byte of this comment's last kanji is a backslash, which would swallow the next line.
const SHIFT_JIS = Buffer.from([0x88, 0xea, 0x97, 0x97, 0x95, 0x5c]).toString('latin1');

test.for([
  ['CRLF', (added) => header(added).replaceAll('\n', '\r\n')],
  ['a byte-order mark', (added) => `\ufeff${header(added)}`],
  ['UTF-16LE', (added) => utf16(`\ufeff${header(added).replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', (added) => utf16(`\ufeff${header(added)}`).swap16()],
  ['UTF-16 without a mark', (added) => utf16(header(added))],
  ['Latin-1', (added) => Buffer.from(header(added, 'größe'), 'latin1')],
  ['Shift-JIS', (added) => Buffer.from(header(added, SHIFT_JIS), 'latin1')],
  ['no final newline', (added) => header(added).trimEnd()],
  [
    '2 MB',
    (added) =>
      header(added) +
      Array.from({ length: 40_000 }, (_, i) => `struct Filler${i} { void method${i}(int, long); };\n`).join(''),
  ],
])('a file with %s gives the same finding on the same line', async ([, saved]) => {
  const result = await review({ 'a.h': saved('') }, { 'a.h': saved(HIDER) });
  expect(outline(result)).toEqual(['hidden-overload Derived a.h:5']);
  expect(result.findings[0].fix).toEqual([
    { path: 'a.h', startLine: 5, endLine: 5, text: '  using Base::put;\n  void put();' },
  ]);
});

test.for(['A.H', 'b.HPP', 'c.C', 'with space/it\'s "é".h', 'module.cppm', 'detail.inl'])(
  'a change to %s is reviewed',
  async (path) => {
    const { findings } = await review({ [path]: header() }, { [path]: header(HIDER) });
    expect(findings).toMatchObject([{ rule: 'hidden-overload', class: 'Derived', path, line: 5 }]);
  },
);

test('a file without an extension counts if it looks like a header', async () => {
  const { classes } = await hierarchy({
    'lib/LOD': '#pragma once\nstruct Lod {};\n',
    'lib/probe': '#!/bin/sh\ncc - <<END\n#include <stdio.h>\nstruct Probe {};\nEND\n',
    'lib/script': '# a comment\nclass Script {}\n',
  });
  expect(classes.map(({ name }) => name)).toEqual(['Lod']);
});

test('links, submodules, binary files and lost blobs do no harm', async () => {
  const repo = new TestRepo();
  const base = repo.commit({ 'a.h': header() });
  symlinkSync('/nowhere', join(repo.dir, 'link.h'));
  repo.commit({
    'a.h': header(HIDER),
    'binary.h': Buffer.from([1, 0, 0, 0, 2, 3, 0, 255]),
    'lost.h': 'struct Lost {};\n',
  });
  repo.git('update-index', '--add', '--cacheinfo', `160000,${base},module.h`);
  repo.git('commit', '-qm', 'submodule');
  const lost = repo.git('rev-parse', 'HEAD:lost.h');
  rmSync(join(repo.dir, '.git/objects', lost.slice(0, 2), lost.slice(2)));
  const result = await reviewOf(await openChange({ repo: repo.dir, base, head: 'HEAD' }));
  expect(outline(result)).toEqual(['hidden-overload Derived a.h:5']);
  expect(result.skipped).toEqual([
    { path: 'binary.h', reason: 'it is not text' },
    { path: 'lost.h', reason: 'git cannot read it' },
  ]);
});

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

test.for([
  ['size', `// ${'x'.repeat(9 << 20)}`, /larger than 8 MB/],
  ['nesting', 'namespace a {'.repeat(5000), /nest more than 256/],
  [
    'macro expansion',
    `#define M0 x x\n${times(40, (i) => `#define M${i + 1} M${i} M${i}`)}\nM40`,
    /expand to more than/,
  ],
  [
    'token pasting',
    `#define TWICE(x) x##x\n#define P(x) TWICE(x)\n${'P('.repeat(40)}a${')'.repeat(40)}`,
    /expand to more than/,
  ],
  ['macro depth', `#define F(x) x\n${'F('.repeat(600)}1${')'.repeat(600)}`, /nest more than 256|expand to more than/],
  ['template depth', 'template <class T> struct R : R<R<T>> {};\nstruct Deep : R<int> {};', /Deep: .*more than/],
  [
    'type growth',
    'template <class A, class B> struct P {};\ntemplate <class T> struct R : R<P<T, T>> {};\nstruct Wide : R<int> {};',
    /Wide: .*grows past/,
  ],
  [
    'alias depth',
    'template <class T> struct A { using type = typename A<T*>::type; };\nstruct Deep : A<int>::type {};',
    /Deep: .*nest more than 128/,
  ],
])('past the limit on %s, one file is skipped and the rest is reviewed', async ([, hostile, reason]) => {
  const result = await review({ 'a.h': header() }, { 'a.h': header(HIDER), 'hostile.h': hostile });
  expect(outline(result)).toEqual(['hidden-overload Derived a.h:5']);
  expect(result.skipped).toContainEqual({ path: 'hostile.h', reason: expect.stringMatching(reason) });
});

test.for([
  ['bases', 'struct A : B { void f(); };\nstruct B : A { void f(); };\nstruct S : S {};'],
  ['aliases', 'using X = Y;\nusing Y = X;\nstruct A : X {};\nnamespace p = q;\nnamespace q = p;\nstruct B : p::C {};'],
  ['includes', '#include "cycle.h"\n#include "a.h"\n#define A B\n#define B A\nA B'],
  [
    'using-directives',
    'namespace p { using namespace q; }\nnamespace q { using namespace p; }\nusing namespace p;\nstruct A : Missing {};',
  ],
])('a cycle of %s ends', async ([, cycle]) => {
  const result = await review({ 'a.h': header() }, { 'a.h': header(HIDER), 'cycle.h': cycle });
  expect(outline(result)).toEqual(['hidden-overload Derived a.h:5']);
  expect(result.skipped).toEqual([]);
});

test.for([
  ['virtual ', []],
  ['', ['ambiguous-lookup D1 ladder.h:2']],
])('a ladder of 40 %sdiamonds ends', async ([virtual, expected]) => {
  const rungs = times(
    40,
    (i) => `struct L${i} : ${virtual}D${i} {}; struct R${i} : ${virtual}D${i} {}; struct D${i + 1} : L${i}, R${i} {};`,
  );
  const result = await review(
    { 'ladder.h': `struct D0 { int state;\n};\n${rungs}` },
    { 'ladder.h': `struct D0 { int state;\n  void f();\n};\n${rungs}` },
  );
  expect(outline(result)).toEqual(expected);
});
