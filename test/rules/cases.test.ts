import { expect, test } from 'vitest';
import { changeOf, comments, reviewOf, withFix } from '../support/analysis.js';
import { CASES } from '../support/cases.js';
import { probeFailure } from '../support/compiler.js';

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
  async ([, { before, after, expected, severity, needsFix, probe }]) => {
    const change = await changeOf(before, after);
    const result = await reviewOf(change);
    const found = comments(result);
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
