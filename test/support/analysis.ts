import { resolve } from 'node:path';
import { RULES } from '../../rules/index.js';
import { DEFAULT_CONFIG } from '../../src/config/config.js';
import { Model } from '../../src/cpp/model.js';
import { Project } from '../../src/repository/project/project.js';
import { describeHierarchy, reviewChange, scanTree } from '../../src/review/index.js';
import { openChange } from '../../src/repository/git/open-change.js';
import { openTree } from '../../src/repository/git/working-tree.js';
import { TestRepo } from './git.js';

const optionsOf = ({ config, ...rest } = {}) => ({
  rules: RULES,
  scanWorker: resolve('dist/scan-worker.js'),
  config: { ...DEFAULT_CONFIG, ...config },
  ...rest,
});

/** The change from one set of files to another, in a real repository. */
export async function changeOf(before, after) {
  const repo = new TestRepo();
  const base = repo.commit(before);
  const head = repo.commit({ ...Object.fromEntries(Object.keys(before).map((path) => [path, null])), ...after });
  return openChange({ repo: repo.dir, base, head });
}

export const reviewOf = (change, options) => reviewChange(change, optionsOf(options));

/** `edited` holds only the files that differ; `null` deletes one. */
export async function review(before, edited, options) {
  return reviewOf(await changeOf(before, { ...before, ...edited }), options);
}

function treeOf(files) {
  const repo = new TestRepo();
  repo.write(files);
  return openTree(repo.dir);
}

export const scan = async (files, options) => scanTree(await treeOf(files), optionsOf(options));

export const hierarchy = async (files, options) => describeHierarchy(await treeOf(files), optionsOf(options));

export const comments = ({ findings }) => findings.filter(({ severity }) => severity !== 'note');

/** Each comment as `rule Class path:line`. */
export const outline = (result) =>
  comments(result).map((each) => `${each.rule} ${each.class} ${each.path}:${each.line}`);

export function withFix(files, edits) {
  const fixed = { ...files };
  for (const { path, startLine, endLine, text } of edits.toSorted((a, b) => b.startLine - a.startLine)) {
    fixed[path] = fixed[path]
      .split('\n')
      .toSpliced(startLine - 1, endLine - startLine + 1, text)
      .join('\n');
  }
  return fixed;
}

/** The model of some files, and its classes by qualified name. */
export async function modelOf(files, config = {}) {
  const { snapshot, blobs } = await treeOf(files);
  const project = await Project.open([snapshot], blobs, { includeDirs: [] });
  const model = new Model(project.side(snapshot, project.usualProfile(snapshot, { ...DEFAULT_CONFIG, ...config })), {});
  const classes = new Map(
    [...snapshot.keys()].flatMap((path) => model.classes.inFile(path)).map((each) => [each.name, each]),
  );
  return { model, classes };
}
