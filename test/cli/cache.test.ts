import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cacheDirFor } from '../../src/cli/setup.js';
import { openRepository } from '../../src/repository/git/repository.js';
import { scratchFolder, TestRepo } from '../support/git.js';

test('a clone that borrows its objects shares their cache, and a full one has its own', async () => {
  const origin = new TestRepo();
  origin.commit({ 'a.h': 'struct A {};\n' });
  const cacheOfClone = async (...flags) => {
    const dir = join(scratchFolder(), 'clone');
    execFileSync('git', ['clone', '--quiet', ...flags, origin.dir, dir]);
    return cacheDirFor(await openRepository(dir));
  };
  const own = cacheDirFor(await openRepository(origin.dir));
  expect(await cacheOfClone('--shared')).toBe(own);
  expect(await cacheOfClone()).not.toBe(own);
});
