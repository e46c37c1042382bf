import { type ClassType, type ExternalType, lastName, type Type, unqualified, type Verdict } from './types.js';

export function allOf(verdicts: Iterable<Verdict>): Verdict {
  let result: Verdict = 'same';
  for (const verdict of verdicts) {
    if (verdict === 'different') return verdict;
    if (verdict === 'unknown') result = verdict;
  }
  return result;
}

export function compareLists(a: readonly Type[], b: readonly Type[]): Verdict {
  if (a.length !== b.length) return [...a, ...b].some(({ kind }) => kind === 'pack') ? 'unknown' : 'different';
  return allOf(a.map((type, i) => compareTypes(type, b[i]!)));
}

function isOpen(type: Type): boolean {
  return type.kind === 'unknown' || (type.kind === 'external' && !type.isDistinct);
}

/** The integer that a value stands for, where that is known. */
export function numberOf(type: Type): string | undefined {
  return type.kind === 'value' ? (type.number ?? (/^-?\d+$/.test(type.key) ? type.key : undefined)) : undefined;
}

/** Whether an alias from outside the repository could stand for the type. It cannot know the repository's own. */
function mayStandFor(alias: ExternalType, type: Type): boolean {
  // A C library's handle may point to a class that the repository defines.
  if (alias.mayBeMember || type.kind === 'pointer') return true;
  // The generated header that defines a class may name a reference to it too.
  if (type.kind === 'lvalue' && type.of.kind === 'class' && !type.of.definition()) return true;
  if ('of' in type) return mayStandFor(alias, type.of);
  if (type.kind === 'class' || type.kind === 'enum')
    return lastName('name' in type ? type.name : type.key) === lastName(alias.name);
  return type.kind !== 'parameter';
}

function compareNamed(a: ClassType | ExternalType, b: ClassType | ExternalType): Verdict {
  const bothDefined = a.kind === 'class' && b.kind === 'class';
  const [shorter, longer] = a.name.length < b.name.length ? [a.name, b.name] : [b.name, a.name];
  if (a.name !== b.name && (bothDefined || !longer.endsWith(`::${shorter}`))) {
    if (bothDefined) return 'different';
    const external = a.kind === 'external' ? a : (b as ExternalType);
    if (lastName(a.name) === lastName(b.name) || external.mayBeMember) return 'unknown';
    return a.kind === 'class' || b.kind === 'class' || !(isOpen(a) || isOpen(b)) ? 'different' : 'unknown';
  }
  const shared = Math.min(a.args.length, b.args.length);
  const verdict = compareLists(a.args.slice(0, shared), b.args.slice(0, shared));
  // Defaults that cannot be seen may fill the shorter list; members of two instantiations differ in their keys only.
  const mayDiffer =
    a.args.length !== b.args.length ||
    (bothDefined && a.key !== b.key && a.args.every((arg, i) => arg.key === b.args[i]!.key));
  return verdict === 'same' && mayDiffer ? 'unknown' : verdict;
}

export function compareTypes(a: Type, b: Type): Verdict {
  if (a.key === b.key && !a.key.includes('?')) return 'same';
  if (a.kind === 'unknown' || b.kind === 'unknown' || (a.kind === 'pack') !== (b.kind === 'pack')) return 'unknown';
  if ((a.kind === 'class' || a.kind === 'external') && (b.kind === 'class' || b.kind === 'external'))
    return compareNamed(a, b);
  if (a.kind === 'value' && b.kind === 'value') {
    const [one, other] = [numberOf(a), numberOf(b)];
    if (one !== undefined && other !== undefined) return one === other ? 'same' : 'different';
    return one === other ? 'different' : 'unknown';
  }
  if (a.kind !== b.kind) {
    const [open, other] = isOpen(a) ? [a, b] : [b, a];
    if (!isOpen(open))
      return unqualified(a).kind === 'unknown' || unqualified(b).kind === 'unknown' ? 'unknown' : 'different';
    return open.kind !== 'external' || mayStandFor(open, other) ? 'unknown' : 'different';
  }
  if (a.kind === 'array' && 'of' in b) return compareTypes(a.of, b.of) === 'different' ? 'different' : 'unknown';
  if (a.kind === 'function' && b.kind === 'function' && a.qualifiers !== b.qualifiers) return 'different';
  if (!('of' in a || 'args' in a)) return 'different';
  return allOf([
    'of' in a && 'of' in b ? compareTypes(a.of, b.of) : 'same',
    'args' in a && 'args' in b ? compareLists(a.args, b.args) : 'same',
  ]);
}
