import { remember } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance, Field, Method } from '../types/class-instance.js';
import type { Model } from '../model.js';
import { has } from '../classes/overrides.js';
import { type Pointer, pointerOf } from '../libraries/pointers.js';
import type { Routine } from '../classes/definitions.js';
import { isAssignment, type Operation } from '../classes/special-members.js';
import { bare, classOf, isReference, type Type, unqualified } from '../types/types.js';
import type { CodePlace, Outcome } from './machine.js';
import { trace } from './trace.js';

/** A field behind which a class keeps its state. */
export interface Pimpl extends Pointer {
  field: Field;
  implementation: ClassInstance | undefined;
  /** In the class's header. */
  isIncomplete: boolean;
  /** Nested in the class, or defined in a source file: not a class that others use. */
  isPrivate: boolean;
}

/** `counted` covers every destructor that deletes only sometimes. */
export interface Ownership {
  kind: 'sole' | 'counted' | 'none' | 'unknown';
  deletion?: CodePlace;
}

/** What a special member does to the fields, once its definition is known. */
export type Conduct =
  | { kind: 'memberwise'; routine?: Routine<FunctionDeclaration> }
  | { kind: 'written'; routine: Routine<FunctionDeclaration> }
  | { kind: 'unknown' };

export type CopyMeaning = 'independent' | 'shared' | undefined;

/** Recognises pimpl classes by their structure, and tells what their special members do with the pointer. */
export class Pimpls {
  private readonly known = new Map<ClassInstance, Pimpl[]>();

  constructor(private readonly model: Model) {}

  of(owner: ClassInstance): Pimpl[] {
    return remember(this.known, owner, () =>
      owner.fields.flatMap((field) => (this.mayPointToState(field) ? (this.recognise(field) ?? []) : [])),
    );
  }

  conductOf(owner: ClassInstance, operation: Operation): Conduct {
    const { origin, method } = this.model.specialMembers.of(owner, operation);
    return origin === 'implicit'
      ? { kind: 'memberwise' }
      : method && origin !== 'deleted'
        ? this.conductOfMethod(method)
        : { kind: 'unknown' };
  }

  conductOfMethod(method: Method): Conduct {
    const routine = this.model.routines.definitionOf(method);
    if (!routine) return { kind: 'unknown' };
    return {
      kind: has({ owner: method.owner, declaration: routine.declaration }, 'defaulted') ? 'memberwise' : 'written',
      routine,
    };
  }

  ownershipOf(pimpl: Pimpl): Ownership {
    const destructor = this.model.specialMembers.destructorOf(pimpl.field.owner);
    const conduct = destructor && this.conductOfMethod(destructor);
    if (conduct?.kind !== 'written') return { kind: conduct?.kind === 'unknown' ? 'unknown' : 'none' };
    const outcomes = trace(this.model, pimpl, conduct.routine, 'destruction');
    const deletions = outcomes.map(({ freed }) => freed.get('own'));
    const deletion = deletions.find(Boolean);
    if (!deletion) return { kind: outcomes.some(({ isLost }) => isLost) ? 'unknown' : 'none' };
    return { kind: deletions.every(Boolean) ? 'sole' : 'counted', deletion };
  }

  /** Each way through a written copy or move between two objects. */
  outcomesOf(pimpl: Pimpl, operation: Operation, routine: Routine<FunctionDeclaration>): Outcome[] {
    return trace(this.model, pimpl, routine, isAssignment(operation) ? 'assignment' : 'construction');
  }

  /** Whether a change to a copy shows in the original; undefined where that is not known. */
  copyMeaningOf(owner: ClassInstance, operation: Operation): CopyMeaning {
    const pimpls = this.of(owner);
    const meanings = owner.fields.map((field) => {
      const pimpl = pimpls.find((each) => each.field === field);
      return pimpl ? this.meaningOfPointer(pimpl, operation) : this.meaningOfValue(this.model.typeOfField(field));
    });
    return meanings.includes('shared')
      ? 'shared'
      : meanings.includes(undefined) || !meanings.length
        ? undefined
        : 'independent';
  }

  private meaningOfValue(type: Type): CopyMeaning {
    const behaviour = pointerOf(this.model, type)?.behaviour;
    return isReference(type) || type.kind === 'unknown' || (behaviour && behaviour !== 'deep' && behaviour !== 'unique')
      ? undefined
      : 'independent';
  }

  private meaningOfPointer(pimpl: Pimpl, operation: Operation): CopyMeaning {
    const { field, behaviour, pointee } = pimpl;
    if (behaviour === 'deep' || pointee.kind === 'const') return 'independent';
    const conduct = this.conductOf(field.owner, operation);
    if (conduct.kind === 'unknown' || behaviour === 'observer') return undefined;
    const outcomes = conduct.kind === 'written' ? this.outcomesOf(pimpl, operation, conduct.routine) : [];
    if (outcomes.some(({ isLost }) => isLost)) return undefined;
    if (outcomes.length && outcomes.every(({ held }) => held !== 'theirs')) return 'independent';
    const isOwned = behaviour === 'shared' || (behaviour === 'raw' && this.ownershipOf(pimpl).kind === 'counted');
    return isOwned && !this.copiesOnWrite(field.owner) ? 'shared' : undefined;
  }

  /** A class that asks whether it is the only owner, or clones its state in an ordinary function, keeps copies apart. */
  private copiesOnWrite(owner: ClassInstance): boolean {
    const isSpecial = (name: string): boolean =>
      name === owner.declaration.name || name === 'operator=' || name.startsWith('~');
    return this.model.routines
      .ofClass(owner)
      .some(
        ({ declaration: { name, body } }) =>
          !isSpecial(name) &&
          /\b(?:use_count|unique|detach)\b|\b(?:new|make_shared)\b[^;]*\( \*/.test(body?.text ?? ''),
      );
  }

  /** Spares resolving the types of plain fields. */
  private mayPointToState({ declaration: { type } }: Field): boolean {
    const plain = type.kind === 'const' ? type.of : type;
    return (
      plain.kind === 'named' || (plain.kind === 'pointer' && (plain.of.kind !== 'builtin' || plain.of.name === 'void'))
    );
  }

  private recognise(field: Field): Pimpl | undefined {
    const { owner } = field;
    const type = this.model.typeOfField(field);
    const pointer = isReference(type) ? undefined : (pointerOf(this.model, type) ?? this.wrapperOf(type));
    if (!pointer) return undefined;
    const written = unqualified(pointer.pointee);
    if (written.key === 'void')
      return { ...pointer, field, implementation: undefined, isIncomplete: false, isPrivate: true };
    const pointee =
      (written.kind === 'external' &&
        !written.isDistinct &&
        this.model.resolver.declaredInPlace(written.name, owner.scope)) ||
      written;
    if (pointee.kind !== 'class' || pointee.name === owner.name) return undefined;
    const isNested = pointee.name.startsWith(`${owner.name}::`);
    if (!pointee.isForward && !isNested) return undefined;
    const implementation = pointee.definition();
    const isComplete =
      !!implementation &&
      (implementation.path === owner.path || this.model.codebase.sees(owner.path, implementation.path));
    const isPrivate =
      isNested || (!!implementation && isSourceFile(implementation.path)) || pointee.name.startsWith(owner.name);
    return isComplete && !isPrivate
      ? undefined
      : { ...pointer, field, implementation, isIncomplete: !isComplete, isPrivate };
  }

  /** The repository's own smart pointer: a template around one pointer to its argument, judged by its special members. */
  private wrapperOf(written: Type): Pointer | undefined {
    const type = bare(written);
    const argument = type.kind === 'class' && type.args[0] ? unqualified(type.args[0]) : undefined;
    const wrapper =
      argument?.kind === 'class' && (argument.isForward || argument.name.includes('::')) ? classOf(type) : undefined;
    if (!wrapper?.methodsNamed('operator->').length) return undefined;
    const [inner, other] = wrapper.fields.flatMap((field) => {
      const pointer = pointerOf(this.model, this.model.typeOfField(field));
      return pointer && unqualified(pointer.pointee).key === argument!.key
        ? { ...pointer, field, implementation: undefined, isIncomplete: true, isPrivate: true }
        : [];
    });
    if (!inner || other) return undefined;
    const deletesInline = inner.deletesInline || (inner.behaviour === 'raw' && this.ownershipOf(inner).kind === 'sole');
    const { specialMembers } = this.model;
    if (specialMembers.allows(wrapper, 'copy constructor') === false) {
      return {
        behaviour: specialMembers.allows(wrapper, 'move constructor') ? 'unique' : 'scoped',
        pointee: inner.pointee,
        deletesInline,
        isWrapped: true,
      };
    }
    const meaning = this.meaningOfPointer(inner, 'copy constructor');
    return {
      behaviour: meaning === 'independent' ? 'deep' : (meaning ?? 'observer'),
      pointee: inner.pointee,
      deletesInline,
      isWrapped: true,
    };
  }
}
