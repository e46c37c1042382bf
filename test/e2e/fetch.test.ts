import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer, request as forward, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { type Files, serverOf } from '../stand-in/git.js';
import { GIT_FETCH } from '../stand-in/github.js';
import type { Pull } from '../stand-in/repository.js';
import { faulty, JOURNAL, LIBRARY } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { checkRequests } from './faults.js';

const ASSET_BYTES = 1_000_000;
const GATED = { '.github/heirlint.yml': 'fail-on: error\n' };
let app: Deployment;

beforeAll(async () => {
  app = await Deployment.create();
  await app.serve();
});
afterEach(() => checkRequests(app.github));
afterAll(() => app.stop());

const asset = () => randomBytes(ASSET_BYTES);
const open = async (files: Files = faulty(JOURNAL), base = {}) => (await app.library(base)).openPull(files);
const places = ({ comments }: Pull) => comments.map(({ path, line }) => `${path}:${line}`);
const sent = ({ repository }: Pull) => serverOf(repository.gitDir).packs.reduce((sum, bytes) => sum + bytes, 0);

async function ownDeployment() {
  const own = await Deployment.create();
  onTestFinished(() => own.stop());
  return own;
}

async function listen(listener: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

describe('only what is read is fetched', () => {
  test('and no asset, whichever side adds, edits or deletes it', async () => {
    const pull = await open(
      { ...faulty(JOURNAL), 'art/both.png': asset(), 'art/gone.png': null, 'art/new.png': asset() },
      { 'art/both.png': asset(), 'art/gone.png': asset(), 'art/same.png': asset() },
    );
    await pull.repository.commit({ 'art/both.png': asset(), 'art/later.png': asset() });
    await app.review(pull);
    expect(places(pull)).toEqual([`${JOURNAL}:16`]);
    expect(sent(pull)).toBeLessThan(ASSET_BYTES / 10);
    expect(serverOf(pull.repository.gitDir).packs).toHaveLength(2);
  });

  test('with enough to merge and to follow a rename', async () => {
    const source = (top: string, end: string) =>
      `struct A {\n${top}};\n${'// Filler.\n'.repeat(20)}struct B : A {\n${end}};\n`;
    const base = { 'own.h': source('', ''), 'CMakeLists.txt': 'project(own)\n', '.gitattributes': '*.png -diff\n' };
    const change = { 'own.h': null, 'own.hpp': source('', '  void f(const char*);\n') };
    const pull = await open(change, { ...base, 'logo.png': asset() });
    await pull.repository.commit({ 'own.h': source('  void f(int);\n', '') });
    await app.review(pull);
    expect(places(pull)).toEqual(['own.hpp:24']);
    expect(pull.checkRun!.summary).not.toMatch(/did not arrive|conflicts/);
    expect(sent(pull)).toBeLessThan(ASSET_BYTES / 10);
  });

  test('and on a later push only what is new', async () => {
    const pull = await open(faulty(JOURNAL), { 'table.h': `// ${asset().toString('base64')}\n`, 'logo.png': asset() });
    await app.review(pull);
    const first = sent(pull);
    expect(first).toBeLessThan(1.5 * ASSET_BYTES);
    await app.push(pull, { 'more.h': 'struct More {};\n' });
    expect(sent(pull) - first).toBeLessThan(5000);
  });

  test.each([
    ['has no filters', { hasFilters: false }],
    ['refuses single blobs', { refuses: (wanted: string[]) => wanted.length > 3 }],
  ])('unless the server %s', async (_, quirk) => {
    const pull = await open(faulty(JOURNAL), { 'logo.png': asset() });
    Object.assign(serverOf(pull.repository.gitDir), quirk);
    await app.review(pull);
    expect(places(pull)).toEqual([`${JOURNAL}:16`]);
    expect(pull.checkRun!.summary).not.toContain('did not arrive');
  });

  test('and a blob that does not arrive leaves the review unfinished, until it does', async () => {
    const pull = await open({ 'fine.h': 'struct Fine {};\n' }, GATED);
    const server = serverOf(pull.repository.gitDir);
    server.refuses = (wanted) => wanted.length > 0 && server.packs.length > 0;
    await app.review(pull);
    expect(pull.checkRun).toMatchObject({ conclusion: 'failure', summary: expect.stringContaining('did not arrive') });
    server.refuses = undefined;
    await app.push(pull, { 'README.md': 'Again.\n' });
    expect(pull.checkRun!.conclusion).toBe('success');
  });
});

describe('the token', () => {
  test('is neither in the analysis process nor on disk, and the copy cannot fetch by itself', async () => {
    const own = await ownDeployment();
    const spy = join(own.folder, 'spy.mjs');
    writeFileSync(
      spy,
      `import { appendFileSync } from 'node:fs';
      if (process.argv[1]?.endsWith('analysis-worker.js')) process.on('newListener', function spy(name) {
        if (name !== 'message') return;
        process.off('newListener', spy).on('message', (input) => appendFileSync(process.env.HOME + '/seen', JSON.stringify([input, process.env])));
      });`,
    );
    await own.serve({ NODE_OPTIONS: `--import ${spy}` });
    const pull = await (await own.library({ 'logo.png': asset() })).openPull(faulty(JOURNAL));
    await own.review(pull);
    expect(sent(pull)).toBeLessThan(ASSET_BYTES / 10);
    const stored = readdirSync(own.dataDir, { recursive: true }).map((name) => join(own.dataDir, `${name}`));
    const texts = [join(own.folder, 'seen'), ...stored.filter((path) => statSync(path).isFile())].map((path) =>
      readFileSync(path, 'latin1'),
    );
    expect(texts[0]).toContain(pull.headSha);
    const secrets = [...own.github.tokens.keys()].flatMap((token) => [token, btoa(`x-access-token:${token}`)]);
    expect([...secrets, 'promisor = '].filter((secret) => texts.some((text) => text.includes(secret)))).toEqual([]);
  });

  test('does not follow a redirect', async () => {
    const asked: string[] = [];
    const elsewhere = await listen((request, response) => (asked.push(request.url!), response.writeHead(404).end()));
    const pull = await open();
    app.github.intercept = (request, proceed) =>
      request === app.github.requests.find(({ route }) => route === GIT_FETCH)
        ? { status: 302, headers: { location: `http://${elsewhere}${request.url.pathname}${request.url.search}` } }
        : proceed();
    expect(await app.review(pull)).toBe('reviewed');
    expect(asked).toEqual([]);
  });
});

describe("the host's git", () => {
  function configure(text: string) {
    const file = join(app.folder, '.gitconfig');
    writeFileSync(file, text);
    onTestFinished(() => rmSync(file));
  }

  test.each([
    ['trusts no bare repository', () => '[safe]\nbareRepository = explicit\n'],
    [
      'rewrites the host to ssh',
      () => `[url "ssh://git@${new URL(app.github.url).host}/"]\ninsteadOf = ${app.github.url}/\n`,
    ],
    ['has a remote of its own', () => `[remote "origin"]\nurl = ${app.folder}/none\n[protocol]\nversion = 0\n`],
  ])('does no harm where it %s', async (_, config) => {
    configure(config());
    const pull = await open();
    await app.review(pull);
    expect(places(pull)).toEqual([`${JOURNAL}:16`]);
  });

  test('still names the proxy', async () => {
    const proxied: string[] = [];
    const proxy = await listen((request, response) => {
      const { pathname, search } = new URL(request.url!);
      proxied.push(pathname);
      const onward = forward(app.github.url + pathname + search, { method: request.method, headers: request.headers });
      request.pipe(onward).on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers)));
    });
    configure(`[safe]\nbareRepository = explicit\n[http "${app.github.url}"]\nproxy = http://${proxy}\n`);
    const pull = await open();
    await app.review(pull);
    expect(places(pull)).toEqual([`${JOURNAL}:16`]);
    expect(proxied).toHaveLength(app.github.requests.filter(({ route }) => route === GIT_FETCH).length);
  });

  test.each(['serve', 'scan'])('stops %s at once where it is too old', async (command) => {
    const bin = join(app.folder, `old-${command}`);
    const real = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
    mkdirSync(bin);
    const script = `#!/bin/sh\ncase "$*" in *--version) echo 'git version 2.30.2';; *) exec ${real} "$@";; esac\n`;
    writeFileSync(join(bin, 'git'), script, { mode: 0o755 });
    const run = app.run([command], { PATH: bin + delimiter + process.env.PATH, HEIRLINT_DATA_DIR: bin });
    expect(await run.exited).toBe(2);
    expect(run.stderr).toContain('git 2.30.2 is too old; heirlint needs git 2.32 or later');
  });
});

test('a review that has used up its time budget says so, and passes no gate', async () => {
  const own = await ownDeployment();
  const clock = join(own.folder, 'clock.mjs');
  // Nine tenths of the default limit have passed, as the analysis sees it.
  const late = 'const now = Date.now; Date.now = () => now() + 540_000;';
  writeFileSync(clock, `if (process.argv[1]?.endsWith('analysis-worker.js')) { ${late} }`);
  await own.serve({ NODE_OPTIONS: `--import ${clock}` });
  const pull = await (
    await own.library(GATED)
  ).openPull({ [JOURNAL]: `${LIBRARY[JOURNAL]}struct Fine : relay::Journal {};\n` });
  await own.review(pull);
  expect(pull.checkRun).toMatchObject({ conclusion: 'failure', summary: expect.stringMatching(/time/) });
});
