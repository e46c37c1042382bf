import { unique } from '../../support/collections.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Access } from '../syntax/summary.js';
import { type BaseEdge, narrower } from '../types/class-instance.js';

interface Parts {
  hierarchy: Hierarchy;
  lookup: MemberLookup;
}

export interface Using {
  text: string;
  access: Access;
}

function usingFor(parts: Parts, { derived, base, specifier }: BaseEdge, name: string): Using | string {
  const { candidates, isAmbiguous, isUncertain } = parts.lookup.find(base!, name);
  const [access, otherAccess] = unique(candidates.map((candidate) => candidate.access));
  if (specifier.type.kind !== 'named') return 'the base has no name to write';
  if (isAmbiguous || isUncertain || !access) return 'it is not certain what the name means in the base';
  if (access === 'private' || otherAccess === 'private') return "one of the base's functions is private";
  if (otherAccess) return 'it would give overloads of different access the same one';
  if (candidates.some(({ owner }) => parts.hierarchy.isRepeated(derived, owner))) return 'the base is inherited twice';
  return { text: `using ${specifier.text}::${name};`, access: narrower(access, specifier.access) };
}

/** The using-declarations that bring in direct bases' functions of one name and keep their access, or what prevents it. */
export function usingsFor(parts: Parts, edges: readonly BaseEdge[], name: string): Using[] | { obstacle: string } {
  const all = edges.map((edge) => usingFor(parts, edge, name));
  const obstacle = all.find((each) => typeof each === 'string');
  return obstacle ? { obstacle } : (all as Using[]);
}
