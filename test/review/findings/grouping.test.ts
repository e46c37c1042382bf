import { expect, test } from 'vitest';
import { comments, review } from '../../support/analysis.js';

test("one base's fault is one comment, though each new subclass brings it to light", async () => {
  const subclass = (name) =>
    `#include <memory>\n#include "base.h"\nstruct ${name} : Base { int n; };\ninline std::unique_ptr<Base> make${name}() { return std::make_unique<${name}>(); }\n`;
  const result = await review(
    { 'base.h': 'struct Base { virtual void run(); };\n' },
    { 'one.h': subclass('One'), 'two.h': subclass('Two') },
  );
  expect(comments(result).map(({ rule }) => rule)).toEqual(['missing-virtual-destructor']);
});
