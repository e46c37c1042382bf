// What the index alone can tell about which declaration a name in a file means.
import { remember } from '../../support/collections.js';
import { baseName, closeness, folderOf, isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { Scope } from '../types/class-instance.js';
import type { Codebase } from './codebase.js';

/** By name and folder. Thousands of files may declare one name, and thousands ask. */
const NEAREST_DECLARERS = new WeakMap<Codebase, Map<string, number>>();

/** Whether another file that declares the name lies nearer to `path`. */
export function hasNearerRival(codebase: Codebase, path: string, name: string, declared: Scope): boolean {
  if (codebase.filesWith(Role.declares, name).every((other) => other === declared.path)) return false;
  const known = remember(NEAREST_DECLARERS, codebase, () => new Map<string, number>());
  const nearest = remember(known, `${name} ${folderOf(path)}`, () =>
    codebase.filesWith(Role.declares, name).reduce((most, other) => Math.max(most, closeness(path, other)), 0),
  );
  return nearest > closeness(path, declared.path);
}

/** Tells the files that have a nearer header of the same name which declares it too, as a test's mock does. */
export function standInTestFor(codebase: Codebase, name: string, declared: Scope): (path: string) => boolean {
  const standIns = codebase
    .filesWith(Role.declares, name)
    .filter((other) => other !== declared.path && baseName(other) === baseName(declared.path));
  return (path) => standIns.some((other) => closeness(path, other) > closeness(path, declared.path));
}

/** False where a name in that file cannot mean what is declared in this scope, so that the file need not be parsed. */
export function mayName(codebase: Codebase, path: string, name: string, declared: Scope): boolean {
  if (path === declared.path) return true;
  const isInHeader = !isSourceFile(declared.path);
  if (isInHeader && !hasNearerRival(codebase, path, name, declared)) return true;
  const [outermost] = declared.namespace;
  return (
    (isInHeader && (outermost === undefined || codebase.mayMention(path, outermost))) ||
    codebase.sees(path, declared.path)
  );
}

/** The files, and then those that include them, directly or not. No more are sought once there are `most`. */
export function* withIncluders(codebase: Codebase, paths: readonly string[], most = Infinity): Generator<string> {
  const found = new Set(paths);
  for (const path of found) {
    yield path;
    if (found.size < most) for (const includer of codebase.includersOf(path)) found.add(includer);
  }
}
