// Hiding that is legal and mostly meant.
import {
  arityOf,
  bare,
  type ClassInstance,
  classOf,
  compareTypes,
  has,
  isConst,
  isMethod,
  isReference,
  isStatic,
  type Method,
  type Model,
  narrower,
  signatureOf,
  type Subject,
  type Type,
} from '../../src/rule-kit.js';
import type { Hidden } from './hidden.js';

const SIBLINGS_IN_A_CONVENTION = 3;

function takesEveryCall(model: Model, hider: Method, base: Hidden): boolean {
  const [own, wanted] = [arityOf(hider.declaration), arityOf(base.declaration)];
  if (
    own.least > wanted.least ||
    own.most < wanted.most ||
    narrower(hider.declaration.access, base.access) !== base.access
  )
    return false;
  const takesObject =
    isStatic(hider) ||
    (!isStatic(base) &&
      (hider.declaration.qualifiers === base.declaration.qualifiers || hider.declaration.qualifiers === 'const'));
  const parameters = model.overrides.parametersOf(hider);
  const takes = (own: Type | undefined, given: Type): boolean => {
    if (!own || own.kind === 'pack' || bare(own).key.startsWith('#')) return true;
    const bindsAnything = !isReference(own) || (own.kind === 'lvalue' && isConst(own)) || own.key === given.key;
    return bindsAnything && compareTypes(bare(own), bare(given)) !== 'different';
  };
  return takesObject && model.overrides.parametersOf(base).every((given, i) => takes(parameters[i], given));
}

/** As `formatter<Colour> : formatter<string_view>`, whose users are never meant to pass the base's type. */
function adaptsBase({ model, instance }: Subject, hider: Method): boolean {
  return (
    instance.declaration.specialises !== undefined &&
    model.overrides.parametersOf(hider).some((type) => instance.type.args.some(({ key }) => key === bare(type).key))
  );
}

export function isIdiom(subject: Subject, hiders: readonly Method[], base: Hidden): boolean {
  const { model, instance } = subject;
  if (hiders.every((hider) => has(hider, 'deleted'))) return true;
  if (isStatic(base) && hiders.every(isStatic)) return true;
  if (base.declaration.macro && hiders.every(({ declaration }) => declaration.macro === base.declaration.macro))
    return true;
  if (model.overrides.isVirtual(base)) return false;
  if (hiders.every((hider) => adaptsBase(subject, hider))) return true;
  const isCrtpDefault = base.owner.type.args.some(
    (argument) =>
      argument.kind === 'class' && model.hierarchy.withBases(instance).some(({ name }) => name === argument.name),
  );
  // The standard's own streams hide `rdbuf(buffer)` in this way.
  const isStreamBuffer = base.owner.isStandard && base.declaration.name === 'rdbuf';
  // Comparing or swapping with a mere base would ignore half of the object.
  const takesOwnClass = (method: Method): boolean =>
    model.overrides.parametersOf(method).some((type) => classOf(type) === method.owner);
  const isSelfTyped =
    /^(?:swap|operator(?:[=!<>]=|[<>]|<=>))$/.test(base.declaration.name) &&
    (base.owner.isStandard || takesOwnClass(base)) &&
    hiders.some(takesOwnClass);
  return isCrtpDefault || isSelfTyped || isStreamBuffer || hiders.some((hider) => takesEveryCall(model, hider, base));
}

/** The class overrides one overload and leaves the others, as several of its siblings already did. */
export function followsConvention({ model, change }: Subject, hiders: readonly Method[], base: Hidden): boolean {
  const { name } = base.declaration;
  const oldBase = change?.before(base.owner.pattern());
  const isOld = oldBase?.methodsNamed(name).some((old) => signatureOf(old) === signatureOf(base));
  if (!isOld || !hiders.every((hider) => model.overrides.overriddenBy(hider).length)) return false;
  if (change?.previous?.instance.membersNamed(name).length) return false;
  const hidesToo = (old: ClassInstance | undefined): boolean => {
    const members = old?.membersNamed(name) ?? [];
    return members.length > 0 && members.length < oldBase!.methodsNamed(name).length && members.every(isMethod);
  };
  return (
    model.derivedClasses.of(base.owner).classes.filter((sibling) => hidesToo(change!.before(sibling))).length >=
    SIBLINGS_IN_A_CONVENTION
  );
}
