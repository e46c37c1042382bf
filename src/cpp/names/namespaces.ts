import { Role } from '../lexical/facts.js';
import { groupBy, remember } from '../../support/collections.js';
import { closeness, isBuiltInPath, isSourceFile, nearestFirst } from '../../support/paths.js';
import type { ClassDeclaration } from '../syntax/summary.js';
import type { Scope } from '../types/class-instance.js';
import type { Codebase } from './codebase.js';
import { isStandardName } from '../libraries/external-types.js';
import { isStandardPath, isTabled } from '../libraries/standard-library.js';
import { lastName } from '../types/types.js';
import type { Entry, FileTable, FileTables } from './file-table.js';
import { namespacesOpenedFor } from './opened-namespaces.js';

/** What the first `length` parts of a name mean. */
export type NamespaceHit =
  | { kind: 'entry'; entry: Entry; namespace: readonly string[]; length: number }
  | { kind: 'standard'; parts: readonly string[] }
  /** Several headers that the file does not include define it. */
  | { kind: 'contested' };

/** Ever less sure ways to look. The last finds a class that no header defines. */
type Reach = 'included' | 'with-inherited-directives' | 'any-header' | 'built-in' | 'announced';

const REACHES: readonly Reach[] = ['included', 'with-inherited-directives', 'any-header', 'built-in', 'announced'];

/** A header of this weight is a whole library in one file. It is slow to read, and nobody uses one without including it. */
const AMALGAMATION = 20_000;
const MOST_ANNOUNCERS = 3;
const MOST_INDIRECTIONS = 6;
const TYPE_KINDS = new Set(['class', 'alias', 'enum', 'using', 'namespace-alias', 'concept']);

function startsWith(path: readonly string[], prefix: readonly string[]): boolean {
  return prefix.every((name, i) => path[i] === name);
}

/** The namespace of `class a::B {}`, whose qualifier starts at the innermost namespace that fits. */
export function homeNamespace({ declaration, scope }: Entry): readonly string[] {
  const qualifier = declaration.kind === 'class' ? declaration.qualifier?.map(({ name }) => name) : undefined;
  if (!qualifier) return scope.namespace;
  if (qualifier[0] === '') return qualifier.slice(1);
  const shared = scope.namespace.lastIndexOf(qualifier[0]!);
  return [...(shared < 0 ? scope.namespace : scope.namespace.slice(0, shared)), ...qualifier];
}

/** Looks names up in namespaces, loading only the files that may declare them. */
export class Namespaces {
  private readonly hits = new Map<string, NamespaceHit | undefined>();
  /** A name is tried in many namespaces, and hundreds of files may declare it. */
  private readonly includedDeclarers = new Map<string, string[]>();
  private readonly inNoHeader = new Set<string>();
  private readonly opened = new Map<string, (readonly string[])[]>();
  private readonly inheritedDirectives = new Map<string, FileTable['directives']>();

  constructor(
    private readonly codebase: Codebase,
    private readonly files: FileTables,
  ) {}

  lookUp(parts: readonly string[], { path, namespace }: Scope): NamespaceHit | undefined {
    const [names, enclosing] = parts[0] === '' ? [parts.slice(1), []] : [parts, namespace];
    if (names[0] === 'std') return { kind: 'standard', parts: names };
    if (isStandardPath(path)) {
      const home = isTabled([...namespace, names[0]].join('::')) ? namespace : ['std'];
      return { kind: 'standard', parts: [...home, ...names] };
    }
    return remember(this.hits, `${path}\0${enclosing.join()}\0${parts.join()}`, () => {
      const found = this.search(names, enclosing, path);
      // A global name from a header that the file does not include is a poorer guess than an opened namespace.
      const isGuess =
        found?.kind === 'entry' && !found.namespace.length && !this.codebase.sees(path, found.entry.scope.path);
      const hit = ((!found || isGuess) && parts[0] !== '' ? this.inOpenedNamespace(names, path) : undefined) ?? found;
      return hit?.kind === 'entry' ? { ...hit, length: parts.length - hit.length } : hit;
    });
  }

  /** The definitions and specialisations of a class of the standard library, the primary one first. */
  standardDefinitionsOf(qualifiedName: string): Entry<ClassDeclaration>[] {
    const [namespace, name] = [qualifiedName.split('::').slice(0, -1), lastName(qualifiedName)];
    const path = isTabled(qualifiedName) ? this.codebase.builtInFileOf(namespace, name) : undefined;
    return path === undefined ? [] : (this.entriesIn(path, namespace, name) as Entry<ClassDeclaration>[]);
  }

  /** The definition of a class that `from` only declares: in a header, or for an opaque type in a source file. */
  definitionOf(namespace: readonly string[], name: string, from: string): Entry<ClassDeclaration> | undefined {
    const isWanted = (entry: Entry): entry is Entry<ClassDeclaration> =>
      entry.declaration.kind === 'class' && !entry.declaration.specialises;
    const own = this.entriesIn(from, namespace, name).find(isWanted);
    if (own) return own;
    const candidates = isBuiltInPath(from) ? [] : this.codebase.filesWith(Role.declares, name);
    const definitionsIn = (paths: readonly string[]): Entry<ClassDeclaration>[] =>
      paths.flatMap((path) =>
        this.entriesIn(path, namespace, name)
          .filter(isWanted)
          .filter(({ scope }) => !scope.isInternal),
      );
    const [included] = definitionsIn(candidates.filter((path) => this.codebase.sees(from, path)));
    const nearest = included ? [included] : this.nearestOf(candidates, from, definitionsIn);
    if (!nearest.length)
      return namespace[0] === 'std' ? undefined : definitionsIn(this.builtInFiles(namespace, name))[0];
    return nearest.length > 1
      ? nearest.find(
          ({ scope }) =>
            isSourceFile(scope.path) &&
            this.codebase.sees(scope.path, from) &&
            nearest.filter((other) => this.codebase.sees(other.scope.path, from)).length === 1,
        )
      : nearest[0];
  }

  entriesIn(path: string, namespace: readonly string[], name: string): Entry[] {
    const named = this.files.named(path, name);
    if (!named.length) return [];
    const { inlineNamespaces } = this.files.of(path).summary;
    const wanted = namespace.filter((part) => !inlineNamespaces.includes(part)).join();
    return named.filter((entry) => homeNamespace(entry).join() === wanted || this.isReachedByDirective(entry, wanted));
  }

  /** As in `using namespace lib; class Outer::Inner {}`. */
  private isReachedByDirective(entry: Entry, wanted: string): boolean {
    if (entry.declaration.kind !== 'class' || !entry.declaration.qualifier) return false;
    return this.files
      .of(entry.scope.path)
      .directives.some(({ target }) => [...target, ...homeNamespace(entry)].join() === wanted);
  }

  /** From here on, a hit's `length` counts the parts that are left over. */
  private search(names: readonly string[], enclosing: readonly string[], path: string): NamespaceHit | undefined {
    for (const reach of isBuiltInPath(path) ? (['built-in'] as const) : REACHES) {
      if (reach === 'with-inherited-directives' && !this.directivesInherited(path).length) continue;
      for (let depth = enclosing.length; depth >= 0; depth--) {
        const hit = this.within(enclosing.slice(0, depth), names, { path, reach, tried: new Set() }, 0);
        if (hit) return hit;
      }
    }
    return undefined;
  }

  private inOpenedNamespace(names: readonly string[], path: string): NamespaceHit | undefined {
    if (isBuiltInPath(path)) return undefined;
    const opened = remember(this.opened, path, () =>
      namespacesOpenedFor(path, this.codebase, this.files, (base, around) => !!this.search(base, around, path)),
    );
    for (const namespace of opened) {
      const hit = this.within(namespace, names, { path, reach: 'any-header', tried: new Set() }, 0);
      if (hit) return hit;
    }
    return undefined;
  }

  private builtInFiles(namespace: readonly string[], name: string): string[] {
    const path = this.codebase.builtInFileOf(namespace, name);
    return path === undefined ? [] : [path];
  }

  private within(
    namespace: readonly string[],
    parts: readonly string[],
    search: { path: string; reach: Reach; tried: Set<string> },
    indirections: number,
  ): NamespaceHit | undefined {
    const [name, ...rest] = parts;
    if (name === undefined) return undefined;
    if (name === '') return this.within([], rest, search, indirections);
    if (name === 'std' && !namespace.length)
      return indirections === 0 || isStandardName(rest[0] ?? '') || rest[0] === 'filesystem'
        ? { kind: 'standard', parts }
        : undefined;
    const attempt = `${namespace.join()}\0${parts.join()}`;
    if (indirections > MOST_INDIRECTIONS || search.tried.has(attempt)) return undefined;
    search.tried.add(attempt);
    const outwardFrom = (prefix: readonly string[], tail: readonly string[]): NamespaceHit | undefined => {
      for (let depth = namespace.length; depth >= 0; depth--) {
        const hit = this.within(namespace.slice(0, depth), [...prefix, ...tail], search, indirections + 1);
        // Only namespaces count in the prefix, though a type nearby may have the name of one.
        if (hit && (hit.kind !== 'entry' || hit.length < tail.length)) return hit;
      }
      return undefined;
    };

    const entries = this.find(namespace, name, search.path, search.reach);
    const [entry] = entries;
    if (entry?.declaration.kind === 'namespace-alias') return outwardFrom(entry.declaration.target, rest);
    if (entry)
      return entries.length > 1
        ? { kind: 'contested' }
        : {
            kind: 'entry',
            entry,
            namespace:
              homeNamespace(entry).length < namespace.length &&
              entry.declaration.kind === 'class' &&
              entry.declaration.qualifier
                ? namespace
                : homeNamespace(entry),
            length: rest.length,
          };
    const nested = rest.length ? this.within([...namespace, name], rest, search, indirections) : undefined;
    if (nested) return nested;

    const own = this.files.of(search.path).directives;
    const directives = search.reach === 'included' ? own : [...own, ...this.directivesInherited(search.path)];
    for (const { namespace: where, target } of directives) {
      // Each directive applies once, so that a chain of them cannot grow a name without end.
      if (
        where.length !== namespace.length ||
        !startsWith(namespace, where) ||
        (indirections > 0 && startsWith(parts, target)) ||
        indirections > 1
      )
        continue;
      const hit = outwardFrom(target, parts);
      if (hit) return hit;
    }
    return undefined;
  }

  private find(namespace: readonly string[], name: string, from: string, reach: Reach): Entry[] {
    const typesIn = (path: string): Entry[] =>
      this.entriesIn(path, namespace, name).filter(
        ({ declaration }) =>
          TYPE_KINDS.has(declaration.kind) && !(declaration.kind === 'class' && declaration.specialises),
      );
    const declaredIn = (path: string): Entry | undefined =>
      this.entriesIn(path, namespace, name).find(({ declaration }) => declaration.kind === 'forward');
    if (reach === 'built-in')
      return namespace[0] === 'std' ? [] : this.builtInFiles(namespace, name).flatMap(typesIn).slice(0, 1);
    const own = typesIn(from)[0] ?? declaredIn(from);
    if (own) return [own];
    if (reach === 'announced') {
      const announcers = this.codebase.filesWith(Role.announces, name).filter((path) => this.codebase.sees(from, path));
      const lightest = announcers
        .sort((a, b) => this.codebase.weightOf(a) - this.codebase.weightOf(b))
        .slice(0, MOST_ANNOUNCERS);
      const announcer = lightest.find(declaredIn);
      return announcer ? [declaredIn(announcer)!] : [];
    }
    const candidates = this.codebase.filesWith(Role.declares, name);
    if (!candidates.length) return [];
    if (reach === 'any-header') {
      const key = `${namespace.join()}\0${name}`;
      if (this.inNoHeader.has(key)) return [];
      const headers = candidates.filter((path) => !isSourceFile(path) && this.codebase.weightOf(path) < AMALGAMATION);
      const found = this.nearestOf(headers, from, (paths) => paths.flatMap((path) => typesIn(path).slice(0, 1)));
      if (!found.length) this.inNoHeader.add(key);
      return found;
    }
    const included = remember(this.includedDeclarers, `${from}\0${name}`, () =>
      nearestFirst(
        candidates.filter((each) => this.codebase.sees(from, each)),
        from,
      ),
    );
    let declared: Entry | undefined;
    for (const path of included) {
      const [entry] = typesIn(path);
      if (entry) return [entry];
      declared ??= declaredIn(path);
    }
    return declared ? [declared] : [];
  }

  /** What the nearest files that have anything hold. The repository's own are nearer than any outside it. */
  private nearestOf<Found>(
    paths: readonly string[],
    from: string,
    findIn: (paths: readonly string[]) => Found[],
  ): Found[] {
    const isRemote = (path: string): boolean => this.codebase.isOutside(path) && !this.codebase.isOutside(from);
    const ordered = nearestFirst(paths, from).sort((a, b) => Number(isRemote(a)) - Number(isRemote(b)));
    for (const tier of groupBy(ordered, (path) => `${isRemote(path)} ${closeness(path, from)}`).values()) {
      const found = findIn(tier);
      if (found.length) return found;
    }
    return [];
  }

  private directivesInherited(path: string): FileTable['directives'] {
    return remember(this.inheritedDirectives, path, () => {
      if (isBuiltInPath(path)) return [];
      const headers = this.codebase
        .filesWith(Role.usesNamespace, '')
        .filter((header) => header !== path && !isSourceFile(header) && this.codebase.sees(path, header));
      const directives = headers.flatMap((header) => this.files.of(header).directives);
      return [...groupBy(directives, ({ namespace, target }) => `${namespace} ${target}`).values()].map(
        ([first]) => first!,
      );
    });
  }
}
