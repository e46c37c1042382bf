// Which of the parts that a copy passes over it should have taken.
import { remember } from '../../support/collections.js';
import { codeMentions } from '../syntax/unexpanded.js';
import type { Definition } from '../classes/definitions.js';
import { ownsMemory } from '../libraries/external-abilities.js';
import type { Callable } from '../overloads/callable.js';
import type { BaseEdge, Field } from '../types/class-instance.js';
import { isMove, type Operation, OPERATIONS } from '../types/operations.js';
import { classOf, isReference, lastName, type Type, unqualified } from '../types/types.js';
import {
  countsReferences,
  type FieldUse,
  type FieldUses,
  isInConstFunction,
  isInSpecialMember,
  isSetOrComparedByUsers,
} from './field-uses.js';
import type { Explorer } from './machine/explorer.js';
import { MUTATORS } from './machine/library-models.js';
import { type Focus, isAtomic } from './machine/natures.js';
import { basesOf } from './machine/objects.js';
import type { Pimpl } from './pimpl.js';
import { type Coverage, fieldsWithBases, type Trace, traceOf } from './omissions.js';

type Part =
  /** `isValue` where the class's other code shows that it is part of the object's value. */
  | { kind: 'field'; field: Field; isValue: boolean }
  /** All of a pimpl's state. `flag` is set in its place, while the fields beside it are taken. */
  | { kind: 'state'; field: Field; isEmptied: boolean; flag: Field | undefined }
  | { kind: 'base'; edge: BaseEdge; fields: Field[]; isValue: boolean };

type Action = Operation | 'swap';

export type Omission = Part & { action: Action; code: Definition[] };

const CLEARERS_OF_A_CACHE = 3;

/** A copy that takes only a few fields is choosing them. */
function isChoosing({ taken }: Coverage, lost: readonly Field[]): boolean {
  return taken.size < lost.length / 2;
}

function flagSetBy({ fields, taken, fixed }: Coverage): Field | undefined {
  const isFlag = ({ declaration }: Field): boolean =>
    declaration.type.kind === 'builtin' && declaration.type.name === 'bool' && fixed.has(declaration);
  return [...taken].some((each) => !fixed.has(each)) ? fields.find(isFlag) : undefined;
}

function isWrite({ kind, member }: FieldUse): boolean {
  return kind === 'call' ? MUTATORS.has(member!) : kind !== 'read';
}

export class LeftOut {
  private readonly traces = new Map<Operation | Callable, Trace | undefined>();
  private readonly focus: Focus;

  constructor(
    private readonly explorer: Explorer,
    private readonly uses: FieldUses,
    /** Whether a constructor leaves the state to be made later. */
    private readonly startsEmpty: () => boolean,
  ) {
    this.focus = explorer.focus;
  }

  by(given: Operation | Callable): Omission[] {
    const trace = this.traceOf(given);
    if (!trace) return [];
    const { focus } = this;
    const action = typeof given === 'string' ? given : 'swap';
    const edges = action.endsWith('constructor')
      ? basesOf(focus, focus.owner, true)
      : focus.parts.hierarchy.basesOf(focus.owner);
    const takesAny = trace.own.taken.size > 0 || edges.some((edge) => trace.namesBase(edge));
    const lost = this.passedOver(trace.own).filter(
      (field) => field.owner === focus.owner && !focus.isPimpl(field) && this.isPartOfValue(field, action),
    );
    const parts = [
      ...focus.pimpls.flatMap((pimpl) => this.ofState(pimpl, trace, action)),
      ...(takesAny || !focus.owner.fields.length
        ? edges.flatMap((edge) => this.ofBase(edge, trace, action) ?? [])
        : []),
      ...(takesAny && (lost.length === 1 || !isChoosing(trace.own, lost))
        ? lost.map((field) => this.ofField(field))
        : []),
    ];
    return parts.map((part) => ({ ...part, action, code: trace.code }));
  }

  /** To be cleared with all the others is enough for a cache, and not for what users set. */
  private passedOver({ fields, handled, chosen }: Coverage): Field[] {
    return fields.filter(
      (field) => !handled.has(field.declaration) || (!chosen.has(field.declaration) && this.isSetByUsers(field)),
    );
  }

  private ofField(field: Field): Part {
    return { kind: 'field', field, isValue: this.isShownToBeValue(field) };
  }

  private ofState(pimpl: Pimpl, trace: Trace, action: Action): Part[] {
    const { focus } = this;
    const { field, implementation } = pimpl;
    const coverage = trace.states.get(pimpl);
    // What a base's own state holds is the base's to copy.
    const inherited = field.owner === focus.owner ? undefined : classOf(pimpl.pointee);
    const isIgnored =
      !inherited &&
      (!trace.own.handled.has(field.declaration) || (trace.emptied.includes(pimpl) && !this.startsEmpty()));
    const fields = coverage
      ? this.passedOver(coverage)
      : isIgnored && implementation
        ? fieldsWithBases(focus, implementation)
        : [];
    const lost = fields.filter(
      (each) =>
        !(inherited && focus.parts.hierarchy.isOrDerivesFrom(inherited, each.owner)) &&
        this.isPartOfValue(each, action),
    );
    if (!lost.length) return [];
    // A state may be built again from the fields beside it.
    const isRebuilt = !!coverage?.handled.size && [...trace.own.taken].some((each) => each !== field.declaration);
    if (!coverage?.taken.size)
      return isRebuilt || this.isCache(field)
        ? []
        : [{ kind: 'state', field, isEmptied: trace.emptied.includes(pimpl), flag: flagSetBy(trace.own) }];
    return isChoosing(coverage, lost) ? [] : lost.map((each) => this.ofField(each));
  }

  private ofBase(edge: BaseEdge, { own, namesBase }: Trace, action: Action): Part | undefined {
    const { base, type } = edge;
    if (namesBase(edge) || !this.allows(type, action, true)) return undefined;
    if (!base || base.isBuiltIn)
      return ownsMemory(type) ? { kind: 'base', edge, fields: [], isValue: true } : undefined;
    const all = fieldsWithBases(this.focus, base);
    if (all.some(({ declaration }) => own.handled.has(declaration) && own.taken.has(declaration))) return undefined;
    const fields = all.filter(
      (each) => !own.handled.has(each.declaration) && this.isPartOfValue(each, action) && this.isCopiedByItsClass(each),
    );
    return fields.length
      ? { kind: 'base', edge, fields, isValue: fields.some((each) => this.isShownToBeValue(each)) }
      : undefined;
  }

  private traceOf(action: Operation | Callable): Trace | undefined {
    return remember(this.traces, action, () => traceOf(this.explorer, action));
  }

  private isSetByUsers(field: Field): boolean {
    const isOpen = field.declaration.access === 'public' && !this.focus.isState(field.owner);
    return isOpen || this.uses.of(field, this.focus).some(isSetOrComparedByUsers);
  }

  /** A pimpl's state is its value, but for what it borrows. Elsewhere only the class's own inconsistency shows it. */
  isShownToBeValue(field: Field): boolean {
    const { focus } = this;
    const { declaration } = field;
    const isOfState =
      focus.isState(field.owner) && unqualified(focus.parts.resolver.typeOfField(field)).kind !== 'pointer';
    if (isOfState && this.isSetByUsers(field)) return true;
    if (this.uses.of(field, focus).some(({ definition }) => definition.declaration.name === 'operator==')) return true;
    return OPERATIONS.some((each) => {
      const trace =
        focus.parts.specialMembers.of(focus.owner, each).origin === 'written' ? this.traceOf(each) : undefined;
      const coverages = trace ? [trace.own, ...trace.states.values()] : [];
      return coverages.some(({ taken, handled }) => taken.has(declaration) && handled.has(declaration));
    });
  }

  private allows(type: Type, action: Action, asBase = false): boolean | undefined {
    return this.focus.parts.specialMembers.typeAllows(type, action === 'swap' ? 'move assignment' : action, asBase);
  }

  /** A base's own copy shows what it wants copied. */
  private isCopiedByItsClass({ owner, declaration }: Field): boolean {
    const { specialMembers, definitions } = this.focus.parts;
    const { origin, method } = specialMembers.of(owner, 'copy constructor');
    const written = origin === 'written' ? definitions.ofMethod(method!)?.declaration : undefined;
    if (origin !== 'written' || written?.specifiers.includes('defaulted')) return true;
    const source = written?.parameters[0]?.name;
    return !!source && codeMentions(written.body, source) && codeMentions(written.body, declaration.name);
  }

  /** It can change while the object's value does not. */
  private isCache(field: Field): boolean {
    if (field.declaration.specifiers.includes('mutable') || this.isInvalidated(field)) return true;
    return this.uses
      .of(field, this.focus)
      .some(
        (use) =>
          isWrite(use) && isInConstFunction(use) && use.definition.owner !== field.owner && !this.isOfNewObject(use),
      );
  }

  /** Users neither set nor get it, and several ordinary functions clear it. */
  private isInvalidated(field: Field): boolean {
    const uses = this.uses.of(field, this.focus).filter((use) => !isInSpecialMember(use));
    const clearers = new Set(
      uses.filter(({ member }) => member === 'clear').map(({ definition }) => definition.declaration),
    );
    return (
      field.declaration.access === 'private' &&
      clearers.size >= CLEARERS_OF_A_CACHE &&
      !uses.some((use) => isSetOrComparedByUsers(use) || isInConstFunction(use))
    );
  }

  /** A const function that builds another object, as `clone` does, writes that one's fields. */
  private isOfNewObject({ definition, operands }: FieldUse): boolean {
    return (
      !this.focus.isOwn(definition.owner) ||
      (operands[0]?.kind === 'member' &&
        classOf(this.focus.parts.resolver.resolve(definition.declaration.returns, definition.scope)) ===
          this.focus.owner)
    );
  }

  /** False for a field that cannot or should not be copied, as its type or its use shows. */
  isPartOfValue(field: Field, action: Action): boolean {
    const { focus } = this;
    const { declaration } = field;
    if (declaration.variantOf !== undefined || field.owner.declaration.key === 'union' || !declaration.name)
      return false;
    const type = focus.parts.resolver.typeOfField(field);
    if (isReference(type) || type.kind === 'const' || isAtomic(type)) return false;
    const own = classOf(type);
    const isEmpty =
      own && !own.isBuiltIn && !own.declaration.gaps.length && !own.declaration.bases.length && !own.fields.length;
    if (isEmpty) return false;
    const isWeak = 'name' in type && 'args' in type && ['weak_ptr', 'QWeakPointer'].includes(lastName(type.name));
    const pointee = classOf(isWeak ? type.args[0] : focus.parts.pointers.of(type)?.pointee);
    if (focus.isOwn(pointee) || focus.isState(pointee)) return false;
    // Pointers in a container are others' registrations with this object, or its own to clone one by one.
    if ('args' in type && type.args.some((each) => unqualified(each).kind === 'pointer')) return false;
    const ability =
      this.allows(type, action) && (action === 'swap' || isMove(action) || this.allows(type, 'copy assignment'));
    if (ability === false || this.isCache(field)) return false;
    const uses = this.uses.of(field, focus);
    if (uses.some(countsReferences)) return false;
    if (ability === undefined && !uses.some(({ kind }) => kind === 'set')) return false;
    const isOpen = declaration.access !== 'private' && !focus.isState(field.owner) && type.key !== 'void*';
    if (!isOpen && uses.every(isInSpecialMember)) return false;
    return action === 'copy constructor' || !this.isResetByCopy(field, action);
  }

  /** What the copy constructor sets on purpose, without reading the source's, belongs to one object. */
  private isResetByCopy({ declaration }: Field, action: Action): boolean {
    const { owner, parts } = this.focus;
    const constructor = (['copy constructor', 'move constructor'] as const).find(
      (each) => each !== action && parts.specialMembers.of(owner, each).origin === 'written',
    );
    const trace = constructor && this.traceOf(constructor);
    return (
      !!trace &&
      [trace.own, ...trace.states.values()].some(
        ({ chosen, taken }) => chosen.has(declaration) && !taken.has(declaration),
      )
    );
  }
}
