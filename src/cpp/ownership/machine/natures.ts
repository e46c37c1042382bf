// How the machine treats each type: which classes it follows, and which it takes as opaque values.
import { remember, wordSet } from '../../../support/collections.js';
import { isSourceFile } from '../../../support/paths.js';
import type { Pointer } from '../../libraries/pointers.js';
import type { FieldDeclaration, TypeRef } from '../../syntax/summary.js';
import type { ClassInstance, Field } from '../../types/class-instance.js';
import { classOf, isReference, lastName, type Type, unqualified } from '../../types/types.js';
import type { OwnershipParts } from '../parts.js';
import type { Pimpl } from '../pimpl.js';

/** A `deduced` type takes the nature of what initialises it. */
export type Nature = 'scalar' | 'reference' | 'array' | 'smart' | 'object' | 'deduced';

const ATOMICS = wordSet(`atomic atomic_int atomic_uint atomic_long atomic_ulong atomic_size_t atomic_bool atomic_int32_t
  atomic_uint32_t QAtomicInt QAtomicInteger QBasicAtomicInt atomic_count`);
const MOST_FIELDS_OF_A_COUNTER = 2;

export function isAtomic(written: Type): boolean {
  const type = unqualified(written);
  return 'name' in type && ATOMICS.has(lastName(type.name));
}

function isPlain(type: TypeRef): boolean {
  if (type.kind === 'const' || type.kind === 'volatile') return isPlain(type.of);
  return type.kind === 'builtin' || (type.kind === 'named' && ATOMICS.has(type.name.at(-1)!.name));
}

/** The class under study, with its pimpls. */
export class Focus {
  private readonly fields: Set<FieldDeclaration>;
  private readonly states: ClassInstance[];
  private readonly related = new Map<ClassInstance, boolean>();

  constructor(
    readonly parts: OwnershipParts,
    readonly owner: ClassInstance,
    readonly pimpls: readonly Pimpl[],
  ) {
    this.fields = new Set(pimpls.map(({ field }) => field.declaration));
    this.states = pimpls.flatMap(({ implementation, isPrivate }) => (isPrivate && implementation) || []);
  }

  natureOf(written: Type): Nature {
    const type = unqualified(written);
    if (isReference(type)) return 'reference';
    if (type.kind === 'array') return 'array';
    if (type.kind === 'unknown' || type.kind === 'parameter' || type.kind === 'pack') return 'deduced';
    if ((type.kind !== 'class' && type.kind !== 'external') || isAtomic(type)) return 'scalar';
    const pointer = this.parts.pointers.of(type);
    if (!pointer) return 'object';
    return pointer.behaviour === 'raw' || pointer.behaviour === 'observer' ? 'scalar' : 'smart';
  }

  smartPointerOf(type: Type): Pointer | undefined {
    return this.natureOf(type) === 'smart' ? this.parts.pointers.of(type) : undefined;
  }

  isPimpl(field: Field | undefined): boolean {
    return !!field && this.fields.has(field.declaration);
  }

  /** The class or one of its bases. */
  isOwn(instance: ClassInstance | undefined): boolean {
    return !!instance && !instance.isBuiltIn && this.parts.hierarchy.isOrDerivesFrom(this.owner, instance);
  }

  /** The class, or the base that holds one of its pimpls: code that is never given up as too long. */
  isCentral(instance: ClassInstance | undefined): boolean {
    return instance === this.owner || this.pimpls.some(({ field }) => field.owner === instance);
  }

  /** The state's class, or a base or a subclass of it. */
  isState(instance: ClassInstance | undefined): boolean {
    if (!instance || instance.isBuiltIn) return false;
    const { hierarchy } = this.parts;
    return remember(this.related, instance, () =>
      this.states.some(
        (state) => hierarchy.isOrDerivesFrom(state, instance) || hierarchy.isOrDerivesFrom(instance, state),
      ),
    );
  }

  /** Whether a class's own code can bear on ownership: the above, templates of them, local helpers and counters. */
  follows(instance: ClassInstance): boolean {
    if (instance.isBuiltIn || instance.declaration.key === 'union') return false;
    if (this.isOwn(instance) || this.isState(instance)) return true;
    if (!this.pimpls.length) return false;
    const { fields, declaration } = instance;
    return (
      instance.type.args.some((each) => this.mayGiveState(each)) ||
      (isSourceFile(instance.path) && this.pimpls.some(({ pointee }) => unqualified(pointee).key === 'void')) ||
      (fields.length > 0 &&
        fields.length <= MOST_FIELDS_OF_A_COUNTER &&
        !declaration.bases.length &&
        fields.every((field) => isPlain(field.declaration.type)))
    );
  }

  followedClassOf(type: Type): ClassInstance | undefined {
    const instance = this.natureOf(type) === 'object' ? classOf(type) : undefined;
    return instance && this.follows(instance) ? instance : undefined;
  }

  /** Whether a function with this result may hand over a state. */
  mayGiveState(type: Type): boolean {
    if (this.pimpls.some(({ pointee }) => unqualified(pointee).key === type.key)) return true;
    return 'of' in type
      ? this.mayGiveState(type.of)
      : 'args' in type && type.args.some((each) => this.mayGiveState(each));
  }
}
