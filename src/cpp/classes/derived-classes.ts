import { append, remember, unique } from '../../support/collections.js';
import type { Failures } from '../../support/failures.js';
import { isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { Alias, FileClasses } from '../names/file-classes.js';
import type { Hierarchy } from '../names/hierarchy.js';
import { mayName } from '../names/visibility.js';
import type { NamePart, TypeRef } from '../syntax/summary.js';
import { ClassInstance, type Scope } from '../types/class-instance.js';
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

/** By `weightOf`: about a hundred files of the usual size. */
const BRIEF_SEARCH = 50_000;

/** A name through which a class may derive from one of the bases, with where it is declared. */
interface Lead {
  name: string;
  scope: Scope;
  /** Whether it is known to lead back, and not just may for some template arguments. */
  isCertain: boolean;
}

/** A class or an alias, which is resolved once a name that it is written with turns out to be a lead. */
type Candidate = ClassInstance | Alias;

/** Each file is read once, and each candidate resolved once, however many leads there are. */
class DerivedSearch {
  private readonly roots: Set<ClassInstance>;
  private readonly classes = new Set<ClassInstance>();
  private readonly aliases = new Set<Alias>();
  private readonly leads = new Map<string, Lead>();
  private readonly leadsNamed = new Map<string, Lead[]>();
  private readonly readFiles = new Set<string>();
  private readonly waiting = new Map<string, Candidate[]>();
  private readonly ready = new Set<Candidate>();

  constructor(
    private readonly parts: Parts,
    bases: readonly ClassInstance[],
    private readonly isWanted: (path: string, lead: string) => boolean,
  ) {
    this.roots = new Set(bases);
    for (const base of bases) this.follow(base.declaration.name, base.headScope, true);
  }

  run(): Derived {
    const { parts } = this;
    const considered = this.ready.values();
    let count = 0;
    for (const lead of this.leads.values()) {
      const paths = this.filesNaming(lead).filter(
        (path) => !this.readFiles.has(path) && this.isWanted(path, lead.name),
      );
      for (const path of paths) parts.failures.attempt(path, () => this.read(path));
      for (; count < this.ready.size; count++) this.consider(considered.next().value!);
    }
    const names = new Set([...this.roots, ...this.classes, ...this.aliases].map(({ declaration }) => declaration.name));
    return { classes: [...this.classes].filter((each) => !this.roots.has(each)), aliases: [...this.aliases], names };
  }

  private follow(name: string, scope: Scope, isCertain: boolean): void {
    const lead = { name, scope, isCertain };
    this.leads.set(`${name} ${scope.owner?.name} ${scope.path}`, lead);
    append(this.leadsNamed, name, lead);
    const waiting = this.waiting.get(name) ?? [];
    this.waiting.delete(name);
    for (const candidate of waiting) this.enlist(candidate, name, [lead]);
  }

  /** A file that is read for one lead may have a namesake of another, which would be costly to resolve. */
  private enlist(candidate: Candidate, name: string, leads = this.leadsNamed.get(name) ?? []): void {
    if (this.ready.has(candidate)) return;
    const mayBeMeant = ({ scope }: Lead): boolean =>
      !!scope.owner || mayName(this.parts.codebase, candidate.scope.path, name, scope);
    if (leads.some(mayBeMeant)) this.ready.add(candidate);
    else append(this.waiting, name, candidate);
  }

  private read(path: string): void {
    this.readFiles.add(path);
    const enlist = (candidate: Candidate, names: readonly string[]): void => {
      for (const name of names) this.enlist(candidate, name);
    };
    for (const instance of this.parts.classes.inFile(path)) {
      const { bases, template = [] } = instance.declaration;
      const defaults = bases.length ? template.flatMap((each) => (each.default ? namesIn(each.default) : [])) : [];
      enlist(instance, [...bases.flatMap(({ type }) => this.namesLeadingFrom(type)), ...defaults]);
    }
    for (const alias of this.parts.classes.aliasesIn(path))
      enlist(alias, this.namesLeadingFrom(alias.declaration.type));
  }

  private consider(candidate: Candidate): void {
    const work = (): void =>
      candidate instanceof ClassInstance ? this.considerClass(candidate) : this.considerAlias(candidate);
    this.parts.failures.attempt(candidate.scope.path, work, candidate.name);
  }

  private filesNaming({ name, scope, isCertain }: Lead): string[] {
    const { codebase } = this.parts;
    if (isSourceFile(scope.path) && !codebase.includersOf(scope.path).length) return [scope.path];
    const naming = (word: string): string[] =>
      unique([...codebase.filesWith(Role.derivesFrom, word), ...codebase.filesWith(Role.passes, word)]);
    const { owner } = scope;
    const isAlias = owner?.membersNamed(name).some(({ declaration }) => declaration.kind === 'alias');
    // A guess that is followed into another library, through a namesake, leads on to all of that library's templates.
    const [outermost] = scope.namespace;
    const isInRange = (path: string): boolean =>
      isCertain || !outermost || codebase.mayMention(path, outermost) || codebase.sees(path, scope.path);
    if (!owner || !isAlias)
      return naming(name).filter((path) => mayName(codebase, path, name, scope) && isInRange(path));
    // A member alias such as `type` is everywhere; whoever derives through this one also names its class.
    // A template may also reach it as `T::name`.
    const throughParameters = isCertain ? codebase.filesWith(Role.derivesThroughParameter, name) : [];
    return naming(name).filter(
      (path) =>
        path === scope.path ||
        throughParameters.includes(path) ||
        (codebase.mayMention(path, owner.declaration.name) &&
          mayName(this.parts.codebase, path, owner.declaration.name, scope)),
    );
  }

  /** What the type may be or derive from: `Name` and `Mixin<Name>`, but neither `vector<Name>` nor `Name::Member`. */
  private namesLeadingFrom(type: TypeRef): string[] {
    if (type.kind === 'pack' || type.kind === 'const') return this.namesLeadingFrom(type.of);
    if (type.kind === 'decltype') return namesIn(type);
    if (type.kind !== 'named') return [];
    const { codebase } = this.parts;
    const last = type.name.at(-1)!;
    const handsOn = (part: NamePart): boolean =>
      codebase.isMixin(last.name, part !== last) ||
      (part === last && type.name.length > 1 && codebase.isMixin(last.name, true));
    const passed = type.name.flatMap((part) => (part.args && handsOn(part) ? part.args : []));
    return [last.name, ...passed.filter(({ kind }) => kind !== 'pointer').flatMap(namesIn)];
  }

  private descends(instance: ClassInstance): boolean {
    return this.parts.hierarchy.withBases(instance).some((each) => this.roots.has(each.pattern()));
  }

  private considerClass(instance: ClassInstance): void {
    if (this.descends(instance)) this.classes.add(instance);
    const mayDescend = (): boolean =>
      this.parts.hierarchy
        .unresolvedBasesOf(instance)
        .some(({ type }) => type.kind !== 'external' && isDependent(type));
    if (this.classes.has(instance) || (instance.isTemplated && mayDescend()))
      this.follow(instance.declaration.name, instance.headScope, this.classes.has(instance));
  }

  private considerAlias(alias: Alias): void {
    const { declaration, scope } = alias;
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
  private readonly nearest = new Map<ClassInstance, Derived>();

  constructor(private readonly parts: Parts) {}

  of(base: ClassInstance): Derived {
    const pattern = base.pattern();
    return remember(this.known, pattern, () => this.ofAll([pattern]));
  }

  /** As many as can be read in a second or two. */
  nearestOf(base: ClassInstance): Derived {
    const pattern = base.pattern();
    let left = BRIEF_SEARCH;
    return remember(this.nearest, pattern, () =>
      this.ofAll([pattern], (path) => (left -= this.parts.codebase.weightOf(path)) >= 0),
    );
  }

  /** A file that is not wanted for the name that leads to it is not read, so what derives from its classes is left out too. */
  ofAll(bases: readonly ClassInstance[], isWanted: (path: string, lead: string) => boolean = () => true): Derived {
    return new DerivedSearch(this.parts, bases, isWanted).run();
  }
}
