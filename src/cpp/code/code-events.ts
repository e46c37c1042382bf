import { codeOf, type Definition } from '../classes/definitions.js';
import { readBody } from '../syntax/body-reader.js';
import { type Expression, operandsOf, type Statement } from '../syntax/statements.js';
import type { NameRef, TypeRef } from '../syntax/summary.js';
import { isMethod, isSpecialName, withBindings } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { bare, type Type, wrap } from '../types/types.js';
import { elementOf, ExpressionTypes, type LazyType, localNamed, type Place } from './expression-types.js';
import type { CodeParts } from './parts.js';

export interface Argument {
  expression: Expression;
  type: LazyType;
}

export interface MemberEvent {
  kind: 'member';
  name: string;
  /** `unqualified` is a bare name, which may turn out to be no member at all. */
  form: 'unqualified' | 'qualified' | 'object';
  qualifier?: NameRef;
  /** The class in which the name is looked up. */
  object: LazyType;
  /** Set for a call. */
  args?: Argument[];
  /** Whether the object is, or may be, `this`. */
  isOnThis: boolean;
}

/** What code does with classes. Types are worked out only for the events that a rule cares about. */
export type CodeEvent = { line: number; definition: Definition } & (
  | MemberEvent
  /** `names` are the words in which the type is written. */
  | { kind: 'construct'; names: string[]; type: LazyType }
  | { kind: 'delete'; pointer: LazyType }
  /** A value initialises, or is assigned to, something of another type. */
  | { kind: 'flow'; value: Argument; target: LazyType; isAssignment: boolean; isReturn: boolean }
);

export type MemberUse = CodeEvent & MemberEvent;
const STORES_ELEMENT = /^(?:push_back|emplace_back|push_front|append)$/;

function once(compute: LazyType): LazyType {
  let result: { type: Type | undefined } | undefined;
  return () => (result ??= { type: compute() }).type;
}

function isAuto(type: TypeRef): boolean {
  return type.kind === 'opaque' ? type.text === 'auto' : 'of' in type && isAuto(type.of);
}

function heldByValue(type: TypeRef): boolean {
  return type.kind === 'named' || ((type.kind === 'const' || type.kind === 'array') && heldByValue(type.of));
}

class EventWalker {
  readonly events: CodeEvent[] = [];
  private readonly types: ExpressionTypes;

  constructor(
    private readonly parts: CodeParts,
    private readonly definition: Definition,
  ) {
    this.types = new ExpressionTypes(parts);
  }

  walk(): void {
    const { declaration, scope } = this.definition;
    let place: Place = { definition: this.definition, scope, locals: undefined };
    if (declaration.kind === 'function') {
      for (const { name, type } of declaration.parameters)
        if (name) place = this.declare(name, this.lazily(type, place), place);
    } else {
      const isDefinition =
        !declaration.specifiers.includes('extern') &&
        !(declaration.specifiers.includes('static') && this.definition.owner && !declaration.qualifier);
      if (isDefinition) this.construct(declaration.type, declaration.line, place);
      place = this.declare(declaration.name, this.lazily(declaration.type, place), place);
    }
    const code = codeOf(declaration);
    if (code) this.block(readBody(code), place);
  }

  private block(statements: readonly Statement[], start: Place, returns = true): void {
    let place = start;
    for (const statement of statements) place = this.statement(statement, place, returns) ?? place;
  }

  /** Returns the place after it, where it declares something. */
  private statement(statement: Statement, place: Place, returns: boolean): Place | undefined {
    const { declaration } = this.definition;
    switch (statement.kind) {
      case 'variable':
        return this.variable(statement, place);
      case 'alias':
        return {
          ...place,
          scope: withBindings(
            place.scope,
            new Map([[statement.name, this.parts.resolver.resolve(statement.type, place.scope)]]),
          ),
        };
      case 'using':
        return this.declare(statement.name, () => undefined, place);
      case 'initializer':
        this.flow(
          statement.args,
          () => this.types.of({ kind: 'name', name: statement.name, line: 0 }, { ...place, locals: undefined }),
          place,
        );
        for (const argument of statement.args) this.expression(argument, place);
        break;
      case 'if':
        this.expression(statement.condition, place);
        for (const branch of [statement.then, statement.otherwise]) this.block(branch, place, returns);
        break;
      case 'block':
        this.block(statement.body, place, returns);
        break;
      case 'return':
      case 'expression':
        if (!statement.value) break;
        if (statement.kind === 'return' && returns && declaration.kind === 'function')
          this.flow([statement.value], this.lazily(declaration.returns, place), place, 'return');
        this.expression(statement.value, place);
    }
    return undefined;
  }

  private variable({ name, type, args, range, line }: Statement & { kind: 'variable' }, place: Place): Place {
    const deduced = once(() => {
      const value = range
        ? elementOf(this.types.of(range, place))
        : args?.length === 1
          ? this.types.of(args[0]!, place)
          : undefined;
      return (
        value &&
        (type.kind === 'lvalue' && type.of.kind === 'const'
          ? wrap('const', bare(value))
          : type.kind === 'lvalue'
            ? value
            : bare(value))
      );
    });
    const declared = isAuto(type) ? deduced : this.lazily(type, place);
    if (args) this.construct(type, line, place);
    if (args) this.flow(args, declared, place);
    for (const argument of args ?? []) this.expression(argument, place);
    return this.declare(name, declared, place);
  }

  private expression(expression: Expression, place: Place, args?: readonly Expression[]): void {
    const { line } = expression;
    const typeOf = (of: Expression): LazyType => once(() => this.types.of(of, place));
    const member = (
      name: string,
      form: MemberEvent['form'],
      object: LazyType,
      rest: Partial<MemberEvent> = {},
      given = args,
    ): void => {
      const typed = given?.map((each) => ({ expression: each, type: typeOf(each) }));
      this.events.push({
        kind: 'member',
        name,
        form,
        object,
        args: typed,
        isOnThis: form !== 'object',
        ...rest,
        line,
        definition: this.definition,
      });
    };
    if (expression.kind === 'name' || expression.kind === 'member') {
      const { name } = expression.name.at(-1)!;
      const qualifier = expression.name.slice(0, -1);
      const isOnThis = expression.kind === 'name' || expression.object.kind === 'this';
      if (qualifier.length)
        member(
          name,
          'qualified',
          once(() => this.parts.resolver.resolveName(qualifier, place.scope)),
          { qualifier, isOnThis },
        );
      else if (expression.kind === 'member')
        member(
          name,
          'object',
          once(() => this.types.objectOf(expression, place)),
          { isOnThis },
        );
      else if (!localNamed(name, place)) member(name, 'unqualified', () => this.types.thisType(place));
    } else if (expression.kind === 'call') {
      member('operator()', 'object', typeOf(expression.callee), {}, expression.args);
      this.call(expression.callee, expression.args, place);
      this.expression(expression.callee, place, expression.args);
      for (const argument of expression.args) this.expression(argument, place);
      return;
    } else if (expression.kind === 'index')
      member('operator[]', 'object', typeOf(expression.object), {}, expression.args);
    else if (expression.kind === 'binary' && expression.operator === '=')
      this.flow([expression.right], typeOf(expression.left), place, 'assignment');
    else if (expression.kind === 'binary' && /^[-+*/|&]=$/.test(expression.operator))
      member(`operator${expression.operator}`, 'object', typeOf(expression.left), {}, [expression.right]);
    else if ((expression.kind === 'new' || expression.kind === 'braces') && expression.type)
      this.construct(expression.type, line, place);
    else if (expression.kind === 'delete')
      this.events.push({ kind: 'delete', pointer: typeOf(expression.operand), line, definition: this.definition });
    else if (expression.kind === 'lambda') this.block(expression.body, place, false);
    for (const operand of operandsOf(expression)) this.expression(operand, place);
  }

  private call(callee: Expression, args: readonly Expression[], place: Place): void {
    if (callee.kind === 'member') {
      const { name } = callee.name.at(-1)!;
      if (name === 'reset') this.flow(args, () => this.types.objectOf(callee, place), place);
      if (STORES_ELEMENT.test(name)) this.flow(args, () => elementOf(this.types.objectOf(callee, place)), place);
    } else if (callee.kind === 'name' && !localNamed(callee.name[0]!.name, place)) {
      const written: TypeRef = { kind: 'named', name: callee.name };
      const type = once(
        () =>
          this.types.madeBy(callee, place)?.made ??
          (this.callsMethod(callee.name) ? undefined : this.parts.resolver.resolve(written, place.scope)),
      );
      this.events.push({
        kind: 'construct',
        names: namesIn(written),
        type,
        line: callee.line,
        definition: this.definition,
      });
      if (callee.name.at(-1)!.args) this.flow(args, this.lazily(written, place), place);
    }
  }

  /** A member function may share its name with a class. */
  private callsMethod([first, second]: NameRef): boolean {
    const { owner } = this.definition;
    const candidates = owner && !second ? this.parts.lookup.find(owner, first!.name).candidates : [];
    return candidates.some((candidate) => isMethod(candidate) && !isSpecialName(candidate));
  }

  private construct(type: TypeRef, line: number, place: Place): void {
    if (!heldByValue(type)) return;
    const resolved = this.lazily(type.kind === 'array' ? type.of : type, place);
    this.events.push({ kind: 'construct', names: namesIn(type), type: resolved, line, definition: this.definition });
  }

  private flow(
    [expression, other]: readonly Expression[],
    target: LazyType,
    place: Place,
    how?: 'assignment' | 'return',
  ): void {
    if (!expression || other) return;
    const value = { expression, type: once(() => this.types.of(expression, place)) };
    this.events.push({
      kind: 'flow',
      value,
      target,
      isAssignment: how === 'assignment',
      isReturn: how === 'return',
      line: expression.line,
      definition: this.definition,
    });
  }

  private lazily(type: TypeRef, place: Place): LazyType {
    return once(() => this.parts.resolver.resolve(type, place.scope));
  }

  private declare(name: string, type: LazyType, place: Place): Place {
    return { ...place, locals: { name, type, earlier: place.locals } };
  }
}

export function eventsOf(parts: CodeParts, definition: Definition): CodeEvent[] {
  const walker = new EventWalker(parts, definition);
  walker.walk();
  return walker.events;
}
