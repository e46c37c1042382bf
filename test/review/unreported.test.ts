import { expect, onTestFinished, test, vi } from 'vitest';
import { outline, review, scan } from '../support/analysis.js';

const BEFORE = { 'base.h': 'struct Base { void put(int); };\n', 'd.h': '#include "base.h"\nstruct D : Base {\n};\n' };
const hiding = (above = '', head = '') => ({
  'd.h': `${head}#include "base.h"\nstruct D : Base {\n${above}  void put();\n};\n`,
});
const IGNORE = '// heirlint-ignore hidden-overload: meant\n';
const IGNORE_FILE = '// heirlint-ignore-file hidden-overload\n';

test.for([
  ['line', hiding(IGNORE)],
  ['file', hiding('', IGNORE_FILE)],
])("what the change's own suppression of a %s silences is listed", async ([, edited]) => {
  const { findings, silenced } = await review(BEFORE, edited);
  expect(findings).toEqual([]);
  expect(silenced).toMatchObject([{ rule: 'hidden-overload', class: 'D', severity: 'warning' }]);
});

test('a fault that is unreported but not gone keeps its id', async () => {
  const [{ faultIds }] = (await review(BEFORE, hiding())).findings;
  const suppressedBefore = { ...BEFORE, 'd.h': IGNORE_FILE + BEFORE['d.h'] };
  for (const result of [
    await review(suppressedBefore, hiding('', IGNORE_FILE)),
    await review(BEFORE, hiding(), { config: { ignore: ['d.h'] } }),
    await review({ ...BEFORE, ...hiding() }, { 'notes.txt': 'text\n' }, { watchedPaths: ['d.h'] }),
  ])
    expect(result).toMatchObject({ findings: [], silenced: [], standingFaultIds: faultIds });
});

test('past the time limit, what was found nearest the change stands and the rest is named', async () => {
  const before = { ...BEFORE, 'far.h': '#include "d.h"\nstruct Far : D { void get(); };\n' };
  const edited = hiding('  void get(int);\n');
  expect(outline(await review(before, edited))).toHaveLength(2);

  const deadline = Date.now() + 1e9;
  let checked = 0;
  const onProgress = ({ phase }) =>
    phase === 'Checking' && ++checked === 2 && vi.spyOn(Date, 'now').mockReturnValue(deadline);
  onTestFinished(() => vi.restoreAllMocks());
  const result = await review(before, edited, { deadline, onProgress });
  expect(outline(result)).toEqual(['hidden-overload D d.h:4']);
  expect(result.unfinished).toEqual([expect.stringContaining('1 class left to check (`Far`)')]);
});

test('a review or a scan with no time at all says so', async () => {
  expect((await review(BEFORE, hiding(), { deadline: 0 })).unfinished).toHaveLength(1);
  expect((await scan(BEFORE, { deadline: 0 })).unfinished).toEqual([
    'The time limit was reached with 2 files left to check.',
  ]);
});

test("a use that only another platform's build breaks, in a file that it may leave out, proves nothing", async () => {
  const window = (friend) => `class Window {\n${friend}  void raise();\n};\n`;
  const before = {
    'window.h': window('  friend struct Bus;\n'),
    'bus.cpp': '#include "window.h"\nstruct Bus { void call(Window& window) { window.raise(); } };\n',
  };
  expect(outline(await review(before, { 'window.h': window('') }))).toEqual(['lost-access Window window.h:2']);
  const guarded = window('#ifdef _WIN32\n  int handle;\n#else\n  friend struct Bus;\n#endif\n');
  expect(outline(await review(before, { 'window.h': guarded }))).toEqual([]);
});
