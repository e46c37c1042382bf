import { expect, test } from 'vitest';
import { comments, scan } from '../../support/analysis.js';
import { probeFailure } from '../../support/compiler.js';

function box(declarations, definitions) {
  return {
    'box.h': `class Box {
 public:
  Box();
  ~Box();
  Box(const Box&);
  ${declarations}
 private:
  struct Impl;
  Impl* d;
};
`,
    'box.cpp': `#include "box.h"
#include <utility>
struct Box::Impl { int n = 0; };
Box::Box() : d(new Impl) {}
Box::~Box() { delete d; }
Box::Box(const Box& other) : d(new Impl(*other.d)) {}
${definitions}
`,
  };
}

const ASSIGNMENT = 'Box& operator=(const Box&);';
const assigning = (code) => `Box& Box::operator=(const Box& other) {\n${code}\nreturn *this;\n}`;

test('a comment links what the user does, where the state is freed and where it is used', async () => {
  const [comment] = comments(await scan(box(ASSIGNMENT, assigning('delete d;\nd = new Impl(*other.d);'))));
  const steps = comment.related.filter(({ message }) => message.startsWith('step'));

  expect(steps.map(({ path, line, message }) => `${path}:${line} ${message}`)).toEqual([
    'box.cpp:7 step 1: `a = a` runs this',
    'box.cpp:8 step 2: the state is freed here',
    'box.cpp:9 step 3: it is used here',
  ]);
});

test.for([
  ['that cannot be moved', '', ''],
  [
    'whose move leaves the pointer null',
    'Box(Box&&);',
    '\nBox::Box(Box&& other) : d(std::exchange(other.d, nullptr)) {}',
  ],
])('the advice for a leaking assignment is sound in a class %s', async ([, declaration, definition]) => {
  const boxWith = (code) => box(`${ASSIGNMENT} ${declaration}`, assigning(code) + definition);
  const [{ advice }] = comments(await scan(boxWith('d = new Impl(*other.d);')));
  const mended = boxWith(/`(.*)`/.exec(advice)[1]);
  const probe = '#include "box.h"\nint main() { Box a, c, b(static_cast<Box&&>(a)); a = c; Box& r = a; a = r; }';

  expect(comments(await scan(mended))).toEqual([]);
  expect(probeFailure(mended, probe)).toBe('');
});

test.for([
  ['on one side only of a condition that is not known', 'if (unknown()) d = other.d; else *d = *other.d;', 0],
  ['on both sides of it', 'if (unknown()) d = other.d; else { delete d; d = other.d; }', 1],
  ['behind a call that may free the state', 'unknown(d); d = new Impl(*other.d);', 0],
  ['behind a call that may not return', 'if (this == &other) unknown(); delete d; d = new Impl(*other.d);', 0],
])('a fault %s', async ([, code, count]) => {
  expect(comments(await scan(box(ASSIGNMENT, assigning(code))))).toHaveLength(count);
});

test('past its budget of paths a class gets no finding, and is listed as checked in part', async () => {
  const branches = (count) => `${'if (unknown()) ++d->n;\n'.repeat(count)}d = other.d;`;
  const [few, many] = [
    await scan(box(ASSIGNMENT, assigning(branches(3)))),
    await scan(box(ASSIGNMENT, assigning(branches(9)))),
  ];

  expect(comments(few)).toHaveLength(1);
  expect(many.findings).toEqual([]);
  expect(JSON.stringify(many)).toContain('following its copies and moves takes more than 128 paths');
});
