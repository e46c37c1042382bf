import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outline, review } from '../../support/analysis.js';
import { scratchFolder } from '../../support/git.js';

const BASE = 'struct Base { void put(int); };\n';

test('an edit of comments and layout parses nothing', async () => {
  const parses = async (text) => {
    const cacheDir = join(scratchFolder(), 'repo');
    await review({ 'a.h': BASE }, { 'a.h': text }, { cacheDir });
    return readdirSync(cacheDir, { recursive: true }).some((path) => path.includes('summaries/'));
  };
  expect(await parses('// 1\nstruct Base {\n  void put(int);\n};\n')).toBe(false);
  expect(await parses('struct Base { int put(void); };\n')).toBe(true);
});

test.for([
  ['a line break that ends a comment', '// void put();', '//\nvoid put();'],
  ['a line break that ends a directive', '#define UNUSED void put();', '#define UNUSED\nvoid put();'],
  ['a space that changes the kind of a macro', '#define M(put)\nvoid* M();', '#define M (put)\nvoid* M();'],
])('%s is an edit of the code', async ([, before, after]) => {
  const file = (member) => ({ 'a.h': `${BASE}struct Derived : Base {\n${member}\n};\n` });
  expect(outline(await review(file(before), file(after)))).toEqual([
    expect.stringContaining('hidden-overload Derived'),
  ]);
});
