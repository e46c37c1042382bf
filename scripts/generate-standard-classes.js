// Writes src/cpp/libraries/standard-classes.json: the names that common standard-library bases declare, as Clang sees them.
// Usage: CXX=clang++ node scripts/generate-standard-classes.js
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const CLASSES =
  `array atomic bad_alloc bad_cast basic_filebuf basic_fstream basic_ifstream basic_ios basic_iostream basic_istream
  basic_istringstream basic_ofstream basic_ostream basic_ostringstream basic_streambuf basic_string basic_string_view basic_stringbuf
  basic_stringstream bitset deque domain_error enable_shared_from_this error_category exception forward_list function
  integral_constant invalid_argument ios_base iterator length_error list logic_error map multimap multiset mutex optional
  out_of_range overflow_error pair priority_queue queue range_error recursive_mutex runtime_error set shared_ptr stack
  system_error thread tuple underflow_error unique_ptr unordered_map unordered_multimap unordered_multiset unordered_set variant
  vector weak_ptr`.split(/\s+/);
const HEADERS =
  `array atomic bitset deque forward_list fstream functional iterator list map memory mutex new optional queue set sstream
  stack stdexcept string system_error thread tuple typeinfo unordered_map unordered_set variant vector`.split(/\s+/);

const dump = execFileSync(
  process.env.CXX ?? 'clang++',
  ['-std=c++20', '-fsyntax-only', '-Xclang', '-ast-dump=json', '-Xclang', '-ast-dump-filter=std', '-x', 'c++', '-'],
  { input: HEADERS.map((header) => `#include <${header}>\n`).join(''), maxBuffer: 2 ** 32 - 1 },
);

const definitions = new Map();
function collect(node) {
  if (
    /^(?:CXXRecord|ClassTemplatePartialSpecialization)Decl$/.test(node.kind) &&
    node.completeDefinition &&
    !definitions.has(node.name)
  )
    definitions.set(node.name, node);
  if (
    node.kind === 'ClassTemplateDecl' ||
    node.kind === 'LinkageSpecDecl' ||
    (node.kind === 'NamespaceDecl' && (node.name === 'std' || node.isInline))
  )
    node.inner?.forEach(collect);
}
for (let start = 0, end; (end = dump.indexOf('\n}', start)) >= 0; start = end + 2)
  collect(JSON.parse(dump.toString('utf8', start, end + 2)));

const baseName = (base) => base.type.qualType.replace(/<.*/s, '').split('::').pop();

/** Each as `access kind name`, and for a function also its least and greatest number of arguments. */
function membersOf(record) {
  const members = [];
  let access = record.tagUsed === 'class' ? 'private' : 'public';
  for (const outer of record.inner ?? []) {
    const node =
      outer.kind === 'FunctionTemplateDecl' ? (outer.inner.find(({ kind }) => kind === 'CXXMethodDecl') ?? {}) : outer;
    if (node.kind === 'AccessSpecDecl') access = node.access;
    if (node.isImplicit || access === 'private' || !/^[a-z]/.test(node.name ?? '') || node.name === 'operator=')
      continue;
    if (node.kind === 'CXXMethodDecl') {
      const parameters = node.inner?.filter(({ kind }) => kind === 'ParmVarDecl') ?? [];
      const least = parameters.filter(({ init, isParameterPack }) => !init && !isParameterPack).length;
      const most = parameters.some(({ isParameterPack }) => isParameterPack) ? '*' : parameters.length;
      const kind = node.pure
        ? 'pure'
        : node.virtual
          ? 'virtual'
          : node.storageClass === 'static'
            ? 'static'
            : 'function';
      members.push(`${access} ${kind} ${node.name} ${least} ${most}`);
    } else if (/Typedef|TypeAlias/.test(node.kind)) members.push(`${access} type ${node.name}`);
    else if (node.kind === 'FieldDecl') members.push(`${access} field ${node.name}`);
  }
  // Public bases that are not in the table belong to the implementation, and their members to the class.
  const hidden = (record.bases ?? []).filter((base) => base.access === 'public' && !CLASSES.includes(baseName(base)));
  const nameOf = (member) => member.split(' ')[2];
  const inherited = hidden.flatMap((base) =>
    definitions.has(baseName(base)) && baseName(base) !== record.name ? membersOf(definitions.get(baseName(base))) : [],
  );
  return [
    ...new Set([...members, ...inherited.filter((member) => !members.some((own) => nameOf(own) === nameOf(member)))]),
  ];
}

const rows = CLASSES.map((name) => {
  const record = definitions.get(name);
  const bases = (record.bases ?? [])
    .filter((base) => CLASSES.includes(baseName(base)))
    .map((base) => `${base.isVirtual ? 'virtual ' : ''}${baseName(base)}`);
  return `  "${name}": ${JSON.stringify({ bases, isPolymorphic: !!record.definitionData.isPolymorphic, members: membersOf(record).join(';') })}`;
});
writeFileSync('src/cpp/libraries/standard-classes.json', `{\n${rows.join(',\n')}\n}\n`);
