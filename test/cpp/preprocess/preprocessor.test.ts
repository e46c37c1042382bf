import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileIndex } from '../../../src/cpp/lexical/file-index.js';
import { expandFile } from '../../../src/cpp/preprocess/expand-file.js';
import { Preprocessor } from '../../../src/cpp/preprocess/preprocessor.js';
import { tokenize } from '../../../src/cpp/preprocess/tokens.js';
import { LimitError } from '../../../src/support/limits.js';
import { summarise } from '../../../src/cpp/syntax/outline.js';
import { CASES } from '../../support/cases.js';
import { compile } from '../../support/compiler.js';

const SEED = Number(process.env.FUZZ_SEED ?? 7);
const RUNS = Number(process.env.FUZZ_RUNS ?? 400);

function expand(text) {
  const preprocessor = new Preprocessor(
    { predefined: new Map(), pinned: new Set() },
    { path: 'a.h', directives: [], guarded: false, resolve: () => undefined },
  );
  return expandFile(text, { preprocessor, findMacro: preprocessor.find, readIncluded: () => undefined });
}

const texts = (tokens) =>
  tokens.map(({ kind, text }) => (kind === 'literal' ? text.replaceAll(' ', '') : text)).join(' ');
const joined = (arbitrary, maxLength, separator = ' ') =>
  fc.array(arbitrary, { maxLength }).map((pieces) => pieces.join(separator));

const phraseOf = (atoms, maxDepth = 1) =>
  fc.letrec((tie) => ({
    phrase: joined(tie('item'), 3),
    item: fc.oneof(
      { maxDepth },
      fc.constantFrom('A', 'B', 'p', '1', '+', ...atoms),
      tie('phrase').map((inner) => `F(${inner})`),
      fc.tuple(tie('phrase'), tie('phrase')).map(([a, b]) => `G(${a}, ${b})`),
      joined(tie('phrase'), 3, ',').map((list) => `V(${list})`),
    ),
  })).phrase;

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('0', '1', '7', '0x10', '010', 'N', 'UNSET', 'defined(A)', 'defined UNSET', "'a'", 'true'),
    fc.tuple(fc.constantFrom('!', '- ', '~'), tie('condition')).map((parts) => parts.join('')),
    fc
      .tuple(
        tie('condition'),
        fc.constantFrom('+', '-', '*', '&&', '||', '==', '!=', '<', '>=', '&', '|', '^'),
        tie('condition'),
      )
      .map((parts) => parts.join(' ')),
    fc.tuple(tie('condition'), tie('condition'), tie('condition')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
}));

const program = fc
  .tuple(
    phraseOf(['F']),
    phraseOf([]),
    phraseOf(['x', '#x', 'p##x', 'x##1']),
    phraseOf(['x', 'y', 'x##y']),
    phraseOf(['__VA_ARGS__', '__VA_OPT__(q)']),
    condition,
    condition,
    phraseOf([], 2),
    phraseOf(['F']),
  )
  .map(([a, b, f, g, v, first, second, one, other]) =>
    [
      `#define A ${a}`,
      `#define B ${b}`,
      '#define N 1 + \\\n 2 /* three\n */',
      `#define F(x) ${f}`,
      `#define G(x, y) ${g}`,
      `#define V(...) ${v}`,
      `#if ${first}`,
      `${one} ;`,
      `#elif ${second}`,
      `${other} ;`,
      '#else',
      'A B ;',
      '#endif',
      ...[...'ABNFGV'].map((name) => `#undef ${name}`),
    ].join('\n'),
  );

test('random macros and conditionals expand as g++ expands them', () => {
  const programs = fc.sample(program, { seed: SEED, numRuns: RUNS });
  const files = Object.fromEntries(programs.map((text, i) => [`p${i}.h`, `${text}\n`]));
  const { stdout, stderr } = compile(
    { ...files, 'all.cpp': programs.map((_, i) => `#include "p${i}.h"\nNEXT`).join('\n') },
    ['-E', '-P', 'all.cpp'],
  );
  const compared = stdout
    .split('NEXT')
    .slice(0, -1)
    .map((theirs, i) => ({ theirs, text: programs[i] }))
    .filter((_, i) => !new RegExp(`^p${i}\\.h:.*error`, 'm').test(stderr));
  expect(compared.length).toBeGreaterThan(RUNS / 2);
  for (const { theirs, text } of compared) expect(texts(expand(text).tokens), text).toBe(texts(tokenize(theirs)));
});

test('damaged source is summarised or refused at a limit, and never crashes', () => {
  const sources = CASES.flatMap(({ after }) => Object.values(after));
  const noise = fc.constantFrom(
    ...'{}()<>[];:,#"\'\\\n*&~=',
    '/*',
    '//',
    '::',
    '##',
    '#if',
    '\n#else\n',
    '\n#endif\n',
    '\n#define X(',
    'R"(',
    'class ',
    'template ',
    'operator',
    'using ',
    'enum ',
    'typedef ',
    'namespace ',
    '\0',
    'é',
  );
  const damage = fc.record({ at: fc.nat(2000), removed: fc.nat(12), inserted: joined(noise, 3, '') });
  const property = fc.property(
    fc.constantFrom(...sources),
    fc.array(damage, { minLength: 1, maxLength: 6 }),
    (source, damages) => {
      const text = damages.reduce(
        (old, { at, removed, inserted }) =>
          old.slice(0, at % (old.length + 1)) + inserted + old.slice((at % (old.length + 1)) + removed),
        source,
      );
      try {
        const summary = summarise(expand(text));
        expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
        const index = FileIndex.of(Buffer.from(text));
        const directives = tokenize(text, true).filter(({ kind }) => kind === 'directive');
        if (index.state === 'text')
          expect(index.directives.map(({ line }) => line)).toEqual(directives.map(({ line }) => line));
      } catch (error) {
        if (!(error instanceof LimitError)) throw error;
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: RUNS * 5 });
});

test('a token keeps the line of the macro call, and an argument its own', () => {
  const { tokens } = expand('#define WRAP(x) { x }\n\nWRAP(\nname)');
  expect(tokens.map(({ text, line }) => `${text}@${line}`)).toEqual(['{@3', 'name@4', '}@3']);
});
