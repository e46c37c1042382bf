// Whether a change harms a use: it stops compiling, comes to mean something else, or is new and does not compile.
import { quoted } from '../../support/prose.js';
import type { Candidate } from '../names/member-lookup.js';
import { isMethod, type Member, type Method } from '../types/class-instance.js';
import { describeMember, signatureOf, spellType } from '../types/spelling.js';
import { type Answer, type Answers, type Failure, meantBy } from './answers.js';
import type { MemberUse } from './member-uses.js';

/** Tells a member in any version of its class. */
export function memberKey(member: Member): string {
  const { template, requires } = member.declaration;
  const guards = template && isMethod(member) ? [spellType(member.declaration.returns), JSON.stringify(template)] : [];
  return [member.owner.type.key, signatureOf(member), requires, ...guards].join(' ');
}

function worksAmong(answers: Answers, use: MemberUse, hidden: readonly Member[]): boolean {
  const members = use.members()!;
  const candidates = hidden.map(({ owner, declaration }): Candidate => ({
    owner,
    declaration,
    access: declaration.access,
    via: { owner, declaration },
  }));
  const lookup = { ...members.lookup, candidates, isAmbiguous: false };
  return use.role.kind !== 'conversion' && answers.of(use, { ...members, lookup }).kind !== 'fails';
}

/** Whether it would mean the same after a using-declaration. */
function winsAnyway(answers: Answers, use: MemberUse, chosen: Member, hidden: readonly Member[]): boolean {
  const members = use.members()!;
  const { candidates } = members.lookup;
  const brought = hidden.map(({ owner, declaration }): Candidate => ({ ...candidates[0]!, owner, declaration }));
  const lookup = { ...members.lookup, candidates: [...candidates, ...brought] };
  return meantBy(answers.of(use, { ...members, lookup }))?.declaration === chosen.declaration;
}

/** Which harm is the fault's own. By default, it is an ambiguity. */
export interface Blame {
  /** The members that the name no longer reaches. */
  hidden?: readonly Member[] | undefined;
  failures?: readonly Failure[];
}

/** What happens to the use, or undefined where that is nothing or not known. */
export function harmTo(
  { answers, calls }: { answers: Answers; calls: (method: Method, target: Method) => boolean },
  use: MemberUse,
  { hidden, failures = ['ambiguous name', 'ambiguous call'] }: Blame,
  answerBefore: () => Answer | undefined,
): string | undefined {
  const after = answers.of(use);
  if (after.kind === 'unknown' || (!hidden && (after.kind !== 'fails' || !failures.includes(after.why))))
    return undefined;
  const before = answerBefore();
  if (before?.kind === 'fails') return undefined;
  const meant = meantBy(before);
  const meantHidden = meant && hidden?.find((each) => memberKey(each) === memberKey(meant));
  if (after.kind === 'fails')
    return !hidden || meantHidden || worksAmong(answers, use, hidden)
      ? before
        ? 'no longer compiles'
        : 'does not compile'
      : undefined;
  if (!meantHidden || memberKey(after.member) === memberKey(meantHidden)) return undefined;
  // An overload for a narrower type that passes the call on is meant to take it.
  const isPassedOn = isMethod(after.member) && isMethod(meantHidden) && calls(after.member, meantHidden);
  if (isPassedOn && winsAnyway(answers, use, after.member, hidden!)) return undefined;
  return `now ${isMethod(after.member) && use.role.kind !== 'address' ? 'calls' : 'means'} ${quoted(describeMember(after.member))}`;
}
