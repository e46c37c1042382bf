import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';

export interface CacheKey {
  installationId: number;
  repositoryId: number;
}

/** That a repository's reviews have read a dependency, whose source and summaries may therefore be in its caches. */
export interface DependencyRecord extends CacheKey {
  dependencyId: number;
  /** The `owner/name` of the dependency, as it was named, and of the repository that read it. */
  name: string;
  reader: string;
  isPrivate: boolean;
}

const nameOf = ({ installationId, repositoryId, dependencyId }: DependencyRecord): string =>
  `${installationId}-${repositoryId}-${dependencyId}`;

/** One small file for each record. They stand with the summaries, which outlast a trimmed copy. */
export class DependencyRecords {
  constructor(private readonly folder: string) {}

  async add(record: DependencyRecord): Promise<void> {
    const temporary = join(this.folder, `${randomUUID()}.tmp`);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeFile(temporary, JSON.stringify(record));
    await rename(temporary, join(this.folder, nameOf(record)));
  }

  async remove(record: DependencyRecord): Promise<void> {
    await rm(join(this.folder, nameOf(record)), { force: true });
  }

  /** All that have the given ids. */
  async list(
    wanted: Partial<Pick<DependencyRecord, keyof CacheKey | 'dependencyId'>> = {},
  ): Promise<DependencyRecord[]> {
    const ids = [wanted.installationId, wanted.repositoryId, wanted.dependencyId];
    const pattern = new RegExp(`^${ids.map((id) => id ?? '\\d+').join('-')}$`);
    const records: DependencyRecord[] = [];
    for (const name of await readdir(this.folder).catch(() => [])) {
      const record =
        pattern.test(name) &&
        (await readFile(join(this.folder, name), 'utf8')
          .then(JSON.parse)
          .catch(() => undefined));
      if (record) records.push(record as DependencyRecord);
    }
    return records;
  }
}
