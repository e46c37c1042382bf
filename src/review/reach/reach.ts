// Which classes a change can affect. Too many only costs time.
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { namesIn } from '../../cpp/types/type-refs.js';
import type { Comparison } from '../compare/comparison.js';
import { alteredFunctions, meaningOf } from '../compare/meaning.js';
import { changedCodeIn } from './changed-code.js';

export interface Reach {
  /** Those whose own declaration or functions differ. */
  changed: Set<ClassInstance>;
  classes: Set<ClassInstance>;
  aliases: Set<Alias>;
  /** The only names that can have changed for a class, where that can be said. */
  focusOf(instance: ClassInstance): Set<string> | undefined;
}

function typeNamesIn({ declaration }: ClassInstance): string[] {
  const types = declaration.members.flatMap((member) =>
    member.kind === 'function' ? member.parameters.map(({ type }) => type) : 'type' in member ? member.type : [],
  );
  return [...types, ...declaration.bases.map(({ type }) => type), ...(declaration.specialises ?? [])].flatMap(namesIn);
}

class ReachFinder {
  /** The roots that changed only in ordinary functions' declarations. */
  private readonly focuses = new Map<ClassInstance, Set<string>>();
  readonly changed = new Set<ClassInstance>();
  /** Classes whose change passes to their subclasses. */
  private readonly roots = new Set<ClassInstance>();
  private readonly deletedThrough = new Set<ClassInstance>();
  private readonly others = new Set<ClassInstance>();
  private readonly aliases = new Set<Alias>();
  /** Names that mean another type now, each with the file that says so. */
  private readonly redefined = new Map<string, { path: string; owner: string | undefined }>();
  private readonly after: Model;

  constructor(private readonly comparison: Comparison) {
    this.after = comparison.models.after;
  }

  find(): Reach {
    const { paths } = this.comparison;
    for (const path of paths.after) this.after.failures.attempt(path, () => this.compareFile(path));
    for (const path of paths.before) this.noteRemovals(path);
    for (const base of this.deletedThrough) this.addRoot(base);
    this.followRedefinitions();
    this.followFields();
    const derived = this.after.derivedClasses.ofAll([...this.roots]);
    return {
      changed: this.changed,
      classes: new Set([...this.roots, ...derived.classes, ...this.others]),
      aliases: new Set([...this.aliases, ...derived.aliases]),
      focusOf: (instance) => this.focusOf(instance),
    };
  }

  private focusOf(instance: ClassInstance): Set<string> | undefined {
    const roots = this.after.hierarchy
      .withBases(instance)
      .map((each) => each.pattern())
      .filter((each) => this.roots.has(each));
    if (this.others.has(instance) || !roots.every((root) => this.focuses.has(root))) return undefined;
    return new Set(roots.flatMap((root) => [...this.focuses.get(root)!]));
  }

  private addRoot(instance: ClassInstance): void {
    this.roots.add(instance);
    this.focuses.delete(instance);
  }

  private compareFile(path: string): void {
    const { after } = this;
    const { models, edits, counterparts } = this.comparison;
    const oldPath = edits.pathBefore(path) ?? '';
    // Another include or using-directive can give the same words another meaning.
    const surroundings = (model: Model, of: string): string =>
      JSON.stringify(model.files.of(of).directives) + this.comparison.includesOf(model, of).join();
    const isResettled = surroundings(after, path) !== surroundings(models.before, oldPath);
    for (const instance of after.classes.inFile(path)) {
      const old = counterparts.before(instance);
      const differs =
        !old ||
        old.type.key !== instance.type.key ||
        meaningOf(old.declaration, false) !== meaningOf(instance.declaration, false);
      const hasOtherBases = (): boolean =>
        after.hierarchy
          .basesOf(instance)
          .some(
            ({ base }, i) =>
              (base && counterparts.before(base.pattern())) !==
              models.before.hierarchy.basesOf(old!)[i]?.base?.pattern(),
          );
      if (differs || (isResettled && after.failures.attempt(path, hasOtherBases))) this.roots.add(instance);
      if (differs || meaningOf(old.declaration) !== meaningOf(instance.declaration)) this.changed.add(instance);
      const focus = differs && old && !isResettled ? alteredFunctions(old, instance) : undefined;
      if (focus) this.focuses.set(instance, focus);
      else if (this.changed.has(instance) || isResettled) this.others.add(instance);
      if (differs && !focus) this.addHolders(instance);
    }
    const oldAliases = new Map(
      models.before.classes.aliasesIn(oldPath).map((alias) => [alias.name, meaningOf(alias.declaration)]),
    );
    for (const alias of after.classes.aliasesIn(path)) {
      if (oldAliases.get(alias.name) === meaningOf(alias.declaration)) continue;
      this.aliases.add(alias);
      const isNewInNewPlace =
        !oldAliases.has(alias.name) && alias.scope.owner && !counterparts.before(alias.scope.owner);
      if (!isNewInNewPlace)
        this.redefined.set(alias.declaration.name, { path, owner: alias.scope.owner?.declaration.name });
    }
    this.compareCode(path);
  }

  private compareCode(path: string): void {
    const { owners, callers, constructed, deletedThrough } = changedCodeIn(this.comparison, path);
    for (const owner of owners) {
      this.changed.add(owner);
      this.addHolders(owner);
    }
    for (const instance of [...owners, ...callers, ...constructed]) this.others.add(instance);
    for (const base of deletedThrough) this.deletedThrough.add(base);
  }

  /** The pimpl classes whose state this may be. */
  private addHolders(state: ClassInstance): void {
    const { codebase, classes } = this.after;
    const enclosing = state.headScope.owner ?? state.headScope.outer?.owner ?? state.headScope.outer?.outer?.owner;
    if (enclosing) this.others.add(enclosing.pattern());
    const { name } = state.declaration;
    const headers =
      enclosing || !state.fields.length
        ? []
        : codebase.filesMentioning(name).filter((path) => this.comparison.isCompanion(state.path, path));
    for (const holder of headers.flatMap((path) => classes.inFile(path))) {
      if (
        holder.fields.some(({ declaration }) => namesIn(declaration.type).includes(name)) ||
        typeNamesIn(holder).includes(name)
      )
        this.others.add(holder);
    }
  }

  private noteRemovals(path: string): void {
    const { models, counterparts, edits } = this.comparison;
    for (const old of models.before.classes.inFile(path)) {
      if (counterparts.after(old)?.type.key === old.type.key) continue;
      this.redefined.set(old.declaration.name, { path: edits.pathAfter(path) ?? path, owner: undefined });
    }
  }

  private followRedefinitions(): void {
    const { codebase, classes } = this.after;
    for (const [name, { path: origin, owner }] of this.redefined) {
      // A member alias is named through its class, or in a subclass, which is reached anyway.
      const paths = codebase
        .filesMentioning(name)
        .filter((path) => path === origin || !owner || codebase.mayMention(path, owner));
      codebase.prepare(paths);
      for (const path of paths) {
        for (const instance of classes.inFile(path)) if (typeNamesIn(instance).includes(name)) this.addRoot(instance);
        for (const alias of classes.aliasesIn(path)) {
          if (!namesIn(alias.declaration.type).includes(name)) continue;
          this.aliases.add(alias);
          if (!this.redefined.has(alias.declaration.name))
            this.redefined.set(alias.declaration.name, { path, owner: alias.scope.owner?.declaration.name });
        }
      }
    }
  }

  /** A class that can no longer be copied, or now can, changes the classes that hold one. So does a smart pointer. */
  private followFields(): void {
    const { codebase, classes, specialMembers } = this.after;
    const { counterparts, models } = this.comparison;
    for (const instance of this.changed) {
      const old = counterparts.before(instance);
      const differs = (): boolean =>
        (['copy constructor', 'move constructor', 'copy assignment'] as const).some(
          (operation) =>
            specialMembers.of(instance, operation).origin !== models.before.specialMembers.of(old!, operation).origin,
        );
      const isPointer = !!instance.declaration.template && instance.methodsNamed('operator->').length > 0;
      if (!old || this.focuses.has(instance) || !(isPointer || this.after.failures.attempt(instance.path, differs)))
        continue;
      const { name } = instance.declaration;
      const holds = (holder: ClassInstance): boolean =>
        holder.fields.some(
          ({ declaration }) => declaration.type.kind === 'named' && namesIn(declaration.type).includes(name),
        );
      for (const path of codebase.filesMentioning(name))
        for (const holder of classes.inFile(path).filter(holds)) this.others.add(holder);
    }
  }
}

export function reachOf(comparison: Comparison): Reach {
  return new ReachFinder(comparison).find();
}
