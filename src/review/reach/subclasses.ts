import type { Derived } from '../../cpp/classes/derived-classes.js';
import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import { type ClassInstance, has, isMethod, isSpecialName, type Member } from '../../cpp/types/class-instance.js';
import type { Side } from '../../repository/project/side.js';
import { isSourceFile } from '../../support/paths.js';
import type { Concerns } from './concerns.js';

/** Whether the name is the class's alone, so that it can clash with no other base's and harm only code that spells it. */
function isItsAlone({ codebase, classes }: Model, base: ClassInstance, name: string): boolean {
  const isPlain = (member: Member): boolean => !isSpecialName(member) && !(isMethod(member) && has(member, 'pure'));
  return (
    /^\w+$/.test(name) &&
    base.membersNamed(name).every((member) => isPlain(member) && !member.declaration.macro) &&
    codebase.filesMentioning(name, Mention.inDeclaration).every((path) => path === base.path || isSourceFile(path)) &&
    classes.inFile(base.path).every((each) => each === base || !each.membersNamed(name).length)
  );
}

/** The subclasses that may notice what changed in their bases. */
export function concernedSubclasses(model: Model, side: Side, concerns: Concerns): Derived {
  // A class may have a second base in Qt, whose names no file of the repository shows.
  const isLocal = (base: ClassInstance): boolean => {
    const names = concerns.passedOnBy(base);
    return (
      names !== 'all' && !side.setup.profile.qt.length && [...names].every((name) => isItsAlone(model, base, name))
    );
  };
  const local = concerns.bases.filter(isLocal);
  const names = local.flatMap((base) => [...concerns.passedOnBy(base)]);
  const mayNotice = (path: string): boolean =>
    !isSourceFile(path) || names.some((name) => side.mayMention(path, name)) || side.includersOf(path).length > 0;
  const parts = [
    model.derivedClasses.ofAll(concerns.bases.filter((base) => !local.includes(base))),
    model.derivedClasses.ofAll(local, mayNotice),
  ];
  return {
    classes: parts.flatMap(({ classes }) => classes),
    aliases: parts.flatMap(({ aliases }) => aliases),
    names: new Set(parts.flatMap((part) => [...part.names])),
  };
}

/** Those in a few files, with their own subclasses. Undefined where an alias there leads on to others. */
export function subclassesIn(model: Model, paths: readonly string[], concerns: Concerns): Derived | undefined {
  const { classes, hierarchy, failures } = model;
  const bases = new Set(concerns.bases);
  const descends = (instance: ClassInstance | undefined): boolean =>
    !!instance && hierarchy.withBases(instance).some((each) => bases.has(each.pattern()));
  const isBase = (alias: Alias): boolean =>
    model.codebase.filesWith(Role.derivesFrom, alias.declaration.name).length > 0 &&
    !!failures.attempt(alias.scope.path, () => descends(classes.aliasedBy(alias)), alias.name);
  if (paths.some((path) => classes.aliasesIn(path).some(isBase))) return undefined;
  const own = paths
    .flatMap((path) => classes.inFile(path))
    .filter((each) => !bases.has(each) && failures.attempt(each.path, () => descends(each), each.name));
  const below = model.derivedClasses.ofAll(own);
  return { ...below, classes: [...own, ...below.classes] };
}
