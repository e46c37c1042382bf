import type { Definitions } from '../classes/definitions.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import type { SpecialMembers } from '../classes/special-members.js';
import type { Candidate } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';
import { all, type Call, type Callable, callableOf, presumedCallee, type Resolution } from '../overloads/callable.js';
import { type CandidateParts, type CandidateSet, conversionFunctionsOf } from '../overloads/candidates.js';
import type { Overloads } from '../overloads/overloads.js';
import { canPass } from '../overloads/passing.js';
import { isClass, isSame } from '../overloads/standard-conversions.js';
import { has, isField, isMethod, isStatic, type Member, type Method } from '../types/class-instance.js';
import { compareLists } from '../types/compare-types.js';
import { bare, classOf, decayed, type Type, unqualified } from '../types/types.js';
import { isAccessible } from './access.js';
import { lvalue } from './builtin-operators.js';
import type { OperatorCall } from './call-sites.js';
import type { Expressions } from './expressions.js';
import type { Flow } from './flows.js';
import type { MemberUse } from './member-uses.js';
import type { Members } from './name-meanings.js';

export interface AnswerParts extends CandidateParts {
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
    if (role.kind === 'operator' && role.operator.name !== use.name && this.hasOwnOperator(role.operator, members))
      return UNKNOWN_ANSWER;
    // Before `::`, lookup passes over all but types.
    if (role.kind === 'name' && role.isQualifier && !candidates.every(isType)) return UNKNOWN_ANSWER;
    // [temp.local]: the injected names of one template's instantiations may all stand for that template.
    if (
      isAmbiguous &&
      candidates.every(
        ({ owner }) =>
          owner.declaration.name === use.name && owner.name === candidates[0]!.owner.name && owner.isTemplated,
      )
    )
      return UNKNOWN_ANSWER;
    if (isAmbiguous) return { kind: 'fails', why: 'ambiguous name' };
    const answer = candidates.some(isMethod) ? this.ofFunctions(use, members) : this.ofOther(use, candidates);
    return this.checked(use, members, answer);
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
    const type = isField(member) ? decayed(bare(this.parts.resolver.typeOfField(member))) : undefined;
    const isData =
      !type ||
      type.kind === 'builtin' ||
      type.kind === 'enum' ||
      (type.kind === 'pointer' && unqualified(type.of).kind === 'builtin');
    const owner =
      classOf(type) ??
      (type?.kind === 'external' && /^std::(?:basic_string|vector|map)$/.test(type.name) ? 'plain' : undefined);
    const isPlainClass =
      owner === 'plain' ||
      (!!owner && !this.parts.lookup.find(owner, 'operator()').candidates.length && !this.mayConvert(owner));
    return isData || isPlainClass ? NO_MATCH : { kind: 'member', member };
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
        return this.ofAddress(set, role.isDeduced ? undefined : role.target(), role.isDeduced);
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
      all((call?.args ?? []).map((each, i) => canPass(this.parts.specialMembers, each, parameters[i])));
    return isPassed
      ? { kind: 'member', member }
      : isPassed === false
        ? NO_MATCH
        : { kind: 'unknown', presumed: member };
  }

  private mayConvert(owner: Members['naming']): boolean {
    const { functions, isOpen } = conversionFunctionsOf(this.parts, owner);
    return isOpen || functions.some(({ declaration }) => !declaration.specifiers.includes('explicit'));
  }

  /** An operator that is written out is preferred to one that is rewritten. */
  private hasOwnOperator(operator: OperatorCall, { naming }: Members): boolean {
    const { functions, isOpen } = this.parts.expressions.sites.freeOperators(operator);
    return isOpen || functions.length > 0 || this.parts.lookup.find(naming, operator.name).candidates.length > 0;
  }

  /** [over.match.oper], less the built-in and reversed candidates, which leave it unknown where they could matter. */
  private ofOperator(operator: OperatorCall, own: CandidateSet, { naming, object }: Members): Answer {
    const { expressions, overloads, lookup, hierarchy } = this.parts;
    const free = expressions.sites.freeOperators(operator);
    const call = { ...expressions.sites.callOfOperator(operator), object };
    const set = { functions: [...own.functions, ...free.functions], isOpen: own.isOpen || free.isOpen };
    const answer = this.answerOf(overloads.resolve(set, call, true), call);
    const other = operator.args.length === 1 ? expressions.valueOf(operator.args[0]!) : undefined;
    const otherClass = classOf(other?.type);
    const isComparison = /^operator(?:[=!<>]=|<=>|[<>])$/.test(operator.name);
    const reversed =
      isComparison && otherClass
        ? ['operator==', 'operator<=>'].flatMap((name) => lookup.find(otherClass, name).candidates)
        : [];
    const mayBeReversed =
      overloads.resolve(
        {
          functions: reversed.filter((each) => isMethod(each)).map((each) => callableOf(each as Method)),
          isOpen: false,
        },
        { object: other, args: [object] },
      ).kind !== 'none';
    const hasUnseen =
      this.mayConvert(naming) ||
      (!/^operator[([]/.test(operator.name) && hierarchy.withBases(naming).some(({ isStandard }) => isStandard)) ||
      (isComparison && !!other && unqualified(other.type).kind === 'external' && answer.kind === 'fails') ||
      (/^operator[&,=]$/.test(operator.name) &&
        answer.kind === 'fails' &&
        operator.args.length === +(operator.name !== 'operator&'));
    return hasUnseen || (mayBeReversed && answer.kind === 'fails')
      ? { kind: 'unknown', presumed: hasUnseen ? undefined : meantBy(answer) }
      : answer;
  }

  /** [over.over] */
  private ofAddress(
    { functions: declared, isOpen }: CandidateSet,
    target: Type | undefined,
    isDeduced: boolean,
  ): Answer {
    const pointer = target && bare(target);
    const wanted =
      (pointer?.kind === 'member-pointer' || pointer?.kind === 'pointer') && pointer.of.kind === 'function'
        ? pointer.of
        : undefined;
    // A template is chosen only where no other function matches.
    const functions = declared.filter(({ declaration }) => !declaration.template);
    if (isOpen || functions.some(({ declaration }) => declaration.explicitObject || declaration.requires))
      return UNKNOWN_ANSWER;
    if (!wanted && isDeduced && functions.length > 1) return { kind: 'fails', why: 'ambiguous call' };
    if (!wanted)
      return functions[0] && declared.length === 1
        ? { kind: 'member', member: memberOf(functions[0])! }
        : UNKNOWN_ANSWER;
    const { overloads } = this.parts;
    const verdicts = functions.map((each) => {
      const isOfKind =
        !each.declaration.isVariadic &&
        isStatic(memberOf(each)!) === (pointer!.kind === 'pointer') &&
        each.declaration.qualifiers === (wanted.qualifiers ?? '');
      const parameters = isOfKind ? compareLists(overloads.parametersOf(each), wanted.args) : 'different';
      return parameters === 'different'
        ? false
        : parameters === 'same'
          ? isSame(overloads.returnTypeOf(each), wanted.of)
          : undefined;
    });
    const matching = functions.filter((_, i) => verdicts[i]);
    if (verdicts.includes(undefined) || (!matching.length && functions.length < declared.length)) return UNKNOWN_ANSWER;
    const holder = pointer?.kind === 'member-pointer' ? classOf(pointer.args[0]) : undefined;
    const occurrences = holder && matching[0] && this.parts.hierarchy.ancestorsOf(holder).get(matching[0].owner!);
    // A pointer to member does not convert from a virtual base.
    if (occurrences && !occurrences.nonVirtual) return NO_MATCH;
    return this.answerOf(
      matching.length > 1
        ? { kind: 'ambiguous', candidates: matching }
        : matching[0]
          ? { kind: 'function', callee: matching[0] }
          : { kind: 'none' },
    );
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
