// Bundles the command and each src/**/*-worker.ts into dist/. One file loads far sooner than a hundred modules.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const workers = readdirSync('src', { recursive: true })
  .filter((path) => path.endsWith('-worker.ts'))
  .map((path) => [basename(path, '.ts'), join('src', path)]);

// Cached configs, indexes and summaries are valid only for the code that made them.
const analyser = createHash('sha256');
for (const folder of ['src/config', 'src/lexical', 'src/preprocess', 'src/project', 'src/syntax', 'src/support']) {
  for (const name of readdirSync(folder).sort()) analyser.update(readFileSync(join(folder, name)));
}
for (const file of ['src/source/decode.ts', 'package.json']) analyser.update(readFileSync(file));

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { heirlint: 'src/cli/main.ts', ...Object.fromEntries(workers) },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Inlines constants, which bundling would turn into variables that hot loops must load.
  minifySyntax: true,
  define: { ANALYSER_VERSION: JSON.stringify(analyser.digest('hex').slice(0, 12)) },
});
