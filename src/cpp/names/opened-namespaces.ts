// A header that the build generates, such as JUCE's JuceHeader.h, may hold a using-directive that no file here shows.
import { uniqueBy } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import { isStandardName } from '../libraries/external-types.js';
import type { ClassDeclaration, Declaration } from '../syntax/summary.js';
import type { Codebase } from './codebase.js';
import type { FileTables } from './file-table.js';

const HEADER_ENDINGS = ['', '.h', '.hh', '.hpp', '.hxx'];

/** The plain names in a class's base clause, unless they are its own template parameters. */
function baseNamesOf({ bases, template = [] }: ClassDeclaration): string[][] {
  return bases.flatMap(({ type }) => {
    if (type.kind !== 'named' || type.name.slice(0, -1).some(({ args }) => args)) return [];
    const parts = type.name.map(({ name }) => name);
    const isOpen = parts[0] && !isStandardName(parts[0]) && !template.some(({ name }) => name === parts[0]);
    return isOpen && parts[0] !== 'std' ? [parts] : [];
  });
}

/** Where the only class lies that a directive could bring in under this name. */
function namespaceThatFits(parts: string[], from: string, codebase: Codebase, files: FileTables): string[] | undefined {
  for (let length = parts.length; length > 0; length--) {
    const [qualifier, name] = [parts.slice(0, length - 1), parts[length - 1]!];
    const headers = codebase.filesWith(Role.declares, name).filter((path) => !isSourceFile(path));
    const isType = ({ kind }: Declaration): boolean => kind === 'class' || kind === 'alias';
    const fitting = headers
      .flatMap((path) => files.named(path, name))
      .filter(({ declaration, scope }) => isType(declaration) && !scope.isInternal)
      .filter(({ scope }) => `::${scope.namespace.join('::')}`.endsWith(qualifier.map((part) => `::${part}`).join('')));
    const [only, rival] = uniqueBy(fitting, ({ scope }) => scope.namespace.join());
    if (!only) continue;
    const { path, namespace } = only.scope;
    // A wrapper of an outside class often has its name. So it is not one that comes after the file, and the file
    // does not include a missing header of that name.
    const isLater = path === from || codebase.sees(path, from);
    const opened = namespace.slice(0, namespace.length - qualifier.length);
    const hasOwnHeader =
      !codebase.sees(from, path) &&
      HEADER_ENDINGS.some((ending) => codebase.filesWith(Role.includes, name.toLowerCase() + ending).includes(from));
    return rival || isLater || hasOwnHeader || !opened.length ? undefined : opened;
  }
  return undefined;
}

/** The namespaces that something unseen must have opened, since a base in the file can mean nothing else. */
export function namespacesOpenedFor(
  path: string,
  codebase: Codebase,
  files: FileTables,
  isFound: (name: string[], around: readonly string[]) => boolean,
): string[][] {
  const opened = files.of(path).entries.flatMap(({ declaration, scope }) =>
    declaration.kind === 'class' && !declaration.qualifier
      ? baseNamesOf(declaration)
          .filter((name) => !isFound(name, scope.namespace))
          .map((name) => namespaceThatFits(name, path, codebase, files))
      : [],
  );
  return uniqueBy(
    opened.filter((each) => each !== undefined),
    String,
  );
}
