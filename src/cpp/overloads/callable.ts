import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import type { Type } from '../types/types.js';

/** A function that a name leads to. */
export interface Callable {
  declaration: FunctionDeclaration;
  /** Undefined outside a class. */
  owner: ClassInstance | undefined;
  /** Where its signature is read. Once a template is chosen, this holds its arguments. */
  scope: Scope;
}

/** What overload resolution knows of an expression, as in [basic.lval]. Its type is never a reference. */
export interface Value {
  type: Type;
  category: 'lvalue' | 'xvalue' | 'prvalue';
  /** A literal zero or `NULL`, which converts to any pointer. */
  isNullConstant?: boolean;
}
