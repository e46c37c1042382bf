import { arityOf } from '../code/calls.js';
import type { Entry } from '../names/file-table.js';
import type { Expression } from '../syntax/statements.js';
import type { FunctionDeclaration, NameRef } from '../syntax/summary.js';
import { type ClassInstance, isMethod, isStatic, type Method } from '../types/class-instance.js';
import { bare, classOf, type Type } from '../types/types.js';
import type { Frame, Interpreter } from './interpreter.js';
import { cellIn, type CodePlace, type Machine, pointerTo, type Slot, UNKNOWN_VALUE, type Value } from './machine.js';

const ASSERTION = /assert|^(?:D?CHECK|VERIFY|Q_CHECK_PTR)/i;
const FACTORY = /^(?:make_unique|make_shared|MakeUnique|MakeShared)$/;

function isTracked(value: Value): boolean {
  return value.kind === 'pointer'
    ? value.cell !== 'null'
    : value.kind === 'object' || value.kind === 'address' || value.kind === 'state';
}

/** What calls, allocations and assignments do to the machine. Helpers are followed where their bodies are known. */
export class CallEffects {
  private readonly machine: Machine;

  constructor(private readonly interpreter: Interpreter) {
    this.machine = interpreter.machine;
  }

  call(callee: Expression, written: readonly Expression[], frame: Frame): Value {
    const { interpreter } = this;
    const place = interpreter.placeOf(callee.line, frame);
    if (callee.kind !== 'name' && callee.kind !== 'member')
      return this.escape(interpreter.evaluateAll([callee, ...written], frame));
    const { name } = callee.name.at(-1)!;
    if (callee.kind === 'name' && ASSERTION.test(name)) return UNKNOWN_VALUE;
    const object = callee.kind === 'member' ? interpreter.objectOf(callee, frame) : undefined;
    const args = interpreter.evaluateAll(written, frame);
    if (object) return this.callOn(object, name, args, place);
    const { owner } = frame.definition;
    const isMember =
      owner &&
      name !== owner.declaration.name &&
      callee.name[0]!.name !== 'std' &&
      interpreter.parts.lookup.find(owner, name).candidates.some(isMethod);
    if (isMember && callee.name.length > 1 && callee.name.at(-2)!.name !== owner.declaration.name)
      return this.escape(args.filter(({ kind }) => kind !== 'object'));
    if (isMember && frame.self && !(name === 'swap' && args.length === 2))
      return this.callOn(frame.self, name, args, place);
    return this.callStandard(callee.name, args, frame, place) ?? this.callFree(callee.name, args, frame, place);
  }

  assign(target: Value, value: Value, place: CodePlace): Value {
    if (target.kind === 'object') return this.invokeMember(this.interpreter.owner, 'operator=', target, [value]);
    if (target.kind === 'state') this.copyState(target, [value], 'operator=');
    else if (target.slot) this.machine.store(target.slot, value, place);
    else if (value.kind === 'pointer') this.escape([value]);
    return target.slot ? { ...target.slot.value, slot: target.slot } : target;
  }

  allocate(type: Type, args: readonly Value[], place: CodePlace): Value {
    const { implementation, pointee } = this.interpreter.pimpl;
    const made = classOf(type);
    const isState = bare(type).key === bare(pointee).key || (made && made === implementation) || pointee.key === 'void';
    if (!isState) return this.escape(args.filter(({ kind }) => kind !== 'address'));
    for (const argument of args) if (argument.kind === 'state') this.machine.access(argument.cell, place);
    const pointer = this.machine.allocate();
    if (args.some(({ kind }) => kind === 'state' || kind === 'object' || kind === 'part' || kind === 'pointer')) {
      this.copyState({ kind: 'state', cell: cellIn({ value: pointer }) }, args, implementation?.declaration.name ?? '');
    }
    return pointer;
  }

  release(pointer: Value, place: CodePlace): Value {
    if (pointer.kind === 'pointer') this.machine.free(pointer.cell, place);
    return UNKNOWN_VALUE;
  }

  /** A temporary or local object of the class is taken to copy and move rightly; its own constructors are judged apart. */
  construct(type: Type, args: readonly Value[], place: CodePlace): Value {
    const { machine, interpreter } = this;
    const [first] = args;
    if (!interpreter.isOwnClass(type))
      return first && args.length === 1 && interpreter.parts.pointers.of(type) ? first : this.escape(args);
    if (args.length && (first?.kind !== 'object' || args.length > 1)) return machine.giveUp();
    const pointer: Slot = { value: machine.allocate(), isSmart: machine.target.isSmart };
    if (first?.kind === 'object') {
      machine.access(cellIn(first.pointer), place);
      machine.outcome.copiesWhole = true;
      if (first.isMoved) [pointer.value, first.pointer.value] = [first.pointer.value, pointerTo('null')];
      else if (interpreter.pimpl.behaviour === 'shared') machine.giveUp();
    }
    machine.temporaries.push(pointer);
    return { kind: 'object', pointer };
  }

  /** Hands values to code that cannot be followed. */
  escape(args: readonly Value[]): Value {
    return args.some(isTracked) ? this.machine.giveUp() : UNKNOWN_VALUE;
  }

  invokeMember(owner: ClassInstance, name: string, self: Value, args: readonly Value[]): Value {
    const method = this.choose(owner, name, args);
    const definition =
      method && method.owner === owner ? this.interpreter.parts.definitions.ofMethod(method) : undefined;
    if (definition?.declaration.body)
      return this.interpreter.invoke(definition, isStatic(method!) ? undefined : self, args);
    // A base's function knows nothing of the pointer, unless it calls back through a virtual one.
    return method && method.owner !== owner && !args.some(isTracked) ? UNKNOWN_VALUE : this.machine.giveUp();
  }

  private choose(owner: ClassInstance, name: string, args: readonly Value[]): Method | undefined {
    const { lookup, overrides } = this.interpreter.parts;
    const takesCount = ({ declaration }: Method): boolean =>
      args.length >= arityOf(declaration).least && args.length <= arityOf(declaration).most;
    const viable = lookup
      .find(owner, name)
      .candidates.flatMap((each) =>
        isMethod(each) && takesCount(each) ? [{ owner: each.owner, declaration: each.declaration }] : [],
      );
    const [first] = args;
    if (viable.length === 1 || !first) return viable.length <= 2 ? viable[0] : undefined;
    const wantsOwn = first.kind === 'object' || first.kind === 'state';
    const suited = viable.filter(
      (method) => (bare(overrides.parametersOf(method)[0] ?? owner.type).key === owner.type.key) === wantsOwn,
    );
    const byCategory = suited.filter(
      (method) => (overrides.parametersOf(method)[0]?.kind === 'rvalue') === !!first.isMoved,
    );
    return suited.length === 1 ? suited[0] : byCategory.length === 1 ? byCategory[0] : undefined;
  }

  /** Runs the state's own constructor or assignment where it is written out, to see which fields it copies. */
  private copyState(target: Value, args: readonly Value[], name: string): void {
    const { parts, pimpl } = this.interpreter;
    const method = pimpl.implementation && this.choose(pimpl.implementation, name, args);
    const takesState =
      method && bare(parts.overrides.parametersOf(method)[0] ?? method.owner.type).key === method.owner.type.key;
    const fits =
      method &&
      method.owner === pimpl.implementation &&
      (args.length > 1 || takesState === (args[0]?.kind === 'state'));
    const definition = fits ? parts.definitions.ofMethod(method) : undefined;
    const { outcome } = this.machine;
    if (!definition?.declaration.body) return void (outcome.copiesWhole = true);
    const wasLost = outcome.isLost;
    this.interpreter.invoke(definition, target, args);
    // What the state's code does cannot move the owner's pointer.
    outcome.copiesWhole ||= outcome.isLost;
    outcome.isLost = wasLost;
  }

  private callOn(object: Value, name: string, args: readonly Value[], place: CodePlace): Value {
    if (object.kind === 'object') return this.invokeMember(this.interpreter.owner, name, object, args);
    if (object.kind === 'pointer') return this.callOnSmartPointer(object, name, args, place);
    if (object.kind !== 'state' && object.kind !== 'part') return this.escape(args);
    this.machine.countChanges++;
    if (object.kind === 'part') return args.some(isTracked) ? this.escape(args) : object;
    this.machine.access(object.cell, place);
    if (/^(?:release|destroy|unref|deleteLater|dispose)/i.test(name) && this.machine.target !== this.machine.source)
      this.machine.giveUp();
    if (args.some(isTracked)) this.copyState(object, args, name);
    else this.machine.outcome.copiesWhole = true;
    return UNKNOWN_VALUE;
  }

  private callOnSmartPointer(pointer: Value, name: string, [first]: readonly Value[], place: CodePlace): Value {
    const { slot } = pointer;
    if (name === 'get' || name === 'data' || name === 'constData') return pointerTo(cellIn({ value: pointer }));
    if (!slot) return this.machine.giveUp();
    if (name === 'swap' && first) return this.swap(pointer, first);
    if (name === 'reset') this.machine.store(slot, first ?? pointerTo('null'), place);
    else if (name === 'release' || name === 'take') slot.value = pointerTo('null');
    else return this.machine.giveUp();
    return name === 'reset' ? UNKNOWN_VALUE : pointerTo(cellIn({ value: pointer }));
  }

  private swap(a: Value, b: Value): Value {
    if (a.kind === 'state' || b.kind === 'state') this.machine.outcome.copiesWhole = true;
    const [one, other] = [a, b].map((value) => (value.kind === 'object' ? value.pointer : value.slot));
    if (one && other) [one.value, other.value] = [other.value, one.value];
    return (one && other) || a.kind === 'state' ? UNKNOWN_VALUE : this.escape([a, b]);
  }

  private callStandard(callee: NameRef, args: readonly Value[], frame: Frame, place: CodePlace): Value | undefined {
    const { name, args: typeArguments } = callee.at(-1)!;
    const [first, second] = args;
    if (FACTORY.test(name) && typeArguments?.[0]) {
      const made = this.allocate(this.interpreter.typeOf(typeArguments[0], frame), args, place);
      return { ...made, slot: { value: made, isSmart: true }, isMoved: true };
    }
    if (!first) return undefined;
    if ((name === 'move' || name === 'forward') && !second) return { ...first, isMoved: true };
    if (name === 'addressof' && first.kind === 'object') return { kind: 'address', pointer: first.pointer };
    if (name === 'free' && !second) return this.release(first, place);
    if ((name === 'swap' || name === 'qSwap') && second) return this.swap(first, second);
    if ((name !== 'exchange' && name !== 'qExchange') || !second || !first.slot) return undefined;
    const old = first.slot.value;
    first.slot.value = second.kind === 'pointer' ? pointerTo(second.cell) : UNKNOWN_VALUE;
    return old;
  }

  private callFree(callee: NameRef, args: readonly Value[], frame: Frame, place: CodePlace): Value {
    const { parts } = this.interpreter;
    const isDefinition = (entry: Entry): entry is Entry<FunctionDeclaration> =>
      entry.declaration.kind === 'function' &&
      !!entry.declaration.body &&
      !entry.declaration.qualifier &&
      entry.declaration.parameters.length === args.length;
    const [helper, rival] = parts.files.named(frame.definition.path, callee.at(-1)!.name).filter(isDefinition);
    if (helper && !rival) return this.interpreter.invoke(parts.definitions.place(helper), undefined, args);
    // An unknown macro, such as Q_D, may do anything with the pointer.
    if (/^[A-Z][A-Z_]+$/.test(callee[0]!.name) && !args.some(({ kind }) => kind === 'part'))
      return this.machine.giveUp();
    return this.construct(this.interpreter.typeOf({ kind: 'named', name: callee }, frame), args, place);
  }
}
