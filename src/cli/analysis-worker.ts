// One review for the App or for `review --post`, in a process of its own.
import { RULES } from '../../rules/index.js';
import { reviewChange } from '../review/index.js';
import type { Analysis, AnalysisInput } from '../app/runner/analysis.js';
import { answerParent } from '../app/runner/answer-parent.js';
import { decodeText, detectEncoding } from '../support/decode.js';
import { openChange, type OpenedChange } from '../repository/git/open-change.js';
import { tuneForShortRun } from '../support/short-run.js';

function readHeadFiles(change: OpenedChange, paths: readonly string[]): Analysis['fixedFiles'] {
  const head = change.ownSide('head');
  const contents = change.blobs.readSync(paths.flatMap((path) => head.get(path) ?? []));
  const files: Analysis['fixedFiles'] = new Map();
  for (const path of new Set(paths)) {
    const bytes = contents.get(head.get(path) ?? '');
    const lines = bytes && decodeText(bytes)?.split(/\r?\n/);
    if (lines) files.set(path, { lines, isUtf8: detectEncoding(bytes) === 'utf-8' });
  }
  return files;
}

tuneForShortRun();
await answerParent<AnalysisInput, Analysis>(async ({ gitDir, cacheDir, commits, config }) => {
  const change = await openChange({ repo: gitDir, ...commits });
  const result = await reviewChange(change, { config, rules: RULES, cacheDir });
  const fixedPaths = result.findings.flatMap(({ fix = [] }) => fix.map(({ path }) => path));
  return {
    result,
    ownFiles: await change.ownHunks(result.findings.map(({ path }) => path)),
    fixedFiles: readHeadFiles(change, fixedPaths),
  };
});
