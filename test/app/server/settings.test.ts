import { generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { createLog } from '../../../src/app/server/log.js';
import { readSettings } from '../../../src/app/server/settings.js';

const pem = generateKeyPairSync('rsa', { modulusLength: 2048 })
  .privateKey.export({ type: 'pkcs1', format: 'pem' })
  .toString();

test.each([
  ['as it is', pem],
  ['on one line', pem.replaceAll('\n', '\\n')],
  ['in base64', btoa(pem)],
])('takes a private key %s', (_name, PRIVATE_KEY) => {
  expect(readSettings({ APP_ID: '7', PRIVATE_KEY }).credentials).toEqual({ appId: 7, privateKey: pem });
});

test('finds the API of GitHub Enterprise Server', () => {
  expect(readSettings({ GHE_HOST: 'git.example.invalid' }).apiUrl).toBe('https://git.example.invalid/api/v3');
});

test.each([
  [{ APP_ID: 'heirlint', PRIVATE_KEY: pem }, 'APP_ID must be a whole number'],
  [{ PRIVATE_KEY: pem }, 'APP_ID is not'],
  [{ APP_ID: '7', PRIVATE_KEY: pem.slice(0, 200) }, 'PRIVATE_KEY does not give'],
  [{ APP_ID: '7', PRIVATE_KEY_PATH: pem }, /^PRIVATE_KEY_PATH does not give[^-]*$/],
  [{ GHE_HOST: 'https://git.example.invalid' }, 'GHE_HOST must be a host name'],
  [{ REDIS_URL: 'localhost:6379' }, 'REDIS_URL must be'],
  [{ LOG_LEVEL: 'loud' }, 'LOG_LEVEL must be one of'],
  [{ PORT: '70000' }, 'PORT must be a whole number from 0 to 65535'],
  [{ HEIRLINT_REVIEW_SECONDS: '10m' }, 'HEIRLINT_REVIEW_SECONDS must be'],
])('names the mistake in setting %#', (env, message) => {
  expect(() => readSettings(env as NodeJS.ProcessEnv)).toThrow(message);
});

test("the log drops an error's request, and masks a token in its message", () => {
  let line = '';
  const err = Object.assign(new Error('refused ghs_abc123 and eyJa.b.c'), { request: { authorization: 'secret' } });
  createLog('info', { write: (text) => void (line = text) }).error({ err }, 'Failed');
  expect(JSON.parse(line).err.message).toBe('refused [token] and [token]');
  expect(line).not.toMatch(/ghs_|secret/);
});
