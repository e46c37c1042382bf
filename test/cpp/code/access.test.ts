import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isBaseAccessible } from '../../../src/cpp/code/access.js';
import { modelOf } from '../../support/analysis.js';
import { compile } from '../../support/compiler.js';

const COUNT = 4;
const CLASSES = [...Array(COUNT).keys()];
const access = fc.constantFrom('public', 'protected', 'private');
const program = fc.record({
  member: access,
  isStatic: fc.boolean(),
  classes: fc.array(
    fc.record({ parent: fc.nat(), access, republishes: fc.option(access, { freq: 2 }), friend: fc.nat(12) }),
    {
      minLength: COUNT,
      maxLength: COUNT,
    },
  ),
});

/** Each class, and code outside them all, uses `C0::m` and converts to `C0` through each class: one use a line. */
function linesOf({ member, isStatic, classes }, n) {
  const heads = classes.map(({ parent, access: inherited, republishes, friend }, i) => {
    const base = `::n${n}::C${parent % i}`;
    const own = i
      ? republishes === 'public' && member !== 'private' && parent % i === 0
        ? `public: using ${base}::m;`
        : ''
      : `${member}: ${isStatic ? 'static ' : ''}int m;`;
    const declarations = CLASSES.map((j) => `void use${j}(K${j}& c); void cast${j}(K${j}& c);`).join(' ');
    return `struct C${i} ${i ? `: ${inherited} ${base}` : ''} { ${friend < COUNT ? `friend struct ::n${n}::C${friend};` : ''} ${own} public: ${declarations} };`;
  });
  const uses = [...CLASSES.map((i) => `C${i}::`), ''].flatMap((user) =>
    CLASSES.flatMap((j) => [
      `void ${user}use${j}(K${j}& c) { c.m = 1; }`,
      `void ${user}cast${j}(K${j}& c) { K0& root = c; }`,
    ]),
  );
  return [
    `namespace n${n} { ${CLASSES.map((i) => `struct C${i}; using K${i} = C${i};`).join(' ')}`,
    ...heads,
    ...uses,
    '}',
  ];
}

test('a use is barred only where the compiler rejects it, and in plain hierarchies wherever it does', async () => {
  const programs = fc.sample(program, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 40),
  });
  const lines = programs.flatMap(linesOf);
  const files = { 'a.cpp': `${lines.join('\n')}\n` };
  const limit = process.env.CXX?.includes('clang') ? ['-ferror-limit=0'] : [];
  const { stderr } = compile(files, ['-fsyntax-only', ...limit, 'a.cpp']);
  const rejected = new Set([...stderr.matchAll(/^a\.cpp:(\d+):\d+: error/gm)].map(([, line]) => +line));

  const { model } = await modelOf(files);
  const verdicts = [
    ...model.uses.inFiles
      .of('a.cpp', 'm')
      .filter(({ form }) => form === 'object')
      .map((use) => [use.line, model.uses.answers.of(use).kind === 'fails']),
    ...model.definitions
      .inFile('a.cpp', ({ name, body }) => name.startsWith('cast') && !!body)
      .map((definition) => {
        const place = { definition, scope: () => definition.scope, usings: [] };
        const [from, root] = [definition.declaration.name.at(-1), 0].map((i) =>
          model.resolver.resolveName([{ name: `K${i}` }], definition.scope).definition(),
        );
        return [definition.declaration.line, isBaseAccessible(model, from, root, place) === false];
      }),
  ];
  // g++ rejects some uses through a protected base that the standard allows.
  const isInDoubt = (line) =>
    programs[Math.floor(((line - 1) * programs.length) / lines.length)].classes.some(
      (each, i) => each.friend < COUNT || (i && each.access === 'protected'),
    );
  const wrong = verdicts.filter(
    ([line, isBarred]) => isBarred !== rejected.has(line) && (isBarred || !isInDoubt(line)),
  );
  expect(verdicts).toHaveLength(programs.length * (COUNT + 1) * COUNT * 2);
  expect(rejected.size).toBeGreaterThan(0);
  const size = lines.length / programs.length;
  const shown = ([line, isBarred]) => [
    isBarred,
    lines[line - 1],
    ...lines.slice(line - ((line - 1) % size), line).slice(0, COUNT),
  ];
  expect(wrong.slice(0, 3).map(shown)).toEqual([]);
});
