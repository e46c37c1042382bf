import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { packageFile } from '../../src/support/package-files.js';
import type { Launch } from '../../test/support/app-process.js';
import { LIBRARY } from '../../test/support/demo-library.js';
import type { Deployment } from '../../test/support/deployment.js';

/** Beside the analysis's own script. The next build removes it. */
const PROGRAM = packageFile('dist', 'load-app.js');

export type Random = () => number;

export function seeded(seed: number): Random {
  let state = (seed * 2_654_435_761) % 2_147_483_647;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

export const GATED = { '.github/heirlint.yml': 'fail-on: warning' };

/** Without these, the demo's journal.h harms no class. */
export const gateway = (isThere: boolean) =>
  Object.fromEntries(
    ['include/relay/gateway.h', 'src/server.cpp'].map((path) => [path, isThere ? LIBRARY[path]! : null]),
  );

/** Bundles app.ts, so that it starts as quickly as the real command. */
export function buildApp(): void {
  const entryPoints = [packageFile('scripts', 'load', 'app.ts')];
  buildSync({ entryPoints, outfile: PROGRAM, bundle: true, platform: 'node', format: 'esm', packages: 'external' });
}

export function launch(app: Deployment, command: string, env: Launch['env'], oneRealIn: number) {
  mkdirSync(join(app.folder, 'recorded'), { recursive: true });
  return app.run([command], { ...env, HEIRLINT_LOAD_REAL: String(oneRealIn) }, PROGRAM);
}

export function printFigures(title: string, figures: Record<string, unknown>) {
  console.log(`\n${title}`);
  for (const [name, value] of Object.entries(figures)) console.log(`  ${name.padEnd(52)}${value}`);
}
