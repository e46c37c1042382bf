// Each sign of intent, beside the nearest code that lacks it.
import { expect, test } from 'vitest';
import { scan } from '../support/analysis.js';

const scanned = async (files) =>
  (await scan(typeof files === 'string' ? { 'a.h': `${files}\n` } : files)).findings.map(
    ({ severity, quietBecause }) => `${severity}${quietBecause ? `: ${quietBecause}` : ''}`,
  );

const PUT = 'struct Base { void put(int); };\n';
const hiding = (above) => `struct Base {\n${above}\n  void put(int);\n};\nstruct Derived : Base { void put(char); };`;
const actions = (body) => `
struct Action { virtual ~Action(); virtual int operator()(int*) = 0; virtual int operator()(const int* p) ${body} };
struct Draw : Action { int operator()(int*) override; };
struct Save : Action { int operator()(int*) override; };`;
const brush = (comment) => `struct Brush {
  int width, colour, opacity;
  ${comment}
  Brush(const Brush& b) : width(b.width), colour(b.colour) {}
  Brush& operator=(const Brush& b) { width = b.width; colour = b.colour; opacity = b.opacity; return *this; }
};`;
const tool = (more) => ({
  'lib/base.h': PUT,
  'fit/derived.h': '#include "lib/base.h"\nstruct Derived : Base { void put(char); };\n',
  'fit/fit.cpp': '#include "derived.h"\nint main() {}\n',
  ...more,
});
const selections = (constructor) => `
class Selection { protected: int* item; public: int get() const { return *item; } };
struct One : Selection { One(int* p) { item = p; } };
struct None : Selection { ${constructor} };`;
const stepping = (parameters, args) => `
struct Solver { virtual ~Solver(); virtual void step(int); };
struct Euler : Solver { void step(${parameters}); };
inline void use(Euler& e) { e.step(${args}); }`;
const indexed = (body) => `struct Row { int operator[](int); };\nstruct Table : Row { int operator[](char) ${body} };`;
const usedBy = (code) => ({
  'a.h': `${PUT}struct Derived : Base { void put(); };\n`,
  'b.cpp': `#include "a.h"\n${code}\n`,
});
const under = (condition) => `struct Base { int at; };\n#if ${condition}\nstruct Cursor : Base { int at; };\n#endif\n`;
const shown = (name) => ({
  'src/a.h': `${PUT}struct Derived : Base { void put(char); };\n`,
  'src/a.cpp': '#include "a.h"\nBase* make() { return new Derived; }\n',
  'examples/use.cpp': `#include "src/a.h"\nvoid use(${name}&) {}\n`,
});
const logger = (access) =>
  `class Log { struct State { int n; }; State* state; public: Log() : state(new State) {} ${access}: ~Log() { delete state; } };`;
const picking = (body) => `struct A; struct B; struct C; struct D; void count();
struct Visitor { virtual ~Visitor(); ${[...'ABCD'].map((type) => `virtual void visit(${type}&) ${body}`).join(' ')} };
struct Printer : Visitor { void visit(A&) override; };`;
const objective = (result) => `
template <class T> struct Function { virtual ~Function(); virtual int value(int x, int*) { return ${result}; } };
struct Energy : Function<Energy> { int value(int x); };`;
const stateful = (type) => `
class Action { protected: struct State; State* state; };
class Drawing : public Action { ${type} state; };`;
const mesh = (stale) => ({
  'mesh.h': `class Mesh {
 public:
  Mesh(); Mesh(const Mesh& other); Mesh& operator=(const Mesh&) = delete; ~Mesh();
  int draw(); void resize(int n);
 private:
  struct State; int size = 0; bool isStale = true; State* state;
};
`,
  'mesh.cpp': `#include "mesh.h"
struct Mesh::State { int buffer = 0; };
Mesh::Mesh() : state(new State) {}
Mesh::Mesh(const Mesh& other) : size(other.size), isStale(${stale}), state(new State) {}
Mesh::~Mesh() { delete state; }
void Mesh::resize(int n) { size = n; isStale = true; }
int Mesh::draw() { if (isStale) state->buffer = size; isStale = false; return state->buffer; }
`,
});
const squelch = (offered) => `
struct Named { int id; };
struct Block : Named { virtual ~Block(); };
struct Gate : virtual Block { virtual void open() = 0; };
struct Power : ${offered === 'Gate' ? 'Gate' : 'virtual Block'} {};
struct Ramp : Gate { void open() override; virtual void update() = 0; };
class Squelch : public Power, Ramp { public: void open() override; void update() override; };`;
const plugin = (comment) => `/** Takes text. */
struct Sink { virtual ~Sink(); virtual void write(const char*, int) = 0; virtual void write(char c) { write(&c, 1); } };
${comment}
struct FileSink : Sink { void write(const char*, int) override; };`;
const backend = (macro) => ({
  'sink.h': `#define API
struct Sink { virtual ~Sink(); virtual void write(const char*, int) = 0; virtual void write(char c) { write(&c, 1); } };
struct ${macro} FileSink : Sink { void write(const char*, int) override; };\n`,
  'log.cpp': '#include "sink.h"\nvoid log(Sink& sink) { sink.write(\'a\'); }\n',
});
const refreshing = (use) => ({
  'a.h': 'struct Force { int size() const; };\nstruct Spring : Force { int size(); };\n',
  'b.cpp': `#include "a.h"\nvoid use(const Force& force) { ${use} }\n`,
});
const record = (
  access,
) => `struct Block { int length; int size() const { return length; } bool operator==(const Block& b) const { return length == b.length; } };
struct Record : Block { Record(); ${access}: Record(const Record&) {} };`;
const shelved = (others) => ({
  'CMakeLists.txt': `add_library(lib ${others.map((name) => `src/${name}.cpp`).join(' ')})`,
  ...Object.fromEntries(others.map((name) => [`src/${name}.cpp`, '\n'])),
  'old/b.cpp': built('')['b.cpp'],
});
const made = (access) =>
  `class Log { struct State { int n; }; State* state; ${access}: Log() : state(new State) {} public: ~Log() { delete state; } };`;
const joining = (macro) => ({
  'a.h': `#define API\nstruct Undoable { int id(); };\nstruct Drawable { int id(); };\nstruct ${macro} Move : Undoable, Drawable {};\n`,
  'b.cpp': '#include "a.h"\nint use(Undoable& action) { return action.id(); }\n',
});
const renderer = (more) => ({
  'core/include/base.h': PUT,
  'gl/include/derived.h': '#include "base.h"\nstruct Derived : Base { void put(char); };\n',
  ...more,
});
const comparing = (result) => `struct Body { bool same() const; };
struct Range { bool same() const; };
struct Rule : Body, Range { bool matches() const { return ${result}; } };`;
const counting = (release) => `class Shared {
  struct Count { int n = 1; };
  Count* count;
 protected:
  void drop() { if (--count->n) count = nullptr; }
 public:
  Shared() : count(new Count) {}
  Shared(const Shared& other) : count(other.count) { ++count->n; }
  Shared& operator=(const Shared&) = delete;
  virtual ~Shared() { delete count; }
  virtual int size() = 0;
};
struct Row : Shared { ~Row() { ${release} } int size() override; };`;
const channel = (body) => `struct Message { int size; };
struct Channel { virtual ~Channel(); virtual void log(const Message&) = 0; virtual void log(Message&& m) { ${body} } };
struct Console : Channel { void log(const Message&) override; };`;
const owning = (kind) =>
  `struct Pool {};\nstruct Bag ${kind} {};\nstruct Base { Pool* owner; };\nstruct Kind : Base { Bag* owner; };`;
const reader = (access) => `class Reader {
  struct Format { int order; };
  Format* format;
 public:
  Reader() : format(new Format) {}
  ~Reader() { delete format; }
  void operator=(const Reader&) = delete;
 ${access}:
  Reader(const Reader&) {}
};`;
const nesting = (access) => `${PUT}class Outer { ${access}: struct Inner : Base { void put(char); }; };`;
const built = (sources) => ({
  'CMakeLists.txt': `add_library(lib ${sources}\n)`,
  'a.cpp': '\n',
  'b.cpp':
    'struct Store { virtual ~Store(); virtual void put() = 0; };\nstruct Disk : Store {};\nStore* make() { return new Disk; }\n',
});
const wrapping = (call) =>
  `struct Base { void put(double); void put(int); };\nstruct Derived : Base { void put(char) { ${call} } };`;
const visitor = (type) =>
  `struct Visitor { virtual ~Visitor(); virtual void see(int); };\ntemplate <class T> struct One : Visitor { void see(const ${type}&); };`;
const blocking = (body) => `${PUT}struct Derived : Base { void put(char) { ${body} } };`;
const weighing = (result) => `
struct Scale { virtual ~Scale(); int weigh(int n) { return ${result}; } virtual int weigh(double) = 0; };
struct Flat : Scale { int weigh(double) override; };`;
const FAILURE = '#include <stdexcept>\nclass Failure : std::exception {};\n';
const printing = (call) => `
struct Printer { virtual ~Printer(); virtual void print(); void print(int); };
struct Laser : Printer { void print() override { ${call} } };
struct Ink : Printer { void print() override; };`;
const reading = (call) => `
struct Element { template <class T, class = void> void read() { ${call} } };
struct Plain : Element { template <class T> void read(); };`;
const chunk = (call) => `
struct Chunk { virtual ~Chunk(); virtual void read(int from) = 0; virtual void read(int from, int to) { ${call} } };
struct Header : Chunk { void read(int) override; };`;
const signal = (access) => `
class Signal {
  struct Burst { int n; };
 public:
  Signal() : burst(nullptr) {}
  Signal(const Signal& other) : burst(new Burst(*other.burst)) {}
  ~Signal() { delete burst; }
  void operator=(const Signal&) = delete;
 ${access}:
  Burst* burst;
};`;
const stamped = (member) => `#define PRINTS void print(int) override;
struct Unit { virtual ~Unit(); virtual void print(int) = 0; void print(); };
struct Node : Unit { ${member} };`;
const retired = (sources) => ({
  ...built(sources),
  'b.h': `${hiding('')}\n`,
  'b.cpp': '#include "b.h"\nvoid Derived::put(char) {}\n',
});
const manager = (access) => ({
  'a.h': `#include <memory>\nclass Manager { struct Impl; std::unique_ptr<Impl> p; ${access}: Manager(); public: ~Manager() = default; };\n`,
  'a.cpp': '#include "a.h"\nstruct Manager::Impl {};\nManager::Manager() : p(new Impl) {}\n',
});
const rivals = (parameter, head = '') => ({
  'a.cpp': `#include "a.h"\n${head}struct Calls { static int run(int) { return 1; } };\nint a() { return 1; }\n`,
  'b.cpp': `#include "b.h"\n${head}struct Calls { static int run(${parameter}) { return 2; } };\nint b() { return 2; }\n`,
  'a.h': 'int a();\n',
  'b.h': 'int b();\n',
  'main.cpp': '#include "a.h"\n#include "b.h"\nint main() { return a() + b(); }\n',
});

test.for([
  ['is deprecated', hiding('  /** @deprecated Use write. */'), hiding('  int old; // deprecated')],
  ['is deprecated', hiding('  // These still work, but\n  // are deprecated.'), hiding('  // are deprecated\n')],
  ['out of the manual', hiding('  /// \\cond'), hiding('  /// \\cond\n  /// \\endcond')],
  [
    'keep it out of the manual',
    `${PUT}/** \\internal */\nstruct Derived : Base {\n  void put(char);\n};`,
    `${PUT}/** A sink. */\nstruct Derived : Base {\n  void put(char);\n};`,
  ],
  [
    'documents its own',
    `${PUT}struct Derived : Base {\n  /// Puts a blank.\n  void put();\n};`,
    `${PUT}struct Derived : Base {\n  // To do.\n  void put(char);\n};`,
  ],
  ['optional stub', actions('{ (void)p; return -1; }'), actions('{ return *p; }')],
  [
    'derives from its argument',
    `${PUT}template <class Below> struct Layer : Below { void put(char); };\nusing Top = Layer<Base>;`,
    'template <class T> struct Base { void put(T); };\ntemplate <class T> struct Layer : Base<T> { void put(char); };\nusing Top = Layer<int>;',
  ],
  ["a program's folder", tool(), tool({ 'all.h': '#include "fit/derived.h"\n' })],
  [
    'another type',
    'struct Base { char pad[8]; };\nstruct Derived : Base { char pad[4]; };',
    'struct Base { char pad[8]; };\nstruct Derived : Base { char pad[8]; };',
  ],
  [
    'same argument',
    'struct Base { Base(int n) : size(n) {} int size; };\nstruct Kind : Base { Kind(int n) : Base(n), size(n) {} int size; };',
    'struct Base { Base(int n) : size(n) {} int size; };\nstruct Kind : Base { Kind(int n) : Base(0), size(n) {} int size; };',
  ],
  ['speaks of `opacity`', brush('/// The opacity is not copied.'), brush('/// Copies a brush.')],
  ['no written constructor', selections('None() = default;'), selections('None() {}')],
  ['speaks of `item`', selections('None() { /* Nothing asks it for an item. */ }'), selections('None() {}')],
  [
    'the base is private',
    'struct Base { int at; };\nclass Cursor : Base { int at; };',
    'struct Base { int at; };\nclass Cursor : public Base { int at; };',
  ],
  ['than the virtual one', stepping('char*, int', '0, 0'), stepping('long', '0')],
  ['both are templates', rivals('int', 'template <class T> '), rivals('int')],
  ['a meaning of its own', indexed('{ return 0; }'), indexed(';')],
  [
    'the author knows',
    `#pragma GCC diagnostic ignored "-Woverloaded-virtual"\n${hiding('')}`,
    `#pragma once\n${hiding('')}`,
  ],
  [
    'the author knows',
    `${PUT}struct Derived : Base {\n  // Hides the base's.\n  void put(char);\n};`,
    `${PUT}struct Derived : Base {\n  // Hides the cursor.\n  void put(char);\n};`,
  ],
  [
    'has been in use',
    usedBy('template <class T = Derived> void use(T& t) { t.put(); }'),
    usedBy('void Derived::put() {}'),
  ],
  ['the value of `LIB_VERSION`', under('LIB_VERSION < 3'), under('!defined(NO_CURSOR) || __has_include(<cursor>)')],
  ['the value of `AT_LEAST`', under('!AT_LEAST(2, 8)'), `#define AT_LEAST(a, b) 0\n${under('!AT_LEAST(2, 8)')}`],
  [
    'nothing includes its header',
    { 'tests/a.h': under(1) },
    { 'tests/a.h': under(1), 'tests/a.cpp': '#include "a.h"\n' },
  ],
  [
    'the value of `MAJOR`',
    `#define OLD(n) (MAJOR < n)\n${under('OLD(3)')}`,
    `#define OLD(n) (2 < n)\n${under('OLD(3)')}`,
  ],
  ['no build file names `b.cpp`', built('a.cpp # b.cpp'), built('a.cpp b.cpp'), 'error'],
  ['no build file names `b.cpp`', built('a.cpp'), built('a.cpp *.cpp'), 'error'],
  ['another of the overloads', wrapping('Base::put(1);'), wrapping('')],
  ['may override one of the set', visitor('T'), visitor('char')],
  ['is static', `${PUT}struct Derived : Base { static void put(char); };`, hiding('')],
  ['hiding function is deprecated', `${PUT}struct Derived : Base { [[deprecated]] void put(char); };`, hiding('')],
  ['only `a.cpp` can name', { 'a.cpp': selections('None() {}') }, selections('None() {}')],
  ['only `a.cpp` can name', { 'a.cpp': FAILURE }, FAILURE],
  ["siblings' overrides call", printing('Printer::print(1);'), printing('')],
  ['hands the call', reading('static_cast<T*>(this)->read<T>();'), reading('')],
  ['drops an argument', chunk('read(from);'), chunk('read(from + to);')],
  ['the pointer is public', signal('public'), signal('private'), 'error'],
  ['a macro declares', stamped('PRINTS'), stamped('void print(int) override;')],
  ['no build file names `b.cpp`', retired('a.cpp'), retired('a.cpp b.cpp')],
  ['users cannot construct', manager('private'), manager('public')],
  ['only throws', blocking('throw 1;'), blocking('')],
  ['passes its numbers on', weighing('weigh(double(n))'), weighing('n')],
  ['name only `Base`', shown('Base'), shown('Derived')],
  ['destructor are not public', logger('private'), logger('public'), 'error'],
  ['optional stub', picking('{}'), picking('{ count(); }')],
  ['is given the class', objective('static_cast<T*>(this)->value(x)'), objective('x')],
  ['a member class of its own', stateful('struct State; State*'), stateful('State*')],
  ['sets `isStale`', mesh('true'), mesh('other.isStale')],
  ['a public base offers', squelch('Gate'), squelch('Block')],
  ['it lies in `demos`', { 'demos/a.h': logger('public') }, { 'lib/a.h': logger('public') }, 'error'],
  ['neither documented nor exported', plugin(''), plugin('/** Writes to a file. */')],
  ['no call of that name in the repository misses', backend(''), backend('API')],
  ['has been in use', refreshing('force.size();'), refreshing('')],
  ['only blocks copying', record('protected'), record('public')],
  ['no build file names `b.cpp`', shelved([...'cdef']), shelved(['c']), 'error'],
  ['users cannot construct it', made('private'), made('public'), 'error'],
  ['constructors or destructor', made('protected'), made('public'), 'error'],
  ['it lies in `tests`', { 'tests/include/a.h': made('public') }, { 'include/lib/a.h': made('public') }, 'error'],
  ['uses that name without harm', joining(''), joining('API')],
  ['nothing outside `gl` names it', renderer(), renderer({ 'app/a.cpp': '#include "derived.h"\nDerived* d;\n' })],
  ['by its full name', comparing('Range::same()'), comparing('true')],
  ['may let go of the state', counting('drop();'), counting(''), 'error'],
  ['a protected member class', nesting('protected'), nesting('public')],
  ['still takes them all', channel('log(static_cast<const Message&>(m));'), channel('m.size = 0;')],
  ['a field or a type has the name', `${PUT}struct Derived : Base { int put; };`, hiding('')],
  ['it has another type', owning(''), owning(': Pool')],
  ['only blocks copying', reader('protected'), reader('public'), 'error'],
  ['only static functions', rivals('char*'), rivals('int')],
])('a note says "%s"', async ([reason, meant, unmeant, otherwise = 'warning']) => {
  const notes = await scanned(meant);
  expect(notes).toContainEqual(expect.stringContaining(reason));
  expect(notes.filter((each) => !each.startsWith('note'))).toEqual([]);
  expect(new Set(await scanned(unmeant))).toEqual(new Set([otherwise]));
});

test("a call may find a dependent base's friend through its arguments", async () => {
  const code = (friend) => `
template <class T> struct Ops { static T top(const T& a, const T&) { return a; } ${friend} };
template <class S> struct Matrix : Ops<Matrix<S>> { Matrix norm() const { return top(*this, *this); } };`;
  expect(await scanned(code('friend T top(const T& a, const T&) { return a; }'))).toEqual([]);
  expect(await scanned(code(''))).toHaveLength(1);
});

test('the witness for the copy of an abstract class makes a subclass', async () => {
  const files = (copy) => ({
    'shape.h': `struct Cache;
class Shape { public: Shape(); virtual ~Shape(); virtual void draw() = 0; private: Cache* cache; };
struct Ring : Shape { Ring(); ${copy} void draw() override; };\n`,
    'shape.cpp':
      '#include "shape.h"\nstruct Cache { int n; };\nShape::Shape() : cache(new Cache) {}\nShape::~Shape() { delete cache; }\n',
  });
  const { findings } = await scan(files(''));
  expect(findings).toMatchObject([{ severity: 'error', message: expect.stringContaining('`Ring b(a)`') }]);
  expect(await scanned(files('Ring(const Ring&) = delete; Ring& operator=(const Ring&) = delete;'))).toEqual([
    expect.stringMatching('^note: it is abstract'),
  ]);
});

test('a deletion through the base is no proof where the subclass is cast back to be deleted', async () => {
  const code = (release) => `
struct Update {};
struct Race : Update { int size; };
inline Update* make() { return new Race; }
inline void drop(Update* plain) { delete plain; }
inline void release(Update* update) { ${release} }`;
  expect(await scanned(code('delete static_cast<Race*>(update);'))).toEqual([]);
  expect(await scanned(code('drop(update);'))).toEqual(['error']);
});

test('a header that is not found may complete the type that a file deletes', async () => {
  const files = (include) => ({
    'state.h': 'struct State { ~State(); };\n',
    'view.h':
      'struct State;\nclass View { public: View(const View&) = delete; void operator=(const View&) = delete; ~View(); private: State* state; };\n',
    'view.cpp': `#include "view.h"\n#include ${include}\nView::~View() { delete state; }\n`,
  });
  expect(await scanned(files('"gone.h"'))).toEqual([expect.stringMatching('^note: .*not found')]);
  expect(await scanned(files('<vector>'))).toEqual(['error']);
});

test('an implicit copy of inner code is a note where one source file alone sees it', async () => {
  const use = '#include "pool.h"\n';
  const files = {
    'detail/pool.h':
      'class Pool { public: Pool() : state(new State) {} ~Pool() { delete state; } private: struct State { int n; }; State* state; };\n',
    'detail/a.cpp': use,
  };
  expect(await scanned(files)).toEqual([expect.stringMatching('^note: .*`detail`')]);
  expect(await scanned({ ...files, 'detail/b.cpp': use })).toEqual(['error']);
  expect(await scanned({ ...files, 'detail/a.cpp': `${use}void f() { Pool a; Pool b(a); }\n` })).toEqual(['error']);
});

test('to copy no bytes from a null pointer is no crash, and unlike faults are not called the same', async () => {
  const code = (size) => `#include <cstdlib>
#include <cstring>
class Buffer {
 public:
  Buffer() : data(nullptr), size(0) {}
  Buffer(int n) : data(malloc(n)), size(n) {}
  Buffer(const Buffer& other) : data(malloc(8)), size(other.size) { memcpy(data, other.data, ${size}); }
  Buffer& operator=(Buffer&& other) { data = other.data; size = other.size; other.data = nullptr; return *this; }
  ~Buffer() { free(data); }
 private:
  void* data;
  int size;
};
`;
  const messageFor = async (size) => (await scan({ 'a.h': code(size) })).findings[0].message;
  expect(await messageFor('other.size')).not.toContain('crashes');
  expect(await messageFor('8')).toMatch(/crashes\..* There is a further fault with the move assignment/);
});

test('the advice does not copy one element of an array', async () => {
  const adviceFor = async (made, freed) => {
    const code = `class File { struct Track { int n; }; Track* tracks; public: File() : tracks(new ${made}) {} ~File() { ${freed} tracks; } };\n`;
    return (await scan({ 'a.h': code })).findings[0].advice;
  };
  expect(await adviceFor('Track', 'delete')).toContain('new Track(*other.tracks)');
  expect(await adviceFor('Track[4]', 'delete[]')).not.toContain('new Track');
});

test("a type's name that is a macro in a header which is not included may be any type", async () => {
  const files = {
    'entity.h': 'struct Entity {};\n#define ClientName Entity\n',
    'file.h': 'struct Entity;\nstruct File { virtual ~File(); virtual void open(const Entity*) = 0; };\n',
    'native.h': '#include "file.h"\nstruct Native : File { void open(const ClientName*); };\n',
    'native.cpp': '#include "entity.h"\n#include "native.h"\nFile* make() { return new Native; }\n',
  };
  expect(await scanned(files)).toEqual([]);
  expect(await scanned({ ...files, 'entity.h': 'struct Entity {};\nstruct ClientName {};\n' })).toContain('error');
});

test('a name that is not found may stand for a reference to a class that is only declared', async () => {
  const code = (guid) => `${guid};
struct Discovery { virtual ~Discovery(); virtual void find(Guid_out id); };
struct Local : Discovery { void find(Guid& id); };`;
  expect(await scanned(code('struct Guid'))).toEqual([]);
  expect(await scanned(code('struct Guid {}'))).toEqual(['warning']);
});
