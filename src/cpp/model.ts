import type { PointerKind } from '../config/config.js';
import { Role } from './lexical/facts.js';
import { reasonOf } from '../support/limits.js';
import { closeness, isSourceFile } from '../support/paths.js';
import type { Field, Member, Scope } from './types/class-instance.js';
import { Classes } from './names/file-classes.js';
import type { Codebase } from './names/codebase.js';
import { FileTables } from './names/file-table.js';
import { Hierarchy } from './names/hierarchy.js';
import { Instances } from './names/instances.js';
import { MemberLookup } from './names/member-lookup.js';
import { Namespaces } from './names/namespaces.js';
import { Overrides } from './classes/overrides.js';
import { Pimpls } from './ownership/pimpls.js';
import { Resolver } from './names/resolver.js';
import { Routines } from './classes/definitions.js';
import { SpecialMembers } from './classes/special-members.js';
import type { Type } from './types/types.js';
import { Uses } from './code/uses.js';

/** The class hierarchy of one side. Every part works on demand and remembers its answers. */
export class Model {
  readonly files: FileTables;
  readonly namespaces: Namespaces;
  readonly resolver = new Resolver(this);
  readonly instances = new Instances(this);
  readonly hierarchy = new Hierarchy(this);
  readonly lookup = new MemberLookup(this);
  readonly overrides = new Overrides(this);
  readonly classes = new Classes(this);
  readonly routines = new Routines(this);
  readonly specialMembers = new SpecialMembers(this);
  readonly pimpls = new Pimpls(this);
  readonly uses = new Uses(this);
  readonly skipped: { path: string; reason: string }[] = [];

  constructor(
    readonly codebase: Codebase,
    /** Smart pointers that the config file names. */
    readonly configuredPointers: Readonly<Record<string, PointerKind>>,
  ) {
    this.files = new FileTables(codebase);
    this.namespaces = new Namespaces(codebase, this.files);
  }

  skip(path: string, reason: string): void {
    if (!this.skipped.some((each) => each.path === path && each.reason === reason)) this.skipped.push({ path, reason });
  }

  /** Runs work on one class, whose failure must not cost the others. */
  attempt<Result>(path: string, work: () => Result, what?: string): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.skip(path, what ? `${what}: ${reasonOf(error)}` : reasonOf(error));
      return undefined;
    }
  }

  typeOfField({ owner, declaration }: Field): Type {
    return this.resolver.resolve(declaration.type, owner.scope);
  }

  typeDeclaredBy({ owner, declaration }: Member): Type | undefined {
    return this.resolver.typeDeclaredBy(declaration, owner.scope, {
      name: `${owner.name}::`,
      key: `${owner.type.key}::`,
    });
  }

  /** A class's scope for code in another file, which sees that file's includes. */
  asSeenFrom(scope: Scope, path: string): Scope {
    return scope.path === path ? scope : { path, namespace: scope.namespace, outer: scope };
  }

  /** Whether another file that declares the name lies nearer to `path`. */
  hasNearerRival(path: string, name: string, declared: Scope): boolean {
    const nearness = closeness(path, declared.path);
    return this.codebase
      .filesWith(Role.declares, name)
      .some((other) => other !== declared.path && closeness(path, other) > nearness);
  }

  /** False where a name in that file cannot mean what is declared in this scope, so that the file need not be parsed. */
  mayName(path: string, name: string, declared: Scope): boolean {
    if (path === declared.path) return true;
    if (!isSourceFile(declared.path) && !this.hasNearerRival(path, name, declared)) return true;
    const [outermost] = declared.namespace;
    const isNamedByNamespace =
      !isSourceFile(declared.path) && outermost !== undefined && this.codebase.mayMention(path, outermost);
    return (
      isNamedByNamespace ||
      this.codebase.sees(path, declared.path) ||
      (outermost === undefined && !isSourceFile(declared.path))
    );
  }
}
