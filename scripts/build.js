// Bundles the command and each src/**/*-worker.ts into dist/.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { asFunction, bytecodeOf } from './build/bytecode.js';
import { withStableSpreads } from './build/stable-spreads.js';

/** Their dependencies are ES modules only, so they stay outside the command's own file. */
const GITHUB_COMMANDS = ['serve', 'post'];

const workers = readdirSync('src', { recursive: true })
  .filter((path) => path.endsWith('-worker.ts'))
  .map((path) => [basename(path, '.ts'), join('src', path)]);

// Cached configs, indexes and summaries are valid only for the code that made them.
const analyser = createHash('sha256');
for (const folder of ['src/support', 'src/cpp', 'src/repository', 'src/config']) {
  for (const path of readdirSync(folder, { recursive: true }).sort()) {
    if (extname(path)) analyser.update(readFileSync(join(folder, path)));
  }
}
analyser.update(readFileSync('package.json'));

/** The Action builds on every run, without TypeScript. There the rewrite would take longer than it saves. */
async function speedPlugins() {
  if (!existsSync('node_modules/typescript')) return [];
  const { arrayLoops } = await import('./build/array-loops.js');
  return [arrayLoops(resolve('tsconfig.json'))];
}

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Inlines constants, which bundling would turn into variables that hot loops must load.
  minifySyntax: true,
  plugins: await speedPlugins(),
  define: { ANALYSER_VERSION: JSON.stringify(analyser.digest('hex').slice(0, 12)) },
};

rmSync('dist', { recursive: true, force: true });
if (existsSync('src/cpp/libraries/tables')) cpSync('src/cpp/libraries/tables', 'dist/tables', { recursive: true });
// One script starts sooner than ES modules do.
await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/command.js',
  format: 'cjs',
  external: GITHUB_COMMANDS.map((name) => `./${name}.js`),
  define: { ...common.define, 'import.meta.url': 'bundleUrl' },
  banner: { js: `'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
});
await build({
  ...common,
  entryPoints: Object.fromEntries([...GITHUB_COMMANDS.map((name) => [name, `src/cli/${name}.ts`]), ...workers]),
  outdir: 'dist',
  format: 'esm',
  splitting: true,
});
for (const name of readdirSync('dist').filter((each) => each.endsWith('js'))) {
  const path = join('dist', name);
  writeFileSync(path, withStableSpreads(readFileSync(path, 'utf8')));
}
const command = asFunction(readFileSync('dist/command.js', 'utf8'));
writeFileSync('dist/command.js', command);
writeFileSync(`dist/command-${process.version}-${process.arch}.bytecode`, bytecodeOf(command));
await build({ ...common, entryPoints: ['src/cli/launch.ts'], outfile: 'dist/heirlint.cjs', format: 'cjs' });
