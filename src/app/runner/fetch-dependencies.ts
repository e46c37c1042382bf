import type { Config } from '../../config/config.js';
import { CONFIG_PATHS } from '../../config/load.js';
import { filesToMount, type Dependencies } from '../../repository/dependencies/dependency.js';
import { resolveDependencies, Unreadable } from '../../repository/dependencies/resolve.js';
import type { Source, Sources, Version, Wanted } from '../../repository/dependencies/resolve.js';
import { gitText } from '../../repository/git/git.js';
import { gitFolder } from '../../repository/git/repository.js';
import { listTree } from '../../repository/git/trees.js';
import { quoted, shortened } from '../../support/prose.js';
import type { FetchedChange } from './fetch-change.js';
import { Fetcher, isRefusal, measurePacks, type Remote, removeLeftovers } from './fetch.js';
import { namedDependencies, namedSubmodules, type Naming } from './named-sources.js';
import { NAMING_PATHS } from './read-paths.js';
import type { LockedCopy } from './repository-cache.js';

/** Leave to read a repository, which holds for one review. */
export interface Grant {
  id: number;
  fullName: string;
  isPrivate: boolean;
  defaultBranch: string;
  htmlUrl: string;
}

/** What only GitHub's API can tell of the repositories that the one under review names. */
export interface DependencyHost {
  /** The `owner/name` of the repository under review. */
  reader: string;
  /** Or why it may not be read. */
  grant(fullName: string): Promise<Grant | string>;
  /** The whole id of the commit that starts so. */
  commitFor(grant: Grant, shortId: string): Promise<string | undefined>;
}

export interface DependencyRequest {
  repositoryId: number;
  host: DependencyHost;
  /** Of the repository under review. Its host is the only one that is asked. */
  remote: Remote;
  copy: LockedCopy;
  /** For all dependencies together. */
  mostBytes: number;
  signal: AbortSignal;
}

const MOST_SOURCES = 50;
const MOST_FILES = 30_000;
const MEASURE_EVERY_MS = 250;
const COMMIT_ID = /^(?:[\da-f]{40}|[\da-f]{64})$/i;

/** What is left of one review's limits. */
interface Room {
  files: number;
  bytes: number;
}

class RemoteSource implements Source {
  readonly id: string;
  readonly gitDir: string;
  private readonly remote: Remote;
  /** Both versions may take what was left at the start, but only the first uses it up: no pin crowds out another. */
  private readonly ownRoom: Room;
  private hasTakenRoom = false;

  constructor(
    private readonly wanted: Wanted,
    private readonly grant: Grant,
    private readonly room: Room,
    private readonly request: DependencyRequest,
  ) {
    const { copy, remote } = request;
    this.id = String(grant.id);
    this.gitDir = copy.gitDirOf(grant.id);
    this.remote = { ...remote, url: new URL(`../${grant.fullName}.git`, remote.url).href };
    this.ownRoom = { ...room };
  }

  urlAt(commit: string): string {
    return `${this.grant.htmlUrl}/blob/${commit}`;
  }

  async read(version: string): Promise<Version> {
    const { grant, wanted, request } = this;
    const { id: dependencyId, isPrivate } = grant;
    await request.copy.record({ dependencyId, isPrivate, name: wanted.address, reader: request.host.reader });
    const mostBytes = (await measurePacks(this.gitDir)).bytes + request.mostBytes;
    const tooLarge = new AbortController();
    const fetcher = new Fetcher(this.gitDir, this.remote, AbortSignal.any([request.signal, tooLarge.signal]));
    const watch = setInterval(async () => {
      if ((await measurePacks(this.gitDir)).bytes > mostBytes) tooLarge.abort();
    }, MEASURE_EVERY_MS);
    try {
      return await this.fetch(await this.commitOf(version, fetcher), fetcher);
    } catch (error) {
      if (tooLarge.signal.aborted) throw this.pastSize();
      if (!isRefusal(error)) throw error;
      throw new Unreadable(`GitHub does not serve ${version ? quoted(shortened(version, 64)) : 'it'}`);
    } finally {
      clearInterval(watch);
      if (tooLarge.signal.aborted) await removeLeftovers(this.gitDir);
    }
  }

  async nested(before: Version, after: Version): Promise<Wanted[]> {
    const naming: Naming = {
      repository: gitFolder(this.gitDir, after.commit),
      cloneUrl: this.remote.url,
      commits: { base: before.commit, mergeBase: before.commit, head: after.commit },
      pins: { base: before.pins, mergeBase: before.pins, head: after.pins },
      parent: this.wanted,
    };
    const hasConfig = CONFIG_PATHS.some((path) => before.snapshot.has(path) || after.snapshot.has(path));
    return [...(await namedSubmodules(naming)), ...(hasConfig ? await namedDependencies(naming) : [])];
  }

  /** A name is looked up in the server's list, so nothing but a commit id ever reaches git. */
  private async commitOf(version: string, fetcher: Fetcher): Promise<string> {
    if (COMMIT_ID.test(version)) return version.toLowerCase();
    const refs = await fetcher.refs();
    const isDefault = version === '' || version === 'HEAD';
    const names = isDefault
      ? [`refs/heads/${this.grant.defaultBranch}`]
      : ['', 'refs/', 'refs/tags/', 'refs/heads/'].map((start) => start + version);
    const commit =
      names.map((name) => refs.get(name)).find(Boolean) ??
      (/^[\da-f]{7,}$/i.test(version) ? await this.request.host.commitFor(this.grant, version) : undefined);
    if (commit && COMMIT_ID.test(commit)) return commit;
    throw new Unreadable(
      isDefault ? 'it is empty' : `it has no branch, tag or commit ${quoted(shortened(version, 64))}`,
    );
  }

  private async fetch(commit: string, fetcher: Fetcher): Promise<Version> {
    const repository = await fetcher.open(commit);
    const isHere = async (): Promise<boolean> =>
      Boolean(await gitText(['rev-parse', '--quiet', '--verify', `${commit}^{commit}`], { ...repository, allow: [1] }));
    if (!(await isHere())) {
      await fetcher.commits([commit]);
      if (!(await isHere())) throw new Unreadable(`${quoted(commit)} is not a commit`);
    }
    const listing = await listTree(repository, commit);
    const files = [...filesToMount(listing.snapshot).values()];
    if (files.length > this.ownRoom.files)
      throw new Unreadable(`it is past the limit of ${MOST_FILES} C++ files for all dependencies together`);
    const sizes = await fetcher.blobs(
      [...files, ...NAMING_PATHS.flatMap((path) => listing.snapshot.get(path) ?? [])],
      [commit],
    );
    if (files.some((id) => !sizes.has(id))) throw new Unreadable('some of its files did not arrive');
    const bytes = files.reduce((sum, id) => sum + (sizes.get(id) ?? 0), 0);
    if (bytes > this.ownRoom.bytes) throw this.pastSize();
    if (!this.hasTakenRoom) {
      this.room.files -= files.length;
      this.room.bytes -= bytes;
    }
    this.hasTakenRoom = true;
    return { ...listing, commit };
  }

  private pastSize(): Unreadable {
    const limit = `${this.request.mostBytes / 2 ** 20} MB for all dependencies together (HEIRLINT_DEPENDENCIES_MB)`;
    return new Unreadable(`it is past the size limit of ${limit}`);
  }
}

function remoteSources(request: DependencyRequest): Sources {
  const room: Room = { files: MOST_FILES, bytes: request.mostBytes };
  let opened = 0;
  return {
    id: String(request.repositoryId),
    async open(wanted) {
      if (++opened > MOST_SOURCES) throw new Unreadable(`it is past the limit of ${MOST_SOURCES} dependencies`);
      const grant = await request.host.grant(wanted.address);
      await request.copy.forgetOthersNamed(wanted.address, typeof grant === 'string' ? undefined : grant.id);
      if (typeof grant === 'string') throw new Unreadable(grant);
      return new RemoteSource(wanted, grant, room, request);
    },
  };
}

/** Brings the submodules and dependencies that the base branch names, as far as this repository may read them. */
export async function fetchDependencies(
  change: FetchedChange,
  { dependencies }: Config,
  request: DependencyRequest,
): Promise<Dependencies> {
  const naming: Naming = { ...change, cloneUrl: request.remote.url };
  const mayNameSome = dependencies.length || change.editsConfig;
  const named = [
    ...(await namedSubmodules(naming)),
    ...(mayNameSome ? await namedDependencies(naming, dependencies) : []),
  ];
  return resolveDependencies(named, remoteSources(request));
}
