import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { RULES } from '../../rules/index.js';
import { parseConfig } from '../../src/config/parse.js';
import { jsonSchema } from '../../src/config/schema.js';

const schema = jsonSchema(RULES);
const accepts = new Ajv().compile(schema);
const ruleIds = RULES.map(({ id }) => id);
const documented = [...readFileSync('docs/configuration.md', 'utf8').matchAll(/```yaml\n([^]*?)```/g)].map(
  (match) => match[1]!,
);

it('the committed JSON Schema is current; `npx vitest run test/config -u` writes it', async () => {
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot('../../docs/heirlint.schema.json');
});

it.each([
  ...[...documented, '', 'ignore: a', 'rules: { pimpl-copy: false }', 'rules:'].map((text) => [text, true] as const),
  ...[
    'draft: true',
    'rules: { pimpl: off }',
    'rules: { pimpl-copy: loud }',
    'max-comments: -1',
    'defines: { 1A: 1 }',
  ].map((text) => [text, false] as const),
])('an editor and heirlint agree on %j', (text, isValid) => {
  expect(accepts(parse(text))).toBe(isValid);
  expect(parseConfig('file', Buffer.from(text), ruleIds).problems.length === 0).toBe(isValid);
});
