// Whether a repository uses Qt, and which version.
import type { FactTable } from '../../cpp/lexical/fact-table.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { QtVersion } from '../../cpp/preprocess/qt-configuration.js';
import { groupBy } from '../../support/collections.js';
import { folderOf, isBuildFile } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';
import type { BlobTexts } from './blob-texts.js';
import { tableNamed } from './built-in-tables.js';

export type QtSetting = '5' | '6' | 'off' | 'auto';

const EITHER: QtVersion[] = [5, 6];
const MOST_BUILD_FILES = 100;
const MOST_UNSPOKEN_SHARE = 0.2;
const INCLUDED_FILE = /\.(?:cmake|pri)$/;
const UMBRELLA_HEADERS = ['QtGlobal', 'qglobal', 'QtCore', 'QtGui', 'QtWidgets', 'QtQuick', 'QtNetwork', 'QtTest'];

/** As in `Qt5::Core`, `qt6_add_resources`, `KF6`, Meson's `'qt5'` and Conan's `qt/6.5.3`. */
const VERSIONED_NAME = /\b(?:Qt|qt\/?|KF)([456])(?!\d)/g;
/** As in `Qt${QT_VERSION_MAJOR}`, where the build chooses. */
const CHOSEN_NAME = /\b(?:Qt|qt|KF)\$[{(]/;
/** How a qmake project refuses Qt 5. */
const NEEDS_SIX =
  /(?:lessThan\s*\(\s*QT_MAJOR_VERSION\s*,\s*6|!\s*versionAtLeast\s*\(\s*QT_VERSION\s*,\s*6[\d.]*)\s*\)\s*[:{]\s*error\b/;

function usesQt(facts: FactTable): boolean {
  const has = (role: Role, name: string): boolean => facts.filesWith(role, name).length > 0;
  const isUsed = (name: string): boolean =>
    has(Role.includes, name.toLowerCase()) ||
    has(Role.includes, `${name.toLowerCase()}.h`) ||
    (has(Role.derivesFrom, name) && !has(Role.declares, name));
  if (has(Role.invokes, 'Q_OBJECT')) return true;
  if (!has(Role.mayUseQt, '')) return false;
  return (
    UMBRELLA_HEADERS.some(isUsed) ||
    EITHER.some((version) => tableNamed(`qt${version}`).names.some((name) => name[0] === 'Q' && isUsed(name)))
  );
}

function versionsNamedIn(buildFile: string): number[] {
  const text = buildFile.replace(/#.*/g, '');
  if (NEEDS_SIX.test(text)) return [6];
  return CHOSEN_NAME.test(text) ? EITHER : [...text.matchAll(VERSIONED_NAME)].map(([, version]) => Number(version));
}

/** The folder whose code a build file speaks for. One that others include belongs to the nearest project above it. */
function scopeOf(path: string, projectFolders: ReadonlySet<string>): string {
  let folder = folderOf(path);
  while (folder && !projectFolders.has(folder)) folder = folderOf(folder.slice(0, -1));
  return projectFolders.has(folder) ? folder : folderOf(path);
}

/**
 * Reads build files from the root down, until those that name a version speak for most of the code that uses Qt. So a
 * bundled library's do not decide. Qt 4 alone has no table.
 */
export function qtVersionsOf(setting: QtSetting, snapshot: Snapshot, facts: FactTable, texts: BlobTexts): QtVersion[] {
  if (setting !== 'auto') return EITHER.filter((version) => `${version}` === setting);
  if (!usesQt(facts)) return [];
  const depthOf = (path: string): number => path.split('/').length;
  const files = [...snapshot.keys()].filter(isBuildFile).sort((a, b) => depthOf(a) - depthOf(b));
  const projectFolders = new Set(files.filter((path) => !INCLUDED_FILE.test(path)).map(folderOf));
  const users = facts.filesWith(Role.mayUseQt, '').filter(({ path, blob }) => snapshot.get(path) === blob);
  const named = new Set<number>();
  let unspoken = users;
  for (const level of groupBy(files.slice(0, MOST_BUILD_FILES), depthOf).values()) {
    texts.prefetch(level.map((path) => snapshot.get(path)!));
    for (const file of level) {
      const versions = versionsNamedIn(texts.textOf(snapshot.get(file)!) ?? '');
      const scope = scopeOf(file, projectFolders);
      for (const version of versions) named.add(version);
      if (versions.length) unspoken = unspoken.filter(({ path }) => !path.startsWith(scope));
    }
    if (named.size && unspoken.length <= users.length * MOST_UNSPOKEN_SHARE)
      return EITHER.filter((version) => named.has(version));
  }
  return EITHER;
}
