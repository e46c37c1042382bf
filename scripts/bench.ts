// Times the built command on generated libraries, a folder of real headers or real commits. docs/performance.md has the usage.
import { cpSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageFile } from '../src/support/package-files.js';
import {
  addingMembers,
  commitEdits,
  type Edit,
  generateLibrary,
  git,
  type Landmarks,
  redefining,
} from './bench/library.js';
import { replay } from './bench/replay.js';
import { Bench, rounded } from './bench/runs.js';
import { measureTemplates } from './bench/templates.js';

const FILES_IN_A_LARGE_CHANGE = 1000;
const COMMITS_FOR_MEMORY = 50;

const program = new Command('npm run bench --')
  .argument('[folder]', 'real headers, which need the next five options')
  .option('--leaf <header>', 'its first class has few subclasses')
  .option('--inherited <function>', 'a function that this class inherits')
  .option('--root <header>', 'its first class has many subclasses')
  .option('--macros <header>', 'a header that nearly every file includes')
  .option('--macro <name>', 'a widely used export macro that it defines')
  .option('--replay <repository>', "review that git repository's commits, and nothing else")
  .option('--commits <count>', 'how many to replay, of those that touch a header', Number, 30)
  .option('--tip <commit>', 'the last one to replay', 'HEAD')
  .option('--templates', 'measure the generated template-heavy hierarchy, and nothing else')
  .option('--runs <count>', 'of each measurement', Number, 3)
  .option('--no-memory', 'leave out the 500 reviews in one process')
  .parse();
const options = program.opts<
  Landmarks & { runs: number; memory: boolean; replay?: string; commits: number; tip: string; templates?: true }
>();
const [folder] = program.args;
const missing = (['leaf', 'inherited', 'root', 'macros', 'macro'] as const).find((name) => !options[name]);
if (folder && missing) program.error(`error: a folder needs --${missing}`);

function measureTimes(bench: Bench, { inherited, leaf, root, macros, macro }: Landmarks): void {
  const { repo } = bench;
  const hiding = (parameters: string) =>
    commitEdits(repo, [[leaf, addingMembers(`void ${inherited}(${parameters});`)]]);
  const [firstPush, secondPush] = [hiding('long, long'), hiding('long, long, long')];
  if (!bench.review(firstPush).stdout.includes('hidden-overload')) throw new Error(`${leaf} inherits no ${inherited}`);
  const atRoot = commitEdits(repo, [[root, addingMembers('int benchField; virtual void benchFunction();')]]);
  const ofMacro = commitEdits(repo, [[macros, redefining(macro)]]);
  const everywhere = git(repo, 'ls-files', '-z', '*.h', '*.hh', '*.hpp')
    .split('\0')
    .filter(Boolean)
    .map((path, i): [string, Edit] => [path, addingMembers(`void benchFunction${i}();`)]);
  const large = commitEdits(repo, everywhere, FILES_IN_A_LARGE_CHANGE);

  const cases = Object.entries({
    'one line, cold': () => bench.cold(() => bench.review(firstPush)),
    'the next push, warm': () => bench.review(secondPush),
    'the root class, cold': () => bench.cold(() => bench.review(atRoot)),
    'the export macro, cold': () => bench.cold(() => bench.review(ofMacro)),
    [`${FILES_IN_A_LARGE_CHANGE} files, cold`]: () => bench.cold(() => bench.review(large)),
    'scan, cold': () => bench.cold(() => bench.heirlint('scan')),
    'scan, warm': () => bench.heirlint('scan'),
    'tree-sitter alone': () => bench.node(packageFile('scripts', 'bench', 'bare-parser.js')),
  });
  // Each round runs every case, so that a slow minute slows them all alike.
  const rounds = Array.from({ length: options.runs }, () => cases.map(([, work]) => work()));
  const rows = cases.map(([name], i) => {
    const sorted = (key: 'seconds' | 'megabytes') => rounds.map((round) => round[i]![key]).sort((a, b) => a - b);
    const [times, middle] = [sorted('seconds').map(rounded), rounds.length >> 1];
    const megabytes = Math.round(sorted('megabytes')[middle]!);
    return [name, { 'median s': times[middle], 'least s': times[0], 'most s': times.at(-1), 'peak MB': megabytes }];
  });
  console.table(Object.fromEntries(rows));
}

function measureMemory(bench: Bench, { inherited, leaf }: Landmarks): void {
  const { repo, data } = bench;
  const heads = Array.from({ length: COMMITS_FOR_MEMORY }, (_, i) =>
    commitEdits(repo, [[leaf, addingMembers(`void ${inherited}(char (&)[${i + 1}]);`)]]),
  );
  const script = packageFile('scripts', 'bench', 'many-reviews.ts');
  const flags = ['--expose-gc', '--import', import.meta.resolve('tsx')];
  console.table(JSON.parse(bench.cold(() => bench.node(...flags, script, repo, join(data, 'cache'), ...heads)).stdout));
}

function measureLibrary(bench: Bench): void {
  if (folder) cpSync(folder, bench.repo, { recursive: true, filter: (path) => !path.endsWith('/.git') });
  const landmarks = folder ? options : generateLibrary(bench.repo);
  bench.commitBase();
  console.log(`${git(bench.repo, 'ls-files').split('\n').length} files`);
  measureTimes(bench, landmarks);
  if (options.memory) measureMemory(bench, landmarks);
}

console.log(`${cpus().length} cores of ${cpus()[0]?.model}; Node ${process.versions.node}`);
if (options.replay) Bench.using((bench) => replay(bench, options.replay!, options));
else if (options.templates) measureTemplates(options.runs);
else Bench.using(measureLibrary);
