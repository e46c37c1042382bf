import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { arrayLoops } from '../../scripts/build/array-loops.js';

const REWRITTEN = [
  'const all = [1]; for (const each of all) if (each < 4) all.push(each + 1); return all;',
  'const later = []; for (const each of [1, 2]) later.push(() => each); return later.map((get) => get());',
  'const seen = []; rows: for (const row of [[1, 2], [3]]) for (const each of row) { seen.push(each); continue rows; } return seen;',
  'const numbers: number[] = [1, 2]; const [, second, third = 9] = numbers; return [second, third];',
  "return [...new Map([['a', 1]])].map(([key, value]) => key + value);",
  'return [1, 2, 3].flatMap((each, i) => (i === 1 ? [] : i ? [[each], each] : each));',
];
const LEFT_ALONE = [
  'const seen = []; for (const each of new Set([1, 2])) seen.push(each); return seen;',
  'const [first] = new Set([1, 2]); return first;',
  "const [first] = '😀'; return first;",
  'const [first, ...rest] = [1, 2, 3]; return [first, rest];',
  'const none = undefined as number[] | undefined; return none?.flatMap((each) => each) ?? 0;',
];
const bodies = [...REWRITTEN, ...LEFT_ALONE];

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'array-loops-')));
const pathOf = (body) => join(dir, `${bodies.indexOf(body)}.ts`);
let plugin;

beforeAll(() => {
  for (const body of bodies) writeFileSync(pathOf(body), `export function run() { ${body} }\n`);
  writeFileSync(
    join(dir, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: { strict: true, target: 'ES2023', lib: ['ES2023'], types: [] } }),
  );
  plugin = arrayLoops(join(dir, 'tsconfig.json'));
});
afterAll(() => rmSync(dir, { recursive: true }));

async function bothWays(body) {
  const options = {
    entryPoints: [pathOf(body)],
    bundle: true,
    write: false,
    globalName: 'built',
    minifyWhitespace: true,
  };
  const results = await Promise.all([build({ ...options, plugins: [plugin] }), build(options)]);
  return results.map(({ outputFiles }) => outputFiles[0].text);
}

test.for(REWRITTEN)('%s is rewritten, and gives the same', async (body) => {
  const [rewritten, plain] = await bothWays(body);
  expect(rewritten).not.toBe(plain);
  expect(runInThisContext(`${rewritten}; built.run()`)).toStrictEqual(runInThisContext(`${plain}; built.run()`));
});

test.for(LEFT_ALONE)('%s is left alone', async (body) => {
  const [rewritten, plain] = await bothWays(body);
  expect(rewritten).toBe(plain);
});
