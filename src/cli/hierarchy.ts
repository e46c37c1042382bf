import { isRead } from '../app/runner/read-paths.js';
import { ClassGraph, withoutTemplateArguments } from '../report/class-graph.js';
import { hierarchyText } from '../report/hierarchy-text.js';
import { toJson } from '../report/json.js';
import { verbatimBlock } from '../report/markdown-syntax.js';
import { mermaid } from '../report/mermaid.js';
import { printable } from '../report/printable.js';
import { problemText, skippedText } from '../report/text.js';
import { describeHierarchy } from '../review/index.js';
import type { ClassView } from '../review/contract/result.js';
import { openTree } from '../repository/git/working-tree.js';
import { closest } from '../support/did-you-mean.js';
import type { HierarchyOptions } from './options.js';
import { treeWithOutside } from './outside.js';
import { print, remark, styleOf } from './output.js';
import { withProgress } from './progress.js';
import { cacheDirFor, configFor } from './setup.js';

const unqualified = (name: string): string => withoutTemplateArguments(name).replace(/.*::/, '');

/** The classes with this qualified name, or else those whose name ends in it. */
function findClasses(classes: readonly ClassView[], name: string): ClassView[] {
  const wanted = withoutTemplateArguments(name).replace(/^::/, '');
  const named = (test: (own: string) => boolean): ClassView[] =>
    classes.filter((view) => test(withoutTemplateArguments(view.name)));
  const exact = named((own) => own === wanted);
  const found = exact.length ? exact : named((own) => own.endsWith(`::${wanted}`));
  if (found.length) return found;
  const likely = closest(unqualified(name), [...new Set(classes.map((view) => unqualified(view.name)))]);
  const meant = classes.find((view) => unqualified(view.name) === likely);
  throw new Error(`there is no class '${name}'${meant ? `; did you mean '${meant.name}'?` : ''}`);
}

export async function hierarchy(name: string | undefined, options: HierarchyOptions): Promise<void> {
  const { format } = options;
  const own = await openTree(options.repo, { takesUntracked: isRead });
  const { config, problems } = await configFor(own, options.config);
  const [tree, { notices }] = await treeWithOutside(own, { config, include: options.include });
  const cacheDir = cacheDirFor(tree.repository);
  const { classes: all, skipped } = await withProgress((onProgress) =>
    describeHierarchy(tree, { config, cacheDir, onProgress }),
  );
  const focus = name === undefined ? undefined : findClasses(all, name);
  const classes = focus ? new ClassGraph(all).familyOf(focus) : all;

  for (const problem of problems) remark(problemText(problem, styleOf(process.stderr)));
  for (const notice of notices) remark(printable(notice));
  if (format === 'json') return print(toJson({ classes, skipped, configProblems: problems }));
  for (const entry of skipped) remark(skippedText(entry, styleOf(process.stderr)));
  if (format === 'text') print(hierarchyText(classes, styleOf(process.stdout), focus));
  else print(format === 'mermaid' ? mermaid(classes) : verbatimBlock('mermaid', mermaid(classes)));
}
