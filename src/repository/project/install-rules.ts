// Which headers a project's build may install. The build files are read as text, so a doubt counts as "it may".
import { posix } from 'node:path';
import { baseName } from '../../support/paths.js';
import type { BuildFile } from './build-files.js';
import { CmakeLists, type Listed } from './cmake-lists.js';

const CMAKE_INSTALL = /^[ \t]*install[ \t]*\(([^)]*)\)/gim;
/** Such as `install_files`, or a helper from outside the repository. */
const CMAKE_OTHER_INSTALL = /^[ \t]*(?:\w+install\w*|install(?!_headers)\w+)[ \t]*\([^)]*\)/gim;
const CMAKE_FOLDERS = /^\s*DIRECTORY\s+([^]*?)\s+(?:DESTINATION|TYPE|COMPONENT|FILES_MATCHING)\b/;
const CMAKE_FILES = /^\s*FILES\s+([^]*?)\s+(?:DESTINATION|TYPE|COMPONENT)\b/;
const ABOUT_HEADERS = /inc|header|hdr|\.h/i;
const TARGET_HEADERS = /\b(?:PUBLIC_HEADER|FILE_SET)\b/;
const MESON_FOLDER = /\binstall_subdir\s*\(\s*(?:'([^']*)')?/g;
const OTHER_HEADERS = /\binstall_headers\s*\(|^(?!\w*(?:noinst|check)_)\w+_HEADERS\s*\+?=/m;
const OTHER_INSTALL = /\binstall\s*:\s*true\b|^(?:s?bin|lib)_[A-Z]+\s*\+?=/m;

const HEADER_NAME = /[\w.+-]+\.(?:h|hh|hpp|hxx|inl|ipp|tcc)\b/gi;
/** A wildcard, or a name that is put together or made from a source file's. */
const HEADER_PATTERN = /[*})]\.\[?h|\.c\w*\W+\.h|\+ *'\.h/i;

interface Rules {
  installsAnything: boolean;
  listed: Listed;
  folders: ((path: string) => boolean)[];
  /** The scopes of the files that gather headers without naming them. */
  gathering: string[];
  named: ReadonlySet<string>;
}

/** The test for a path in the folder that an install rule names. */
function folderTest(operand: string, { folder, scope }: BuildFile): (path: string) => boolean {
  if (operand.includes('BINARY_DIR')) return () => false;
  const [, variable, rest = ''] = /^"?(?:\$\{(\w+)\}(?:\/|"?$))?([^"]*)/.exec(operand)!;
  const isHere = !variable || /^CMAKE_CURRENT_(?:SOURCE|LIST)_DIR$/.test(variable);
  if (isHere && !rest.includes('$') && scope === folder) {
    const named = posix.join('/', folder, rest, '/');
    return (path) => `/${path}`.startsWith(named);
  }
  const known = rest.split('/').filter((part) => /^\w[^$]*$/.test(part));
  return (path) => (known.length ? known.every((part) => `/${path}`.includes(`/${part}/`)) : path.startsWith(scope));
}

function foldersInstalledBy(file: BuildFile, installs: readonly string[]): Rules['folders'] {
  const mayTakeHeaders = (rule: string): boolean => !/\bFILES_MATCHING\b(?![^]*(?:[.([]h|\$|REGEX))/i.test(rule);
  return [
    ...installs.filter(mayTakeHeaders).flatMap((rule) => CMAKE_FOLDERS.exec(rule)?.[1]?.split(/\s+/) ?? []),
    ...(file.text.match(CMAKE_OTHER_INSTALL)?.some((call) => ABOUT_HEADERS.test(call)) ? ['${any}'] : []),
    ...[...file.text.matchAll(MESON_FOLDER)].map(([, name]) => name ?? '${any}'),
  ].map((operand) => folderTest(operand, file));
}

function rulesOf(files: readonly BuildFile[]): Rules {
  const read = files.map((file) => ({
    ...file,
    installs: [...file.text.matchAll(CMAKE_INSTALL)].map(([, rule]) => rule!),
  }));
  const rules = read.flatMap(({ installs }) => installs);
  const listed = new CmakeLists(files.map(({ text }) => text)).filesOf(
    rules.filter((rule) => ABOUT_HEADERS.test(rule)).flatMap((rule) => CMAKE_FILES.exec(rule)?.[1] ?? []),
  );
  listed.isOpen ||=
    files.some(({ text }) => OTHER_HEADERS.test(text)) || rules.some((rule) => TARGET_HEADERS.test(rule));
  return {
    installsAnything: listed.isOpen || rules.length > 0 || files.some(({ text }) => OTHER_INSTALL.test(text)),
    listed,
    folders: read.flatMap((file) => foldersInstalledBy(file, file.installs)),
    gathering: read.filter(({ text }) => HEADER_PATTERN.test(text)).map(({ scope }) => scope),
    named: new Set(read.flatMap(({ text }) => text.match(HEADER_NAME) ?? [])),
  };
}

/** A build that installs nothing says nothing: its users may take the whole repository. */
export function uninstalledTest(files: readonly BuildFile[]): (header: string) => boolean {
  const rules = rulesOf(files);
  const { names, isOpen, isGathered } = rules.listed;
  const mayBeListed = (header: string): boolean =>
    (isOpen ? rules.named : names).has(baseName(header)) ||
    ((isOpen || isGathered) && rules.gathering.some((scope) => header.startsWith(scope)));
  return (header) => rules.installsAnything && !mayBeListed(header) && !rules.folders.some((holds) => holds(header));
}
