import { compareText } from './collections.js';

const HEADER = /\.(?:h|hh|hpp|hxx|h\+\+|hp|cuh|cppm|ixx|mpp|cxxm|ccm|c\+\+m)$/i;
const SOURCE = /\.(?:cc|cp|cpp|cxx|c\+\+|cu|hip|mm|ino)$|\.C$/;
const FRAGMENT = /\.(?:inl|ipp|tcc|tpp|txx|lxx|gxx|icc|inc|def|impl)$/i;
const NOT_A_HEADER =
  /^(?:README|LICEN[CS]E\S*|COPYING|COPYRIGHT|AUTHORS|CONTRIBUTORS|CREDITS|NEWS|CHANGE(?:S|LOG)|INSTALL|TODO|NOTICE|THANKS|VERSION|(?:CODE)?OWNERS|MAINTAINERS|BUILD|WORKSPACE|(?:GNU)?[Mm]akefile|\w+file|ChangeLog|Changelog|configure|gradlew|control|rules|copyright|changelog)$/;
const BUILD_FILE = /(?:^|\/)(?:CMakeLists\.txt|meson\.build|conanfile\.(?:py|txt)|configure\.ac)$|\.(?:cmake|pr[io])$/;

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function stemOf(path: string): string {
  return baseName(path).replace(/\.[^.]*$/, '');
}

/** A translation unit of its own, whose classes other files cannot name. */
export function isSourceFile(path: string): boolean {
  return SOURCE.test(path) || /\.(?:CC|CPP|CXX|Cpp)$/.test(path);
}

/** Meant to be included at one place, from which it takes its namespace. */
export function isFragment(path: string): boolean {
  return FRAGMENT.test(path);
}

export function hasNoExtension(path: string): boolean {
  return !baseName(path).includes('.');
}

/** By name alone. A file without an extension counts in the end only if it has preprocessor directives. */
export function isCppPath(path: string): boolean {
  return (
    HEADER.test(path) ||
    isSourceFile(path) ||
    isFragment(path) ||
    (hasNoExtension(path) && !NOT_A_HEADER.test(baseName(path)))
  );
}

/** The path of a built-in table's file. No path from git has two slashes in a row. */
export function builtInPath(table: string, name: string): string {
  return `<${table}>//${name}`;
}

export function isBuiltInPath(path: string): boolean {
  return path[0] === '<' && path.includes('>//');
}

/** One that may say which version of Qt is in use. */
export function isBuildFile(path: string): boolean {
  return BUILD_FILE.test(path);
}

/** How many leading folders two paths share. */
export function closeness(a: string, b: string): number {
  let shared = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === '/') shared++;
  return shared;
}

export function nearestFirst(paths: readonly string[], from: string): string[] {
  return paths
    .map((path) => ({ path, shared: closeness(path, from) }))
    .sort((a, b) => b.shared - a.shared || compareText(a.path, b.path))
    .map(({ path }) => path);
}
