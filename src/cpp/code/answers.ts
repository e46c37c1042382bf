import type { Definitions } from '../classes/definitions.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import type { SpecialMembers } from '../classes/special-members.js';
import type { Codebase } from '../names/codebase.js';
import type { Candidate } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';
import { addressAmong } from '../overloads/addresses.js';
import { all, type Call, type Callable, presumedCallee, type Resolution } from '../overloads/callable.js';
import type { CandidateParts, CandidateSet } from '../overloads/candidates.js';
import type { Overloads } from '../overloads/overloads.js';
import { canPass } from '../overloads/passing.js';
import { isClass } from '../overloads/standard-conversions.js';
import { has, isField, isMethod, isStatic, type Member, type Method } from '../types/class-instance.js';
import { bare, decayed } from '../types/types.js';
import { isAccessible } from './access.js';
import { lvalue } from './builtin-operators.js';
import type { OperatorCall } from './call-sites.js';
import type { Expressions } from './expressions.js';
import type { Flow } from './flows.js';
import type { MemberUse } from './member-uses.js';
import type { Members } from './name-meanings.js';
import { hasFallback, hasUnseenCandidates, isWrittenOut, mayBeCalled } from './operator-candidates.js';

export interface AnswerParts extends CandidateParts {
  codebase: Codebase;
  resolver: Resolver;
  definitions: Definitions;
  derivedClasses: DerivedClasses;
  specialMembers: SpecialMembers;
  overloads: Overloads;
  expressions: Expressions;
}

export type Failure = 'ambiguous name' | 'ambiguous call' | 'no match' | 'deleted' | 'inaccessible';

/** What a use means. With `unknown`, code that compiles means `presumed`. */
export type Answer =
  | { kind: 'member'; member: Member }
  | { kind: 'fails'; why: Failure; rivals?: Member[] }
  | { kind: 'unknown'; presumed?: Member };

const UNKNOWN_ANSWER: Answer = { kind: 'unknown' };
const NO_MATCH: Answer = { kind: 'fails', why: 'no match' };

function memberOf({ owner, declaration }: Callable): Method | undefined {
  return owner && { owner, declaration };
}

function isType({ declaration: { kind } }: Member): boolean {
  return kind === 'class' || kind === 'forward' || kind === 'alias' || kind === 'enum';
}

/** [temp.local]: the injected names of one template's instantiations may all stand for that template. */
function nameOneTemplate(candidates: readonly Candidate[]): boolean {
  return candidates.every(
    ({ owner, declaration }) =>
      owner.declaration.name === declaration.name && owner.isTemplated && owner.name === candidates[0]!.owner.name,
  );
}

export function meantBy(answer: Answer | undefined): Member | undefined {
  return answer?.kind === 'member' ? answer.member : answer?.kind === 'unknown' ? answer.presumed : undefined;
}

/** Says what the compiler makes of a use: lookup, then overload resolution, then access. */
export class Answers {
  constructor(private readonly parts: AnswerParts) {}

  /** Other members may be given, to ask what it would mean among those. */
  of(use: MemberUse, members = use.members()): Answer {
    const { role } = use;
    if (!members || members.lookup.isUncertain || !members.lookup.candidates.length) return UNKNOWN_ANSWER;
    const { candidates, isAmbiguous } = members.lookup;
    if (role.kind === 'conversion') return this.checked(use, members, this.ofConversion(role.flow, members));
    if (role.kind === 'operator' && role.operator.name !== use.name && isWrittenOut(this.parts, role.operator, members))
      return UNKNOWN_ANSWER;
    // Before `::`, lookup passes over all but types.
    if (role.kind === 'name' && role.isQualifier && !candidates.every(isType)) return UNKNOWN_ANSWER;
    if (isAmbiguous && nameOneTemplate(candidates)) return UNKNOWN_ANSWER;
    if (isAmbiguous) return { kind: 'fails', why: 'ambiguous name' };
    const answer = candidates.some(isMethod) ? this.ofFunctions(use, members) : this.ofOther(use, candidates);
    return answer.kind === 'fails' && this.hasGuessedArgument(use)
      ? UNKNOWN_ANSWER
      : this.checked(use, members, answer);
  }

  /** A name that no included file declares is taken for the nearest class of that name, which proves nothing. */
  private hasGuessedArgument({
    role,
    place: {
      definition: { path },
    },
  }: MemberUse): boolean {
    const { codebase, expressions } = this.parts;
    const args = role.kind === 'call' ? role.args : role.kind === 'operator' ? role.operator.args : [];
    return args.some((each) => {
      const type = expressions.typeOf(each);
      const plain = type && decayed(type);
      const named = plain && bare(plain.kind === 'pointer' ? plain.of : plain);
      const owner = named?.kind === 'class' && !named.isForward ? named.definition() : undefined;
      return !!owner && !owner.isBuiltIn && owner.path !== path && !codebase.sees(path, owner.path);
    });
  }

  private checked(use: MemberUse, members: Members, answer: Answer): Answer {
    const { lookup, object } = members;
    if (answer.kind !== 'member') return answer;
    const { member } = answer;
    if (isMethod(member) && has(member, 'deleted')) return { kind: 'fails', why: 'deleted' };
    const { owner, declaration } = use.place.definition;
    if (use.role.kind === 'call' && isMethod(member) && !object && !isStatic(member))
      return owner || declaration.qualifier ? { kind: 'unknown', presumed: member } : NO_MATCH;
    const found = lookup.candidates.filter(
      (each) => each.declaration === member.declaration && each.owner === member.owner,
    );
    const isBarred = found.length && found.every((each) => isAccessible(this.parts, each, members, use) === false);
    return isBarred ? { kind: 'fails', why: 'inaccessible' } : answer;
  }

  private ofOther({ role, form }: MemberUse, candidates: readonly Candidate[]): Answer {
    const member = candidates.find((each) => !isType(each)) ?? candidates[0]!;
    if (member.declaration.kind === 'using') return UNKNOWN_ANSWER;
    if (role.kind === 'name') return isType(member) ? { kind: 'member', member } : UNKNOWN_ANSWER;
    if (isType(member))
      return form === 'object' ? NO_MATCH : role.kind === 'call' ? { kind: 'member', member } : UNKNOWN_ANSWER;
    if (role.kind !== 'call') return { kind: 'member', member };
    const isCallable = isField(member) && mayBeCalled(this.parts, this.parts.resolver.typeOfField(member));
    return isCallable ? { kind: 'member', member } : NO_MATCH;
  }

  private ofFunctions({ role }: MemberUse, members: Members): Answer {
    const set = this.parts.expressions.sites.memberCandidates(members);
    switch (role.kind) {
      case 'call':
      case 'allocation': {
        const call = role.call();
        return call
          ? this.ofCall(set, { ...call, object: members.object ?? lvalue(members.naming.type) })
          : UNKNOWN_ANSWER;
      }
      case 'operator':
        return this.ofOperator(role.operator, set, members);
      case 'address':
        return this.answerOf(addressAmong(this.parts, set, role.isDeduced ? 'auto' : role.target()));
      case 'value':
        return role.isOperand && !set.functions.some((each) => isStatic(memberOf(each)!)) ? NO_MATCH : UNKNOWN_ANSWER;
      default:
        return UNKNOWN_ANSWER;
    }
  }

  private ofCall(set: CandidateSet, call: Call): Answer {
    const { overloads, definitions } = this.parts;
    const resolution = overloads.resolve(set, call);
    // A definition outside the class may add default arguments.
    const mayHaveMoreDefaults = (each: Callable): boolean =>
      each.declaration.parameters.length > call.args.length &&
      !each.declaration.parameters[call.args.length]!.hasDefault &&
      !each.declaration.body &&
      !!definitions.ofMethod(memberOf(each)!)?.declaration.parameters[call.args.length]?.hasDefault;
    return resolution.kind === 'none' && set.functions.some(mayHaveMoreDefaults)
      ? UNKNOWN_ANSWER
      : this.answerOf(resolution, call);
  }

  private answerOf(resolution: Resolution, call?: Call): Answer {
    if (resolution.kind === 'none') return NO_MATCH;
    if (resolution.kind === 'ambiguous')
      return {
        kind: 'fails',
        why: 'ambiguous call',
        rivals: resolution.candidates.flatMap((each) => memberOf(each) ?? []),
      };
    const callee = presumedCallee(resolution);
    const member = callee && memberOf(callee);
    if (!member || resolution.kind !== 'function') return { kind: 'unknown', presumed: member };
    const parameters = call ? this.parts.overloads.parametersOf(resolution.callee) : [];
    const isPassed =
      !resolution.hasAmbiguousArgument &&
      all((call?.args ?? []).map((each, i) => canPass(this.parts, each, parameters[i])));
    return isPassed
      ? { kind: 'member', member }
      : isPassed === false
        ? NO_MATCH
        : { kind: 'unknown', presumed: member };
  }

  private ofOperator(operator: OperatorCall, own: CandidateSet, members: Members): Answer {
    const { expressions, overloads } = this.parts;
    const free = expressions.sites.freeOperators(operator);
    const call = { ...expressions.sites.callOfOperator(operator), object: members.object };
    const set = { functions: [...own.functions, ...free.functions], isOpen: own.isOpen || free.isOpen };
    if (hasUnseenCandidates(this.parts, operator, members)) return UNKNOWN_ANSWER;
    const answer = this.answerOf(overloads.resolve(set, call, true), call);
    return answer.kind === 'fails' && hasFallback(this.parts, operator, members) ? UNKNOWN_ANSWER : answer;
  }

  private ofConversion({ target, how }: Flow, { object, lookup }: Members): Answer {
    const type = target();
    // Assignment to a class, and its direct initialisation, choose among its own functions first.
    if (!type || !object || (isClass(bare(type)) && how !== 'copy' && how !== 'argument' && how !== 'return'))
      return UNKNOWN_ANSWER;
    if (this.parts.overloads.standard.isRelated(object.type, bare(type)) !== false) return UNKNOWN_ANSWER;
    const isDirect = how === 'direct' || how === 'cast' || how === 'condition';
    const answer = this.answerOf(this.parts.overloads.conversionTo(object, bare(type), { isDirect }));
    const isOfName = (member: Member): boolean =>
      lookup.candidates.some(({ declaration }) => declaration === member.declaration);
    if (answer.kind !== 'fails') return answer;
    if (answer.rivals)
      return answer.rivals.some(isOfName)
        ? { ...answer, why: lookup.isAmbiguous ? 'ambiguous name' : answer.why }
        : UNKNOWN_ANSWER;
    return bare(type).kind === 'external' || bare(type).key === 'void' ? UNKNOWN_ANSWER : answer;
  }
}
