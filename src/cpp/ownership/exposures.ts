// Which of a class's members destroy a state that its header only declares.
import { isSourceFile } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import type { Definition } from '../classes/definitions.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import { codeMayMention, codeMentions, roughTextOf } from '../syntax/unexpanded.js';
import { type Body, type Expression, expressionsIn, stepsIn, type Variable } from '../code/body.js';
import { type ClassInstance, type Field, has, isSpecialName, type Method } from '../types/class-instance.js';
import { lastName, unqualified } from '../types/types.js';
import type { Site } from './machine/heap.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import { inheritsConstructors } from './seeds.js';
import type { Release } from './study.js';
import type { TranslationUnits } from './translation-units.js';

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

export class Exposures {
  constructor(
    private readonly parts: OwnershipParts,
    private readonly units: TranslationUnits,
    /** Without this, only what the header defines is looked at. */
    private readonly readsSources: boolean,
  ) {}

  of(pimpl: Pimpl, releaseOf: () => Release | undefined): Exposure[] {
    if (!pimpl.isIncomplete) return [];
    if (pimpl.behaviour === 'raw' && pimpl.form !== 'wrapper') return this.deletionsOf(pimpl, releaseOf);
    return this.destroysInline(pimpl, releaseOf) ? this.destructionsOf(pimpl) : [];
  }

  /** Which of its fields `of` is to be asked about. The others expose nothing, whatever they point to. */
  testOfFieldsIn(owner: ClassInstance): (field: Field) => boolean {
    const { specialMembers } = this.parts;
    // A template's members are compiled only where they are used, and a source file sees all its own types.
    if (isSourceFile(owner.path) || owner.isTemplated || owner.declaration.gaps.length) return () => false;
    const constructors = specialMembers.constructorsOf(owner);
    const isOutOfSight = (method: Method | undefined): boolean => !!method && !this.mayBeInHeader(method);
    const hidesItsLifetime =
      !this.readsSources &&
      constructors.length > 0 &&
      !inheritsConstructors(owner) &&
      [specialMembers.destructorOf(owner), ...constructors, ...owner.methodsNamed('operator=')].every(isOutOfSight);
    if (!hidesItsLifetime) return () => true;
    const bodies = [...owner.methods, ...this.parts.files.of(owner.path).entries].flatMap(({ declaration }) =>
      declaration.kind === 'function' ? (declaration.body ?? []) : [],
    );
    const deleting = bodies.filter((body) => codeMayMention(body, 'delete'));
    const words = new Set(wordsIn(bodies.map(roughTextOf).join(' ')));
    return ({ declaration: { name, type, initializer } }) =>
      type.kind === 'pointer' ? deleting.some((body) => codeMayMention(body, name)) : !!initializer || words.has(name);
  }

  /** The smart pointer applies `delete` in code that the class's header brings with it. */
  private destroysInline(pimpl: Pimpl, releaseOf: () => Release | undefined): boolean {
    const { codebase, files, resolver, specialMembers } = this.parts;
    const { path } = pimpl.field.owner;
    const isInSight = (file: string | undefined): boolean => !!file && (file === path || codebase.maySee(path, file));
    if (pimpl.form === 'wrapper' && pimpl.behaviour === 'raw') return isInSight(releaseOf()?.deletedIn);
    if (!pimpl.deletesInline) return false;
    const destructor = pimpl.form === 'wrapper' ? specialMembers.destructorOf(pimpl.route[0]!.owner) : undefined;
    if (destructor && !isInSight(this.definitionOf(destructor)?.path)) return false;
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

  private mayBeInHeader(method: Method): boolean {
    const { owner, declaration } = method;
    const isBelow = (): boolean =>
      this.parts.files.named(owner.path, declaration.name).some((entry) => entry.declaration.kind === 'function');
    return !!declaration.body || has(method, 'defaulted') || isBelow();
  }

  private definitionOf(method: Method): Definition<FunctionDeclaration> | undefined {
    return this.readsSources || this.mayBeInHeader(method) || method.owner.isTemplated
      ? this.parts.definitions.ofMethod(method)
      : undefined;
  }

  private placeOf(pimpl: Pimpl, method: Method | undefined): Exposure['compiled'] | undefined {
    if (!method || has(method, 'defaulted')) return 'where used';
    if (method.declaration.template || has(method, 'deleted')) return undefined;
    const definition = this.definitionOf(method);
    if (!definition) return undefined;
    const { path, declaration } = definition;
    if (path === method.owner.path) return 'everywhere';
    return isSourceFile(path) && this.units.lacksType(pimpl, path) ? { path, line: declaration.line } : undefined;
  }

  private destructionsOf(pimpl: Pimpl): Exposure[] {
    const { specialMembers } = this.parts;
    const { owner, declaration } = pimpl.field;
    const exposure = (what: Exposure['what'], method: Method | undefined): Exposure[] => {
      const compiled = this.placeOf(pimpl, method);
      return compiled ? [{ pimpl, what, method, compiled }] : [];
    };
    const move = specialMembers.of(owner, 'move assignment');
    const isMoveDefaulted = move.method && this.definitionOf(move.method)?.declaration.specifiers.includes('defaulted');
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
    const { codebase, specialMembers } = this.parts;
    const { owner } = pimpl.field;
    // A header may count on its includers for a type that another header defines, here or outside the repository.
    const isBlindInHeader = pimpl.implementation
      ? isSourceFile(pimpl.implementation.path) || this.units.lacksType(pimpl, owner.path)
      : pimpl.isPrivate;
    const method = specialMembers.destructorOf(owner);
    const path = method && this.definitionOf(method)?.path;
    const isBlind =
      path === owner.path ? isBlindInHeader : !!path && isSourceFile(path) && this.units.lacksType(pimpl, path);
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
  private functionsWith(pimpl: Pimpl, test: (expression: Expression) => boolean): { method: Method; line: number }[] {
    const { bodies, files } = this.parts;
    const { owner, declaration } = pimpl.field;
    return owner.methods.flatMap((method) => {
      const { name, template, body: code } = method.declaration;
      const isBelow = !code && files.named(owner.path, name).some((entry) => entry.declaration.kind === 'function');
      if (template || (isSpecialName(method) && name !== 'operator=') || !(code || isBelow)) return [];
      const definition = this.definitionOf(method);
      const isCandidate =
        definition?.path === owner.path && codeMentions(definition.declaration.body, declaration.name);
      const body = isCandidate ? bodies.of(definition) : undefined;
      const found =
        body && (expressionsIn(body).find(test) ?? (pimpl.deletesInline ? this.localOwnerIn(body, pimpl) : undefined));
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
    const definition = this.definitionOf(method);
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
