// What shows that hiding a function is meant. Each sign gives its reason, and the cheap ones come first.
import {
  bare,
  byOneMacro,
  classOf,
  compareTypes,
  has,
  isField,
  isMethod,
  isStatic,
  type Member,
  type Method,
  narrower,
  siblingsOf,
  signatureOf,
  type Subject,
} from '../../src/rule-kit.js';
import type { HiddenFunction, Sign } from './hidden.js';
import { scanSignsFor } from './scan-signs.js';

const SIBLINGS_IN_A_CONVENTION = 3;

const isNotToBeCalled = ({ instance }: Subject, base: HiddenFunction): string | undefined => {
  if (base.declaration.isDeprecated) return 'the hidden function is deprecated';
  if (base.access !== 'protected') return undefined;
  if (isStatic(base)) return 'the hidden function is a protected static';
  if (base.owner.isBuiltIn && !has(base, 'virtual')) return "the hidden function is a library's protected helper";
  return instance.declaration.isFinal ? 'the hidden function is protected, and the class is final' : undefined;
};

const isDeclaredSo: Sign = (_, hiders, base) =>
  (hiders.every((hider) => has(hider, 'deleted')) && 'the hiding function is deleted') ||
  (isStatic(base) && hiders.every(isStatic) && 'each class has its own static function') ||
  (hiders.every((hider) => has(hider, 'signal')) && "a signal may repeat a base's name") ||
  (base.loss === 'defaults' && 'only default arguments are lost') ||
  (base.owner.isBuiltIn && base.declaration.name === 'rdbuf' && "the standard's own streams do the same");

const closesTheName: Sign = ({ model }, hiders) =>
  hiders.every((hider) =>
    model.overrides
      .overriddenBy(hider)
      .some(({ declaration: { access } }) => narrower(hider.declaration.access, access) !== access),
  ) && 'the class overrides with less access, so that it is called through its base';

/** The base's public functions call its protected ones, and a subclass only fills one of them in. */
const fillsInAStep: Sign = ({ model }, hiders, base) =>
  base.access === 'protected' &&
  hiders.every((hider) =>
    model.overrides.overriddenBy(hider).some(({ owner }) => model.hierarchy.isOrDerivesFrom(owner, base.owner)),
  ) &&
  'the hidden function is a protected one beside the overload that the class overrides';

/** As a widget's own `update()`, which ends in `QWidget::update()`. */
const wrapsLibraryFunction: Sign = ({ model }, hiders, base) =>
  base.owner.isBuiltIn &&
  hiders.every((hider) =>
    model.overrides
      .namesakesOf(hider)
      .some((each) => model.overrides.compareSignatures(hider, each) === 'same' && model.uses.calls(hider, each)),
  ) &&
  "the class wraps one of the library's overloads";

/** As `formatter<Colour> : formatter<string_view>`, whose users are never meant to pass the base's type. */
const adaptsBase: Sign = ({ model, instance }, hiders) =>
  instance.declaration.specialises !== undefined &&
  hiders.every((hider) =>
    model.overrides.parametersOf(hider).some((type) => instance.type.args.some(({ key }) => key === bare(type).key)),
  ) &&
  'a specialisation replaces the function with one for its own type';

const replacesCrtpDefault: Sign = ({ model, instance }, hiders, base) =>
  base.owner.type.args.some(
    (argument) =>
      argument.kind === 'class' && model.hierarchy.withBases(instance).some(({ name }) => name === argument.name),
  ) &&
  hiders.some(({ declaration }) => declaration.parameters.length === base.declaration.parameters.length) &&
  "it replaces a CRTP base's default";

/** Comparing or swapping with a mere base would ignore half of the object. */
const takesOwnClass: Sign = ({ model, instance }, hiders, base) => {
  const wanted = model.overrides.parametersOf(base);
  const mirrors = (hider: Method): boolean => {
    const own = model.overrides.parametersOf(hider);
    const isMirrored = (i: number): boolean =>
      classOf(own[i]!.kind === 'pointer' ? own[i]!.of : own[i]) === instance &&
      bare(wanted[i]!.kind === 'pointer' ? wanted[i]!.of : wanted[i]!).key === base.owner.type.key;
    const differing = own.flatMap((type, i) => (wanted[i] && compareTypes(type, wanted[i]) !== 'same' ? [i] : []));
    return own.length === wanted.length && differing.length > 0 && differing.every(isMirrored);
  };
  return hiders.some(mirrors) && "it takes its own class where the base's takes the base";
};

const takesEveryCall: Sign = ({ model }, hiders, base) => {
  // A `const` accessor takes each call of its twin, but gives less back.
  const givesLess = (hider: Method): boolean =>
    model.overrides.compareParameters(hider, base) === 'same' &&
    compareTypes(model.overrides.resultOf(hider), model.overrides.resultOf(base)) === 'different';
  const replaces = (hider: Method): boolean =>
    narrower(hider.declaration.access, base.access) === base.access &&
    model.overloads.takesEveryCallOf(hider, base) &&
    !givesLess(hider);
  return hiders.some(replaces) && 'the hiding function still takes every call';
};

/** As every item model's `parent(index)` hides `QObject::parent()`. */
const isNamedByLibrary: Sign = ({ model }, hiders, base) =>
  base.owner.isBuiltIn &&
  hiders.every((hider) => model.overrides.overriddenBy(hider).some(({ owner }) => owner.isBuiltIn)) &&
  'the library chose one name for both functions';

const callsIt: Sign = ({ model }, hiders, base) =>
  hiders.some((hider) => model.uses.calls(hider, base)) && 'the hiding function calls the one that it hides';

const onlyRefuses: Sign = ({ model }, hiders, base) =>
  hiders.every((hider) => model.overrides.overriddenBy(hider).length) &&
  !has(base, 'pure') &&
  model.uses.alwaysThrows(base) &&
  'the hidden overload is an optional one that only throws';

const isOneOfASet: Sign = ({ model, instance }, hiders, base) => {
  const overriddenBy = (methods: readonly Method[]): unknown[] =>
    methods.flatMap((each) => model.overrides.overriddenBy(each).map(({ declaration }) => declaration));
  if (!hiders.every((hider) => overriddenBy([hider]).length)) return false;
  const own = overriddenBy(hiders);
  for (const sibling of siblingsOf(model, instance, base)) {
    const theirs = overriddenBy(sibling.methodsNamed(base.declaration.name));
    if (theirs.some((each) => !own.includes(each)) && own.some((each) => !theirs.includes(each)))
      return 'its siblings too each override only their own overloads';
  }
  return false;
};

/** Hiding that an author copies from the neighbours is no news to that project. */
const followsConvention: Sign = ({ model, instance, change }, hiders, base) => {
  const { name } = base.declaration;
  if (!change || change.previous?.instance.membersNamed(name).length) return false;
  const olds = change.before(base.owner.pattern())?.methodsNamed(name) ?? [];
  const isOld = olds.some((old) => signatureOf(old) === signatureOf(base));
  if (!isOld || !hiders.every((hider) => model.overrides.overriddenBy(hider).length)) return false;
  let alike = 0;
  for (const sibling of siblingsOf(model, instance, base)) {
    const count = change.before(sibling)?.methodsNamed(name).length;
    if (count && count < olds.length && ++alike >= SIBLINGS_IN_A_CONVENTION)
      return 'several of its siblings already do the same';
  }
  return false;
};

const UNLESS_VIRTUAL = [
  isNamedByLibrary,
  adaptsBase,
  replacesCrtpDefault,
  takesOwnClass,
  takesEveryCall,
  wrapsLibraryFunction,
];

export function signFor(subject: Subject, hiders: readonly Member[], base: HiddenFunction): string | undefined {
  const general = isNotToBeCalled(subject, base) ?? byOneMacro([base, ...hiders]);
  if (general) return general;
  const functions = hiders.filter(isMethod);
  // A framework's base has hundreds of everyday names, which its subclasses' private fields cannot all avoid.
  if (base.owner.isBuiltIn && hiders.every((hider) => isField(hider) && hider.declaration.access !== 'public'))
    return "the field is not public, and the name is one of a library's many";
  if (subject.isScan && isStatic(base) && !hiders.some(isStatic))
    return 'the hidden function is static, and so is called through its own class';
  if (subject.isScan && hiders.every(({ declaration }) => declaration.kind === 'using'))
    return 'the class has chosen among its bases with a using-declaration';
  if (!functions.length)
    return subject.isScan ? 'a field or a type has the name, so no call can run the wrong function' : undefined;
  const isVirtual = subject.model.overrides.isVirtual(base);
  // A class that had a using-declaration wanted the overloads, whatever they do and whatever its siblings want.
  const formerly = subject.change?.previous?.instance.membersNamed(base.declaration.name) ?? [];
  const wantedThem = formerly.some(({ declaration }) => declaration.kind === 'using');
  // A hider that had the name first was not written to wrap a function of that name, whatever it calls.
  const isNamedIntoIt =
    formerly.length > 0 &&
    subject.change?.before(base.owner.pattern())?.membersNamed(base.declaration.name).length === 0;
  const signs = [
    isDeclaredSo,
    closesTheName,
    ...(wantedThem ? [] : [fillsInAStep]),
    ...(isVirtual ? [] : UNLESS_VIRTUAL),
    ...(isVirtual && isNamedIntoIt ? [] : [callsIt]),
    ...(isVirtual && !wantedThem ? [onlyRefuses, isOneOfASet] : []),
    followsConvention,
    ...(subject.isScan ? scanSignsFor(isVirtual) : []),
  ];
  for (const sign of signs) {
    const reason = sign(subject, functions, base);
    if (reason) return reason;
  }
  return undefined;
}
