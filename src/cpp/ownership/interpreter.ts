import { type Definition, lastLineOf } from '../classes/definitions.js';
import { readBody } from '../syntax/body-reader.js';
import { type Expression, operandsOf, type Statement } from '../syntax/statements.js';
import type { Code, FunctionDeclaration, TypeRef } from '../syntax/summary.js';
import { type ClassInstance, isField } from '../types/class-instance.js';
import { isReference, type Type, unqualified } from '../types/types.js';
import { CallEffects } from './call-effects.js';
import { cellIn, type CodePlace, type Machine, pointerTo, type Slot, UNKNOWN_VALUE, type Value } from './machine.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';

/** One function's activation. `self` is an object of the pimpl class, or its state. */
export interface Frame {
  definition: Definition;
  self: Value | undefined;
  locals: Map<string, Value>;
  result?: Value;
}

const MOST_NESTED_CALLS = 6;
const MOST_STEPS = 20_000;

function loaded(slot: Slot): Value {
  return { ...slot.value, slot };
}

function truthOf(value: Value): boolean | undefined {
  if (value.kind === 'pointer')
    return value.cell === 'unknown' || value.cell === 'garbage' ? undefined : value.cell !== 'null';
  return value.kind === 'truth' ? value.holds : value.kind === 'address' ? true : undefined;
}

/** Follows statements and expressions, tracking only the pimpl pointer and what it points to. */
export class Interpreter {
  private readonly calls: CallEffects;
  private depth = 0;
  private steps = 0;
  private hasThrown = false;

  constructor(
    readonly parts: OwnershipParts,
    readonly pimpl: Pimpl,
    readonly machine: Machine,
  ) {
    this.calls = new CallEffects(this);
  }

  get owner(): ClassInstance {
    return this.pimpl.field.owner;
  }

  /** False where this way ends in an exception. */
  start(definition: Definition<FunctionDeclaration>): boolean {
    const { target, source } = this.machine;
    this.invoke(definition, { kind: 'object', pointer: target }, [{ kind: 'object', pointer: source }]);
    return !this.hasThrown;
  }

  invoke(definition: Definition<FunctionDeclaration>, self: Value | undefined, args: readonly Value[]): Value {
    const { body, parameters, name, firstLine } = definition.declaration;
    if (!body || this.depth >= MOST_NESTED_CALLS) return this.machine.giveUp();
    const frame: Frame = { definition, self, locals: new Map() };
    const lastLine = lastLineOf(definition.declaration);
    this.machine.outcome.ranges.push({ path: definition.path, line: firstLine, lastLine });
    parameters.forEach(
      (parameter, i) =>
        parameter.name && this.bind(parameter.name, parameter.type, args[i] ?? UNKNOWN_VALUE, frame, firstLine),
    );
    this.depth++;
    if (self?.kind === 'object' && name === this.owner.declaration.name)
      this.initialiseByDefault(body, self.pointer, frame);
    this.run(readBody(body), frame);
    this.depth--;
    return frame.result ?? UNKNOWN_VALUE;
  }

  placeOf(line: number, { definition }: Frame): CodePlace {
    return { path: definition.path, line };
  }

  typeOf(type: TypeRef, { definition }: Frame): Type {
    return this.parts.resolver.resolve(type, definition.scope);
  }

  isOwnClass(type: Type): boolean {
    const plain = unqualified(type);
    return plain.kind === 'class' && plain.name === this.owner.name;
  }

  evaluate(expression: Expression, frame: Frame): Value {
    const { machine } = this;
    if (++this.steps > MOST_STEPS) return machine.giveUp();
    const place = this.placeOf(expression.line, frame);
    switch (expression.kind) {
      case 'this':
        return frame.self?.kind === 'object'
          ? { kind: 'address', pointer: frame.self.pointer }
          : frame.self?.kind === 'state'
            ? pointerTo(frame.self.cell)
            : UNKNOWN_VALUE;
      case 'literal':
        return /^(?:0|nullptr)$/.test(expression.text)
          ? pointerTo('null')
          : /^(?:true|false)$/.test(expression.text)
            ? { kind: 'truth', holds: expression.text === 'true' }
            : UNKNOWN_VALUE;
      case 'name': {
        const { name } = expression.name.at(-1)!;
        const local = frame.locals.get(name);
        if (local) return local.slot ? loaded(local.slot) : local;
        return name === 'NULL' ? pointerTo('null') : this.memberOf(frame.self ?? UNKNOWN_VALUE, name, place, true);
      }
      case 'member':
        return this.memberOf(this.objectOf(expression, frame), expression.name.at(-1)!.name, place, false);
      case 'call':
        return this.calls.call(expression.callee, expression.args, frame);
      case 'new':
        return this.calls.allocate(
          this.typeOf(expression.type, frame),
          this.evaluateAll(expression.args, frame),
          place,
        );
      case 'delete':
        return this.calls.release(this.evaluate(expression.operand, frame), place);
      case 'cast':
        return this.evaluate(expression.operand, frame);
      case 'braces': {
        const args = this.evaluateAll(expression.args, frame);
        return expression.type
          ? this.calls.construct(this.typeOf(expression.type, frame), args, place)
          : args.length > 1
            ? UNKNOWN_VALUE
            : (args[0] ?? pointerTo('null'));
      }
      case 'unary':
        return this.unary(expression.operator, this.evaluate(expression.operand, frame), place);
      case 'binary':
        return this.binary(expression, frame);
      case 'conditional':
        return this.evaluate(
          this.decide(expression.condition, frame) ? expression.whenTrue : expression.whenFalse,
          frame,
        );
      case 'lambda':
        return machine.giveUp();
      default: {
        const [first] = this.evaluateAll(operandsOf(expression), frame);
        return first?.kind === 'part' ? first : UNKNOWN_VALUE;
      }
    }
  }

  evaluateAll(expressions: readonly Expression[], frame: Frame): Value[] {
    return expressions.map((each) => this.evaluate(each, frame));
  }

  objectOf({ object, isArrow, line }: Expression & { kind: 'member' }, frame: Frame): Value {
    const value = this.evaluate(object, frame);
    return isArrow ? this.unary('*', value, this.placeOf(line, frame)) : value;
  }

  private memberOf(object: Value, name: string, place: CodePlace, isUnqualified: boolean): Value {
    if (object.kind === 'object')
      return name === this.pimpl.field.declaration.name ? loaded(object.pointer) : UNKNOWN_VALUE;
    if (object.kind === 'part') return object;
    const { implementation } = this.pimpl;
    if (
      object.kind !== 'state' ||
      (isUnqualified && !(implementation && this.parts.lookup.find(implementation, name).candidates.some(isField)))
    )
      return UNKNOWN_VALUE;
    this.machine.access(object.cell, place);
    this.machine.outcome.named.add(name);
    if (object.cell === 'theirs') this.machine.outcome.read.add(name);
    return { kind: 'part', cell: object.cell };
  }

  private unary(operator: string, operand: Value, place: CodePlace): Value {
    if (operator === '!' || operator === 'not') {
      const holds = truthOf(operand);
      return holds === undefined ? UNKNOWN_VALUE : { kind: 'truth', holds: !holds };
    }
    if (operand.kind === 'part') {
      if (operator === '++' || operator === '--') this.machine.countChanges++;
      return operand;
    }
    if (operator === '*' && operand.kind === 'pointer') {
      this.machine.access(operand.cell, place);
      return { kind: 'state', cell: operand.cell };
    }
    if (operator === '*' && operand.kind === 'address') return { kind: 'object', pointer: operand.pointer };
    if (operator === '&' && operand.kind === 'object') return { kind: 'address', pointer: operand.pointer };
    if (operator === '&' && operand.kind === 'state') return pointerTo(operand.cell);
    return operator === '&' && operand.kind === 'pointer' ? this.machine.giveUp() : UNKNOWN_VALUE;
  }

  private binary({ operator, left, right, line }: Expression & { kind: 'binary' }, frame: Frame): Value {
    if (/^(?:&&|\|\||and|or)$/.test(operator)) {
      const stopsAt = operator === '||' || operator === 'or';
      return { kind: 'truth', holds: this.decide(left, frame) === stopsAt ? stopsAt : this.decide(right, frame) };
    }
    if (operator === '=') {
      const value = this.evaluate(right, frame);
      return this.calls.assign(this.evaluate(left, frame), value, this.placeOf(line, frame));
    }
    const [a, b] = [this.evaluate(left, frame), this.evaluate(right, frame)];
    if (operator === ',') return b;
    if (a.kind === 'object' || b.kind === 'object' || a.kind === 'state' || b.kind === 'state')
      return this.machine.giveUp();
    if (a.kind === 'part' && (operator === '+=' || operator === '-=')) this.machine.countChanges++;
    const isKnown = (value: Value): boolean =>
      value.kind === 'pointer' && value.cell !== 'unknown' && value.cell !== 'garbage';
    const areEqual =
      a.kind === 'address' && b.kind === 'address'
        ? a.pointer === b.pointer
        : isKnown(a) && isKnown(b)
          ? cellIn({ value: a }) === cellIn({ value: b })
          : undefined;
    if (areEqual === undefined && (a.kind === 'address' || b.kind === 'address')) return this.machine.giveUp();
    return areEqual !== undefined && (operator === '==' || operator === '!=')
      ? { kind: 'truth', holds: areEqual === (operator === '==') }
      : UNKNOWN_VALUE;
  }

  private decide(condition: Expression, frame: Frame): boolean {
    return truthOf(this.evaluate(condition, frame)) ?? this.machine.choose();
  }

  private bind(name: string, written: TypeRef, value: Value, frame: Frame, line: number): void {
    const isTracked = value.kind !== 'unknown' && value.kind !== 'part';
    const type = isTracked ? this.typeOf(written, frame) : undefined;
    if (type && isReference(type)) return void frame.locals.set(name, { ...value, isMoved: false });
    const place = this.placeOf(line, frame);
    if (value.kind === 'object')
      return void frame.locals.set(name, this.calls.construct(this.owner.type, [value], place));
    const isSmart = type
      ? (this.parts.pointers.of(type)?.behaviour ?? (value.slot?.isSmart ? 'unique' : 'raw')) !== 'raw'
      : false;
    const slot: Slot = { value: pointerTo('null'), isSmart };
    // A number that starts at 0 is no null pointer.
    this.machine.store(slot, type?.kind === 'builtin' && value.kind === 'pointer' ? UNKNOWN_VALUE : value, place);
    if (isSmart) this.machine.temporaries.push(slot);
    frame.locals.set(name, loaded(slot));
  }

  /** What the pointer holds before a constructor's body, where its initialiser list says nothing. */
  private initialiseByDefault(body: Code, pointer: Slot, frame: Frame): void {
    const { name, initializer } = this.pimpl.field.declaration;
    const isListed = readBody(body).some(
      (each) =>
        each.kind === 'initializer' && [name, this.owner.declaration.name].includes(each.name.at(-1)?.name ?? ''),
    );
    if (isListed) return;
    if (pointer.isSmart)
      pointer.value = pointerTo(this.pimpl.behaviour === 'deep' || this.pimpl.isWrapped ? 'unknown' : 'null');
    if (initializer)
      this.run(readBody(initializer), {
        definition: this.parts.definitions.place({
          declaration: this.pimpl.field.declaration,
          scope: this.owner.scope,
        }),
        self: frame.self,
        locals: new Map(),
      });
  }

  /** False once the function has returned. */
  private run(statements: readonly Statement[], frame: Frame): boolean {
    return statements.every((statement) => !this.hasThrown && this.step(statement, frame));
  }

  private step(statement: Statement, frame: Frame): boolean {
    const place = this.placeOf(statement.line, frame);
    switch (statement.kind) {
      case 'expression':
        this.evaluate(statement.value, frame);
        return true;
      case 'variable': {
        const args = this.evaluateAll(statement.args ?? [], frame);
        if (statement.type.kind === 'named' && this.isOwnClass(this.typeOf(statement.type, frame)))
          frame.locals.set(statement.name, this.calls.construct(this.owner.type, args, place));
        else
          this.bind(
            statement.name,
            statement.type,
            args.length > 1 ? this.calls.escape(args) : (args[0] ?? UNKNOWN_VALUE),
            frame,
            statement.line,
          );
        return true;
      }
      case 'initializer':
        this.initialise(statement.name.at(-1)?.name ?? '', this.evaluateAll(statement.args, frame), frame, place);
        return true;
      case 'if':
        return this.run(this.decide(statement.condition, frame) ? statement.then : statement.otherwise, frame);
      case 'block':
        return statement.isConditional && !this.machine.choose() ? true : this.run(statement.body, frame);
      case 'return':
        frame.result = statement.value && this.evaluate(statement.value, frame);
        return false;
      case 'throw':
        return !(this.hasThrown = true);
      case 'unreadable':
        this.machine.giveUp();
    }
    return true;
  }

  private initialise(name: string, args: readonly Value[], { self, definition }: Frame, place: CodePlace): void {
    if (!self) return;
    if (name === definition.owner?.declaration.name) this.calls.invokeMember(definition.owner, name, self, args);
    else if (self.kind === 'state') this.machine.outcome.named.add(name);
    else if (self.kind === 'object' && name === this.pimpl.field.declaration.name) {
      const [first = pointerTo(this.pimpl.isWrapped ? 'unknown' : 'null')] = args;
      this.machine.store(self.pointer, first, place);
    } else this.calls.escape(args.filter(({ kind }) => kind === 'pointer' || kind === 'state'));
  }
}
