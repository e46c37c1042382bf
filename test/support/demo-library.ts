import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { packageFile } from '../../src/support/package-files.js';

function readTree(name: string): Record<string, string> {
  const root = packageFile('fixtures', 'demo', name);
  const paths = (readdirSync(root, { recursive: true }) as string[]).filter((path) =>
    statSync(join(root, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path.replaceAll(sep, '/'), readFileSync(join(root, path), 'utf8')]));
}

export const LIBRARY = readTree('main');
/** Three faults, each in a file of its own. */
export const PULL_REQUEST = readTree('pull-request');

export const JOURNAL = 'include/relay/journal.h';
export const JSON_ENCODER = 'include/relay/json_encoder.h';
export const SESSION = 'include/relay/session.h';

/** The file with its fault, and without. */
export const faulty = (path: string) => ({ [path]: PULL_REQUEST[path]! });
export const mended = (path: string) => ({ [path]: `${LIBRARY[path]}// Reviewed.\n` });
