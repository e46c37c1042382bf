import { expect, test } from 'vitest';
import { comments, scan } from '../../support/analysis.js';
import { filesOf, pimplClasses } from './pimpl-classes.js';
import { verdictsOf } from './sanitizer.js';

const SEED = Number(process.env.FUZZ_SEED ?? 12);
const RUNS = Number(process.env.FUZZ_RUNS ?? 100);
const CLASSES_PER_PROGRAM = 100;

test(
  'a generated pimpl class gets a comment just where the sanitizer finds it faulty',
  { timeout: 1200 * RUNS + 120_000 },
  async () => {
    const classes = pimplClasses(SEED, RUNS);
    const judged = [];
    for (let i = 0; i < classes.length; i += CLASSES_PER_PROGRAM) {
      const batch = classes.slice(i, i + CLASSES_PER_PROGRAM);
      const verdicts = verdictsOf(batch);
      const result = await scan(filesOf(batch));
      expect(result.skipped).toEqual([]);
      for (const { name, source } of batch) {
        const comment = comments(result).find((each) =>
          [each.class, ...each.alsoAffects].some((harmed) => harmed.startsWith(`${name}::`)),
        );
        judged.push({ verdict: verdicts.get(name), comment: comment?.message, source });
      }
    }
    const sound = judged.filter(({ verdict }) => verdict === 'sound');
    const faulty = judged.filter(({ verdict }) => verdict !== 'sound');
    const missed = faulty.filter(({ comment }) => !comment);

    expect(sound.filter(({ comment }) => comment)).toEqual([]);
    expect(missed.length, missed[0]?.source).toBeLessThanOrEqual(0.05 * faulty.length);
    expect(Math.min(sound.length, faulty.length)).toBeGreaterThan(RUNS / 5);
  },
);
