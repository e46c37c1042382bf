import { expect, test } from 'vitest';
import { decodeSummary, encodeSummary } from '../../../src/repository/project/summary-codec.js';
import { modelOf } from '../../support/analysis.js';
import { CASES } from '../../support/cases.js';

const plain = (value) => JSON.parse(JSON.stringify(value));

test('the summary of every file in the cases comes back as it was, from one line', async () => {
  const files = Object.fromEntries(
    CASES.flatMap(({ after }, i) => Object.entries(after).map(([path, text]) => [`case${i}/${path}`, text])).filter(
      ([path]) => /\.(?:h|cpp)$/.test(path),
    ),
  );
  const { model } = await modelOf(files);
  const summaries = Object.keys(files).map((path) => model.codebase.summaryOf(path));
  expect(summaries.filter(({ blocks }) => blocks.length).length).toBeGreaterThan(500);
  for (const summary of summaries) {
    const text = encodeSummary(summary);
    expect(text).not.toContain('\n');
    expect(decodeSummary(text)).toEqual(plain(summary));
  }
});

test('equal types are shared, except those with a decltype', async () => {
  const { model } = await modelOf({ 'a.h': 'struct S { Name a; Name b; decltype(a) c; decltype(a) d; };\n' });
  const [a, b, c, d] = decodeSummary(encodeSummary(model.codebase.summaryOf('a.h'))).blocks[0].declarations[0].members;
  expect(a.type).toBe(b.type);
  expect(c.type).toEqual(d.type);
  expect(c.type).not.toBe(d.type);
});
