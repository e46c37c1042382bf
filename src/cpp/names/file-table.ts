import { append, remember } from '../../support/collections.js';
import { baseName, isFragment, isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { ClassDeclaration, Declaration, FileSummary } from '../syntax/summary.js';
import type { Scope } from '../types/class-instance.js';
import type { Codebase } from './codebase.js';

/** A declaration outside any class. */
export interface Entry<Kind extends Declaration = Declaration> {
  declaration: Kind;
  scope: Scope;
}

export type ClassEntry = Entry<ClassDeclaration>;

export interface FileTable {
  summary: FileSummary;
  entries: Entry[];
  byName: Map<string, Entry[]>;
  directives: { namespace: readonly string[]; target: readonly string[] }[];
}

/** Each file's declarations by name, placed in their namespaces. */
export class FileTables {
  private readonly tables = new Map<string, FileTable>();

  constructor(private readonly codebase: Codebase) {}

  of(path: string): FileTable {
    return remember(this.tables, path, () => {
      const summary = this.codebase.summaryOf(path);
      const table: FileTable = { summary, entries: [], byName: new Map(), directives: [] };
      const prefix = this.namespaceAround(path);
      for (const block of summary.blocks) {
        const scope: Scope = { path, namespace: [...prefix, ...block.path], isInternal: block.isInternal };
        for (const target of block.usingDirectives) table.directives.push({ namespace: scope.namespace, target });
        for (const declaration of block.declarations) {
          const entry = { declaration, scope };
          table.entries.push(entry);
          append(table.byName, declaration.name, entry);
        }
      }
      return table;
    });
  }

  named(path: string, name: string): readonly Entry[] {
    return this.of(path).byName.get(name) ?? [];
  }

  private isAlwaysEmbedded(path: string): boolean {
    const embedders = this.codebase.filesWith(Role.embeds, baseName(path).toLowerCase());
    return (
      embedders.length > 0 &&
      this.codebase.includersOf(path).every((includer) => embedders.includes(includer) && !isSourceFile(includer))
    );
  }

  private namespaceAround(path: string): readonly string[] {
    const includer =
      (isFragment(path) || this.isAlwaysEmbedded(path)) &&
      this.codebase.summaryOf(path).blocks.some(({ declarations }) => declarations.length)
        ? this.codebase.includersOf(path)[0]
        : undefined;
    const blocks = includer === undefined ? [] : this.codebase.summaryOf(includer).blocks;
    return blocks.find(({ includes }) => includes.includes(path))?.path ?? [];
  }
}
