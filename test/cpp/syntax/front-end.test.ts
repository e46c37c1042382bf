import { expect, test } from 'vitest';
import { hierarchy, outline, review } from '../../support/analysis.js';

async function membersOf(source, name = 'A') {
  const { classes } = await hierarchy({ 'a.h': source });
  return classes.find((each) => each.name === name)?.members.map((member) => member.name);
}

test.for([
  ['API int f(); static API const char* g(IN int x);', ['f', 'g']],
  ['DEPRECATED("no") void f() OVERRIDE; int n GUARDED_BY(lock);', ['f', 'n']],
  ['DECLARE_DYNAMIC(A)\n A(); SOME_MACRO\n virtual ~A();', ['A', '~A']],
  ['HRESULT\n f(); API(int) g(); STDMETHOD(h)(int) PURE;', ['f', 'g', 'h']],
  ['void f(const B* const = make(), int const = 0, const B& = {});', ['f']],
  ['void f(); @@ not C++ ?; void g();', ['f', 'g']],
  ['void f(void (A::*)(int), int A::* = nullptr); void (*g)(int); int (max)();', ['f', 'g', 'max']],
  [
    'explicit(true) operator const char*() const; bool operator<=>(A) const = default; void* operator new[](unsigned long);',
    ['operator const char*', 'operator<=>', 'operator new[]', 'operator=='],
  ],
  [
    'template <class T> requires (sizeof(T) > 1) && C<T> [[nodiscard]] auto f(T t = {}) noexcept(true) -> int requires D<T> { return 0; }',
    ['f'],
  ],
  [
    'template <int N, bool B = N < 5> enable_if_t<(N > 1), V<V<int>>> f(); int a : 3, b{1}, c = x<1, 2>::y;',
    ['f', 'a', 'b', 'c'],
  ],
  ['union { int i; float x; }; enum { k } e; typedef struct { int z; } T, *P;', ['i', 'x', 'k', 'e', 'T', 'P']],
  ['A() try : a{1}, b(2) { } catch (...) { } void f(this A& self); friend void g() {}', ['A', 'f']],
  [
    'Q_OBJECT Q_PROPERTY(int x READ x) public slots: void f(); signals: void g(); private: Q_DISABLE_COPY(A)',
    ['staticMetaObject', 'metaObject', 'qt_metacast', 'qt_metacall', 'tr', 'f', 'g', 'A', 'operator='],
  ],
  [
    'GENERATED_BODY()\n public: UFUNCTION(BlueprintCallable) void f(); UPROPERTY(Category = "x") class UMesh* mesh;',
    ['f', 'mesh'],
  ],
  [
    'MOCK_METHOD((pair<int, int>), f, ((map<int, int>), int), (const, override)); MOCK_CONST_METHOD1(g, void(int));',
    ['f', 'g'],
  ],
])('reads the members of: %s', async ([body, expected]) => {
  expect(await membersOf(`class API_EXPORT A final {\n${body}\n};`)).toEqual(expected);
});

test('a class that has a part that cannot be read is listed as known in part', async () => {
  const { unknown } = await review({}, { 'a.h': 'struct A : Plugin {\n  DECLARE_THINGS(A)\n};\n' });
  expect(unknown.map(({ line, reason }) => `${line} ${reason}`)).toEqual([
    '1 its base `Plugin` is not in the repository',
    '2 `DECLARE_THINGS` could not be read, so it may have more members',
  ]);
});

test('headers that define and undefine macros work however often they are included', async () => {
  const wrapped = (body) => `#include "begin.inc"\n${body}\n#include "end.inc"\n`;
  const parts = Array.from({ length: 30 }, (_, i) => `part${i}.h`);
  const { classes } = await hierarchy({
    'begin.inc': '#pragma push_macro("SPACE")\n#undef SPACE\n#define SPACE lib\n',
    'end.inc': '#pragma pop_macro("SPACE")\n',
    ...Object.fromEntries(parts.map((path) => [path, `#pragma once\n${wrapped('')}`])),
    'a.h': `#define SPACE user\n${wrapped(`${parts.map((path) => `#include "${path}"\n`).join('')}namespace SPACE { struct A {}; }`)}namespace SPACE { struct B {}; }\n`,
  });
  expect(classes.map(({ name }) => name)).toEqual(['lib::A', 'user::B']);
});

test('unguarded headers that include each other twice over end at once', async () => {
  const level = (i) => [`h${i}.h`, `#undef M\n#define M ${i}\n${`#include "h${i + 1}.h"\n`.repeat(2)}`];
  const files = Object.fromEntries(Array.from({ length: 60 }, (_, i) => level(i)));
  expect((await hierarchy({ ...files, 'a.h': '#include "h0.h"\nstruct A {};\n' })).classes).toHaveLength(1);
});

test("conditions see what the system's headers define", async () => {
  const source = 'struct A {\n#if defined(_POSIX_THREADS) && UINT_MAX == 0xffffffff\nvoid lock();\n#endif\n};';
  expect(await membersOf(source)).toEqual(['lock']);
});

test.for([
  ['macros', '#define HAS_LOG 1\n#include "part.h"', '#if HAS_LOG\nstruct Log {};\n#endif', 'Log'],
  ['namespace', 'namespace lib {\n#include "part.h"\n}', 'struct Log {};', 'lib::Log'],
])("a header that leans on its includer gets that file's %s", async ([, includer, part, expected]) => {
  const { classes } = await hierarchy({ 'all.h': `${includer}\n`, 'part.h': `#pragma once\n${part}\n` });
  expect(classes.map(({ name }) => name)).toEqual([expected]);
});

test('including the header that a file leaned on makes no old fault new', async () => {
  const log = 'struct Sink { void put(int); };\nstruct Log : Sink {\n#if HAS_TEXT\n  void put(char*);\n#endif\n};\n';
  const files = {
    'all.h': '#include "config.h"\n#include "log.h"\n',
    'config.h': '#pragma once\n#define HAS_TEXT 1\n',
    'log.h': log,
  };
  expect(outline(await review(files, { 'log.h': `#include "config.h"\n${log}` }))).toEqual([]);
});

const BASE = 'struct Base { void put(int); };\n';

test.for([
  ['a macro that wraps its key', '#define ALIGNED(key) key\nALIGNED(struct)\nDerived : Base { void put(int); };'],
  ['a macro that is its key', '#define LIB_STRUCT struct\nLIB_STRUCT Derived : Base { void put(int); };'],
  ['a macro that pastes its name', '#define MAKE(name) struct name##ved : Base { void put(int); };\nMAKE(Deri)'],
  ['a macro that is its base', '#define PARENT Base\nstruct Derived : PARENT { void put(int); };'],
  [
    'a member alias of a parameter',
    'struct Traits { using Parent = Base; };\ntemplate <class T> struct Via : T::Parent {};\nstruct Derived : Via<Traits> { void put(int); };',
  ],
  [
    'a list of types',
    'template <class...> struct List;\ntemplate <class> struct All;\ntemplate <class... T> struct All<List<T...>> : T... {};\nstruct Derived : All<List<Base>> { void put(int); };',
  ],
  ['a default argument', 'template <class T = Base> struct Via : T {};\nstruct Derived : Via<> { void put(int); };'],
])('a subclass in another file is found through %s', async ([, source]) => {
  const lines = source.split('\n');
  const last = lines.length - (source.includes('ALIGNED') ? 2 : 1);
  const helpers = Object.fromEntries(
    lines
      .slice(0, last)
      .map((line, i) => [`helper${i}.h`, `#include "base.h"\n${i ? `#include "helper${i - 1}.h"` : ''}\n${line}\n`]),
  );
  const files = {
    'base.h': BASE,
    ...helpers,
    'derived.h': `#include "helper${last - 1}.h"\n${lines.slice(last).join('\n')}\n`,
  };
  expect(outline(await review(files, { 'base.h': `struct Base { void put(int);\n void put(); };\n` }))).toEqual([
    'hidden-overload Derived base.h:2',
  ]);
});

test.for([
  '#ifdef _WIN32',
  '#if defined(__APPLE__) && !defined(NO_UI)',
  '#if VERSION >= 0x0502',
  '#ifndef __GNUC__',
  '#if ENABLED\n#else\n#if LEVEL == 3',
])('a change under %j is reviewed', async (condition) => {
  const source = (added) =>
    `#define ENABLED 1\n${BASE}struct Derived : Base {\n${condition}\n${added}\n${'#endif\n'.repeat(condition.match(/#if/g).length)}};\n`;
  expect(outline(await review({ 'a.h': source('') }, { 'a.h': source('void put();') }))).toEqual([
    `hidden-overload Derived a.h:${4 + condition.split('\n').length}`,
  ]);
});

test("a change to one platform's header is reviewed under that platform", async () => {
  const files = {
    'impl_posix.h': 'struct Impl { void lock(); };\n',
    'impl_win.h': 'struct Impl {\n  void lock();\n};\n',
    'mutex.h':
      '#ifdef _WIN32\n#include "impl_win.h"\n#else\n#include "impl_posix.h"\n#endif\nstruct Mutex : Impl { void lock(); };\n',
  };
  expect(
    outline(await review(files, { 'impl_win.h': 'struct Impl {\n  void lock();\n  void lock(int);\n};\n' })),
  ).toEqual(['hidden-overload Mutex impl_win.h:3']);
});
