import { expect, test } from 'vitest';
import { summary } from '../../src/report/summary.js';
import { textReport } from '../../src/report/text.js';
import { emptyResult } from '../../src/review/contract/result.js';
import { finding } from './samples.js';

const hiding = (name, cause, severity = 'warning') =>
  finding({ rule: 'hidden-overload', class: name, headline: `${name} hides.`, path: `${name}.h`, cause, severity });

const scanned = {
  ...emptyResult(),
  findings: [
    finding({ rule: 'pimpl-copy', severity: 'error', headline: 'Copying breaks.' }),
    hiding('Alone', 'other.h:1'),
    ...['One', 'Two', 'Three'].map((name) => hiding(name, 'base.h:7')),
    hiding('Meant', 'base.h:7', 'note'),
  ],
  unknown: ['first', 'second'].map((reason) => ({ class: 'Plugin', path: 'plugin.h', line: 3, reason })),
};

const FORMATS = [
  ['text', (options) => textReport(scanned, { colour: false, isScan: true, ...options }), /hidden-overload +0 +4 +1$/],
  ['Markdown', (options) => summary(scanned, { isScan: true, ...options }), /\| hidden-overload \| 0 \| 4 \| 1 \|$/],
];

test.for(FORMATS)('%s groups a scan by cause, the worst first, and ends with a table', ([, render, lastRow]) => {
  const report = render();
  const headlines = [...new Set(report.match(/Copying breaks|\w+ hides/g))];
  expect(headlines).toEqual(['Copying breaks', 'One hides', 'Alone hides']);
  expect(report).toMatch(/The same cause harms 2 more classes:\s+.*Two.*\s+.*Three/);
  expect(report).toContain('1 note is not shown');
  expect(report).toContain('1 class was checked only in part');
  expect(report).toMatch(lastRow);
});

test.for(FORMATS)('%s shows the notes with --verbose', ([, render]) => {
  expect(render({ verbose: true })).toContain('Meant hides');
  expect(render({ verbose: true })).not.toContain('not shown');
});
