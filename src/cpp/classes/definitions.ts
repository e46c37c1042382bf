import { groupBy, remember, unique } from '../../support/collections.js';
import { stemOf } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import { Mention, Role } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import type { Entry, FileTables } from '../names/file-table.js';
import type { Resolver } from '../names/resolver.js';
import { unboundParameters } from '../names/template-parameters.js';
import { mayName } from '../names/visibility.js';
import type { Code, FieldDeclaration, FunctionDeclaration } from '../syntax/summary.js';
import { gistOf } from '../syntax/unexpanded.js';
import { asSeenFrom, type ClassInstance, type Method, type Scope, withBindings } from '../types/class-instance.js';
import { compareLists } from '../types/compare-types.js';
import { classOf, decayed } from '../types/types.js';
import type { Overrides } from './overrides.js';

interface Parts {
  codebase: Codebase;
  files: FileTables;
  resolver: Resolver;
  classes: FileClasses;
  overrides: Overrides;
}

/** A function's definition or a variable's, with the scope that its code is read in. */
export interface Definition<
  Kind extends FunctionDeclaration | FieldDeclaration = FunctionDeclaration | FieldDeclaration,
> {
  declaration: Kind;
  path: string;
  owner: ClassInstance | undefined;
  scope: Scope;
}

export function codeOf(declaration: FunctionDeclaration | FieldDeclaration): Code | undefined {
  return declaration.kind === 'function' ? declaration.body : declaration.initializer;
}

/** Finds where functions are defined, in the class or out of it. */
export class Definitions {
  private readonly outOfLine = new Map<string, Map<ClassInstance | undefined, Definition<FunctionDeclaration>[]>>();
  private readonly ofMethods = new Map<
    ClassInstance,
    Map<FunctionDeclaration, Definition<FunctionDeclaration> | undefined>
  >();
  private readonly definingFiles = new Map<ClassInstance, string[]>();

  constructor(private readonly parts: Parts) {}

  /** The test comes first, since placing a definition may load other files. */
  inFile(path: string, isWanted: (declaration: FunctionDeclaration | FieldDeclaration) => boolean): Definition[] {
    const members = this.parts.classes.inFile(path).flatMap(({ declaration, scope }) =>
      [...declaration.members, ...(declaration.friendFunctions ?? [])].map((member) => ({
        declaration: member,
        scope,
      })),
    );
    return [...members, ...this.parts.files.of(path).entries].flatMap(({ declaration, scope }) =>
      (declaration.kind === 'function' || declaration.kind === 'field') && isWanted(declaration)
        ? this.place({ declaration, scope })
        : [],
    );
  }

  /** Every member function of the class that the repository defines, `= default` included. */
  ofClass(owner: ClassInstance): Definition<FunctionDeclaration>[] {
    const inline = owner.methods.filter(({ declaration }) => declaration.body);
    return [
      ...inline.map(({ declaration }) => this.place({ declaration, scope: owner.scope })),
      ...this.filesDefining(owner)
        .flatMap((path) => this.definedIn(path, owner.pattern()))
        .filter((each) => !each.owner!.isInstantiation),
    ];
  }

  /** Undefined where there is none, or more than one. */
  ofMethod(method: Method): Definition<FunctionDeclaration> | undefined {
    const { owner, declaration } = method;
    if (declaration.body || declaration.specifiers.includes('defaulted'))
      return this.place({ declaration, scope: owner.scope });
    const known = remember(
      this.ofMethods,
      owner,
      () => new Map<FunctionDeclaration, Definition<FunctionDeclaration> | undefined>(),
    );
    return remember(known, declaration, () => this.outOfLineOf(method));
  }

  private outOfLineOf({ owner, declaration }: Method): Definition<FunctionDeclaration> | undefined {
    const isAlike = (other: FunctionDeclaration): boolean =>
      other.name === declaration.name &&
      other.qualifiers === declaration.qualifiers &&
      other.parameters.length === declaration.parameters.length;
    const isOverloaded = owner.methodsNamed(declaration.name).filter((each) => isAlike(each.declaration)).length > 1;
    const isIt = (definition: Definition<FunctionDeclaration>): boolean => {
      if (!isAlike(definition.declaration)) return false;
      // Resolving the parameters may load other files.
      if (!isOverloaded) return true;
      const declared = this.parts.overrides.parametersOf({ owner: owner.pattern(), declaration });
      const written = definition.declaration.parameters.map(({ type }) =>
        decayed(this.parts.resolver.resolve(type, definition.scope)),
      );
      return compareLists(declared, written) !== 'different';
    };
    const findIn = (paths: readonly string[]): Definition<FunctionDeclaration>[] =>
      paths.flatMap((path) => this.definedIn(path, owner.pattern())).filter(isIt);
    // A large class is spread over many files. Only a macro defines a function in one that does not spell its name.
    const { codebase } = this.parts;
    const word = wordsIn(declaration.name)[0] ?? '';
    const all = this.filesDefining(owner);
    const spelled = findIn(
      all.filter(
        (path) =>
          codebase.mayMention(path, word, Mention.asMember) && codebase.mayMention(path, word, Mention.inDeclaration),
      ),
    );
    const matching = spelled.length ? spelled : findIn(all);
    const own = matching.filter((each) => each.owner === owner);
    const [only, other] = own.length ? own : matching.filter((each) => each.owner === owner.pattern());
    return other ? undefined : only;
  }

  place<Kind extends FunctionDeclaration | FieldDeclaration>({ declaration, scope }: Entry<Kind>): Definition<Kind> {
    const bindings = unboundParameters(declaration.template);
    const named =
      declaration.qualifier &&
      classOf(this.parts.resolver.resolveName(declaration.qualifier, withBindings(scope, bindings)));
    // After `template <>`, it is a member of that one instantiation.
    const owner = named ? (declaration.template?.length === 0 ? named : named.pattern()) : scope.owner;
    const around = named ? asSeenFrom(owner!.scope, scope.path) : scope;
    const local = declaration.kind === 'function' ? declaration.localScope : undefined;
    const namespace = local ? [...scope.namespace, local] : around.namespace;
    return { declaration, path: scope.path, owner, scope: { path: scope.path, namespace, bindings, outer: around } };
  }

  private filesDefining(instance: ClassInstance): string[] {
    const { codebase } = this.parts;
    const {
      path: home,
      headScope,
      declaration: { name },
    } = instance.pattern();
    if (instance.isBuiltIn) return [];
    // A member class is named through the class around it, or through an alias of that.
    const around = headScope.owner;
    const spellsOuter = (path: string): boolean =>
      !around ||
      !!around.declaration.macro ||
      codebase.mayMention(path, around.declaration.name) ||
      stemOf(path) === stemOf(home) ||
      codebase.filesWith(Role.aliases, around.declaration.name).length > 0;
    return remember(this.definingFiles, instance.pattern(), () =>
      unique([
        home,
        ...codebase
          .filesWith(Role.implements, name)
          .filter((path) => spellsOuter(path) && mayName(codebase, path, name, headScope)),
      ]),
    );
  }

  /** Hundreds of classes may share a name, so each file's functions are placed once for them all. */
  private definedIn(path: string, owner: ClassInstance): Definition<FunctionDeclaration>[] {
    const { name } = owner.declaration;
    const byOwner = remember(this.outOfLine, `${name} ${path}`, () =>
      groupBy(
        this.parts.files
          .of(path)
          .entries.flatMap(({ declaration, scope }) =>
            declaration.kind === 'function' && declaration.qualifier?.at(-1)?.name === name
              ? this.place({ declaration, scope })
              : [],
          ),
        (definition) => definition.owner?.pattern(),
      ),
    );
    return byOwner.get(owner) ?? [];
  }
}

/** The line of the body's closing brace, or of the declaration's end. */
export function lastLineOf({ body, lastLine }: FunctionDeclaration): number {
  return body ? body.line + gistOf(body).split('\n').length - 1 : lastLine;
}
