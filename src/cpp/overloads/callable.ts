import type { FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance, Method, Scope } from '../types/class-instance.js';
import { isReference, type Type, unqualified } from '../types/types.js';

/** A function that a name leads to. */
export interface Callable {
  declaration: FunctionDeclaration;
  /** Undefined outside a class. */
  owner: ClassInstance | undefined;
  /** Where its signature is read. Once a template is chosen, this holds its arguments. */
  scope: Scope;
  /** The class that a using-declaration brings it into, whose member it then counts as. */
  seenIn?: ClassInstance;
}

/** What overload resolution knows of an expression, as in [basic.lval]. Its type is never a reference. */
export interface Value {
  type: Type;
  category: 'lvalue' | 'xvalue' | 'prvalue';
  /** A literal zero or `NULL`, which converts to any pointer. */
  isNullConstant?: boolean;
}

/** A braced list has no type. Undefined is a value that is not known. */
export type Argument = Value | Argument[] | undefined;

export interface Call {
  /** Undefined where there is none, as for a constructor, or where it is not known. */
  object?: Value;
  args: readonly Argument[];
  templateArgs?: readonly Type[];
}

/** Undefined where it is not known. */
export type Truth = boolean | undefined;

/** The four answers of [over.match]. With `unknown`, code that compiles calls one of the candidates. */
export type Resolution =
  /** The best function is still no use where an argument's conversion to it is ambiguous. */
  | { kind: 'function'; callee: Callable; hasAmbiguousArgument?: boolean }
  | { kind: 'none' }
  | { kind: 'ambiguous' | 'unknown'; candidates: Callable[] };

export function all(truths: readonly Truth[]): Truth {
  return truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
}

export function callableOf({ owner, declaration }: Method): Callable {
  return { owner, declaration, scope: owner.scope };
}

/** What a call or a cast gives whose declared type is this. */
export function resultOf(type: Type): Value {
  if (isReference(type))
    return { type: type.of, category: type.kind === 'lvalue' || type.of.kind === 'function' ? 'lvalue' : 'xvalue' };
  const plain = unqualified(type);
  return { type: plain.kind === 'class' || plain.kind === 'external' ? type : plain, category: 'prvalue' };
}

export function arityOf({ parameters, isVariadic }: FunctionDeclaration): { least: number; most: number } {
  const fixed = parameters.filter(({ type }) => type.kind !== 'pack');
  return {
    least: fixed.filter(({ hasDefault }) => !hasDefault).length,
    most: isVariadic || fixed.length < parameters.length ? Infinity : fixed.length,
  };
}

/** Whether no number of arguments suits both. */
export function aritiesAreApart(a: FunctionDeclaration, b: FunctionDeclaration): boolean {
  const [first, second] = [arityOf(a), arityOf(b)];
  return first.most < second.least || second.most < first.least;
}

/** The function that runs, given that the code compiles. */
export function presumedCallee(resolution: Resolution): Callable | undefined {
  if (resolution.kind === 'function') return resolution.callee;
  return resolution.kind === 'unknown' && resolution.candidates.length === 1 ? resolution.candidates[0] : undefined;
}
