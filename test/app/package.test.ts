import { readFileSync } from 'node:fs';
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
