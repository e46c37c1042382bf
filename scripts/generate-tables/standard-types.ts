// The standard library's classes as the standard has them. What one implementation keeps under reserved names is
// folded in where a program can see it, and otherwise left out or unknown.
import { STANDARD_CLASSES } from '../../src/cpp/libraries/standard-library.js';
import { tokenize } from '../../src/cpp/preprocess/tokens.js';
import { readTypeLeniently } from '../../src/cpp/syntax/repairs.js';
import type { ClassDeclaration, Declaration, NameRef, TypeRef } from '../../src/cpp/syntax/summary.js';
import type { Found } from './headers.js';
import { nameOf, publicTypes } from './units.js';

const UNKNOWN: TypeRef = { kind: 'opaque', text: '?' };
const MOST_ALIAS_STEPS = 8;

/** What the standard says a member type is, for where the implementation computes it. */
const MEMBER_TYPES: Record<string, string> = {
  reference: 'value_type&',
  const_reference: 'const value_type&',
  pointer: 'value_type*',
  const_pointer: 'const value_type*',
  size_type: 'size_t',
  difference_type: 'ptrdiff_t',
  hasher: '_Hash',
  key_equal: '_Pred',
  allocator_type: '_Alloc',
  element_type: '_Tp',
  'unique_ptr::pointer': '_Tp*',
  ...Object.fromEntries(
    ['unordered_', 'unordered_multi'].flatMap((family) => [
      [`${family}map::key_type`, '_Key'],
      [`${family}map::mapped_type`, '_Tp'],
      [`${family}map::value_type`, 'pair<const _Key, _Tp>'],
      [`${family}set::key_type`, '_Value'],
      [`${family}set::value_type`, '_Value'],
    ]),
  ),
};

const isReserved = (name: string): boolean => name.startsWith('_');
const parsed = (text: string): TypeRef => readTypeLeniently(tokenize(text));

/** A copy in which `replace` has seen each named type, the inner ones first. */
function mapNames<Value>(value: Value, replace: (name: NameRef) => TypeRef | undefined): Value {
  return JSON.parse(JSON.stringify(value), (_, each: TypeRef | null) =>
    each?.kind === 'named' ? (replace(each.name) ?? each) : each,
  ) as Value;
}

function substituted<Value>(value: Value, types: ReadonlyMap<string, TypeRef>): Value {
  return mapNames(value, ([first, ...rest]) => {
    const type = first!.args ? undefined : types.get(first!.name);
    if (!type || !rest.length) return type;
    return type.kind === 'named' ? { kind: 'named', name: [...type.name, ...rest] } : UNKNOWN;
  });
}

function withoutReservedAliases(declaration: ClassDeclaration): ClassDeclaration {
  const aliases = new Map(
    declaration.members.flatMap((each) =>
      each.kind === 'alias' && isReserved(each.name) && !each.template ? [[each.name, each.type] as const] : [],
    ),
  );
  let { members } = declaration;
  for (let step = 0; step < MOST_ALIAS_STEPS; step++) members = substituted(members, aliases);
  return { ...declaration, members };
}

/** Takes in what the class inherits, or names in a using-declaration, from bases with reserved names. */
function flattened(written: ClassDeclaration, classes: ReadonlyMap<string, ClassDeclaration>): ClassDeclaration {
  const declaration = withoutReservedAliases(written);
  const own = declaration.members.filter(({ kind }) => kind !== 'using');
  const usings = new Map(declaration.members.filter(({ kind }) => kind === 'using').map((each) => [each.name, each]));
  const result: ClassDeclaration = { ...declaration, bases: [], members: [...own] };
  for (const base of declaration.bases) {
    const { name, args = [] } = base.type.kind === 'named' ? base.type.name.at(-1)! : { name: '_' };
    if (STANDARD_CLASSES.has(name) && name !== declaration.name) {
      if (base.access === 'public') result.bases.push(base);
      continue;
    }
    const found = name === declaration.name ? undefined : classes.get(name);
    if (!found) continue;
    const bindings = new Map(found.template?.map((parameter, i) => [parameter.name, args[i] ?? UNKNOWN]));
    const inner = substituted(flattened(found, new Map([...classes].filter(([other]) => other !== name))), bindings);
    if (base.access === 'public') result.bases.push(...inner.bases);
    for (const member of inner.members) {
      const using = usings.get(member.name);
      const isInherited = base.access === 'public' && !own.some((each) => each.name === member.name);
      if (member.name.replace('~', '') !== name && member.name !== 'operator=' && (using || isInherited))
        result.members.push({ ...member, access: (using ?? member).access });
    }
  }
  const isMissing = (name: string): boolean => !isReserved(name) && !result.members.some((each) => each.name === name);
  result.gaps = [...usings.keys()].filter(isMissing).map((name) => ({ line: 0, words: [name] }));
  return result;
}

/** Template parameters lose their underscore, and any other reserved name makes its type unknown. */
function withPlainNames<Kind extends Declaration>(declaration: Kind, outer: readonly string[]): Kind {
  const parameters = [...outer, ...(declaration.template ?? []).map(({ name }) => name)];
  const plain = (name: string): string => name.replace(/^_+/, '');
  const renamed = mapNames({ ...declaration, members: undefined, requires: undefined }, ([first, ...rest]) => {
    const isParameter = parameters.includes(first!.name);
    const name = [isParameter ? { ...first!, name: plain(first!.name) } : first!, ...rest];
    const isOpen = name.some((part) => isReserved(part.name) || JSON.stringify(part.args ?? []).includes('"?"'));
    return isOpen ? UNKNOWN : { kind: 'named', name };
  });
  const template = renamed.template?.map((parameter) => ({ ...parameter, name: plain(parameter.name) }));
  return {
    ...renamed,
    template,
    ...(declaration.kind === 'class' && { members: visibleMembers(declaration, parameters) }),
  };
}

function visibleMembers(owner: ClassDeclaration, parameters: readonly string[]): Declaration[] {
  return owner.members
    .filter(({ name, access }) => access !== 'private' && !/^~?_|^operator _/.test(name))
    .map((member) => {
      const plain = withPlainNames(member, parameters);
      if (member.kind !== 'alias' || plain.kind !== 'alias') return plain;
      if (member.name.endsWith('iterator')) return { ...plain, type: UNKNOWN };
      // `vector<bool>` has a class of its own for a reference.
      const isPlain = !owner.specialises || member.name.endsWith('_type');
      const said = MEMBER_TYPES[`${owner.name}::${member.name}`] ?? (isPlain ? MEMBER_TYPES[member.name] : undefined);
      return plain.type.kind === 'opaque' && said
        ? withPlainNames({ ...member, type: parsed(said) }, parameters)
        : plain;
    });
}

export function standardTypes(found: Found[]): Found[] {
  // Inline namespaces with reserved names hold versions of the ABI.
  const inStd = found
    .filter(({ namespace }) => namespace[0] === 'std')
    .map(({ namespace, declaration }) => ({
      namespace: namespace.slice(1).filter((part) => !isReserved(part)),
      declaration,
    }));
  const types = publicTypes(inStd);
  const classes = new Map<string, ClassDeclaration>();
  for (const { declaration } of types.toReversed())
    if (declaration.kind === 'class' && !declaration.specialises) classes.set(declaration.name, declaration);
  return types
    .filter((each) => STANDARD_CLASSES.has(nameOf(each)) && /^(?:class|forward)$/.test(each.declaration.kind))
    .map(({ namespace, declaration }) => ({
      namespace: ['std', ...namespace],
      declaration: withPlainNames(declaration.kind === 'class' ? flattened(declaration, classes) : declaration, []),
    }));
}
