import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RULES } from '../../rules/index.js';
import { scratchFolder, TestRepo, type Files } from '../support/git.js';

const BIN = resolve('dist/heirlint.cjs');
const CONFIG = '.github/heirlint.yml';

const TOTAL = 'namespace sums {\nstruct Total {\n  void add(double amount);\n  void drop(double amount);\n};\n}\n';
const meter = (members = ''): string => `#include "total.h"\nstruct Meter : sums::Total {\n${members}};\n`;
const HIDER = '  void add(const char* label);\n';

function heirlint(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, NO_COLOR: '', FORCE_COLOR: '', HEIRLINT_DATA_DIR: scratchFolder(), ...env },
  });
  // Progress shows only where the machine is slow.
  return { status, stdout, stderr: stderr.replace(/^[A-Z][a-z ]+ \d+\/\d+\n/gm, '') };
}

/** On the branch `topic`, with an uncommitted function that hides its base's. */
function repoWithFault(onMain: Files = {}) {
  const repo = new TestRepo();
  repo.commit({ 'total.h': TOTAL, 'meter.h': meter(), ...onMain });
  repo.git('checkout', '-qb', 'topic');
  repo.write({ 'meter.h': meter(HIDER) });
  const run = (...args: string[]) => heirlint(repo.dir, args);
  return { repo, run, json: (...args: string[]) => JSON.parse(run(...args, '--format', 'json').stdout) };
}

describe('review', () => {
  it('compares the working tree with the default branch, and shows the source line', () => {
    const { stdout, status } = repoWithFault().run('review');
    expect(stdout).toMatch(/^meter\.h:3: warning: .* \[hidden-overload\]\n +3 \| {3}void add\(const char\* label\);\n/);
    expect(stdout).toMatch(/\n1 warning\.\n$/);
    expect(status).toBe(1);
  });

  it('passes a clean change in one line', () => {
    expect(repoWithFault().run('review', '--head', 'main')).toMatchObject({
      status: 0,
      stdout: 'No new faults.\n',
      stderr: '',
    });
  });

  it('reads two commits from elsewhere, and caches in the data folder', () => {
    const { repo } = repoWithFault();
    const data = scratchFolder();
    const args = ['review', '--repo', repo.dir, '--base', 'main', '--head', repo.commit(), '--format', 'json'];
    const { stdout } = heirlint(data, args, { HEIRLINT_DATA_DIR: data, GIT_DIR: join(new TestRepo().dir, '.git') });
    expect(JSON.parse(stdout)).toMatchObject({
      findings: [{ rule: 'hidden-overload', class: 'Meter', members: ['add'], path: 'meter.h', line: 3, side: 'head' }],
      skipped: [],
    });
    expect(readdirSync(join(data, 'cache'))).toContainEqual(expect.stringMatching(/^[0-9a-f]{16}$/));
  });

  it('writes Markdown, SARIF and colour', () => {
    const { repo, run, json } = repoWithFault();
    expect(run('review', '--format', 'markdown').stdout).toMatch(
      /\| warning \| `meter\.h:3` \|[^]*```diff\n[^]*\+ {2}using /,
    );
    const [sarif] = JSON.parse(run('review', '--format', 'sarif').stdout).runs;
    expect(sarif.results).toMatchObject([
      { ruleId: 'hidden-overload', message: { text: json('review').findings[0].message } },
    ]);
    expect(heirlint(repo.dir, ['review'], { FORCE_COLOR: '1' }).stdout).toContain('\x1b[33mwarning:');
  });

  it('fails as --fail-on says, or else as the config does', () => {
    expect(repoWithFault().run('review', '--fail-on', 'error').status).toBe(0);
    const { run } = repoWithFault({ [CONFIG]: 'fail-on: never' });
    expect([run('review').status, run('review', '--fail-on', 'warning').status]).toEqual([0, 1]);
  });

  it("obeys the base's config, checks the new one, and takes another from --config", () => {
    const { repo, run, json } = repoWithFault({ [CONFIG]: 'rules:\n  hidden-overload: error\n_extends: shared' });
    repo.write({ [CONFIG]: 'rules:\n  hidden-overload: off\ndraft: true' });
    expect(json('review')).toMatchObject({
      findings: [{ severity: 'error' }],
      configProblems: [{ key: '_extends' }, { key: 'draft', proposed: true }],
    });
    expect(run('review', '--config', CONFIG)).toMatchObject({
      status: 0,
      stderr: `${CONFIG}:3: config: draft: \`draft\` is not a setting. Did you mean \`drafts\`?\n`,
    });
  });

  it("loads neither the server's packages nor, without a config file, the config's", () => {
    const { repo } = repoWithFault();
    const { stderr } = heirlint(repo.dir, ['review'], { NODE_DEBUG: 'esm,module' });
    expect(stderr).toContain('node_modules/tree-sitter/');
    expect(stderr).not.toMatch(/node_modules\/(probot|@octokit|bullmq|ioredis|zod|yaml)\//);
  });

  it("says that it cannot see the owner's config, where there is an owner", () => {
    const { repo, run } = repoWithFault();
    expect(run('review').stdout).not.toContain("owner's");
    repo.git('remote', 'add', 'origin', scratchFolder());
    expect(run('review').stdout).toContain("the owner's `.github` repository is read only by the App");
  });

  it('parses a config file once', () => {
    const { repo } = repoWithFault({ [CONFIG]: 'rules: { hidden-overload: error }' });
    const env = { NODE_DEBUG: 'esm,module', HEIRLINT_DATA_DIR: scratchFolder() };
    const [cold, warm] = [heirlint(repo.dir, ['review'], env), heirlint(repo.dir, ['review'], env)];
    expect([cold, warm].map(({ stderr }) => stderr.includes('node_modules/zod/'))).toEqual([true, false]);
    expect(warm.stdout).toBe(cold.stdout);
  });
});

describe('review --fix', () => {
  it('mends two faults in one class, so that both calls compile', () => {
    const { repo, run } = repoWithFault();
    repo.write({ 'meter.h': meter(`${HIDER}  void drop(const char* label);\n`) });
    const { status, stdout, stderr } = run('review', '--fix');
    expect([status, stdout]).toEqual([0, 'No new faults.\n']);
    expect(stderr).toMatch(/^Fixed hidden-overload in Meter: meter\.h:\d/);
    const input = '#include "meter.h"\nvoid use(Meter m) { m.add(1.5); m.drop(1.5); }';
    execFileSync('g++', ['-fsyntax-only', '-I.', '-xc++', '-'], { cwd: repo.dir, input });
  });

  it('keeps UTF-16 and CRLF', () => {
    const { repo, run } = repoWithFault();
    repo.write({ 'meter.h': Buffer.from(`\ufeff${meter(HIDER).replaceAll('\n', '\r\n')}`, 'utf16le') });
    expect(run('review', '--fix').status).toBe(0);
    expect(readFileSync(join(repo.dir, 'meter.h'), 'utf16le')).toMatch(
      /^\ufeff(.*\r\n)+ {2}using .*add;\r\n(.*\r\n)+$/,
    );
  });

  it('leaves a file that differs from the reviewed commit', () => {
    const { repo, run } = repoWithFault();
    repo.commit();
    repo.write({ 'meter.h': `// newer\n${meter(HIDER)}` });
    const { status, stderr } = run('review', '--head', 'topic', '--fix');
    expect([status, stderr]).toEqual([
      1,
      'Did not fix hidden-overload in Meter: meter.h is not the file that was reviewed\n',
    ]);
    expect(readFileSync(join(repo.dir, 'meter.h'), 'utf8')).toBe(`// newer\n${meter(HIDER)}`);
  });
});

it('scan reports old faults, also before the first commit', () => {
  const repo = new TestRepo();
  repo.write({ 'total.h': TOTAL, 'meter.h': meter(HIDER) });
  expect(heirlint(repo.dir, ['scan'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('[hidden-overload]'),
  });
  repo.write({ [CONFIG]: 'ignore: meter.h' });
  expect(heirlint(repo.dir, ['scan'])).toMatchObject({ status: 0, stdout: 'No faults.\n' });
});

describe('hierarchy', () => {
  it("shows one class's family as text, JSON or Mermaid", () => {
    const { run, json } = repoWithFault({ 'other.h': 'struct Other {};\n' });
    expect(run('hierarchy', 'Meter').stdout).toMatch(
      /^sums::Total {2}total\.h:2\n└─ Meter {2}meter\.h:2\n\nMembers of Meter\n +function +add\n$/,
    );
    expect(json('hierarchy').classes).toHaveLength(3);
    expect(json('hierarchy', 'Total').classes).toHaveLength(2);
    expect(run('hierarchy', 'Meter', '--format', 'mermaid').stdout).toMatch(/^flowchart BT\n[^]*c\d --> c\d\n$/);
  });

  it('writes megabytes to a pipe whole, and ends quietly when the reader leaves', () => {
    const many = Array.from({ length: 6000 }, (_, index) => `struct C${index} { int a, b; };\n`).join('');
    const { repo, json } = repoWithFault({ 'many.h': many });
    expect(json('hierarchy').classes).toHaveLength(6002);
    const script = ['-c', '"$0" "$1" hierarchy --format json | head -1', process.execPath, BIN];
    const env = { ...process.env, HEIRLINT_DATA_DIR: scratchFolder() };
    const { stdout, stderr } = spawnSync('sh', script, { cwd: repo.dir, encoding: 'utf8', env });
    expect(stdout).toBe('{\n');
    expect(stderr).not.toContain('EPIPE');
  });
});

it('init writes a config that is valid as it is and with every line in force, and never overwrites', () => {
  const { repo, run, json } = repoWithFault();
  expect(run('init').status).toBe(0);
  expect(json('scan')).toMatchObject({ findings: [{ severity: 'warning' }], configProblems: [] });
  repo.write({ [CONFIG]: readFileSync(join(repo.dir, CONFIG), 'utf8').replace(/^# /gm, '') });
  expect(json('scan')).toMatchObject({ findings: [{ severity: 'error' }], configProblems: [] });
  expect(run('init')).toMatchObject({ status: 2, stderr: expect.stringContaining('already exists') });
});

it('rules lists every rule, and explain shows its page', () => {
  const folder = scratchFolder();
  const listed = heirlint(folder, ['rules']).stdout.trimEnd().split('\n');
  expect(listed.map((line) => line.split(' ')[0])).toEqual(RULES.map(({ id }) => id));
  expect(heirlint(folder, ['explain', 'pimpl-copy']).stdout).toBe(readFileSync('rules/pimpl-copy/README.md', 'utf8'));
});

it.each([
  ['review --base nope', "'nope' is not a branch, tag or commit"],
  ['review --repo ..', 'is not a git repository'],
  ['scan --repo absent', 'absent is not a folder'],
  ['scan --config absent.yml', 'absent.yml does not exist'],
  ['review --format xml', 'text, json, markdown, sarif'],
  ['review --bsae main', 'Did you mean --base'],
  ['reveiw', 'Did you mean review'],
  ['hierarchy Totl', "did you mean 'sums::Total'"],
  ['explain hiden-overload', "did you mean 'hidden-overload'"],
])('`heirlint %s` gives one line and exit status 2', (command, cause) => {
  const { status, stdout, stderr } = repoWithFault().run(...command.split(' '));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^heirlint: .*\n$/);
  expect(stderr).toContain(cause);
});
