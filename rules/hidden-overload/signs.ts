// What shows that hiding a function is meant. Each sign gives its reason, and the cheap ones come first.
import {
  aritiesAreApart,
  bare,
  byOneMacro,
  classOf,
  commentOn,
  compareTypes,
  has,
  isCalledDeprecated,
  isField,
  isKeptOutOfManual,
  isMethod,
  isStatic,
  type Member,
  Mention,
  type Method,
  narrower,
  Role,
  siblingsOf,
  signatureOf,
  type Subject,
  type Type,
} from '../../src/rule-kit.js';
import type { Hidden } from './hidden.js';

const SIBLINGS_IN_A_CONVENTION = 3;

type HiddenFunction = Hidden & Method;
type Sign = (subject: Subject, hiders: readonly Method[], base: HiddenFunction) => string | false | undefined;

const isNotToBeCalled = ({ model, instance, isScan }: Subject, base: HiddenFunction): string | undefined => {
  const documented = { path: base.owner.path, declaration: base.declaration };
  if (base.declaration.isDeprecated || (isScan && isCalledDeprecated(model.codebase, documented)))
    return 'the hidden function is deprecated';
  if (isScan && !model.overrides.isVirtual(base) && isKeptOutOfManual(model.codebase, documented))
    return 'the hidden function is kept out of the manual';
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

/** The base's function serves the interface above it, through which it is called, and hands the work down. */
const adaptsAnInterface: Sign = ({ model, isScan }, hiders, base) =>
  isScan &&
  model.overrides.overriddenBy(base).length > 0 &&
  hiders.every((hider) =>
    model.overrides.overriddenBy(hider).some(({ owner }) => model.hierarchy.isOrDerivesFrom(owner, base.owner)),
  ) &&
  'the hidden function overrides an interface, and its class offers this overload to subclasses in its place';

const isForSubclassesAlone: Sign = ({ model, isScan }, _, base) =>
  isScan &&
  base.access === 'protected' &&
  !model.overrides.isVirtual(base) &&
  'the hidden function is a protected helper, and no subclass misses it';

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

/** One subclass that leaves a stub alone may have overlooked it. Several show that it is optional. */
const isOptionalStub: Sign = ({ model, instance, isScan }, hiders, base) =>
  isScan &&
  hiders.every((hider) => model.overrides.overriddenBy(hider).length) &&
  model.uses.isStub(base) &&
  !siblingsOf(model, instance, base).next().done &&
  'the hidden overload is an optional stub, which its siblings too leave alone';

/** A template that derives from its argument is a layer, written to take the place of what lies below. */
const isLayer: Sign = ({ isScan }, hiders, base) =>
  isScan &&
  hiders.every(
    ({ owner }) => owner.isInstantiation && owner.type.args.some((each) => classOf(each) === base.edge.base),
  ) &&
  'the template derives from its argument, and puts its own function in that place';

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

const redefinesStandardFunction: Sign = ({ model, isScan }, hiders, base) =>
  isScan &&
  base.owner.name.startsWith('std::') &&
  hiders.every((hider) => !model.overrides.overriddenBy(hider).length) &&
  'the class has its own version of a function of the standard library';

/** The class's own function is the one in use, and no call that is meant for the base's can slip into it unnoticed. */
const isSettledReplacement: Sign = ({ model, instance, isScan }, hiders, base) => {
  const { codebase, overrides, uses } = model;
  const definers = [instance.path, ...codebase.filesWith(Role.implements, instance.declaration.name)];
  const wanted = overrides.parametersOf(base);
  const isObject = (type: Type): boolean => bare(type.kind === 'pointer' ? type.of : type).kind !== 'builtin';
  const takesAnotherClass = (type: Type, i: number): boolean =>
    !!wanted[i] && [type, wanted[i]].some(isObject) && compareTypes(bare(type), bare(wanted[i])) !== 'same';
  const isDocumented = ({ owner: { path }, declaration }: Method): boolean =>
    /^\s*\/(?:\*[*!]|\/[/!])/.test(commentOn(model.codebase, { path, declaration }));
  // A call in a template, or on a type that is not known, shows only in the index.
  const isInUse = (): boolean =>
    codebase
      .filesMentioning(base.declaration.name, Mention.asMember)
      .some((path) => !definers.includes(path) && codebase.mayMention(path, instance.declaration.name));
  const standsApart = (hider: Method): boolean =>
    aritiesAreApart(hider.declaration, base.declaration) || overrides.parametersOf(hider).some(takesAnotherClass);
  return (
    isScan &&
    hiders.every((hider) => !overrides.overriddenBy(hider).length && standsApart(hider)) &&
    (isInUse() || hiders.some((hider) => isDocumented(hider) || uses.isCalled(hider))) &&
    'it takes other arguments altogether, and is documented or has been in use without harm'
  );
};

/** A failed override has the virtual function's parameters, or nearly, and waits to be called through the base. */
const isCalledInItsOwnRight: Sign = ({ model: { overrides, uses }, isScan }, hiders, base) => {
  const wanted = overrides.parametersOf(base);
  const standsApart = (hider: Method): boolean =>
    !overrides.overriddenBy(hider).length &&
    aritiesAreApart(hider.declaration, base.declaration) &&
    overrides.parametersOf(hider).some((type, i) => wanted[i] && compareTypes(type, wanted[i]) === 'different');
  return (
    isScan &&
    hiders.every(standsApart) &&
    hiders.some((hider) => uses.isCalled(hider)) &&
    "the repository calls the class's own function, which is too unlike the virtual one to be meant as an override"
  );
};

/** As a list of one type does over a list of anything. */
const typesAVoidPointer: Sign = ({ model, isScan }, hiders, base) => {
  const wanted = model.overrides.parametersOf(base);
  const narrows = (hider: Method): boolean => {
    const own = model.overrides.parametersOf(hider);
    const isTyped = (type: Type, i: number): boolean =>
      type.kind === 'pointer' && bare(type.of).key === 'void' && own[i]!.kind === 'pointer' && own[i]!.key !== type.key;
    return own.length === wanted.length && wanted.some(isTyped);
  };
  return isScan && hiders.some(narrows) && "it takes a typed pointer where the base's takes any";
};

const redefinesOperator: Sign = ({ model, isScan }, hiders, base) =>
  isScan &&
  /^operator\W/.test(base.declaration.name) &&
  hiders.every((hider) => !model.overrides.overriddenBy(hider).length && model.definitions.ofMethod(hider)) &&
  'the class defines the operator with a meaning of its own';

const isAcknowledged: Sign = ({ model: { codebase }, instance: { path }, isScan }, hiders) =>
  isScan &&
  (codebase
    .linesOf(path)
    .some((line) => /^\s*#\s*pragma\b.*(?:ignored.*-Woverloaded-virtual|disable.*\b426[34]\b)/.test(line)) ||
    hiders.some(({ declaration }) =>
      /\b(?:hid(?:es?|ing)|shadows?)\b.*\b(?:base|parent|inherited|overloads?)\b/i.test(
        commentOn(codebase, { path, declaration }),
      ),
    )) &&
  'a pragma or a comment shows that the author knows';

const UNLESS_VIRTUAL = [
  redefinesOperator,
  typesAVoidPointer,
  isNamedByLibrary,
  adaptsBase,
  replacesCrtpDefault,
  takesOwnClass,
  takesEveryCall,
  wrapsLibraryFunction,
  redefinesStandardFunction,
  isLayer,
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
  if (!functions.length) return undefined;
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
    isAcknowledged,
    isForSubclassesAlone,
    adaptsAnInterface,
    ...(wantedThem ? [] : [fillsInAStep]),
    ...(isVirtual ? [] : UNLESS_VIRTUAL),
    ...(isVirtual && isNamedIntoIt ? [] : [callsIt]),
    ...(isVirtual && !wantedThem ? [onlyRefuses, isOneOfASet, isOptionalStub] : []),
    followsConvention,
    isVirtual ? isCalledInItsOwnRight : isSettledReplacement,
  ];
  for (const sign of signs) {
    const reason = sign(subject, functions, base);
    if (reason) return reason;
  }
  return undefined;
}
