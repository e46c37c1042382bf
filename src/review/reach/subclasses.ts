import type { Derived } from '../../cpp/classes/derived-classes.js';
import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { Directive } from '../../cpp/preprocess/directive.js';
import { type ClassInstance, has, isMethod, isSpecialName, type Member } from '../../cpp/types/class-instance.js';
import type { Side } from '../../repository/project/side.js';
import { unique } from '../../support/collections.js';
import { baseName, isSourceFile } from '../../support/paths.js';
import { containsWord } from '../../support/text.js';
import { mayBeLeftToSubclasses } from './altered-bodies.js';
import type { Concerns } from './concerns.js';

/** Only a class that spells such a member's name, or that has a second base, can notice it. */
function isOrdinary(member: Member): boolean {
  const { declaration } = member;
  const isLeftToSubclasses = declaration.kind === 'field' && mayBeLeftToSubclasses(declaration);
  return (
    !isSpecialName(member) && !declaration.macro && !isLeftToSubclasses && !(isMethod(member) && has(member, 'pure'))
  );
}

/** Which source files cannot notice that a base has other members of some names, and so need not be read. */
class Bystanders {
  private readonly headers: string[];

  constructor(
    private readonly model: Model,
    private readonly side: Side,
    private readonly base: ClassInstance,
    private readonly names: readonly string[],
  ) {
    const mentioning = names.flatMap((name) => side.filesMentioning(name, Mention.inDeclaration));
    this.headers = unique(mentioning).filter((path) => !isSourceFile(path));
  }

  /** Undefined where any subclass may notice. */
  test(): ((path: string, lead: string) => boolean) | undefined {
    const { model, side, base, names, headers } = this;
    const bases = model.failures.attempt(base.path, () => model.hierarchy.withBases(base), base.name);
    const areOrdinary = (each: ClassInstance): boolean =>
      names.every((name) => each.membersNamed(name).every(isOrdinary));
    if (!names.every((name) => /^\w+$/.test(name)) || !bases?.every(areOrdinary) || this.isInMacro()) return undefined;
    const clashesWithNothing = this.areItsAlone();
    const involved = new Set([
      ...headers.flatMap((path) => side.filesWith(Role.embeds, baseName(path).toLowerCase())),
      ...(clashesWithNothing ? [] : side.filesInstantiatingMixins()),
    ]);
    return (path, lead) =>
      isSourceFile(path) &&
      (clashesWithNothing || side.filesWith(Role.derivesPlainly, lead).includes(path)) &&
      !involved.has(path) &&
      !names.some((name) => side.mayMention(path, name)) &&
      !side.includersOf(path).length;
  }

  private isInMacro(): boolean {
    const spells = ({ macro }: Directive): boolean =>
      !!macro && this.names.some((name) => containsWord(macro.text, name));
    return this.headers.some((path) => this.side.indexOf(path)?.directives.some(spells));
  }

  /** A class may have a second base in Qt, whose names no file of the repository shows. */
  private areItsAlone(): boolean {
    const { model, side, base, names } = this;
    const isRival = (each: ClassInstance): boolean =>
      each !== base && names.some((name) => each.membersNamed(name).length);
    return (
      !side.setup.profile.qt.length &&
      this.headers.every((path) => path === base.path) &&
      !model.classes.inFile(base.path).some(isRival)
    );
  }
}

/** The subclasses that may notice what changed in their bases. */
export function concernedSubclasses(model: Model, side: Side, concerns: Concerns): Derived {
  const tests = concerns.bases.map((base) => {
    const names = concerns.passedOnBy(base);
    return { base, isBystander: names === 'all' ? undefined : new Bystanders(model, side, base, [...names]).test() };
  });
  const parts = [
    model.derivedClasses.ofAll(tests.flatMap(({ base, isBystander }) => (isBystander ? [] : base))),
    ...tests.flatMap(({ base, isBystander }) =>
      isBystander ? model.derivedClasses.ofAll([base], (path, lead) => !isBystander(path, lead)) : [],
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
