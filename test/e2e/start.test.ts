import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../src/app/server/settings.js';
import { faulty, JOURNAL } from '../support/demo-library.js';
import { Deployment } from '../support/deployment.js';
import { freePort } from '../support/redis.js';
import { until } from '../support/until.js';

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

test('registering with github.com from localhost is not offered, and the page and the log say what to set', async () => {
  const first = app.run(['serve'], { ...UNREGISTERED, GHE_HOST: undefined, PORT: String(await freePort()) });
  const page = await (await fetch(await first.url())).text();
  expect(page).not.toContain('<form');
  for (const text of [page, first.stdout]) expect(text).toMatch(/cannot reach that address.*WEBHOOK_PROXY_URL/);
});

test('API calls go through http_proxy, but for the hosts in no_proxy', async () => {
  const seen: string[] = [];
  const proxy = createServer((incoming, response) => {
    seen.push(incoming.url!);
    const { method, headers } = incoming;
    const url = app.github.url + incoming.url!.replace(/^http:\/\/[^/]+/, '');
    incoming.pipe(
      request(url, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  const http_proxy = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;

  const direct = await app.serve({ http_proxy, no_proxy: '127.0.0.1' });
  expect(await app.review(await (await app.library()).openPull(faulty(JOURNAL)))).toBe('reviewed');
  await direct.stop();
  expect(seen).toEqual([]);

  app.github.requests.length = 0;
  await app.serve({ http_proxy });
  expect(await app.review(await (await app.library()).openPull(faulty(JOURNAL)))).toBe('reviewed');
  expect(seen).toHaveLength(app.github.requests.length);
});

test('API calls ask https_proxy for a tunnel', async () => {
  const tunnels: string[] = [];
  const proxy = createServer().on(
    'connect',
    ({ url }, socket) => void (tunnels.push(url!), socket.end('HTTP/1.1 403 No\r\n\r\n')),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  await app.serve({ GHE_PROTOCOL: 'https', HTTPS_PROXY: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` });
  expect(await until('a tunnel', () => tunnels[0])).toBe(new URL(app.github.url).host);
});

test.each([
  ['serve', { https_proxy: 'socks5://user:secret@127.0.0.1:1' }, 'https_proxy must be an http:// or https:// URL'],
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
