import { createPrivateKey } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { getPrivateKey } from '@probot/get-private-key';
import { type Limits, readLimits } from '../runner/limits.js';
import { dataDir } from '../../support/data-dir.js';
import { numberSetting } from '../../support/number-setting.js';

export interface Credentials {
  appId: number;
  privateKey: string;
}

export interface Settings {
  /** Undefined until the App is registered. */
  credentials: Credentials | undefined;
  webhookSecret: string | undefined;
  webhookPath: string;
  apiUrl: string;
  host: string;
  /** Undefined where PORT is not set. */
  port: number | undefined;
  redisUrl: string | undefined;
  dataDir: string;
  logLevel: string;
  concurrency: number;
  drainMs: number;
  limits: Limits;
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

function readPrivateKey(env: NodeJS.ProcessEnv): string | undefined {
  const source = env.PRIVATE_KEY ? 'PRIVATE_KEY' : 'PRIVATE_KEY_PATH';
  try {
    const key = getPrivateKey({ env }) ?? undefined;
    if (key && createPrivateKey(key).asymmetricKeyType !== 'rsa') throw new Error('no RSA key');
    return key;
  } catch {
    // The cause is left out, for it may quote a key that was put where its path belongs.
    throw new Error(`${source} does not give a readable RSA private key: use the .pem file from the App's settings`);
  }
}

function readCredentials(env: NodeJS.ProcessEnv): Credentials | undefined {
  if (!env.APP_ID) {
    if (env.PRIVATE_KEY || env.PRIVATE_KEY_PATH) throw new Error('a private key is set, but APP_ID is not');
    return undefined;
  }
  const appId = numberSetting(env, 'APP_ID', { fallback: 0, min: 1 });
  const privateKey = readPrivateKey(env);
  if (!privateKey) throw new Error('APP_ID is set, but neither PRIVATE_KEY nor PRIVATE_KEY_PATH is');
  return { appId, privateKey };
}

function readApiUrl({ GHE_HOST: host, GHE_PROTOCOL: protocol }: NodeJS.ProcessEnv): string {
  if (!host) return 'https://api.github.com';
  if (protocol && !/^https?$/.test(protocol)) throw new Error('GHE_PROTOCOL must be https or http');
  const url = `${protocol || 'https'}://${host}/api/v3`;
  if (host.includes('/') || !URL.canParse(url))
    throw new Error('GHE_HOST must be a host name, with no https:// or path');
  return url;
}

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const logLevel = env.LOG_LEVEL || 'info';
  if (!LOG_LEVELS.includes(logLevel)) throw new Error(`LOG_LEVEL must be one of ${LOG_LEVELS.join(', ')}`);
  const redisUrl = env.REDIS_URL || undefined;
  if (redisUrl && !(/^rediss?:\/\//.test(redisUrl) && URL.canParse(redisUrl))) {
    throw new Error('REDIS_URL must be a redis:// or rediss:// URL');
  }
  return {
    credentials: readCredentials(env),
    webhookSecret: env.WEBHOOK_SECRET || undefined,
    webhookPath: env.WEBHOOK_PATH || '/api/github/webhooks',
    apiUrl: readApiUrl(env),
    host: env.HOST || 'localhost',
    port: env.PORT ? numberSetting(env, 'PORT', { fallback: 0, min: 0, max: 65_535 }) : undefined,
    redisUrl,
    dataDir: dataDir(env),
    logLevel,
    concurrency: numberSetting(env, 'HEIRLINT_CONCURRENCY', { fallback: Math.min(availableParallelism(), 4), min: 0 }),
    drainMs: numberSetting(env, 'HEIRLINT_DRAIN_SECONDS', { fallback: 60, min: 0, max: 86_400 }) * 1000,
    limits: readLimits(env),
  };
}
