import type { Derived } from '../../cpp/classes/derived-classes.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import type { Side } from '../../repository/project/side.js';
import { Bystanders } from './bystanders.js';
import type { Concerns } from './concerns.js';

/** The subclasses that may notice what changed in their bases. */
export function concernedSubclasses(model: Model, side: Side, concerns: Concerns): Derived {
  const searches = concerns.bases.map((base) => {
    const names = concerns.passedOnBy(base);
    return { base, bystanders: names === 'all' ? undefined : Bystanders.of(model, side, base, [...names]) };
  });
  const parts = [
    model.derivedClasses.ofAll(searches.flatMap(({ base, bystanders }) => (bystanders ? [] : base))),
    ...searches.flatMap(({ base, bystanders }) =>
      bystanders ? model.derivedClasses.ofAll([base], (path, lead) => !bystanders.areAllIn(path, lead)) : [],
    ),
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
