import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { namesIn } from '../../cpp/types/type-refs.js';
import { remember, unique } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import type { Comparison } from '../compare/comparison.js';
import { meaningOf } from '../compare/meaning.js';
import { type Concerns, LIFETIME, mentions } from './concerns.js';

interface Redefined {
  name: string;
  /** The file that says so. */
  path: string;
  /** For a member, its class's name. */
  owner: string | undefined;
  isNew: boolean;
}

/** Follows the names that mean another type after the change, to the declarations that mention them. */
export class Redefinitions {
  readonly aliases = new Set<Alias>();
  private readonly names = new Map<string, Redefined>();
  private readonly after: Model;

  constructor(
    private readonly comparison: Comparison,
    private readonly concerns: Concerns,
  ) {
    this.after = comparison.models.after;
  }

  /** Where the file loses an include, gives a test of the names whose definition it may lose with it. */
  compareFile(path: string): { isOutOfSight?: (name: string) => boolean } {
    const { after, comparison } = this;
    const { before } = comparison.models;
    const oldPath = comparison.edits.pathBefore(path) ?? '';
    this.compareAliases(path, oldPath);
    this.noteNewTypes(path, oldPath);

    const includes = comparison.includesOf(after, path);
    const losesInclude = comparison.includesOf(before, oldPath).some((include) => !includes.includes(include));
    const hasOtherDirectives =
      JSON.stringify(after.files.of(path).directives) !== JSON.stringify(before.files.of(oldPath).directives);
    const hasOtherIncludes = losesInclude || includes.length !== comparison.includesOf(before, oldPath).length;
    const moved = new Map<string, boolean>();
    const comesOrGoes = (other: string): boolean =>
      remember(moved, other, () => after.codebase.sees(path, other) !== before.codebase.sees(oldPath, other));
    // Another include or using-directive can give the same words another meaning, where several files declare them.
    const isContested = (name: string): boolean => {
      const declarers = after.codebase.filesWith(Role.declares, name);
      return hasOtherDirectives || (declarers.length > 1 && declarers.some(comesOrGoes));
    };
    for (const instance of hasOtherDirectives || hasOtherIncludes ? after.classes.inFile(path) : []) {
      const old = comparison.counterparts.before(instance);
      if (!old) continue;
      const isInDoubt = instance.declaration.bases.some(({ type }) => namesIn(type).some(isContested));
      if (isInDoubt && this.hasOtherBases(old, instance)) this.concerns.addInherited(instance, 'all');
      const unsettled = losesInclude || hasOtherDirectives ? instance.declaration.members : [];
      this.concerns.addOwn(
        instance,
        unsettled.filter((member) => mentions(member, isContested)).map(({ name }) => name),
      );
    }
    const isOutOfSight = (name: string): boolean =>
      before.codebase
        .filesWith(Role.declares, name)
        .some((other) => before.codebase.sees(oldPath, other) && !after.codebase.sees(path, other));
    return losesInclude ? { isOutOfSight } : {};
  }

  follow(): void {
    const { classes, failures } = this.after;
    this.noteRemovals();
    for (const redefined of this.names.values()) {
      const { name } = redefined;
      const paths = this.filesMeaning(redefined);
      for (const path of paths) {
        failures.attempt(path, () => {
          for (const instance of classes.inFile(path)) this.noteMentions(instance, name);
          for (const alias of classes.aliasesIn(path))
            if (namesIn(alias.declaration.type).includes(name)) this.noteAlias(alias);
        });
      }
    }
  }

  private filesMeaning({ name, path: origin, owner, isNew }: Redefined): string[] {
    const { after: side } = this.comparison.sides;
    // A header that is not included may still be leant on, but it captures no name that means something already.
    const needsInclude = isNew || isSourceFile(origin);
    // A member is named through its class, or in a subclass, which is reached anyway.
    const mayMean = (path: string): boolean =>
      (!owner || side.mayMention(path, owner)) && (!needsInclude || side.environment.maySee(path, origin));
    const isShut = needsInclude && !side.includersOf(origin).length;
    return unique([origin, ...(isShut ? [] : side.filesMentioning(name, Mention.inDeclaration).filter(mayMean))]);
  }

  private add(name: string, path: string, owner: ClassInstance | undefined, isNew = false): void {
    const redefined = { name, path, owner: owner?.declaration.name, isNew };
    remember(this.names, JSON.stringify(redefined), () => redefined);
  }

  private noteAlias(alias: Alias, isNew = false): void {
    this.aliases.add(alias);
    this.add(alias.declaration.name, alias.scope.path, alias.scope.owner, isNew);
  }

  private noteMentions(instance: ClassInstance, name: string): void {
    const { bases, specialises = [], members, template = [] } = instance.declaration;
    const head = [...bases.map(({ type }) => type), ...specialises, ...template.flatMap((each) => each.default ?? [])];
    if (head.flatMap(namesIn).includes(name)) return this.concerns.addInherited(instance, 'all');
    const mentioning = members.filter((member) => mentions(member, (word) => word === name));
    this.concerns.addInherited(
      instance,
      mentioning.map((member) => member.name),
    );
    if (mentioning.some(({ kind }) => kind === 'field')) this.concerns.addOwn(instance, [LIFETIME]);
  }

  private compareAliases(path: string, oldPath: string): void {
    const { models, counterparts } = this.comparison;
    // The specialisations of one template each have their own alias of one name.
    const identityOf = ({ name, scope, declaration }: Alias): string =>
      `${scope.owner?.type.key} ${name} ${meaningOf(declaration)}`;
    const former = models.before.classes.aliasesIn(oldPath);
    const [olds, unchanged] = [new Set(former.map(({ name }) => name)), new Set(former.map(identityOf))];
    for (const alias of this.after.classes.aliasesIn(path)) {
      if (unchanged.has(identityOf(alias))) continue;
      const isInNewClass = !olds.has(alias.name) && alias.scope.owner && !counterparts.before(alias.scope.owner);
      if (!isInNewClass) this.noteAlias(alias, !olds.has(alias.name));
    }
  }

  /** A new class or enumeration may capture a name that meant another type. */
  private noteNewTypes(path: string, oldPath: string): void {
    const { before } = this.comparison.models;
    const keysIn = (model: Model, of: string): Map<string, string> =>
      new Map(
        model.files
          .of(of)
          .entries.filter(
            ({ declaration: { kind } }) =>
              kind === 'class' || kind === 'enum' || kind === 'using' || kind === 'forward',
          )
          .map(({ declaration: { name }, scope }) => [`${scope.namespace} ${name}`, name]),
      );
    const olds = keysIn(before, oldPath);
    for (const [key, name] of keysIn(this.after, path)) {
      if (olds.has(key)) continue;
      const rivals = before.codebase
        .filesWith(Role.declares, name)
        .filter((other) => other === oldPath || !isSourceFile(other) || this.after.codebase.sees(other, path))
        .flatMap((other) => before.files.named(other, name))
        .filter(({ declaration }) => declaration.kind !== 'forward');
      const isRedeclaration = rivals.some(({ scope }) => `${scope.namespace} ${name}` === key);
      if (rivals.length && !isRedeclaration) this.add(name, path, undefined, true);
    }
  }

  private noteRemovals(): void {
    const { models, counterparts, edits, paths } = this.comparison;
    for (const old of paths.before.flatMap((path) => models.before.classes.inFile(path))) {
      if (counterparts.after(old)?.type.key !== old.type.key)
        this.add(old.declaration.name, edits.pathAfter(old.path) ?? old.path, old.headScope.owner);
    }
  }

  private hasOtherBases(old: ClassInstance, instance: ClassInstance): boolean {
    const { models, counterparts } = this.comparison;
    const olds = models.before.hierarchy.basesOf(old);
    return this.after.hierarchy
      .basesOf(instance)
      .some(({ base }, i) => (base && counterparts.before(base.pattern())) !== olds[i]?.base?.pattern());
  }
}
