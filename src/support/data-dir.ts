import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where every cache and pending job lives. */
export function dataDir(env: NodeJS.ProcessEnv = process.env): string {
  return resolve(env.HEIRLINT_DATA_DIR || join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'heirlint'));
}
