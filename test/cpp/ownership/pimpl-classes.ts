// Composes pimpl classes from many spellings of each special member. Which of them are sound is for the sanitizer to say.
import fc from 'fast-check';

/** What every generated class may use. */
const SHARED_FILES = {
  'kit.h': `#pragma once
#include <cassert>
#include <cstdlib>
#include <memory>
#include <new>
#include <utility>
#define LIKELY(x) __builtin_expect(!!(x), 1)
#define UNLIKELY(x) (__builtin_expect(!!(x), 0))
#define RETURN_IF(c, v) do { if (c) return v; } while (0)
#define DISPOSE(p) do { if (p) { delete (p); (p) = nullptr; } } while (0)
#define ENSURE(c) ((c) ? (void)0 : kit::fail(#c))
namespace kit {
extern int alive;
struct Tally { Tally() { ++alive; } Tally(const Tally&) { ++alive; } Tally& operator=(const Tally&) = default; ~Tally() { --alive; } };
[[noreturn]] void fail(const char* what);
void trace(const char* what);
bool same(const void* a, const void* b);
template <class T> void dispose(T*& p) { delete p; p = nullptr; }
template <class T> void drop(T* p) { delete p; }
template <class T> T* duplicate(const T* p) { return p ? new T(*p) : nullptr; }
template <class T> T* steal(T*& p) { T* was = p; p = 0; return was; }
template <class T> void replace(T*& slot, T* next) { T* old = slot; slot = next; delete old; }
template <class T> void trade(T& a, T& b) { T kept = std::move(a); a = std::move(b); b = std::move(kept); }
template <class T> struct Reaper { T* p; explicit Reaper(T* q) : p(q) {} ~Reaper() { delete p; } T* spare() { return steal(p); } };
template <class F> void unless(bool skip, F&& f) { if (!skip) f(); }
template <class T, class... A> T* create(A&&... a) { return new T(std::forward<A>(a)...); }
template <class F> class Finally { F f; bool armed = true; public: explicit Finally(F g) : f(std::move(g)) {} ~Finally() { if (armed) f(); } void dismiss() { armed = false; } };
template <class F> Finally<F> finally(F f) { return Finally<F>(std::move(f)); }
template <class T> class Own {
 public:
  Own() = default;
  Own(std::nullptr_t) {}
  explicit Own(T* p) : p_(p) {}
  Own(Own&& o) noexcept : p_(o.release()) {}
  Own& operator=(Own&& o) noexcept { reset(o.release()); return *this; }
  ~Own();
  T* get() const { return p_; }
  T* release() { return std::exchange(p_, nullptr); }
  void reset(T* p = nullptr) { T* old = p_; p_ = p; delete old; }
  void swap(Own& o) { std::swap(p_, o.p_); }
  T& operator*() const { return *p_; }
  T* operator->() const { return get(); }
  explicit operator bool() const { return p_ != nullptr; }
 private:
  T* p_ = nullptr;
};
template <class T> Own<T>::~Own() { delete p_; }
template <class T> class Boxed {
  std::unique_ptr<T> inner;
 public:
  Boxed(T* p = nullptr) : inner(p) {}
  T* get() const { return inner.get(); }
  T* release() { return inner.release(); }
  void reset(T* p = nullptr) { inner.reset(p); }
  void swap(Boxed& o) { inner.swap(o.inner); }
  T& operator*() const { return *inner; }
  T* operator->() const { return inner.operator->(); }
  explicit operator bool() const { return static_cast<bool>(inner); }
};
}
`,
  'kit.cpp': `#include "kit.h"
namespace kit {
int alive = 0;
void fail(const char*) { std::abort(); }
void trace(const char*) {}
bool same(const void* a, const void* b) { return a == b; }
}
`,
};

/** `@` stands for the class, `Impl` for its state, `d` for the pointer and `o` for the source; all are renamed later. */
class Speller {
  constructor(random) {
    this.random = random;
    // Many classes get no slip on purpose. Their sound parts may still not fit together.
    this.slips = random() < 0.4 ? 0 : 0.22;
  }

  one(...options) {
    const option = options[Math.floor(this.random() * options.length)];
    return typeof option === 'function' ? option() : option;
  }

  either(sound, faulty) {
    return this.one(...(this.random() < this.slips ? faulty : sound));
  }

  null = () => this.one('nullptr', 'nullptr', '0', 'NULL');

  has = (p) => this.one(p, `${p} != nullptr`, `nullptr != ${p}`, `LIKELY(${p})`, `!!${p}`, `!(${p} == NULL)`);

  /** The statements, kept from running on self-assignment. */
  guarded(code) {
    const same = () =>
      this.one(
        'this == &o',
        '&o == this',
        'std::addressof(o) == this',
        'UNLIKELY(this == &o)',
        'kit::same(this, &o)',
        'is(o)',
        '!(this != &o)',
      );
    const other = () => this.one('this != &o', '&o != this', 'LIKELY(this != &o)', 'not (this == &o)', '!is(o)');
    return this.either(
      [
        () => `if (${same()}) return *this; ${code}`,
        () => `if (${other()}) { ${code} }`,
        () => `if (${same()}) { kit::trace("self"); } else { ${code} }`,
        () => `RETURN_IF(${same()}, *this); ${code}`,
        () => `const bool skip = ${same()}; if (!skip) { ${code} }`,
        () => `do { if (${same()}) break; ${code} } while (false);`,
        () => `switch (${same()} ? 1 : 0) { case 1: break; default: { ${code} } }`,
        () => `while (${other()}) { ${code} break; }`,
        () => `if (${same()}) goto done; { ${code} } done:;`,
        () => `for (int pass = 0; pass < 1 && ${other()}; ++pass) { ${code} }`,
        () => `if (const @* from = &o; from != this) { ${code} }`,
        () => `[&] { if (${same()}) return; ${code} }();`,
        () => `bool done = ${same()}; while (!done) { ${code} done = true; }`,
        () =>
          `enum class Kind { self, far }; switch (${same()} ? Kind::self : Kind::far) { case Kind::self: return *this; case Kind::far: break; } ${code}`,
        () => `int count = 0; if (${other()}) count++; if (count > 0) { ${code} }`,
        () => `try { if (${other()}) { ${code} } } catch (...) { throw; }`,
        () => `kit::unless(${same()}, [&] { ${code} });`,
        () => `ENSURE(&o); assert(this); if (${other()}) { ${code} }`,
      ],
      [
        code,
        code,
        () => `if (${same()}) kit::trace("self"); ${code}`,
        () => `if (${same()}) { ${code} }`,
        () => `switch (${same()} ? 1 : 0) { case 1: kit::trace("self"); default: { ${code} } }`,
      ],
    );
  }

  fields = (to = 'd', from = 'o.d') =>
    this.either(
      [`*${to} = *${from};`, `${to}->n = ${from}->n; ${to}->m = ${from}->m;`, `${to}->load(*${from});`],
      [`${to}->n = ${from}->n;`, `${to}->m = ${from}->m;`, ''],
    );

  bySwap = (whole) =>
    this.either(
      [
        `swap(${whole});`,
        `${whole}.swap(*this);`,
        `std::swap(d, ${whole}.d);`,
        `using std::swap; swap(d, ${whole}.d);`,
        `exchange(*this, ${whole});`,
        `kit::trade(d, ${whole}.d);`,
      ],
      [`std::swap(*this, ${whole});`, `(void)${whole};`],
    );
}

function raw(s) {
  const clone = () =>
    s.either(
      [
        () => `${s.has('o.d')} ? new Impl(*o.d) : nullptr`,
        'new Impl(*o.d)',
        'new Impl{*o.d}',
        'kit::duplicate(o.d)',
        'kit::create<Impl>(*o.d)',
        'new (std::nothrow) Impl(o.d[0])',
        '[&] { auto* p = new Impl; p->load(*o.d); return p; }()',
        'o.d->clone()',
        'std::make_unique<Impl>(*o.d).release()',
        '!o.d ? nullptr : o.d->clone()',
      ],
      ['o.d', 'new Impl', 'new Impl()', 'std::make_unique<Impl>(*o.d).get()'],
    );
  const free = () =>
    s.either(
      [
        'delete d;',
        'delete this->d;',
        () => `if (${s.has('d')}) delete d;`,
        () => `delete d; d = ${s.null()};`,
        'DISPOSE(d);',
        'kit::dispose(d);',
        'kit::drop(d);',
        '{ Impl*& slot = d; delete slot; slot = nullptr; }',
        '{ Impl** slot = &d; delete *slot; }',
        '{ struct Last { Impl* p; ~Last() { delete p; } } last{d}; }',
        'std::shared_ptr<Impl>{d}.reset();',
        'std::unique_ptr<Impl, void (*)(Impl*)>{d, [](Impl* p) { delete p; }}.reset();',
        'clear();',
        'delete std::exchange(d, nullptr);',
        '{ std::unique_ptr<Impl> gone(d); }',
        'std::default_delete<Impl>()(d);',
        '{ kit::Reaper<Impl> gone(d); }',
        'for (Impl* p = d; p; p = nullptr) delete p;',
      ],
      ['', () => `d = ${s.null()};`, 'if (!o.d) delete d;', '{ kit::Reaper<Impl> gone(d); gone.spare(); }'],
    );
  const taken = () =>
    s.either(['std::exchange(o.d, nullptr)', 'std::exchange(o.d, {})', 'kit::steal(o.d)'], ['o.d', 'std::move(o.d)']);
  const take = () =>
    s.one(
      () => `d = ${taken()};`,
      () => `d = o.d; ${s.either([() => `o.d = ${s.null()};`], ['', 'd = nullptr;'])}`,
    );
  const empty = () => s.either([' : d(nullptr)', ' : d()', ' : d{}', ' : d(0)'], ['']);
  const install = (next) =>
    s.one(
      () => `Impl* next = ${next}; ${free()} d = next;`,
      () => `auto* old = d; d = ${next}; ${s.either(['delete old;'], ['(void)old;', 'delete d;'])}`,
      () => `delete std::exchange(d, ${next});`,
      () => `kit::replace<Impl>(d, ${next});`,
      () => `std::unique_ptr<Impl> next(${next}); ${free()} d = next.${s.either(['release'], ['get'])}();`,
      () => `Impl* next = ${next}; std::swap(d, next); ${s.either(['delete next;'], [''])}`,
    );
  return {
    field: s.one('Impl* d;', 'Impl* d;', 'Impl* d = nullptr;', 'Impl* d{};', 'using Pointer = Impl*; Pointer d;'),
    create: s.one(
      ' : d(new Impl) {}',
      ' : d{new Impl()} {}',
      ' { d = new Impl; }',
      ' : d(nullptr) { if (!d) d = new Impl; }',
    ),
    clear: 'delete d; d = nullptr;',
    destructor: s.one(
      'delete d;',
      'if (d) { d->n = 0; delete d; }',
      'DISPOSE(d);',
      'kit::dispose(d);',
      'clear();',
      'std::unique_ptr<Impl> last(d);',
      'kit::trace("end"); if (!d) return; delete d;',
      'auto last = kit::finally([this] { delete d; });',
      () => s.either(['delete d;'], ['d->n = 0; delete d;']),
    ),
    copyConstructor: () =>
      s.one(
        () => ` : d(${clone()}) {}`,
        () => ` { d = ${clone()}; }`,
        () => `${s.either([' : @()', ' : d(new Impl)'], ['', ' : d(nullptr)'])} { ${s.fields()} }`,
        () => `${empty()} { if (o.d) d = new Impl; if (o.d) { ${s.fields()} } }`,
        () => `${empty()} { ${free()} d = ${clone()}; }`,
      ),
    copyAssignment: () =>
      s.one(
        () => s.guarded(`${free()} d = ${clone()};`),
        () => s.guarded(`${free()} d = new Impl; ${s.fields()}`),
        () => install(clone()),
        () => s.guarded(install(clone())),
        () => `${s.either(['if (!d) d = new Impl;'], [''])} ${s.fields()}`,
        () => `if (d && o.d) { ${s.fields()} } else { ${install(clone())} }`,
        () => `if (d != o.d) { ${free()} d = ${clone()}; }`,
        () => `std::unique_ptr<Impl> old(d); d = ${clone()};`,
        () =>
          `Impl* old = d; auto after = kit::finally([old] { delete old; }); d = ${clone()}; ${s.either([''], ['after.dismiss();'])}`,
      ),
    moveConstructor: () =>
      s.one(
        () => ` : d(${taken()}) {}`,
        () => ` { ${take()} }`,
        () => ` : d(o.d) { ${s.either([() => `o.d = ${s.null()};`, 'o.d = new Impl;'], ['', 'o.clear();'])} }`,
        () => `${s.one(empty, ' : @()')} { ${s.one('swap(o);', 'std::swap(d, o.d);', 'exchange(*this, o);')} }`,
      ),
    moveAssignment: () =>
      s.one(
        () => s.guarded(`${free()} ${take()}`),
        () => install(taken()),
        'std::swap(d, o.d);',
        () => s.guarded(`swap(o); ${s.one('o.clear();', '')}`),
      ),
    swap: s.either(
      ['std::swap(d, o.d);', 'Impl* mine = d; d = o.d; o.d = mine;', 'd = std::exchange(o.d, d);'],
      ['d = o.d; o.d = d;'],
    ),
    start: empty,
    mayDefault: s.slips > 0,
  };
}

function smart(s) {
  const type = s.one(
    'std::unique_ptr<Impl>',
    'std::unique_ptr<Impl>',
    'kit::Own<Impl>',
    'std::unique_ptr<Impl, Closer>',
    'kit::Boxed<Impl>',
    'std::shared_ptr<Impl>',
  );
  const isShared = type.includes('shared');
  const make = (args) =>
    s.one(
      `${type}(new Impl(${args}))`,
      ...(type === 'std::unique_ptr<Impl>'
        ? [`std::make_unique<Impl>(${args})`]
        : isShared
          ? [`std::make_shared<Impl>(${args})`]
          : []),
    );
  const clone = () =>
    s.either(
      ['new Impl(*o.d)', 'o.d->clone()', 'kit::duplicate(o.d.get())', 'o.d ? new Impl(*o.d) : nullptr'],
      ['o.d.get()', 'new Impl', '&*o.d'],
    );
  const taken = () =>
    s.either(
      [isShared ? 'std::move(o.d)' : 'o.d.release()', 'std::move(o.d)', 'std::exchange(o.d, nullptr)'],
      ['o.d.get()'],
    );
  return {
    field: `struct Closer { void operator()(Impl*) const; }; ${type} d;`,
    extra: 'void @::Closer::operator()(Impl* p) const { delete p; }',
    create: s.one(
      ' : d(new Impl) {}',
      () => ` : d(${make('')}) {}`,
      ' { d.reset(new Impl); }',
      () => ` { d = ${make('')}; }`,
    ),
    clear: 'd.reset();',
    destructor: s.either(
      [undefined, undefined, '', 'clear();', 'if (d) d->n = 0;'],
      ['d->n = 0;', 'kit::trace("end"); (*d).m = 0;'],
    ),
    copyConstructor: () =>
      s.one(
        () => ` : d(${clone()}) {}`,
        () => ` : d(${make('*o.d')}) {}`,
        () => ` { if (o.d) d.reset(${clone()}); }`,
        () => `${s.either([' : @()', ' : d(new Impl)'], [''])} { ${s.fields()} }`,
      ),
    copyAssignment: () =>
      s.one(
        () => `d.reset(${clone()});`,
        () => `d = ${make('*o.d')};`,
        () => s.guarded(`${s.one('d.reset();', 'd = nullptr;', 'clear();')} d.reset(${clone()});`),
        () => s.guarded(`d = ${make('')}; ${s.fields()}`),
        () => `${s.either([`if (!d) d = ${make('')};`], [''])} ${s.fields()}`,
        () => `if (!o.d) d.reset(); else if (d) { ${s.fields()} } else d.reset(${clone()});`,
        () => `auto next = ${make('*o.d')}; ${s.one('d.swap(next);', 'd = std::move(next);')}`,
        ...(isShared
          ? []
          : [
              () =>
                `Impl* next = ${clone()}; ${s.either(['delete d.release();'], ['d.release();', 'delete d.get();'])} d.reset(next);`,
            ]),
      ),
    moveConstructor: () =>
      s.one(() => ` : d(${taken()}) {}`, ' { d.swap(o.d); }', ' : @() { swap(o); }', ' { d = std::move(o.d); }'),
    moveAssignment: () =>
      s.one(
        'd = std::move(o.d);',
        'd.swap(o.d);',
        () => s.guarded(`d = ${type}(${taken()});`),
        () => s.guarded(`${s.either(['if (!d) d.reset(new Impl);'], [''])} *d = std::move(*o.d);`),
      ),
    swap: s.one('d.swap(o.d);', 'std::swap(d, o.d);'),
    start: () => '',
    movesByDefault: true,
  };
}

function counted(s) {
  const hold = (p) =>
    s.either(
      [`++${p}->users;`, `${p}->users += 1;`, `${p}->users++;`, `${p}->hold();`, `if (${p}) ${p}->hold();`],
      [''],
    );
  const letGo = () =>
    s.one(
      'if (d && --d->users == 0) delete d;',
      'if (d && d->users-- == 1) delete d;',
      'if (d) d->letGo();',
      'if (d) { d->users -= 1; if (d->users <= 0) delete d; }',
      'clear();',
    );
  return {
    field: 'Impl* d;',
    state: `${s.one('int', 'unsigned', 'std::atomic<int>')} users{1}; Impl() {} void hold() { ++users; } void letGo() { if (!--users) delete this; }`,
    isCounted: true,
    create: ' : d(new Impl) {}',
    clear: 'if (d) d->letGo(); d = nullptr;',
    destructor: letGo(),
    copyConstructor: () => ` : d(o.d) { ${hold('d')} }`,
    copyAssignment: () =>
      s.one(
        () => `${hold('o.d')} Impl* next = o.d; ${s.either([letGo], [''])} d = next;`,
        () => s.guarded(`${s.either([letGo], [''])} d = o.d; ${hold('d')}`),
        () => `if (d != o.d) { ${letGo()} d = o.d; ${hold('d')} }`,
      ),
    moveConstructor: () => ` : d(o.d) { ${s.either(['o.d = nullptr;', 'd->hold();'], [''])} }`,
    moveAssignment: () =>
      s.one('std::swap(d, o.d);', () => s.guarded(`${s.either([letGo], [''])} d = std::exchange(o.d, nullptr);`)),
    swap: 'std::swap(d, o.d);',
    start: () => ' : d(nullptr)',
    mayDefault: s.slips > 0,
  };
}

/** A C handle, or a `void*`: the state is made, copied and freed by functions. */
function handle(s) {
  const isVoid = s.random() < 0.5;
  const clone = () => s.either(['state_copy(o.d)'], ['o.d', 'state_open()']);
  const free = () => s.either(['state_close(d);', 'if (d) state_close(d);', 'clear();'], ['']);
  const type = isVoid ? 'void' : 'Impl';
  return {
    field: `${type}* d;`,
    access: 'static_cast<Impl*>(d)',
    isOutside: true,
    functions: `${type}* state_open() { return new Impl; }
${type}* state_copy(const ${type}* p) { return p ? new Impl(*static_cast<const Impl*>(p)) : nullptr; }
void state_close(${type}* p) { delete (Impl*)p; }`,
    create: ' : d(state_open()) {}',
    clear: 'state_close(d); d = nullptr;',
    destructor: s.one('state_close(d);', 'if (d) state_close(d);', 'clear();'),
    copyConstructor: () => ` : d(${clone()}) {}`,
    copyAssignment: () =>
      s.one(
        () => s.guarded(`${free()} d = ${clone()};`),
        () => `auto next = ${clone()}; ${free()} d = next;`,
      ),
    moveConstructor: () => ` : d(o.d) { ${s.either(['o.d = nullptr;'], [''])} }`,
    moveAssignment: () => s.one('std::swap(d, o.d);', () => s.guarded(`${free()} d = std::exchange(o.d, nullptr);`)),
    swap: 'std::swap(d, o.d);',
    start: () => ' : d(nullptr)',
    mayDefault: s.slips > 0,
  };
}

/** The state lives in a buffer, or behind a reference: there is no pointer to exchange. */
function fixed(s) {
  const isBuffer = s.random() < 0.6;
  const state = (of) => (isBuffer ? (of ? `(*reinterpret_cast<const Impl*>(${of}d))` : '(*(Impl*)d)') : `${of}d`);
  const place = s.one('new (d) Impl', '::new (static_cast<void*>(d)) Impl', 'new (&d) Impl');
  const assign = () =>
    s.either(
      [`${state('')} = ${state('o.')};`, `${state('')}.load(${state('o.')});`],
      [`${state('')}.n = ${state('o.')}.n;`],
    );
  return {
    field: isBuffer ? 'alignas(8) unsigned char d[64];' : 'Impl& d;',
    state:
      'std::unique_ptr<int> extra{new int}; Impl() {} Impl(const Impl& p) : n(p.n), m(p.m) {} Impl& operator=(const Impl& p) { load(p); return *this; }',
    access: `(&${state('')})`,
    isFixed: true,
    isReference: !isBuffer,
    create: isBuffer ? ` { ${place}; }` : ' : d(*new Impl) {}',
    destructor: isBuffer
      ? s.one(`${state('')}.~Impl();`, 'std::destroy_at(reinterpret_cast<Impl*>(d));')
      : 'delete &d;',
    copyConstructor: () =>
      isBuffer
        ? s.either(
            [` { ${place}(${state('o.')}); }`, () => ` : @() { ${assign()} }`],
            [` { ${place}; }`, ' { std::memcpy(d, o.d, sizeof d); }'],
          )
        : s.either([' : d(*new Impl(o.d)) {}', () => ` : @() { ${assign()} }`], [' : d(o.d) {}']),
    copyAssignment: assign,
    mayDefault: s.slips > 0,
  };
}

/** Each member as what the class declares and what its source file defines. */
function specialMembers(s, form) {
  const written = (head, qualified, rest) => [`${head};`, `${qualified}${rest}`];
  const defaulted = (head, qualified) => written(head, qualified, ' = default;');
  const [copy, move] = [
    ['@(const @& o)', '@::@(const @& o)'],
    ['@(@&& o) noexcept', '@::@(@&& o) noexcept'],
  ];
  const assignment = (parameter) => [`@& operator=(${parameter})`, `@& @::operator=(${parameter})`];
  const assigns = (parameter, code) => written(...assignment(parameter), ` { ${code} return *this; }`);
  const chance = (share) => s.random() < share;
  const hasMoves = !form.isFixed && chance(0.6);
  const hasCopies = !hasMoves || chance(0.8);
  const slipsTo = (members) => (form.mayDefault && chance(0.08) ? members : undefined);
  const isByValue = hasCopies && !form.isFixed && chance(0.15);
  const copyConstructor = hasCopies ? form.copyConstructor() : undefined;
  const members = [];
  if (hasCopies) {
    const usesAssignment = !isByValue && !form.isFixed && chance(0.12);
    const own = usesAssignment
      ? `${s.one(form.start, ' : @()')} { ${s.one('*this = o;', 'operator=(o);')} }`
      : copyConstructor;
    members.push(slipsTo(s.one(defaulted(...copy), ...(hasMoves ? [] : [['', '']]))) ?? written(...copy, own));
    const indirect = [
      () => `@ next(o); ${s.bySwap('next')}`,
      '@(o).swap(*this);',
      () => s.guarded('this->~@(); new (this) @(o);'),
      ...(hasMoves ? ['*this = @(o);'] : []),
    ];
    if (isByValue) members.push(assigns('@ o', s.bySwap('o')));
    else if (!usesAssignment && !form.isFixed && chance(0.25)) members.push(assigns('const @& o', s.one(...indirect)));
    else
      members.push(
        slipsTo(
          s.one(form.isReference ? ['', ''] : defaulted(...assignment('const @& o')), ...(hasMoves ? [] : [['', '']])),
        ) ?? assigns('const @& o', form.copyAssignment()),
      );
  }
  if (hasMoves) {
    const byDefault = (heads) =>
      form.movesByDefault && chance(0.4) ? defaulted(...heads) : slipsTo(defaulted(...heads));
    members.push(byDefault(move) ?? written(...move, form.moveConstructor()));
    if (!isByValue)
      members.push(
        byDefault(assignment('@&& o')) ??
          assigns('@&& o', chance(0.15) ? `@ next(std::move(o)); ${s.bySwap('next')}` : form.moveAssignment()),
      );
  }
  return members;
}

/** One class in namespace `name`, as a header and a source file. */
function pimplClass(name, random) {
  const s = new Speller(random);
  const form = s.one(...[raw, raw, raw, raw, smart, smart, smart, counted, handle, fixed].map((each) => () => each(s)));
  const members = specialMembers(s, form);
  const isNested = !form.isOutside && random() < 0.7;
  const state = form.access ?? 'd';
  const helpers = form.isFixed
    ? []
    : [
        ['void swap(@& o) noexcept;', `void @::swap(@& o) noexcept { ${form.swap} }`],
        ['friend void exchange(@& a, @& b) { a.swap(b); }', ''],
        ['private: void clear();', `void @::clear() { ${form.clear} }`],
      ];
  const copies = form.isCounted
    ? ''
    : 'Impl* clone() const { return new Impl(*this); } void load(const Impl& p) { n = p.n; m = p.m; }';
  const header = `#pragma once
#include "kit.h"
namespace ${name} {
${isNested ? '' : 'struct Impl;'}
class @ {
 public:
  @();
  ~@();
  int get() const;
  void set(int v);
  ${[...members, ...helpers].map(([declaration]) => declaration).join('\n  ')}
 private:
  bool is(const @& o) const { return &o == this; }
  ${isNested ? 'struct Impl;' : ''}
  ${form.field}
};
}
`;
  const source = `#include "${name}.h"
#include <atomic>
#include <cstring>
namespace ${name} {
struct ${isNested ? '@::' : ''}Impl { int n = 0; int m = 0; kit::Tally tally; ${form.state ?? ''} ${copies} };
${form.functions ?? form.extra ?? ''}
@::@()${form.create}
@::~@()${form.destructor === undefined ? ' = default;' : ` { ${form.destructor} }`}
int @::get() const { return ${state}->n + ${state}->m; }
void @::set(int v) { ${state}->n = v; ${state}->m = 100 * v; }
${[...members, ...helpers].map(([, definition]) => definition).join('\n')}
}
`;
  const names = {
    d: s.one('d', 'impl_', 'm_lock', 'cache'),
    o: s.one('o', 'other', 'rhs'),
    Impl: s.one('Impl', 'Data', 'Guts'),
  };
  const renamed = (text) =>
    text.replaceAll('@', name.toUpperCase()).replace(/\b(?:d|o|Impl)\b/g, (word) => names[word]);
  return { name, header: renamed(header), source: renamed(source) };
}

export function pimplClasses(seed, count) {
  const streams = fc.sample(fc.noBias(fc.infiniteStream(fc.nat(999_999))), { seed, numRuns: count });
  return streams.map((stream, i) => pimplClass(`c${i}`, () => stream.next().value / 1_000_000));
}

export function filesOf(classes) {
  const own = classes.flatMap(({ name, header, source }) => [
    [`${name}.h`, header],
    [`${name}.cpp`, source],
  ]);
  return { ...SHARED_FILES, ...Object.fromEntries(own) };
}
