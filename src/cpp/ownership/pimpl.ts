import type { Pointer } from '../libraries/pointers.js';
import type { ClassInstance, Field } from '../types/class-instance.js';

/** A field behind which a class keeps its state. */
export interface Pimpl extends Pointer {
  field: Field;
  implementation: ClassInstance | undefined;
  /** In the class's header. */
  isIncomplete: boolean;
  /** Nested in the class, or defined in a source file: not a class that others use. */
  isPrivate: boolean;
}
