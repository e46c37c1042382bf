import { Role } from '../lexical/facts.js';
import { remember, unique } from '../../support/collections.js';
import type { Code, FieldDeclaration, FunctionDeclaration } from '../syntax/summary.js';
import { type ClassInstance, type Method, type Scope, withBindings } from '../types/class-instance.js';
import { compareLists } from '../types/compare-types.js';
import type { Entry } from '../names/file-table.js';
import { unboundParameters } from '../names/template-parameters.js';
import type { Model } from '../model.js';
import { classOf, decayed } from '../types/types.js';

/** A function's definition or a variable's, with the scope that its code is read in. */
export interface Routine<Kind extends FunctionDeclaration | FieldDeclaration = FunctionDeclaration | FieldDeclaration> {
  declaration: Kind;
  path: string;
  owner: ClassInstance | undefined;
  scope: Scope;
}

export function codeOf(declaration: FunctionDeclaration | FieldDeclaration): Code | undefined {
  return declaration.kind === 'function' ? declaration.body : declaration.initializer;
}

/** Finds where functions are defined, in the class or out of it. */
export class Routines {
  private readonly outOfLine = new Map<ClassInstance, Routine<FunctionDeclaration>[]>();

  constructor(private readonly model: Model) {}

  /** The test comes first, since placing a routine may load other files. */
  inFile(path: string, isWanted: (declaration: FunctionDeclaration | FieldDeclaration) => boolean): Routine[] {
    const members = this.model.classes
      .inFile(path)
      .flatMap(({ declaration, scope }) => declaration.members.map((member) => ({ declaration: member, scope })));
    return [...members, ...this.model.files.of(path).entries].flatMap(({ declaration, scope }) =>
      (declaration.kind === 'function' || declaration.kind === 'field') && isWanted(declaration)
        ? this.place({ declaration, scope })
        : [],
    );
  }

  /** Every member function of the class that the repository defines, `= default` included. */
  ofClass(owner: ClassInstance): Routine<FunctionDeclaration>[] {
    const inline = owner.methods.filter(({ declaration }) => declaration.body);
    return [
      ...inline.map(({ declaration }) => this.place({ declaration, scope: owner.scope })),
      ...this.definedOutside(owner.pattern()),
    ];
  }

  /** Undefined where there is none, or more than one. */
  definitionOf(method: Method): Routine<FunctionDeclaration> | undefined {
    const { owner, declaration } = method;
    if (declaration.body || declaration.specifiers.includes('defaulted'))
      return this.place({ declaration, scope: owner.scope });
    const isAlike = (other: FunctionDeclaration): boolean =>
      other.name === declaration.name &&
      other.qualifiers === declaration.qualifiers &&
      other.parameters.length === declaration.parameters.length;
    const declared = this.model.overrides.parametersOf({ owner: owner.pattern(), declaration });
    const matching = this.definedOutside(owner.pattern()).filter((routine) => {
      if (!isAlike(routine.declaration)) return false;
      const written = routine.declaration.parameters.map(({ type }) =>
        decayed(this.model.resolver.resolve(type, routine.scope)),
      );
      return compareLists(declared, written) !== 'different';
    });
    return matching.length === 1 ? matching[0] : undefined;
  }

  place<Kind extends FunctionDeclaration | FieldDeclaration>({ declaration, scope }: Entry<Kind>): Routine<Kind> {
    const bindings = unboundParameters(declaration.template);
    const named =
      declaration.qualifier &&
      classOf(this.model.resolver.resolveName(declaration.qualifier, withBindings(scope, bindings)));
    const owner = named ? named.pattern() : scope.owner;
    const around = named ? this.model.asSeenFrom(owner!.scope, scope.path) : scope;
    const local = declaration.kind === 'function' ? declaration.localScope : undefined;
    const namespace = local ? [...scope.namespace, local] : around.namespace;
    return { declaration, path: scope.path, owner, scope: { path: scope.path, namespace, bindings, outer: around } };
  }

  private definedOutside(owner: ClassInstance): Routine<FunctionDeclaration>[] {
    return remember(this.outOfLine, owner, () => {
      const { codebase, files } = this.model;
      const { name } = owner.declaration;
      const paths = owner.isStandard
        ? []
        : unique([
            owner.path,
            ...codebase
              .filesWith(Role.implements, name)
              .filter((path) => this.model.mayName(path, name, owner.headScope)),
          ]);
      codebase.prepare(paths);
      const entries = paths.flatMap((path) => files.of(path).entries);
      return entries
        .flatMap(({ declaration, scope }) =>
          declaration.kind === 'function' && declaration.qualifier?.at(-1)?.name === name
            ? this.place({ declaration, scope })
            : [],
        )
        .filter((routine) => routine.owner === owner);
    });
  }
}

/** The line of the body's closing brace, or of the declaration's end. */
export function lastLineOf({ body, lastLine }: FunctionDeclaration): number {
  return body ? body.line + body.text.split('\n').length - 1 : lastLine;
}
