import { groupBy } from '../../support/collections.js';
import { listed, quoted, shortened } from '../../support/prose.js';
import { gitFolder } from '../git/repository.js';
import type { Listing } from '../git/trees.js';
import { filesToMount, type Dependencies, type Pin } from './dependency.js';

/** Its message completes the sentence "It was not read: ...". */
export class Unreadable extends Error {}

/** A source that something names, at its version on each side of the change. */
export interface Wanted {
  kind: 'submodule' | 'dependency';
  name: string;
  /** Where to find it, in the terms of whoever opens it. */
  address: string;
  prefix: string;
  before: string;
  after: string;
  /** The line that moves it, if the two versions differ. */
  pin: Pin | undefined;
  /** Set where it must not be opened. */
  whyNot?: string;
}

export interface Version extends Listing {
  commit: string;
}

export interface Source {
  /** The same for one repository, whatever it is called. */
  id: string;
  gitDir: string;
  urlAt?(commit: string): string;
  /** Throws `Unreadable`. */
  read(version: string): Promise<Version>;
  /** What it names in turn. Only `before` may name a source; `after` can move it. */
  nested(before: Version, after: Version): Promise<Wanted[]>;
}

export interface Sources {
  /** The repository under review. */
  id: string;
  /** Throws `Unreadable`. */
  open(wanted: Wanted): Promise<Source>;
}

async function attempt<T>(work: () => Promise<T>): Promise<T | Unreadable> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}

const MOST_NAMED = 50;

const nameOf = ({ name }: Wanted): string => quoted(shortened(name, 200));

const titleOf = (wanted: Wanted): string => `${wanted.kind} ${nameOf(wanted)}`;

/** One sentence for each reason. */
function noticesOf(leftOut: readonly { wanted: Wanted; why: string }[]): string[] {
  return [...groupBy(leftOut, ({ wanted, why }) => wanted.kind + why).values()].map((group) => {
    const { wanted, why } = group[0]!;
    if (group.length === 1) return `The ${titleOf(wanted)} was not read: ${why}.`;
    const names = listed(
      group.map((each) => nameOf(each.wanted)),
      { limit: MOST_NAMED },
    );
    return `The ${wanted.kind === 'submodule' ? 'submodules' : 'dependencies'} ${names} were not read, each because ${why}.`;
  });
}

/** Reads what is wanted, and what that names in turn, the nearest first. One that cannot be read costs only itself. */
export async function resolveDependencies(roots: readonly Wanted[], sources: Sources): Promise<Dependencies> {
  const result: Dependencies = { mounts: [], notices: [], unfinished: [] };
  const queue = roots.map((wanted) => ({ wanted, chain: [sources.id] }));
  const mounted = new Set<string>();
  const leftOut: { wanted: Wanted; why: string }[] = [];

  for (const { wanted, chain } of queue) {
    const source = wanted.whyNot ? new Unreadable(wanted.whyNot) : await attempt(() => sources.open(wanted));
    if (source instanceof Unreadable || chain.includes(source.id)) {
      leftOut.push({ wanted, why: source instanceof Unreadable ? source.message : 'it is circular' });
      continue;
    }
    // A second copy would define every class twice, but the repository's own submodules are what its build sees.
    if (mounted.has(source.id) && (chain.length > 1 || wanted.kind === 'dependency')) continue;

    const old = await attempt(() => source.read(wanted.before));
    const moved = wanted.after === wanted.before ? old : await attempt(() => source.read(wanted.after));
    const [before, after] = [old instanceof Unreadable ? moved : old, moved instanceof Unreadable ? old : moved];
    if (before instanceof Unreadable || after instanceof Unreadable) {
      leftOut.push({ wanted, why: (moved as Unreadable).message });
      continue;
    }
    if (moved instanceof Unreadable)
      result.unfinished.push(
        `This change moves the ${titleOf(wanted)} to a version that was not read: ${moved.message}.`,
      );
    if (old instanceof Unreadable)
      result.notices.push(`The ${titleOf(wanted)} was not compared with its old version: ${old.message}.`);

    const files = filesToMount(before.snapshot);
    const isMoved = before.commit !== after.commit;
    mounted.add(source.id);
    result.mounts.push({
      prefix: wanted.prefix,
      before: files,
      after: isMoved ? filesToMount(after.snapshot) : files,
      pin: isMoved ? wanted.pin : undefined,
      url: source.urlAt?.(after.commit),
      repository: gitFolder(source.gitDir, after.commit),
    });
    if (old instanceof Unreadable) continue;
    for (const each of await source.nested(before, after)) queue.push({ wanted: each, chain: [...chain, source.id] });
  }
  return { ...result, notices: [...noticesOf(leftOut), ...result.notices] };
}
