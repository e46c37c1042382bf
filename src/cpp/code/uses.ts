import { codeOf, type Definition } from '../classes/definitions.js';
import { arityOf, callableOf } from '../overloads/callable.js';
import { codeMayMention, codeMentions, roughTextOf } from '../syntax/unexpanded.js';
import type { ClassInstance, Field, Method, Scope } from '../types/class-instance.js';
import { type AnswerParts, Answers, meantBy } from './answers.js';
import { alwaysThrows, initializerArguments, neverReturns, onlyReturns } from './body-facts.js';
import { type FileUseParts, FileUses, mentions } from './file-uses.js';
import { type Blame, harmTo } from './harm.js';
import type { MemberUse } from './member-uses.js';
import { ObjectUses } from './object-uses.js';
import { isAfterAccessor } from './text-tests.js';
import { type SearchParts, type Use, UseSearch } from './use-search.js';

export interface HarmQuery extends Blame {
  owner: ClassInstance;
  name: string;
  /** Absent in a scan. */
  before?: { uses: Uses } | undefined;
  /** For a scan, where only a use that does not compile counts, and a working project has next to none. */
  isBrief?: boolean;
}

/** What happens to a use, if anything. */
type Judge = (use: MemberUse) => string | undefined;

/** Finds the code that a fault breaks. */
export class Uses {
  readonly answers: Answers;
  readonly inFiles: FileUses;
  readonly search: UseSearch;
  readonly ofObjects: ObjectUses;

  constructor(private readonly parts: AnswerParts & FileUseParts & SearchParts) {
    this.answers = new Answers(parts);
    this.inFiles = new FileUses(parts);
    this.search = new UseSearch(parts);
    this.ofObjects = new ObjectUses(parts, this.search, (method) => this.isCalled(method));
  }

  /** Whether the name is looked up in the class, or in a subclass that has it from there. */
  reaches(use: MemberUse, owner: ClassInstance): boolean {
    const { hierarchy, lookup } = this.parts;
    const members = use.members();
    const base =
      members && hierarchy.withBases(members.naming).find((each) => each === owner || each.pattern() === owner);
    if (!base) return false;
    if (lookup.passesOn(base, members.naming, use.name)) return true;
    const own = lookup.find(base, use.name).candidates;
    return own.every((each) => members.lookup.candidates.some(({ declaration }) => declaration === each.declaration));
  }

  harmed({ owner, name, before, isBrief, ...blame }: HarmQuery): Use[] {
    const judge = (use: MemberUse): string | undefined =>
      harmTo({ answers: this.answers, calls: (method, target) => this.calls(method, target) }, use, blame, () => {
        const old = before?.uses.inFiles.counterpartOf(use, this.inFiles);
        return old && before!.uses.answers.of(old);
      });
    return isBrief ? this.brieflyOfName(owner, name, judge) : this.ofName(owner, name, judge);
  }

  /** The calls that choose this function and name no class, so that an override would run. */
  callsOf(
    method: Method,
    effect: string,
    isCaller: (owner: ClassInstance | undefined, use: MemberUse) => boolean = () => true,
  ): Use[] {
    const { owner, declaration } = method;
    return this.ofName(owner, declaration.name, (use) => {
      const isCall = use.form !== 'qualified' && (use.role.kind === 'call' || use.role.kind === 'operator');
      const callee = isCall && isCaller(use.place.definition.owner, use) ? meantBy(this.answers.of(use)) : undefined;
      return callee?.declaration === declaration ? effect : undefined;
    });
  }

  /** Whether a brief search finds a use of it. */
  isCalled({ owner, declaration }: Method): boolean {
    const { name } = declaration;
    const judge = (use: MemberUse): string | undefined =>
      meantBy(this.answers.of(use))?.declaration === declaration ? 'calls it' : undefined;
    return this.brieflyOfName(owner, name, judge).length > 0;
  }

  /** The uses of a name in a function's own definition. */
  within(method: Method, name: string): MemberUse[] {
    const definition = this.parts.definitions.ofMethod(method);
    return definition && mentions(definition.declaration, [name]) ? this.inFiles.members.in(definition, name) : [];
  }

  /** Whether its body calls that function, or by a qualified name may. */
  calls(method: Method, target: Method): boolean {
    const { least, most } = arityOf(target.declaration);
    return this.within(method, target.declaration.name).some((use) => {
      if (use.role.kind !== 'call') return false;
      const [answer, members, { length }] = [this.answers.of(use), use.members(), use.role.args];
      if (answer.kind === 'member') return answer.member.declaration === target.declaration;
      const isInSight = members
        ? members.lookup.candidates.some((each) => each.declaration === target.declaration)
        : use.form === 'qualified';
      return answer.kind === 'unknown' && isInSight && (!use.role.call() || (least <= length && length <= most));
    });
  }

  /** Which of a constructor's parameters go into each field and base. */
  initializerArguments(constructor: Method): { target: Field | ClassInstance; parameters: number[] }[] {
    const body = this.parts.bodies.ofCallee(callableOf(constructor));
    return body ? initializerArguments(this.parts.expressions, body) : [];
  }

  alwaysThrows(method: Method): boolean {
    const body = this.parts.bodies.ofCallee(callableOf(method));
    return !!body && alwaysThrows(body);
  }

  ignoresParameter(method: Method): boolean {
    const declaration = this.parts.definitions.ofMethod(method)?.declaration;
    return (
      !!declaration?.body && declaration.parameters.some(({ name }) => !name || !codeMentions(declaration.body, name))
    );
  }

  /** Whether it never comes back, or only returns, with a literal or without. */
  isStub(method: Method): boolean {
    const body = this.parts.bodies.ofCallee(callableOf(method));
    return !!body && (onlyReturns(body) || (!body.isPartial && neverReturns(this.parts.expressions, body)));
  }

  /** False for code that has the name only bare, and stands in neither the class nor a subclass. */
  private mayReach({ declaration, scope }: Definition, owner: ClassInstance, name: string): boolean {
    const code = codeOf(declaration);
    if (!/^\w+$/.test(name) || !codeMayMention(code, name) || isAfterAccessor(roughTextOf(code), name)) return true;
    for (let around: Scope | undefined = scope; around; around = around.outer)
      if (
        around.owner &&
        this.parts.hierarchy.withBases(around.owner).some((each) => each.pattern() === owner.pattern())
      )
        return true;
    return false;
  }

  private ofName(owner: ClassInstance, name: string, judge: Judge): Use[] {
    const { paths } = this.search.filesUsingMember(owner, name);
    return this.search.first(paths, (path) => this.judged(this.inFiles.of(path, name), owner, judge));
  }

  private brieflyOfName(owner: ClassInstance, name: string, judge: Judge): Use[] {
    const paths = this.search.briefly(this.search.filesUsingMember(owner, name, true).paths, owner);
    const mayReach = (definition: Definition): boolean => this.mayReach(definition, owner, name);
    return this.search.first(paths, (path) => this.judged(this.inFiles.among(path, name, mayReach), owner, judge));
  }

  private judged(uses: readonly MemberUse[], owner: ClassInstance, judge: Judge): Omit<Use, 'path'>[] {
    return uses.flatMap((use) => {
      const effect = this.reaches(use, owner) ? judge(use) : undefined;
      return effect ? { line: use.line, effect } : [];
    });
  }
}
