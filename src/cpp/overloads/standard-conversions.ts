import type { Hierarchy } from '../names/hierarchy.js';
import type { Instances } from '../names/instances.js';
import type { Resolver } from '../names/resolver.js';
import type { ClassInstance } from '../types/class-instance.js';
import { compareTypes } from '../types/compare-types.js';
import { decayed, type EnumType, isDependent, type Type, unqualified } from '../types/types.js';
import { INT, isArithmetic, promoted } from './arithmetic.js';
import type { Truth, Value } from './callable.js';
import {
  type Conversion,
  IDENTITY,
  includesQualifiers,
  qualifiersOf,
  Rank,
  STANDARD_CONVERSION,
} from './conversion-sequence.js';

export interface TypeParts {
  resolver: Resolver;
  instances: Instances;
  hierarchy: Hierarchy;
}

export const NULL_POINTER = 'std::nullptr_t';

/** Written values that may not fit an `int`, so that the enumeration would promote to something else. */
const MAY_BE_WIDE = /0x[\da-f]{8}|\d{10}|<<|~|\d[ul]|[a-z_]\w*/i;

export function isClass(type: Type): boolean {
  return type.kind === 'class' || (type.kind === 'external' && type.isDistinct && type.name !== NULL_POINTER);
}

/** Whether it may be any type at all. */
export function isOpen(type: Type): boolean {
  const { kind } = type;
  if (kind === 'builtin') return type.key !== 'void' && !isArithmetic(type);
  if (kind === 'external') return !type.isDistinct;
  return kind === 'unknown' || kind === 'parameter' || kind === 'pack' || kind === 'value' || kind === 'template';
}

export function isSame(a: Type, b: Type): Truth {
  const verdict = compareTypes(a, b);
  if (verdict === 'same') return true;
  return verdict === 'unknown' || isDependent(a) || isDependent(b) || isOpen(a) || isOpen(b) ? undefined : false;
}

/** The conversions of [conv], and the relations between types that they rest on. */
export class StandardConversions {
  constructor(private readonly parts: TypeParts) {}

  instanceOf(type: Type): ClassInstance | undefined {
    const plain = unqualified(type);
    if (plain.kind === 'external') return this.parts.instances.standardInstance(plain);
    return plain.kind === 'class' ? plain.definition() : undefined;
  }

  /** Whether the second is the first, or a base of it. Qualifiers do not count. */
  isRelated(derivedType: Type, baseType: Type): Truth {
    const [from, to] = [unqualified(derivedType), unqualified(baseType)];
    const same = isSame(from, to);
    if (same || isOpen(from) || isOpen(to)) return same;
    if (!isClass(from) || !isClass(to)) return isClass(from) || isClass(to) ? false : same;
    const derived = this.instanceOf(from);
    if (!derived) return from.kind === 'external' && from.name.startsWith('std::') ? same : undefined;
    const { hierarchy } = this.parts;
    const verdicts = [...hierarchy.ancestorsOf(derived).keys()].map(({ type }) => isSame(type, to));
    if (verdicts.includes(true)) return true;
    const mayBeBeyond = hierarchy
      .unresolvedBasesOf(derived)
      .some(({ type }) => to.kind === 'external' || type.kind !== 'external');
    return mayBeBeyond || verdicts.includes(undefined) ? undefined : same;
  }

  mayHaveLibraryBase(type: Type): boolean {
    if (type.kind !== 'class') return false;
    const [{ hierarchy }, owner] = [this.parts, type.definition()];
    return (
      !owner ||
      hierarchy.unresolvedBasesOf(owner).length > 0 ||
      hierarchy.withBases(owner).some(({ name }) => name.startsWith('std::'))
    );
  }

  /** For a value whose class is the target's, or derives from it. */
  toBase(from: Type, to: Type): Exclude<Conversion, string> {
    if (isSame(unqualified(from), unqualified(to))) return IDENTITY;
    const [derived, base] = [this.instanceOf(from), this.instanceOf(to)];
    return { ...STANDARD_CONVERSION, upcast: derived && base && { derived, base } };
  }

  /** Between types that are not classes. */
  convert(value: Value, target: Type): Conversion {
    const [from, to] = [decayed(value.type), unqualified(target)];
    if (isOpen(from) || isOpen(to)) return isSame(from, to) ? IDENTITY : 'unknown';
    const isNull = value.isNullConstant || from.key === NULL_POINTER;
    if (to.key === NULL_POINTER) return from.key === to.key ? IDENTITY : isNull ? STANDARD_CONVERSION : 'none';
    if (to.kind === 'pointer' || to.kind === 'member-pointer') {
      if (isNull) return STANDARD_CONVERSION;
      if (from.kind !== to.kind) return 'none';
      if (to.kind === 'member-pointer') return isSame(from, to) ? IDENTITY : 'unknown';
      // Compilers differ on whether a string literal may lose its `const`.
      const mayBeLiteral = value.type.kind === 'array' && to.of.key === 'char' && from.key === 'char const*';
      return mayBeLiteral ? 'unknown' : this.betweenPointers(from.of, to.of, to);
    }
    if (to.kind === 'enum') return from.kind !== 'enum' ? 'none' : from.key === to.key ? IDENTITY : 'none';
    if (!isArithmetic(to)) return 'none';
    if (from.kind === 'pointer' || from.kind === 'member-pointer')
      return to.key === 'bool' ? { ...STANDARD_CONVERSION, testsPointer: true } : 'none';
    if (from.kind === 'enum') return this.fromEnum(from, to);
    if (!isArithmetic(from)) return 'none';
    if (from.key === to.key) return IDENTITY;
    const isPromotion = promoted(from).key === to.key || (from.key === 'float' && to.key === 'double');
    return { form: 'standard', rank: isPromotion ? Rank.promotion : Rank.conversion };
  }

  /** What an unscoped enumeration is promoted to first. Undefined where that is not known. */
  underlyingOf({ declaration, scope }: EnumType): Type | undefined {
    if (!declaration || !scope) return undefined;
    if (declaration.underlying) {
      const underlying = unqualified(this.parts.resolver.resolve(declaration.underlying, scope));
      return isArithmetic(underlying) ? underlying : undefined;
    }
    const names = new Set(declaration.enumerators?.map(({ name }) => name));
    const mayBeWide = declaration.enumerators?.some(({ value = '' }) =>
      MAY_BE_WIDE.test(
        value.replace(/\b[A-Za-z_]\w*|0x[\da-f]{1,7}\b|1<<[12]?\d\b/gi, (part) =>
          names.has(part) || /^\d/.test(part) ? '' : part,
        ),
      ),
    );
    return mayBeWide ? undefined : INT;
  }

  private fromEnum(from: EnumType, to: Type): Conversion {
    if (from.declaration?.isScoped) return 'none';
    const underlying = this.underlyingOf(from);
    if (!underlying)
      return from.declaration && /^(?:bool|float|double)$/.test(to.key) ? STANDARD_CONVERSION : 'unknown';
    const isToUnderlying = underlying.key === to.key;
    return isToUnderlying || promoted(underlying).key === to.key
      ? { form: 'standard', rank: Rank.promotion, isToUnderlying }
      : STANDARD_CONVERSION;
  }

  private betweenPointers(from: Type, to: Type, type: Type): Conversion {
    const [source, target] = [unqualified(from), unqualified(to)];
    if (!includesQualifiers(to, from)) return isOpen(target) ? 'unknown' : 'none';
    const pointer = { type, addsQualifiers: qualifiersOf(from) !== qualifiersOf(to) };
    if (target.key === 'void' && source.key !== 'void') {
      if (isOpen(source) || source.kind === 'function') return isOpen(source) ? 'unknown' : 'none';
      const derived = isClass(source) ? this.instanceOf(source) : undefined;
      return { ...STANDARD_CONVERSION, pointer, upcast: derived && { derived, base: undefined } };
    }
    const related = this.isRelated(source, target);
    if (related) return { ...this.toBase(source, target), pointer };
    const mayAddDeeperQualifiers = source.kind === 'pointer' && target.kind === 'pointer' && to.kind === 'const';
    return related === undefined || mayAddDeeperQualifiers ? 'unknown' : 'none';
  }
}
