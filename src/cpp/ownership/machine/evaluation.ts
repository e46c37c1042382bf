// Expressions other than calls.
import { remember } from '../../../support/collections.js';
import { type Expression, type ExpressionOf, operandsOf, type Variable } from '../../code/body.js';
import { type Field, isField, isStatic } from '../../types/class-instance.js';
import { bare, isConst, isReference } from '../../types/types.js';
import { call, callMember, convert, overloaded } from './calls.js';
import { constantOf, literalOf } from './constants.js';
import { declare } from './control-flow.js';
import { addressOf, type Cell, lvalue, numberOf, type Operand, type Value } from './heap.js';
import { assign, build, construct, deleteObject, initializerOf } from './lifetimes.js';
import { destroyObject } from './objects.js';
import { isComparison } from './path.js';
import { Abandon, type Run, Stop } from './run.js';
import { pointeeOf } from './smart-pointers.js';
import { escape, forget, unknownCall } from './unknown-calls.js';

/** The operand as a number or a pointer. */
export function valueOf(run: Run, operand: Operand, wantsBool = false): Value {
  const { cell } = operand;
  if (run.focus.natureOf(cell.type) === 'array') return addressOf(cell);
  return cell.instance ? convert(run, operand, wantsBool) : run.load(cell);
}

/** `at` is the condition, by which its two ways are told from those of others. */
export function truthOf(run: Run, operand: Operand, at: object): boolean {
  const value = valueOf(run, operand, true);
  run.checkSet(value);
  run.path.at = at;
  return run.path.holds(value);
}

/** A condition's value, noting which fields decide it. */
export function conditionOf(run: Run, condition: Expression, wantsBool = true): Operand {
  const { isTesting } = run;
  run.isTesting = true;
  const value = valueOf(run, evaluate(run, condition), wantsBool);
  run.isTesting = isTesting;
  return run.result(value);
}

export function evaluateAll(run: Run, expressions: readonly Expression[]): Operand[] {
  const { pack, locals } = run.frame;
  return expressions.flatMap((each) => {
    if (!pack || each.kind !== 'unary' || each.operator !== '...') return evaluate(run, each);
    return pack.items.map((item) => {
      locals.set(pack.variable, item);
      return evaluate(run, each.operand);
    });
  });
}

export function memberOf(run: Run, object: Operand, field: Field): Operand {
  if (isStatic(field)) return lvalue(remember(run.globals, field.declaration, () => run.foreign()));
  run.checkAlive(object.cell, false);
  const cell = run.named(object.cell, field);
  const { type, specifiers } = field.declaration;
  if (type.kind === 'lvalue' || type.kind === 'rvalue') return lvalue(run.follow(run.load(cell)));
  const isConstant = type.kind === 'const' || (!!object.isConst && !specifiers.includes('mutable'));
  return { cell, category: object.category === 'lvalue' ? 'lvalue' : 'xvalue', isConst: isConstant };
}

/** What stands before the `.`, or what the operand of `->` points to. */
export function objectOf(run: Run, expression: Expression, isArrow: boolean | undefined): Operand {
  let operand = evaluate(run, expression);
  if (!isArrow) return operand;
  for (let turn = 0; operand.cell.instance && !operand.cell.isBuffer && turn < 3; turn++)
    operand = callMember(run, operand, 'operator->', []);
  const { cell } = pointeeOf(run, operand);
  return lvalue(cell, expression.kind === 'this' && run.frame.self?.isConst);
}

function fieldNamed(
  run: Run,
  expression: ExpressionOf<'name' | 'member'>,
  object: Cell | undefined,
): Field | undefined {
  const found = run.parts.expressions.fieldOf(expression);
  if (found || !object?.instance || expression.kind === 'name') return found;
  return run.parts.lookup
    .find(object.instance, expression.name.at(-1)!.name)
    .candidates.find((each): each is typeof each & Field => isField(each));
}

function name(run: Run, expression: ExpressionOf<'name'>): Operand {
  const { self } = run.frame;
  const field = fieldNamed(run, expression, self?.cell);
  if (field && self && !isStatic(field)) return memberOf(run, { ...self, category: 'lvalue' }, field);
  const constant = constantOf(run, expression);
  if (constant) return run.result(constant);
  const key = field?.declaration ?? expression.name.map((part) => part.name).join('::');
  return lvalue(remember(run.globals, key, () => run.foreign()));
}

function member(run: Run, expression: ExpressionOf<'member'>): Operand {
  const object = objectOf(run, expression.object, expression.isArrow);
  const field = fieldNamed(run, expression, object.cell);
  if (field) return memberOf(run, object, field);
  // A field of a type that is not known: what is stored there is out of sight.
  run.checkAlive(object.cell);
  run.unresolvedFields.add(expression.name.at(-1)!.name);
  const cell = run.foreign();
  run.aliases.set(cell, object.cell);
  return lvalue(cell, object.isConst);
}

function stepped(run: Run, { cell }: Operand, operator: string, by: Value, isPostfix = false): Operand {
  const old = run.load(cell);
  run.store(cell, run.path.combine(operator, old, by));
  return isPostfix ? run.result(old) : lvalue(cell);
}

function unary(run: Run, expression: ExpressionOf<'unary'>): Operand {
  const { operator, isPostfix } = expression;
  const operand = evaluate(run, expression.operand);
  if (operator === '...') return operand;
  if (operator === '&') return run.result(addressOf(operand.cell));
  const own = overloaded(run, expression, operator, [operand]);
  if (own) return own;
  if (operator === '*')
    return lvalue(pointeeOf(run, operand).cell, expression.operand.kind === 'this' && run.frame.self?.isConst);
  if (operator === '++' || operator === '--') return stepped(run, operand, operator[0]!, numberOf(1), isPostfix);
  const isNot = operator === '!' || operator === 'not';
  const value = valueOf(run, operand, isNot);
  if (isNot) run.checkSet(value);
  return run.result(
    isNot
      ? run.path.not(value)
      : operator === '+'
        ? value
        : run.path.combine(operator === '-' ? '-' : '~', numberOf(0), value),
  );
}

function binary(run: Run, expression: ExpressionOf<'binary'>): Operand {
  const { operator, left, right } = expression;
  if (operator === '&&' || operator === '||') {
    const stopsAt = operator === '||';
    const stops = truthOf(run, evaluate(run, left), left) === stopsAt;
    return run.result(numberOf(stops ? stopsAt : truthOf(run, evaluate(run, right), right)));
  }
  if (operator === ',') return evaluateAll(run, [left, right])[1]!;
  const isAssignment = operator.endsWith('=') && !isComparison(operator);
  // The right side of an assignment is computed first.
  const operands = isAssignment ? evaluateAll(run, [right, left]).reverse() : evaluateAll(run, [left, right]);
  const [a, b] = operands as [Operand, Operand];
  run.step(expression.line);
  const own = overloaded(run, expression, operator, operands);
  if (own) return own;
  if (operator === '=') return assign(run, a, b);
  if (isAssignment) return stepped(run, a, operator.slice(0, -1), valueOf(run, b));
  if (operator === '.*' || operator === '->*') return unknownCall(run, undefined, operands);
  const values = [valueOf(run, a), valueOf(run, b)] as const;
  for (const value of values) {
    if (isComparison(operator)) run.checkSet(value);
    // An address that is computed from another may lead back to it.
    else escape(run, value);
  }
  return run.result(run.path.combine(operator, ...values));
}

function index(run: Run, expression: ExpressionOf<'index'>): Operand {
  const operands = evaluateAll(run, operandsOf(expression));
  const own = overloaded(run, expression, '[]', operands);
  if (own) return own;
  const [array, position] = operands as [Operand, Operand | undefined];
  const { cell } = pointeeOf(run, array);
  const offset = position && valueOf(run, position);
  if (offset?.kind === 'number' && offset.number === 0 && (cell.instance || run.focus.isPimpl(cell.field)))
    return lvalue(cell);
  // Elements are not told apart.
  run.checkAlive(cell);
  if (!cell.instance) forget(run, cell);
  const element = run.foreign();
  run.aliases.set(element, cell);
  return lvalue(element);
}

function allocation(run: Run, expression: ExpressionOf<'new'>): Operand {
  const type = run.parts.expressions.resolve(expression.type, expression.place);
  const placement = evaluateAll(run, expression.placement);
  const given = initializerOf(run, type, expression.initializer);
  const place = placement.length === 1 ? valueOf(run, placement[0]!) : undefined;
  const [first] = expression.placement;
  const isPlain = !first || (first.kind === 'name' && first.name.at(-1)!.name === 'nothrow');
  const cell = place?.kind === 'address' ? run.follow(place) : run.allocate(type, 'unset');
  // Memory from an allocator of its own is not this analysis's to account for.
  if (!isPlain && place?.kind !== 'address') cell.storage.hasEscaped = true;
  if (cell.parent && bare(cell.type).key !== bare(type).key) cell.isBuffer = true;
  if (expression.isArray) cell.clear('unknown');
  else construct(run, cell, type, given);
  return run.result(addressOf(cell));
}

function cast(run: Run, expression: ExpressionOf<'cast'>): Operand {
  const type = run.parts.expressions.resolve(expression.type, expression.place);
  const operand = evaluate(run, expression.operand);
  if (isReference(type))
    return { cell: operand.cell, category: type.kind === 'rvalue' ? 'xvalue' : 'lvalue', isConst: isConst(type) };
  if (type.key === 'void') return run.result();
  if (run.focus.natureOf(type) !== 'scalar') return build(run, type, { style: 'direct', args: [operand] });
  const value = valueOf(run, operand, type.key === 'bool');
  if (type.key === 'bool') return run.result(run.path.not(run.path.not(value)));
  if (expression.style === 'dynamic' && value.kind === 'address') {
    run.path.at = expression;
    return run.result(run.path.choose() ? value : numberOf(0));
  }
  return run.result(value, type);
}

function closure(run: Run, lambda: ExpressionOf<'lambda'>): Operand {
  const { locals: outer, self } = run.frame;
  const locals = new Map<Variable, Operand>();
  const byDefault = lambda.captures.find(({ variable }) => !variable);
  for (const [variable, { cell, isConst: isConstant }] of outer) {
    const capture = lambda.captures.find((each) => each.variable === variable) ?? byDefault;
    const isCopied = capture && !capture.isByReference && !cell.instance && !run.focus.smartPointerOf(cell.type);
    if (capture)
      locals.set(variable, lvalue(isCopied ? run.result(cell.value, () => cell.type).cell : cell, isConstant));
  }
  for (const { variable, isInitialized } of lambda.captures) {
    if (!variable || !isInitialized) continue;
    const { cell } = declare(run, variable);
    // When a closure is destroyed is not followed, so what it owns is out of sight.
    if (cell.instance || run.focus.smartPointerOf(cell.type)) forget(run, cell);
    locals.set(variable, lvalue(cell));
  }
  return run.result({ kind: 'closure', lambda, locals, self: byDefault && self });
}

export function evaluate(run: Run, expression: Expression): Operand {
  run.step(expression.line);
  const { frame } = run;
  switch (expression.kind) {
    case 'local': {
      const local = frame.locals.get(expression.variable);
      return local ? lvalue(local.cell, local.isConst) : lvalue(run.foreign());
    }
    case 'name':
      return name(run, expression);
    case 'this':
      return run.result(frame.self && addressOf(frame.self.cell));
    case 'literal':
      return run.result(literalOf(run, expression.text));
    case 'member':
      return member(run, expression);
    case 'call':
      return call(run, expression);
    case 'destroy':
      destroyObject(run, objectOf(run, expression.object, expression.isArrow).cell);
      return run.result();
    case 'index':
      return index(run, expression);
    case 'new':
      return allocation(run, expression);
    case 'delete':
      deleteObject(run, valueOf(run, evaluate(run, expression.operand)), expression.isArray);
      return run.result();
    case 'unary':
      return unary(run, expression);
    case 'binary':
      return binary(run, expression);
    case 'conditional': {
      const holds = truthOf(run, conditionOf(run, expression.condition), expression);
      return evaluate(run, holds ? expression.whenTrue : expression.whenFalse);
    }
    case 'cast':
      return cast(run, expression);
    case 'braces': {
      const type = expression.type && run.parts.expressions.resolve(expression.type, expression.place);
      if (type) return build(run, type, initializerOf(run, type, { style: 'list', args: expression.args }));
      const args = evaluateAll(run, expression.args);
      return args.length > 1 ? unknownCall(run, undefined, args) : (args[0] ?? run.result(numberOf(0)));
    }
    case 'lambda':
      return closure(run, expression);
    case 'unevaluated':
      return run.result(run.path.fresh({ isConstant: true }));
    case 'throw':
      throw new Stop('exits');
    case 'requires':
      return run.result();
    case 'fold':
    case 'other':
      return unknownCall(run, undefined, evaluateAll(run, expression.args));
    case 'unreadable':
      throw new Abandon(frame);
  }
}
