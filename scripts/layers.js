// The linter's rule for the layout that docs/architecture.md describes.
import { dirname, relative, resolve } from 'node:path';

/** Each imports only from those before it. A folder without a final slash stands for its own files. */
export const LAYERS = [
  'src/support/',
  'src/cpp/preprocess/',
  'src/cpp/syntax/',
  'src/cpp/lexical/',
  'src/cpp/types/',
  'src/cpp/libraries/',
  'src/cpp/names/',
  'src/cpp/classes/',
  'src/cpp/overloads/',
  'src/cpp/code/',
  'src/cpp/ownership/',
  'src/cpp/construction/',
  'src/cpp',
  'src/repository/git/',
  'src/repository/cache/',
  'src/repository/dependencies/',
  'src/repository/project/',
  'src/config/',
  'src/review/contract/',
  'src/review/compare/',
  'src/review/reach/',
  'src/review/findings/',
  'src/review',
  'src',
  'rules/',
  'src/report/',
  'src/app/jobs/',
  'src/app/runner/',
  'src/app/github/',
  'src/app/server/',
  'src/cli/',
];

const RULE_KIT = 'src/rule-kit.js';

const layerOf = (path) =>
  LAYERS.findIndex((layer) => (layer.endsWith('/') ? path.startsWith(layer) : dirname(path) === layer));

function packageObjection(from, name) {
  if (from.startsWith('rules/')) return 'A rule imports only the rule kit and its own folder.';
  if (name.startsWith('tree-sitter') && !from.startsWith('src/cpp/syntax/')) return 'Only cpp/syntax uses tree-sitter.';
  if (from.startsWith('src/cpp/') && /^node:(?:fs|child_process|net|http)/.test(name)) return 'cpp does no I/O.';
  return undefined;
}

/** Why one file may not import the other, with both paths from the project's root. */
export function objection(from, to) {
  if (from.startsWith('rules/')) {
    const isAllowed = to === RULE_KIT || to.startsWith(`${dirname(from)}/`);
    return isAllowed ? undefined : 'A rule imports only the rule kit and its own folder.';
  }
  if (layerOf(from) < 0) return 'This folder has no place in scripts/layers.js.';
  if (layerOf(to) > layerOf(from)) return `${LAYERS[layerOf(from)]} may not import ${LAYERS[layerOf(to)]}.`;
  if (to.startsWith('rules/') && !from.startsWith('src/cli/')) return 'Only cli wires the rules in.';
  if (/^src\/(?:app|report)\//.test(from) && to.startsWith('src/cpp/')) return 'The App and the reports know no C++.';
  return undefined;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const from = relative(context.cwd, context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string') return;
      const message = source.value.startsWith('.')
        ? objection(from, relative(context.cwd, resolve(dirname(context.filename), source.value)))
        : packageObjection(from, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
