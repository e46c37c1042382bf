// Holds answers, errors and fixes to what a compiler says before a change, after it, and after the fix.
import { Model } from '../../../src/cpp/model.js';
import { defaultProfile } from '../../../src/cpp/preprocess/profile.js';
import { Project } from '../../../src/repository/project/project.js';
import { comments, reviewOf, withFix } from '../../support/analysis.js';
import { blobsOf, changeInMemory, snapshotOf } from '../../support/in-memory.js';
import { FAILS } from './judge.js';
import { callText, PRELUDE, randomFrom } from './programs.js';

const filesOf = (header, uses) => ({
  'prelude.h': PRELUDE,
  'lib.h': header,
  'use.cpp': `${['#include "lib.h"', ...uses].join('\n')}\n`,
});

/** Gives the model of each program before and after, by its place in that order. They share a project, so that the prelude is read once. */
async function modelsOf(programs) {
  const versions = programs.flatMap(({ before, after, uses }) =>
    [before, after].map((header) => filesOf(header, uses)),
  );
  const snapshots = versions.map(snapshotOf);
  const project = await Project.open(snapshots, blobsOf(...versions), { includeDirs: [] });
  const profile = defaultProfile({});
  return (index) => new Model(project.side(snapshots[index], profile), {});
}

/** What heirlint says that each use runs. */
function answersTo({ name, uses }, header, model) {
  const lines = header.split('\n');
  const found = model.uses.inFiles
    .of('use.cpp', name)
    .filter((use) => /Base|Middle|Derived|Leaf|Inside/.test(use.members()?.naming.name));
  return uses.map((_, i) => {
    const use = found.find(({ line }) => line === i + 2);
    const answer = use && model.uses.answers.of(use);
    if (answer?.kind === 'member') return /\/\*(\d+)\*\//.exec(lines[answer.member.declaration.line - 1])[1];
    return answer?.kind === 'fails' ? FAILS : undefined;
  });
}

/** Each overload with its own parameters: first on its own class, and then on the class that was mended. */
function ownCallsOf({ name, functions, base, change }) {
  return functions
    .filter(({ hasOwnCall }) => hasOwnCall)
    .flatMap((own) =>
      [...new Set([own.least, own.types.length])].flatMap((count) => {
        const args = own.types.slice(0, count).map((type) => `make<${type}>()`);
        const on = (type) =>
          callText(
            name,
            `make<${own.qualifier.includes('const') ? 'const ' : ''}${type}${own.qualifier === '&&' ? '&&' : '&'}>()`,
            type,
            args,
          );
        return [own.owner === 'Base' ? base : own.owner, change === 'hiderInMiddle' ? 'Middle' : 'Derived'].map(
          (type, i) => ({
            own,
            text: `void own${own.id}_${count}_${i}() { ${on(type)}; }`,
          }),
        );
      }),
    );
}

function isSafe({ program, kept }, { isWellFormed, runs }) {
  const signatureOf = (id) => program.functions.find((each) => `${each.id}` === id)?.signature;
  const ownRuns = runs.slice(kept.length + 1);
  const ownCalls = ownCallsOf(program);
  const keepsUse = ({ before, after }, i) =>
    runs[i] === undefined ||
    (runs[i] !== FAILS && (runs[i] === before || runs[i] === after || (!before && after === FAILS)));
  const isCallable = ({ own }, i) =>
    i % 2 === 0 ||
    ownRuns[i - 1] !== `${own.id}` ||
    ownRuns[i] === undefined ||
    signatureOf(ownRuns[i]) === own.signature ||
    program.functions.some(
      (other) =>
        other.signature === own.signature &&
        other.owner !== own.owner &&
        other.owner !== 'Other' &&
        own.owner === 'Base',
    );
  return isWellFormed && kept.every(keepsUse) && ownCalls.every(isCallable);
}

/** The uses that the pull request is reviewed with: mostly old ones, which compile before it. */
function chooseUses(program, before, after) {
  const { chance, pick } = randomFrom(program.seed + 0.5e9);
  const all = program.uses
    .map((text, i) => ({ text, before: before.runs[i], after: after.runs[i] }))
    .filter((use) => use.before && use.after);
  const olds = all.filter((use) => use.before !== FAILS);
  if (!olds.length) return [];
  const kept = [...new Set([pick(olds), ...(chance(0.3) ? [pick(olds)] : [])])];
  return chance(0.1) ? [{ ...kept[0], before: undefined }] : kept;
}

export async function runTrial(programs, judge) {
  const tally = {
    programs: 0,
    answers: 0,
    unknown: 0,
    errors: 0,
    broken: 0,
    found: 0,
    fixes: 0,
    mendable: 0,
    mended: 0,
  };
  const faults = {
    wrongAnswers: [],
    falseErrors: [],
    unsafeFixes: [],
    skipped: [],
    missed: [],
    withheld: [],
    unknown: [],
  };
  const verdicts = judge(
    programs.flatMap(({ before, after, uses }) => [before, after].map((header) => ({ header, uses }))),
  );
  const modelOf = await modelsOf(programs);
  const reviews = [];
  for (const [i, program] of programs.entries()) {
    const [before, after] = verdicts.slice(2 * i, 2 * i + 2);
    if (!before.isWellFormed || !after.isWellFormed) continue;
    const report = (kind, header, detail) => faults[kind].push({ seed: program.seed, header, ...detail });
    for (const [header, { runs }] of [
      [program.before, before],
      [program.after, after],
    ]) {
      for (const [j, answer] of answersTo(program, header, modelOf(2 * i + +(header === program.after))).entries()) {
        if (!runs[j]) continue;
        tally.answers++;
        tally.unknown += +!answer;
        if (answer !== runs[j])
          report(answer ? 'wrongAnswers' : 'unknown', header, { use: program.uses[j], answer, truth: runs[j] });
      }
    }
    const kept = chooseUses(program, before, after);
    tally.programs++;
    const files = filesOf(
      program.after,
      kept.map(({ text }) => text),
    );
    const result = await reviewOf(
      changeInMemory(
        filesOf(
          program.before,
          kept.filter((use) => use.before).map(({ text }) => text),
        ),
        files,
      ),
    );
    const signatureOf = (id) => program.functions.find((each) => `${each.id}` === id)?.signature;
    const isChanged = (use) => use.after === FAILS || (use.before && use.before !== use.after);
    // A function that is declared again, as an override is, is meant to take the calls.
    const isRedeclared = (use) =>
      program.change !== 'usingsRemoved' &&
      program.functions.some(
        (each) =>
          /Middle|Derived/.test(each.owner) &&
          `${each.id}` !== use.before &&
          each.signature === signatureOf(use.before),
      );
    const witnesses = result.findings.flatMap(({ severity, related }) =>
      severity === 'error' ? related.filter(({ role }) => role === 'use') : [],
    );
    const isError = result.findings.some(({ severity }) => severity === 'error');
    const detail = { kept, said: result.findings.map(({ message }) => message) };
    tally.errors += +isError;
    if (isError && !(witnesses.length && witnesses.every(({ line }) => isChanged(kept[line - 2]))))
      report('falseErrors', program.after, detail);
    if (result.skipped.length) report('skipped', program.after, { skipped: result.skipped });
    for (const [j, use] of kept.entries()) {
      if (!isChanged(use) || isRedeclared(use)) continue;
      const isFound = witnesses.some(({ line }) => line === j + 2);
      [tally.broken, tally.found] = [tally.broken + 1, tally.found + isFound];
      if (!isFound) report('missed', program.after, detail);
    }
    const fix = comments(result).find((finding) => finding.fix)?.fix;
    if (fix || comments(result).length)
      reviews.push({ program, kept, fix, detail, header: fix ? withFix(files, fix)['lib.h'] : program.mended });
  }
  const afterFix = judge(
    reviews.map(({ program, kept, header }) => ({
      header,
      uses: [
        ...kept.map(({ text }) => text),
        'template <class T> T make();',
        ...ownCallsOf(program).map(({ text }) => text),
      ],
    })),
  );
  for (const [i, review] of reviews.entries()) {
    const { program, fix, header, detail } = review;
    // A using-declaration gives all that it brings one access.
    const accesses = (owner) =>
      new Set(program.functions.filter((each) => each.owner === owner).map(({ access }) => access));
    const keepsAccess = ['Base', 'Other'].every((owner) => accesses(owner).size < 2 && !accesses(owner).has('private'));
    const safe = keepsAccess && isSafe(review, afterFix[i]);
    tally.fixes += +!!fix;
    tally.mendable += +safe;
    tally.mended += +(safe && !!fix);
    if (safe !== !!fix)
      faults[fix ? 'unsafeFixes' : 'withheld'].push({ seed: program.seed, header, ...detail, runs: afterFix[i].runs });
  }
  return { tally, faults };
}
