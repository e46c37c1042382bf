import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { changeOf, comments, reviewOf, withFix } from '../support/analysis.js';
import { CASES } from '../support/cases.js';
import { probeFailure } from '../support/compiler.js';

/** The ids that the first release gave. Posted comments are matched by them, so they may never change. */
const RELEASED_IDS = JSON.parse(readFileSync('fixtures/released-fault-ids.json', 'utf8'));

test('every case with released ids still exists', () => {
  expect(CASES.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(RELEASED_IDS)));
});

function isEdited({ files }, { path, line, side }) {
  const [pathKey, start, count] =
    side === 'head' ? ['afterPath', 'afterStart', 'afterCount'] : ['beforePath', 'beforeStart', 'beforeCount'];
  return files.some(
    (file) =>
      file[pathKey] === path && file.edits.some((edit) => line >= edit[start] && line < edit[start] + edit[count]),
  );
}

test.for(CASES.map((each) => [each.name, each]))(
  '%s',
  async ([name, { before, after, expected, severity, needsFix, probe }]) => {
    const change = await changeOf(before, after);
    const result = await reviewOf(change);
    const found = comments(result);
    expect(result.findings.flatMap(({ faultIds }) => faultIds)).toEqual(
      expect.arrayContaining(RELEASED_IDS[name] ?? []),
    );
    expect(result.skipped).toEqual([]);
    expect(found.map(({ message }) => message)).toHaveLength(expected ? 1 : 0);
    expect((await reviewOf(change, { isExhaustive: true })).findings).toEqual(result.findings);
    if (!expected) return;

    const [finding] = found;
    expect(expected.rules, finding.message).toContain(finding.rule);
    expect([finding.class, ...finding.alsoAffects].map((name) => name.split('::').at(-1))).toContain(
      expected.className,
    );
    if (expected.member) expect(finding.members).toContain(expected.member);
    if (severity) expect(finding.severity, finding.message).toBe(severity);
    expect(isEdited(change, finding)).toBe(true);
    if (needsFix) expect(finding.fix).toBeDefined();
    if (finding.fix) expect(probeFailure(withFix(after, finding.fix), probe)).toBe('');
  },
);
