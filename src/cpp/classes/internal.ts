// Signs that a class in a header is still no part of what the project offers to others.
import { folderOf, isSourceFile, stemOf } from '../../support/paths.js';
import { Mention, Role } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { FileTables } from '../names/file-table.js';
import type { Hierarchy } from '../names/hierarchy.js';
import { withIncluders } from '../names/visibility.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance } from '../types/class-instance.js';
import { isKeptOutOfManual } from './documentation.js';

interface Parts {
  codebase: Codebase;
  files: FileTables;
  hierarchy: Hierarchy;
}

const INNER_FOLDER =
  /(?:^|\/)((?:unit[-_]?|\w+[-_])?test(?:s|ing)?|examples?|samples?|demos?|tutorials?|benchmarks?|internal|private|details?|impl|aux_?)\//i;
const USERS_FOLDER = /(?:^|\/)(?:(?:unit[-_]?)?tests?|examples?|samples?|demos?|tutorials?)\//i;
const PUBLIC_FOLDER = /(?:^|\/)include\//i;

export type InternalSign =
  | { kind: 'inner folder' | 'program'; folder: string }
  /** The project keeps headers in an `include` folder, and not this one. */
  | { kind: 'outside include' }
  | { kind: 'not installed' }
  | { kind: 'undocumented' }
  | { kind: 'protected' }
  /** The project makes its objects, and code that stands for users sees only a base. */
  | { kind: 'made for its base'; base: ClassInstance }
  /** Its module has a base elsewhere, and neither tests nor any other module name it. */
  | { kind: 'plug-in'; folder: string }
  | { kind: 'not exported'; base: ClassInstance };

/** Tests and examples show how users meet the project's classes. */
export const standsForUsers = (path: string): boolean => USERS_FOLDER.test(path);

function outermostOf(instance: ClassInstance): ClassInstance {
  const around = instance.headScope.owner ?? instance.headScope.outer?.owner;
  return around ? outermostOf(around) : instance;
}

/** From its own up to the root, which is the empty one. */
function foldersAbove(path: string): string[] {
  const folder = folderOf(path);
  return folder ? [folder, ...foldersAbove(folder.slice(0, -1))] : [''];
}

/**
 * The root does not count: a library too may keep a small program there. A library may also keep tests beside its
 * headers, so a `main` in a file of another name counts only where the class's bases and users show the folder to be a leaf.
 */
function programFolderOf(
  { codebase, files }: Parts,
  path: string,
  bases: readonly ClassInstance[],
): string | undefined {
  const isLeaf = (folder: string): boolean => {
    if (bases.at(-1)?.path.startsWith(folder) ?? true) return false;
    for (const user of withIncluders(codebase, [path])) if (!user.startsWith(folder)) return false;
    return true;
  };
  const main = codebase
    .filesMentioning('main', Mention.inDeclaration)
    .filter((each) => isSourceFile(each) && folderOf(each) && path.startsWith(folderOf(each)))
    .find((each) => stemOf(each) === 'main' || (isLeaf(folderOf(each)) && files.named(each, 'main').length));
  return main && folderOf(main);
}

function baseSeenInstead(
  codebase: Codebase,
  { declaration: { name } }: ClassInstance,
  bases: readonly ClassInstance[],
): ClassInstance | undefined {
  const isShown = (word: string): boolean => codebase.filesMentioning(word).some(standsForUsers);
  return codebase.filesWith(Role.allocates, name).length && !isShown(name)
    ? bases.find((base) => !base.isBuiltIn && isShown(base.declaration.name))
    : undefined;
}

/** A module is a folder with an `include` of its own. */
function plugInFolderOf(
  codebase: Codebase,
  { path, declaration: { name } }: ClassInstance,
  bases: readonly ClassInstance[],
): string | undefined {
  const module = /^(.+?\/)include\//i.exec(path)?.[1];
  const isInOtherModule = (base: ClassInstance): boolean =>
    !base.path.startsWith(module!) && PUBLIC_FOLDER.test(base.path) && !codebase.isOutside(base.path);
  const isPlugIn =
    !!module &&
    bases.some(isInOtherModule) &&
    codebase.filesMentioning(name).every((each) => each.startsWith(module) && !standsForUsers(each));
  return isPlugIn ? module : undefined;
}

export function internalSignOf(parts: Parts, instance: ClassInstance): InternalSign | undefined {
  const { codebase, hierarchy } = parts;
  const { path, declaration } = instance;
  const inner = INNER_FOLDER.exec(path)?.[1];
  if (inner) return { kind: 'inner folder', folder: inner };
  if (!PUBLIC_FOLDER.test(path) && !isSourceFile(path) && codebase.isLeftOutOfBuild(path))
    return { kind: 'not installed' };
  if (declaration.access === 'protected') return { kind: 'protected' };
  if (isKeptOutOfManual(codebase, instance)) return { kind: 'undocumented' };
  const bases = [...hierarchy.ancestorsOf(instance).keys()];
  const plugIn = plugInFolderOf(codebase, instance, bases);
  if (plugIn) return { kind: 'plug-in', folder: plugIn.slice(0, -1) };
  if (declaration.isDecorated || outermostOf(instance).declaration.isDecorated) return undefined;
  if (!PUBLIC_FOLDER.test(path)) {
    const hasPublicHeaders =
      bases.some((base) => PUBLIC_FOLDER.test(base.path)) ||
      foldersAbove(path).some((folder) => codebase.hasFolder(`${folder}include/`));
    if (hasPublicHeaders) return { kind: 'outside include' };
    const program = programFolderOf(parts, path, bases);
    if (program) return { kind: 'program', folder: program.slice(0, -1) };
    const base = baseSeenInstead(codebase, instance, bases);
    if (base) return { kind: 'made for its base', base };
  }
  // A class that its header defines whole needs no exporting.
  const needsExport = !instance.isTemplated && instance.methods.some((each) => isDefinedElsewhere(each.declaration));
  const exported = needsExport ? bases.find(isExported) : undefined;
  return exported && { kind: 'not exported', base: exported };
}

/** It has an export macro, or a place in `include`. */
export function isPublished(instance: ClassInstance): boolean {
  return PUBLIC_FOLDER.test(instance.path) || !!outermostOf(instance).declaration.isDecorated;
}

/** The header of a class, and the files that define its members. */
export function ownFilesOf(codebase: Codebase, { path, declaration }: ClassInstance): string[] {
  return [path, ...codebase.filesWith(Role.implements, declaration.name)];
}

/** Whether a function of other classes may use a member of that name. The index also has the uses in templates and on unknown types. */
export function isUsedOutside(codebase: Codebase, name: string, classes: readonly ClassInstance[]): boolean {
  const own = classes.flatMap((each) => ownFilesOf(codebase, each));
  return codebase
    .filesMentioning(name, Mention.asMember)
    .some((path) => !own.includes(path) && codebase.mayMention(path, name, Mention.inStatement));
}

/** A helper of tests or examples, or other inner code that only one source file includes: every use is in sight. */
export function isLocalHelper(parts: Parts, instance: ClassInstance): boolean {
  if (standsForUsers(instance.path.replace(/(?<=^|\/)include\/.*/i, ''))) return true;
  let sources = 0;
  for (const user of withIncluders(parts.codebase, [instance.path]))
    if (isSourceFile(user) && ++sources > 1) return false;
  return sources === 1 && !!internalSignOf(parts, instance);
}

function isDefinedElsewhere({ body, specifiers }: FunctionDeclaration): boolean {
  return !body && !specifiers.some((word) => word === 'pure' || word === 'defaulted' || word === 'deleted');
}

/** Qt exports all its public classes, though the tables do not say so. */
function isExported({ declaration, path }: ClassInstance): boolean {
  return !!declaration.isDecorated || path.startsWith('<qt');
}
