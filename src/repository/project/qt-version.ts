// Whether a repository uses Qt, and which version.
import type { FactTable } from '../../cpp/lexical/fact-table.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { QtVersion } from '../../cpp/preprocess/qt-configuration.js';
import { groupBy } from '../../support/collections.js';
import { isBuildFile } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';
import type { BlobTexts } from './blob-texts.js';
import { tableNamed } from './built-in-tables.js';

export type QtSetting = '5' | '6' | 'off' | 'auto';

const EITHER: QtVersion[] = [5, 6];
const MOST_BUILD_FILES = 100;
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

/** The build files nearest the root decide, since those of bundled libraries lie deeper. Qt 4 alone has no table. */
export function qtVersionsOf(setting: QtSetting, snapshot: Snapshot, facts: FactTable, texts: BlobTexts): QtVersion[] {
  if (setting !== 'auto') return EITHER.filter((version) => `${version}` === setting);
  if (!usesQt(facts)) return [];
  const files = [...snapshot]
    .filter(([path]) => isBuildFile(path))
    .map(([path, blob]) => ({ blob, depth: path.split('/').length }))
    .sort((a, b) => a.depth - b.depth)
    .slice(0, MOST_BUILD_FILES);
  for (const level of groupBy(files, ({ depth }) => depth).values()) {
    texts.prefetch(level.map(({ blob }) => blob));
    const named = level.flatMap(({ blob }) => versionsNamedIn(texts.textOf(blob) ?? ''));
    if (named.length) return EITHER.filter((version) => named.includes(version));
  }
  return EITHER;
}
