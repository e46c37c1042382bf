import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { minVersion, satisfies } from 'semver';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { scratchFolder } from '../support/git.js';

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
  const dir = scratchFolder();
  for (const part of ['package.json', 'tsconfig.json', 'scripts', 'src', 'rules'])
    cpSync(packageFile(part), join(dir, part), { recursive: true });
  for (const name of Object.keys(dependencies)) {
    const link = join(dir, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(packageFile('node_modules', name), link);
  }
  const node = (...args) => execFileSync(process.execPath, args, { cwd: dir, encoding: 'utf8' });
  node('scripts/build.js');
  expect(node('dist/heirlint.cjs', 'rules')).toContain('hidden-overload');
});
