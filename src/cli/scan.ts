import { RULES } from '../../rules/index.js';
import { isRead } from '../app/runner/read-paths.js';
import { openTree } from '../repository/git/working-tree.js';
import { scanTree } from '../review/index.js';
import { packageFile } from '../support/package-files.js';
import { tuneForScan } from '../support/v8-tuning.js';
import { reportFindings } from './findings.js';
import type { FindingOptions } from './options.js';
import { treeWithOutside, withRemarks } from './outside.js';
import { withProgress } from './progress.js';
import { cacheDirFor, configFor, deadlineOf } from './setup.js';

export async function scan(options: FindingOptions): Promise<number> {
  const own = await openTree(options.repo, { takesUntracked: isRead });
  tuneForScan();
  const loaded = await configFor(own, options.config);
  const { config } = loaded;
  const [tree, dependencies] = await treeWithOutside(own, { config, include: options.include });
  const analysis = { config, rules: RULES, cacheDir: cacheDirFor(tree.repository), deadline: deadlineOf(options) };
  const scanWorker = packageFile('dist', 'scan-worker.js');
  const scanned = await withProgress((onProgress) => scanTree(tree, { ...analysis, scanWorker, onProgress }));
  const result = withRemarks(scanned, dependencies);
  const sources = { ...tree, ownSide: () => tree.snapshot };
  return reportFindings({ result, loaded, sources, isScan: true }, options);
}
