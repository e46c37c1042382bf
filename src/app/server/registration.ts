import { appendFileSync, chmodSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { type AddressInfo, BlockList, isIP } from 'node:net';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Logger } from 'pino';
import { parse } from 'yaml';
import { z } from 'zod';
import { packageFile } from '../../support/package-files.js';
import { plainOctokit } from '../github/client.js';
import { listen, reply, type Routes } from './http.js';
import { IMPORT_PAGE, SAVED_PAGE, startPage, unreachableNotice } from './registration-pages.js';

const credentials = z.object({
  appId: z.coerce.number().int().positive(),
  pem: z.string().min(1),
  webhook_secret: z.string().min(1),
});

const LOCAL = new BlockList();
for (const network of [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '127.0.0.0/8',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::/127',
  'fc00::/7',
]) {
  const [address = '', bits] = network.split('/');
  LOCAL.addSubnet(address, Number(bits), address.includes(':') ? 'ipv6' : 'ipv4');
}

function isLocal(url: string): boolean {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  return isIP(host) ? LOCAL.check(host, host.includes(':') ? 'ipv6' : 'ipv4') : /^[^.]+$|\.local(host)?$/.test(host);
}

/** Without quotes wherever it can be, since readers of `.env` differ on them, and Docker's keeps them. */
function credentialLines({ appId, pem, webhook_secret: secret }: z.infer<typeof credentials>): string {
  const quote = /^[\w+/=-]*$/.test(secret) ? '' : (["'", '`'].find((mark) => !secret.includes(mark)) ?? '"');
  return `\nAPP_ID=${appId}\nPRIVATE_KEY=${Buffer.from(pem).toString('base64')}\nWEBHOOK_SECRET=${quote}${secret}${quote}\n`;
}

/** Appends, so that the file's comments and other settings stay, and only its owner may read the key. */
function save(values: z.infer<typeof credentials>, log: Logger): void {
  const path = resolve('.env');
  appendFileSync(path, '', { mode: 0o600 });
  chmodSync(path, 0o600);
  appendFileSync(path, credentialLines(values));
  log.info(`Saved the credentials in ${path}. Stop heirlint, and run 'heirlint serve' again.`);
}

/** The address at which the browser has opened the page. */
function originOf({ headers }: IncomingMessage): string {
  const forwarded = (name: string): string | undefined => `${headers[`x-forwarded-${name}`] ?? ''}`.split(',')[0];
  return `${forwarded('proto') || 'http'}://${forwarded('host') || headers.host}`;
}

function offer(request: IncomingMessage, apiUrl: string, env: NodeJS.ProcessEnv): string {
  const origin = originOf(request);
  const url = env.WEBHOOK_PROXY_URL || `${origin}/`;
  const manifest = {
    ...(parse(readFileSync(packageFile('app.yml'), 'utf8')) as object),
    hook_attributes: { url },
    redirect_url: `${origin}/probot/setup`,
  };
  const site = env.GHE_HOST ? new URL(apiUrl).origin : 'https://github.com';
  const form = { action: `${site}${env.GH_ORG ? `/organizations/${env.GH_ORG}` : ''}/settings/apps/new`, manifest };
  if (!isLocal(url)) return startPage({ form });
  // An Enterprise Server may be in the same network.
  if (!env.GHE_HOST) return startPage({ notice: unreachableNotice(url) });
  return startPage({ notice: `${unreachableNotice(url)} Go on only if your Enterprise Server can reach it.`, form });
}

function readForm(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return Object.fromEntries(new URLSearchParams(body));
  }
}

const show = (response: ServerResponse, html: string): Promise<void> => reply(response, 200, html, 'text/html');
const redirect = async (response: ServerResponse, location: string): Promise<void> =>
  void response.writeHead(302, { location }).end();

/** Registers the App from app.yml, and writes its credentials to `.env`. The routes are those that Probot has. */
export async function serveRegistration(
  { host, port, apiUrl }: { host: string; port: number; apiUrl: string },
  env: NodeJS.ProcessEnv,
  log: Logger,
): Promise<void> {
  const webhookUrl = env.WEBHOOK_PROXY_URL;
  if (webhookUrl && !(/^https?:\/\//.test(webhookUrl) && URL.canParse(webhookUrl)))
    throw new Error('WEBHOOK_PROXY_URL must be an https:// or http:// URL');
  const routes: Routes = {
    'GET /ping': (_request, response) => reply(response, 200, 'PONG'),
    'GET /': (_request, response) => redirect(response, '/probot'),
    'GET /probot': async (request, response) => show(response, offer(request, apiUrl, env)),
    'GET /probot/import': (_request, response) => show(response, IMPORT_PAGE),
    'GET /probot/success': (_request, response) => show(response, SAVED_PAGE),
    'GET /probot/setup': async (request, response) => {
      const code = new URL(request.url ?? '', 'http://localhost').searchParams.get('code');
      if (!code) return reply(response, 400, 'The code from GitHub is missing\n');
      const app = await plainOctokit(apiUrl)
        .apps.createFromManifest({ code })
        .catch((error: Error) => error);
      if (app instanceof Error)
        return reply(response, 502, `GitHub did not hand over the credentials: ${app.message}\n`);
      save(credentials.parse({ ...app.data, appId: app.data.id }), log);
      return redirect(response, `${app.data.html_url}/installations/new`);
    },
    'POST /probot/import': async (request, response) => {
      const { data } = credentials.safeParse(readForm(await text(request)));
      if (!data) return reply(response, 400, 'appId, pem and webhook_secret are all needed\n');
      save(data, log);
      return show(response, SAVED_PAGE);
    },
  };
  const server = await listen(routes, { host, port }, log);
  const address = `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  if (isLocal(webhookUrl || address)) log.warn(unreachableNotice(webhookUrl || address));
  log.info(`heirlint is not registered with GitHub yet. Listening on ${address} for you to open in a browser.`);
}
