import { remember, unique } from '../../support/collections.js';
import { isSourceFile, nearestFirst, stemOf } from '../../support/paths.js';
import type { Definition, Definitions } from '../classes/definitions.js';
import { Mention } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { Entry, FileTables } from '../names/file-table.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { Resolver } from '../names/resolver.js';
import { unboundParameters } from '../names/template-parameters.js';
import type { Callable } from '../overloads/callable.js';
import type { CandidateSet } from '../overloads/candidates.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import { type ClassInstance, withBindings } from '../types/class-instance.js';
import { compareLists } from '../types/compare-types.js';
import { decayed, type Type } from '../types/types.js';
import type { Place } from './body.js';

interface Parts {
  codebase: Codebase;
  files: FileTables;
  resolver: Resolver;
  hierarchy: Hierarchy;
  definitions: Definitions;
}

/** The index does not tell a declaration from a call, so a name that many headers mention is looked for in the nearest. */
const MOST_FILES = 6;

interface Found {
  entries: Entry[];
  isOpen: boolean;
}

/** Functions, variables and enumerators outside classes. */
export class Globals {
  private readonly visible = new Map<string, Found>();
  private readonly defined = new Map<FunctionDeclaration, Definition | undefined>();

  constructor(private readonly parts: Parts) {}

  /** What a name finds in the innermost namespace that has it. */
  find(parts: readonly string[], place: Place): Found {
    const { path, namespace } = place.scope();
    const { entries, isOpen } = this.declaredFor(path, parts.at(-1)!);
    if (!entries.length) return { entries, isOpen };
    const qualifier = parts.slice(0, -1);
    const nominated = [
      ...this.parts.files.of(path).directives.map(({ target }) => target),
      ...place.usings.flatMap(({ name, isNamespace }) => (isNamespace ? [name.map((part) => part.name)] : [])),
    ];
    const isIn = ({ scope }: Entry, wanted: readonly string[]): boolean =>
      scope.namespace.join() === wanted.filter(Boolean).join();
    for (let depth = qualifier[0] === '' ? 0 : namespace.length; depth >= 0; depth--) {
      const outer = namespace.slice(0, depth);
      const isNominated = (entry: Entry): boolean =>
        nominated.some((target) => isIn(entry, [...outer, ...target, ...qualifier]));
      const found = entries.filter((entry) => isIn(entry, [...outer, ...qualifier]) || isNominated(entry));
      if (found.length)
        return { entries: found, isOpen: isOpen || found.some(({ declaration }) => declaration.kind === 'using') };
    }
    return { entries: [], isOpen: true };
  }

  /** Whether a function or a variable is found before a type of the same name. */
  hidesType(parts: readonly string[], place: Place, reach: 'own file' | 'headers'): boolean {
    const isNoType = ({ declaration }: Entry): boolean =>
      (declaration.kind === 'function' || declaration.kind === 'field') && !declaration.qualifier;
    if (reach === 'own file' && !this.parts.files.named(place.scope().path, parts.at(-1)!).some(isNoType)) return false;
    return this.find(parts, place).entries.some(isNoType);
  }

  /** In any namespace of the files that the place sees. */
  isDeclaredAnywhere(name: string, place: Place): boolean {
    const { entries, isOpen } = this.declaredFor(place.scope().path, name);
    return isOpen || entries.length > 0;
  }

  /** With those that [basic.lookup.argdep] finds for these classes. */
  functions(found: Found, name: string, classes: readonly ClassInstance[], place: Place): CandidateSet {
    const associated = unique(classes.flatMap((each) => this.parts.hierarchy.withBases(each)));
    const namespaces = new Set(associated.map(({ scope }) => scope.namespace.join()));
    const { path } = place.scope();
    const near = associated.length ? this.declaredFor(path, name, associated) : { entries: [], isOpen: false };
    const entries = [...found.entries, ...near.entries.filter(({ scope }) => namespaces.has(scope.namespace.join()))];
    const friends = associated.flatMap(({ declaration, scope }) =>
      (declaration.friendFunctions ?? [])
        .filter((each) => each.name === name && !each.qualifier)
        .map((each) => ({ declaration: each, scope })),
    );
    const functions: Callable[] = [];
    for (const { declaration, scope } of [...entries, ...friends]) {
      if (declaration.kind !== 'function') continue;
      const callable = { declaration, scope, owner: undefined };
      const twin = functions.findIndex((other) => this.areOneFunction(other, callable));
      if (twin < 0) functions.push(callable);
      else if (declaration.parameters.some(({ hasDefault }) => hasDefault)) functions[twin] = callable;
    }
    return { functions, isOpen: found.isOpen || near.isOpen };
  }

  definitionOf(callee: Callable): Definition | undefined {
    const { declaration, scope } = callee;
    const { codebase, files, definitions } = this.parts;
    if (declaration.body) return definitions.place({ declaration, scope });
    return remember(this.defined, declaration, () => {
      const stem = stemOf(scope.path);
      const mentioning = codebase.filesMentioning(
        declaration.name.startsWith('operator') ? 'operator' : declaration.name,
        Mention.inDeclaration,
      );
      const paths = nearestFirst(
        mentioning.filter((path) => codebase.sees(path, scope.path)),
        scope.path,
      );
      const likeliest = unique([
        scope.path,
        ...paths.filter((path) => stemOf(path) === stem),
        ...paths.filter(isSourceFile),
      ]);
      for (const path of likeliest.slice(0, MOST_FILES)) {
        for (const entry of files.named(path, declaration.name)) {
          if (entry.declaration.kind !== 'function' || !entry.declaration.body) continue;
          const namespace = [...entry.scope.namespace, ...(entry.declaration.qualifier ?? []).map(({ name }) => name)];
          const other = { declaration: entry.declaration, scope: { ...entry.scope, namespace }, owner: undefined };
          if (this.areOneFunction(callee, other)) return definitions.place(other);
        }
      }
      return undefined;
    });
  }

  private areOneFunction(a: Callable, b: Callable): boolean {
    const parametersOf = ({ declaration, scope }: Callable): Type[] =>
      this.parts.resolver
        .resolveAll(
          declaration.parameters.map(({ type }) => type),
          withBindings(
            scope,
            unboundParameters(declaration.template, (_, i) => `#${i}`),
          ),
        )
        .map(decayed);
    const [one, other] = [a.declaration, b.declaration];
    if (one === other) return true;
    return (
      a.scope.namespace.join() === b.scope.namespace.join() &&
      !(one.body && other.body) &&
      one.parameters.length === other.parameters.length &&
      one.template?.length === other.template?.length &&
      one.requires === other.requires &&
      compareLists(parametersOf(a), parametersOf(b)) === 'same'
    );
  }

  /** The declarations of a name that a file sees. An operator's are looked for where one of the classes is named. */
  private declaredFor(from: string, name: string, classes: readonly ClassInstance[] = []): Found {
    const { codebase, files } = this.parts;
    const isOperator = /^operator\W/.test(name);
    const words = isOperator ? classes.map(({ declaration }) => declaration.name) : [name];
    return remember(this.visible, [from, name, ...words].join('\0'), () => {
      const seen = unique(words.flatMap((word) => codebase.filesMentioning(word, Mention.inDeclaration))).filter(
        (path) => path !== from && (!isOperator || codebase.mayMention(path, 'operator')) && codebase.sees(from, path),
      );
      const paths = [from, ...nearestFirst(seen, from).slice(0, MOST_FILES)];
      const entries = paths
        .flatMap((path) => files.named(path, name))
        .filter(
          ({ declaration }) => declaration.kind === 'using' || !('qualifier' in declaration && declaration.qualifier),
        );
      return { entries, isOpen: seen.length > MOST_FILES };
    });
  }
}
