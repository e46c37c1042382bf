import type { Config } from './config.js';
import type { Settings } from './schema.js';

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

const fromRoot = (path: string): string => path.replace(/^(\.?\/)+|\/+$/g, '');

/** As in `.gitignore`, a pattern with no slash before its end matches at any depth, and a folder covers its files. */
function toGlobs(pattern: string): string[] {
  const path = withSlashes(pattern);
  const glob = (/\/./.test(path) ? fromRoot(path) : `**/${fromRoot(path)}`) || '**';
  return glob.endsWith('**') ? [glob] : [glob, `${glob}/**`];
}

/** Lays one file's settings over a config. Maps are merged key by key, and lists are replaced. */
export function applySettings(config: Config, settings: Settings): Config {
  const rules = { ...config.rules };
  for (const [id, rule] of Object.entries(settings.rules ?? {})) {
    if (!rule) continue;
    rules[id] = {
      severity: rule.severity ?? rules[id]?.severity,
      ignoreClasses: rule['ignore-classes']?.map(withoutGlobalScope) ?? rules[id]?.ignoreClasses ?? [],
      ignoreMembers: rule['ignore-members'] ?? rules[id]?.ignoreMembers ?? [],
    };
  }
  const pointers = Object.entries(settings['pimpl-pointers'] ?? {});
  return {
    rules,
    ignore: settings.ignore?.flatMap(toGlobs) ?? config.ignore,
    includeDirs: settings['include-dirs']?.map((dir) => fromRoot(withSlashes(dir)) || '.') ?? config.includeDirs,
    defines: { ...config.defines, ...settings.defines },
    pimplPointers: {
      ...config.pimplPointers,
      ...Object.fromEntries(pointers.map(([name, kind]) => [withoutGlobalScope(name), kind])),
    },
    failOn: settings['fail-on'] ?? config.failOn,
    maxComments: settings['max-comments'] ?? config.maxComments,
    drafts: settings.drafts ?? config.drafts,
    commentOn: settings['comment-on'] ?? config.commentOn,
    reviewVendored: settings['review-vendored'] ?? config.reviewVendored,
    dependencies: settings.dependencies?.map(({ repo, ref }) => ({ repo, ...(ref && { ref }) })) ?? config.dependencies,
    shareWith: settings['share-with'] ?? config.shareWith,
    qt: settings.qt ?? config.qt,
  };
}

function withoutGlobalScope(name: string): string {
  return name.replace(/^::/, '');
}
