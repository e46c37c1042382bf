import { wordSet } from '../../support/collections.js';
import { builtInPath } from '../../support/paths.js';
import type { Access, ClassDeclaration, Declaration, FunctionDeclaration, TypeRef } from '../syntax/summary.js';
import table from './standard-classes.json' with { type: 'json' };

const CLASSES = new Map(Object.entries(table));
const NOWHERE = { line: 0, firstLine: 0, lastLine: 0 };
const SOME_TYPE: TypeRef = { kind: 'opaque', text: '?' };

/** The classes that the table of the standard library holds. Traits, which programs specialise, are not among them. */
export const STANDARD_CLASSES = wordSet(`
  array bitset deque forward_list list map multimap multiset priority_queue queue set span stack valarray vector
  unordered_map unordered_multimap unordered_multiset unordered_set initializer_list iterator allocator
  any complex function integral_constant optional pair reference_wrapper tuple variant
  enable_shared_from_this shared_ptr unique_ptr weak_ptr default_delete pmr::memory_resource
  basic_string basic_string_view char_traits filesystem::path
  ios_base basic_ios basic_streambuf basic_istream basic_ostream basic_iostream
  basic_filebuf basic_ifstream basic_ofstream basic_fstream
  basic_stringbuf basic_istringstream basic_ostringstream basic_stringstream
  locale codecvt codecvt_base collate ctype ctype_base numpunct moneypunct money_base num_get num_put
  exception nested_exception bad_alloc bad_any_cast bad_array_new_length bad_cast bad_exception bad_function_call
  bad_optional_access bad_typeid bad_variant_access bad_weak_ptr logic_error domain_error invalid_argument length_error
  out_of_range future_error runtime_error overflow_error range_error underflow_error system_error
  filesystem::filesystem_error error_category error_code error_condition type_index type_info
  atomic atomic_flag thread jthread mutex recursive_mutex timed_mutex recursive_timed_mutex shared_mutex
  shared_timed_mutex condition_variable condition_variable_any lock_guard unique_lock shared_lock
  future shared_future promise packaged_task`);

export function isTabled(qualifiedName: string): boolean {
  return qualifiedName.startsWith('std::') && STANDARD_CLASSES.has(qualifiedName.slice(5));
}

export function isStandardPath(path: string): boolean {
  return path.startsWith(builtInPath('std', ''));
}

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
