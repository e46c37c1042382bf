import type { Pointer } from '../libraries/pointers.js';
import type { ClassInstance, Field } from '../types/class-instance.js';

/** A field behind which a class keeps its state. */
export interface Pimpl extends Pointer {
  field: Field;
  /** A `wrapper` is the repository's own smart pointer, and `behaviour` is then that of the pointer inside it. */
  form: 'pointer' | 'wrapper' | 'reference' | 'buffer' | 'container';
  /** The fields that lead from a wrapper to the pointer inside it. */
  route: Field[];
  implementation: ClassInstance | undefined;
  /** In the class's header. */
  isIncomplete: boolean;
  /** Not a class that others use. */
  isPrivate: boolean;
}
