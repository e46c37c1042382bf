import type { Ability, Operation } from '../types/operations.js';
import { type ClassType, type ExternalType, lastName, type Type } from '../types/types.js';

const PINNED =
  /mutex$|Mutex$|^atomic|^condition_variable|^once_flag$|^noncopyable$|^Q(?:Object|Widget|Dialog|MainWindow|Thread|Timer|File|ReadWriteLock|Semaphore|WaitCondition)$|^UObject$/;
const MOVE_ONLY = /^(?:j?thread|future|promise|packaged_task|unique_lock|basic_[io]?(?:f|string)stream)$/;
const VALUE =
  /^(?:basic_string(?:_view)?|function|weak_ptr|bitset|byte|max_align_t|path|any|span|complex|duration|time_point|(?:milli|micro|nano)?seconds|enable_shared_from_this|exception|\w+_error|QSharedData|Q(?:String|StringList|ByteArray|Variant|Url|Date|Time|DateTime|Color|Point|PointF|Size|SizeF|Rect|RectF|Uuid))$/;
const CONTAINER =
  /^(?:vector|array|list|forward_list|deque|(?:unordered_)?(?:multi)?(?:map|set)|stack|queue|pair|tuple|optional|variant|Q(?:List|Vector|Map|Hash|Set|Pair))$/;

/** Whether a well-known class from outside the repository can be copied or moved. */
export function externalAbility(
  type: ClassType | ExternalType,
  operation: Operation,
  allows: (type: Type, operation: Operation) => Ability,
): Ability {
  const name = lastName(type.name);
  const isMove = operation.startsWith('move');
  if (PINNED.test(name)) return false;
  if (!/^(?:std::|boost::|Q)/.test(type.name)) return undefined;
  if (MOVE_ONLY.test(name)) return isMove;
  if (VALUE.test(name) || type.name.startsWith('std::aligned_')) return true;
  if (!CONTAINER.test(name)) return undefined;
  const holdsInPlace = /^(?:array|pair|tuple|optional|variant)$/.test(name);
  if (isMove && !holdsInPlace) return true;
  const elements = type.args.map((each) => allows(each, holdsInPlace ? operation : 'copy constructor'));
  return elements.includes(false) ? false : elements.includes(undefined) ? undefined : true;
}

const OWNS_MEMORY =
  /^(?:basic_string|vector|list|forward_list|deque|(?:unordered_)?(?:multi)?(?:map|set)|function|any|Q(?:String|StringList|ByteArray|List|Vector|Map|Hash|Set))$/;

/** Whether it is a well-known class that frees memory when it is destroyed, so that its bytes must not be copied. */
export function ownsMemory(type: Type): boolean {
  return 'name' in type && /^(?:std::|Q)/.test(type.name) && OWNS_MEMORY.test(lastName(type.name));
}
