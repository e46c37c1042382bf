import { expect, test } from 'vitest';
import { comments, review, scan } from '../../support/analysis.js';

/** The one comment on a change that adds the lines marked with `+`. */
async function commentOn(header, use = '') {
  const files = (text) => ({ 'a.h': `#include <string>\n${text}\n`, 'use.cpp': `#include "a.h"\n${use}\n` });
  const [finding, other] = comments(
    await review(files(header.replace(/^ *\+.*\n/gm, '')), files(header.replace(/^ *\+/gm, ''))),
  );
  expect(other).toBeUndefined();
  return finding;
}

const gate = (added) => `struct Named { void setName(const std::string&); };
  struct Switch {
  + ${added}
  };
  struct Gate : Named, Switch {};`;

test('a fix that keeps every call is offered', async () => {
  const { severity, fix } = await commentOn(
    gate('void setName(int);'),
    'void run(Gate& gate) { gate.setName("north"); }',
  );
  expect(severity).toBe('error');
  expect(fix[0].text).toContain('using Named::setName; using Switch::setName;');
});

test.for([
  [
    'sends a call to another function',
    'void setName(bool);',
    'void run(Gate& gate) { gate.setName("north"); }',
    'the use at `use.cpp:2` would call `Switch::setName(bool)`',
  ],
  [
    'leaves a call ambiguous',
    'void setName(std::string_view);',
    'void run(Gate& gate) { gate.setName("north"); }',
    'the use at `use.cpp:2` would be ambiguous',
  ],
  [
    'leaves an overload uncallable',
    'void setName(const std::string&, int = 0);',
    '',
    'with its own parameters would clash',
  ],
  [
    'meets an argument of unknown type',
    'void setName(int);',
    'void run(Gate& gate, Outside x) { gate.setName(x); }',
    'it is not known which function the use at `use.cpp:2` would call',
  ],
  [
    'may redirect a call in a template',
    'void setName(bool);',
    'template <class T> void run(T& gate) { gate.setName("north"); }',
    'would call `Switch::setName(bool)`',
  ],
  ['makes an address ambiguous', 'void setName(int);', 'auto setter = &Gate::setName;', 'would be ambiguous'],
])('a fix that %s is withheld, with the reason', async ([, added, use, reason]) => {
  const { fix, advice } = await commentOn(gate(added), use);
  expect(fix).toBeUndefined();
  expect(advice).toContain(reason);
  expect(advice).not.toContain('using Named::');
});

test('using-declarations of different access each get their label', async () => {
  const { fix } = await commentOn(
    gate('protected: void setName(int);'),
    'void run(Gate& gate) { gate.setName("north"); }',
  );
  expect(fix[0].text).toContain('public: using Named::setName;');
  expect(fix[0].text).toContain('protected: using Switch::setName;');
});

test('a fix says so where a call would still run the new function', async () => {
  const header = `struct Widget { void show(const std::string&); };
    struct Label : Widget {
    + void show(bool);
    };`;
  const { fix, advice } = await commentOn(header, 'void run(Label& label) { label.show("on"); }');
  expect(fix).toBeDefined();
  expect(advice).toContain('Even then, the use at `use.cpp:2` calls `Label::show(bool)`');
});

test("a subclass's calls are tried too", async () => {
  const header = `${gate('void setName(bool);')}\nstruct Door : Gate { void open() { setName("front"); } };`;
  expect((await commentOn(header)).advice).toContain('would call `Switch::setName(bool)`');
});

test('a rewritten call that would not compile is not offered', async () => {
  const { rule, fix } = await commentOn(`struct View { virtual void paint(); };
    struct Framed : View {
    + void paint() override;
    };
    class Sealed : Framed {};
    struct Label : Sealed { void paint() override { ::View::paint(); } };`);
  expect(rule).toBe('skipped-parent-call');
  expect(fix).toBeUndefined();
});

test('a scan tries its fixes as well', async () => {
  const header = (type) =>
    `struct Base { void put(const char*); void put(long, long); };\nstruct Sink : Base { void put(${type}, int); };\n`;
  const use = '#include "a.h"\nvoid run(Sink& sink) { sink.put(1L, 2); }\n';
  const [safe] = comments(await scan({ 'a.h': header('long'), 'use.cpp': use }));
  const [unsafe] = comments(await scan({ 'a.h': header('char'), 'use.cpp': use }));
  expect(safe.fix).toBeDefined();
  expect(unsafe.advice).toContain('would be ambiguous');
});
