import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Job, parseJob } from './job.js';

const ABANDONED_AFTER_MS = 60 * 60_000;

/** One file a job. A file is whole or absent, and is never rewritten. */
export class JobFolder {
  constructor(readonly path: string) {}

  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
    for (const name of await readdir(this.path)) {
      if (!name.endsWith('.partial')) continue;
      const file = await stat(join(this.path, name)).catch(() => undefined);
      if (file && Date.now() - file.mtimeMs > ABANDONED_AFTER_MS) await this.remove(name);
    }
  }

  async write(job: Job): Promise<string> {
    const name = `${job.acceptedAt}-${randomUUID()}.json`;
    const partial = join(this.path, `${name}.partial`);
    await flush(partial, JSON.stringify(job));
    await rename(partial, join(this.path, name));
    // The rename is only durable once the folder is. Windows cannot flush a folder.
    if (process.platform !== 'win32') await flush(this.path);
    return name;
  }

  async names(): Promise<string[]> {
    return (await readdir(this.path)).filter((name) => name.endsWith('.json')).sort();
  }

  async read(name: string): Promise<Job | undefined> {
    return parseJob(await readFile(join(this.path, name), 'utf8'));
  }

  async setAside(name: string): Promise<string> {
    const path = join(this.path, `${name}.unreadable`);
    await rename(join(this.path, name), path);
    return path;
  }

  async remove(name: string): Promise<void> {
    await rm(join(this.path, name), { force: true });
  }
}

async function flush(path: string, text?: string): Promise<void> {
  const file = await open(path, text === undefined ? 'r' : 'wx');
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}
