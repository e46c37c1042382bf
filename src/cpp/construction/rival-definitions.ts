// The one-definition rule for classes, as in [basic.def.odr]. There is no build to say what is linked together.
import { unique } from '../../support/collections.js';
import { baseName, folderOf, isSourceFile, nearestFirst, stemOf } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { Entry } from '../names/file-table.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance, Member } from '../types/class-instance.js';
import { signatureOf, spellType } from '../types/spelling.js';
import type { SearchParts } from './parts.js';

/** Why two definitions belong to one program. */
export type Meeting =
  | { kind: 'included'; path: string }
  /** The file has each definition, or includes the declarations of functions that are defined beside it. */
  | { kind: 'linked'; path: string }
  | { kind: 'announced'; paths: string[] };

const MOST_RIVAL_FILES = 8;
const MOST_INCLUDERS = 200;
const MOST_WITNESSES = 5;
const MOST_FUNCTIONS = 6;

export function hasExternalLinkage({ declaration, headScope }: ClassInstance): boolean {
  // A nested class differs only if the class around it does.
  const isNested = !declaration.qualifier && !!(headScope.owner ?? headScope.outer?.owner);
  return /^\w+$/.test(declaration.name) && !headScope.isInternal && !isNested && !declaration.specialises;
}

function shapeOf(member: Member): string {
  const { declaration } = member;
  const type = 'type' in declaration ? spellType(declaration.type).replace(/\w*::/g, '') : '';
  const body = declaration.kind === 'function' ? (declaration.body?.text.replace(/\s+/g, '') ?? '') : '';
  const initializer = declaration.kind === 'field' ? (declaration.initializer?.text.replace(/\s+/g, '') ?? '') : '';
  return `${signatureOf(member).replace(/\w*::/g, '')} ${type} ${body}${initializer}`;
}

/** Whether their bases, or their fields and functions in order, are written otherwise. */
export function areDefinedDifferently(a: ClassInstance, b: ClassInstance): boolean {
  const [one, other] = [a, b].map(({ declaration, members }) =>
    [
      ...declaration.bases.map(({ type }) => spellType(type).replace(/\w*::/g, '')),
      ...members.filter(({ declaration: { kind } }) => kind === 'field' || kind === 'function').map(shapeOf),
    ].join('\n'),
  );
  return one !== other;
}

/** The other definitions of the class, in the nearest files that the index names. */
export function rivalsOf({ codebase, classes, files }: SearchParts, instance: ClassInstance): ClassInstance[] {
  const { path: home, declaration, name } = instance;
  const around = name.split('::').at(-2);
  const paths = codebase
    .filesWith(Role.declares, declaration.name)
    // Files of one name are alternatives, of which a build takes one.
    .filter((path) => baseName(path) !== baseName(home) && !codebase.isOutside(path))
    .filter((path) => !around || !codebase.mayMention(home, around) || codebase.mayMention(path, around));
  const versionOf = (path: string): string => files.of(path).summary.inlineNamespaces.join();
  return nearestFirst(paths, home)
    .slice(0, MOST_RIVAL_FILES)
    .filter((path) => files.named(path, declaration.name).length && versionOf(path) === versionOf(home))
    .flatMap((path) => classes.inFile(path))
    .filter((each) => each.name === name && hasExternalLinkage(each) && !each.declaration.gaps.length)
    .filter((each) => areDefinedDifferently(instance, each));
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
    .slice(0, MOST_RIVAL_FILES)
    .some((other) => !isProgram(parts, other) && defineOneFunction(parts, path, other));
}

function isProgram({ files }: SearchParts, path: string): boolean {
  return files.named(path, 'main').some(({ scope }) => !scope.namespace.length);
}

/** The files whose includers bring this one into their program: itself, and the headers whose functions it defines. */
function doorsTo(parts: SearchParts, path: string): string[] {
  const { codebase, files } = parts;
  if (!isSourceFile(path) || isProgram(parts, path)) return [path];
  const headersDeclaring = (name: string, paths: readonly string[], kind: string): string[] =>
    nearestFirst(
      paths.filter((each) => !isSourceFile(each)),
      path,
    )
      .sort((a, b) => +(stemOf(b) === stemOf(path)) - +(stemOf(a) === stemOf(path)))
      .slice(0, MOST_WITNESSES)
      .filter(
        (each) =>
          codebase.sees(path, each) && files.named(each, name).some(({ declaration }) => declaration.kind === kind),
      );
  const doors = unique(
    exportsOf(parts, path).map(({ declaration: { qualifier, name } }) =>
      qualifier ? `${qualifier.at(-1)!.name}::` : name,
    ),
  )
    .slice(0, MOST_FUNCTIONS)
    .flatMap((word) => {
      const name = word.replace('::', '');
      return name === word
        ? headersDeclaring(name, codebase.filesMentioning(name), 'function')
        : headersDeclaring(name, codebase.filesWith(Role.declares, name), 'class');
    });
  return unique([path, ...doors]);
}

function fileSeeing({ codebase }: SearchParts, ones: readonly string[], others: readonly string[]): string | undefined {
  const withIncluders = (paths: readonly string[]): Set<string> => {
    const found = new Set(paths);
    for (const path of found) {
      if (found.size >= MOST_INCLUDERS) break;
      for (const includer of codebase.includersOf(path)) found.add(includer);
    }
    return found;
  };
  const seesAny = (from: string, paths: readonly string[]): boolean =>
    paths.some((path) => path === from || codebase.sees(from, path));
  const includers = withIncluders(others);
  return [...withIncluders(ones)]
    .filter((path) => includers.has(path))
    .slice(0, MOST_WITNESSES)
    .find((path) => seesAny(path, ones) && seesAny(path, others));
}

/** The header that declares the class to the users of its source file. */
function announcerOf({ files }: SearchParts, instance: ClassInstance, doors: readonly string[]): string | undefined {
  const { declaration, headScope } = instance;
  const announces = (entry: Entry): boolean =>
    entry.declaration.kind === 'forward' && entry.scope.namespace.join() === headScope.namespace.join();
  return doors.find((path) => !isSourceFile(path) && files.named(path, declaration.name).some(announces));
}

export function meetingOf(parts: SearchParts, a: ClassInstance, b: ClassInstance): Meeting | undefined {
  const includer = fileSeeing(parts, [a.path], [b.path]);
  if (includer) return { kind: 'included', path: includer };
  const sources = [a.path, b.path].filter(isSourceFile);
  if (!sources.length || defineOneFunction(parts, a.path, b.path)) return undefined;
  const [ones, others] = [doorsTo(parts, a.path), doorsTo(parts, b.path)];
  const [one, other] = [announcerOf(parts, a, ones), announcerOf(parts, b, others)];
  const user = fileSeeing(parts, ones, others);
  const meeting: Meeting | undefined =
    one && other && (user || folderOf(one) === folderOf(other))
      ? { kind: 'announced', paths: unique([one, other]) }
      : user
        ? { kind: 'linked', path: user }
        : undefined;
  return meeting && !sources.some((path) => hasAlternative(parts, path)) ? meeting : undefined;
}
