// Writes the built-in tables: the facts that heirlint's own reader finds in Debian's header packages.
// Usage, on Debian 12: npm run tables [-- TABLE...]
import { readFileSync, writeFileSync } from 'node:fs';
import { QT_RELEASES } from '../src/cpp/preprocess/qt-configuration.js';
import { packTable, type Unit } from '../src/repository/project/table-file.js';
import { type Found, type Library, readHeaders, unpack } from './generate-tables/headers.js';
import { standardTypes } from './generate-tables/standard-types.js';
import { publicTypes, unitsOf } from './generate-tables/units.js';

const FOLDER = 'src/cpp/libraries/tables';
const VERSIONS = `${FOLDER}/versions.json`;
const QT_MODULES =
  /\/Qt(?:Core|Gui|Widgets|Network|Sql|Svg|SvgWidgets|Xml|OpenGL|OpenGLWidgets|PrintSupport|Qml|QmlIntegration|Quick|QuickWidgets)\//;

function qt(version: 5 | 6, packages: string[]): Library {
  return {
    packages,
    folders: [`x86_64-linux-gnu/qt${version}`],
    isWanted: (path) => QT_MODULES.test(path) && path.endsWith('.h') && !path.endsWith('_p.h'),
    pinned: { Q_SIGNALS: 'signals', signals: null, QT_GUI_LIB: '1', QT_WIDGETS_LIB: '1' },
    release: QT_RELEASES[version].join('.'),
  };
}

const TABLES: Record<string, [Library, (found: Found[]) => Found[]]> = {
  qt5: [qt(5, ['qtbase5-dev', 'qtdeclarative5-dev', 'libqt5svg5-dev', 'libqt5opengl5-dev']), publicTypes],
  qt6: [qt(6, ['qt6-base-dev', 'qt6-declarative-dev', 'qt6-svg-dev']), publicTypes],
  googletest: [
    {
      packages: ['libgtest-dev', 'libgmock-dev'],
      folders: ['gtest', 'gmock'],
      isWanted: (path) => path.endsWith('.h'),
    },
    (found) => publicTypes(found).filter(({ namespace }) => namespace[0] === 'testing'),
  ],
  std: [
    {
      packages: ['libstdc++-12-dev'],
      folders: ['c++/12', 'x86_64-linux-gnu/c++/12'],
      isWanted: (path) => /^c\+\+\/12\/(?:bits\/)?[^/]+$/.test(path) && !path.endsWith('.tcc'),
    },
    standardTypes,
  ],
};

const versions = JSON.parse(readFileSync(VERSIONS, 'utf8')) as Record<string, Record<string, string>>;
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES)) {
  if (!TABLES[name]) throw new Error(`There is no table ${name}. There are ${Object.keys(TABLES).join(', ')}.`);
  const [library, select] = TABLES[name];
  versions[name] = unpack(library);
  const units: Unit[] = unitsOf(select(await readHeaders(library)));
  const packed = packTable(units);
  writeFileSync(`${FOLDER}/${name}.bin`, packed);
  console.log(`${name}: ${units.length} units, ${Math.round(packed.length / 1024)} KB`);
}
writeFileSync(VERSIONS, `${JSON.stringify(versions, null, 2)}\n`);
