import { RULES } from '../../rules/index.js';
import { scanTree } from '../review/index.js';
import { openTree } from '../repository/git/working-tree.js';
import { reportFindings } from './findings.js';
import type { FindingOptions } from './options.js';
import { withProgress } from './progress.js';
import { cacheDirFor, configFor, takesUntracked } from './setup.js';

export async function scan(options: FindingOptions): Promise<number> {
  const tree = await openTree(options.repo, { takesUntracked });
  const loaded = await configFor(tree, options.config);
  const analysis = { config: loaded.config, rules: RULES, cacheDir: cacheDirFor(tree.repository) };
  const result = await withProgress((onProgress) => scanTree(tree, { ...analysis, onProgress }));
  const sources = { ...tree, ownSide: () => tree.snapshot };
  return reportFindings({ result, loaded, sources, whenNone: 'No faults' }, options);
}
