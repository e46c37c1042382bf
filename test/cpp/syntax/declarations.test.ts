import { expect, test } from 'vitest';
import { tokenize } from '../../../src/cpp/preprocess/tokens.js';
import { summarise } from '../../../src/cpp/syntax/outline.js';

const read = (source) => summarise({ tokens: tokenize(source) }).blocks[0].declarations;
const named = (name) => ({ kind: 'named', name: [{ name }] });
const INT = { kind: 'builtin', name: 'int' };

test.for([
  ['explicit constexpr A(int) noexcept;', { specifiers: ['explicit', 'constexpr', 'noexcept'] }],
  ['explicit(false) A(int) noexcept(N > 1);', { specifiers: ['maybe-noexcept'] }],
  ['[[noreturn]] [[deprecated("no")]] inline void f();', { specifiers: ['noreturn', 'inline'], isDeprecated: true }],
  ['void f(this A& self, int);', { explicitObject: { name: 'self' }, parameters: [{ type: INT }] }],
  [
    'void f(int a = g(1, - -2), const char* = "a b");',
    { parameters: [{ default: 'g(1,- -2)' }, { default: '"a b"' }] },
  ],
  ['operator const B*() const;', { isConversion: true, returns: { kind: 'pointer', of: { of: named('B') } } }],
  ['template <class T> requires C<T> void f(T) requires (N > 1);', { requires: '(C<T>)&&((N>1))' }],
  [
    'template <C T, int N, template <class> class U, class... V> void f();',
    { template: [{ declaredAs: named('C') }, { declaredAs: INT }, { isTemplate: true }, { isPack: true }] },
  ],
  [
    'void f(const C auto& a, auto&&... b);',
    {
      template: [
        { name: 'C auto#0', declaredAs: named('C') },
        { name: 'auto#1', isPack: true },
      ],
    },
  ],
  ['template <> void f<int>(int);', { name: 'f', specialises: [INT] }],
  ['int n::B::* p;', { name: 'p', type: { kind: 'member-pointer', of: INT, owner: [{ name: 'n' }, { name: 'B' }] } }],
  ['void (B::*p)(int) const;', { kind: 'field', type: { kind: 'member-pointer', of: { qualifiers: 'const' } } }],
  ['decltype(this->a) f();', { returns: { kind: 'decltype', operand: 'this->a' } }],
  [
    'int f(D& d, T (&a)[3], R (*g)(U));',
    { kind: 'function', parameters: [{ name: 'd' }, { name: 'a' }, { name: 'g' }] },
  ],
  ['int a : 3;', { isBitField: true }],
  [
    'enum class E : int { a, b = 1 << 2, c = f<1, 2>() };',
    { isScoped: true, underlying: INT, enumerators: [{ name: 'a' }, { value: '1<<2' }, { name: 'c' }] },
  ],
])('reads %s', ([member, expected]) => {
  expect(read(`struct A { ${member} };`)[0].members[0]).toMatchObject(expected);
});

test('reads friends, concepts and the access that a base leaves unsaid', () => {
  const [concept, owner] = read(`template <class T> concept Small = sizeof(T) < 4;
    class A : B, public C { friend class D; friend void swap(A& a, A& b) { a.swap(b); } };`);
  expect(concept).toMatchObject({ kind: 'concept', name: 'Small', constraint: 'sizeof(T)<4' });
  expect(owner.bases.map((base) => base.isAccessImplicit)).toEqual([true, undefined]);
  expect(owner).toMatchObject({ members: [], friendClasses: [named('D')], friendFunctions: [{ body: { line: 2 } }] });
});
