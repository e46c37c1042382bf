import { Role } from '../lexical/facts.js';
import { remember, unique } from '../support/collections.js';
import { wordsIn } from '../support/text.js';
import { KEYWORDS } from '../syntax/words.js';
import type { ClassDeclaration, SimpleDeclaration, TemplateParameter } from '../syntax/summary.js';
import { ClassInstance, type Identity, type Scope, withBindings } from './class-instance.js';
import { deduceAll, DEDUCED } from './deduction.js';
import type { Entry } from './file-table.js';
import type { Model } from './model.js';
import { homeNamespace } from './namespaces.js';
import { standardClass } from './standard-library.js';
import {
  type ClassType,
  classOf,
  type ExternalType,
  keyWithArguments,
  packOf,
  type TemplateType,
  type Type,
  UNKNOWN,
  wrap,
} from './types.js';

type Definition = Entry<ClassDeclaration>;

/** Of a trait that more files specialise, only those are read that mention one of the arguments. */
const MOST_FILES_READ_UNASKED = 6;

/** Each parameter stands for itself. */
export function unboundParameters(
  parameters: readonly TemplateParameter[] = [],
  keyOf = (name: string, i: number): string => name || `#${i}`,
): Map<string, Type> {
  return new Map(
    parameters.map(({ name, isPack }, i) => {
      const parameter: Type = { kind: 'parameter', key: keyOf(name, i) };
      return [name || `#${i}`, isPack ? packOf([wrap('pack', parameter)]) : parameter];
    }),
  );
}

function flatten(bound: Iterable<Type>): Type[] {
  return [...bound].flatMap((type) => (type.kind === 'arguments' ? type.args : type));
}

/** Makes each class once: plain classes, templates as written, and templates with arguments. */
export class Instances {
  count = 0;
  private readonly deferred = new Set<ClassInstance>();
  private readonly patterns = new Map<Definition, Type[]>();
  private readonly made = new Map<ClassDeclaration, Map<string, ClassInstance>>();
  private readonly standard = new Map<string, ClassInstance | undefined>();
  private readonly specialisations = new Map<string, Definition[]>();
  private readonly definitions = new Map<string, Definition | undefined>();

  constructor(private readonly model: Model) {}

  classType(declaration: ClassDeclaration | SimpleDeclaration, scope: Scope, identity: Identity): ClassType {
    const definition = (): ClassInstance | undefined => {
      const found = this.definitionOf(declaration, scope, identity.key);
      return found && this.make(found, identity);
    };
    return { kind: 'class', ...identity, isForward: declaration.kind !== 'class', definition };
  }

  /** A class or a template as its declaration writes it. */
  asWritten({ declaration, scope }: Definition): ClassInstance {
    const { resolver } = this.model;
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
      const bindings = this.bind(declaration.template!, given, scope);
      return bindings
        ? this.model.resolver.resolve(declaration.type, withBindings(scope, bindings))
        : { kind: 'unknown', key: keyWithArguments(name, given) };
    }
    const lacksArguments = given.length < declaration.template!.length;
    const parameters = lacksArguments ? this.withDefaults(template) : declaration.template!;
    const bound = this.bind(parameters, given, scope);
    const args = bound ? flatten(bound.values()) : given;
    const identity = { name, key: keyWithArguments(template.key, args), args };
    let instance: ClassInstance | undefined;
    return { kind: 'class', ...identity, definition: () => (instance ??= bound && this.choose(template, identity)) };
  }

  standardInstance({ name, key, args }: ExternalType): ClassInstance | undefined {
    return remember(this.standard, key, () => {
      const declaration = name.startsWith('std::') ? standardClass(name.slice(5)) : undefined;
      return (
        declaration &&
        new ClassInstance(
          declaration,
          { path: '', namespace: [], bindings: new Map([['Character', args[0] ?? UNKNOWN]]) },
          { name, key, args },
        )
      );
    });
  }

  private make(definition: Definition, identity: Identity): ClassInstance {
    const { declaration, scope } = definition;
    const ofDeclaration = remember(this.made, declaration, () => new Map<string, ClassInstance>());
    // Two copies of one file share a summary, and so a declaration.
    return remember(ofDeclaration, `${identity.key}\0${scope.path}`, () => {
      const instance = new ClassInstance(declaration, scope, identity);
      if (identity.key.includes('<'))
        instance.pattern = () => this.model.classes.declaredBy(declaration, scope.path) ?? instance;
      this.count++;
      return instance;
    });
  }

  private scopeOutOfLine(written: Scope, owner: ClassInstance | undefined, namespace: readonly string[]): Scope {
    return {
      path: written.path,
      namespace: owner?.scope.namespace ?? namespace,
      isInternal: written.isInternal,
      outer: owner && this.model.asSeenFrom(owner.scope, written.path),
    };
  }

  private definitionOf(
    declaration: ClassDeclaration | SimpleDeclaration,
    scope: Scope,
    key: string,
  ): Definition | undefined {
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
        : this.model.namespaces.definitionOf(scope.namespace, declaration.name, scope.path);
      return (
        found &&
        (found.declaration.qualifier
          ? { ...found, scope: this.scopeOutOfLine(found.scope, owner, scope.namespace) }
          : found)
      );
    });
  }

  private nestedDefinition(owner: ClassInstance, name: string): Definition | undefined {
    const { codebase, files } = this.model;
    const paths = codebase
      .filesWith(Role.declares, name)
      .filter((path) => codebase.mayMention(path, owner.declaration.name));
    codebase.prepare(paths);
    const found = paths
      .flatMap((path) => files.named(path, name))
      .filter((entry): entry is Definition => {
        const { declaration, scope } = entry;
        if (declaration.kind !== 'class' || declaration.specialises || !declaration.qualifier) return false;
        return (
          classOf(
            this.model.resolver.resolveName(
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
  private withDefaults({ declaration, scope, key }: TemplateType): TemplateParameter[] {
    const own = declaration.template!;
    if (own.some((parameter) => parameter.default || parameter.isPack) || declaration.kind === 'alias') return own;
    const paths = scope.owner
      ? []
      : [
          scope.path,
          ...this.model.codebase
            .filesWith(Role.declares, declaration.name)
            .filter((path) => this.model.codebase.sees(scope.path, path)),
        ];
    const others = paths.flatMap((path) => this.model.namespaces.entriesIn(path, scope.namespace, declaration.name));
    const hasDefaults = (entry: Entry | undefined): boolean =>
      !!entry?.declaration.template?.some((parameter) => parameter.default);
    const entry = others.find(hasDefaults) ?? this.definitionOf(declaration, scope, key);
    return entry?.declaration.template ?? own;
  }

  private bind(
    parameters: readonly TemplateParameter[],
    given: readonly Type[],
    scope: Scope,
  ): Map<string, Type> | undefined {
    const bindings = new Map<string, Type>();
    for (const [i, { name, isPack, default: fallback }] of parameters.entries()) {
      const argument = isPack
        ? packOf(given.slice(i))
        : (given[i] ?? (fallback && this.model.resolver.resolve(fallback, withBindings(scope, new Map(bindings)))));
      if (!argument || argument.kind === 'pack') return undefined;
      bindings.set(name || `#${i}`, argument);
    }
    return bindings;
  }

  /** The specialisation that the arguments select, or the primary template; undefined where that cannot be told. */
  private choose(template: TemplateType, identity: Identity): ClassInstance | undefined {
    const matches = [];
    for (const candidate of this.specialisationsOf(template, identity.args)) {
      const patterns = this.patternOf(template, candidate, DEDUCED);
      const bindings = new Map<string, Type>();
      const verdict = deduceAll(patterns, identity.args, bindings);
      if (verdict === 'different') continue;
      if (verdict === 'unknown' || candidate.declaration.isConstrained) return undefined;
      matches.push({ candidate, patterns, bindings });
    }
    const best = matches.find((one, _, all) =>
      all.every(
        (other) =>
          other === one || deduceAll(other.patterns, this.patternOf(template, one.candidate, ''), new Map()) === 'same',
      ),
    );
    if (best)
      return this.make({ ...best.candidate, scope: withBindings(best.candidate.scope, best.bindings) }, identity);
    const primary =
      matches.length || template.declaration.kind === 'alias'
        ? undefined
        : this.definitionOf(template.declaration, template.scope, template.key);
    const bindings = primary && this.bind(primary.declaration.template ?? [], identity.args, primary.scope);
    return bindings && this.make({ ...primary, scope: withBindings(primary.scope, bindings) }, identity);
  }

  private patternOf(template: TemplateType, candidate: Definition, marker: string): Type[] {
    const compute = (): Type[] => {
      const { declaration, scope } = candidate;
      const written = this.model.resolver.resolveAll(
        declaration.specialises!,
        withBindings(
          scope,
          unboundParameters(declaration.template, (name) => marker + name),
        ),
      );
      const bound =
        written.length < template.declaration.template!.length
          ? this.bind(this.withDefaults(template), written, template.scope)
          : undefined;
      return bound ? flatten(bound.values()) : written;
    };
    return marker ? remember(this.patterns, candidate, compute) : compute();
  }

  private specialisationsOf({ declaration: { name }, scope, key }: TemplateType, args: readonly Type[]): Definition[] {
    const { codebase, namespaces } = this.model;
    const isSpecialisation = (entry: Entry): entry is Definition =>
      entry.declaration.kind === 'class' && !!entry.declaration.specialises;
    const definedIn = (path: string): Definition[] =>
      remember(this.specialisations, `${key}\0${scope.path}\0${path}`, () => {
        const entries = scope.owner
          ? scope.owner.membersNamed(name).map(({ declaration }) => ({ declaration, scope }))
          : namespaces.entriesIn(path, scope.namespace, name);
        return entries
          .filter(isSpecialisation)
          .map((entry) => (scope.owner ? entry : { ...entry, scope: { ...entry.scope, namespace: scope.namespace } }));
      });
    if (scope.owner) return definedIn(scope.path);
    const all = codebase.filesWith(Role.specialises, name);
    const words = wordsIn(
      args
        .map((each) => each.key)
        .join()
        .replace(/\w+::/g, ''),
    );
    const mayMatch = (path: string): boolean =>
      codebase.filesWith(Role.specialisesBroadly, name).includes(path) ||
      words.some((word) => !KEYWORDS.has(word) && codebase.mayMention(path, word));
    const paths = (all.length > MOST_FILES_READ_UNASKED ? all.filter(mayMatch) : all).filter((path) =>
      this.model.mayName(path, name, scope),
    );
    codebase.prepare(paths);
    return unique([scope.path, ...paths]).flatMap(definedIn);
  }
}
