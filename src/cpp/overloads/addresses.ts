import type { Hierarchy } from '../names/hierarchy.js';
import { isStatic } from '../types/class-instance.js';
import { compareLists } from '../types/compare-types.js';
import { bare, classOf, type Type } from '../types/types.js';
import { arityOf, type Callable, type Resolution, type Truth } from './callable.js';
import type { CandidateSet } from './candidates.js';
import type { Overloads } from './overloads.js';
import { isSame } from './standard-conversions.js';

const UNKNOWN: Resolution = { kind: 'unknown', candidates: [] };

function theOne(candidates: Callable[]): Resolution {
  if (candidates.length > 1) return { kind: 'ambiguous', candidates };
  return candidates[0] ? { kind: 'function', callee: candidates[0] } : { kind: 'none' };
}

/** [over.over]: the member function whose address initialises the target. */
export function addressAmong(
  { hierarchy, overloads }: { hierarchy: Hierarchy; overloads: Overloads },
  { functions: declared, isOpen }: CandidateSet,
  target: Type | 'auto' | undefined,
): Resolution {
  // A template is chosen only where no other function matches.
  const functions = declared.filter(({ declaration }) => !declaration.template);
  if (isOpen || functions.some(({ declaration }) => declaration.explicitObject || declaration.requires)) return UNKNOWN;
  const pointer = typeof target === 'object' ? bare(target) : undefined;
  if ((pointer?.kind !== 'member-pointer' && pointer?.kind !== 'pointer') || pointer.of.kind !== 'function') {
    if (
      target === 'auto' &&
      !functions.length &&
      declared.every(({ declaration }) => declaration.template!.some((each) => !each.default && !each.isPack))
    )
      return { kind: 'none' };
    const isDecided = functions.length > 1 ? target === 'auto' : functions.length === declared.length;
    return isDecided ? theOne(functions) : UNKNOWN;
  }
  const wanted = pointer.of;
  const verdicts = functions.map((each): Truth => {
    const { declaration } = each;
    const isOfKind = isStatic({ owner: each.owner!, declaration }) === (pointer.kind === 'pointer');
    if (!isOfKind || declaration.isVariadic || declaration.qualifiers !== (wanted.qualifiers ?? '')) return false;
    const parameters = compareLists(overloads.parametersOf(each), wanted.args);
    return parameters === 'unknown'
      ? undefined
      : parameters === 'same' && isSame(overloads.returnTypeOf(each), wanted.of);
  });
  const matching = functions.filter((_, i) => verdicts[i]);
  const mayBeDeduced = ({ declaration }: Callable): boolean =>
    !!declaration.template &&
    (!!declaration.explicitObject ||
      arityOf(declaration).most === Infinity ||
      declaration.parameters.length === wanted.args.length);
  if (verdicts.includes(undefined) || (!matching.length && declared.some(mayBeDeduced))) return UNKNOWN;
  const holder = pointer.kind === 'member-pointer' ? classOf(pointer.args[0]) : undefined;
  const occurrences = holder && matching[0] && hierarchy.ancestorsOf(holder).get(matching[0].owner!);
  // A pointer to member does not convert from a virtual base.
  return theOne(occurrences && !occurrences.nonVirtual ? [] : matching);
}
