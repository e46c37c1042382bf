import { isAscii } from 'node:buffer';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { decodeText } from '../../support/decode.js';
import type { GitOptions } from './git.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;

/**
 * A temporary folder in which git compares and merges files under names of our choosing. No repository's attributes,
 * drivers or odd paths can bear on the result there, and nothing is written to the repository.
 */
export class Scratch {
  private readonly dir = mkdtempSync(join(tmpdir(), 'heirlint-'));
  private readonly folders = new Set(['.']);

  readonly gitOptions: GitOptions = {
    dir: this.dir,
    env: {
      GIT_DIR: join(this.dir, 'none'),
      XDG_CONFIG_HOME: this.dir,
      GIT_CONFIG_GLOBAL: devNull,
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_COUNT: '0',
      GIT_CONFIG_PARAMETERS: undefined,
      GIT_ATTR_NOSYSTEM: '1',
    },
    // The status of a diff that found differences.
    allow: [1],
  };

  constructor(...folders: string[]) {
    for (const folder of folders) this.makeFolder(folder);
  }

  write(name: string, content: string | Buffer): void {
    this.makeFolder(dirname(name));
    writeFileSync(join(this.dir, name), content);
  }

  remove(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }

  private makeFolder(folder: string): void {
    if (!this.folders.has(folder)) mkdirSync(join(this.dir, folder), { recursive: true });
    this.folders.add(folder);
  }
}

/** The same lines whatever the encoding and the line ends. Undefined for a binary or unreadable file. */
export function comparableText(bytes: Buffer | undefined): string | undefined {
  const text = bytes && decodeText(bytes)?.replaceAll('\r\n', '\n');
  return text && !text.endsWith('\n') ? `${text}\n` : text;
}

/** As `comparableText`, in UTF-8. Most files are that already. */
export function comparableBytes(bytes: Buffer | undefined): Buffer {
  const isPlain = bytes?.at(-1) === LINE_FEED && isAscii(bytes) && !bytes.includes(RETURN) && !bytes.includes(0);
  return isPlain ? bytes : Buffer.from(comparableText(bytes) ?? '');
}
