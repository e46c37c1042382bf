import { uniqueBy } from '../../support/collections.js';
import { codeOf, type Definition } from '../classes/definitions.js';
import { Mention, Role } from '../lexical/facts.js';
import { arityOf, callableOf } from '../overloads/callable.js';
import { codeMayMention, codeMentions, roughTextOf } from '../syntax/unexpanded.js';
import type { ClassInstance, Field, Method, Scope } from '../types/class-instance.js';
import type { Operation } from '../types/operations.js';
import { classOf } from '../types/types.js';
import { type AnswerParts, Answers, meantBy } from './answers.js';
import { type Body, expressionsIn } from './body.js';
import { alwaysThrows, deletionsIn, initializerArguments } from './body-facts.js';
import { type FileUseParts, FileUses, mentions } from './file-uses.js';
import { convertsToBase, operationOf } from './flow-kinds.js';
import { type Construction, constructionsIn, type Flow, flowsIn } from './flows.js';
import { type Blame, harmTo } from './harm.js';
import { isAfterAccessor, mayMake } from './text-tests.js';
import type { MemberUse } from './member-uses.js';
import { type SearchParts, UseSearch } from './use-search.js';

export interface Use {
  path: string;
  line: number;
  /** What happens there, such as "no longer compiles". */
  effect: string;
}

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
type Declared = Definition['declaration'];

/** One is proof enough, so a search ends with the first file that has any. */
const MOST_USES = 3;

/** Finds the code that a fault breaks. */
export class Uses {
  readonly answers: Answers;
  readonly inFiles: FileUses;
  readonly search: UseSearch;

  constructor(private readonly parts: AnswerParts & FileUseParts & SearchParts) {
    this.answers = new Answers(parts);
    this.inFiles = new FileUses(parts);
    this.search = new UseSearch(parts);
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

  /** Where the class, or a pointer to it, converts to the base. */
  conversionsTo(
    derived: ClassInstance,
    base: ClassInstance,
    effect: string,
    isAffected: (flow: Flow) => boolean = () => true,
  ): Use[] {
    const { names, classes } = this.parts.derivedClasses.of(derived);
    const own = new Set<unknown>([derived, ...classes].flatMap(({ declaration }) => declaration.members));
    const { paths } = this.search.filesUsing(derived, names, undefined);
    const isWanted = (declaration: Declared): boolean => isAbout(declaration, [...names]) || own.has(declaration);
    return this.inBodies(paths, isWanted, (body) =>
      flowsIn(this.parts, body)
        .filter((flow) => convertsToBase(this.parts, flow, derived, base) && isAffected(flow))
        .map(({ value }) => ({ line: value.line, effect })),
    );
  }

  constructionsOf(
    owner: ClassInstance,
    effect: string,
    isAffected: (made: Construction) => boolean = () => true,
  ): Use[] {
    const names = this.search.namesOf(owner);
    const paths = this.search.filesNaming(owner, (name) => this.parts.codebase.filesMentioning(name, Mention.byValue));
    return this.inBodies(
      paths,
      (each) => makesOneOf(each, names),
      (body) =>
        constructionsIn(this.parts, body).flatMap((construction) => {
          const made = construction.names.some((name) => names.includes(name))
            ? classOf(construction.type())
            : undefined;
          return made && (made === owner || made.pattern() === owner) && isAffected(construction)
            ? { line: construction.line, effect }
            : [];
        }),
    );
  }

  /** The flows in the definitions that allocate the class, or move a pointer to it. */
  flowsOfNew(owner: ClassInstance, judge: (flow: Flow) => string | undefined): Use[] {
    const names = this.search.namesOf(owner);
    const paths = this.search.filesNaming(owner, (name) => this.parts.codebase.filesWith(Role.allocates, name));
    const handsOn = (each: Declared): boolean => codeMayMention(codeOf(each), 'move') && mentions(each, names);
    return this.flowsAmong(paths, (each) => makesOneOf(each, names) || handsOn(each), judge);
  }

  /** Where one object of the class initialises, or is assigned to, another. */
  copiesOf(owner: ClassInstance, effect: string, operation?: Operation, isBrief = false): Use[] {
    const names = this.search.namesOf(owner);
    const paths = this.filesNaming(owner);
    return this.flowsAmong(
      isBrief ? this.search.briefly(paths, owner) : paths,
      (each) => mentions(each, names),
      (flow) => {
        const performed =
          flow.value.place.definition.owner === owner ? undefined : operationOf(this.parts, flow, owner);
        return performed && performed === (operation ?? performed) ? effect : undefined;
      },
    );
  }

  /** Whether a brief search would leave out some file that names the class. */
  isWidelyNamed(owner: ClassInstance): boolean {
    const paths = this.filesNaming(owner);
    return this.search.briefly(paths, owner).length < paths.length;
  }

  /** Where `delete` is applied to a pointer to the class. */
  deletionsOf(owner: ClassInstance, effect: string): Use[] {
    const { paths } = this.search.filesUsing(
      owner,
      [owner.declaration.name],
      this.parts.codebase.filesMentioning('delete'),
    );
    return this.inBodies(
      paths,
      (each) => mentions(each, ['delete']),
      (body) => deletionsIn(this.parts.expressions, body, owner).map(({ line }) => ({ line, effect })),
    );
  }

  /** Whether the function, or a member function that it calls, deletes a pointer to the class. */
  deletes(method: Method, deleted: ClassInstance): boolean {
    const { bodies, expressions } = this.parts;
    const body = bodies.ofCallee(callableOf(method));
    const helpers = (body ? expressionsIn(body) : []).flatMap((each) => {
      const target = each.kind === 'call' ? expressions.targetOf(each) : undefined;
      return (target?.kind === 'function' && target.object === 'this' && bodies.ofCallee(target.callee)) || [];
    });
    return !!body && [body, ...helpers].some((each) => deletionsIn(expressions, each, deleted).length);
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

  private filesNaming(owner: ClassInstance): string[] {
    return this.search.filesNaming(owner, (name) => this.parts.codebase.filesMentioning(name));
  }

  private flowsAmong(
    paths: readonly string[],
    isWanted: (declaration: Declared) => boolean,
    judge: (flow: Flow) => string | undefined,
  ): Use[] {
    return this.inBodies(paths, isWanted, (body) =>
      flowsIn(this.parts, body).flatMap((flow) => {
        const effect = flow.value.kind === 'literal' ? undefined : judge(flow);
        return effect ? { line: flow.value.line, effect } : [];
      }),
    );
  }

  private ofName(owner: ClassInstance, name: string, judge: Judge): Use[] {
    const { paths } = this.search.filesUsingMember(owner, name);
    return this.first(paths, (path) => this.judged(this.inFiles.of(path, name), owner, judge));
  }

  private brieflyOfName(owner: ClassInstance, name: string, judge: Judge): Use[] {
    const paths = this.search.briefly(this.search.filesUsingMember(owner, name).paths, owner);
    const mayReach = (definition: Definition): boolean => this.mayReach(definition, owner, name);
    return this.first(paths, (path) => this.judged(this.inFiles.among(path, name, mayReach), owner, judge));
  }

  private judged(uses: readonly MemberUse[], owner: ClassInstance, judge: Judge): Omit<Use, 'path'>[] {
    return uses.flatMap((use) => {
      const effect = this.reaches(use, owner) ? judge(use) : undefined;
      return effect ? { line: use.line, effect } : [];
    });
  }

  private inBodies(
    paths: readonly string[],
    isWanted: (declaration: Declared) => boolean,
    findIn: (body: Body) => Omit<Use, 'path'>[],
  ): Use[] {
    const { definitions, bodies } = this.parts;
    return this.first(paths, (path) =>
      definitions.inFile(path, isWanted).flatMap((definition) => {
        const body = bodies.of(definition);
        return body ? findIn(body) : [];
      }),
    );
  }

  private first(paths: readonly string[], findIn: (path: string) => Omit<Use, 'path'>[]): Use[] {
    for (const found of this.search.read(paths, (path) => findIn(path).map((each) => ({ ...each, path }))))
      if (found.length) return uniqueBy(found, ({ line }) => line).slice(0, MOST_USES);
    return [];
  }
}

/** Whether it names one of the classes, or is a member of one. */
function isAbout(declaration: Declared, names: readonly string[]): boolean {
  return names.includes(declaration.qualifier?.at(-1)?.name ?? '') || mentions(declaration, names);
}

function makesOneOf(declaration: Declared, names: readonly string[]): boolean {
  if (declaration.kind === 'field') return mentions(declaration, names);
  const { body } = declaration;
  return names.some(
    (name) => codeMayMention(body, name) && mayMake(roughTextOf(body), name) && codeMentions(body, name),
  );
}
