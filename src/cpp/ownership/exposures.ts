// Which of a class's members destroy a state that its header only declares, and which files have to compile them.
import { unique } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { codeMentions } from '../syntax/unexpanded.js';
import type { Definition } from '../classes/definitions.js';
import { type Body, type Expression, expressionsIn, stepsIn, type Variable } from '../code/body.js';
import { Mention, Role } from '../lexical/facts.js';
import { type ClassInstance, has, isSpecialName, type Method } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { classOf, isReference, lastName, unqualified } from '../types/types.js';
import type { Site } from './machine/heap.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import { inheritsConstructors } from './seeds.js';
import type { Release } from './study.js';

/** A member that needs the state's complete type. */
export interface Exposure {
  pimpl: Pimpl;
  what: 'destructor' | 'constructor' | 'move assignment' | 'function' | 'initialiser';
  method?: Method | undefined;
  /** `where used` is implicit or defaulted in the header; `everywhere` has its body there; a site is in a source file. */
  compiled: 'where used' | 'everywhere' | Site;
  /** A plain `delete`, which compiles. */
  deletion?: Site;
}

/** Code that makes an object. One made by `new` need not be destroyed there. */
export interface Making extends Site {
  destroys: boolean;
  /** How many arguments the constructor is given, where that is plain. */
  argumentCount: number | undefined;
}

const MOST_FILES = 60;

export class Exposures {
  constructor(private readonly parts: OwnershipParts) {}

  of(pimpl: Pimpl, releaseOf: () => Release | undefined): Exposure[] {
    const { owner } = pimpl.field;
    // A template's members are compiled only where they are used, and a source file sees all its own types.
    if (!pimpl.isIncomplete || isSourceFile(owner.path) || owner.isTemplated || owner.declaration.gaps.length)
      return [];
    if (pimpl.behaviour === 'raw' && pimpl.form !== 'wrapper') return this.deletionsOf(pimpl, releaseOf);
    return this.destroysInline(pimpl, releaseOf) ? this.destructionsOf(pimpl) : [];
  }

  /** Whether some translation unit that holds the file has no definition of the state. */
  lacksType({ implementation }: Pimpl, path: string): boolean {
    if (!implementation) return false;
    const { codebase } = this.parts;
    const definitions = codebase.filesWith(Role.declares, implementation.declaration.name);
    const holders = [path];
    for (const holder of holders)
      holders.push(...codebase.includersOf(holder).filter((each) => !holders.includes(each)));
    const defines = (file: string): boolean =>
      file === implementation.path || this.parts.classes.inFile(file).some(({ name }) => name === implementation.name);
    return holders
      .filter((unit) => isSourceFile(unit) && !codebase.includersOf(unit).length)
      .some(
        (unit) =>
          ![implementation.path, ...definitions].some(
            (file) => (unit === file || codebase.sees(unit, file)) && defines(file),
          ),
      );
  }

  /** Where the vtable, and with it an implicit virtual destructor, is compiled. */
  keyFunctionOf(owner: ClassInstance): Site | undefined {
    const { overrides, definitions } = this.parts;
    const key = owner.methods.find(
      (method) =>
        !method.declaration.body &&
        !has(method, 'pure') &&
        !has(method, 'defaulted') &&
        !has(method, 'deleted') &&
        overrides.isVirtual(method),
    );
    const definition = key && definitions.ofMethod(key);
    return definition && isSourceFile(definition.path)
      ? { path: definition.path, line: definition.declaration.line }
      : undefined;
  }

  hasVirtualDestructor(owner: ClassInstance): boolean {
    return this.parts.hierarchy.withBases(owner).some((each) => {
      const destructor = this.parts.specialMembers.destructorOf(each);
      return !!destructor && (has(destructor, 'virtual') || has(destructor, 'override'));
    });
  }

  /** Where source files make or delete an object of the class. */
  makingsOf(owner: ClassInstance): Making[] {
    const { codebase, definitions, bodies } = this.parts;
    const { name } = owner.declaration;
    const isSeen = (path: string): boolean => isSourceFile(path) && codebase.sees(path, owner.path);
    const paths = unique([
      ...codebase.filesMentioning(name, Mention.byValue),
      ...codebase.filesMentioning(name).filter((path) => codebase.mayMention(path, 'delete')),
    ])
      .filter(isSeen)
      .slice(0, MOST_FILES);
    codebase.prepare(paths);
    const mentions = (declaration: Definition['declaration']): boolean =>
      declaration.kind === 'field'
        ? namesIn(declaration.type).includes(name) && !declaration.specifiers.includes('extern')
        : !declaration.template &&
          (codeMentions(declaration.body, name) ||
            (declaration.parameters.some(({ type }) => namesIn(type).includes(name)) &&
              codeMentions(declaration.body, 'delete')));
    return paths.flatMap((path) =>
      definitions.inFile(path, mentions).flatMap((definition) => {
        const body = definition.declaration.kind === 'field' && definition.owner ? undefined : bodies.of(definition);
        return body ? this.makingsIn(body, owner).map((each) => ({ ...each, path })) : [];
      }),
    );
  }

  private makingsIn(body: Body, owner: ClassInstance): Omit<Making, 'path'>[] {
    const { expressions, pointers } = this.parts;
    const { name } = owner.declaration;
    const isVirtual = this.hasVirtualDestructor(owner);
    const variables = stepsIn(body)
      .flatMap((step) => {
        if (step.kind !== 'declare' || !namesIn(step.variable.written).includes(name)) return [];
        const { written, place, initializer, line } = step.variable;
        const type = expressions.resolve(written, place);
        return !isReference(type) && classOf(type) === owner
          ? {
              line,
              destroys: true,
              argumentCount: initializer?.style === 'copy' ? undefined : (initializer?.args.length ?? 0),
            }
          : [];
      });
    const others = expressionsIn(body).flatMap((each): Omit<Making, 'path'>[] => {
      const { line, place } = each;
      if (each.kind === 'new' || (each.kind === 'braces' && each.type)) {
        const argumentCount = (each.kind === 'new' ? each.initializer : each).args.length;
        const isMade = namesIn(each.type!).includes(name) && classOf(expressions.resolve(each.type!, place)) === owner;
        return isMade ? [{ line, destroys: each.kind === 'braces', argumentCount }] : [];
      }
      if (each.kind === 'delete') {
        const type = expressions.typeOf(each.operand);
        return type && classOf(pointers.of(type)?.pointee) === owner
          ? [{ line, destroys: !isVirtual, argumentCount: undefined }]
          : [];
      }
      const last = each.kind === 'call' && each.callee.kind === 'name' ? each.callee.name.at(-1)! : undefined;
      const isFactory = last?.name === 'make_unique' || last?.name === 'make_shared';
      if (each.kind !== 'call' || !last || (last.name !== name && !(isFactory && last.args?.[0]))) return [];
      const target = isFactory ? undefined : expressions.targetOf(each);
      const type = target
        ? target.kind === 'construct'
          ? target.type
          : undefined
        : expressions.resolve(last.args![0]!, place);
      return classOf(type) === owner
        ? [{ line, destroys: !isFactory || !isVirtual, argumentCount: each.args.length }]
        : [];
    });
    return [...variables, ...others];
  }

  /** The smart pointer applies `delete` in code that the class's header brings with it. */
  private destroysInline(pimpl: Pimpl, releaseOf: () => Release | undefined): boolean {
    const { codebase, definitions, files, resolver, specialMembers } = this.parts;
    const { path } = pimpl.field.owner;
    const isInSight = (file: string | undefined): boolean => !!file && (file === path || codebase.sees(path, file));
    if (pimpl.form === 'wrapper' && pimpl.behaviour === 'raw') return isInSight(releaseOf()?.deletedIn);
    if (!pimpl.deletesInline) return false;
    const destructor = pimpl.form === 'wrapper' ? specialMembers.destructorOf(pimpl.route[0]!.owner) : undefined;
    if (destructor && !isInSight(definitions.ofMethod(destructor)?.path)) return false;
    const { key } = unqualified(pimpl.pointee);
    return !codebase
      .filesMentioning('default_delete')
      .filter((file) => isInSight(file) && codebase.mayMention(file, lastName(key)))
      .flatMap((file) => files.named(file, 'default_delete'))
      .some(
        ({ declaration, scope }) =>
          declaration.kind === 'class' &&
          declaration.specialises?.some((type) => resolver.resolve(type, scope).key === key),
      );
  }

  private placeOf(pimpl: Pimpl, method: Method | undefined): Exposure['compiled'] | undefined {
    if (!method || has(method, 'defaulted')) return 'where used';
    if (method.declaration.template || has(method, 'deleted')) return undefined;
    const definition = this.parts.definitions.ofMethod(method);
    if (!definition) return undefined;
    const { path, declaration } = definition;
    if (path === method.owner.path) return 'everywhere';
    return isSourceFile(path) && this.lacksType(pimpl, path) ? { path, line: declaration.line } : undefined;
  }

  private destructionsOf(pimpl: Pimpl): Exposure[] {
    const { specialMembers } = this.parts;
    const { owner, declaration } = pimpl.field;
    const exposure = (what: Exposure['what'], method: Method | undefined): Exposure[] => {
      const compiled = this.placeOf(pimpl, method);
      return compiled ? [{ pimpl, what, method, compiled }] : [];
    };
    const move = specialMembers.of(owner, 'move assignment');
    const isMoveDefaulted =
      move.method && this.parts.definitions.ofMethod(move.method)?.declaration.specifiers.includes('defaulted');
    const constructors = specialMembers.constructorsOf(owner);
    const copy = specialMembers.of(owner, 'copy constructor');
    const moving = specialMembers.of(owner, 'move constructor');
    const usable = constructors.filter(
      (method) =>
        ![copy, moving].some((each) => each.method?.declaration === method.declaration && each.isDefined === false),
    );
    const exposed = usable
      .flatMap((method) => exposure('constructor', method))
      .filter(({ method }) => !this.delegates(method!));
    const constructor = exposed.find(({ method }) => method!.declaration.access !== 'private') ?? exposed[0];
    const isImplicit = !constructors.length || inheritsConstructors(owner);
    const resetting = this.functionsWith(pimpl, (each) => this.resets(each, pimpl));
    return [
      ...exposure('destructor', specialMembers.destructorOf(owner)),
      ...(move.isDefined && isMoveDefaulted ? exposure('move assignment', move.method) : []),
      ...(constructor ? [constructor] : isImplicit ? exposure('constructor', undefined) : []),
      ...resetting.map(({ method }): Exposure => ({
        pimpl,
        what: method.declaration === move.method?.declaration ? 'move assignment' : 'function',
        method,
        compiled: 'everywhere',
      })),
      ...(declaration.initializer && pimpl.form === 'pointer' && this.isCopyInitialized(pimpl)
        ? [{ pimpl, what: 'initialiser' as const, compiled: 'everywhere' as const }]
        : []),
    ];
  }

  private deletionsOf(pimpl: Pimpl, releaseOf: () => Release | undefined): Exposure[] {
    const { codebase, definitions, specialMembers } = this.parts;
    const { owner } = pimpl.field;
    // A header may count on its includers for a type that another header defines, here or outside the repository.
    const isBlindInHeader = pimpl.implementation
      ? isSourceFile(pimpl.implementation.path) || this.lacksType(pimpl, owner.path)
      : pimpl.isPrivate;
    const method = specialMembers.destructorOf(owner);
    const path = method && definitions.ofMethod(method)?.path;
    const isBlind = path === owner.path ? isBlindInHeader : !!path && isSourceFile(path) && this.lacksType(pimpl, path);
    const release = isBlind ? releaseOf() : undefined;
    const isDeletedThere =
      release?.deletedIn &&
      release.at.path === path &&
      (release.deletedIn === path || (codebase.sees(path, release.deletedIn) && path === owner.path));
    const deleting = this.functionsWith(pimpl, (each) => each.kind === 'delete' && this.isField(each.operand, pimpl));
    const moved = specialMembers.of(owner, 'move assignment').method?.declaration;
    return [
      ...(isDeletedThere
        ? [
            {
              pimpl,
              what: 'destructor' as const,
              method,
              compiled: path === owner.path ? ('everywhere' as const) : release.at,
              deletion: release.at,
            },
          ]
        : []),
      ...deleting
        .filter(({ line }) => isBlindInHeader && !(isDeletedThere && line === release.at.line))
        .map(({ method: each, line }): Exposure => ({
          pimpl,
          what: each.declaration === moved ? 'move assignment' : 'function',
          method: each,
          compiled: 'everywhere',
          deletion: { path: owner.path, line },
        })),
    ];
  }

  /** The functions that the header defines, other than constructors and the destructor, with such an expression. */
  private functionsWith(
    pimpl: Pimpl, test: (expression: Expression) => boolean,
  ): { method: Method; line: number }[] {
    const { bodies, definitions, files } = this.parts;
    const { owner, declaration } = pimpl.field;
    return owner.methods.flatMap((method) => {
      const { name, template, body: code } = method.declaration;
      const isBelow = !code && files.named(owner.path, name).some((entry) => entry.declaration.kind === 'function');
      if (template || (isSpecialName(method) && name !== 'operator=') || !(code || isBelow)) return [];
      const definition = definitions.ofMethod(method);
      const isCandidate =
        definition?.path === owner.path && codeMentions(definition.declaration.body, declaration.name);
      const body = isCandidate ? bodies.of(definition) : undefined;
      const found = body && (expressionsIn(body).find(test) ?? (pimpl.deletesInline ? this.localOwnerIn(body, pimpl) : undefined));
      return found ? { method, line: found.line } : [];
    });
  }

  /** A variable of the pointer's own type, which is destroyed where the function ends. */
  private localOwnerIn(body: Body, { field }: Pimpl): Variable | undefined {
    const { key } = unqualified(this.parts.resolver.typeOfField(field));
    const variables = stepsIn(body).flatMap((step) => (step.kind === 'declare' ? step.variable : []));
    return variables.find((each) => this.parts.expressions.typeOfVariable(each)?.key === key);
  }

  private isField(expression: Expression, { field }: Pimpl): boolean {
    return this.parts.expressions.fieldOf(expression)?.declaration === field.declaration;
  }

  private resets(expression: Expression, pimpl: Pimpl): boolean {
    if (expression.kind === 'binary') return expression.operator === '=' && this.isField(expression.left, pimpl);
    const callee = expression.kind === 'call' ? expression.callee : undefined;
    const frees =
      pimpl.form === 'container'
        ? ['clear', 'erase', 'pop_back', 'resize', 'push_back', 'emplace_back']
        : ['reset', 'Reset'];
    return (
      callee?.kind === 'member' &&
      !callee.isArrow &&
      frees.includes(callee.name.at(-1)!.name) &&
      this.isField(callee.object, pimpl)
    );
  }

  private delegates(method: Method): boolean {
    const definition = this.parts.definitions.ofMethod(method);
    const body = definition && this.parts.bodies.of(definition);
    return !!body?.blocks.some(({ steps }) =>
      steps.some((step) => step.kind === 'initialize' && step.name.at(-1)!.name === method.declaration.name),
    );
  }

  /** GCC compiles the destructor for `= nullptr`, though not for `{nullptr}`. */
  private isCopyInitialized({ field: { declaration, owner } }: Pimpl): boolean {
    const body = this.parts.bodies.of(this.parts.definitions.place({ declaration, scope: owner.scope }));
    const [step] = body?.blocks[0]?.steps ?? [];
    const initializer = step?.kind === 'declare' ? step.variable.initializer : undefined;
    return initializer?.style === 'copy' && initializer.args[0]?.kind !== 'braces';
  }
}
