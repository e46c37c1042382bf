import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Redis } from 'ioredis';

const KEPT_SECONDS = 30 * 24 * 60 * 60;

/**
 * What the last job of a key leaves for the next, on whichever worker that runs. A note only saves requests: it may be
 * lost or cut short, and it expires.
 */
export interface Notes {
  read(key: string): Promise<string | undefined>;
  /** Without a text, removes it. */
  write(key: string, text: string | undefined): Promise<void>;
}

export async function notesOnDisk(folder: string): Promise<Notes> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const name of await readdir(folder)) {
    const file = await stat(join(folder, name)).catch(() => undefined);
    if (file && Date.now() - file.mtimeMs > KEPT_SECONDS * 1000) await rm(join(folder, name), { force: true });
  }
  return {
    read: (key) => readFile(join(folder, key), 'utf8').catch(() => undefined),
    async write(key, text) {
      if (text === undefined) return rm(join(folder, key), { force: true });
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(join(folder, key), text);
    },
  };
}

export function notesInRedis(redis: Redis, prefix: string): Notes {
  return {
    read: async (key) => (await redis.get(prefix + key)) ?? undefined,
    async write(key, text) {
      await (text === undefined ? redis.del(prefix + key) : redis.set(prefix + key, text, 'EX', KEPT_SECONDS));
    },
  };
}
