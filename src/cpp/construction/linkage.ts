// Evidence that two files belong to one program. There is no build to say what is linked together.
import { unique, uniqueBy } from '../../support/collections.js';
import { folderOf, isSourceFile, nearestFirst, stemOf } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { Entry } from '../names/file-table.js';
import { withIncluders } from '../names/visibility.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance } from '../types/class-instance.js';
import type { SearchParts } from './parts.js';

/** Why two definitions belong to one program. */
export type Meeting =
  | { kind: 'included'; path: string }
  /** The file has each definition, or the declarations of functions that are defined beside it. */
  | { kind: 'linked'; path: string }
  | { kind: 'announced'; paths: string[] };

const MOST_INCLUDERS = 200;
const MOST_FILES = 6;
const MOST_FUNCTIONS = 6;

function likeliest(paths: readonly string[], from: string): string[] {
  const isTwin = (path: string): number => +(stemOf(path) === stemOf(from));
  return nearestFirst(paths, from)
    .sort((a, b) => isTwin(b) - isTwin(a))
    .slice(0, MOST_FILES);
}

/** The functions that a file gives the linker. */
function exportsOf({ files }: SearchParts, path: string): Entry<FunctionDeclaration>[] {
  return files.of(path).entries.filter((entry): entry is Entry<FunctionDeclaration> => {
    const { declaration, scope } = entry;
    if (declaration.kind !== 'function' || !declaration.body || declaration.template || scope.isInternal) return false;
    return !declaration.specifiers.some((word) => word === 'static' || word === 'inline' || word === 'constexpr');
  });
}

const symbolOf = ({ declaration: { qualifier, name, parameters }, scope }: Entry<FunctionDeclaration>): string =>
  `${qualifier?.at(-1)?.name ?? scope.namespace.at(-1)} ${name} ${name === 'main' || parameters.length}`;

function defineOneFunction(parts: SearchParts, a: string, b: string): boolean {
  const symbols = new Set(exportsOf(parts, a).map(symbolOf));
  return exportsOf(parts, b).some((each) => symbols.has(symbolOf(each)));
}

/** Whether the build chooses between this source file and another that defines the same functions. */
function hasAlternative(parts: SearchParts, path: string): boolean {
  const { codebase } = parts;
  const others = exportsOf(parts, path)
    .slice(0, MOST_FUNCTIONS)
    .flatMap(({ declaration: { qualifier, name } }) =>
      qualifier
        ? codebase.filesWith(Role.implements, qualifier.at(-1)!.name)
        : name === 'main'
          ? []
          : codebase.filesMentioning(name),
    );
  return nearestFirst(unique(others), path)
    .filter((other) => other !== path && isSourceFile(other))
    .slice(0, MOST_FILES)
    .some((other) => !isProgram(parts, other) && defineOneFunction(parts, path, other));
}

function isProgram({ files }: SearchParts, path: string): boolean {
  return files.named(path, 'main').some(({ scope }) => !scope.namespace.length);
}

/** The other files that declare what a source file defines. Whoever sees one of them links it. */
function interfacesOf(parts: SearchParts, path: string): string[] {
  const { codebase, files } = parts;
  const declarersOf = (exported: Entry<FunctionDeclaration>): string[] => {
    const owner = exported.declaration.qualifier?.at(-1)!.name;
    const name = owner ?? exported.declaration.name;
    const declaresIt = ({ declaration, scope }: Entry): boolean =>
      declaration.kind === 'function'
        ? !declaration.body && symbolOf({ declaration, scope }) === symbolOf(exported)
        : !!owner && declaration.kind === 'class';
    const paths = owner ? codebase.filesWith(Role.declares, name) : codebase.filesMentioning(name);
    return likeliest(paths, path).filter(
      (each) =>
        each !== path &&
        (isSourceFile(each) ? !owner : codebase.sees(path, each)) &&
        files.named(each, name).some(declaresIt),
    );
  };
  const exported = isProgram(parts, path) ? [] : exportsOf(parts, path);
  return unique(
    uniqueBy(exported, ({ declaration }) => declaration.qualifier?.at(-1)!.name ?? declaration.name)
      .slice(0, MOST_FUNCTIONS)
      .flatMap(declarersOf),
  );
}

function fileSeeing({ codebase }: SearchParts, ones: readonly string[], others: readonly string[]): string | undefined {
  const seesAny = (from: string, paths: readonly string[]): boolean =>
    paths.some((path) => path === from || codebase.sees(from, path));
  const includers = new Set(withIncluders(codebase, others, MOST_INCLUDERS));
  return [...withIncluders(codebase, ones, MOST_INCLUDERS)]
    .filter((path) => includers.has(path))
    .slice(0, MOST_FILES)
    .find((path) => seesAny(path, ones) && seesAny(path, others));
}

/** A definition with the source file that compiles it: its own, or for a header the likeliest that includes it. */
interface Unit {
  source: string | undefined;
  /** A file that sees one of these has the definition in its program. */
  doors: string[];
  /** The header that declares the class to its source file without defining it. */
  announcer: string | undefined;
}

function unitOf(parts: SearchParts, { path, declaration, headScope }: ClassInstance): Unit {
  const { codebase, files } = parts;
  const source = isSourceFile(path)
    ? path
    : likeliest(codebase.includersOf(path).filter(isSourceFile), path).find((each) => codebase.sees(each, path));
  const interfaces = source ? interfacesOf(parts, source) : [];
  const announces = (entry: Entry): boolean =>
    entry.declaration.kind === 'forward' && entry.scope.namespace.join() === headScope.namespace.join();
  // A file that nothing else can call, such as a test, may be a program of its own.
  const announcers = source === path && interfaces.length ? codebase.filesWith(Role.announces, declaration.name) : [];
  const announcer = likeliest(announcers, path).find(
    (each) => !isSourceFile(each) && codebase.sees(path, each) && files.named(each, declaration.name).some(announces),
  );
  return { source, doors: unique([path, ...interfaces]), announcer };
}

export function meetingOf(parts: SearchParts, a: ClassInstance, b: ClassInstance): Meeting | undefined {
  const includer = fileSeeing(parts, [a.path], [b.path]);
  if (includer) return { kind: 'included', path: includer };
  const [one, other] = [unitOf(parts, a), unitOf(parts, b)];
  if (defineOneFunction(parts, one.source ?? a.path, other.source ?? b.path)) return undefined;
  const user = fileSeeing(parts, one.doors, other.doors);
  const meeting: Meeting | undefined =
    one.announcer && other.announcer && (user || folderOf(one.announcer) === folderOf(other.announcer))
      ? { kind: 'announced', paths: unique([one.announcer, other.announcer]) }
      : user
        ? { kind: 'linked', path: user }
        : undefined;
  return meeting && ![one, other].some(({ source }) => source && hasAlternative(parts, source)) ? meeting : undefined;
}
