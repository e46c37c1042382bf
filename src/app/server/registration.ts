import { appendFileSync, chmodSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Logger } from 'pino';
import { run } from 'probot';
import { packageFile } from '../../support/package-files.js';

/** Without quotes wherever it can be, since readers of `.env` differ on them, and Docker's keeps them. */
function credentialLines({ APP_ID, PRIVATE_KEY = '', WEBHOOK_SECRET: secret = '' }: NodeJS.ProcessEnv): string {
  // Probot has put the key in double quotes.
  const key = Buffer.from(PRIVATE_KEY.replaceAll('"', '')).toString('base64');
  const quote = /^[\w+/=-]*$/.test(secret) ? '' : (["'", '`'].find((mark) => !secret.includes(mark)) ?? '"');
  return `\nAPP_ID=${APP_ID}\nPRIVATE_KEY=${key}\nWEBHOOK_SECRET=${quote}${secret}${quote}\n`;
}

/** Appends, so that the file's comments and other settings stay, and only its owner may read the key. */
function saveCredentials(path: string, values: NodeJS.ProcessEnv): void {
  appendFileSync(path, '', { mode: 0o600 });
  chmodSync(path, 0o600);
  appendFileSync(path, credentialLines(values));
}

/** Serves Probot's set-up pages, which register the App from app.yml and write its credentials to `.env`. */
export async function serveRegistration(address: { host: string; port: number }, log: Logger): Promise<void> {
  const envFile = resolve('.env');
  // Probot reads app.yml and package.json from the current folder.
  process.chdir(packageFile());
  // Or it would open a public relay for the webhooks, unasked.
  process.env.NO_SMEE_SETUP = 'true';
  await run(() => {}, {
    log,
    env: { HOST: address.host, PORT: String(address.port) },
    updateEnv: (values) => {
      saveCredentials(envFile, values);
      log.info(`Saved the credentials in ${envFile}`);
      return values;
    },
  });
  if (!process.env.WEBHOOK_PROXY_URL) {
    log.info(
      'GitHub will send webhooks to the address at which you open that page. To give another, set WEBHOOK_PROXY_URL.',
    );
  }
}
