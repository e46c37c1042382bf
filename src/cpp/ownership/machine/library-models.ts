// What the standard library's functions, and those of a few frameworks, do to memory.
import { wordSet } from '../../../support/collections.js';
import type { ExpressionOf } from '../../code/body.js';
import { NEVER_RETURNING } from '../../code/library-functions.js';
import { externalType } from '../../libraries/external-types.js';
import { bare, lastName, type Type, UNKNOWN } from '../../types/types.js';
import { truthOf, valueOf } from './evaluation.js';
import { addressOf, type Cell, isMovable, isNull, lvalue, numberOf, type Operand, type Value, xvalue } from './heap.js';
import { assign, build, construct, copyBytes, deleteObject } from './lifetimes.js';
import { isAtomic } from './natures.js';
import { destroyObject } from './objects.js';
import { type Run, Stop } from './run.js';
import { allocateObject, callPointerMember, swapValues } from './smart-pointers.js';
import { forget, unknownCall } from './unknown-calls.js';

interface LibraryCall {
  run: Run;
  args: readonly Operand[];
  first: Operand;
  second: Operand;
  /** The first explicit template argument. */
  type: Type;
  expression: ExpressionOf<'call'>;
}

/** Undefined where these arguments are not the ones that it knows. */
type Model = (call: LibraryCall) => Operand | undefined;

/** Members of library classes that change their object. */
export const MUTATORS =
  wordSet(`append assign clear emplace emplace_back emplace_front erase fill insert insert_or_assign pop
  pop_back pop_front prepend push push_back push_front remove removeAll removeAt replace reset resize sort swap try_emplace
  operator+= operator-= operator*= operator|= operator&= operator<< operator++ operator--`);

function swap({ run, first, second }: LibraryCall): Operand | undefined {
  const { instance } = first.cell;
  const nature = run.focus.natureOf(first.cell.type);
  if (first.cell.isBuffer && nature !== 'object') return undefined;
  if (instance) {
    // The repository may have specialised the standard one.
    if (run.parts.files.named(instance.path, 'swap').some(({ declaration }) => declaration.kind === 'function'))
      return undefined;
    const kept = build(run, instance.type, { style: 'direct', args: [xvalue(first.cell)] });
    assign(run, first, xvalue(second.cell));
    assign(run, second, xvalue(kept.cell));
  } else if (nature === 'scalar' || nature === 'smart') swapValues(run, first.cell, second.cell);
  else return undefined;
  return run.result();
}

function exchange({ run, first, second }: LibraryCall): Operand {
  const old = build(run, UNKNOWN, { style: 'direct', args: [xvalue(first.cell)] });
  assign(run, first, second);
  return old;
}

const making =
  (pointer: string): Model =>
  ({ run, args, type }) => {
    if (type.kind === 'unknown' || type.kind === 'array') return undefined;
    const made = run.result(allocateObject(run, type, args));
    return build(run, externalType(pointer, [type]), { style: 'direct', args: [made] });
  };

function free({ run, first }: Pick<LibraryCall, 'run' | 'first'>): Operand {
  const cell = run.targetOf(valueOf(run, first));
  if (cell && !cell.parent) run.free(cell.storage);
  return run.result();
}

function exits(): never {
  throw new Stop('exits');
}

function assume({ run, expression }: LibraryCall, condition: Operand): Operand {
  return truthOf(run, condition, expression) ? run.result() : exits();
}

const comparing =
  (operator: string): Model =>
  (call) => {
    const { run, first, second } = call;
    return assume(call, run.result(run.path.combine(operator, valueOf(run, first), valueOf(run, second))));
  };

function copyMemory({ run, first, second, args, expression }: LibraryCall): Operand {
  const [target, source, size] = [first, second, args[2]!].map((each) => valueOf(run, each)) as [Value, Value, Value];
  // An empty buffer is a null pointer with a size of zero, and copying no bytes crashes nothing.
  const mayBeEmpty = size.kind === 'number' ? !size.number : expression.args[2]?.kind !== 'unevaluated';
  if (mayBeEmpty && [target, source].some(isNull)) return first;
  const [to, from] = [run.follow(target), run.follow(source)];
  run.checkAlive(from);
  if (from.instance && expression.args[2]?.kind === 'unevaluated') copyBytes(run, to, from);
  else {
    forget(run, from, 'read');
    // The bytes may run on into the fields that follow.
    forget(run, to.parent && !run.focus.isPimpl(to.field) && to.type.kind !== 'array' ? to.parent : to);
    run.noteChange(to);
  }
  return first;
}

const MODELS = new Map<string, { least: number; model: Model }>();

function define(names: string, least: number, model: Model): void {
  for (const name of wordSet(names)) MODELS.set(name, { least, model });
}

define('move qMove MoveTemp move_if_noexcept', 1, ({ first, args }) =>
  args.length > 1 ? undefined : { ...first, category: 'xvalue' },
);
define('as_const qAsConst', 1, ({ first }) => lvalue(first.cell, true));
define(
  'launder assume_aligned Q_LIKELY Q_UNLIKELY BOOST_LIKELY BOOST_UNLIKELY G_LIKELY G_UNLIKELY',
  1,
  ({ first }) => first,
);
define('addressof', 1, ({ run, first }) => run.result(addressOf(first.cell)));
define('to_address get_pointer qGetPtrHelper', 1, ({ run, first }) => run.result(valueOf(run, first)));
define('swap qSwap qt_ptr_swap Swap', 2, swap);
define('exchange qExchange', 2, exchange);
define('make_unique make_unique_for_overwrite MakeUnique', 0, making('std::unique_ptr'));
define('make_shared MakeShared', 0, making('std::shared_ptr'));
define('malloc calloc aligned_alloc g_malloc g_malloc0 operator_new', 1, ({ run }) =>
  run.result(addressOf(run.allocate(UNKNOWN, 'unknown'))),
);
define(
  'free g_free _aligned_free av_free fclose closedir operator_delete sqlite3_close sqlite3_finalize curl_easy_cleanup',
  1,
  free,
);
define('deallocate', 3, (call) => free({ ...call, first: call.second }));
define('checked_delete', 1, ({ run, first }) => (deleteObject(run, valueOf(run, first)), run.result()));
define('destroy_at', 1, ({ run, first }) => (destroyObject(run, run.follow(valueOf(run, first))), run.result()));
define('construct_at', 1, ({ run, first, args }) => {
  const [cell, type] = [run.follow(valueOf(run, first)), run.parts.pointers.of(first.cell.type)?.pointee];
  if (!type) return undefined;
  cell.isBuffer ||= !!cell.parent && bare(cell.type).key !== bare(type).key;
  construct(run, cell, type, { style: 'direct', args: args.slice(1) });
  return first;
});
define('QStringLiteral QByteArrayLiteral', 0, ({ run }) => run.result(run.path.fresh({ isConstant: true })));
define('memcpy memmove', 3, copyMemory);
define([...NEVER_RETURNING].join(' '), 0, exits);
define(
  'assert Q_ASSERT Q_ASSERT_X Q_CHECK_PTR Q_ASSUME BOOST_ASSERT BOOST_ASSERT_MSG BOOST_VERIFY CHECK DCHECK CHECK_NOTNULL Expects Ensures _ASSERT _ASSERTE g_assert wxASSERT check checkf __builtin_assume __assume',
  1,
  (call) => assume(call, call.first),
);
define('CHECK_NE DCHECK_NE', 2, comparing('!='));
define('CHECK_EQ DCHECK_EQ', 2, comparing('=='));
define('printf fprintf puts fputs qDebug qInfo qWarning qCritical static_assert Q_UNUSED', 0, ({ run }) =>
  run.result(),
);

/** A function that the repository does not declare. */
export function callLibrary(
  run: Run,
  expression: ExpressionOf<'call'>,
  { name, place }: ExpressionOf<'name'>,
  args: readonly Operand[],
): Operand {
  const last = name.at(-1)!;
  const known = MODELS.get(last.name.replace(' ', '_'));
  const type = last.args?.[0] ? run.parts.expressions.resolve(last.args[0], place) : UNKNOWN;
  const result =
    known && args.length >= known.least
      ? known.model({ run, args, first: args[0]!, second: args[1]!, type, expression })
      : undefined;
  if (result) return result;
  if (name.at(-2)?.name === 'numeric_limits') return run.result(run.path.fresh({ isConstant: true }));
  if (name[0]!.name !== 'std' && !run.isGeneric) {
    // It may be an assertion from outside the repository, or a function that never returns.
    const isGivenFalse =
      args[0]?.category === 'prvalue' && isNull(args[0].cell.value) && expression.args[0]?.kind !== 'literal';
    if (isGivenFalse || (run.usualCalls && !run.usualCalls.has(expression))) throw new Stop('unknown');
  }
  return unknownCall(run, undefined, args);
}

export function isModelled(run: Run, cell: Cell): boolean {
  return !cell.instance && (isAtomic(cell.type) || !!run.focus.smartPointerOf(cell.type));
}

function callAtomicMember(run: Run, { cell }: Operand, name: string, [first]: readonly Operand[]): Value | undefined {
  const old = run.load(cell);
  const add = (operator: string, by: Value): Value => {
    const sum = run.path.combine(operator, old, by);
    run.store(cell, sum);
    return sum;
  };
  if (name.startsWith('load')) return old;
  if (name === 'ref' || name === 'deref')
    return run.path.combine('!=', add(name === 'ref' ? '+' : '-', numberOf(1)), numberOf(0));
  if (!first) return undefined;
  if (name === 'fetch_add' || name.startsWith('fetchAndAdd')) add('+', valueOf(run, first));
  else if (name === 'fetch_sub' || name.startsWith('fetchAndSub')) add('-', valueOf(run, first));
  else if (name === 'exchange' || name.startsWith('store')) run.store(cell, valueOf(run, first));
  else return undefined;
  return old;
}

/** A member of a class whose code is not followed. */
export function callLibraryMember(run: Run, self: Operand, name: string, args: readonly Operand[]): Operand {
  const { cell } = self;
  if (run.focus.smartPointerOf(cell.type)) return callPointerMember(run, self, name, args);
  const atomic = isAtomic(cell.type) ? callAtomicMember(run, self, name, args) : undefined;
  if (atomic) return run.result(atomic);
  run.checkAlive(cell);
  const isOfStandard = 'name' in cell.type && cell.type.name.startsWith('std::');
  if (name === 'deallocate' && isOfStandard && args[0]) return free({ run, first: args[0] });
  if (name === 'data' && run.focus.isPimpl(cell.field)) return run.result(addressOf(cell));
  if (MUTATORS.has(name)) run.noteChange(cell);
  const isRead = (each: Operand): boolean =>
    name !== 'swap' && name !== 'operator>>' && !isMovable(each) && cell.type.kind !== 'unknown';
  const { cell: result } = unknownCall(
    run,
    self,
    args.map((each) => (isRead(each) ? lvalue(each.cell, true) : each)),
  );
  run.aliases.set(result, cell);
  return lvalue(result);
}

export function callLibraryObject(run: Run, object: Operand, args: readonly Operand[]): Operand {
  const type = bare(object.cell.type);
  if (!args[0] || !('name' in type) || lastName(type.name) !== 'default_delete') return unknownCall(run, object, args);
  deleteObject(run, valueOf(run, args[0]));
  return run.result();
}
