// What one file declares, as plain data with nothing resolved. It is cached as JSON and crosses threads.

export type Access = 'public' | 'protected' | 'private';

export interface NamePart {
  name: string;
  args?: TypeRef[];
}

/** A name that starts with `::` has an empty first part. */
export type NameRef = NamePart[];

export type TypeRef =
  | { kind: 'builtin'; name: string }
  /** `struct S` is elaborated, and declares `S` where nothing else does. */
  | { kind: 'named'; name: NameRef; isElaborated?: true }
  | { kind: 'const' | 'volatile' | 'pointer' | 'lvalue' | 'rvalue' | 'pack'; of: TypeRef }
  | { kind: 'array'; of: TypeRef; size: string }
  | { kind: 'function'; of: TypeRef; parameters: TypeRef[]; qualifiers?: string }
  | { kind: 'member-pointer'; of: TypeRef; owner: NameRef }
  | { kind: 'decltype'; operand: string }
  /** A template argument that is an expression. */
  | { kind: 'value'; text: string }
  /** `auto`, `decltype(auto)`, or a type that could not be read (`?`). */
  | { kind: 'opaque'; text: string };

export interface TemplateParameter {
  /** The one that an `auto` parameter invents is named as that is written, then `#` and its position. */
  name: string;
  isPack?: true;
  isTemplate?: true;
  /** What stands in the place of `typename`: a value's type or a concept, which only lookup can tell apart. */
  declaredAs?: TypeRef;
  default?: TypeRef;
}

export interface Span {
  /** Where the name stands. */
  line: number;
  firstLine: number;
  /** Where the declaration ends, its body aside. */
  lastLine: number;
}

export interface Position {
  line: number;
  column: number;
}

interface Declared extends Span {
  name: string;
  /** Outside a class it is `public`. */
  access: Access;
  /** The macro that declares it. */
  macro?: string;
  /** Just past its last token, where that is not a macro's. */
  end?: Position;
  template?: TemplateParameter[];
  /** Its requires-clauses, joined by `&&`. */
  requires?: string;
  isDeprecated?: true;
}

/** Preprocessed tokens, kept as text until a rule asks what they do. */
export interface Code {
  line: number;
  text: string;
}

export interface Parameter {
  type: TypeRef;
  name?: string;
  hasDefault?: true;
  /** After macro expansion. Tables of libraries leave it out. */
  default?: string;
}

export type Specifier =
  | 'virtual'
  | 'override'
  | 'final'
  | 'pure'
  | 'static'
  | 'mutable'
  | 'extern'
  | 'deleted'
  | 'defaulted'
  | 'inline'
  | 'constexpr'
  | 'explicit'
  | 'noexcept'
  | 'noreturn'
  /** Declared under Qt's `signals:`. */
  | 'signal'
  /** With a condition that is neither `true` nor `false`. */
  | 'maybe-explicit'
  | 'maybe-noexcept';

export interface FunctionDeclaration extends Declared {
  kind: 'function';
  /** `A::B` of `A::B::f`. */
  qualifier?: NameRef;
  /** The `int` of `template <> void f<int>()`. */
  specialises?: TypeRef[];
  /** Of a conversion function, the type that it converts to. */
  returns: TypeRef;
  isConversion?: true;
  /** The `this A& self` that stands before the parameters. */
  explicitObject?: Parameter;
  parameters: Parameter[];
  isVariadic?: true;
  /** Such as `const &`. */
  qualifiers: string;
  specifiers: Specifier[];
  /** With a constructor's initialiser list. */
  body?: Code;
  /** The namespace that stands for its body, where that defines classes. */
  localScope?: string;
}

export interface FieldDeclaration extends Declared {
  kind: 'field';
  qualifier?: NameRef;
  type: TypeRef;
  specifiers: Specifier[];
  isBitField?: true;
  /** The place among its class's members of the anonymous union that it lies in. */
  variantOf?: number;
  /** As a block that assigns it. */
  initializer?: Code;
}

export interface AliasDeclaration extends Declared {
  kind: 'alias';
  type: TypeRef;
}

export interface UsingDeclaration extends Declared {
  kind: 'using';
  qualifier: NameRef;
}

export interface BaseSpecifier extends Span {
  type: TypeRef;
  /** As written, for messages and fixes. */
  text: string;
  access: Access;
  /** Set where no access is written, so that the class's key decides. */
  isAccessImplicit?: true;
  isVirtual: boolean;
}

/** Something in a class that could not be read, and so may declare anything. */
export interface Gap {
  line: number;
  words: string[];
}

export interface ClassDeclaration extends Declared {
  kind: 'class';
  key: 'class' | 'struct' | 'union';
  qualifier?: NameRef;
  /** The arguments of an explicit or partial specialisation. */
  specialises?: TypeRef[];
  isFinal: boolean;
  /** Something stands between its key and its name, as an export macro does. */
  isDecorated?: true;
  bases: BaseSpecifier[];
  members: Declaration[];
  usingEnums?: UsingDeclaration[];
  friendFunctions?: FunctionDeclaration[];
  friendClasses?: TypeRef[];
  gaps: Gap[];
  closingBrace?: Position;
  closingLine: number;
}

export interface SimpleDeclaration extends Declared {
  kind: 'forward';
}

export interface EnumDeclaration extends Declared {
  kind: 'enum';
  isScoped?: true;
  underlying?: TypeRef;
  /** A `value` is as it is written. */
  enumerators?: { name: string; value?: string }[];
}

/** Of an unscoped enumeration, whose enumerators are names in the scope around it. */
export interface EnumeratorDeclaration extends Declared {
  kind: 'enumerator';
  /** The enumeration's name, where it has one. */
  enum?: string;
  /** Of that name, where `using enum` brings the enumerator in. */
  qualifier?: NameRef;
  value?: string;
}

export interface ConceptDeclaration extends Declared {
  kind: 'concept';
  constraint: string;
}

export interface NamespaceAlias extends Declared {
  kind: 'namespace-alias';
  target: string[];
}

export type Declaration =
  | ClassDeclaration
  | FunctionDeclaration
  | FieldDeclaration
  | AliasDeclaration
  | UsingDeclaration
  | SimpleDeclaration
  | EnumDeclaration
  | EnumeratorDeclaration
  | ConceptDeclaration
  | NamespaceAlias;

/** One `namespace { }` block, or the file's top level. Inline and unnamed namespaces are left out of the path. */
export interface NamespaceBlock {
  path: string[];
  /** In an unnamed namespace or a function, so that other files cannot name what it declares. */
  isInternal: boolean;
  declarations: Declaration[];
  usingDirectives: string[][];
  /** Files included inside the block, whose declarations belong to it. */
  includes: string[];
}

export interface FileSummary {
  blocks: NamespaceBlock[];
  inlineNamespaces: string[];
  /** Each macro that is expanded, as `line:name`, with spaces between. It is seldom read, so it stays one string. */
  macroUses?: string;
}
