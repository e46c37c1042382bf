// Asks a compiler which function each use runs. Every function is deprecated with its number, so that the warnings tell.
import { compile } from '../../support/compiler.js';
import { PRELUDE } from './programs.js';

export const FAILS = 'fails';
const UNITS_PER_RUN = 800;

function judgeSome(units, compiler) {
  const text = units.map(({ header, uses }, i) => {
    const marked = header.replace(/^#.*/gm, '').replace(/\/\*(\d+)\*\//g, '[[deprecated("<$1>")]]');
    return `namespace unit${i} {\n#line 1 "header${i}"\n${marked}\n#line 1 "uses${i}"\n${uses.join('\n')}\n}`;
  });
  const limits = compiler.includes('clang')
    ? ['-ferror-limit=0', '-fno-caret-diagnostics', '-fno-spell-checking', '-std=c++23']
    : ['-fno-diagnostics-show-caret'];
  const { stderr } = compile(
    { 'all.cpp': [PRELUDE.replace('#pragma once', ''), ...text].join('\n') },
    ['-fsyntax-only', '-pedantic-errors', ...limits, 'all.cpp'],
    { compiler, showsWarnings: true },
  );
  const verdicts = units.map(({ uses }) => ({ isWellFormed: true, runs: uses.map(() => undefined) }));
  for (const [, file, unit, line, level, message] of stderr.matchAll(
    /^(header|uses)(\d+):(\d+):\d+: (error|warning): (.*)/gm,
  )) {
    const verdict = verdicts[unit];
    if (file === 'header') verdict.isWellFormed &&= level !== 'error';
    else if (level === 'error') verdict.runs[line - 1] = FAILS;
    else verdict.runs[line - 1] ??= /deprecated: <(\d+)>/.exec(message)?.[1];
  }
  if (/^all\.cpp:.*error|internal compiler error|fatal error/m.test(stderr)) throw new Error(stderr.slice(0, 2000));
  return verdicts;
}

/** For each use: a function's number, `FAILS`, or undefined where it runs none of them or the compilers differ. */
export function judge(units, compilers) {
  const verdicts = compilers.map((compiler) => {
    const all = [];
    for (let i = 0; i < units.length; i += UNITS_PER_RUN)
      all.push(...judgeSome(units.slice(i, i + UNITS_PER_RUN), compiler));
    return all;
  });
  return units.map(({ uses }, i) => ({
    isWellFormed: verdicts.every((each) => each[i].isWellFormed),
    runs: uses.map((_, j) =>
      verdicts.every((each) => each[i].runs[j] === verdicts[0][i].runs[j]) ? verdicts[0][i].runs[j] : undefined,
    ),
  }));
}
