import { Role } from '../lexical/facts.js';
import { remember, unique } from '../support/collections.js';
import { reasonOf } from '../support/limits.js';
import type { AliasDeclaration, ClassDeclaration, Declaration } from '../syntax/summary.js';
import type { ClassInstance, Scope } from './class-instance.js';
import type { Entry } from './file-table.js';
import type { Model } from './model.js';
import { namesIn } from './resolver.js';
import { isDependent, unqualified } from './types.js';

export interface Alias extends Entry<AliasDeclaration> {
  /** Qualified. */
  name: string;
}

/** What a class passes itself on to. */
export interface Offspring {
  classes: ClassInstance[];
  aliases: Alias[];
  /** Every unqualified name by which code can mean the class or one of these. */
  names: Set<string>;
}

interface FileClasses {
  classes: Map<ClassDeclaration, ClassInstance>;
  aliases: Alias[];
}

/** The classes of each file, and from the index those that derive from a class. */
export class Classes {
  private readonly byFile = new Map<string, FileClasses>();
  private readonly offspring = new Map<ClassInstance, Offspring>();

  constructor(private readonly model: Model) {}

  /** Nested and local ones too, each as it is written. */
  inFile(path: string): ClassInstance[] {
    return [...this.contentsOf(path).classes.values()];
  }

  aliasesIn(path: string): Alias[] {
    return this.contentsOf(path).aliases;
  }

  declaredBy(declaration: ClassDeclaration, path: string): ClassInstance | undefined {
    return this.contentsOf(path).classes.get(declaration);
  }

  /** The class that an alias names, where that is certain. */
  aliasedBy({ declaration, scope }: Alias): ClassInstance | undefined {
    const type =
      declaration.template || declaration.type.kind !== 'named'
        ? undefined
        : unqualified(this.model.resolver.resolve(declaration.type, scope));
    return type?.kind === 'class' ? type.definition() : undefined;
  }

  offspringOf(base: ClassInstance): Offspring {
    const pattern = base.pattern();
    return remember(this.offspring, pattern, () => this.offspringOfAll([pattern]));
  }

  /** Follows names through base clauses, aliases and mixins, and keeps what truly leads back to one of the bases. */
  offspringOfAll(bases: readonly ClassInstance[]): Offspring {
    const { codebase, hierarchy } = this.model;
    const roots = new Set(bases);
    const classes = new Set<ClassInstance>();
    const aliases = new Set<Alias>();
    const seen = new Set<string>();
    const queue: { name: string; scope: Scope }[] = [];
    const follow = (name: string, scope: Scope): void => {
      if (!seen.has(`${name} ${scope.path}`)) queue.push({ name, scope });
      seen.add(`${name} ${scope.path}`);
    };
    const descends = (instance: ClassInstance): boolean =>
      hierarchy.lineageOf(instance).some((each) => roots.has(each.pattern()));
    const isRefusedBy = (path: string, test: () => boolean): boolean => this.model.attempt(path, test) === false;

    for (const base of bases) follow(base.declaration.name, base.headScope);
    for (const { name, scope } of queue) {
      const naming = unique([...codebase.filesWith(Role.derivesFrom, name), ...codebase.filesWith(Role.passes, name)]);
      const paths = naming.filter((path) => this.model.mayName(path, name, scope));
      codebase.prepare(paths);
      for (const path of paths) {
        for (const instance of this.inFile(path)) {
          const { bases: specifiers, template = [], name: own } = instance.declaration;
          const isDefault =
            template.some((parameter) => parameter.default && namesIn(parameter.default).includes(name)) &&
            specifiers.length > 0;
          if (isDefault) follow(own, instance.headScope);
          if (classes.has(instance) || !specifiers.some(({ type }) => namesIn(type).includes(name))) continue;
          const mayDescend = (): boolean =>
            descends(instance) ||
            hierarchy.unresolvedBasesOf(instance).some(({ type }) => type.kind !== 'external' && isDependent(type));
          if (isRefusedBy(path, mayDescend)) continue;
          if (this.model.attempt(path, () => descends(instance))) classes.add(instance);
          follow(own, instance.headScope);
        }
        for (const alias of this.aliasesIn(path)) {
          if (
            aliases.has(alias) ||
            alias.declaration.type.kind !== 'named' ||
            !namesIn(alias.declaration.type).includes(name)
          )
            continue;
          const isOpen = !!alias.declaration.template || !!alias.scope.owner?.type.key.includes('<');
          const target = this.model.attempt(path, () => this.aliasedBy(alias));
          const leadsBack = !!target && !!this.model.attempt(path, () => descends(target));
          if (leadsBack) aliases.add(alias);
          // A member alias such as `type` is everywhere; whoever derives through it also names its class.
          if (leadsBack || (isOpen && !target))
            follow(
              alias.scope.owner?.declaration.name ?? alias.declaration.name,
              alias.scope.owner?.headScope ?? alias.scope,
            );
          if (leadsBack && alias.scope.owner)
            for (const sibling of this.inFile(path))
              if (
                sibling.declaration.bases.length &&
                this.model.attempt(path, () => descends(sibling)) &&
                !roots.has(sibling)
              ) {
                classes.add(sibling);
                follow(sibling.declaration.name, sibling.headScope);
              }
        }
      }
    }
    const names = new Set([...bases, ...classes, ...aliases].map(({ declaration }) => declaration.name));
    return { classes: [...classes].filter((each) => !roots.has(each)), aliases: [...aliases], names };
  }

  private contentsOf(path: string): FileClasses {
    const known = this.byFile.get(path);
    if (known) return known;
    const contents: FileClasses = { classes: new Map(), aliases: [] };
    this.byFile.set(path, contents);
    const visit = (declaration: Declaration, scope: Scope): void => {
      if (declaration.kind === 'alias')
        contents.aliases.push({
          declaration,
          scope,
          name: [...(scope.owner ? [scope.owner.name] : scope.namespace), declaration.name].join('::'),
        });
      if (declaration.kind !== 'class') return;
      try {
        const instance = this.model.instances.asWritten({ declaration, scope });
        contents.classes.set(declaration, instance);
        for (const member of declaration.members) visit(member, instance.scope);
      } catch (error) {
        this.model.skip(path, `${declaration.name}: ${reasonOf(error)}`);
      }
    };
    for (const { declaration, scope } of this.model.files.of(path).entries) visit(declaration, scope);
    return contents;
  }
}
