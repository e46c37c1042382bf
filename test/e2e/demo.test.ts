import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { preload } from '../support/app-process.js';

test('the demo prints a comment of each family, and the check run', async () => {
  const env = { ...process.env, NO_COLOR: '1', NODE_OPTIONS: preload('loopback-preload.js') };
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/demo.ts'], { env });
  expect(stdout.match(/Comment on /g)).toHaveLength(3);
  expect(stdout).toMatch(/ambiguous-lookup[^]*hidden-overload[^]*pimpl-copy[^]*Check run: neutral/);
});
