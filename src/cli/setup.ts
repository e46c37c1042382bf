import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { RULES } from '../../rules/index.js';
import { DiskCache } from '../repository/cache/disk-cache.js';
import { DEFAULT_CONFIG } from '../config/config.js';
import { loadChangeConfig, loadConfig, loadConfigFile, treeReader } from '../config/load.js';
import type { ConfigOptions, LoadedConfig } from '../config/load.js';
import type { OpenedChange } from '../repository/git/open-change.js';
import type { Repository } from '../repository/git/repository.js';
import type { OpenedTree } from '../repository/git/working-tree.js';
import { dataDir } from '../support/data-dir.js';
import type { FindingOptions } from './options.js';

/** `--time-limit` counts from the start of the process. */
export const deadlineOf = ({ timeLimit }: FindingOptions): number | undefined =>
  timeLimit && performance.timeOrigin + timeLimit * 1000;

function readConfigFile(name: string): Buffer {
  try {
    return readFileSync(name);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const why = code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`;
    throw new Error(`the config file ${name} ${why}`, { cause });
  }
}

/** The file given with `--config`, or else the base branch's for a change and the working tree's for a tree. */
export function configFor(subject: OpenedChange | OpenedTree, file: string | undefined): Promise<LoadedConfig> {
  const options: ConfigOptions = {
    ruleIds: RULES.map(({ id }) => id),
    // A check run informs unless told otherwise, but a script expects a linter to fail.
    defaults: { ...DEFAULT_CONFIG, failOn: 'warning' },
    cache: new DiskCache(cacheDirFor(subject.repository)),
  };
  if (file !== undefined) return loadConfigFile({ name: file, bytes: readConfigFile(file) }, options);
  return 'snapshot' in subject ? loadConfig(treeReader(subject), options) : loadChangeConfig(subject, options);
}

/** The repository whose objects a clone borrows, as after `git clone --shared` or `--reference`, or else its own. */
function objectOwnerOf({ commonDir }: Repository): string {
  const objects = join(commonDir, 'objects');
  const alternates = join(objects, 'info', 'alternates');
  const lender = existsSync(alternates) ? /^[^#\r\n].*/m.exec(readFileSync(alternates, 'utf8'))?.[0] : undefined;
  return lender ? dirname(resolve(objects, lender)) : commonDir;
}

/** The cache goes by blob id, so all working trees and clones with one store of objects share it. */
export function cacheDirFor(repository: Repository): string {
  return join(dataDir(), 'cache', createHash('sha256').update(objectOwnerOf(repository)).digest('hex').slice(0, 16));
}
