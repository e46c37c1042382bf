import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { applyFixes } from '../../src/cli/fix.js';
import { openChange } from '../../src/repository/git/open-change.js';
import { finding } from '../report/samples.js';
import { TestRepo } from '../support/git.js';

const fixing = (...places: [string, number][]) =>
  finding({ fix: places.map(([path, line]) => ({ path, startLine: line, endLine: line, text: `x\n${line}` })) });

async function setUp() {
  const repo = new TestRepo();
  const head = repo.commit({ 'a.h': '1\n2\n3\n', 'b.h': '1\n2\n3\n' });
  const change = await openChange({ repo: repo.dir, base: head, head });
  return { repo, change, read: (path: string) => readFileSync(join(repo.dir, path), 'utf8') };
}

it('applies fixes that fit together, to a checkout with other line ends too', async () => {
  const { repo, change, read } = await setUp();
  repo.write({ 'b.h': '1\r\n2\r\n3\r\n' });
  const findings = [fixing(['a.h', 1], ['b.h', 2]), fixing(['a.h', 3]), fixing(['a.h', 1])];
  const note = { ...fixing(['a.h', 2]), severity: 'note' as const };
  expect(applyFixes(change, [...findings, note])).toEqual({
    fixed: findings.slice(0, 2),
    overlapping: [findings[2]],
    refused: [],
  });
  expect([read('a.h'), read('b.h')]).toEqual(['x\n1\n2\nx\n3\n', '1\r\nx\r\n2\r\n3\r\n']);
});

it.each<[string, (repo: TestRepo) => void]>([
  ['is not the file that was reviewed', (repo) => repo.write({ 'b.h': '0\n1\n2\n3\n' })],
  ['is not in the working tree', (repo) => repo.write({ 'b.h': null })],
  ['is reached through a link', (repo) => (repo.write({ 'b.h': null }), symlinkSync('a.h', join(repo.dir, 'b.h')))],
])('applies no part of a fix where one file %s', async (reason, disturb) => {
  const { repo, change, read } = await setUp();
  disturb(repo);
  expect(applyFixes(change, [fixing(['a.h', 1], ['b.h', 1])])).toMatchObject({
    fixed: [],
    refused: [{ reason: `b.h ${reason}` }],
  });
  expect(read('a.h')).toBe('1\n2\n3\n');
});
