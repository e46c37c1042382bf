// The one-definition rule for classes, as in [basic.def.odr].
import { baseName, nearestFirst } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { ClassInstance, Member } from '../types/class-instance.js';
import { signatureOf, spellType } from '../types/spelling.js';
import type { SearchParts } from './parts.js';

const MOST_RIVAL_FILES = 8;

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
