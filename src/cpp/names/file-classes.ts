import { remember } from '../../support/collections.js';
import type { Failures } from '../../support/failures.js';
import { reasonOf } from '../../support/limits.js';
import { Role } from '../lexical/facts.js';
import type { AliasDeclaration, ClassDeclaration, Declaration } from '../syntax/summary.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import { unqualified } from '../types/types.js';
import type { Codebase } from './codebase.js';
import type { Entry, FileTables } from './file-table.js';
import type { Instances } from './instances.js';
import type { Resolver } from './resolver.js';

interface Parts {
  codebase: Codebase;
  failures: Failures;
  files: FileTables;
  resolver: Resolver;
  instances: Instances;
}

export interface Alias extends Entry<AliasDeclaration> {
  /** Qualified. */
  name: string;
}

interface Contents {
  classes: Map<ClassDeclaration, ClassInstance>;
  aliases: Alias[];
}

/** The classes and aliases of each file. */
export class FileClasses {
  private readonly byFile = new Map<string, Contents>();
  private readonly aliases = new Map<ClassInstance, Alias[]>();

  constructor(private readonly parts: Parts) {}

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
        : unqualified(this.parts.resolver.resolve(declaration.type, scope));
    return type?.kind === 'class' ? type.definition() : undefined;
  }

  /** The aliases outside classes that stand for the class, or for one of its instantiations. */
  aliasesOf(instance: ClassInstance): Alias[] {
    const { codebase } = this.parts;
    return remember(this.aliases, instance.pattern(), () => {
      const found = new Set<Alias>();
      const names = new Set([instance.declaration.name]);
      for (const name of names) {
        for (const alias of codebase.filesWith(Role.aliases, name).flatMap((path) => this.aliasesIn(path))) {
          const { type, name: own } = alias.declaration;
          if (
            type.kind !== 'named' ||
            type.name.at(-1)!.name !== name ||
            this.aliasedBy(alias)?.pattern() !== instance.pattern()
          )
            continue;
          found.add(alias);
          names.add(own);
        }
      }
      return [...found];
    });
  }

  private contentsOf(path: string): Contents {
    const known = this.byFile.get(path);
    if (known) return known;
    const contents: Contents = { classes: new Map(), aliases: [] };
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
        const instance = this.parts.instances.asWritten({ declaration, scope });
        contents.classes.set(declaration, instance);
        for (const member of declaration.members) visit(member, instance.scope);
      } catch (error) {
        this.parts.failures.add(path, `${declaration.name}: ${reasonOf(error)}`);
      }
    };
    for (const { declaration, scope } of this.parts.files.of(path).entries) visit(declaration, scope);
    return contents;
  }
}
