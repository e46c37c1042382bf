import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DiskCache } from '../../../src/repository/cache/disk-cache.js';
import { pruneFolder } from '../../../src/repository/cache/prune.js';
import { changeOf, outline, reviewOf, scan } from '../../support/analysis.js';
import { scratchFolder } from '../../support/git.js';

const CLASSES = 7;
const MEMBERS = [
  '',
  '',
  'void run();',
  'void run(int);',
  'virtual void run();',
  'virtual void stop(Id);',
  'void stop(int);',
  'virtual void tick() = 0;',
  'void tick();',
  'int size;',
  'EXTRA',
  'void poke() { run(); }',
  '#if FEATURE\nvoid run(long);\n#endif',
];
const SPELLINGS = [
  (n) => `Cx${n}`,
  (n) => `public Cx${n}`,
  (n) => `virtual Cx${n}`,
  (n) => `Alias${n}`,
  (n) => `Mixin<Cx${n}>`,
  (n) => `Pick<int, Cx${n}>::Second`,
  (n) => `Holder${n}::Base`,
  (n) => `NAME(x${n})`,
  (n) => `Outer<Cx${n}>`,
];

const classShape = fc.record({
  bases: fc.array(fc.record({ pick: fc.nat(20), spelling: fc.nat(SPELLINGS.length - 1) }), { maxLength: 2 }),
  members: fc.uniqueArray(fc.constantFrom(...MEMBERS), {
    maxLength: 3,
    selector: (each) => each.replace(/virtual | = 0/g, ''),
  }),
  isMade: fc.boolean(),
});
const settings = fc.record({
  id: fc.constantFrom('int', 'long'),
  extra: fc.constantFrom('', 'void run(char);'),
  feature: fc.nat(1),
  mixin: fc.constantFrom('', 'void stop(char);'),
});
const project = fc.record({ settings, classes: fc.array(classShape, { minLength: CLASSES, maxLength: CLASSES }) });

function filesOf({ settings: { id, extra, feature, mixin }, classes }) {
  const files = {
    'config.h': `#pragma once\n#define EXTRA ${extra}\n#define FEATURE ${feature}\n#define NAME(n) C##n\n`,
    'id.h': `#pragma once\ntypedef ${id} Id;\n`,
    'mixin.h': `#pragma once\ntemplate <class T> struct Mixin : T {\n${mixin}\n};\ntemplate <class A, class B> struct Pick { using Second = B; };\n`,
    'outer.h': '#pragma once\n#include "mixin.h"\ntemplate <class T> struct Outer : Mixin<T> {};\n',
  };
  classes.forEach(({ bases, members, isMade }, i) => {
    const picked = [...new Map(i ? bases.map(({ pick, spelling }) => [pick % i, spelling]) : [])];
    const includes = ['config.h', 'id.h', 'outer.h', ...picked.flatMap(([n]) => [`alias${n}.h`, `holder${n}.h`])]
      .map((name) => `#include "${name}"\n`)
      .join('');
    const clause = picked.map(([n, spelling]) => SPELLINGS[spelling](n)).join(',\n  ');
    files[`c${i}.h`] =
      `#pragma once\n${includes}struct Cx${i} ${clause && `: ${clause}`} {\n${members.join('\n')}\n};\n`;
    files[`alias${i}.h`] = `#pragma once\n#include "c${i}.h"\nusing Alias${i} = Cx${i};\n`;
    files[`holder${i}.h`] = `#pragma once\n#include "c${i}.h"\nstruct Holder${i} { typedef Cx${i} Base; };\n`;
    files[`use${i}.cpp`] = `#include "c${i}.h"\nvoid use${i}() {\n${isMade ? `Cx${i} made;\nmade.run();` : ''}\n}\n`;
  });
  return files;
}

const entriesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

test('cold, warm and parse-everything reviews find the same', async () => {
  const cacheDir = join(scratchFolder(), 'repo');
  let findings = 0;
  const edit = fc.record({
    other: project,
    at: fc.nat(CLASSES - 1),
    part: fc.constantFrom('bases', 'members', 'members', 'isMade', 'id', 'extra', 'feature', 'mixin'),
  });
  const property = fc.asyncProperty(project, edit, async (before, { other, at, part }) => {
    const after = structuredClone(before);
    if (part in after.settings) after.settings[part] = other.settings[part];
    else after.classes[at][part] = other.classes[at][part];
    const change = await changeOf(filesOf(before), filesOf(after));
    const everything = await reviewOf(change, { isExhaustive: true });
    expect(everything.skipped).toEqual([]);
    for (const options of [{}, { cacheDir }, { cacheDir }])
      expect((await reviewOf(change, options)).findings).toEqual(everything.findings);
    findings += everything.findings.length;
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 3),
    numRuns: Number(process.env.FUZZ_RUNS ?? 80),
    endOnFailure: true,
  });
  expect(findings).toBeGreaterThan(10);
}, 600_000);

const BASE = {
  'base.h': 'struct Base { void put(int); };\n',
  'derived.h': '#include "base.h"\nstruct Derived : Base {\n};\n',
  'other.h': 'struct Other { void put(); };\n',
};
const HIDING = { ...BASE, 'derived.h': '#include "base.h"\nstruct Derived : Base {\n  void put();\n};\n' };
const EXPECTED = ['hidden-overload Derived derived.h:3'];

async function parsedFor(before, after) {
  const cacheDir = join(scratchFolder(), 'repo');
  const change = await changeOf(before, after);
  await reviewOf(change, { cacheDir });
  const isParsed = (path) => entriesIn(cacheDir).some((entry) => entry.includes(`summaries/${change.after.get(path)}`));
  return Object.keys(after).filter(isParsed);
}

const SUBCLASSES = {
  'plain.cpp': 'struct Plain : public Base {};\nstruct Further : Plain {};',
  'quiet.h': 'struct Quiet : Base {};',
  'quieter.h': '#include "quiet.h"\nstruct Quieter : Quiet {};',
  'between.h': 'struct Between : Base {};',
  'below.cpp': '#include "between.h"\nstruct Below : Between { void put(); };',
  'hides.cpp': 'struct Hides : Base { void put(); };',
  'joins.cpp': 'struct Joins : Base, Other {};',
  'joins-later.cpp': 'struct First : Base {};\nstruct Second : First {};\nstruct Third : Other, Second {};',
  'aliased.cpp': 'struct Named : Base {};\nusing Alias = Named;\nstruct Aliased : Alias, Other {};',
  'mixed.cpp': 'struct Given : Base {};\nstruct Mixed : Mixin<Given> {};',
  'held.cpp': 'struct Held : Base {};\nMixin<Held> held;',
  'stamped.cpp': 'struct Lone : Middle {};\nJOIN(Stamped)',
  'names.h': 'struct Group : Base { GETTER(*this, Field) };',
  'gets.h': 'struct Field : Base {};',
  'tags.h': 'namespace tags { TAG(Field) }',
  'nests.h': 'struct Nests { NEST(Nested, Base) };',
  'embeds.cpp': 'struct Embeds : Base {\n#include "members.inc"\n};',
};

test('a new member reaches the files that can notice it, and no other', async () => {
  const files = (member) => ({
    'base.h': `#pragma once\nstruct Base {\nvirtual ~Base();\n${member}\n};\n`,
    'other.h': `#pragma once
#include "base.h"
struct Other { void put(); };
template <class T> struct Mixin : T, Other {};
struct Middle : Base {};
#define JOIN(name) struct name : Middle, Other {};
#define GETTER(map, type) void get(type& field) { (map).find(field); }
#define TAG(name) struct name {};
#define NEST(name, base) struct name : base, Other {};
`,
    'members.inc': 'void put(char*);\n',
    ...Object.fromEntries(Object.entries(SUBCLASSES).map(([path, text]) => [path, `#include "other.h"\n${text}\n`])),
  });
  const [before, after] = [files(''), files('virtual void put(int);')];
  const parsed = await parsedFor(before, after);
  expect(Object.keys(SUBCLASSES).filter((path) => !parsed.includes(path))).toEqual([
    'plain.cpp',
    'quiet.h',
    'quieter.h',
    'names.h',
    'gets.h',
  ]);
  const change = await changeOf(before, after);
  const { findings } = await reviewOf(change);
  expect(findings).toEqual((await reviewOf(change, { isExhaustive: true })).findings);
  expect(findings.flatMap((each) => [each.class, ...each.alsoAffects])).toEqual(
    expect.arrayContaining([
      'Below',
      'Hides',
      'Joins',
      'Third',
      'Aliased',
      'Mixed',
      'Stamped',
      'Nests::Nested',
      'Embeds',
    ]),
  );
});

test('only the files that a change reaches are parsed', async () => {
  expect(await parsedFor(BASE, HIDING)).toEqual(['base.h', 'derived.h']);
});

test('a further virtual function does not make an old deletion through its class new', async () => {
  const files = (more) => ({
    'base.h': `struct Base {\n  virtual void run();\n${more}};\nstruct Derived : Base { int size; };\n`,
    'use.cpp': '#include "base.h"\nvoid use() { Base* made = new Derived; delete made; }\n',
  });
  expect((await reviewOf(await changeOf(files(''), files('  virtual void stop();\n')))).findings).toEqual([]);
});

test('a class that gains a base with an unset field is still checked', async () => {
  const files = (clause) => ({
    'base.h': 'struct Base { int size; void put(int); };\n',
    'derived.h': `#include "base.h"\nstruct Derived ${clause} {\n  void put();\n};\n`,
  });
  const result = await reviewOf(await changeOf(files(''), files(': Base')));
  expect(result.skipped).toEqual([]);
  expect(outline(result)).toEqual(['hidden-overload Derived derived.h:2']);
});

const traits = (first, more = '') => ({
  'traits.h': `#pragma once
template <class T> struct Traits;
template <> struct Traits<char> { using Id = ${first}; };
template <> struct Traits<bool> { using Id = long; };
${more}`,
  'base.h': '#include "traits.h"\nstruct Base { virtual void put(Traits<char>::Id); };\n',
  'derived.h': '#include "base.h"\nstruct Derived : Base { void put(int); };\n',
});

test("a specialisation's alias is compared with its own former self", async () => {
  expect(await parsedFor(traits('int'), traits('int', 'struct Unrelated {};\n'))).toEqual(['traits.h']);
  const { findings } = await reviewOf(await changeOf(traits('int'), traits('long')));
  expect(findings.map(({ rule }) => rule)).toEqual(['lost-override']);
});

test.for([
  ['in a function', 'void use() {\n  int count = 0;\n#if BY_VALUE\n  Blank made;\n#endif\n}\n'],
  ['as a field', 'struct Holder {\n#if BY_VALUE\n  Blank made;\n#endif\n};\n'],
])('a macro that comes to make an object of an abstract class is followed %s', async ([, use]) => {
  const files = (value) => ({
    'config.h': `#pragma once\n#define BY_VALUE ${value}\n`,
    'shape.h': '#pragma once\nstruct Shape { virtual void draw() = 0; };\nstruct Blank : Shape {};\n',
    'use.cpp': `#include "config.h"\n#include "shape.h"\n${use}`,
  });
  const { findings } = await reviewOf(await changeOf(files(0), files(1)));
  expect(findings.map(({ rule }) => rule)).toEqual(['accidental-abstract']);
});

test('an edited listener does not concern the class that it listens to', async () => {
  const files = (body) => ({
    'value.h': 'struct State;\nstruct Value { struct Listener {}; Value(); ~Value(); State* state; };\n',
    'value.cpp': '#include "value.h"\nValue::Value() : state(nullptr) {}\nValue::~Value() {}\n',
    'view.h': `#include "value.h"\nstruct View : Value::Listener { int width() { return ${body}; } };\n`,
  });
  expect(await parsedFor(files(1), files(2))).toEqual(['value.h', 'view.h']);
});

test("a class's constructors concern those that hold one, and not those that only make one", async () => {
  const files = (more) => ({
    'order.h': `struct Order { Order(int); ${more} bool operator()(int, int); };\n`,
    'holder.h': '#include "order.h"\nstruct Holder { Order order; };\n',
    'maker.h': '#include "holder.h"\nstruct Maker { Maker() : first(Order(1)(2, 3)) {} bool first; };\n',
  });
  expect(await parsedFor(files(''), files('Order(const Order&);'))).toEqual(['order.h', 'holder.h']);
});

test("the search for subclasses does not follow a guess into another library's namesake", async () => {
  const files = (member) => ({
    'base.h': `namespace lib { struct Base { ${member} }; }\n`,
    'pick.h':
      '#include "base.h"\nnamespace lib { template <class T> using Chosen = typename T::template Of<Base>::type; }\n',
    'other/far.h':
      'namespace other { template <class T> struct Far { typedef T Chosen; struct Inner : Chosen {}; }; }\n',
  });
  expect(await parsedFor(files(''), files('virtual void run() = 0;'))).toEqual(['base.h', 'pick.h']);
});

test('a namesake of the base is not resolved, though its file is read for another reason', async () => {
  const files = (member) => ({
    'lib/base.h': `namespace lib { struct Base { ${member} }; struct Traits { using Kept = Base; }; }\n`,
    'other/root.h': 'namespace other { struct Base {}; }\n',
    'other/far.h':
      '#include "root.h"\nnamespace other { template <class T> struct Far : T::Kept {}; struct Own : Base {}; }\n',
  });
  expect(await parsedFor(files(''), files('virtual void run() = 0;'))).toEqual(['lib/base.h', 'other/far.h']);
});

test('a change with no C++ file reads no blob', async () => {
  const change = await changeOf(BASE, { ...BASE, 'README.md': 'text\n' });
  const reads = [vi.spyOn(change.blobs, 'stream'), vi.spyOn(change.blobs, 'readSync')];
  expect((await reviewOf(change)).findings).toEqual([]);
  expect(reads.flatMap(({ mock }) => mock.calls)).toEqual([]);
});

test.for([
  ['cut short', (path) => truncateSync(path, statSync(path).size >> 1)],
  ['emptied', (path) => truncateSync(path, 0)],
  [
    'altered',
    (path) => writeFileSync(path, readFileSync(path, 'latin1').replaceAll('put', 'get').replace(/.$/s, '!'), 'latin1'),
  ],
])('a cache that was %s is rebuilt', async ([, damage]) => {
  const cacheDir = join(scratchFolder(), 'repo');
  const change = await changeOf(BASE, HIDING);
  await reviewOf(change, { cacheDir });
  entriesIn(cacheDir).forEach(damage);
  expect(outline(await reviewOf(change, { cacheDir }))).toEqual(EXPECTED);
  const stream = vi.spyOn(change.blobs, 'stream');
  expect(outline(await reviewOf(change, { cacheDir }))).toEqual(EXPECTED);
  expect(stream).not.toHaveBeenCalled();
});

test('a cache that cannot be written costs nothing but time', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  expect(outline(await reviewOf(await changeOf(BASE, HIDING), { cacheDir: join(file, 'repo') }))).toEqual(EXPECTED);
});

const manyHeaders = (count, tag) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`h${i}.h`, `#include "base.h"\nstruct ${tag}${i} : Base { HIDER };\n`]),
  );
const MACRO_BASE = { 'base.h': '#define HIDER void put();\nstruct Base { void put(int); };\n' };

test('the caches of all repositories together stay under the cap', async () => {
  vi.stubEnv('HEIRLINT_CACHE_MB', '0.5');
  onTestFinished(() => vi.unstubAllEnvs());
  const folder = scratchFolder();
  for (const name of ['A', 'B', 'C'])
    expect(
      (await scan({ ...MACRO_BASE, ...manyHeaders(100, name) }, { cacheDir: join(folder, name) })).findings,
    ).toHaveLength(100);
  const bytes = entriesIn(folder).reduce((sum, path) => sum + statSync(path).blocks * 512, 0);
  expect(bytes).toBeLessThanOrEqual(512 * 1024);
  expect(bytes).toBeGreaterThan(128 * 1024);
});

test('a cache that fills from empty, a little at a time, never passes the cap', () => {
  vi.stubEnv('HEIRLINT_CACHE_MB', '1');
  onTestFinished(() => vi.unstubAllEnvs());
  const folder = scratchFolder();
  const cache = new DiskCache(join(folder, 'repo'));
  const sizes = Array.from({ length: 80 }, (_, i) => {
    cache.write(`summaries/${i}`, Buffer.alloc(30_000, i));
    cache.enforceCap();
    return entriesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0);
  });
  expect(Math.max(...sizes)).toBeLessThanOrEqual(1024 * 1024);
  expect(sizes.at(-1)).toBeGreaterThan(512 * 1024);
});

test('a cap that is lowered holds from the next review on', () => {
  onTestFinished(() => vi.unstubAllEnvs());
  const folder = scratchFolder();
  const cache = new DiskCache(join(folder, 'repo'));
  for (let i = 0; i <= 20; i++) {
    vi.stubEnv('HEIRLINT_CACHE_MB', i < 20 ? '100' : '0.25');
    cache.write(`summaries/${i}`, Buffer.alloc(30_000, i));
    cache.enforceCap();
  }
  expect(entriesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThanOrEqual(256 * 1024);
});

test('pruning leaves nothing of a cache that is over the cap', async () => {
  const folder = scratchFolder();
  const long = Array.from({ length: 900 }, (_, i) => `struct Widget${i} { int width; int height; };\n`).join('');
  await scan({ 'long.h': long }, { cacheDir: join(folder, 'repo') });
  expect(entriesIn(folder)).toContainEqual(expect.stringContaining('latest'));
  pruneFolder(folder, 0);
  expect(readdirSync(folder).filter((name) => name !== '.written')).toEqual([]);
});

test('a batch large enough for the worker pool gives every finding', async () => {
  const { findings } = await scan({ ...MACRO_BASE, ...manyHeaders(900, 'W') });
  expect(new Set(findings.map((finding) => finding.class)).size).toBe(900);
});
