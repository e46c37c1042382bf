// Random hierarchies with overload sets, a change to each, and calls. A comment such as /*7*/ numbers each function.

export const PRELUDE = `#pragma once
#include <concepts>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>
enum Colour { Red, Green };
enum Small : short { Tiny };
enum Bits : unsigned char { Low = 1 << 0, High = 1 << 7 };
enum class Mode { On, Off };
struct Animal { virtual ~Animal(); };
struct Dog : Animal {};
struct Puppy : Dog {};
struct Meters { Meters(double); };
struct Count { explicit Count(int); };
struct Label { Label(const char*); Label(const std::string&); };
struct Span { Span(int, int); Span(); };
struct Point { int x; int y; };
struct Handle { operator int() const; };
struct Flag { explicit operator bool() const; };
struct Either { operator int() const; operator double() const; };
struct Leash { operator Dog*() const; };
struct Kennel { operator Dog&(); };
struct Inches : Meters { using Meters::Meters; };
struct Whole { template <class T, std::enable_if_t<std::is_integral_v<T>, int> = 0> Whole(T); };
template <class T> struct Box { T item; };
struct Crate : Box<int> {};
struct Sized { using value_type = int; int size() const; };
struct Record { int id; const char* text; std::string name; double weight() const; Dog& pet(); static long total; };
using Id = unsigned long;
using Callback = void (*)(int);
template <class T> concept Number = std::integral<T> || std::floating_point<T>;
template <class T> concept HasSize = requires(const T& t) { t.size(); };
template <class T> using IfPointer = std::enable_if_t<std::is_pointer_v<T>>;
constexpr int kLimit = 4;
std::string makeName();
Dog makeDog();
long measure(int);
float measure(double);
template <class T> T twice(T value);
void onEvent(int);
`;

/** What every use can name. */
const LOCALS = `int i, const int ci, short sh, char ch, unsigned u, long l, float fl, double db, bool b, std::size_t n,
  std::uint8_t byte, int* pi, const int* cpi, void* pv, char* pc, const char* cs, std::string s, const std::string& cstr,
  std::string_view sv, Dog dog, const Dog& cdog, Puppy puppy, Animal& animal, Dog* pd, const Dog* cpd, Handle h, Flag flag,
  Either either, Leash leash, Kennel kennel, Colour colour, Box<int> box, Crate crate, Sized sized, Record rec,
  const Record* prec, std::vector<int> vi, std::vector<std::string> vs, std::map<int, std::string> names,
  std::unique_ptr<Dog> up, std::shared_ptr<Dog> sp, std::optional<int> oi, Callback cb, int (&arr)[3]`.split(
  /,\s+(?!std::string>)/,
);

function parametersFor(code) {
  const words = new Set(code.match(/\w+/g));
  return LOCALS.filter((each) => words.has(/(\w+)(?:\)\[3\])?$/.exec(each)[1]));
}

const list = (text) => text.trim().split(/\s*;\s*/);

/** Parameter types, and arguments that often suit them. Drawing both from one family makes close contests. */
const FAMILIES = [
  [
    `int; long; short; char; bool; unsigned; double; float; long double; std::size_t; Id; std::int64_t; unsigned char;
     const int&; int&; int&&; const long&; const double&; long long; Meters; const Meters&; Count; Whole; Inches;
     std::optional<int>; Colour; Mode; Small`,
    `1; 0; 1u; 1L; 1.5; 1.5f; 'a'; true; i; ci; sh; ch; u; l; fl; db; b; n; byte; Red; Tiny; High; Mode::On; colour; h; either;
     flag; i + 1; sh + sh; u * l; fl * 2; -ch; i < 2; !pi; ++i; i++; b ? 1 : 2.0; b ? i : i; sizeof(int); kLimit; (short)i;
     static_cast<long>(i); unsigned(i); std::move(i); rec.id; prec->id; rec.weight(); Record::total; s.size(); vi[0]; *pi; arr[1];
     measure(1); measure(fl); twice(sh); *oi; oi; std::nullopt; 3000000000; 0xFFFFFFFF; L'a'; {}; {1}; Meters(1); Count(1); s[0]`,
  ],
  [
    `const char*; char*; std::string; const std::string&; std::string&; std::string&&; std::string_view; bool; Label;
     const Label&; const void*; char; std::optional<std::string>; const wchar_t*; const std::vector<std::string>&`,
    `"a"; "a" "b"; L"a"; cs; pc; s; cstr; sv; std::move(s); makeName(); s.c_str(); s + "a"; s.substr(1); std::string("a");
     std::to_string(i); rec.name; prec->name; rec.text; vs[0]; vs.front(); names[1]; names.begin()->second; 'a'; nullptr; {};
     b ? "a" : "bc"; Label("a"); vs; {"a", "b", "c"}; s.data(); sv.data()`,
  ],
  [
    `Animal*; const Animal*; Dog*; const Dog*; Puppy*; void*; const void*; bool; int*; const int*; std::nullptr_t; long;
     Dog* const&; Dog*&; std::unique_ptr<Animal>; std::unique_ptr<Dog>; const std::unique_ptr<Dog>&; std::shared_ptr<Animal>;
     const std::shared_ptr<Dog>&; std::shared_ptr<const Dog>; std::weak_ptr<Dog>; Callback; std::function<void(int)>`,
    `pd; cpd; &dog; &cdog; &puppy; &animal; pi; cpi; &i; arr; pv; nullptr; 0; NULL; new Dog; new Puppy(); leash; up.get(); up; std::move(up);
     sp; std::make_unique<Puppy>(); std::make_shared<Dog>(); static_cast<Animal*>(pd); b ? pd : nullptr; pi + 1; cb; onEvent; &onEvent;
     [](int) {}; [&](int) {}; vi.data()`,
  ],
  [
    `Animal; Animal&; const Animal&; Animal&&; Dog; Dog&; const Dog&; Dog&&; const Puppy&; Box<int>; const Box<int>&; Sized; Point;
     Span; const Span&; std::vector<int>; const std::vector<int>&; std::vector<int>&&; std::initializer_list<int>;
     std::initializer_list<double>; std::pair<int, int>`,
    `dog; cdog; puppy; animal; *pd; *cpd; *up; makeDog(); Dog(); Puppy{}; std::move(dog); std::move(cdog); std::as_const(dog); rec.pet();
     kennel; box; crate; sized; vi; std::move(vi); std::vector<int>(3); {}; {1, 2}; {1.5, 2.5}; {i, i, i}; Point{1, 2}; Span(1, 2)`,
  ],
].map(([types, args]) => ({ types: list(types), args: list(args) }));

/** A template's head, its first parameter, and what follows the parameters. */
const TEMPLATES = [
  ...list(
    'T; const T&; T&; T&&; T*; const T*; const Box<T>&; std::vector<T>; std::initializer_list<T>; std::type_identity_t<T>; const std::shared_ptr<T>&',
  ).map((type) => ['template <class T>', type]),
  ['template <class T = int>', 'std::type_identity_t<T>'],
  ['template <class... T>', 'T&&...'],
  ['template <class... T>', 'const T&...'],
  ['template <int N>', 'int'],
  ['template <std::integral T>', 'T'],
  ['template <std::signed_integral T>', 'T'],
  ['template <std::floating_point T>', 'T'],
  ['template <Number T>', 'T'],
  ['template <HasSize T>', 'const T&'],
  ['template <std::derived_from<Animal> T>', 'T*'],
  ['template <std::convertible_to<std::string_view> T>', 'const T&'],
  ['template <class T> requires std::is_enum_v<T>', 'T'],
  ['template <class T>', 'T', 'requires (std::is_class_v<T> && !std::same_as<T, Dog>)'],
  ['template <class T>', 'T', 'requires (sizeof(T) > 2)'],
  ['template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>', 'T'],
  ['template <class T, class = typename std::enable_if<!std::is_same<T, bool>::value>::type>', 'T'],
  ['template <class T, class = std::enable_if_t<std::is_base_of_v<Animal, std::decay_t<T>>>>', 'T&&'],
  ['template <class T, class = IfPointer<T>>', 'T'],
  ['template <class T, class = typename T::value_type>', 'const T&'],
  ['template <class T, class = decltype(std::declval<T>().size())>', 'T'],
  ['', 'auto'],
  ['', 'std::integral auto'],
];

/** How the object is reached. `$` is its class. */
const OBJECTS = [
  ...Array(4).fill(['$& o', 'o']),
  ['const $& o', 'o'],
  ['$* o', '(*o)'],
  ['$& o', 'std::move(o)'],
  ['int', '$()'],
  ['std::unique_ptr<$>& o', '(*o)'],
  ['std::vector<$>& o', 'o.back()'],
  ['Box<$>& o', 'o.item'],
  ['const Box<$*>& o', '(*o.item)'],
  ['std::optional<$> o', '(*o)'],
];

const STATEMENTS = [
  ...Array(5).fill((use) => `${use};`),
  (use) => `auto r = ${use};`,
  (use) => `if (b && ${use} > 0) return;`,
  (use) => `for (int k = 0; k < 2; ++k) { switch (k) { case 1: i += ${use}; } }`,
  (use) => `auto run = [&] { return ${use}; };`,
  (use) => `onEvent(${use});`,
];

export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return ((mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61))) >>> 0) / 2 ** 32;
  };
  return { chance: (p) => next() < p, pick: (items) => items[Math.floor(next() * items.length)] };
}

function drawFunction({ chance, pick }, name, family, { id, hasExplicitObjects, owner }) {
  const isBinary = /^operator(?:[+<=]|\[)/.test(name);
  const isAllocation = name === 'operator new';
  const template =
    !isAllocation && chance(0.22)
      ? pick(TEMPLATES.filter(([, type]) => !isBinary || !type.endsWith('...')))
      : undefined;
  const count = template?.[1].endsWith('...') || isBinary ? 1 : pick([0, 1, 1, 1, 1, 1, 2, 2]) || +!!template;
  const types = Array.from({ length: count }, (_, i) =>
    i === 0 && template ? template[1] : pick(chance(0.9) ? family.types : pick(FAMILIES).types),
  );
  // With a size, it would pair with the usual `operator delete`.
  if (isAllocation && /size_t|Id/.test(types[0])) types[0] = 'int';
  const hasDefault =
    !isBinary &&
    count > +!!template &&
    !/[^t]&$|&&$|Count|Meters|Whole|Inches|Label|int&/.test(types.at(-1)) &&
    chance(0.2);
  const isVariadic = !isBinary && !template && chance(0.04);
  const written = [
    ...types.map((type, i) => (hasDefault && i === count - 1 ? `${type} = {}` : type)),
    ...(isVariadic ? ['...'] : []),
  ];
  const kind = isAllocation
    ? 'static'
    : pick([
        '',
        '',
        '',
        '',
        '',
        'const',
        'const',
        template ? '' : 'virtual',
        name === 'f' ? 'static' : '',
        pick(['', '&', '&&', 'const&']),
        hasExplicitObjects ? pick(['', 'this']) : '',
      ]);
  const self =
    kind === 'this'
      ? [`this ${pick([`${owner}&`, `const ${owner}&`, 'auto&&'])}`]
      : isAllocation
        ? ['std::size_t']
        : [];
  const qualifier = /const|&/.test(kind) ? ` ${kind}` : '';
  const prefix = kind === 'virtual' || kind === 'static' ? `${kind} ` : '';
  const result = isAllocation ? 'void*' : name === 'operator==' ? 'bool' : 'int';
  const isDeleted = kind !== 'virtual' && chance(0.03);
  const access = chance(0.08) ? pick(['protected', 'private']) : 'public';
  const declaration = `${template?.[0] ?? ''} /*${id}*/ ${prefix}${result} ${name}(${[...self, ...written].join(', ')})${qualifier} ${template?.[2] ?? ''}${isDeleted ? ' = delete' : ''};`;
  return {
    id,
    owner,
    types,
    least: count - +hasDefault,
    qualifier: qualifier.trim(),
    signature: `${template?.join() ?? ''}(${types})${isVariadic}${qualifier}`
      .replace(/std::size_t|Id/g, 'unsigned long')
      .replace('std::int64_t', 'long'),
    access,
    hasOwnCall: !template && kind !== 'this' && !isDeleted && access === 'public',
    lines: access === 'public' ? [`  ${declaration.trim()}`] : [` ${access}:`, `  ${declaration.trim()}`, ' public:'],
  };
}

/** `object` is written as an operand, and `type` is its class. */
export function callText(name, object, type, args, templateArgs = '') {
  if (name === 'operator new') return `!new ${args.length ? `(${args.join(', ')}) ` : ''}${type}`;
  if (name === 'operator()') return `${object}(${args.join(', ')})`;
  if (name === 'operator[]') return `${object}[${args[0]}]`;
  if (name !== 'f') return `(${object} ${name.slice('operator'.length)} (${args[0]}))`;
  return `${object.replace(/^\(\*(.*)\)$/, '$1->').replace(/(?<!->)$/, '.')}f${templateArgs}(${args.join(', ')})`;
}

function drawUse(random, name, family, functions, { index, hasExplicitObject }) {
  const { chance, pick } = random;
  const like = pick(functions);
  const count = chance(0.9) || /^operator[^( ]/.test(name) ? pick([like.least, like.types.length]) : pick([0, 1, 2]);
  // No list is an operand, and `(Dog())` reads as a type.
  const choices = family.args.filter((each) =>
    /^operator[+<=]/.test(name) ? !/^\{|^Dog\(/.test(each) : name !== 'operator new' || !/^[A-Z]\w+\(/.test(each),
  );
  const args = Array.from({ length: count }, () =>
    pick(chance(0.93) ? choices : pick(FAMILIES).args.filter((each) => each[0] !== '{')),
  );
  const templateArgs = chance(0.07) ? pick(['<int>', '<double>', '<2>', '<>', '<Dog>']) : '';
  const statement = pick(STATEMENTS);
  if (name === 'f' && chance(0.15)) {
    // Clang lets a qualified call pass a `const` object as a mutable explicit one.
    const call = `${pick(['', '', 'this->', 'Derived::'])}f${templateArgs}(${args.join(', ')})`;
    return `struct Inside${index} : Derived { void use(${parametersFor(statement(call)).join(', ')})${pick(['', ' const']).slice(0, hasExplicitObject ? 0 : undefined)} { ${statement(call)} } };`;
  }
  if (name === 'f' && like.hasOwnCall && chance(0.06))
    return chance(0.3)
      ? `void use${index}() { auto p = &Derived::f; }`
      : chance(0.3)
        ? `void use${index}() { auto p = static_cast<int (Derived::*)(${like.types.join(', ')}) ${like.qualifier}>(&Derived::f); }`
        : `void use${index}() { int (Derived::*p)(${like.types.join(', ')}) ${like.qualifier} = &Derived::f; }`;
  const type = pick(['Derived', 'Derived', 'Derived', 'Leaf', 'Alias']);
  const [parameter, object] = pick(OBJECTS).map((each) => each.replace('$', type));
  const code = statement(callText(name, object, type, args, templateArgs));
  return `void use${index}(${[parameter, ...parametersFor(code)].join(', ')}) { ${code} }`;
}

function classText(head, lines) {
  return [`${head} {`, ...lines, '};'];
}

/** The changes. Each gives the lines of `Middle` and `Derived`, and what a using-declaration would mend it with. */
const CHANGES = {
  hider: ({ own, isAfter }) => ({ derived: isAfter ? own : [], usings: ['Middle'] }),
  hiderInMiddle: ({ own, isAfter }) => ({ middle: isAfter ? own : [], usings: ['Base'], mends: 'Middle' }),
  usingRemoved: ({ own, using, isAfter }) => ({
    derived: [...(isAfter ? [] : [using('Middle')]), ...own],
    usings: ['Middle'],
  }),
  otherBaseGainsName: ({ own, isAfter }) => ({
    other: isAfter ? own : [],
    hasOther: true,
    usings: ['Middle', 'Other'],
  }),
  secondBase: ({ own, isAfter }) => ({ other: own, hasOther: isAfter, usings: ['Middle', 'Other'] }),
  usingsRemoved: ({ own, using, isAfter }) => ({
    other: own,
    hasOther: true,
    derived: isAfter ? [] : [using('Middle'), using('Other')],
    usings: ['Middle', 'Other'],
  }),
};

export function drawProgram(seed, { hasExplicitObjects = false, useCount = 4 } = {}) {
  const random = randomFrom(seed);
  const { chance, pick } = random;
  const name = chance(0.72)
    ? 'f'
    : pick([
        'operator()',
        'operator()',
        'operator[]',
        'operator+',
        'operator<<',
        'operator==',
        'operator+=',
        'operator new',
      ]);
  const family = pick([...FAMILIES, FAMILIES[0]]);
  const change = pick(['hider', 'hider', ...Object.keys(CHANGES)]);
  const isTemplate = chance(0.15);
  let id = 0;
  const drawSet = (owner, count) => {
    const drawn = Array.from({ length: count }, () =>
      drawFunction(random, name, family, { id: ++id, hasExplicitObjects, owner }),
    );
    return drawn.filter(
      (each, i) =>
        drawn.findIndex(
          (other) =>
            String(other.types) === String(each.types) &&
            (other.qualifier === each.qualifier || each.qualifier !== 'const'),
        ) === i,
    );
  };
  const inherited = drawSet('Base', pick([1, 2, 2, 3, 4]));
  const added = drawSet(
    change === 'hiderInMiddle' ? 'Middle' : /^(?:hider|usingRemoved)$/.test(change) ? 'Derived' : 'Other',
    pick([1, 1, 2]),
  );
  const base = isTemplate ? 'Base<int>' : 'Base';
  const using = (from) => `  using ${from === 'Base' ? base : from}::${name};`;
  const inheritance = pick(['', '', 'virtual ']);
  const header = (isAfter, isMended = false) => {
    const {
      middle = [],
      derived = [],
      other = [],
      hasOther,
      usings,
      mends = 'Derived',
    } = CHANGES[change]({ own: added.flatMap(({ lines }) => lines), using, isAfter });
    const mending = (owner) => (isMended && owner === mends ? usings.map(using) : []);
    return [
      '#pragma once',
      '#include "prelude.h"',
      ...classText(
        `${isTemplate ? 'template <class Tag> ' : ''}struct Base`,
        inherited.flatMap(({ lines }) => lines),
      ),
      ...classText(`struct Middle : ${inheritance}${base}`, [...mending('Middle'), ...middle]),
      ...classText('struct Other', other),
      ...classText(`struct Derived : Middle${hasOther ? ', Other' : ''}`, [...mending('Derived'), ...derived]),
      'struct Leaf : Derived {};',
      'using Alias = Derived;',
      '',
    ].join('\n');
  };
  const uses = Array.from({ length: useCount }, (_, i) =>
    drawUse(random, name, family, chance(0.8) ? inherited : added, {
      index: i,
      hasExplicitObject: header(true).includes('this '),
    }),
  );
  return {
    seed,
    name,
    change,
    base,
    functions: [...inherited, ...added],
    before: header(false),
    after: header(true),
    mended: header(true, true),
    uses,
  };
}
