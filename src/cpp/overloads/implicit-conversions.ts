import { type ExternalType, isReference, type Type, unqualified, withoutReference } from '../types/types.js';
import { type Argument, type Callable, type Resolution, resultOf, type Truth, type Value } from './callable.js';
import {
  compareSequences,
  type Conversion,
  IDENTITY,
  includesQualifiers,
  isOnlyConst,
  type Sequence,
  userConversion,
} from './conversion-sequence.js';
import { convertsByConstructor, convertsByFunction, standardName, takesList } from './library-conversions.js';
import { isClass, isOpen, type StandardConversions } from './standard-conversions.js';

/** The overload resolution that a user-defined conversion needs in its turn. */
export interface UserConversions {
  /** [over.match.copy], [over.match.conv] and [over.match.ref]. */
  conversionTo(value: Value, target: Type, options: { bindsDirectly?: boolean }): Resolution;
  /** [over.match.list] */
  listInitializes(items: readonly Argument[], target: Type): Truth;
  returnTypeOf(callable: Callable): Type;
}

function decided(truth: Truth, sequence: Sequence): Conversion {
  return truth ? sequence : truth === false ? 'none' : 'unknown';
}

export function truthOf(conversion: Conversion): Truth {
  return conversion === 'unknown'
    ? undefined
    : conversion !== 'none' && (conversion.form !== 'user' || !!conversion.via);
}

/** Forms implicit conversion sequences, as in [over.best.ics]. */
export class ImplicitConversions {
  constructor(
    private readonly standard: StandardConversions,
    private readonly user: UserConversions,
  ) {}

  readonly converts = (argument: Argument, target: Type): Truth => truthOf(this.convert(argument, target));

  convert(argument: Argument, target: Type, allowsUser = true): Conversion {
    if (!argument) return 'unknown';
    if (Array.isArray(argument)) return this.fromList(argument, target);
    return isReference(target)
      ? this.bind(argument, target.of, target.kind === 'rvalue', allowsUser)
      : this.toObject(argument, unqualified(target), allowsUser);
  }

  private toObject(value: Value, target: Type, allowsUser: boolean): Conversion {
    const source = unqualified(value.type);
    if (!isClass(source) && !isClass(target)) return this.standard.convert(value, target);
    const related = this.standard.isRelated(source, target);
    if (related !== false) return related ? this.standard.toBase(source, target) : 'unknown';
    return allowsUser ? this.byUser(value, target) : 'none';
  }

  private byUser(value: Value, target: Type): Conversion {
    const source = unqualified(value.type);
    const library = [
      source.kind === 'external' && isClass(source) ? convertsByFunction(source, target) : false,
      target.kind === 'external' && isClass(target)
        ? convertsByConstructor(value, target, this.converts, this.standard.mayHaveLibraryBase(source))
        : false,
    ];
    const declared = this.chosen(this.user.conversionTo(value, target, {}), target);
    if (!library.includes(true)) return library.includes(undefined) ? 'unknown' : declared;
    return declared === 'none' ? userConversion(target.key) : 'unknown';
  }

  private chosen(resolution: Resolution, target: Type): Conversion {
    if (resolution.kind === 'ambiguous') return userConversion(undefined);
    if (resolution.kind !== 'function') return resolution.kind;
    const { callee } = resolution;
    const second = callee.declaration.isConversion
      ? this.convert(resultOf(this.user.returnTypeOf(callee)), target, false)
      : IDENTITY;
    return typeof second === 'string' ? 'unknown' : { ...second, form: 'user', via: callee };
  }

  /** [dcl.init.ref] and [over.ics.ref]. */
  private bind(value: Value, referred: Type, isRvalue: boolean, allowsUser: boolean): Conversion {
    const reference = { referred, isRvalue };
    const takesTemporary = isRvalue || isOnlyConst(referred);
    if (referred.kind === 'array' && value.type.kind === 'array') {
      // A string's length is not kept, so only a bound that was deduced from it is known to fit.
      const fits = referred.key.endsWith('[]') || referred.key === value.type.key;
      return fits && !isRvalue && referred.of.key === value.type.of.key ? { ...IDENTITY, reference } : 'unknown';
    }
    const related = this.standard.isRelated(value.type, referred);
    if (related === undefined) return 'unknown';
    if (related) {
      const suitsCategory = value.category === 'lvalue' ? !isRvalue || referred.kind === 'function' : takesTemporary;
      return suitsCategory && includesQualifiers(referred, value.type)
        ? { ...this.standard.toBase(value.type, referred), reference }
        : 'none';
    }
    const source = unqualified(value.type);
    if (allowsUser && source.kind === 'class') {
      const type: Type = {
        kind: isRvalue ? 'rvalue' : 'lvalue',
        of: referred,
        key: referred.key + (isRvalue ? '&&' : '&'),
      };
      const direct = this.chosen(this.user.conversionTo(value, type, { bindsDirectly: true }), type);
      if (direct !== 'none') return direct;
    }
    if (!takesTemporary)
      return source.kind === 'external' && isClass(source) && convertsByFunction(source, referred) === undefined
        ? 'unknown'
        : 'none';
    const temporary = this.toObject(value, unqualified(referred), allowsUser);
    if (typeof temporary === 'string') return temporary;
    // [over.ics.ref]: no rvalue reference binds to what a conversion function gives as an lvalue.
    const result = typeof temporary.via === 'object' ? this.user.returnTypeOf(temporary.via) : undefined;
    if (isRvalue && result?.kind === 'lvalue' && this.standard.isRelated(result.of, referred) !== false)
      return 'unknown';
    // Pointers that differ only in qualifiers are reference-related, on which compilers do not yet agree.
    if (
      temporary.form === 'standard' &&
      temporary.pointer &&
      !temporary.rank &&
      value.type.kind !== 'array' &&
      isRvalue
    )
      return 'unknown';
    return { ...temporary, reference };
  }

  /** [over.ics.list] */
  private fromList(items: readonly Argument[], declared: Type): Conversion {
    const referred = withoutReference(declared);
    const target = unqualified(referred);
    const [only, second] = items;
    if (isOpen(target) || target.kind === 'array') return 'unknown';
    if (declared.kind === 'lvalue' && !isOnlyConst(referred)) return items.length === 1 ? 'unknown' : 'none';
    const bound = (conversion: Conversion): Conversion =>
      typeof conversion === 'string' || !isReference(declared)
        ? conversion
        : { ...conversion, reference: { referred, isRvalue: declared.kind === 'rvalue' } };
    if (standardName(target) === 'initializer_list')
      return bound(this.toInitializerList(items, target as ExternalType));
    if (!isClass(target)) {
      if (items.length > 1 || Array.isArray(only)) return 'none';
      return items.length ? this.convert(only, declared) : bound(IDENTITY);
    }
    if (
      items.length === 1 &&
      !second &&
      !Array.isArray(only) &&
      (!only || this.standard.isRelated(only.type, target) !== false)
    )
      return 'unknown';
    const isTaken =
      target.kind === 'external' ? takesList(items, target, this.converts) : this.user.listInitializes(items, target);
    return bound(decided(isTaken, userConversion(`{}${target.key}`)));
  }

  private toInitializerList(items: readonly Argument[], { args: [element] }: ExternalType): Conversion {
    const each = items.map((item) => (element ? this.convert(item, element) : 'unknown'));
    if (each.includes('none')) return 'none';
    if (each.includes('unknown')) return 'unknown';
    const worst = (each as Sequence[]).reduce((a, b) => (compareSequences(a, b, () => false) < 0 ? b : a), IDENTITY);
    return { ...worst, isToInitializerList: true };
  }
}
