import { expect, test } from 'vitest';
import { review, scan } from '../../support/analysis.js';

const base = (added = '') => `struct Base {\n  void put(int);\n${added}};\n`;
const derived = ({ top = '', head = '', member = '' } = {}) =>
  `${top}\n#include "base.h"\nnamespace app {\n${head}\nstruct Derived : Base {\n  void put(int); ${member}\n};\n}\n`;
const rule = (settings) => ({ rules: { 'hidden-overload': { ignoreClasses: [], ignoreMembers: [], ...settings } } });

async function severities({ added = '  void put();\n', config, ...parts } = {}) {
  const { findings } = await review(
    { 'lib/base.h': base(), 'app/derived.h': derived(parts) },
    { 'lib/base.h': base(added) },
    { config },
  );
  return findings.map(({ severity }) => severity);
}

test.for([
  ['nothing', {}, ['warning']],
  ['another rule', { head: '// heirlint-ignore shadowed-field: about hidden-overload' }, ['warning']],
  ['a comment on the cause', { added: '  void put(); // heirlint-ignore hidden-overload: meant\n' }, []],
  [
    'a comment above the cause',
    { added: '  /* heirlint-ignore pimpl-copy, hidden-overload */\n  // more\n  void put();\n' },
    [],
  ],
  [
    'a comment that ends the line above',
    { added: '  int n; // heirlint-ignore hidden-overload\n  void put();\n' },
    ['warning'],
  ],
  ['a comment above the harmed class', { head: '// heirlint-ignore hidden-overload' }, []],
  ['a comment on the hider', { member: '// heirlint-ignore hidden-overload' }, []],
  ["a comment for the harmed class's file", { top: '// heirlint-ignore-file hidden-overload' }, []],
  ['off', { config: rule({ severity: 'off' }) }, []],
  ['a severity', { config: rule({ severity: 'error' }) }, ['error']],
  ['a note', { config: rule({ severity: 'note' }) }, ['note']],
  ['ignore-classes', { config: rule({ ignoreClasses: ['app::*'] }) }, []],
  ['other classes', { config: rule({ ignoreClasses: ['legacy::*', 'Derive'] }) }, ['warning']],
  ['ignore-members', { config: rule({ ignoreMembers: ['put'] }) }, []],
  ["the harmed class's path", { config: { ignore: ['app/**'] } }, []],
  ["the cause's path", { config: { ignore: ['lib/**'] } }, []],
])('silencing by %s', async ([, given, expected]) => {
  expect(await severities(given)).toEqual(expected);
});

test('defines choose the branch', async () => {
  const files = { 'a.h': `${base()}struct Derived : Base {\n#if USE_GPU\n  void put();\n#endif\n};\n` };
  expect((await scan(files)).findings).toHaveLength(0);
  expect((await scan(files, { config: { defines: { USE_GPU: '1' } } })).findings).toHaveLength(1);
});

test('include-dirs settle which of two headers is meant', async () => {
  const files = {
    'a/base.h': 'struct Base {};\n',
    'b/base.h': base(),
    'c/derived.h': '#include <base.h>\nstruct Derived : Base { void put(); };\n',
  };
  expect((await scan(files, { config: { includeDirs: ['a'] } })).findings).toHaveLength(0);
  expect((await scan(files, { config: { includeDirs: ['b'] } })).findings).toHaveLength(1);
});

test('pimpl-pointers say what a pointer from outside the repository does', async () => {
  const before = { 'a.h': 'class A {\n public:\n  void set(int);\n private:\n  int value;\n};\n' };
  const after = {
    'a.h': before['a.h'].replace('int value;', 'struct Impl; util::Ptr<Impl> d;'),
    'a.cpp': '#include "a.h"\nstruct A::Impl { int value; };\nvoid A::set(int value) { d->value = value; }\n',
  };
  const headlines = async (pimplPointers) =>
    (await review(before, after, { config: { pimplPointers } })).findings.map(({ headline }) => headline);
  expect(await headlines({})).toEqual([]);
  expect(await headlines({ 'util::Ptr': 'deep' })).toEqual([]);
  expect(await headlines({ 'util::Ptr': 'shared' })).toEqual(['Copies of `A` now share their state.']);
  expect(await headlines({ 'util::Ptr': 'unique' })).toEqual(['`A` can no longer be copied.']);
});
