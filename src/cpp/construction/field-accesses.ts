// What code does with one scalar field of its own object.
import { remember } from '../../support/collections.js';
import { type Block, type Body, type Expression, operandsOf } from '../code/body.js';
import { type Callable, callableOf } from '../overloads/callable.js';
import type { TypeRef } from '../syntax/summary.js';
import { type ClassInstance, type Field, isMethod, isStatic } from '../types/class-instance.js';
import type { BodyParts } from './parts.js';

/** `write` is whatever may give the field a value, and `escape` hands the whole object to other code. */
export type FieldAccess = { line: number } & (
  { kind: 'read' | 'write' | 'escape' } | { kind: 'call'; callees: Callable[] }
);

/** Whether the code around an expression only takes its value. It is asked for the field alone, since it may need types. */
type IsRead = () => boolean;

const YES: IsRead = () => true;
const NO: IsRead = () => false;

export function isOwnObject(expression: Expression): boolean {
  return (
    expression.kind === 'this' ||
    (expression.kind === 'unary' && expression.operator === '*' && expression.operand.kind === 'this')
  );
}

/** The name in `name`, `Base::name` or `this->name`. */
export function ownMemberNameOf(expression: Expression): string | undefined {
  const isOwn = expression.kind === 'name' || (expression.kind === 'member' && isOwnObject(expression.object));
  return isOwn ? expression.name.at(-1)!.name : undefined;
}

function takesValue(type: TypeRef | undefined): boolean {
  return (
    !!type && type.kind !== 'rvalue' && type.kind !== 'pack' && (type.kind !== 'lvalue' || type.of.kind === 'const')
  );
}

/** Follows a field through the functions that run on an object of one class. */
export class FieldAccesses {
  private readonly byBlock = new Map<Block, FieldAccess[]>();

  constructor(
    private readonly parts: BodyParts,
    private readonly field: Field,
    private readonly object: ClassInstance,
  ) {}

  /** In the body itself, in the order of the source. */
  private in(body: Body): FieldAccess[] {
    return body.blocks.flatMap((block) => this.inBlock(block, body));
  }

  /** Whether the body, or a member function that it calls, may set the field. */
  maySet(body: Body, countsEscapes: boolean, seen = new Set<Body>()): boolean {
    if (seen.has(body)) return false;
    seen.add(body);
    return (
      body.isPartial ||
      this.in(body).some((access) =>
        access.kind === 'call'
          ? this.bodiesOf(access.callees).some((each) => !each || this.maySet(each, countsEscapes, seen))
          : access.kind === 'write' || (countsEscapes && access.kind === 'escape'),
      )
    );
  }

  /** Whether the field itself is written there, and not only out of sight. */
  writes(body: Body, seen = new Set<Body>()): boolean {
    if (seen.has(body)) return false;
    seen.add(body);
    return this.in(body).some((access) =>
      access.kind === 'call'
        ? this.bodiesOf(access.callees).some((each) => each && this.writes(each, seen))
        : access.kind === 'write',
    );
  }

  /** A read that nothing sets the field before, and that no test of the object's other state guards. */
  firstRead(body: Body, seen = new Set<Body>()): { path: string; line: number } | undefined {
    if (seen.has(body) || body.isPartial) return undefined;
    seen.add(body);
    const reached = new Set(body.blocks.slice(0, 1));
    walk: for (const block of reached) {
      for (const access of this.inBlock(block, body)) {
        if (access.kind === 'read') return { path: body.definition.path, line: access.line };
        if (access.kind !== 'call') continue walk;
        const bodies = this.bodiesOf(access.callees);
        const read = bodies.length === 1 && bodies[0] ? this.firstRead(bodies[0], seen) : undefined;
        if (read) return read;
        if (bodies.some((each) => !each || this.maySet(each, true))) continue walk;
      }
      const { exit } = block;
      if (exit.kind === 'jump' || exit.kind === 'try') reached.add(exit.to);
      else if (exit.kind === 'branch' && this.isUpToCaller(exit.condition) && !this.maySet(body, false))
        reached.add(exit.whenTrue).add(exit.whenFalse);
    }
    return undefined;
  }

  /** Whether the body names the field in a way that may set it, on any object. */
  setsOnAnyObject(body: Body): boolean {
    const found: FieldAccess[] = [];
    for (const block of body.blocks) this.visitBlock(block, body, found, true);
    return found.some(({ kind }) => kind === 'write');
  }

  private isUpToCaller(condition: Expression): boolean {
    if (condition.kind === 'local') return condition.variable.storage === 'parameter';
    return (
      condition.kind !== 'name' &&
      condition.kind !== 'this' &&
      operandsOf(condition).every((each) => this.isUpToCaller(each))
    );
  }

  /** Undefined stands for one that is not in sight. A const function sets nothing, so it may be left out. */
  private bodiesOf(callees: readonly Callable[]): (Body | undefined)[] {
    return callees.flatMap((callee) => {
      const body = this.parts.bodies.ofCallee(callee);
      return body ?? (callee.declaration.qualifiers.includes('const') || callee.owner?.isBuiltIn ? [] : [undefined]);
    });
  }

  private inBlock(block: Block, body: Body): FieldAccess[] {
    return remember(this.byBlock, block, () => this.visitBlock(block, body, [], false));
  }

  private visitBlock({ steps, exit }: Block, body: Body, found: FieldAccess[], isAnyObject: boolean): FieldAccess[] {
    const visit = (expression: Expression, isRead: IsRead): void => this.visit(expression, isRead, found, isAnyObject);
    const { declaration, owner } = body.definition;
    for (const step of steps) {
      if (step.kind === 'evaluate') visit(step.value, YES);
      else if (step.kind === 'declare')
        for (const each of step.variable.initializer?.args ?? []) visit(each, () => takesValue(step.variable.written));
      else if (step.kind === 'initialize') {
        for (const each of step.initializer.args) visit(each, NO);
        if (step.name.at(-1)!.name === this.field.declaration.name && owner?.pattern() === this.field.owner.pattern())
          found.push({ kind: 'write', line: step.line });
      }
    }
    if (exit.kind === 'branch') visit(exit.condition, YES);
    else if ('value' in exit && exit.value && !isOwnObject(exit.value))
      visit(
        exit.value,
        () => exit.kind !== 'return' || (declaration.kind === 'function' && takesValue(declaration.returns)),
      );
    return found;
  }

  private visit(expression: Expression, isRead: IsRead, found: FieldAccess[], isAnyObject: boolean): void {
    const visit = (operand: Expression, how: IsRead): void => this.visit(operand, how, found, isAnyObject);
    const { line } = expression;
    if (this.isField(expression, isAnyObject)) return void found.push({ kind: isRead() ? 'read' : 'write', line });
    if (ownMemberNameOf(expression)) return;
    switch (expression.kind) {
      case 'this':
        return void found.push({ kind: 'escape', line });
      case 'call': {
        visit(expression.callee, YES);
        for (const [i, each] of expression.args.entries()) visit(each, () => this.passesValue(expression, i));
        const callees = isAnyObject ? [] : this.ownCallees(expression.callee, expression.args.length);
        return void (callees.length && found.push({ kind: 'call', callees, line }));
      }
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator === '=') return void (visit(right, YES), visit(left, NO));
        visit(left, YES);
        // Streams and archives take their right operand by reference, and the right of `&&` may not run.
        if (operator === '&&' || operator === '||') return this.keepWrites(found, () => visit(right, YES));
        return visit(right, operator === '>>' || operator === '&' ? () => this.isBuiltin(expression) : YES);
      }
      case 'conditional':
        visit(expression.condition, YES);
        return this.keepWrites(found, () =>
          [expression.whenTrue, expression.whenFalse].forEach((arm) => visit(arm, isRead)),
        );
      case 'unary':
        return visit(expression.operand, expression.operator === '&' ? NO : YES);
      case 'cast':
        return visit(expression.operand, () => takesValue(expression.type));
      case 'lambda':
        return this.keepWrites(found, () => {
          for (const block of expression.body.blocks) this.visitBlock(block, expression.body, found, isAnyObject);
        });
      default: {
        const isValue = expression.kind === 'member' || expression.kind === 'index' || expression.kind === 'delete';
        for (const each of operandsOf(expression)) visit(each, isValue ? YES : NO);
      }
    }
  }

  /** For code that may not run: its reads prove nothing. */
  private keepWrites(found: FieldAccess[], visit: () => void): void {
    const start = found.length;
    visit();
    const maySet = (access: FieldAccess): boolean =>
      access.kind === 'call' && access.callees.some(({ declaration }) => !declaration.qualifiers.includes('const'));
    found.push(...found.splice(start).filter((access) => access.kind === 'write' || maySet(access)));
  }

  private isField(expression: Expression, isAnyObject: boolean): boolean {
    const name =
      isAnyObject && expression.kind === 'member' ? expression.name.at(-1)!.name : ownMemberNameOf(expression);
    if (name !== this.field.declaration.name) return false;
    const meant = this.parts.expressions.fieldOf(expression);
    return meant ? meant.declaration === this.field.declaration : expression.kind === 'member';
  }

  private isBuiltin(expression: Expression): boolean {
    return this.parts.expressions.targetOf(expression).kind === 'builtin';
  }

  private passesValue(call: Expression, index: number): boolean {
    const { declaration } = call.place.definition;
    if (declaration.kind === 'function' && declaration.qualifiers.includes('const')) return true;
    const target = this.parts.expressions.targetOf(call);
    if (target.kind === 'construct' && target.type.kind === 'builtin') return true;
    return 'callee' in target && takesValue(target.callee?.declaration.parameters[index]?.type);
  }

  /** The member functions that a call on the object may run: by name and arity, and for a virtual one the object's own. */
  private ownCallees(callee: Expression, count: number): Callable[] {
    const { lookup, overrides } = this.parts;
    const name = ownMemberNameOf(callee);
    const { owner } = callee.place.definition;
    if (!name || !owner || (callee.kind !== 'name' && callee.kind !== 'member')) return [];
    const methodsIn = (naming: ClassInstance): Callable[] =>
      lookup
        .find(naming, name)
        .candidates.flatMap((each) => (isMethod(each) && !isStatic(each) ? callableOf(each) : []))
        .filter(({ declaration }) => declaration.parameters.length >= count || declaration.template);
    if (!lookup.find(owner, name).candidates.length) return [];
    const meaning = this.parts.expressions.meaningOf(callee);
    const named = methodsIn(meaning.kind === 'members' ? meaning.naming : owner);
    const isVirtual =
      callee.name.length === 1 && named.some((each) => overrides.isVirtual({ ...each, owner: each.owner! }));
    return isVirtual ? methodsIn(this.object) : named;
  }
}
