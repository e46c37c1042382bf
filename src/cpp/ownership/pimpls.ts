import { remember } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import type { Definition } from '../classes/definitions.js';
import type { Pointer } from '../libraries/pointers.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import { type ClassInstance, type Field, has, type Method } from '../types/class-instance.js';
import { isAssignment, type Operation } from '../types/operations.js';
import { bare, classOf, isReference, type Type, unqualified } from '../types/types.js';
import type { CodePlace, Outcome } from './machine.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import { trace } from './trace.js';

/** `counted` covers every destructor that deletes only sometimes. */
export interface Ownership {
  kind: 'sole' | 'counted' | 'none' | 'unknown';
  deletion?: CodePlace;
}

/** What a special member does to the fields, once its definition is known. */
export type SpecialBody =
  | { kind: 'memberwise'; definition?: Definition<FunctionDeclaration> }
  | { kind: 'written'; definition: Definition<FunctionDeclaration> }
  | { kind: 'unknown' };

export type CopyMeaning = 'independent' | 'shared' | undefined;

/** Recognises pimpl classes by their structure, and tells what their special members do with the pointer. */
export class Pimpls {
  private readonly known = new Map<ClassInstance, Pimpl[]>();

  constructor(private readonly parts: OwnershipParts) {}

  of(owner: ClassInstance): Pimpl[] {
    return remember(this.known, owner, () =>
      owner.fields.flatMap((field) => (this.mayPointToState(field) ? (this.recognise(field) ?? []) : [])),
    );
  }

  bodyOf(owner: ClassInstance, operation: Operation): SpecialBody {
    const { origin, method } = this.parts.specialMembers.of(owner, operation);
    return origin === 'implicit'
      ? { kind: 'memberwise' }
      : method && origin !== 'deleted'
        ? this.bodyOfMethod(method)
        : { kind: 'unknown' };
  }

  bodyOfMethod(method: Method): SpecialBody {
    const definition = this.parts.definitions.ofMethod(method);
    if (!definition) return { kind: 'unknown' };
    return {
      kind: has({ owner: method.owner, declaration: definition.declaration }, 'defaulted') ? 'memberwise' : 'written',
      definition,
    };
  }

  ownershipOf(pimpl: Pimpl): Ownership {
    const destructor = this.parts.specialMembers.destructorOf(pimpl.field.owner);
    const body = destructor && this.bodyOfMethod(destructor);
    if (body?.kind !== 'written') return { kind: body?.kind === 'unknown' ? 'unknown' : 'none' };
    const outcomes = trace(this.parts, pimpl, body.definition, 'destruction');
    const deletions = outcomes.map(({ freed }) => freed.get('own'));
    const deletion = deletions.find(Boolean);
    if (!deletion) return { kind: outcomes.some(({ isLost }) => isLost) ? 'unknown' : 'none' };
    return { kind: deletions.every(Boolean) ? 'sole' : 'counted', deletion };
  }

  /** Each way through a written copy or move between two objects. */
  outcomesOf(pimpl: Pimpl, operation: Operation, definition: Definition<FunctionDeclaration>): Outcome[] {
    return trace(this.parts, pimpl, definition, isAssignment(operation) ? 'assignment' : 'construction');
  }

  /** Whether a change to a copy shows in the original; undefined where that is not known. */
  copyMeaningOf(owner: ClassInstance, operation: Operation): CopyMeaning {
    const pimpls = this.of(owner);
    const meanings = owner.fields.map((field) => {
      const pimpl = pimpls.find((each) => each.field === field);
      return pimpl
        ? this.meaningOfPointer(pimpl, operation)
        : this.meaningOfValue(this.parts.resolver.typeOfField(field));
    });
    return meanings.includes('shared')
      ? 'shared'
      : meanings.includes(undefined) || !meanings.length
        ? undefined
        : 'independent';
  }

  private meaningOfValue(type: Type): CopyMeaning {
    const behaviour = this.parts.pointers.of(type)?.behaviour;
    return isReference(type) || type.kind === 'unknown' || (behaviour && behaviour !== 'deep' && behaviour !== 'unique')
      ? undefined
      : 'independent';
  }

  private meaningOfPointer(pimpl: Pimpl, operation: Operation): CopyMeaning {
    const { field, behaviour, pointee } = pimpl;
    if (behaviour === 'deep' || pointee.kind === 'const') return 'independent';
    const body = this.bodyOf(field.owner, operation);
    if (body.kind === 'unknown' || behaviour === 'observer') return undefined;
    const outcomes = body.kind === 'written' ? this.outcomesOf(pimpl, operation, body.definition) : [];
    if (outcomes.some(({ isLost }) => isLost)) return undefined;
    if (outcomes.length && outcomes.every(({ held }) => held !== 'theirs')) return 'independent';
    const isOwned = behaviour === 'shared' || (behaviour === 'raw' && this.ownershipOf(pimpl).kind === 'counted');
    return isOwned && !this.copiesOnWrite(field.owner) ? 'shared' : undefined;
  }

  /** A class that asks whether it is the only owner, or clones its state in an ordinary function, keeps copies apart. */
  private copiesOnWrite(owner: ClassInstance): boolean {
    const isSpecial = (name: string): boolean =>
      name === owner.declaration.name || name === 'operator=' || name.startsWith('~');
    return this.parts.definitions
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
    const type = this.parts.resolver.typeOfField(field);
    const pointer = isReference(type) ? undefined : (this.parts.pointers.of(type) ?? this.wrapperOf(type));
    if (!pointer) return undefined;
    const written = unqualified(pointer.pointee);
    if (written.key === 'void')
      return { ...pointer, field, implementation: undefined, isIncomplete: false, isPrivate: true };
    const pointee =
      (written.kind === 'external' &&
        !written.isDistinct &&
        this.parts.resolver.declaredInPlace(written.name, owner.scope)) ||
      written;
    if (pointee.kind !== 'class' || pointee.name === owner.name) return undefined;
    const isNested = pointee.name.startsWith(`${owner.name}::`);
    if (!pointee.isForward && !isNested) return undefined;
    const implementation = pointee.definition();
    const isComplete =
      !!implementation &&
      (implementation.path === owner.path || this.parts.codebase.sees(owner.path, implementation.path));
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
      const pointer = this.parts.pointers.of(this.parts.resolver.typeOfField(field));
      return pointer && unqualified(pointer.pointee).key === argument!.key
        ? { ...pointer, field, implementation: undefined, isIncomplete: true, isPrivate: true }
        : [];
    });
    if (!inner || other) return undefined;
    const deletesInline = inner.deletesInline || (inner.behaviour === 'raw' && this.ownershipOf(inner).kind === 'sole');
    const { specialMembers } = this.parts;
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
