import { expect, test } from 'vitest';
import { judge } from './judge.js';
import { drawProgram } from './programs.js';
import { runTrial } from './trial.js';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
/** With several, only what they agree on counts. Explicit object parameters need Clang alone, or GCC 14. */
const COMPILERS = (process.env.FUZZ_COMPILERS ?? process.env.CXX ?? 'g++').split(',');

test('every error is true and every fix is safe, as the compiler judges them', { timeout: 0 }, async ({ annotate }) => {
  const hasExplicitObjects = COMPILERS.every((compiler) => compiler.includes('clang'));
  const programs = Array.from({ length: RUNS }, (_, i) => drawProgram(SEED * 1e6 + i, { hasExplicitObjects }));
  const { tally, faults } = await runTrial(programs, (units) => judge(units, COMPILERS));
  await annotate(JSON.stringify(tally));

  const { wrongAnswers, falseErrors, unsafeFixes, skipped } = faults;
  expect([...wrongAnswers, ...falseErrors, ...unsafeFixes, ...skipped].slice(0, 3)).toEqual([]);
  expect(tally.broken).toBeGreaterThan(RUNS / 5);
  expect(tally.found / tally.broken).toBeGreaterThanOrEqual(0.95);
  expect(tally.mended / tally.mendable).toBeGreaterThanOrEqual(0.8);
  expect(tally.unknown / tally.answers).toBeLessThan(0.05);
});
