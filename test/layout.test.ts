import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { expect, test } from 'vitest';

const LARGEST_CIRCLE = 8;

test.for([
  ['src/cpp/types/x.ts', '../names/resolver.js', 'src/cpp/types/ may not import src/cpp/names/.'],
  ['src/cpp/names/x.ts', '../model.js', 'src/cpp/names/ may not import src/cpp.'],
  ['src/cpp/names/x.ts', 'node:fs', 'cpp does no I/O.'],
  ['src/app/github/x.ts', '../../cpp/model.js', 'The App and the reports know no C++.'],
  ['rules/x/rule.ts', '../../src/cpp/model.js', 'A rule imports only the rule kit and its own folder.'],
  ['rules/x/rule.ts', '../y/rule.js', 'A rule imports only the rule kit and its own folder.'],
  ['rules/x/rule.ts', '../../src/rule-kit.js', undefined],
  ['src/cpp/names/x.ts', '../types/types.js', undefined],
])('the linter on %s importing %s', async ([filePath, source, message]) => {
  const [{ messages }] = await new ESLint().lintText(`export type { A } from '${source}';\n`, { filePath });
  expect(messages.map((each) => each.message)).toEqual(message ? [message] : []);
});

test(`no circle of imports has more than ${LARGEST_CIRCLE} files, type imports included`, () => {
  const files = ['src', 'rules']
    .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => join(root, path)))
    .filter((path) => path.endsWith('.ts'));
  const importsOf = (path) =>
    ts
      .preProcessFile(readFileSync(path, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => join(dirname(path), fileName.replace(/\.js$/, '.ts')));
  const imports = new Map(files.map((path) => [path, importsOf(path)]));
  const reached = new Map(files.map((path) => [path, new Set(imports.get(path))]));
  for (const found of reached.values()) for (const path of found) imports.get(path)?.forEach((each) => found.add(each));

  const circles = files.map((path) => [...reached.get(path)].filter((other) => reached.get(other)?.has(path)));
  expect(circles.find((circle) => circle.length > LARGEST_CIRCLE)).toBeUndefined();
});
