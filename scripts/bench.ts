// Times the built command on a generated library, or on a folder of real headers. docs/performance.md has the usage.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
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

const FILES_IN_A_LARGE_CHANGE = 1000;
const COMMITS_FOR_MEMORY = 50;
/** Makes a process report its peak memory, in KB, as the last word on standard error. */
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('',process.resourceUsage().maxRSS))`;

const program = new Command('npm run bench --')
  .argument('[folder]', 'real headers, which need the next five options')
  .option('--leaf <header>', 'its first class has few subclasses')
  .option('--inherited <function>', 'a function that this class inherits')
  .option('--root <header>', 'its first class has many subclasses')
  .option('--macros <header>', 'a header that nearly every file includes')
  .option('--macro <name>', 'a widely used export macro that it defines')
  .option('--runs <count>', 'of each measurement', Number, 3)
  .option('--no-memory', 'leave out the 500 reviews in one process')
  .parse();
const options = program.opts<Landmarks & { runs: number; memory: boolean }>();
const [folder] = program.args;
const missing = (['leaf', 'inherited', 'root', 'macros', 'macro'] as const).find((name) => !options[name]);
if (folder && missing) program.error(`error: a folder needs --${missing}`);

const scratch = mkdtempSync(join(tmpdir(), 'heirlint-bench-'));
const [repo, data] = [join(scratch, 'repo'), join(scratch, 'data')];

function run(...args: string[]): { seconds: number; megabytes: number; stdout: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_MEMORY, ...args], {
    cwd: repo,
    env: { ...process.env, HEIRLINT_DATA_DIR: data },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: Number(/\d+\s*$/.exec(stderr)) / 1024, stdout };
}

const heirlint = (...args: string[]) =>
  run(packageFile('dist', 'heirlint.cjs'), ...args, '--format', 'json', '--fail-on', 'never');
const review = (head: string) => heirlint('review', '--base', 'base', '--head', head);

function cold<Result>(work: () => Result): Result {
  rmSync(data, { recursive: true, force: true });
  return work();
}

function measureTimes({ inherited, leaf, root, macros, macro }: Landmarks): void {
  const hiding = (parameters: string) =>
    commitEdits(repo, [[leaf, addingMembers(`void ${inherited}(${parameters});`)]]);
  const [firstPush, secondPush] = [hiding('long, long'), hiding('long, long, long')];
  if (!review(firstPush).stdout.includes('hidden-overload')) throw new Error(`${leaf} inherits no ${inherited}`);
  // A new field makes every rule look at every subclass.
  const atRoot = commitEdits(repo, [[root, addingMembers('int benchField; virtual void benchFunction();')]]);
  const ofMacro = commitEdits(repo, [[macros, redefining(macro)]]);
  const everywhere = git(repo, 'ls-files', '-z', '*.h', '*.hh', '*.hpp')
    .split('\0')
    .filter(Boolean)
    .map((path, i): [string, Edit] => [path, addingMembers(`void benchFunction${i}();`)]);
  const large = commitEdits(repo, everywhere, FILES_IN_A_LARGE_CHANGE);

  const cases = Object.entries({
    'one line, cold': () => cold(() => review(firstPush)),
    'the next push, warm': () => review(secondPush),
    'the root class, cold': () => cold(() => review(atRoot)),
    'the export macro, cold': () => cold(() => review(ofMacro)),
    [`${FILES_IN_A_LARGE_CHANGE} files, cold`]: () => cold(() => review(large)),
    'scan, cold': () => cold(() => heirlint('scan')),
    'scan, warm': () => heirlint('scan'),
    'tree-sitter alone': () => run(packageFile('scripts', 'bench', 'bare-parser.js')),
  });
  // Each round runs every case, so that a slow minute slows them all alike.
  const rounds = Array.from({ length: options.runs }, () => cases.map(([, work]) => work()));
  const rows = cases.map(([name], i) => {
    const sorted = (key: 'seconds' | 'megabytes') => rounds.map((round) => round[i]![key]).sort((a, b) => a - b);
    const [times, middle] = [sorted('seconds').map((seconds) => +seconds.toFixed(2)), rounds.length >> 1];
    const megabytes = Math.round(sorted('megabytes')[middle]!);
    return [name, { 'median s': times[middle], 'least s': times[0], 'most s': times.at(-1), 'peak MB': megabytes }];
  });
  console.table(Object.fromEntries(rows));
}

function measureMemory({ inherited, leaf }: Landmarks): void {
  const heads = Array.from({ length: COMMITS_FOR_MEMORY }, (_, i) =>
    commitEdits(repo, [[leaf, addingMembers(`void ${inherited}(char (&)[${i + 1}]);`)]]),
  );
  const script = packageFile('scripts', 'bench', 'many-reviews.ts');
  const flags = ['--expose-gc', '--import', import.meta.resolve('tsx')];
  console.table(JSON.parse(cold(() => run(...flags, script, repo, join(data, 'cache'), ...heads)).stdout));
}

try {
  mkdirSync(repo);
  if (folder) cpSync(folder, repo, { recursive: true, filter: (path) => !path.endsWith('/.git') });
  const landmarks = folder ? options : generateLibrary(repo);
  git(repo, 'init', '--quiet');
  git(repo, 'add', '--all');
  git(repo, 'commit', '--quiet', '--message', 'base');
  git(repo, 'tag', 'base');
  const files = git(repo, 'ls-files').split('\n').length;
  console.log(`${files} files; ${cpus().length} cores of ${cpus()[0]?.model}; Node ${process.versions.node}`);
  measureTimes(landmarks);
  if (options.memory) measureMemory(landmarks);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
