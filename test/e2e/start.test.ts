import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { readSettings } from '../../src/app/server/settings.js';
import { faulty, JOURNAL } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { freePort } from '../support/redis.js';

const UNREGISTERED = { APP_ID: undefined, PRIVATE_KEY: undefined, WEBHOOK_SECRET: undefined };
let app: Deployment;

beforeEach(async () => void (app = await Deployment.create()));
afterEach(() => app.stop());

test('the first run registers the App from app.yml, and the second reviews with what that saved', async () => {
  const envFile = join(app.folder, '.env');
  writeFileSync(envFile, '# Kept\nAPP_ID=');
  const PORT = String(await freePort());
  const first = app.run(['serve'], { ...UNREGISTERED, PORT });
  const url = await first.url();
  const page = await (await fetch(url)).text();
  const manifest = JSON.parse(/value='([^']*)'/.exec(page)![1]!);
  expect(page).toContain(`action="${app.github.url}/settings/apps/new"`);
  expect(manifest).toMatchObject({ public: false, url: expect.any(String), default_permissions: { contents: 'read' } });

  const back = await fetch(`${manifest.redirect_url}?code=from-github`, { redirect: 'manual' });
  expect(back.headers.get('location')).toMatch(/\/installations\/new$/);
  await first.stop();
  expect(first.stdout + first.stderr).not.toMatch(/smee|PRIVATE KEY/i);
  expect(readFileSync(envFile, 'utf8')).toMatch(/^# Kept\n/);
  expect(statSync(envFile).mode & 0o777).toBe(0o600);

  await app.serve({ ...UNREGISTERED, PORT });
  app.github.webhooks.url = manifest.hook_attributes.url;
  expect(await app.review(await (await app.library()).openPull(faulty(JOURNAL)))).toBe('reviewed');
});

test('an App that was registered by hand can be imported, whatever its secret', async () => {
  const { APP_ID: appId, PRIVATE_KEY } = app.github.appEnv;
  const [pem, secret] = [PRIVATE_KEY.replaceAll('\n', '\r\n'), `it's #1 "\\n"`];
  const first = app.run(['serve'], { ...UNREGISTERED, PORT: String(await freePort()) });
  const body = JSON.stringify({ appId, pem, webhook_secret: secret });
  await fetch(`${await first.url()}/probot/import`, { method: 'POST', body });
  const saved = readSettings(parseEnv(readFileSync(join(app.folder, '.env'), 'utf8')) as NodeJS.ProcessEnv);
  expect(saved).toMatchObject({ credentials: { appId: Number(appId), privateKey: pem }, webhookSecret: secret });
});

test("the manifest takes an organisation and the webhook's public address, and opens no relay", async () => {
  const WEBHOOK_PROXY_URL = `${app.github.url}/hook`;
  const first = app.run(['serve'], {
    ...UNREGISTERED,
    PORT: String(await freePort()),
    GH_ORG: 'acme',
    WEBHOOK_PROXY_URL,
  });
  const page = await (await fetch(await first.url())).text();
  expect(page).toContain('/organizations/acme/settings/apps/new');
  expect(page).toContain(`"hook_attributes":{"url":"${WEBHOOK_PROXY_URL}"}`);
  expect(app.github.requests).toEqual([]);
});

test.each([
  ['serve', { WEBHOOK_SECRET: undefined }, 'WEBHOOK_SECRET is not set'],
  ['serve', { ...UNREGISTERED, NODE_ENV: 'production' }, 'APP_ID and PRIVATE_KEY are not set'],
  ['serve', { HEIRLINT_CONCURRENCY: '0' }, 'nothing would be reviewed'],
  ['serve', { HEIRLINT_DATA_DIR: '/dev/null/data' }, 'set HEIRLINT_DATA_DIR'],
  ['worker', {}, 'needs REDIS_URL'],
])('%s refuses to start with %j', async (command, env, cause) => {
  const refused = app.run([command], env);
  expect(await refused.exited).toBe(2);
  expect(refused.stderr.trim().split('\n')).toEqual([expect.stringContaining(cause)]);
});

test('serve names a port that is taken', async () => {
  const refused = app.run(['serve'], { PORT: new URL(app.github.url).port });
  expect(await refused.exited).toBe(2);
  expect(refused.stderr).toContain('EADDRINUSE');
});
