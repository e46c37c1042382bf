import { remember } from '../../support/collections.js';
import { Role } from '../lexical/facts.js';
import type { ClassDeclaration, SimpleDeclaration, TemplateParameter } from '../syntax/summary.js';
import { asSeenFrom, ClassInstance, type Identity, type Scope, withBindings } from '../types/class-instance.js';
import {
  classOf,
  type ClassType,
  type ExternalType,
  keyWithArguments,
  type TemplateType,
  type Type,
  UNKNOWN,
} from '../types/types.js';
import type { Codebase } from './codebase.js';
import type { FileClasses } from './file-classes.js';
import type { ClassEntry, Entry, FileTables } from './file-table.js';
import { homeNamespace, type Namespaces } from './namespaces.js';
import type { Resolver } from './resolver.js';
import { Specialisations } from './specialisations.js';
import { bindArguments, flatten, unboundParameters } from './template-parameters.js';

interface Parts {
  codebase: Codebase;
  files: FileTables;
  namespaces: Namespaces;
  resolver: Resolver;
  specialisations: Specialisations;
  classes: FileClasses;
}

/** Makes each class once: plain classes, templates as written, and templates with arguments. */
export class Instances {
  count = 0;
  private readonly deferred = new Set<ClassInstance>();
  private readonly made = new Map<ClassDeclaration, Map<string, ClassInstance>>();
  private readonly standard = new Map<string, ClassInstance | undefined>();
  private readonly definitions = new Map<string, ClassEntry | undefined>();

  constructor(private readonly parts: Parts) {}

  classType(declaration: ClassDeclaration | SimpleDeclaration, scope: Scope, identity: Identity): ClassType {
    const definition = (): ClassInstance | undefined => {
      const found = this.definitionOf(declaration, scope, identity.key);
      return found && this.make(found, identity);
    };
    return { kind: 'class', ...identity, isForward: declaration.kind !== 'class', definition };
  }

  /** A class or a template as its declaration writes it. */
  asWritten({ declaration, scope }: ClassEntry): ClassInstance {
    const { resolver } = this.parts;
    const bindings = unboundParameters(declaration.template);
    const owner = declaration.qualifier
      ? classOf(resolver.resolveName(declaration.qualifier, withBindings(scope, bindings)))
      : scope.owner;
    const namespace = homeNamespace({ declaration, scope });
    const within = (outer: string): string => (outer ? `${outer}::${declaration.name}` : declaration.name);
    const home = withBindings(declaration.qualifier ? this.scopeOutOfLine(scope, owner, namespace) : scope, bindings);
    const isTemplate =
      declaration.template && (!declaration.qualifier?.some(({ args }) => args) || declaration.specialises);
    const identity: Identity = {
      name: within(owner?.name ?? namespace.join('::')),
      get args() {
        return !isTemplate
          ? []
          : declaration.specialises
            ? resolver.resolveAll(declaration.specialises, home)
            : flatten(bindings.values());
      },
      get key() {
        return keyWithArguments(within(owner?.type.key ?? namespace.join('::')), isTemplate ? this.args : undefined);
      },
    };
    // Resolving a specialisation's arguments loads other files, so it waits until something asks for them.
    const isDeferred = !!declaration.specialises || (!!owner && this.deferred.has(owner));
    const instance = isDeferred
      ? new ClassInstance(declaration, home, identity)
      : this.make({ declaration, scope: home }, identity);
    if (isDeferred) this.deferred.add(instance);
    return instance;
  }

  instantiate(template: TemplateType, given: Type[]): Type {
    const { declaration, scope, name } = template;
    if (declaration.kind === 'alias') {
      const bindings = bindArguments(this.parts.resolver, declaration.template!, given, scope);
      return bindings
        ? this.parts.resolver.resolve(declaration.type, withBindings(scope, bindings))
        : { kind: 'unknown', key: keyWithArguments(name, given) };
    }
    const lacksArguments = given.length < declaration.template!.length;
    const parameters = lacksArguments ? this.withDefaults(template) : declaration.template!;
    const bound = bindArguments(this.parts.resolver, parameters, given, scope);
    const args = bound ? flatten(bound.values()) : given;
    const identity = { name, key: keyWithArguments(template.key, args), args };
    let instance: ClassInstance | undefined;
    return { kind: 'class', ...identity, definition: () => (instance ??= bound && this.choose(template, identity)) };
  }

  /** A standard class under the name and arguments that the user wrote. Its specialisations have nearly one interface. */
  standardInstance({ name, key, args }: ExternalType): ClassInstance | undefined {
    return remember(this.standard, key, () => {
      const { namespaces, resolver, specialisations } = this.parts;
      const entries = namespaces.standardDefinitionsOf(name);
      const usual = entries.find(({ declaration }) => declaration.kind === 'class');
      if (!usual) return undefined;
      const { declaration, scope } = entries[0]!;
      const bound = bindArguments(resolver, declaration.template ?? [], args, scope);
      const template: TemplateType = { kind: 'template', name, key: name, declaration, scope };
      const selected =
        bound && entries.length > 1 ? specialisations.select(template, flatten(bound.values())) : 'primary';
      if (typeof selected === 'object')
        return new ClassInstance(selected.declaration, selected.scope, { name, key, args });
      const open = new Map(usual.declaration.template?.map((parameter) => [parameter.name, UNKNOWN]));
      const bindings = (usual === entries[0] && bound) || open;
      return new ClassInstance(usual.declaration, withBindings(scope, bindings), { name, key, args });
    });
  }

  private make(definition: ClassEntry, identity: Identity): ClassInstance {
    const { declaration, scope } = definition;
    const ofDeclaration = remember(this.made, declaration, () => new Map<string, ClassInstance>());
    // Two copies of one file share a summary, and so a declaration.
    return remember(ofDeclaration, `${identity.key}\0${scope.path}`, () => {
      const instance = new ClassInstance(declaration, scope, identity);
      if (identity.key.includes('<'))
        instance.pattern = () => this.parts.classes.declaredBy(declaration, scope.path) ?? instance;
      this.count++;
      return instance;
    });
  }

  private scopeOutOfLine(written: Scope, owner: ClassInstance | undefined, namespace: readonly string[]): Scope {
    return {
      path: written.path,
      namespace: owner?.scope.namespace ?? namespace,
      isInternal: written.isInternal,
      outer: owner && asSeenFrom(owner.scope, written.path),
    };
  }

  private definitionOf(
    declaration: ClassDeclaration | SimpleDeclaration,
    scope: Scope,
    key: string,
  ): ClassEntry | undefined {
    if (declaration.kind === 'class') {
      return {
        declaration,
        scope: declaration.qualifier
          ? this.scopeOutOfLine(scope, undefined, homeNamespace({ declaration, scope }))
          : scope,
      };
    }
    return remember(this.definitions, `${key}\0${scope.path}`, () => {
      const { owner } = scope;
      const found = owner
        ? this.nestedDefinition(owner, declaration.name)
        : this.parts.namespaces.definitionOf(scope.namespace, declaration.name, scope.path);
      return (
        found &&
        (found.declaration.qualifier
          ? { ...found, scope: this.scopeOutOfLine(found.scope, owner, scope.namespace) }
          : found)
      );
    });
  }

  private nestedDefinition(owner: ClassInstance, name: string): ClassEntry | undefined {
    const { codebase, files } = this.parts;
    const paths = codebase
      .filesWith(Role.declares, name)
      .filter((path) => codebase.mayMention(path, owner.declaration.name));
    const found = paths
      .flatMap((path) => files.named(path, name))
      .filter((entry): entry is ClassEntry => {
        const { declaration, scope } = entry;
        if (declaration.kind !== 'class' || declaration.specialises || !declaration.qualifier) return false;
        return (
          classOf(
            this.parts.resolver.resolveName(
              declaration.qualifier,
              withBindings(scope, unboundParameters(declaration.template)),
            ),
          )?.pattern() === owner.pattern()
        );
      });
    // One for each platform, perhaps: then which of them holds is not known.
    return found.length === 1 ? found[0] : undefined;
  }

  /** Defaults may stand on any one declaration of a template. */
  withDefaults({ declaration, scope, key }: TemplateType): TemplateParameter[] {
    const own = declaration.template!;
    if (own.some((parameter) => parameter.default || parameter.isPack) || declaration.kind === 'alias') return own;
    const paths = scope.owner
      ? []
      : [
          scope.path,
          ...this.parts.codebase
            .filesWith(Role.declares, declaration.name)
            .filter((path) => this.parts.codebase.sees(scope.path, path)),
        ];
    const others = paths.flatMap((path) => this.parts.namespaces.entriesIn(path, scope.namespace, declaration.name));
    const hasDefaults = (entry: Entry | undefined): boolean =>
      !!entry?.declaration.template?.some((parameter) => parameter.default);
    const entry = others.find(hasDefaults) ?? this.definitionOf(declaration, scope, key);
    return entry?.declaration.template ?? own;
  }

  /** The specialisation that the arguments select, or the primary template; undefined where that cannot be told. */
  private choose(template: TemplateType, identity: Identity): ClassInstance | undefined {
    const selected = this.parts.specialisations.select(template, identity.args);
    if (typeof selected === 'object') return this.make(selected, identity);
    const primary =
      selected === 'unknown' || template.declaration.kind === 'alias'
        ? undefined
        : this.definitionOf(template.declaration, template.scope, template.key);
    const bindings =
      primary && bindArguments(this.parts.resolver, primary.declaration.template ?? [], identity.args, primary.scope);
    return bindings && this.make({ ...primary, scope: withBindings(primary.scope, bindings) }, identity);
  }
}
