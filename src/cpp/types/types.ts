import { LimitError, LIMITS } from '../../support/limits.js';
import type { AliasDeclaration, ClassDeclaration, EnumDeclaration, SimpleDeclaration } from '../syntax/summary.js';
import type { ClassInstance, Scope } from './class-instance.js';

export interface ClassType {
  kind: 'class';
  key: string;
  /** Qualified, without template arguments. */
  name: string;
  args: Type[];
  /** Whether the name led to a declaration without a body. */
  isForward?: boolean;
  /** Undefined where the repository only declares it, or its specialisation cannot be told. */
  definition(): ClassInstance | undefined;
}

/** A name that the repository does not define. */
export interface ExternalType {
  kind: 'external';
  key: string;
  name: string;
  args: Type[];
  /** Known to be a class of its own, rather than possibly an alias of some other type. */
  isDistinct: boolean;
  /** It may be a member type of a base that is out of sight, and so stand for any type at all. */
  mayBeMember?: true;
}

export interface TemplateType {
  kind: 'template';
  key: string;
  name: string;
  declaration: ClassDeclaration | AliasDeclaration | SimpleDeclaration;
  scope: Scope;
}

export interface EnumType {
  kind: 'enum';
  key: string;
  /** Undefined for one without a name, or from a library's table. */
  declaration?: EnumDeclaration;
  scope?: Scope;
}

export type Wrapper = 'const' | 'volatile' | 'pointer' | 'lvalue' | 'rvalue' | 'pack' | 'array';

interface Reference {
  kind: 'lvalue' | 'rvalue';
  key: string;
  of: Type;
}

/** A resolved type. Equal keys mean the same type, unless they hold a `?`. */
export type Type =
  | ClassType
  | ExternalType
  | TemplateType
  | EnumType
  /** A `parameter` is a template's, not yet bound. */
  | { kind: 'builtin' | 'parameter' | 'unknown'; key: string }
  /** An enumerator keeps its name as its key. */
  | { kind: 'value'; key: string; number?: string | undefined }
  | Reference
  | { kind: Exclude<Wrapper, Reference['kind']>; key: string; of: Type }
  | { kind: 'function'; key: string; of: Type; args: Type[]; qualifiers?: string }
  /** Its one argument is the class. */
  | { kind: 'member-pointer'; key: string; of: Type; args: [Type] }
  /** What a parameter pack is bound to. */
  | { kind: 'arguments'; key: string; args: Type[] };

export type Verdict = 'same' | 'different' | 'unknown';

export const UNKNOWN: Type = { kind: 'unknown', key: '?' };

export function builtin(name: string): Type {
  return { kind: 'builtin', key: name };
}

export function keyWithArguments(name: string, args: readonly Type[] | undefined): string {
  const key = args ? `${name}<${args.map((each) => each.key).join(', ')}>` : name;
  if (key.length > LIMITS.typeNameLength)
    throw new LimitError(`a type's name grows past ${LIMITS.typeNameLength} characters`);
  return key;
}

export function packOf(args: Type[]): Type {
  return { kind: 'arguments', key: args.map(({ key }) => key).join(', '), args };
}

export function functionType(returns: Type, args: Type[], qualifiers = ''): Type {
  return {
    kind: 'function',
    key: keyWithArguments(`${returns.key}()${qualifiers}`, args),
    of: returns,
    args,
    qualifiers,
  };
}

export function memberPointer(of: Type, owner: Type): Type {
  return { kind: 'member-pointer', key: keyWithArguments(`${of.key} ${owner.key}::*`, undefined), of, args: [owner] };
}

const SUFFIXES: Record<Wrapper, string> = {
  const: ' const',
  volatile: ' volatile',
  pointer: '*',
  lvalue: '&',
  rvalue: '&&',
  pack: '...',
  array: '[]',
};

export function isReference(type: Type): type is Reference {
  return type.kind === 'lvalue' || type.kind === 'rvalue';
}

/** Applies the language's collapsing rules, so that each type has one form. */
export function wrap(kind: Wrapper, of: Type, size = ''): Type {
  if (kind === 'const' || kind === 'volatile') {
    if (isReference(of) || of.kind === kind || of.kind === 'function') return of;
    if (of.kind === 'array') return { ...of, of: wrap(kind, of.of), key: `const ${of.key}` };
    if (of.kind === 'const') return wrap('const', wrap(kind, of.of));
  }
  if ((kind === 'lvalue' || kind === 'rvalue') && isReference(of)) return kind === 'lvalue' ? wrap(kind, of.of) : of;
  return { kind, of, key: keyWithArguments(of.key + (size ? `[${size}]` : SUFFIXES[kind]), undefined) };
}

export function unqualified(type: Type): Type {
  return type.kind === 'const' || type.kind === 'volatile' ? unqualified(type.of) : type;
}

export function withoutReference(type: Type): Type {
  return isReference(type) ? type.of : type;
}

/** Without reference, `const` and `volatile`. */
export function bare(type: Type): Type {
  return unqualified(withoutReference(type));
}

export function isConst(type: Type): boolean {
  return withoutReference(type).kind === 'const';
}

export function classOf(type: Type | undefined): ClassInstance | undefined {
  const plain = type && bare(type);
  return plain?.kind === 'class' ? plain.definition() : undefined;
}

/** As a parameter's type counts in a signature. */
export function decayed(type: Type): Type {
  const plain = unqualified(type);
  return plain.kind === 'array'
    ? wrap('pointer', plain.of)
    : plain.kind === 'function'
      ? wrap('pointer', plain)
      : plain;
}

export function lastName(qualified: string): string {
  return qualified.slice(qualified.lastIndexOf(':') + 1);
}

export function isDependent(type: Type): boolean {
  if (type.kind === 'parameter' || type.kind === 'unknown') return true;
  return ('of' in type && isDependent(type.of)) || ('args' in type && type.args.some(isDependent));
}
