import { RULES } from '../../rules/index.js';
import { isRead } from '../app/runner/read-paths.js';
import { scanTree } from '../review/index.js';
import { openTree } from '../repository/git/working-tree.js';
import { reportFindings } from './findings.js';
import type { FindingOptions } from './options.js';
import { treeWithOutside, withRemarks } from './outside.js';
import { withProgress } from './progress.js';
import { cacheDirFor, configFor, deadlineOf } from './setup.js';

export async function scan(options: FindingOptions): Promise<number> {
  const own = await openTree(options.repo, { takesUntracked: isRead });
  const loaded = await configFor(own, options.config);
  const { config } = loaded;
  const [tree, dependencies] = await treeWithOutside(own, { config, include: options.include });
  const analysis = { config, rules: RULES, cacheDir: cacheDirFor(tree.repository), deadline: deadlineOf(options) };
  const scanned = await withProgress((onProgress) => scanTree(tree, { ...analysis, onProgress }));
  const result = withRemarks(scanned, dependencies);
  const sources = { ...tree, ownSide: () => tree.snapshot };
  return reportFindings({ result, loaded, sources, whenNone: 'No faults' }, options);
}
