// A scan meets faults that have lived in working code, so it asks for more than a review does.
import { describe, expect, test } from 'vitest';
import { review, scan } from '../support/analysis.js';

const verdictsOf = ({ findings }) =>
  findings.map(({ rule, severity, quietBecause }) => [`${rule} ${severity}`, quietBecause].filter(Boolean).join(': '));
const scanned = async (files) => verdictsOf(await scan(files));
const added = async (files) => verdictsOf(await review({ 'README.md': '\n' }, files));

const BASE = 'struct Base { void put(int); };\n';
const DERIVED = '#include "base.h"\nstruct Derived : Base { void put(); };\n';

describe('a class for the use of its own project', () => {
  test.for([
    ['`tests`', { 'base.h': BASE, 'tests/derived.h': DERIVED }],
    ['`detail`', { 'base.h': BASE, 'include/lib/detail/derived.h': DERIVED }],
    ['not in `include`', { 'include/base.h': BASE, 'src/derived.h': DERIVED }],
    ["a program's folder", { 'base.h': BASE, 'app/ui/derived.h': DERIVED, 'app/main.cpp': 'int main() {}\n' }],
    ['`Base` is exported', { 'base.h': BASE.replace('Base', 'LIB_API Base'), 'derived.h': DERIVED }],
  ])('is a note in a scan, and a warning in a review: %s', async ([reason, files]) => {
    expect(await scanned(files)).toEqual([expect.stringMatching(`^hidden-overload note: .*${reason}`)]);
    expect(await added(files)).toEqual(['hidden-overload warning']);
  });

  test.for([
    ['is in `include`', { 'include/base.h': BASE, 'include/derived.h': DERIVED }],
    ['lies beside a program at the root', { 'base.h': BASE, 'derived.h': DERIVED, 'main.cpp': 'int main() {}\n' }],
    ['is exported itself', { 'include/base.h': BASE, 'src/derived.h': DERIVED.replace('Derived', 'LIB_API Derived') }],
    [
      'needs no exporting',
      { 'base.h': BASE.replace('Base', 'LIB_API Base'), 'derived.h': DERIVED.replace('put();', 'put() {}') },
    ],
  ])('is not one that %s', async ([, files]) => {
    expect(await scanned(files)).toEqual(['hidden-overload warning']);
  });

  test('still gets an error for a harmed use', async () => {
    const use = '#include "derived.h"\nvoid use(Derived& d) { d.put(1); }\n';
    expect(await scanned({ 'base.h': BASE, 'tests/derived.h': DERIVED, 'tests/use.cpp': use })).toEqual([
      'hidden-overload error',
    ]);
  });
});

describe("the build's install rules", () => {
  const scannedWith = (build) => scanned({ 'src/base.h': BASE, 'src/derived.h': DERIVED, ...build });
  const LISTED = 'install(FILES ${PUBLIC} DESTINATION include)';

  test.for([
    ['a program alone', { 'CMakeLists.txt': 'add_executable(app src/derived.h)\ninstall(TARGETS app)' }],
    ['other headers by name', { 'CMakeLists.txt': `set(PUBLIC src/base.h) # src/derived.h\n${LISTED}` }],
    [
      'another list than the one that has it',
      { 'CMakeLists.txt': `set(ALL src/derived.h)\nset(API src/base.h)\nlist(APPEND PUBLIC \${API})\n${LISTED}` },
    ],
    ['another folder', { 'CMakeLists.txt': 'install(DIRECTORY ${PROJECT_SOURCE_DIR}/api DESTINATION include)' }],
    ['other files', { 'CMakeLists.txt': 'install(DIRECTORY src DESTINATION share FILES_MATCHING PATTERN "*.lua")' }],
    ['what another folder gathers', { 'CMakeLists.txt': '', 'api/CMakeLists.txt': `file(GLOB PUBLIC *.h)\n${LISTED}` }],
    ['a program, by Automake', { 'Makefile.am': 'bin_PROGRAMS = app\nnoinst_HEADERS = src/derived.h' }],
    ['other headers, by Meson', { 'meson.build': "install_headers('src/base.h')" }],
  ])('make a note of a header where they install %s', async ([, build]) => {
    expect(await scannedWith(build)).toEqual([expect.stringMatching('^hidden-overload note: .*does not install')]);
  });

  test.for([
    ['nothing', { 'CMakeLists.txt': 'add_library(lib INTERFACE)' }],
    ['it by name', { 'CMakeLists.txt': `set(PUBLIC src/derived.h)\n${LISTED}` }],
    ['it in a loop', { 'CMakeLists.txt': `set(PUBLIC a.h)\nforeach(PUBLIC src/derived.h)\n${LISTED}\nendforeach()` }],
    ['it by a wildcard', { 'CMakeLists.txt': `file(GLOB_RECURSE PUBLIC "*.h")\n${LISTED}` }],
    ['names made from others', { 'CMakeLists.txt': `string(REPLACE ".cpp" ".h" PUBLIC \${SOURCES})\n${LISTED}` }],
    ['its folder', { 'CMakeLists.txt': '', 'src/CMakeLists.txt': 'install(DIRECTORY . DESTINATION include)' }],
    ['any folder', { 'CMakeLists.txt': '', 'cmake/Add.cmake': 'install(DIRECTORY "${folder}" DESTINATION include)' }],
    ['by another command', { 'CMakeLists.txt': 'install(TARGETS lib)\nacme_install_headers()' }],
    ['a file set', { 'CMakeLists.txt': 'target_sources(lib src/derived.h)\ninstall(TARGETS lib FILE_SET HEADERS)' }],
    ['it by Automake', { 'Makefile.am': 'nobase_include_HEADERS = src/derived.h' }],
    ['its folder by Meson', { 'meson.build': "library('a', install : true)\ninstall_subdir('src')" }],
    ['only a bundled project', { 'zip/CMakeLists.txt': 'install(TARGETS zip)' }],
  ])('leave it a warning where they install %s', async ([, build]) => {
    expect(await scannedWith(build)).toEqual(['hidden-overload warning']);
  });
});

test.for([
  [
    'hidden-overload',
    'protected helper',
    'class Base { protected: void put(int); };\nstruct Derived : Base { void put(); };',
  ],
  [
    'hidden-overload',
    'overrides an interface',
    `struct Sink { virtual ~Sink(); virtual void put(int) = 0; };
     struct Base : Sink { void put(int) override; virtual void put(int, int) = 0; };
     struct Derived : Base { void put(int, int) override; };`,
  ],
  [
    'hidden-overload',
    'of the standard library',
    '#include <vector>\nstruct Row : std::vector<int> { void resize(const char* name); };',
  ],
  [
    'hidden-overload',
    'in use without harm',
    `${BASE}struct Derived : Base { void put(); };\ninline void use(Derived& d) { d.put(); }`,
  ],
  ['hidden-overload', 'is static', 'struct Base { static void put(int); };\nstruct Derived : Base { void put(); };'],
  ['hidden-overload', 'typed pointer', 'struct List { void add(void*); };\nstruct Names : List { void add(char*); };'],
  [
    'hidden-overload',
    'with a using-declaration',
    'struct A { void put(int); };\nstruct B { void put(); };\nstruct Both : A, B { using A::put; };',
  ],
  [
    'repeated-base',
    'all its arguments',
    `struct Range { int least; };
     struct Time : Range {};
     struct Mass : Range {};
     template <class... Parts> struct All : Parts... {};
     struct Peak : All<Time, Mass> {};`,
  ],
  ['shadowed-field', 'another value', 'struct Base { int size = 1; };\nstruct Derived : Base { int size = 2; };'],
  ['shadowed-field', 'another type', 'struct Base { int size; };\nstruct Derived : Base { double size; };'],
  [
    'changed-default-argument',
    'both defaults are written out',
    `struct Base { virtual ~Base(); virtual int wait(int ms = 1); };
     struct Derived : Base { int wait(int ms = 2) override { return ms; } };`,
  ],
  [
    'incomplete-copy',
    'on purpose',
    `struct Brush {
       int width, colour, opacity;
       Brush(const Brush& b) : width(b.width), colour(b.colour), opacity(b.opacity) {}
       Brush& operator=(const Brush& b) { width = b.width; colour = b.colour; return *this; }
     };`,
  ],
])('%s is a note in a scan, and a warning in a review: %s', async ([rule, reason, code]) => {
  const files = { 'a.h': `${code}\n` };
  expect(await scanned(files)).toContainEqual(expect.stringMatching(`^${rule} note: .*${reason}`));
  expect(await added(files)).toEqual([`${rule} warning`]);
});

test.for([
  [
    'hidden-overload',
    'a hider that would take the calls of the hidden function',
    'struct Base { void put(double); };\nstruct Derived : Base { void put(int); };\ninline void use(Derived& d) { d.put(1); }',
  ],
  [
    'shadowed-field',
    'two pointers, which may be one object',
    'struct A {};\nstruct B : A {};\nstruct Base { A* part; };\nstruct Derived : Base { B* part; };',
  ],
  [
    'incomplete-copy',
    'a constructor that leaves out what the assignment takes',
    `struct Brush {
       int width, colour, opacity;
       Brush(const Brush& b) : width(b.width), colour(b.colour) {}
       Brush& operator=(const Brush& b) { width = b.width; colour = b.colour; opacity = b.opacity; return *this; }
     };`,
  ],
])('%s still warns in a scan of %s', async ([rule, , code]) => {
  expect(await scanned({ 'a.h': `${code}\n` })).toEqual([`${rule} warning`]);
});

test('a reference that shadows a reference is a note in a scan', async () => {
  const files = {
    'a.h':
      'struct Base { Base(int& n) : size(n) {} int& size; };\nstruct Kind : Base { Kind(int& n) : Base(n), size(n) {} int& size; };\n',
  };
  expect(await scanned(files)).toEqual([expect.stringMatching('^shadowed-field note: both are references')]);
  expect(await added(files)).toEqual(['shadowed-field warning']);
});

test('a field that many siblings redeclare is a convention', async () => {
  const family = (count) => ({
    'a.h': `struct Base { int size; };\n${Array.from({ length: count }, (_, i) => `struct Kind${i} : Base { int size; };\n`).join('')}`,
  });
  expect(new Set(await scanned(family(5)))).toEqual(new Set(['shadowed-field warning']));
  expect(new Set(await scanned(family(6)))).toEqual(new Set(['shadowed-field note: many of its siblings do the same']));
});

describe('a scan takes old code to compile', () => {
  const STORE = 'struct Store { virtual ~Store(); virtual void put(int) = 0; };\n';
  const MAKE = 'inline Store* make() { return new Disk; }\n';

  test('but reports a class that is plainly abstract', async () => {
    expect(await scanned({ 'a.h': `${STORE}struct Disk : Store {};\n${MAKE}` })).toEqual(['accidental-abstract error']);
  });

  test('where the class is a base of others', async () => {
    const files = { 'a.h': `${STORE}struct Disk : Store {};\nstruct Tape : Disk { void put(int); };\n${MAKE}` };
    expect(await scanned(files)).toEqual([]);
    expect(await added(files)).toEqual(['accidental-abstract error']);
  });

  test('where a branch that was not taken may implement the function', async () => {
    const disk = 'struct Disk : Store {\n#if HAS_DISK\n  void put(int);\n#endif\n};\n';
    expect(await scanned({ 'a.h': STORE + disk + MAKE })).toEqual([]);
  });

  test('where the code that makes the class does not include it', async () => {
    const files = { 'a.h': `${STORE}struct Disk : Store {};\n`, 'b.cpp': 'void* make() { return new Disk; }\n' };
    expect(await scanned(files)).toEqual([]);
  });

  test("where a test's file may mean a mock of the same header", async () => {
    const files = {
      'lib/base.h': BASE,
      'lib/derived.h': DERIVED,
      'checks/one/use.cpp': '#include <lib/derived.h>\nvoid use(Derived& d) { d.put(1); }\n',
    };
    expect(await scanned(files)).toEqual(['hidden-overload error']);
    const mock = { 'checks/mock/derived.h': 'struct Derived { void put(int); };\n' };
    expect(await scanned({ ...files, ...mock })).toEqual([expect.stringMatching('^hidden-overload note')]);
  });
});

test.for([
  [
    'a pure virtual function of a repeated interface',
    'ambiguous-lookup warning',
    `struct Seekable { virtual ~Seekable(); virtual void seek(int) = 0; };
     struct Input : Seekable {};
     struct Output : Seekable {};
     struct File : Input, Output {};`,
  ],
  [
    'a field over a deprecated one',
    "shadowed-field note: the base's field is deprecated",
    'struct Base { [[deprecated]] int size; };\nstruct Derived : Base { int size; };',
  ],
  [
    'a stream that is its own buffer',
    "ambiguous-lookup note: the standard's stream and buffer classes share that name",
    '#include <ostream>\n#include <streambuf>\nstruct Log : std::streambuf, std::ostream {};',
  ],
  [
    'a default that names its class',
    'changed-default-argument note: the default only names its class',
    `struct Base { virtual ~Base(); virtual const char* save(const char* tag = "Base"); };
     struct Derived : Base { const char* save(const char* tag = "Derived") override { return tag; } };`,
  ],
])('%s gives %s', async ([, verdict, code]) => {
  expect(await scanned({ 'a.h': `${code}\n` })).toContain(verdict);
});

test.for([
  ['', 'Move `state` too.'],
  ['const ', 'Move `state` too, for which it must lose its `const`.'],
])('the advice for a %spointer that a move leaves out can be followed', async ([qualifier, advice]) => {
  const { findings } = await scan({
    'writer.h': `#include <memory>
struct State;
class Writer {
 public:
  Writer();
  ~Writer();
  int get() const;
  void set(int n);
  Writer& operator=(Writer&& other) { id = other.id; return *this; }
 private:
  int id = 0;
  ${qualifier}std::unique_ptr<State> state;
};
`,
    'writer.cpp':
      '#include "writer.h"\nstruct State { int n; };\nWriter::Writer() : state(new State) {}\nWriter::~Writer() {}\nint Writer::get() const { return state->n; }\nvoid Writer::set(int n) { state->n = n; }\n',
  });
  expect(findings.map((each) => each.advice)).toEqual([advice]);
});
