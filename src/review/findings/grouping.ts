import type { Severity } from '../../config/config.js';
import type { Use } from '../../cpp/code/index.js';
import { append } from '../../support/collections.js';
import type { Anchor } from '../compare/edits.js';
import type { Found, Target } from '../compare/inspection.js';
import type { Rule } from '../contract/rule.js';

/** A fault with all that is known of it. */
export interface Judged extends Found {
  anchor: Anchor;
  severity: Severity;
  /** Why a true fault is only a note, as a clause. */
  quietBecause?: string | undefined;
  /** In vendored or generated code. */
  isExempt?: true;
  uses: Use[];
  /** Subclasses that have it too. */
  subclasses: Target[];
}

/** The faults of one comment. Those of `leading` share its rule; it speaks for the `absorbed` ones too. */
export interface Group {
  leading: Judged[];
  absorbed: Judged[];
}

const LOUDNESS: Record<Severity, number> = { note: 0, warning: 1, error: 2 };

export function loudestFirst(a: { severity: Severity }, b: { severity: Severity }): number {
  return LOUDNESS[b.severity] - LOUDNESS[a.severity];
}

function placeOf({ anchor: { path, line, side } }: Judged): string {
  return `${path}:${line}:${side}`;
}

function speaksFor(leader: Judged, other: Judged): boolean {
  const { family } = leader.rule;
  if (!family || family !== other.rule.family) return false;
  // A pimpl class's special members are one design, wherever their lines are.
  if (family === 'pimpl') return leader.target.name === other.target.name;
  return (
    placeOf(leader) === placeOf(other) ||
    (leader.rule !== other.rule && other.fault.members.some((member) => leader.fault.members.includes(member)))
  );
}

/** One cause, one comment. A note never displaces a louder finding. */
export function groupByCause(faults: readonly Judged[], rules: readonly Rule[]): Group[] {
  const ordered = faults.toSorted(
    (a, b) =>
      +(a.severity === 'note') - +(b.severity === 'note') ||
      rules.indexOf(a.rule) - rules.indexOf(b.rule) ||
      loudestFirst(a, b),
  );
  const groups = new Map<string, Group>();
  const byBlame = new Map<string, Group>();
  const byClass = new Map<string, { fault: Judged; group: Group }[]>();
  for (const fault of ordered) {
    const key = `${placeOf(fault)} ${fault.rule.id}`;
    // Each subclass may bring the same fault of their base to light, on a line of its own.
    const blame = fault.fault.blames && `${fault.rule.id} ${fault.fault.blames.name} ${fault.fault.key}`;
    const group = groups.get(key) ??
      byBlame.get(blame ?? '') ??
      byClass.get(fault.target.name)?.find((each) => speaksFor(each.fault, fault))?.group ?? {
        leading: [],
        absorbed: [],
      };
    const [leader] = group.leading;
    if (!leader) groups.set(key, group);
    if (blame) byBlame.set(blame, group);
    const leads = !leader || (leader.rule === fault.rule && (fault.severity !== 'note' || leader.severity === 'note'));
    (leads ? group.leading : group.absorbed).push(fault);
    for (const { name } of [fault.target, ...fault.subclasses]) append(byClass, name, { fault, group });
  }
  return [...groups.values()];
}
