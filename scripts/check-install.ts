// Installs the last commit outside the checkout, from `npm pack`'s tarball and from a git URL, and tries `review` and
// `serve` from each. It also builds and runs it as action.yml does. Only npm itself uses the network.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { packageFile } from '../src/support/package-files.js';
import { pullEvent } from '../test/stand-in/webhooks.js';
import { PULL_REQUEST } from '../test/support/demo-library.js';
import { Deployment } from '../test/support/deployment.js';

/** With some versions of the parser's packages, npm loops without end over their peer ranges. */
const INSTALL_LIMIT_MS = 5 * 60_000;
const FAULTS = Object.keys(PULL_REQUEST).length;

// What `npm run` tells its scripts would point this npm back at the checkout.
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_(local_)?prefix)/.test(name)),
);

function npm(cwd: string, ...args: string[]): string {
  const limit = { timeout: INSTALL_LIMIT_MS, killSignal: 'SIGKILL' as const };
  return execFileSync('npm', [...args, '--no-audit', '--no-fund'], {
    cwd,
    env: ENV,
    encoding: 'utf8',
    stdio: 'pipe',
    ...limit,
  });
}

function check(what: string, holds: boolean, evidence: string) {
  if (!holds) throw new Error(`Failed: ${what}\n${evidence}`);
  console.log(`  ok: ${what}`);
}

async function tryInstall(app: Deployment, name: string, source: string) {
  console.log(`Installing from ${name}`);
  const project = join(app.folder, name.replaceAll(' ', '-'));
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{"private":true}');
  const started = Date.now();
  npm(project, 'install', source);
  console.log(`  installed in ${Math.round((Date.now() - started) / 1000)} s`);

  const program = join(project, 'node_modules', '.bin', 'heirlint');
  const env = { HEIRLINT_DATA_DIR: join(project, 'data') };
  const pull = await (await app.library()).openPull(PULL_REQUEST);
  const range = ['--repo', pull.repository.gitDir, '--base', 'main', '--head', pull.headSha];
  const review = app.run(['review', ...range, '--format', 'json'], env, program);
  const foundAll = (await review.exited) === 1 && JSON.parse(review.stdout).findings.length === FAULTS;
  check('review finds the faults of the demo', foundAll, review.stdout + review.stderr);

  const server = await app.serve(env, program);
  await app.review(pull);
  check('serve comments on them', pull.comments.length === FAULTS && (await server.stop()) === 0, server.stdout);

  const firstRun = app.run(
    ['serve'],
    { ...env, APP_ID: '', PRIVATE_KEY: '', WEBHOOK_PROXY_URL: 'https://example.com' },
    program,
  );
  const page = await (await fetch(await firstRun.url())).text();
  check('serve without credentials offers the manifest', page.includes('"default_permissions"'), page);
}

/** The runner's own steps, which set Node up and keep the cache, are left out. */
async function tryAction(app: Deployment, copy: string) {
  console.log('Building as action.yml does');
  const { steps } = parse(readFileSync(join(copy, 'action.yml'), 'utf8')).runs;
  const { run } = steps.find(({ name }: { name?: string }) => name === 'Build heirlint');
  const built = spawnSync('bash', ['-e', '-c', run], {
    cwd: copy,
    env: ENV,
    encoding: 'utf8',
    timeout: INSTALL_LIMIT_MS,
  });
  check(
    'it builds with no warning about engines',
    built.status === 0 && !built.stderr.includes('EBADENGINE'),
    built.stderr,
  );
  const pull = await (await app.library()).openPull(PULL_REQUEST);
  const GITHUB_EVENT_PATH = join(app.folder, 'event.json');
  writeFileSync(GITHUB_EVENT_PATH, JSON.stringify(pullEvent(pull, 'opened').payload));
  const GITHUB_TOKEN = app.github.actionsToken(pull.repository, { contents: 'read', pull_requests: 'write' });
  const env = { GITHUB_EVENT_PATH, GITHUB_TOKEN, GITHUB_API_URL: app.github.apiUrl };
  const job = app.run(['review', '--post'], env, join(copy, 'dist', 'heirlint.cjs'));
  check('review --post comments', (await job.exited) === 0 && pull.comments.length === FAULTS, job.stderr);
}

const app = await Deployment.create();
try {
  const clone = join(app.folder, 'clone');
  execFileSync('git', ['clone', '--quiet', packageFile(), clone]);
  await tryAction(app, clone);
  npm(clone, 'ci');
  const tarball = npm(clone, 'pack', '--silent').trim().split('\n').at(-1)!;
  await tryInstall(app, 'the tarball', join(clone, tarball));
  await tryInstall(app, 'a git URL', `git+${pathToFileURL(clone)}`);
} finally {
  await app.stop();
}
