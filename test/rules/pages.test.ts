import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RULES } from '../../rules/index.js';
import { changeOf, comments, reviewOf } from '../support/analysis.js';
import { sidesOf } from '../support/cases.js';

function examplesUnder(page, heading) {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`)) ?? '';
  return [...section.matchAll(/```diff\n(.*?)```/gs)].map(([, block]) => {
    const files = block
      .split(/^ \/\/ file: /m)
      .filter(Boolean)
      .map((text) => (block.startsWith(' // file:') ? text : `example.h\n${text}`).trimEnd().split('\n'));
    return [0, 1].map((side) => Object.fromEntries(files.map(([path, ...lines]) => [path, sidesOf(lines)[side]])));
  });
}

test('every folder under rules/ is in the index', () => {
  const folders = readdirSync('rules', { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(RULES.map(({ id }) => id).sort()).toEqual(folders.map(({ name }) => name).sort());
});

test.for(RULES.map(({ id }) => id))('the examples on the page of %s hold', async (id) => {
  const page = readFileSync(`rules/${id}/README.md`, 'utf8');
  for (const [heading, expected] of [
    ['Reported', [id]],
    ['Not reported', []],
  ]) {
    const examples = examplesUnder(page, heading);
    expect(examples.length).toBeGreaterThan(0);
    for (const [before, after] of examples)
      expect(comments(await reviewOf(await changeOf(before, after))).map(({ rule }) => rule)).toEqual(expected);
  }
});
