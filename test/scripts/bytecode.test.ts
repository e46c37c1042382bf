import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/git.js';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' }).trim();

test("the build's bytecode is accepted", () => {
  const name = readdirSync('dist').find((each) => each.endsWith('.bytecode'));
  const script = `new vm.Script(fs.readFileSync('dist/command.js', 'latin1'), { cachedData: fs.readFileSync('dist/${name}') })`;
  expect(node('-p', `${script}.cachedDataRejected`)).toBe('false');
});

test('the command runs without its bytecode, and under flags that rule it out', () => {
  const version = node('dist/heirlint.cjs', '--version');
  expect(version).toMatch(/^\d+\.\d+\.\d+/);
  expect(node('--max-old-space-size=512', 'dist/heirlint.cjs', '--version')).toBe(version);
  const copy = scratchFolder();
  for (const path of ['package.json', 'dist/heirlint.cjs', 'dist/command.js']) cpSync(path, join(copy, path));
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  expect(node(join(copy, 'dist/heirlint.cjs'), '--version')).toBe(version);
});
