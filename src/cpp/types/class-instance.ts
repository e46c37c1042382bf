import { groupBy } from '../../support/collections.js';
import { isBuiltInPath } from '../../support/paths.js';
import type {
  Access,
  BaseSpecifier,
  ClassDeclaration,
  Declaration,
  FieldDeclaration,
  FunctionDeclaration,
} from '../syntax/summary.js';
import type { ClassType, Type } from './types.js';

/** Where a name is written. */
export interface Scope {
  path: string;
  namespace: readonly string[];
  /** Set where only this file can name what is declared here. */
  isInternal?: boolean;
  /** The class whose members are in scope at this level. */
  owner?: ClassInstance;
  bindings?: ReadonlyMap<string, Type>;
  /** The declaration that is being read, outside any body. What is declared after it is not yet in scope. */
  point?: Declaration;
  outer?: Scope;
}

export function atPoint(outer: Scope, point: Declaration): Scope {
  return { path: outer.path, namespace: outer.namespace, isInternal: outer.isInternal, point, outer };
}

export function withBindings(outer: Scope, bindings: ReadonlyMap<string, Type>): Scope {
  return bindings.size
    ? { path: outer.path, namespace: outer.namespace, isInternal: outer.isInternal, bindings, outer }
    : outer;
}

export function boundTo(name: string, scope: Scope | undefined): Type | undefined {
  return scope && (scope.bindings?.get(name) ?? boundTo(name, scope.outer));
}

/** A class's scope for code in another file, which sees that file's includes. */
export function asSeenFrom(scope: Scope, path: string): Scope {
  return scope.path === path ? scope : { path, namespace: scope.namespace, outer: scope };
}

export type Identity = Pick<ClassType, 'name' | 'key' | 'args'>;

export interface Member<Kind extends Declaration = Declaration> {
  owner: ClassInstance;
  declaration: Kind;
}

export type Method = Member<FunctionDeclaration>;
export type Field = Member<FieldDeclaration>;

export interface BaseEdge {
  derived: ClassInstance;
  specifier: BaseSpecifier;
  type: Type;
  /** Undefined where the base is not resolved. */
  base: ClassInstance | undefined;
  /** Whether it depends on a template parameter, so that unqualified names are not looked up in it. */
  isDependent: boolean;
}

const ACCESS_ORDER: readonly Access[] = ['public', 'protected', 'private'];

export function narrower(a: Access, b: Access): Access {
  return ACCESS_ORDER.indexOf(a) > ACCESS_ORDER.indexOf(b) ? a : b;
}

export function wider(a: Access, b: Access): Access {
  return narrower(a, b) === a ? b : a;
}

export function isMethod(member: Member): member is Method {
  return member.declaration.kind === 'function';
}

export function isField(member: Member): member is Field {
  return member.declaration.kind === 'field';
}

export function has({ declaration }: Method, specifier: Method['declaration']['specifiers'][number]): boolean {
  return declaration.specifiers.includes(specifier);
}

export function isStatic({ declaration }: Member): boolean {
  if (declaration.kind !== 'function' && declaration.kind !== 'field') return true;
  return declaration.specifiers.includes('static') || /^operator (?:new|delete)\b/.test(declaration.name);
}

/** Constructors, destructors and assignment: every class has its own. */
export function isSpecialName({ owner, declaration: { name } }: Member): boolean {
  return name === owner.declaration.name || name === 'operator=' || name.startsWith('~');
}

/** A class, a template as it is written, or a template with arguments. */
export class ClassInstance {
  readonly scope: Scope;
  readonly name: string;
  private readonly identity: Identity;
  private ownType: ClassType | undefined;
  /** The template as it is written; for any other class, itself. */
  pattern: () => ClassInstance = () => this;
  private memberList: Member[] | undefined;
  private methodList: Method[] | undefined;
  private fieldList: Field[] | undefined;
  private membersByName: Map<string, Member[]> | undefined;

  /** `headScope` is where its bases are looked up. */
  constructor(
    readonly declaration: ClassDeclaration,
    readonly headScope: Scope,
    identity: Identity,
  ) {
    this.identity = identity;
    this.name = identity.name;
    this.scope = {
      path: headScope.path,
      namespace: headScope.namespace,
      isInternal: headScope.isInternal,
      owner: this,
      outer: headScope,
    };
  }

  get type(): ClassType {
    const { name, key, args } = this.ownType ?? this.identity;
    return (this.ownType ??= { kind: 'class', name, key, args, definition: () => this });
  }

  /** A template, a specialisation, or a member of one. */
  get isTemplated(): boolean {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer)
      if (scope.owner?.declaration.template) return true;
    return false;
  }

  get path(): string {
    return this.headScope.path;
  }

  /** From a built-in table: it has no source, and is not the author's to change. */
  get isBuiltIn(): boolean {
    return isBuiltInPath(this.path);
  }

  get isInstantiation(): boolean {
    return this.pattern() !== this;
  }

  get members(): readonly Member[] {
    return (this.memberList ??= this.declaration.members.map((declaration) => ({ owner: this, declaration })));
  }

  get methods(): readonly Method[] {
    return (this.methodList ??= this.members.filter(isMethod));
  }

  /** The non-static data members. */
  get fields(): readonly Field[] {
    return (this.fieldList ??= this.members.filter(isField).filter((field) => !isStatic(field)));
  }

  membersNamed(name: string): readonly Member[] {
    return (this.membersByName ??= groupBy(this.members, ({ declaration }) => declaration.name)).get(name) ?? [];
  }

  methodsNamed(name: string): Method[] {
    return this.membersNamed(name).filter(isMethod);
  }

  /** Whether something in it that could not be read might declare the name, or bring it in from a base that it names. */
  mayAlsoDeclare(name: string): boolean {
    const { gaps, bases } = this.declaration;
    const isBase = (word: string): boolean =>
      bases.some(({ type }) => type.kind === 'named' && type.name.at(-1)!.name === word);
    return gaps.some(({ words }) => words.some((word) => word === name || word === '#include' || isBase(word)));
  }
}
