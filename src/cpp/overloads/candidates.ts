import type { Candidate, MemberLookup } from '../names/member-lookup.js';
import type { Overrides } from '../classes/overrides.js';
import type { Hierarchy } from '../names/hierarchy.js';
import { type ClassInstance, isMethod, type Method } from '../types/class-instance.js';
import { uniqueBy } from '../../support/collections.js';
import { isNonDeduced } from './argument-deduction.js';
import { type Callable, callableOf } from './callable.js';

export interface CandidateParts {
  hierarchy: Hierarchy;
  lookup: MemberLookup;
  overrides: Overrides;
}

export interface CandidateSet {
  functions: Callable[];
  /** Whether there may be others. */
  isOpen: boolean;
}

/** Compilers differ on whether a template hides another with the same parameters and another head. */
function isHidingInDoubt({ declaration: one }: Method, { declaration: other }: Method): boolean {
  const isIndirect = ({ parameters, template = [] }: Method['declaration']): boolean =>
    parameters.some(({ type }) =>
      isNonDeduced(
        type,
        template.map(({ name }) => name),
      ),
    );
  if (!one.template || !other.template || one.qualifiers !== other.qualifiers) return false;
  return one.template.length !== other.template.length || isIndirect(one) || isIndirect(other);
}

/** The functions among what lookup found. A class's own hides one of the same signature that a using-declaration names. */
export function functionsAmong({ overrides }: CandidateParts, found: readonly Candidate[]): CandidateSet {
  const methods = found.filter((candidate): candidate is Candidate & Method => isMethod(candidate));
  let isOpen = methods.length < found.length;
  const functions = methods.flatMap((method, i): Callable[] => {
    if (methods.findIndex((each) => each.declaration === method.declaration && each.owner === method.owner) < i)
      return [];
    const seenIn = method.via.owner;
    const own = method.owner === seenIn ? [] : methods.filter((each) => each.owner === seenIn);
    const verdicts = own.map((each) =>
      isHidingInDoubt(each, method) && overrides.compareParameters(each, method) !== 'different'
        ? 'unknown'
        : overrides.compareSignatures(each, method),
    );
    isOpen ||= !verdicts.includes('same') && verdicts.includes('unknown');
    return verdicts.includes('same') ? [] : [{ ...callableOf(method), seenIn }];
  });
  return { functions, isOpen };
}

/** Those that are declared or inherited. The implicit ones are not among them. */
export function constructorsOf(parts: CandidateParts, owner: ClassInstance): CandidateSet {
  const own = owner.methodsNamed(owner.declaration.name);
  const set: CandidateSet = { functions: own.map(callableOf), isOpen: owner.declaration.gaps.length > 0 };
  for (const { declaration } of owner.members) {
    if (declaration.kind !== 'using') continue;
    const edges = parts.hierarchy.basesOf(owner);
    const isInheriting = declaration.qualifier.at(-1)?.name === declaration.name;
    const named = edges.filter(({ base }) => base?.declaration.name === declaration.name);
    const [edge, other] = named.length || !isInheriting ? named : edges;
    if (!edge) continue;
    const inherited = edge.base && !other ? constructorsOf(parts, edge.base) : { functions: [], isOpen: true };
    set.isOpen ||= inherited.isOpen;
    for (const each of inherited.functions) {
      const method = { owner: each.owner!, declaration: each.declaration };
      if (!own.some((mine) => parts.overrides.compareParameters(mine, method) === 'same')) set.functions.push(each);
    }
  }
  return set;
}

/** The conversion functions of a class and its bases, less the hidden ones. */
export function conversionFunctionsOf(parts: CandidateParts, owner: ClassInstance): CandidateSet {
  const classes = parts.hierarchy.withBases(owner);
  const declared = classes.flatMap((each) => each.methods.filter(({ declaration }) => declaration.isConversion));
  const found = uniqueBy(declared, ({ declaration }) => declaration.name).flatMap(
    ({ declaration }) => parts.lookup.find(owner, declaration.name).candidates,
  );
  const { functions, isOpen } = functionsAmong(parts, found);
  return {
    functions: functions.map((each) => ({ ...each, seenIn: owner })),
    isOpen:
      isOpen ||
      parts.hierarchy.unresolvedBasesOf(owner).length > 0 ||
      classes.some(
        (each) =>
          each.declaration.gaps.length > 0 ||
          (each.name.startsWith('std::') && each !== owner && !/exception|error|enable_shared/.test(each.name)),
      ),
  };
}
