import { describe, expect, test } from 'vitest';
import { successorsOf } from '../../../src/cpp/code/body-facts.js';
import { modelOf } from '../../support/analysis.js';
import { compile } from '../../support/compiler.js';

async function bodyOf(text, others = {}) {
  const { model } = await modelOf({ 'a.cpp': text, ...others });
  const [definition] = model.definitions.inFile('a.cpp', ({ name }) => name === 'subject');
  return { model, body: model.bodies.of(definition) };
}

const nameOf = (value) => value.variable?.name ?? value.name?.at(-1).name ?? nameOf(value.callee ?? value.operand);

/** Every way through the body that enters no block twice, as the names that it meets. */
async function pathsOf(code) {
  const { body } = await bodyOf(`void subject(bool a, bool b, int n) { ${code} }`);
  const from = (block, seen) => {
    if (seen.includes(block)) return [['again']];
    const { steps, exit } = block;
    const words = steps.map((step) =>
      step.kind === 'evaluate'
        ? nameOf(step.value)
        : step.variable
          ? `${step.kind === 'end' ? '~' : ''}${step.variable.name}`
          : '?',
    );
    if (exit.ends)
      return [[...words, ...exit.ends.map(({ name }) => `~${name}`), ...(exit.kind === 'throw' ? ['throw'] : [])]];
    return successorsOf(block).flatMap((next, i) => {
      const test = exit.kind === 'branch' ? [`${i ? '!' : ''}${nameOf(exit.condition)}`] : [];
      return from(next, [...seen, block]).map((rest) => [...words, ...test, ...rest]);
    });
  };
  return from(body.blocks[0], []).map((path) => path.join(' '));
}

describe('control flow', () => {
  test.for([
    ['if (a && !b) x(); else y();', ['a b y', 'a !b x', '!a y']],
    ['if (a ? b : n) x();', ['a b x', 'a !b', '!a n x', '!a !n']],
    ['if (__builtin_expect(!!(a), 0)) x();', ['a x', '!a']],
    ['(a) ? (void)0 : x(); y();', ['a y', '!a x y']],
    ['a || x();', ['a', '!a x']],
    ['do { T t; if (a) break; x(); } while (0); y();', ['t a ~t y', 't !a x ~t y']],
    ['while (T t = x()) { if (a) continue; y(); }', ['t t a ~t again', 't t !a y ~t again', 't !t ~t']],
    ['for (T t; a; x()) { U u; }', ['t a u ~u x again', 't !a ~t']],
    ['for (auto& each : all) x();', ['all each x ~each again', 'all']],
    ['switch (n) { case 1: x(); case 2: y(); break; default: z(); }', ['x y', 'y', 'z']],
    ['switch (0) case 0: default: if (a) x();', ['a x', '!a', 'a x', '!a']],
    ['T t; { U u; if (a) goto out; x(); } out: y();', ['t u a ~u y ~t', 't u !a x ~u y ~t']],
    ['T t; static U u; if (a) return; throw 1;', ['t u a ~t', 't u !a ~t throw']],
    ['T t; try { U u; throw 1; } catch (const E& e) { x(); }', ['t u ~u throw', 't x ~t']],
    ['x(); FOREACH(T t, all) { y(); } z();', ['x ? y z']],
  ])('%s', async ([code, expected]) => expect(await pathsOf(code)).toEqual(expected));
});

test.for([
  'p->B::~B(); p->~T<int>();',
  '(p->*m)(1); (o.*m)(2);',
  'x = new T*[n]; ::new (p) const T{1}; ::delete[] p;',
  'x = a ? b : throw c;',
  'T x(a), y(*p), z(f()); int (C::*m)(int) const = &C::f;',
  'auto [first, second] = f(); auto g = [&, k = first](auto v) mutable -> int { return k; };',
  'x = n < 1 && m > (2); y = f<T, 3>(a >> 1); z = (T*)p; w = unsigned(3) + sizeof(T);',
  'struct Local { int a; } local; enum { one, two }; using U = T; typedef T* P;',
  'namespace fs = std::filesystem; f({.a = 1}, args...); (g(args), ...);',
])('reads %s', async (code) => {
  expect((await bodyOf(`void subject(int n) { ${code} }`)).body.isPartial).toBe(false);
});

test('what is nested too deeply to read costs that body alone', async () => {
  const { body } = await bodyOf(`int subject() { return ${'!'.repeat(40_000)}1; }`);
  expect(body.isPartial).toBe(true);
});

test('the type of each expression is the one that the compiler gives', async () => {
  const header = `#include <map>
    #include <memory>
    #include <optional>
    #include <string>
    #include <vector>
    struct Part { int id; mutable long hits; int& size(); long size() const; static Part make(); Part& operator+=(int); };
    template <class T> struct Ref { T* operator->() const; T& operator*() const; };
    template <class T> T* find(const std::vector<T>&);
    namespace geo { struct Point {}; double norm(Point); Point operator+(Point, Point); }
    inline auto half(int n) { return n / 2.0; }
    enum class Mode { on };`;
  const parameters = `Part part, const Part* fixed, Ref<const Part> ref, std::vector<Part> parts, std::unique_ptr<Part> owned,
    const std::map<int, std::string>& names, std::optional<Part> maybe, geo::Point point, short small, std::unique_ptr<char[]> bytes`;
  const expressions =
    `part.size(); fixed->size(); fixed->id; fixed->hits; Part::make().id; part += 1; ref->size(); *ref; find(parts);
    parts[0].id; parts.begin()->id; owned.get(); names.at(1); names.find(1)->first; maybe->id; std::move(part); norm(point + point);
    bytes.get(); bytes[0]; half(1); small + small; small * 1ul; small ? 1 : 2.0f; 0x80000000; 'a'; Mode::on; &Part::id; new const Part(part); std::make_shared<Part>()`.split(
      /;\s*/,
    );
  const text = `#include "a.h"\nvoid subject(${parameters}) { ${expressions.map((each) => `use(${each});`).join(' ')} }`;
  const { model, body } = await bodyOf(text, { 'a.h': header });
  const assertions = body.blocks[0].steps.map(({ value }, i) => {
    const type = model.expressions.referenceTo(value.args[0]);
    return `static_assert(std::is_same_v<decltype((${expressions[i]})), ${type?.key}>);`;
  });
  expect(assertions).toHaveLength(expressions.length);
  const files = { 'a.cpp': `${header}\nvoid subject(${parameters}) {\n${assertions.join('\n')} }` };
  expect(compile(files, ['-fsyntax-only', 'a.cpp']).stderr).toBe('');
});

test("a callee's body is found in another file, with its template arguments", async () => {
  const others = {
    'a.h':
      'struct State {}; void drop(State*); template <class T> struct Owner { T* get(); T* held; };\ntemplate <class U> U* Owner<U>::get() { return (U*)held; }',
    'drop.cpp': '#include "a.h"\nvoid drop(State* state) { delete state; }',
  };
  const { model, body } = await bodyOf(
    '#include "a.h"\nvoid subject(Owner<State> owner) { drop(owner.get()); }',
    others,
  );
  const call = body.blocks[0].steps[0].value;
  const [drop, get] = [call, call.args[0]].map((each) =>
    model.bodies.ofCallee(model.expressions.targetOf(each).callee),
  );
  expect(drop.blocks[0].steps[0].value.kind).toBe('delete');
  expect(model.expressions.typeOf(get.blocks[0].exit.value).key).toBe('State*');
});
