import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import { RULES } from '../../rules/index.js';
import { useProxySettings } from '../app/github/proxy.js';
import { createLog, MESSAGES_ONLY } from '../app/server/log.js';
import { serveRegistration } from '../app/server/registration.js';
import { type ServiceOptions, startService } from '../app/server/service.js';
import { readSettings, type Settings } from '../app/server/settings.js';
import { checkGitVersion } from '../repository/git/version.js';

const DEFAULT_PORT = 3000;
const NOT_REGISTERED = 'APP_ID and PRIVATE_KEY are not set';

/** The environment has the last word over `.env`. */
async function loadSettings(): Promise<Settings> {
  try {
    for (const [name, value] of Object.entries(parseEnv(readFileSync('.env', 'utf8')))) process.env[name] ||= value;
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw new Error(`.env cannot be read (${code})`, { cause });
  }
  await useProxySettings(process.env);
  await checkGitVersion();
  return readSettings(process.env);
}

function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => void process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

/** Reviews that the deadline, or a second signal, cuts short stay in the queue. */
async function runUntilSignal(options: Omit<ServiceOptions, 'ruleIds' | 'log'>): Promise<never> {
  const log = createLog(options.settings.logLevel);
  const stopping = nextSignal();
  const drain = await startService({ ...options, ruleIds: RULES.map(({ id }) => id), log });
  log.info({ signal: await stopping }, 'Draining');
  const drained = await Promise.race([drain().then(() => true), sleep(options.settings.drainMs), nextSignal()]);
  log.info(drained === true ? 'Stopped' : 'Stopped with reviews unfinished; they will be taken up again');
  process.exit(0);
}

export async function serve(): Promise<void> {
  const settings = await loadSettings();
  const { credentials, apiUrl, host, port = DEFAULT_PORT } = settings;
  if (!credentials) {
    // The set-up pages ask for no password, so a deployment that lost its secrets must not show them.
    if (process.env.NODE_ENV === 'production')
      throw new Error(`${NOT_REGISTERED}, and NODE_ENV=production rules out registering`);
    return serveRegistration({ host, port, apiUrl }, process.env, createLog('info', MESSAGES_ONLY));
  }
  if (!settings.webhookSecret) throw new Error('WEBHOOK_SECRET is not set, so anyone could send webhooks');
  if (settings.concurrency === 0 && !settings.redisUrl) {
    throw new Error('HEIRLINT_CONCURRENCY is 0, so without REDIS_URL nothing would be reviewed');
  }
  await runUntilSignal({ settings, credentials, takesWebhooks: true, port });
}

export async function worker(): Promise<void> {
  const settings = await loadSettings();
  const { credentials, port } = settings;
  if (!settings.redisUrl) throw new Error("a worker needs REDIS_URL; without Redis, 'heirlint serve' does the reviews");
  if (!credentials) throw new Error(NOT_REGISTERED);
  if (settings.concurrency === 0) throw new Error('HEIRLINT_CONCURRENCY is 0, so this worker would do nothing');
  await runUntilSignal({ settings, credentials, takesWebhooks: false, port });
}
