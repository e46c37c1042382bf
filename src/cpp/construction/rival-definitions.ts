// The one-definition rule for classes, as in [basic.def.odr].
import { baseName, nearestFirst } from '../../support/paths.js';
import { codeOf } from '../classes/definitions.js';
import { Role } from '../lexical/facts.js';
import type { Code } from '../syntax/summary.js';
import { gistOf } from '../syntax/unexpanded.js';
import type { ClassInstance } from '../types/class-instance.js';
import { signatureOf, spellType } from '../types/spelling.js';
import type { SearchParts } from './parts.js';

const MOST_RIVAL_FILES = 8;

export function hasExternalLinkage({ declaration, headScope }: ClassInstance): boolean {
  // A nested class differs only if the class around it does.
  const isNested = !declaration.qualifier && !!(headScope.owner ?? headScope.outer?.owner);
  return /^\w+$/.test(declaration.name) && !headScope.isInternal && !isNested && !declaration.specialises;
}

const withoutQualifiers = (text: string): string => text.replace(/\w*::/g, '');

function shapeOf({ declaration: { bases }, methods, fields }: ClassInstance): string {
  const types = [...bases, ...fields.map(({ declaration }) => declaration)].map(({ type }) => spellType(type));
  return withoutQualifiers([...types, ...[...fields, ...methods].map(signatureOf)].join('\n'));
}

/** Whether their bases, or their fields and functions in order, are written otherwise. */
export function areDefinedDifferently(a: ClassInstance, b: ClassInstance): boolean {
  if (a.declaration === b.declaration) return false;
  if (shapeOf(a) !== shapeOf(b)) return true;
  const [ones, others] = [a, b].map(({ fields, methods }) =>
    [...fields, ...methods].map(({ declaration }) => codeOf(declaration)),
  );
  const flat = (code: Code | undefined): string | undefined => code?.text.replace(/\s+/g, '');
  return ones!.some((code, i) => gistOf(code) !== gistOf(others![i]) && flat(code) !== flat(others![i]));
}

/** A definition under a condition may be there for the builds that lack the other. */
function isDefinite({ codebase }: SearchParts, { path, declaration }: ClassInstance): boolean {
  return !declaration.gaps.length && !codebase.isConditional(path, declaration.line);
}

/** The other definitions of the class, in the nearest files that the index names. With `copied`, only copies of that. */
export function rivalsOf(parts: SearchParts, instance: ClassInstance, copied?: ClassInstance): ClassInstance[] {
  const { codebase, classes, files } = parts;
  const words = (copied?.members ?? []).flatMap(({ declaration: { name, macro } }) =>
    /^\w+$/.test(name) && !macro ? name : [],
  );
  const { path: home, declaration, name } = instance;
  const around = name.split('::').at(-2);
  const paths = codebase
    .filesWith(Role.declares, declaration.name)
    // Files of one name are alternatives, of which a build takes one.
    .filter((path) => baseName(path) !== baseName(home) && !codebase.isOutside(path))
    .filter((path) => words.every((word) => codebase.mayMention(path, word)))
    .filter((path) => !around || !codebase.mayMention(home, around) || codebase.mayMention(path, around));
  const versionOf = (path: string): string => files.of(path).summary.inlineNamespaces.join();
  return nearestFirst(paths, home)
    .slice(0, MOST_RIVAL_FILES)
    .filter((path) => files.named(path, declaration.name).length && versionOf(path) === versionOf(home))
    .flatMap((path) => classes.inFile(path))
    .filter(
      (each) =>
        each.name === name && hasExternalLinkage(each) && isDefinite(parts, each) && isDefinite(parts, instance),
    )
    .filter((each) => areDefinedDifferently(instance, each));
}
