// From a library's declarations to a table's units, which hold facts only: no body, value, comment or place.
import type { ClassDeclaration, Declaration, FileSummary } from '../../src/cpp/syntax/summary.js';
import type { Unit } from '../../src/repository/project/table-file.js';
import { groupBy, unique, uniqueBy, wordSet } from '../../src/support/collections.js';
import type { Found } from './headers.js';

const LEFT_OUT = wordSet('body initializer localScope end closingBrace friendFunctions enumerators value');
const LINES = wordSet('line firstLine lastLine closingLine');
const TYPE_KINDS = wordSet('class forward alias enum enumerator using');
/** They are chosen by `sizeof`, which the reader leaves open. `externalType` knows them. */
const SIZED_INTEGERS = wordSet('qsizetype qintptr quintptr qptrdiff');

export const nameOf = ({ namespace, declaration }: Found): string => [...namespace, declaration.name].join('::');

function factsOf(declaration: Declaration): Declaration {
  const json = JSON.stringify(declaration, (key, value: unknown) => {
    if (key === 'parameters')
      return (value as object[]).map((each) =>
        'kind' in each ? each : { ...each, name: undefined, default: undefined },
      );
    return LEFT_OUT.has(key) ? undefined : LINES.has(key) ? 0 : value;
  });
  return JSON.parse(json) as Declaration;
}

/** Moves `class Outer::Inner {}` into `Outer`, in the place of its declaration there. */
function nest(inner: ClassDeclaration, classes: readonly Declaration[]): void {
  for (const outer of classes) {
    if (outer.kind !== 'class' || outer.name !== inner.qualifier!.at(-1)!.name || outer.template) continue;
    outer.members = outer.members.map((member) =>
      member.kind === 'forward' && member.name === inner.name
        ? { ...inner, qualifier: undefined, access: member.access }
        : member,
    );
  }
}

export function publicTypes(found: Found[]): Found[] {
  const types = found.filter(
    ({ namespace, declaration: { kind, name } }) =>
      TYPE_KINDS.has(kind) && namespace[0] !== 'std' && !SIZED_INTEGERS.has(name),
  );
  const declarations = types.map(({ declaration }) => declaration);
  const isNested = (each: Declaration): each is ClassDeclaration => each.kind === 'class' && !!each.qualifier;
  for (const inner of declarations.filter(isNested)) nest(inner, declarations);
  return types.filter(({ declaration }) => !isNested(declaration));
}

/** One declaration of a name, and then its specialisations. Default template arguments may stand on any of them. */
function merged(all: Found[]): Found[] {
  const isSpecialisation = ({ declaration }: Found): boolean =>
    declaration.kind === 'class' && !!declaration.specialises;
  const specialisations = uniqueBy(all.filter(isSpecialisation), ({ declaration }) =>
    JSON.stringify((declaration as ClassDeclaration).specialises),
  );
  const others = all.filter((each) => !isSpecialisation(each));
  const primary = others.find(({ declaration }) => declaration.kind !== 'forward') ?? (specialisations[0] && others[0]);
  if (!primary) return [];
  primary.declaration.template?.forEach((parameter, i) => {
    parameter.default ??= others.map(({ declaration }) => declaration.template?.[i]?.default).find(Boolean);
  });
  return [primary, ...specialisations];
}

export function unitsOf(found: Found[]): Unit[] {
  const byName = [...groupBy(found, nameOf).values()].map(merged).filter((each) => each.length);
  const unitOf = (each: Found[]): string =>
    each.at(-1)!.declaration.kind === 'class' ? nameOf(each[0]!) : `${each[0]!.namespace.join('::')}::`;
  return [...groupBy(byName, unitOf).values()].map((groups) => {
    const members = groups.flat();
    const declarations = members.map(({ declaration }) => factsOf(declaration));
    const summary: FileSummary = {
      blocks: [{ path: members[0]!.namespace, isInternal: false, declarations, usingDirectives: [], includes: [] }],
      inlineNamespaces: [],
    };
    return { names: unique(members.map(nameOf)), summary };
  });
}
