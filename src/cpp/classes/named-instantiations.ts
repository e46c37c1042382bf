import { uniqueBy } from '../../support/collections.js';
import type { Codebase } from '../names/codebase.js';
import { tokensOf } from '../syntax/code-text.js';
import type { Code, FieldDeclaration, FunctionDeclaration, TypeRef } from '../syntax/summary.js';
import { TokenList } from '../syntax/token-list.js';
import { readType } from '../syntax/type-reader.js';
import { roughTextOf } from '../syntax/unexpanded.js';
import { isIdentifier } from '../syntax/words.js';
import type { ClassInstance } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { classOf, isDependent } from '../types/types.js';
import type { Resolver } from '../names/resolver.js';
import type { Definitions } from './definitions.js';

interface Parts {
  codebase: Codebase;
  resolver: Resolver;
  definitions: Definitions;
}

export interface NamedInstantiation {
  instance: ClassInstance;
  path: string;
  line: number;
}

interface Written {
  type: TypeRef;
  line: number;
}

const TEMPLATE_NAME = /\b\w+(?=\s*<)/g;

/** The types of the form `Template<...>` that a variable's name follows. */
function variableTypesIn(code: Code, isWanted: (name: string) => boolean): Written[] {
  if (!roughTextOf(code).match(TEMPLATE_NAME)?.some(isWanted)) return [];
  const list = new TokenList(tokensOf(code));
  return list.tokens.flatMap((token, i) => {
    const end = isIdentifier(token) && list.text(i - 1) !== '::' ? list.nameEnd(i) : i;
    const isVariable = list.text(end - 1) === '>' && isIdentifier(list.tokens[end]);
    return isVariable ? { type: readType(list.slice(i, end)), line: token.line } : [];
  });
}

/**
 * The instantiations that a file's fields and variables name, of templates that derive from their arguments.
 * With `names`, only those that mention one of them.
 */
export function instantiationsIn(parts: Parts, path: string, names?: ReadonlySet<string>): NamedInstantiation[] {
  const isMixin = (name: string): boolean => parts.codebase.isMixin(name, false);
  const isWanted = (type: TypeRef): boolean => {
    if (type.kind === 'const' || type.kind === 'array') return isWanted(type.of);
    const last = type.kind === 'named' ? type.name.at(-1)! : undefined;
    return !!last?.args && isMixin(last.name) && (!names || namesIn(type).some((name) => names.has(name)));
  };
  const writtenIn = (declaration: FunctionDeclaration | FieldDeclaration): Written[] =>
    (declaration.kind === 'field'
      ? [declaration]
      : declaration.body
        ? variableTypesIn(declaration.body, isMixin)
        : []
    ).filter(({ type }) => isWanted(type));
  const found = parts.definitions
    .inFile(path, (declaration) => writtenIn(declaration).length > 0)
    .flatMap(({ declaration, scope }) =>
      writtenIn(declaration).flatMap(({ type, line }) => {
        const resolved = parts.resolver.resolve(type, scope);
        const instance = isDependent(resolved)
          ? undefined
          : classOf(resolved.kind === 'array' ? resolved.of : resolved);
        return instance?.isInstantiation && !instance.isBuiltIn ? { instance, path, line } : [];
      }),
    );
  return uniqueBy(found, ({ instance }) => instance);
}
