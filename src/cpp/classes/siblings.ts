import type { Failures } from '../../support/failures.js';
import { nearestFirst } from '../../support/paths.js';
import { Mention, Role } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { ClassInstance, Member } from '../types/class-instance.js';

interface Parts {
  codebase: Codebase;
  failures: Failures;
  classes: FileClasses;
  hierarchy: Hierarchy;
}

const MOST_FILES = 30;

/** The nearest other subclasses of a member's class that declare members of its name and kind, and no using-declaration. */
export function* siblingsOf(parts: Parts, instance: ClassInstance, base: Member): Generator<ClassInstance> {
  const { codebase, classes, hierarchy, failures } = parts;
  const { name, kind } = base.declaration;
  const root = base.owner.pattern();
  const isSibling = (each: ClassInstance): boolean =>
    hierarchy.withBases(each).some((one) => one.pattern() === root) &&
    !hierarchy.withBases(instance).some((one) => one.pattern() === each);
  // The index holds words, and an operator's name is none.
  const candidates = /^\w+$/.test(name)
    ? codebase.filesMentioning(name, Mention.inDeclaration)
    : codebase.filesWith(Role.derivesFrom, root.declaration.name);
  const paths = nearestFirst(candidates, instance.path);
  for (const path of paths.slice(0, MOST_FILES)) {
    for (const each of classes.inFile(path)) {
      const members = each.declaration.bases.length ? each.membersNamed(name) : [];
      if (
        members.length &&
        members.every(({ declaration }) => declaration.kind === kind) &&
        failures.attempt(path, () => isSibling(each), each.name)
      )
        yield each;
    }
  }
}
