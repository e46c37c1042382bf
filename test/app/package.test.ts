import { readdirSync, readFileSync } from 'node:fs';
import { minVersion, satisfies } from 'semver';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';

test('every package that heirlint needs to run supports the oldest Node that heirlint does', () => {
  const packages: Record<string, { dev?: true; engines?: { node?: string } }> = JSON.parse(
    readFileSync(packageFile('package-lock.json'), 'utf8'),
  ).packages;
  const oldest = minVersion(packages['']!.engines!.node!)!;
  const tooNew = Object.entries(packages).filter(
    ([, { dev, engines }]) => !dev && !satisfies(oldest, engines?.node ?? '*'),
  );
  expect(tooNew.map(([name]) => name)).toEqual([]);
});

test('the build needs no development package, since the Action installs none', () => {
  const { dependencies } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const scripts = ['build.js', ...readdirSync(packageFile('scripts', 'build')).map((name) => `build/${name}`)];
  const imported = scripts.flatMap((name) =>
    [...readFileSync(packageFile('scripts', name), 'utf8').matchAll(/ from '(?!node:|\.)(.+)';/g)].map(
      ([, each]) => each,
    ),
  );
  expect(imported).toContain('esbuild');
  expect(imported.filter((name) => !(name in dependencies))).toEqual([]);
});
