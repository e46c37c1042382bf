// One review for the App or for `review --post`, in a process of its own.
import { RULES } from '../../rules/index.js';
import { reviewChange } from '../review/index.js';
import type { Analysis, AnalysisInput } from '../app/runner/analysis.js';
import { answerParent } from '../app/runner/answer-parent.js';
import { isRead } from '../app/runner/read-paths.js';
import { mountInChange } from '../repository/dependencies/mount.js';
import { gitFolder } from '../repository/git/repository.js';
import { isCppPath } from '../support/paths.js';
import { counted } from '../support/prose.js';
import { withRemarks } from './outside.js';
import { decodeText, detectEncoding } from '../support/decode.js';
import { openChange, type OpenedChange } from '../repository/git/open-change.js';
import { tuneForShortRun } from '../support/v8-tuning.js';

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
await answerParent<AnalysisInput, Analysis>(async ({ gitDir, commits, dependencies, ...options }) => {
  const own = await openChange({ repo: gitFolder(gitDir, commits.head), ...commits, isRead });
  const change = await mountInChange(own, dependencies.mounts);
  const result = withRemarks(await reviewChange(change, { ...options, rules: RULES }), dependencies);
  const fixedPaths = result.findings.flatMap(({ fix = [] }) => fix.map(({ path }) => path));
  const ownFiles = await change.ownHunks(result.findings.map(({ path }) => path));
  const fixedFiles = readHeadFiles(change, fixedPaths);
  const missing = change.blobs.missing.size;
  if (missing) result.unfinished.push(`${counted(missing, 'file')} that the review needs did not arrive from GitHub.`);
  const hasCpp = change.files.some(({ beforePath = '.', afterPath = '.' }) => [beforePath, afterPath].some(isCppPath));
  return {
    result,
    hasCpp,
    lacksDependency: dependencies.notices.length > 0,
    isCopyFaulty: missing > 0,
    ownFiles,
    fixedFiles,
  };
});
