import { expect, test } from 'vitest';
import { repositoryAt } from '../../../src/repository/dependencies/gitmodules.js';

const OWN = 'https://github.com/acme/app.git';

test.each([
  'https://github.com/acme/codec.git',
  'https://GitHub.com/acme/codec/',
  'http://www.github.com/acme/codec',
  'https://user@github.com/acme/codec.git',
  'git@github.com:acme/codec.git',
  'git@github.com:/acme/codec',
  'ssh://git@ssh.github.com:443/acme/codec.git',
  'git://github.com/acme/codec',
  '../codec.git',
  '../../acme/codec',
])('%s is on the same host', (url) => expect(repositoryAt(url, OWN)).toBe('acme/codec'));

test.each([
  'https://example.invalid/acme/codec.git',
  'https://github.com.example.invalid/acme/codec.git',
  'https://github.com@example.invalid/acme/codec.git',
  'https://github.com:8443/acme/codec.git',
  'git@example.invalid:acme/codec.git',
  'https://github.com/acme/codec/wiki',
  'https://github.com/acme/%2e%2e',
  'file://github.com/acme/codec',
  '/srv/acme/codec.git',
  './codec',
  '../../../codec',
  '',
])('%j is not', (url) => expect(repositoryAt(url, OWN)).toBeUndefined());
