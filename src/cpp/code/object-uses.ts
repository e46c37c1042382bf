import { codeOf, type Definition } from '../classes/definitions.js';
import { Mention, Role } from '../lexical/facts.js';
import { callableOf } from '../overloads/callable.js';
import { codeMayMention, codeMentions, roughTextOf } from '../syntax/unexpanded.js';
import type { ClassInstance, Method } from '../types/class-instance.js';
import type { Operation } from '../types/operations.js';
import { classOf } from '../types/types.js';
import type { AnswerParts } from './answers.js';
import { type Body, expressionsIn } from './body.js';
import { deletionsIn } from './body-facts.js';
import { type FileUseParts, mentions } from './file-uses.js';
import { convertsToBase, operationOf } from './flow-kinds.js';
import { type Construction, constructionsIn, type Flow, flowsIn } from './flows.js';
import { mayMake } from './text-tests.js';
import type { SearchParts, Use, UseSearch } from './use-search.js';

type Declared = Definition['declaration'];

/** Finds the code that makes, converts, copies or deletes a class's objects. */
export class ObjectUses {
  constructor(
    private readonly parts: AnswerParts & FileUseParts & SearchParts,
    private readonly search: UseSearch,
    private readonly isCalled: (method: Method) => boolean,
  ) {}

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
          const isOwner = made && (made === owner || made.pattern() === owner);
          return isOwner && isAffected(construction) && !this.isIdleFactory(body.definition, made)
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

  /** Where `delete` is applied to a pointer to the class. With `isCast`, only to one that is cast there. */
  deletionsOf(owner: ClassInstance, effect: string, isCast = false): Use[] {
    const { paths } = this.search.filesUsing(
      owner,
      [owner.declaration.name],
      this.parts.codebase.filesMentioning('delete'),
    );
    return this.inBodies(
      paths,
      (each) => mentions(each, ['delete']),
      (body) =>
        deletionsIn(this.parts.expressions, body, owner)
          .filter(({ operand }) => !isCast || operand.kind === 'cast')
          .map(({ line }) => ({ line, effect })),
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

  /** A template is compiled only if it is called, and one that forwards to any constructor says nothing of its class. */
  private isIdleFactory({ declaration, owner }: Definition, made: ClassInstance): boolean {
    if (owner?.pattern() !== made.pattern() || declaration.name === owner.declaration.name) return false;
    const isBoilerplate = !!declaration.template?.length || (owner.isTemplated && !!declaration.macro);
    return isBoilerplate && !owner.methodsNamed(declaration.name).some(this.isCalled);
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

  private inBodies(
    paths: readonly string[],
    isWanted: (declaration: Declared) => boolean,
    findIn: (body: Body) => Omit<Use, 'path'>[],
  ): Use[] {
    const { definitions, bodies } = this.parts;
    return this.search.first(paths, (path) =>
      definitions.inFile(path, isWanted).flatMap((definition) => {
        const body = bodies.of(definition);
        return body ? findIn(body) : [];
      }),
    );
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
