import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STANDARD_CLASSES } from '../../../src/cpp/libraries/standard-library.js';
import { QT_RELEASES } from '../../../src/cpp/preprocess/qt-configuration.js';
import { tableNamed } from '../../../src/repository/project/built-in-tables.js';
import { comments, hierarchy, outline, review, scan } from '../../support/analysis.js';

const QT5 = { 'CMakeLists.txt': 'find_package(Qt5 COMPONENTS Widgets)\n' };
const QT6 = { 'CMakeLists.txt': 'find_package(Qt6 COMPONENTS Widgets) # once Qt5\n' };

const classWith = (head, member) => `${head} {\npublic:\n  ${member}\n};\n`;
const widget = (member) => classWith('#include <QWidget>\nclass Panel : public QWidget', member);
const adding = (head, member, others = {}, options = undefined) =>
  review({ ...others, 'a.h': classWith(head, '') }, { 'a.h': classWith(head, member) }, options);
const addingToWidget = (member, others, options) =>
  adding('#include <QWidget>\nclass Panel : public QWidget', member, others, options);
const HIDES = ['hidden-overload Panel a.h:4'];

describe('the tables', () => {
  test.for(['qt5', 'qt6', 'googletest', 'std'])('%s holds no code, place or parameter name', (name) => {
    const table = tableNamed(name);
    const units = new Set(table.names.map((each) => table.unitDeclaring(each)));
    const text = [...units].map((unit) => JSON.stringify(table.summaryOf(unit))).join();
    expect(text).toContain('"virtual"');
    expect(text.match(/"(?:body|initializer|end)":|"line":[1-9]|"name":"\w+","hasDefault"/)?.[0]).toBeUndefined();
  });

  test('every listed standard class is there', () => {
    expect([...STANDARD_CLASSES].filter((name) => !tableNamed('std').unitDeclaring(`std::${name}`))).toEqual([]);
  });

  test("QT_VERSION is that of Qt's tables", () => {
    const { qt5, qt6 } = JSON.parse(readFileSync('src/cpp/libraries/tables/versions.json', 'utf8'));
    expect(qt5['qtbase5-dev']).toContain(QT_RELEASES[5].join('.'));
    expect(qt6['qt6-base-dev']).toContain(QT_RELEASES[6].join('.'));
  });
});

test.for([
  ['#include <QDialog>\nclass A : public QDialog', 'void setFixedHeight(const char*);', 'QWidget::setFixedHeight'],
  ['class QTimer;\nclass A : public QTimer', 'void setSingleShot();', 'QTimer::setSingleShot'],
  ['#include <qpolygon.h>\nclass A : public QStringList', 'void removeAt();', 'removeAt'],
  ['#include <QtQuick/QQuickItem>\nclass A : public QQuickItem', 'void setWidth();', 'QQuickItem::setWidth'],
  ['class A : public ::testing::Test', 'void SetUp(int);', 'testing::Test::SetUp'],
  ['using namespace testing;\nclass A : public TestWithParam<int>', 'int GetParam(int);', 'GetParam'],
  ['class A : public std::exception', 'const char* what();', 'std::exception::what'],
  ['class A : public std::streambuf', 'std::streamsize xsputn(char*, std::streamsize);', 'xsputn'],
  ['class A : public std::vector<int>', 'void reserve(const char*);', 'reserve'],
])('%s: %s hides', async ([head, member, hidden]) => {
  expect(comments(await adding(head, member))).toMatchObject([
    { rule: 'hidden-overload', class: 'A', headline: expect.stringContaining(hidden) },
  ]);
});

test.for([
  ['class A : public QWidget', 'void paintEvent(QPaintEvent*); QSize sizeHint() const; void setVisible(bool);'],
  ['class QModelIndex;\nclass A : public QAbstractListModel', 'Qt::ItemFlags flags(const QModelIndex&) const;'],
  ['class A : public QIODevice', 'long long readData(char*, qint64); bool open(OpenMode);'],
  ['class A : public QObject', 'Q_OBJECT'],
  ['class A : public QWidget', 'Q_SIGNALS: void close(const QString&);'],
  ['class A : public QObject', 'Q_OBJECT public: static QString tr(const QString&);'],
  ['class A : public QAbstractItemModel', 'QModelIndex parent(const QModelIndex&) const override;'],
  ['class A : public std::streambuf', 'int overflow(int); int_type underflow(); void imbue(const std::locale&);'],
  ['class A : public std::vector<int>', 'void reserve(size_t); iterator erase(const_iterator); using vector::erase;'],
  ['class A : public testing::Test', 'void SetUp(); static void SetUpTestSuite();'],
])('%s: %s is no fault', async ([head, member]) => {
  const result = await adding(head, member);
  expect(comments(result)).toEqual([]);
  expect(result.unknown).toEqual([]);
});

test("a name in a class's other base clashes with Qt's", async () => {
  const files = (member) => ({
    'store.h': classWith('class Store', member),
    'view.h': '#include <QWidget>\n#include "store.h"\nclass View : public QWidget, public Store {};\n',
  });
  expect(outline(await review(files(''), files('void update(long, long);')))).toEqual([
    'ambiguous-lookup View store.h:3',
  ]);
});

test("the repository's own definition wins", async () => {
  expect(outline(await addingToWidget('void setFixedHeight();', { 'stub/w.h': 'class QWidget {};\n' }))).toEqual([]);
});

describe('the version of Qt', () => {
  // The parameter is a QEvent in Qt 5, and a QEnterEvent in Qt 6.
  const [OLD, NEW] = ['void enterEvent(QEvent*);', 'void enterEvent(QEnterEvent*);'];

  test.for([
    ['CMake', QT5, NEW, OLD],
    ['CMake', QT6, OLD, NEW],
    ['the root, not a bundled library', { ...QT6, 'lib/x/CMakeLists.txt': 'find_package(Qt5)' }, OLD, NEW],
    ['an included file', { 'CMakeLists.txt': 'include(Deps)', 'cmake/Deps.cmake': 'find_package(Qt6)' }, OLD, NEW],
    ['Meson', { 'meson.build': "qt = import('qt5')" }, NEW, OLD],
    ['qmake', { 'app.pro': 'lessThan(QT_MAJOR_VERSION, 6): error("too old")' }, OLD, NEW],
  ])('comes from %s', async ([, build, wrong, right]) => {
    expect(outline(await addingToWidget(wrong, build))).toEqual(HIDES);
    expect(outline(await addingToWidget(right, build))).toEqual([]);
  });

  test('comes from the config first', async () => {
    expect(outline(await addingToWidget(OLD, QT5, { config: { qt: '6' } }))).toEqual(HIDES);
    expect(outline(await addingToWidget('void hide(int);', QT5, { config: { qt: 'off' } }))).toEqual([]);
  });

  test.for([
    {},
    { 'lib/CMakeLists.txt': 'find_package(Qt5)' },
    { 'CMakeLists.txt': 'find_package(Qt6 QUIET)\nfind_package(Qt${MAJOR})' },
  ])('where it is open, only what holds in both is reported', async (build) => {
    for (const member of [OLD, NEW]) {
      expect((await addingToWidget(member, build)).findings).toEqual([]);
      expect((await scan({ ...build, 'a.h': widget(member) })).findings).toEqual([]);
    }
    expect(outline(await addingToWidget('void enterEvent(int);', build))).toEqual(HIDES);
    expect((await scan({ ...build, 'a.h': widget(`${NEW} void hide(int);`) })).findings).toMatchObject([
      { members: ['hide'] },
    ]);
  });

  test.for([
    ['< QT_VERSION_CHECK(6, 0, 0)', NEW, OLD],
    ['>= QT_VERSION_CHECK(6, 0, 0)', OLD, NEW],
    ['>= 0x060700', OLD, NEW],
  ])('a branch for QT_VERSION %s is held against that version', async ([condition, wrong, right]) => {
    const branch = (member) => ({ 'a.h': widget(`\n#if QT_VERSION ${condition}\n${member}\n#endif`) });
    expect(outline(await review(branch(''), branch(wrong)))).toEqual(['hidden-overload Panel a.h:6']);
    expect(outline(await review(branch(''), branch(right)))).toEqual([]);
  });
});

test("Qt's configuration macros have their values, in a repository that uses Qt", async () => {
  const text = `#if defined(Q_OS_LINUX) && QT_VERSION_MAJOR == 6 && QT_CONFIG(menu)\nclass Here {};\n#endif
#ifdef Q_OS_WIN\nclass There {};\n#endif\n`;
  const namesIn = async (files) => (await hierarchy(files)).classes.map(({ name }) => name);
  expect(await namesIn({ ...QT6, 'a.h': `#include <QtGlobal>\n${text}` })).toEqual(['Here']);
  expect(await namesIn({ ...QT6, 'a.h': `#include "quadtree.h"\n${text}` })).toEqual([]);
});

test('no config brings a generated form into sight', async () => {
  const { unknown } = await adding('class A : public QWidget, Ui::A', 'void f();');
  expect(unknown.map(({ hint }) => hint)).toEqual([undefined]);
});

test.for([
  [{}, 'dependencies: [{ repo: OWNER/NAME }]'],
  [{ 'codec.h': '#ifdef WITH_CODEC\nclass API Codec {};\n#endif\n' }, 'defines: { WITH_CODEC: 1 }'],
])('an unseen base comes with the line of config that would help', async ([others, hint]) => {
  const { unknown } = await adding('#include "codec.h"\nclass A : public Codec', 'void f();', others);
  expect(unknown).toMatchObject([{ class: 'A', hint }]);
});
