// The one form of a function body that calls, conversions, constructions and ownership all read.
import { remember } from '../../support/collections.js';
import type { Definition } from '../classes/definitions.js';
import type { NameRef, TypeRef } from '../syntax/summary.js';
import type { Scope } from '../types/class-instance.js';

/** Where code stands. The scope holds the template arguments and the local aliases in force there. */
export interface Place {
  definition: Definition;
  scope(): Scope;
  /** The body's own using-declarations and using-directives so far. */
  usings: readonly { name: NameRef; isNamespace: boolean }[];
}

/** A parameter, a local, a structured binding, or a lambda's capture with an initialiser. */
export interface Variable {
  name: string;
  line: number;
  place: Place;
  /** As written, `auto` included. */
  written: TypeRef;
  storage: 'parameter' | 'automatic' | 'static';
  /** Absent where the value comes from elsewhere: a parameter, a binding, a caught exception. */
  initializer?: Initializer;
  /** For the variable of a range-based `for`, what it runs over. */
  range?: Expression;
  /** For a structured binding, the unnamed variable that it is a part of. */
  partOf?: { whole: Variable; index: number };
}

/** `T x;` is `default`, `T x = a;` is `copy`, `T x(a);` is `direct`, and `T x{a};` and `T x = {a};` are `list`. */
export interface Initializer {
  style: 'default' | 'copy' | 'direct' | 'list';
  args: Expression[];
}

export interface WrittenType {
  type: TypeRef;
  line: number;
  place: Place;
}

export type CastStyle = 'static' | 'dynamic' | 'const' | 'reinterpret' | 'c';

export interface Capture {
  /** Undefined for `this`, and for `=` or `&` alone. */
  variable: Variable | undefined;
  isByReference: boolean;
  /** Whether the capture declares the variable, as `[p = get()]` does. */
  isInitialized?: boolean;
}

export type Expression = { line: number; place: Place } & (
  | { kind: 'local'; variable: Variable }
  /** Any name but a local's: a member of `this`, a function, a global, an enumerator, or a type before `(`. */
  | { kind: 'name'; name: NameRef }
  | { kind: 'this' }
  /** `NULL` reads as `__null`, every string as `""` and every character as `'c'`, with any prefix and suffix. */
  | { kind: 'literal'; text: string }
  | { kind: 'member'; object: Expression; isArrow: boolean; name: NameRef }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  /** `object->~T()`, with `isArrow` as for a member. */
  | { kind: 'destroy'; object: Expression; isArrow: boolean }
  | { kind: 'index'; object: Expression; args: Expression[] }
  | {
      kind: 'new';
      type: TypeRef;
      placement: Expression[];
      initializer: Initializer;
      isArray: boolean;
      isGlobal: boolean;
    }
  | { kind: 'delete'; operand: Expression; isArray: boolean; isGlobal: boolean }
  /** A pack expansion has the operator `...`. */
  | { kind: 'unary'; operator: string; operand: Expression; isPostfix: boolean }
  /** Assignments, `,`, `.*` and `->*` too. `&&` and `||` stay here only where their value is used. */
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  /** Only where its value is used. */
  | { kind: 'conditional'; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: 'cast'; style: CastStyle; type: TypeRef; operand: Expression }
  /** `{a, b}`, with or without a type before it. */
  | { kind: 'braces'; type?: TypeRef; args: Expression[] }
  /** Its body names the enclosing function's variables directly. */
  | { kind: 'lambda'; captures: Capture[]; returns: TypeRef; body: Body }
  /** Only where its value is used, as in one arm of `?:`. */
  | { kind: 'throw'; args: Expression[] }
  | { kind: 'fold'; operator: string; args: Expression[] }
  /** `sizeof` and its like, whose operand does not run. `name` is set where the operand is one word. */
  | { kind: 'unevaluated'; operator: string; name: string | undefined }
  | { kind: 'requires'; requirements: Requirement[] }
  /** Anything else. It may do anything with its operands. */
  | { kind: 'other'; args: Expression[] }
  | { kind: 'unreadable' }
);

export type Requirement =
  | { kind: 'valid'; value: Expression; isNoexcept: boolean; result: NameRef | undefined }
  | { kind: 'nested'; value: Expression }
  | { kind: 'type'; name: NameRef };

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

export type Step = { line: number } & (
  | { kind: 'evaluate'; value: Expression }
  | { kind: 'declare'; variable: Variable }
  /** An automatic variable's scope ends, so its destructor runs. */
  | { kind: 'end'; variable: Variable }
  /** One entry of a constructor's initialiser list, in the order written: a field, a base, or the class itself. */
  | { kind: 'initialize'; name: NameRef; place: Place; initializer: Initializer }
  | { kind: 'unreadable' }
);

export type Exit = { line: number } & (
  | { kind: 'jump'; to: Block }
  /** `!`, `&&`, `||` and `?:` are taken apart into branches; `within` is the one whose operand this condition was. */
  | { kind: 'branch'; condition: Expression; within?: Expression; whenTrue: Block; whenFalse: Block }
  | { kind: 'switch'; value: Expression; cases: { value: Expression; to: Block }[]; otherwise: Block }
  /** A choice that the code does not spell out: whether a range has another element. */
  | { kind: 'either'; targets: Block[] }
  /** The handlers are reached only by an exception. */
  | { kind: 'try'; to: Block; handlers: Block[] }
  /** `ends` are destroyed in that order, after the value is computed. Parameters are not among them. */
  | { kind: 'return'; value?: Expression; ends: Variable[] }
  /** `handlers` are those of the nearest `try`, and `ends` the variables inside it. */
  | { kind: 'throw'; value?: Expression; ends: Variable[]; handlers: Block[] }
);

export interface Block {
  steps: Step[];
  exit: Exit;
}

/** A field's or a global's body is one `declare` step, of a variable with its name. */
export interface Body {
  definition: Definition;
  /** One for each declared parameter, named or not. */
  parameters: Variable[];
  /** An explicit object parameter. */
  self?: Variable;
  /** In the order of the source, unreachable ones too. The first is the entry. */
  blocks: Block[];
  /** What its aliases and using-declarations stand for. */
  aliases: WrittenType[];
  /** Whether some part could not be read. */
  isPartial: boolean;
}

/** In the order in which they are written. A lambda's body is not among them. */
export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'member':
    case 'destroy':
      return [expression.object];
    case 'call':
      return [expression.callee, ...expression.args];
    case 'index':
      return [expression.object, ...expression.args];
    case 'new':
      return [...expression.placement, ...expression.initializer.args];
    case 'binary':
      return [expression.left, expression.right];
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    default:
      return 'operand' in expression ? [expression.operand] : 'args' in expression ? expression.args : [];
  }
}

/** The whole expressions of a block, in order. */
export function rootsOf({ steps, exit }: Block): Expression[] {
  const roots = steps.flatMap((step) => {
    if (step.kind === 'declare') return step.variable.initializer?.args ?? [];
    return step.kind === 'evaluate' ? step.value : step.kind === 'initialize' ? step.initializer.args : [];
  });
  const last = exit.kind === 'branch' ? exit.condition : 'value' in exit ? exit.value : undefined;
  if (last) roots.push(last);
  return exit.kind === 'switch' ? [...roots, ...exit.cases.map(({ value }) => value)] : roots;
}

const flattened = new WeakMap<Body, Expression[]>();

/** Every expression, each before its operands, with those of lambdas. */
export function expressionsIn(body: Body): Expression[] {
  return remember(flattened, body, () => {
    const found: Expression[] = [];
    const add = (expression: Expression): void => {
      found.push(expression);
      for (const operand of operandsOf(expression)) add(operand);
      if (expression.kind !== 'lambda') return;
      for (const { variable, isInitialized } of expression.captures)
        if (isInitialized) variable?.initializer?.args.forEach(add);
      for (const inner of expressionsIn(expression.body)) found.push(inner);
    };
    for (const block of body.blocks) rootsOf(block).forEach(add);
    return found;
  });
}

/** The body, and then those of its lambdas. */
export function withLambdas(body: Body): Body[] {
  const bodies = [body];
  for (const each of expressionsIn(body)) if (each.kind === 'lambda') bodies.push(each.body);
  return bodies;
}

export function stepsIn(body: Body): Step[] {
  return withLambdas(body).flatMap(({ blocks }) => blocks.flatMap(({ steps }) => steps));
}
