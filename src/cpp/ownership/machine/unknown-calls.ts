// What is left of the heap after code that cannot be followed: whatever it can reach is unknown.
import type { Callable } from '../../overloads/callable.js';
import type { TypeRef } from '../../syntax/summary.js';
import type { ClassInstance } from '../../types/class-instance.js';
import { classOf } from '../../types/types.js';
import { type Cell, objectIn, type Operand, type Value } from './heap.js';
import { type Run, Stop } from './run.js';

/**
 * `write` may change anything in the object. `read` changes only what it points to. `outside` has the object's address,
 * but is no member of it, and so leaves a private pointer to a live state alone.
 */
type Reach = 'write' | 'read' | 'outside';

class Forgetting {
  private readonly seen = new Set<Cell>();

  constructor(private readonly run: Run) {}

  /** With `base`, only that base's fields are in reach. */
  object(cell: Cell, reach: Reach, base?: ClassInstance): void {
    if (this.seen.has(cell)) return;
    this.seen.add(cell);
    const { hierarchy } = this.run.parts;
    if (base && cell.instance && cell.instance !== base) {
      const fields = hierarchy.withBases(base).flatMap((each) => (each.isBuiltIn ? [] : each.fields));
      for (const field of fields) this.object(this.run.part(cell, field), reach);
      return;
    }
    const { value } = cell;
    const isLive = value?.kind === 'address' && !value.of.storage.freedAt;
    const isHidden = this.run.focus.isPimpl(cell.field) && cell.field!.declaration.access !== 'public';
    const isKept = reach === 'read' || (reach === 'outside' && isHidden && (isLive || !!cell.instance));
    cell.isTouchedWhole ||= !this.run.frames.at(-1)?.isByDefault;
    cell.storage.wasRead = true;
    if (cell.share && !(isKept && isHidden && reach === 'outside')) cell.share.count = Infinity;
    if (value) this.value(value);
    for (const part of cell.parts.values()) this.object(part, isKept ? 'read' : reach);
    if (isKept || this.run.focus.natureOf(cell.type) === 'reference') return;
    cell.blank = 'unknown';
    cell.value = cell.resource = undefined;
  }

  value(value: Value): void {
    if (value.kind === 'closure') {
      for (const { cell } of [...value.locals.values(), ...(value.self ? [value.self] : [])])
        this.object(cell, 'write');
    } else if (value.kind === 'address') {
      if (!value.of.parent) value.of.storage.hasEscaped = true;
      this.object(value.of, this.run.focus.isOwn(value.of.instance) ? 'outside' : 'write');
    }
  }
}

export function forget(run: Run, cell: Cell, reach: Reach = 'write'): void {
  new Forgetting(run).object(cell, reach);
}

/** The value is kept where it cannot be followed. */
export function escape(run: Run, value: Value): void {
  new Forgetting(run).value(value);
}

function reachThrough(parameter: TypeRef | undefined, argument: Operand): Reach {
  if (argument.isConst) return 'read';
  if (!parameter) return 'write';
  const isWritable = (parameter.kind === 'lvalue' || parameter.kind === 'rvalue') && parameter.of.kind !== 'const';
  return isWritable || argument.category === 'xvalue' ? 'write' : 'read';
}

/** `callee` is its declaration, where that is known. */
export function unknownCall(run: Run, self: Operand | undefined, args: readonly Operand[], callee?: Callable): Operand {
  const { focus, parts } = run;
  const objects = [...(self ? [self] : []), ...args].map(objectIn).filter(({ instance }) => instance === focus.owner);
  // Given one object twice, it may be the test for self-assignment. A base's assignment is no such test.
  const isOfBase = !!callee?.owner && callee.owner !== focus.owner && callee.declaration.name === 'operator=';
  if (new Set(objects).size < objects.length && !isOfBase && !run.isGeneric) throw new Stop('unknown');

  // To register an object with another copies nothing into it.
  const [only] = args.length === 1 && args[0]!.cell.value?.kind === 'address' ? objects : [];
  if (run.isGeneric && only && !only.storage.isSource && self && !self.cell.instance && !self.cell.storage.isSource)
    return run.result();

  const forgetting = new Forgetting(run);
  if (self) {
    const method = callee?.owner && { owner: callee.owner, declaration: callee.declaration };
    const isConst = self.isConst || !!callee?.declaration.qualifiers.startsWith('const');
    const staysInBase = method && (method.owner.isBuiltIn || !parts.overrides.isVirtual(method));
    forgetting.object(
      self.cell,
      isConst && focus.isOwn(self.cell.instance) ? 'read' : 'write',
      staysInBase ? method.owner : undefined,
    );
    if (!self.cell.parent) self.cell.storage.hasEscaped = true;
  }
  args.forEach((argument, i) => {
    const parameter = callee?.declaration.parameters[i]?.type;
    const asClass =
      parameter && argument.cell.instance ? classOf(parts.resolver.resolve(parameter, callee.scope)) : undefined;
    const isBase = asClass && parts.hierarchy.isOrDerivesFrom(argument.cell.instance!, asClass);
    const reach = reachThrough(parameter, argument);
    if (reach === 'write' && !argument.cell.parent) argument.cell.storage.hasEscaped = true;
    forgetting.object(argument.cell, reach, isBase ? asClass : undefined);
  });
  return run.result();
}
