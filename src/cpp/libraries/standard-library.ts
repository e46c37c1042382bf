import type { Access, ClassDeclaration, Declaration, FunctionDeclaration, TypeRef } from '../syntax/summary.js';
import table from './standard-classes.json' with { type: 'json' };

const CLASSES = new Map(Object.entries(table));
const NOWHERE = { line: 0, firstLine: 0, lastLine: 0 };
const SOME_TYPE: TypeRef = { kind: 'opaque', text: '?' };

export const STANDARD_CLASS_NAMES: ReadonlySet<string> = new Set(CLASSES.keys());

function functionOf(name: string, access: Access, kind: string, least: number, most: string): FunctionDeclaration {
  const parameters = Array.from({ length: most === '*' ? least : Number(most) }, (_, i) => ({
    type: SOME_TYPE,
    ...(i >= least && { hasDefault: true as const }),
  }));
  const specifiers =
    kind === 'pure' ? (['virtual', 'pure'] as const) : kind === 'virtual' || kind === 'static' ? ([kind] as const) : [];
  return {
    kind: 'function',
    name,
    access,
    ...NOWHERE,
    returns: SOME_TYPE,
    parameters,
    qualifiers: '?',
    specifiers: [...specifiers],
    ...(most === '*' && { isVariadic: true }),
  };
}

function memberOf(row: string): Declaration {
  const [, access, kind, name, least, most] = /^(\w+) (\w+) (.+?)(?: (\d+) (\d+|\*))?$/.exec(row) as unknown as [
    string,
    Access,
    string,
    string,
    string,
    string,
  ];
  if (kind === 'type') return { kind: 'alias', name, access, ...NOWHERE, type: SOME_TYPE };
  if (kind === 'field') return { kind: 'field', name, access, ...NOWHERE, type: SOME_TYPE, specifiers: [] };
  return functionOf(name, access, kind, Number(least), most);
}

/** A standard class with its members' names and numbers of parameters. Their types are unknown. */
export function standardClass(name: string): ClassDeclaration | undefined {
  const row = CLASSES.get(name);
  if (!row) return undefined;
  const bases = row.bases.map((written) => {
    const text = written.replace('virtual ', '');
    const args: TypeRef[] | undefined = text.startsWith('basic_')
      ? [{ kind: 'named', name: [{ name: 'Character' }] }]
      : undefined;
    const type: TypeRef = { kind: 'named', name: [{ name: 'std' }, { name: text, args }] };
    return { type, text, access: 'public' as const, isVirtual: text !== written, ...NOWHERE };
  });
  const members = row.members.split(';').filter(Boolean).map(memberOf);
  if (row.isPolymorphic) members.push(functionOf(`~${name}`, 'public', 'virtual', 0, '0'));
  return {
    kind: 'class',
    key: 'class',
    name,
    access: 'public',
    ...NOWHERE,
    isFinal: false,
    bases,
    members,
    gaps: [],
    closingLine: 0,
  };
}
