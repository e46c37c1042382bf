import { posix } from 'node:path';
import type { FactTable } from '../../cpp/lexical/fact-table.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { FileIndex } from '../../cpp/lexical/file-index.js';
import {
  continuesConditional,
  type Directive,
  hasIncludeGuard,
  isComputed,
  isGuarded,
  opensConditional,
} from '../../cpp/preprocess/directive.js';
import type { Header } from '../../cpp/preprocess/preprocessor.js';
import { remember, wordSet } from '../../support/collections.js';
import { baseName, folderOf, nearestFirst } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';

const SYSTEM_HEADERS =
  wordSet(`assert.h ctype.h errno.h fcntl.h float.h inttypes.h limits.h locale.h math.h memory.h pthread.h signal.h
  stdarg.h stdbool.h stddef.h stdint.h stdio.h stdlib.h string.h strings.h time.h unistd.h wchar.h windows.h`);

/** What all sides of a review share to find files. */
export interface FileTables {
  facts: FactTable;
  indexes: ReadonlyMap<string, FileIndex>;
  /** By lower-case base name. */
  pathsNamed: ReadonlyMap<string, string[]>;
  /** The files of submodules and dependencies. */
  outside: ReadonlySet<string>;
}

/** What an include may mean, whichever file has it. */
interface Candidates {
  target: string;
  isQuoted: boolean;
  /** The target without its leading dots. */
  suffix: string;
  /** The files of that name in any case, and of those the ones whose paths end in the suffix. */
  present: string[];
  exact: string[];
}

const targetOf = (written: string): string | undefined => /^["<]([^">]+)/.exec(written)?.[1]?.replaceAll('\\', '/');

const endsIn = (path: string, suffix: string): boolean =>
  path.endsWith(suffix) && (path.length === suffix.length || path[path.length - suffix.length - 1] === '/');

function closureOf<Node>(starts: readonly Node[], nextOf: (header: Node) => readonly Node[]): Set<Node> {
  const seen = new Set(starts);
  for (const header of seen) for (const next of nextOf(header)) seen.add(next);
  return seen;
}

/** Those that no condition but the include guard stands around. */
function alwaysIncludedBy({ directives, resolve }: IndexedHeader): IndexedHeader[] {
  const always: IndexedHeader[] = [];
  let depth = 0;
  let isGuarding = hasIncludeGuard(directives);
  for (const directive of directives) {
    if (opensConditional(directive)) depth++;
    else if (directive.name === 'endif' || continuesConditional(directive)) {
      isGuarding &&= depth > 1;
      if (directive.name === 'endif') depth--;
    } else if (directive.name === 'include' && depth === Number(isGuarding) && !isComputed(directive)) {
      const header = resolve(directive.operand);
      if (header) always.push(header);
    }
  }
  return always;
}

interface Edges {
  included: IndexedHeader[];
  /** Whether a macro gives the name of a further one. */
  hasComputed: boolean;
}

/** Most are only passed on the way to another, so each part is worked out when it is asked for. */
class IndexedHeader implements Header {
  private readonly resolved = new Map<string, IndexedHeader | undefined>();
  private knownTargets: Header['targets'];
  private knownGuarded: boolean | undefined;
  private knownEdges: Edges | undefined;
  private knownAlways: IndexedHeader[] | undefined;

  constructor(
    readonly path: string,
    private readonly index: FileIndex,
    private readonly find: (written: string) => IndexedHeader | undefined,
  ) {}

  get directives(): readonly Directive[] {
    return this.index.directives;
  }

  get guarded(): boolean {
    return (this.knownGuarded ??= isGuarded(this.directives));
  }

  get targets(): Header['targets'] {
    return (this.knownTargets ??= this.directives.map((directive) =>
      directive.name === 'include' && !isComputed(directive) ? (this.resolve(directive.operand) ?? null) : undefined,
    ));
  }

  get edges(): Edges {
    if (this.knownEdges) return this.knownEdges;
    const { includes } = this.index;
    return (this.knownEdges = {
      included: includes.flatMap((each) => (isComputed(each) ? [] : (this.resolve(each.operand) ?? []))),
      hasComputed: includes.some(isComputed),
    });
  }

  get always(): IndexedHeader[] {
    return (this.knownAlways ??= alwaysIncludedBy(this));
  }

  readonly resolve = (written: string): IndexedHeader | undefined =>
    remember(this.resolved, written, () => this.find(written));
}

/** Finds included files without a build's search path. */
export class IncludeGraph {
  private readonly headers = new Map<string, IndexedHeader | undefined>();
  private readonly candidates = new Map<string, Candidates | undefined>();
  private readonly strays = new Map<IndexedHeader, IndexedHeader[]>();
  private readonly astray = new Map<string, Set<IndexedHeader>>();
  /** For each file, those known not to lead to it. */
  private readonly barren = new Map<string, Set<IndexedHeader>>();
  private readonly includers = new Map<string, string[]>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly tables: FileTables,
    private readonly includeDirs: readonly string[],
  ) {}

  headerAt(path: string): IndexedHeader | undefined {
    return remember(this.headers, path, () => {
      const index = this.tables.indexes.get(this.snapshot.get(path) ?? '');
      return index && new IndexedHeader(path, index, (written) => this.headerAt(this.find(written, path) ?? ''));
    });
  }

  /** The files that include it directly, in any branch. */
  includersOf(path: string): string[] {
    return remember(this.includers, path, () => {
      const candidates = this.tables.facts.filesWith(Role.includes, baseName(path).toLowerCase());
      const present = candidates.filter((file) => this.snapshot.get(file.path) === file.blob).map((file) => file.path);
      return nearestFirst(
        present.filter((includer) => this.inclusionLines(includer, path).length),
        path,
      );
    });
  }

  /** False where no chain of includes leads there, whatever the macros are. It costs far less than running them. */
  mayInclude(from: string, target: string): boolean {
    if (!this.snapshot.has(target)) return false;
    const barren = remember(this.barren, target, () => new Set<IndexedHeader>());
    const start = this.headerAt(from);
    const seen = new Set(start && !barren.has(start) ? [start] : []);
    for (const header of seen) {
      const { included, hasComputed } = header.edges;
      // A macro names a file that nothing else includes, or one of its own library.
      if (hasComputed && (!this.includersOf(target).length || folderOf(target).startsWith(folderOf(header.path))))
        return true;
      for (const next of included) {
        if (next.path === target) return true;
        if (!barren.has(next)) seen.add(next);
      }
    }
    for (const header of seen) barren.add(header);
    return false;
  }

  /** True where a chain of includes leads there whatever the macros are. */
  alwaysIncludes(from: string, target: string): boolean {
    const start = this.headerAt(from);
    const seen = new Set(start ? [start] : []);
    const barren = this.barren.get(target);
    for (const header of seen) {
      for (const next of header.always) {
        if (next.path === target) return true;
        if (!barren?.has(next)) seen.add(next);
      }
    }
    return false;
  }

  /**
   * Whether a chain of includes may lead there through one that names the right file in a folder that it is not in. A
   * build may gather its headers in such a folder.
   */
  mayIncludeAstray(from: string, target: string): boolean {
    const astray = remember(this.astray, from, () => {
      const strays = [...this.reachedFrom(from)].flatMap((header) => this.straysOf(header));
      return closureOf(strays, (header) => [...header.edges.included, ...this.straysOf(header)]);
    });
    return astray.has(this.headerAt(target)!);
  }

  /** Whether a chain of includes names a file in the target's folder that is not there. The build may make it, to include the rest. */
  lacksNeighbourOf(from: string, target: string): boolean {
    const isInFolder = (written: string | undefined): boolean =>
      !!written?.includes('/') && `/${folderOf(target)}`.endsWith(`/${folderOf(written)}`);
    return [...this.reachedFrom(from)].some(({ directives, resolve }) =>
      directives.some(({ name, operand }) => name === 'include' && !resolve(operand) && isInFolder(targetOf(operand))),
    );
  }

  inclusionLines(includer: string, path: string): number[] {
    const header = this.headerAt(includer);
    const file = baseName(path).toLowerCase();
    const inclusions = header?.directives.filter(
      ({ name, operand }) =>
        name === 'include' && operand.toLowerCase().includes(file) && header.resolve(operand)?.path === path,
    );
    return inclusions?.map(({ line }) => line) ?? [];
  }

  /** The nearest first, but for a file of the repository its own come before any outside. */
  likeliestFirst(paths: readonly string[], from: string): string[] {
    const { outside } = this.tables;
    const nearest = nearestFirst(paths, from);
    return outside.has(from) ? nearest : nearest.sort((a, b) => Number(outside.has(a)) - Number(outside.has(b)));
  }

  private reachedFrom(path: string): Set<IndexedHeader> {
    const start = this.headerAt(path);
    return closureOf(start ? [start] : [], (header) => header.edges.included);
  }

  /** The namesakes of the files that it includes, and that were not found. */
  private straysOf(header: IndexedHeader): IndexedHeader[] {
    return remember(this.strays, header, () =>
      header.directives.flatMap(({ name, operand }) => {
        const target = name === 'include' && !header.resolve(operand) ? targetOf(operand) : undefined;
        const paths = target?.includes('/') ? this.tables.pathsNamed.get(baseName(target).toLowerCase()) : undefined;
        return (paths ?? []).flatMap((path) => (path === header.path ? [] : (this.headerAt(path) ?? [])));
      }),
    );
  }

  private find(written: string, from: string): string | undefined {
    const candidates = remember(this.candidates, written, () => this.candidatesFor(written));
    if (!candidates) return undefined;
    const { target, isQuoted, suffix, present } = candidates;
    for (const folder of isQuoted ? [folderOf(from), ...this.includeDirs] : this.includeDirs) {
      const path = target.includes('./') || !folder.endsWith('/') ? posix.join(folder, target) : folder + target;
      if (path !== from && this.snapshot.has(path)) return path;
    }
    const exact = candidates.exact.filter((path) => path !== from);
    // File systems that ignore case let a wrong spelling live on.
    const matching =
      exact.length || !isQuoted
        ? exact
        : present.filter((path) => path !== from && endsIn(path.toLowerCase(), suffix.toLowerCase()));
    return matching.length > 1 ? this.likeliestFirst(matching, from)[0] : matching[0];
  }

  private candidatesFor(written: string): Candidates | undefined {
    const target = targetOf(written);
    const named = target && this.tables.pathsNamed.get(baseName(target).toLowerCase());
    if (!named) return undefined;
    const isQuoted = written[0] === '"';
    const isSystem = !isQuoted && (SYSTEM_HEADERS.has(target) || /^[a-z_]+$/.test(target));
    const suffix = target.replace(/^(?:\.\.?\/)+/, '');
    const present = isSystem ? [] : named.filter((path) => this.snapshot.has(path));
    return { target, isQuoted, suffix, present, exact: present.filter((path) => endsIn(path, suffix)) };
  }
}
