import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { APPLICATION, CODEC, ENCODER, HIDING, NEW_CODEC } from '../support/codec-library.js';
import { type Files, scratchFolder, TestRepo } from '../support/git.js';

const OWN_FAULT = { 'own.h': 'struct A { void f(int); };\nstruct B : A { void f(const char*); };\n' };

function application(files: Files = {}) {
  const repo = new TestRepo();
  repo.commit({ ...APPLICATION, ...files });
  const env = { ...process.env, HEIRLINT_DATA_DIR: scratchFolder() };
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [resolve('dist/heirlint.cjs'), ...args], { cwd: repo.dir, encoding: 'utf8', env });
  const json = (...args: string[]) => JSON.parse(run(...args, '--format', 'json').stdout);
  const outline = (...args: string[]) =>
    json(...args).findings.map((each) => `${each.rule} ${each.class} ${each.path}:${each.line}`);
  return { repo, run, json, outline };
}

function library(files: Files = CODEC) {
  const repo = new TestRepo();
  repo.commit(files);
  return repo;
}

/** On the branch `topic`. The submodule is pinned at the library's first commit, and its clone has the second too. */
function withSubmodule() {
  const codec = library();
  const next = codec.commit({ ...NEW_CODEC, ...OWN_FAULT });
  const app = application();
  const checkOut = (commit: string) => app.repo.git('-C', 'codec', 'checkout', '-q', commit);
  app.repo.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', codec.dir, 'codec');
  checkOut(`${next}^`);
  app.repo.commit();
  app.repo.git('checkout', '-qb', 'topic');
  return { ...app, next, checkOut };
}

describe('a submodule', () => {
  it('gives its bases to every command, at its pin whatever its files hold', () => {
    const { repo, json, outline } = withSubmodule();
    repo.write({ ...HIDING, [`codec/${ENCODER}`]: null });
    expect(outline('review')).toEqual(['hidden-overload Json json.h:6']);
    expect(json('scan').findings[0].related).toContainEqual(
      expect.objectContaining({ path: `codec/${ENCODER}`, line: 7, outside: {} }),
    );
    expect(json('hierarchy').classes).toMatchObject([{ name: 'Json', bases: [{ resolved: true }] }]);
  });

  it('is reviewed where its pin moves, before and after that is committed', () => {
    const { repo, run, outline, next, checkOut } = withSubmodule();
    checkOut(next);
    expect(outline('review')).toEqual(['lost-override Json codec:1']);
    repo.commit();
    checkOut(`${next}^`);
    expect(outline('review', '--head', 'topic')).toEqual(['lost-override Json codec:1']);
    expect(outline('review')).toEqual(['lost-override Json codec:1']);
    expect(run('review').stdout).toContain('This comes with the new version of `codec`.');
    // The checkout now lags behind both sides.
    expect(outline('review', '--base', 'topic')).toEqual([]);
  });

  it('is never edited by a fix', () => {
    const { repo, run, next, checkOut } = withSubmodule();
    checkOut(next);
    run('review', '--fix');
    expect(readFileSync(join(repo.dir, 'codec', ENCODER), 'utf8')).toBe(NEW_CODEC[ENCODER]);
  });

  it('is named where it is not initialised, and nothing is fetched', () => {
    const { repo, run } = withSubmodule();
    repo.git('submodule', 'deinit', '-f', 'codec');
    repo.write(HIDING);
    expect(run('review')).toMatchObject({ status: 0, stdout: expect.stringContaining('it is not initialised') });
  });

  it('leaves the review unfinished where its pin moves to a commit that the clone lacks', () => {
    const { repo, run } = withSubmodule();
    repo.git('update-index', '--cacheinfo', `160000,${'f'.repeat(40)},codec`);
    expect(run('review')).toMatchObject({ status: 2, stderr: expect.stringContaining('moves the submodule `codec`') });
  });
});

describe('--include', () => {
  it('gives bases from several folders, and reports nothing in them', () => {
    const { repo, json, outline } = application();
    const [codec, other] = [library(), library(OWN_FAULT)];
    symlinkSync('..', join(codec.dir, 'include/circle'));
    symlinkSync('nowhere', join(codec.dir, 'include/broken.h'));
    const options = ['--include', other.dir, '--include', join(codec.dir, 'include')];
    repo.write(HIDING);
    expect(outline('review')).toEqual([]);
    expect(outline('review', ...options)).toEqual(['hidden-overload Json json.h:6']);
    expect(outline('scan', ...options)).toEqual(['hidden-overload Json json.h:6']);
    expect(json('hierarchy', ...options).classes).toMatchObject([{ name: 'Json', bases: [{ resolved: true }] }]);
    codec.write({ [ENCODER]: CODEC[ENCODER].replace('flush', 'drain') });
    expect(outline('review', ...options)).toEqual([]);
  });

  it("yields to the repository's own definition", () => {
    const { repo, outline } = application({ 'far/away/codec/encoder.h': CODEC[ENCODER] });
    repo.write(HIDING);
    const without = library({ [ENCODER]: CODEC[ENCODER].replace('flush', 'drain') });
    expect(outline('review', '--include', without.dir, '--include', '.')).toEqual(['hidden-overload Json json.h:6']);
  });

  it('is suggested for a named dependency, which is not fetched', () => {
    const { run } = application({ '.github/heirlint.yml': 'dependencies: [{ repo: acme/codec }]\n' });
    expect(run('scan').stdout).toMatch(/`acme\/codec`.*--include DIR/);
  });

  it.each([
    ['absent', 'does not exist'],
    ['json.h', 'is not a folder'],
  ])('refuses %s', (name, why) => {
    const { status, stderr } = application().run('scan', '--include', name);
    expect([status, stderr]).toEqual([2, `heirlint: --include ${name} ${why}\n`]);
  });
});

describe('--time-limit', () => {
  it.each(['review', 'scan'])('leaves a %s unfinished, which passes no gate', (command) => {
    const { repo, run } = application();
    repo.write(OWN_FAULT);
    expect(run(command, '--time-limit', '0.001')).toMatchObject({ status: 2, stderr: expect.stringContaining('time') });
    expect(run(command, '--time-limit', '3600').status).toBe(1);
  });

  it.each(['0', 'soon', '-1'])('refuses %s', (value) => {
    const { status, stderr } = application().run('scan', `--time-limit=${value}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining('must be a number above 0')]);
  });
});
