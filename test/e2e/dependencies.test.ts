import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { type Files, serverOf } from '../stand-in/git.js';
import type { Pull, Repository } from '../stand-in/repository.js';
import { APPLICATION, CODEC, ENCODER, gitmodules, HIDING, NEW_CODEC } from '../support/codec-library.js';
import { Deployment } from '../support/deployment.js';
import { until } from '../support/until.js';
import { checkRequests } from './faults.js';

const CONFIG = '.github/heirlint.yml';
const SUBMODULE = 'third_party/codec';
const NOWHERE = 'f'.repeat(40);
const LIMIT = { HEIRLINT_DEPENDENCIES_MB: '1' };
const LARGE = { 'table.h': `// ${'x'.repeat(2 ** 20)}\n` };
/** A fault that needs no dependency, in line 2. */
const OWN_FAULT = { 'own.h': 'struct A { void f(int); };\nstruct B : A { void f(const char*); };\n' };
let app: Deployment;

beforeAll(async () => {
  app = await Deployment.create();
  await app.serve(LIMIT);
});
afterEach(() => checkRequests(app.github));
afterAll(() => app.stop());

function create(files: Files, { isPrivate = false, installationId = 1 } = {}) {
  return app.github.createRepository(`acme/r${app.github.repositories.length}`, files, installationId, { isPrivate });
}

const tip = (repository: Repository) => repository.branches.get('main')!;
const gate = (more = '') => ({ [CONFIG]: `fail-on: error\n${more}` });
const naming = (name: string, ref?: string) =>
  gate(`dependencies:\n  - repo: ${name}\n${ref ? `    ref: ${ref}\n` : ''}`);
const pinning = (library: Repository, url = `../../${library.fullName}.git`, path = SUBMODULE) => ({
  ...gitmodules({ [path]: url }),
  [path]: { pin: tip(library) },
});
const sharedCodec = (list = '"acme/r*"') =>
  create({ ...CODEC, [CONFIG]: `share-with: [${list}]\n` }, { isPrivate: true });

async function reviewed(base: Files, change: Files, options = {}) {
  const pull = await (await create({ ...APPLICATION, ...gate(), ...base }, options)).openPull(change);
  await app.review(pull);
  return pull;
}

const places = ({ comments }: Pull) => comments.map(({ path, line }) => `${path}:${line}`);
const summary = ({ checkRun }: Pull) => checkRun!.summary!;
const wasFetched = (library: Repository) => serverOf(library.gitDir).packs.length > 0;

describe('a submodule', () => {
  test('gives its bases, with links into its own repository, and is fetched once', async () => {
    const codec = await create({ ...CODEC, 'logo.png': 'x'.repeat(2 ** 21) }, { installationId: 2 });
    const pull = await reviewed(pinning(codec), HIDING);
    expect(places(pull)).toEqual(['json.h:6']);
    expect(pull.comments[0]!.body).toContain(`/${codec.fullName}/blob/${tip(codec)}/${ENCODER}#L7`);
    expect(pull.comments[0]!.body + summary(pull)).not.toContain(`${pull.headSha}/${SUBMODULE}/`);
    await app.push(pull, OWN_FAULT);
    expect(serverOf(codec.gitDir).packs).toHaveLength(2);
  });

  test('whose pin moves is reviewed on that line, for what it does to our classes alone', async () => {
    const codec = await create(CODEC);
    const base = { ...pinning(codec), ...gate('ignore: [third_party]\n') };
    const pull = await reviewed(base, { [SUBMODULE]: { pin: await codec.commit({ ...NEW_CODEC, ...OWN_FAULT }) } });
    expect(places(pull)).toEqual([`${SUBMODULE}:1`]);
    expect(pull.comments[0]!.body).toMatch(/Json::write[^]*new version of `third_party\/codec`[^]*lost-override/);
    expect(summary(pull)).not.toContain('own.h');
  });

  test('is read within another, whose move moves it', async () => {
    const codec = await create(CODEC);
    const kit = await create(pinning(codec));
    const base = pinning(kit, kit.toJSON().clone_url, 'kit.js');
    const pin = await kit.commit({ [SUBMODULE]: { pin: await codec.commit(NEW_CODEC) } });
    expect(places(await reviewed(base, { 'kit.js': { pin } }))).toEqual(['kit.js:1']);
  });

  test('that only the base branch has moved is no part of the change', async () => {
    const codec = await create(CODEC);
    const pull = await (await create({ ...APPLICATION, ...pinning(codec) })).openPull(OWN_FAULT);
    await pull.repository.commit({ [SUBMODULE]: { pin: await codec.commit(NEW_CODEC) } });
    await app.review(pull);
    expect(places(pull)).toEqual(['own.h:2']);
  });
});

describe('a named dependency', () => {
  test('gives its bases from its default branch', async () => {
    const codec = await create(CODEC);
    const pull = await reviewed(naming(codec.fullName), HIDING);
    expect(places(pull)).toEqual(['json.h:6']);
    expect(pull.comments[0]!.body).toContain(`/${codec.fullName}/blob/${tip(codec)}/${ENCODER}#L7`);
  });

  test.each([
    ['a branch', () => 'release/v2'],
    ['a commit', (id: string) => id],
    ['a short id', (id: string) => `"${id.slice(0, 10)}"`],
  ])('whose ref moves to %s is reviewed on that line', async (_, refFor) => {
    const codec = await create(CODEC);
    const ref = refFor(await codec.commit(NEW_CODEC, 'release/v2'));
    const pull = await reviewed(naming(codec.fullName, 'main'), naming(codec.fullName, ref));
    expect(places(pull)).toEqual([`${CONFIG}:4`]);
    expect(pull.comments[0]!.body).toContain('lost-override');
  });

  test('stays in force while the change that drops it is reviewed', async () => {
    const pull = await reviewed(naming((await create(CODEC)).fullName), { ...HIDING, ...gate() });
    expect(places(pull)).toEqual(['json.h:6']);
  });
});

describe('a pull request cannot add a source', () => {
  test.each([
    ['as a submodule', (other: Repository) => pinning(other)],
    ['as a dependency', (other: Repository) => naming(other.fullName)],
  ])('%s', async (_, adding) => {
    const other = await create(CODEC);
    const pull = await reviewed({}, { ...adding(other), ...HIDING });
    expect(summary(pull)).toContain('this change adds it');
    expect([wasFetched(other), places(pull)]).toEqual([false, []]);
  });

  test('within a submodule', async () => {
    const [other, kit] = [await create(CODEC), await create({ 'kit.h': '' })];
    const pull = await reviewed(pinning(kit), {
      [SUBMODULE]: { pin: await kit.commit({ ...pinning(other, undefined, 'inner'), ...naming(other.fullName) }) },
    });
    expect(summary(pull)).toContain(`\`${SUBMODULE}/inner\` was not read: this change adds it`);
    expect(wasFetched(other)).toBe(false);
  });

  test("by changing a submodule's URL", async () => {
    const [codec, other] = [await create(CODEC), await create(NEW_CODEC)];
    const pull = await reviewed(pinning(codec), pinning(other));
    expect([wasFetched(other), pull.checkRun!.conclusion]).toEqual([false, 'failure']);
  });
});

describe('one that cannot be read is named, and the review goes on', () => {
  async function expectLeftOut(base: Files, why: string | RegExp, options = {}) {
    const pull = await reviewed(base, { ...HIDING, ...OWN_FAULT }, options);
    expect(summary(pull)).toMatch(why);
    expect(places(pull)).toEqual(['own.h:2']);
    expect(pull.checkRun!.conclusion).not.toBe('failure');
  }

  test('on another host, which is never asked', async () => {
    let requests = 0;
    const server = createServer((_, response) => (requests++, response.end()));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const codec = await create(CODEC);
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${codec.fullName}.git`;
    await expectLeftOut(pinning(codec, url), '`third_party/codec` was not read: it is not a repository on this');
    expect(requests).toBe(0);
  });

  test('missing', () => expectLeftOut(naming('acme/none'), '`acme/none` was not read: it does not exist'));

  test('without that ref', async () =>
    expectLeftOut(naming((await create(CODEC)).fullName, 'v9'), 'has no branch, tag or commit `v9`'));

  test('past the size limit', async () =>
    expectLeftOut(pinning(await create({ ...CODEC, ...LARGE })), 'past the size limit of 1 MB'));

  test('circular', async () => {
    const kit = await create({ 'kit.h': '' });
    const inner = await create(naming(kit.fullName));
    await kit.commit(pinning(inner));
    await expectLeftOut(naming(kit.fullName), `\`${kit.fullName}\` was not read: it is circular`);
  });

  test.each([
    ['private, and shared with none', () => create(CODEC, { isPrivate: true }), true],
    ['private, and shared with others', () => sharedCodec('acme/r, "acme/tools-*", "*r"'), true],
    ['private, and shared with a repository that is public', () => sharedCodec('"*"'), false],
  ])('%s', async (_, make, isPrivate) => {
    const codec = await make();
    await expectLeftOut({ ...pinning(codec), ...naming(codec.fullName) }, /does not exist.* private/, { isPrivate });
    expect(wasFetched(codec)).toBe(false);
  });

  test('private, and shared only by the pinned commit', async () => {
    const codec = await sharedCodec();
    const base = pinning(codec);
    await codec.commit({ [CONFIG]: null });
    await expectLeftOut(base, 'share-with', { isPrivate: true });
  });
});

describe('a move to what cannot be read leaves the review unfinished', () => {
  test.each([
    ['a pin that does not exist', async () => NOWHERE],
    ['a pin past the size limit', (codec: Repository) => codec.commit(LARGE)],
  ])('%s', async (_, pinIn) => {
    const codec = await create(CODEC);
    const pull = await reviewed(pinning(codec), { [SUBMODULE]: { pin: await pinIn(codec) }, ...HIDING });
    expect(pull.checkRun!.conclusion).toBe('failure');
    expect(summary(pull)).toContain('moves the submodule `third_party/codec`');
    expect(places(pull)).toEqual(['json.h:6']);
  });

  test.each(['v9', '"--depth=2"', '"+refs/heads/*:refs/heads/*"', '[main]'])('the ref %s', async (ref) => {
    const { fullName } = await create(CODEC);
    const pull = await reviewed(naming(fullName, 'main'), naming(fullName, ref));
    expect(pull.checkRun!.conclusion).toBe('failure');
    expect(summary(pull)).toContain(`moves the dependency \`${fullName}\``);
  });

  test('but not where it could not be read before', async () => {
    const base = { ...pinning(await create(CODEC)), [SUBMODULE]: { pin: NOWHERE } };
    const pull = await reviewed(base, { [SUBMODULE]: { pin: 'e'.repeat(40) } });
    expect(pull.checkRun!.conclusion).not.toBe('failure');
    expect(summary(pull)).toContain('`third_party/codec` was not read');
  });
});

describe('when access to a private one ends, its source and summaries go', () => {
  /** Only the dependency has this word. */
  const SECRET = 'secretLevel';

  async function readOnce() {
    const codec = await sharedCodec();
    await codec.commit({ [ENCODER]: CODEC[ENCODER].replace('void flush(', `int ${SECRET};\n  void flush(`) });
    const pull = await reviewed(naming(codec.fullName), HIDING, { isPrivate: true });
    const key = `1-${pull.repository.id}`;
    const summaries = join(app.dataDir, 'cache', key);
    const holdsSecret = (name: string | Buffer) => {
      const path = join(summaries, `${name}`);
      return statSync(path).isFile() && readFileSync(path).includes(SECRET);
    };
    const kept = () => ({
      source: existsSync(join(app.dataDir, 'repositories', key, `git-${codec.id}`)),
      summaries: existsSync(summaries) && readdirSync(summaries, { recursive: true }).some(holdsSecret),
    });
    expect([places(pull), kept()]).toEqual([['json.h:6'], { source: true, summaries: true }]);
    const isGone = () => !existsSync(summaries) && !kept().source;
    return { codec, pull, kept, isGone };
  }

  test.each([
    ['it is no longer shared', (codec: Repository) => codec.commit({ [CONFIG]: 'share-with: []\n' })],
    ['the reader becomes public', (_: Repository, pull: Pull) => (pull.repository.isPrivate = false)],
  ])('at the next review, where %s', async (_, end) => {
    const { codec, pull, kept } = await readOnce();
    await end(codec, pull);
    await app.push(pull, OWN_FAULT);
    expect(summary(pull)).toContain(`\`${codec.fullName}\` was not read`);
    expect(summary(pull)).not.toContain('flush');
    expect(kept()).toEqual({ source: false, summaries: false });
  });

  test('at once, where it leaves the installation', async () => {
    const { codec, isGone } = await readOnce();
    codec.installationId = undefined;
    const payload = { action: 'removed', installation: { id: 1 }, repositories_removed: [{ id: codec.id }] };
    await app.github.deliver({ name: 'installation_repositories', payload });
    await until('the removal', isGone);
  });

  test('at the sweep, with no review', async () => {
    const { codec, isGone } = await readOnce();
    await codec.commit({ [CONFIG]: null });
    await app.processes.at(-1)!.stop();
    await app.serve(LIMIT);
    await until('the sweep', isGone);
  });
});
