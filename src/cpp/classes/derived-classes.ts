import { remember, unique } from '../../support/collections.js';
import type { Failures } from '../../support/failures.js';
import { Role } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { Alias, FileClasses } from '../names/file-classes.js';
import type { Hierarchy } from '../names/hierarchy.js';
import { mayName } from '../names/visibility.js';
import type { NamePart, TypeRef } from '../syntax/summary.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { isDependent } from '../types/types.js';

interface Parts {
  codebase: Codebase;
  failures: Failures;
  hierarchy: Hierarchy;
  classes: FileClasses;
}

/** The classes that derive from a class, and the aliases of their instantiations. */
export interface Derived {
  classes: ClassInstance[];
  aliases: Alias[];
  /** Every unqualified name by which code can mean the class or one of these. */
  names: Set<string>;
}

/** A name through which a class may derive from one of the bases, with where it is declared. */
interface Lead {
  name: string;
  scope: Scope;
  /** A member alias that is known to lead back, which a template may reach as `T::name`. */
  isCertain?: boolean;
}

class DerivedSearch {
  private readonly roots: Set<ClassInstance>;
  private readonly classes = new Set<ClassInstance>();
  private readonly aliases = new Set<Alias>();
  private readonly leads = new Map<string, Lead>();

  constructor(
    private readonly parts: Parts,
    bases: readonly ClassInstance[],
  ) {
    this.roots = new Set(bases);
    for (const base of bases) this.follow(base.declaration.name, base.headScope);
  }

  run(): Derived {
    const { parts } = this;
    for (const lead of this.leads.values()) {
      const paths = this.filesNaming(lead);
      parts.codebase.prepare(paths);
      for (const path of paths) {
        for (const instance of parts.classes.inFile(path))
          parts.failures.attempt(path, () => this.considerClass(instance, lead.name), instance.name);
        for (const alias of parts.classes.aliasesIn(path))
          parts.failures.attempt(path, () => this.considerAlias(alias, lead.name), alias.name);
      }
    }
    const names = new Set([...this.roots, ...this.classes, ...this.aliases].map(({ declaration }) => declaration.name));
    return { classes: [...this.classes].filter((each) => !this.roots.has(each)), aliases: [...this.aliases], names };
  }

  private follow(name: string, scope: Scope, isCertain = false): void {
    this.leads.set(`${name} ${scope.owner?.name} ${scope.path}`, { name, scope, isCertain });
  }

  private filesNaming({ name, scope, isCertain }: Lead): string[] {
    const { codebase } = this.parts;
    const naming = (word: string): string[] =>
      unique([...codebase.filesWith(Role.derivesFrom, word), ...codebase.filesWith(Role.passes, word)]);
    const { owner } = scope;
    const isAlias = owner?.membersNamed(name).some(({ declaration }) => declaration.kind === 'alias');
    if (!owner || !isAlias) return naming(name).filter((path) => mayName(this.parts.codebase, path, name, scope));
    // A member alias such as `type` is everywhere; whoever derives through this one also names its class.
    const throughParameters = isCertain ? codebase.filesWith(Role.derivesThroughParameter, name) : [];
    return naming(name).filter(
      (path) =>
        path === scope.path ||
        throughParameters.includes(path) ||
        (codebase.mayMention(path, owner.declaration.name) &&
          mayName(this.parts.codebase, path, owner.declaration.name, scope)),
    );
  }

  /** Spares resolving types such as `vector<Name>`, which mention the name and cannot derive from it. */
  private mayLeadTo(type: TypeRef, name: string): boolean {
    if (type.kind === 'pack' || type.kind === 'const') return this.mayLeadTo(type.of, name);
    if (type.kind !== 'named') return false;
    const last = type.name.at(-1)!;
    const handsOn = (part: NamePart): boolean =>
      this.parts.codebase.isMixin(last.name, part !== last) ||
      (part === last && type.name.length > 1 && this.parts.codebase.isMixin(last.name, true));
    const holds = (argument: TypeRef): boolean => argument.kind !== 'pointer' && namesIn(argument).includes(name);
    return type.name.some((part) => part.name === name || (part.args?.some(holds) && handsOn(part)));
  }

  private descends(instance: ClassInstance): boolean {
    return this.parts.hierarchy.withBases(instance).some((each) => this.roots.has(each.pattern()));
  }

  private considerClass(instance: ClassInstance, name: string): void {
    const { bases, template = [], name: own } = instance.declaration;
    const takesByDefault =
      bases.length > 0 && template.some((parameter) => parameter.default && namesIn(parameter.default).includes(name));
    if (!takesByDefault && (this.classes.has(instance) || !bases.some(({ type }) => this.mayLeadTo(type, name))))
      return;
    if (this.descends(instance)) this.classes.add(instance);
    const mayDescend = (): boolean =>
      this.parts.hierarchy
        .unresolvedBasesOf(instance)
        .some(({ type }) => type.kind !== 'external' && isDependent(type));
    if (this.classes.has(instance) || (instance.isTemplated && mayDescend())) this.follow(own, instance.headScope);
  }

  private considerAlias(alias: Alias, name: string): void {
    const { declaration, scope } = alias;
    if (this.aliases.has(alias) || !this.mayLeadTo(declaration.type, name)) return;
    // A member alias that no class derives through need not be resolved.
    if (scope.owner && !this.parts.codebase.filesWith(Role.derivesFrom, declaration.name).length) return;
    // In a template it depends on the arguments, so it is followed without being resolved.
    const target =
      scope.owner?.isTemplated && !scope.owner.declaration.specialises
        ? undefined
        : this.parts.classes.aliasedBy(alias);
    if (target && this.descends(target)) this.aliases.add(alias);
    if (this.aliases.has(alias) || (!target && (declaration.template || scope.owner?.isTemplated)))
      this.follow(declaration.name, scope, this.aliases.has(alias));
  }
}

/** Follows names through base clauses, aliases and mixins, and keeps what truly leads back to a base. */
export class DerivedClasses {
  private readonly known = new Map<ClassInstance, Derived>();

  constructor(private readonly parts: Parts) {}

  of(base: ClassInstance): Derived {
    const pattern = base.pattern();
    return remember(this.known, pattern, () => this.ofAll([pattern]));
  }

  ofAll(bases: readonly ClassInstance[]): Derived {
    return new DerivedSearch(this.parts, bases).run();
  }
}
