import { resolve } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { NewFaults } from '../../src/review/compare/new-faults.js';
import { ReviewHelpers } from '../../src/review/review-helpers.js';
import { spareCores } from '../../src/support/threads.js';
import { changeOf, outline, reviewOf } from '../support/analysis.js';

const SUBCLASSES = {
  Quiet: 'void put(int); void put(char*);',
  Old: 'void put(int); void put(char*); void get(char);',
  New: 'void put(int);',
};
const files = (more) => ({
  'base.h': `#pragma once\nstruct Base {\n  void put(int);\n  void get(int);\n${more}};\n`,
  ...Object.fromEntries(
    Object.entries(SUBCLASSES).flatMap(([kind, members]) =>
      [1, 2, 3, 4].map((i) => [`${i}${kind}.h`, `#include "base.h"\nstruct ${kind}${i} : Base { ${members} };\n`]),
    ),
  ),
});
const changed = () => changeOf(files(''), files('  void put(char*);\n  void get(long);\n'));
const helpedBy = (script) => ({ reviewWorker: { script: resolve(script), soloMs: 0 } });

/** Keeps the main thread at the second class of a shared wave until the helpers have ended theirs. */
function giveHelpersTheLead() {
  const { verdictOn } = ReviewHelpers.prototype;
  vi.spyOn(ReviewHelpers.prototype, 'verdictOn').mockImplementation(async function (targets, at) {
    if (at === 1) await this.wave.quiet;
    return verdictOn.call(this, targets, at);
  });
}

afterEach(() => vi.restoreAllMocks());

test.runIf(spareCores() > 0)(
  'other threads take the classes that have no news, and the result is the same',
  async () => {
    const change = await changed();
    const alone = await reviewOf(change);
    expect(outline(alone)).toHaveLength(1);
    expect(alone.standingFaultIds).toHaveLength(4);

    giveHelpersTheLead();
    const checks = vi.spyOn(NewFaults.prototype, 'of');
    expect(await reviewOf(change, helpedBy('dist/review-worker.js'))).toEqual(alone);
    const later = checks.mock.calls.map(([{ name }]) => name).slice(2);
    expect(later.filter((name) => !name.startsWith('New'))).toEqual([]);
  },
);

test.runIf(spareCores() > 0)('a helper that fails costs nothing', async () => {
  const change = await changed();
  giveHelpersTheLead();
  expect(await reviewOf(change, helpedBy('dist/no-such-worker.js'))).toEqual(await reviewOf(change));
});
