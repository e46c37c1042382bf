import { expect, test, vi } from 'vitest';
import { Comparison } from '../../../src/review/compare/comparison.js';
import { outline, review } from '../../support/analysis.js';

const base = (member) =>
  `#ifndef CANVAS_H\n#define CANVAS_H\nstruct Canvas {\n  virtual ~Canvas();\n  ${member}\n};\n#endif\n`;
const [BEFORE, AFTER] = ['virtual void clear(int);', 'virtual void clear(long);'];
const under = (condition, code) => `#include "canvas.h"\n#if ${condition}\n${code}\n#endif\n`;
const changing = (others, member = AFTER) =>
  review({ 'canvas.h': base(BEFORE), ...others }, { 'canvas.h': base(member) });
const NATIVE = 'struct Native : Canvas { void clear(int); };';

test.for([
  ['on Windows', { 'n.h': under('defined(_WIN32)', NATIVE) }],
  ['in Objective-C++ on macOS', { 'n.mm': under('__APPLE__', NATIVE) }],
  ["under Qt's name for a platform", { 'n.h': `#include <QObject>\n${under('defined Q_OS_WIN', NATIVE)}` }],
  ['under a platform and an option', { 'n.h': under('_WIN32 && USE_GPU', NATIVE) }],
  ['in an else', { 'n.h': under('__linux__', `#else\n${NATIVE}`) }],
  [
    'below a class of the usual build',
    {
      'mid.h': '#include "canvas.h"\nstruct Mid : Canvas {};\n',
      'n.h': `#include "mid.h"\n${under('_WIN32', 'struct Native\n  : public Mid\n{ void clear(int); };')}`,
    },
  ],
  [
    'below another class of that build',
    {
      'mid.h': under('_WIN32', 'struct Mid : Canvas {};'),
      'n.cpp': `#include "mid.h"\n${under('_WIN32', 'struct Native : Mid { void clear(int); };')}`,
    },
  ],
  [
    'through an alias',
    { 'n.h': under('_WIN32', 'typedef Canvas Super;\nstruct Native : Super { void clear(int); };') },
  ],
  [
    'whose overrider alone is conditional',
    { 'n.h': '#include "canvas.h"\nstruct Native : Canvas {\n#ifdef _WIN32\n  void clear(int);\n#endif\n};\n' },
  ],
])('a subclass %s is checked against a change to its base', async ([, others]) => {
  expect(outline(await changing(others))).toEqual(['lost-override Native canvas.h:5']);
});

test("a new name clashes with another build's second base", async () => {
  const others = {
    'handle.h': 'struct Handle { void close(); };\n',
    'n.h': `#include "handle.h"\n${under('_WIN32', 'struct Native : Handle, Canvas {};')}`,
  };
  expect(outline(await changing(others, `${BEFORE} void close(bool);`))).toEqual([
    'ambiguous-lookup Native canvas.h:5',
  ]);
});

test.for([
  ['is in no conditional but its guard', `#ifndef N_H\n#define N_H\n#include "canvas.h"\n${NATIVE}\n#endif\n`],
  ['is in a branch of the usual build', under('__linux__', NATIVE)],
  ['only names the class as a scope', under('_WIN32', 'struct Native : Canvas::Layer { void clear(int); };')],
  ['is never built', under('0', NATIVE)],
  ['has nothing to do with the changed name', under('_WIN32', 'struct Native : Canvas { void draw(); };')],
])('no further build is read for a subclass that %s', async ([, text]) => {
  const open = vi.spyOn(Comparison, 'open');
  await changing({ 'n.h': text });
  expect(open.mock.calls.map(([, , { platform }]) => platform)).toEqual(['linux']);
  open.mockRestore();
});

test("a macro that gives a base a member reaches a subclass's conditional one", async () => {
  const before = {
    'extra.h': '#pragma once\n#define EXTRA\n',
    'base.h': '#pragma once\n#include "extra.h"\nstruct Base { EXTRA };\n',
    'derived.h': '#include "base.h"\nstruct Derived : Base {\n#ifdef WIDE\n  void put(long, long);\n#endif\n};\n',
  };
  const result = await review(before, { 'extra.h': '#pragma once\n#define EXTRA void put(char);\n' });
  expect(outline(result)).toEqual(['hidden-overload Derived extra.h:2']);
});

test('a further build checks the edited bodies that only it compiles', async () => {
  const files = (take) => ({
    'a.h': `struct Pair {
  int first = 0, second = 0;
  Pair() {}
  Pair& operator=(const Pair& other) {
    first = other.first;
#ifdef WIDE
    ${take}
#else
    second = other.second;
#endif
    return *this;
  }
  bool operator==(const Pair& other) const { return first == other.first && second == other.second; }
};
`,
  });
  const { findings } = await review(files('second = other.second;'), files('first = other.first;'));
  expect(findings.map(({ rule, members }) => [rule, ...members])).toEqual([['incomplete-copy', 'second']]);
});
