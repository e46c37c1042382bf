// Installs the last commit outside the checkout, from `npm pack`'s tarball and from a git URL, and tries `review` and
// `serve` from each. Only npm itself uses the network.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../src/support/package-files.js';
import { PULL_REQUEST } from '../test/support/demo-library.js';
import { Deployment } from '../test/support/deployment.js';

/** With some versions of the parser's packages, npm loops without end over their peer ranges. */
const INSTALL_LIMIT_MS = 5 * 60_000;
const FAULTS = Object.keys(PULL_REQUEST).length;

function npm(cwd: string, ...args: string[]): string {
  // What `npm run` tells its scripts would point this npm back at the checkout.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_(local_)?prefix)/.test(name)),
  );
  const limit = { timeout: INSTALL_LIMIT_MS, killSignal: 'SIGKILL' as const };
  return execFileSync('npm', [...args, '--no-audit', '--no-fund'], {
    cwd,
    env,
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

const app = await Deployment.create();
try {
  const clone = join(app.folder, 'clone');
  execFileSync('git', ['clone', '--quiet', packageFile(), clone]);
  npm(clone, 'ci');
  const tarball = npm(clone, 'pack', '--silent').trim().split('\n').at(-1)!;
  await tryInstall(app, 'the tarball', join(clone, tarball));
  await tryInstall(app, 'a git URL', `git+${pathToFileURL(clone)}`);
} finally {
  await app.stop();
}
