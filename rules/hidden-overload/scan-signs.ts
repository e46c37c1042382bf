// What shows that old hiding is meant or harmless. A review heeds none of these: new code has yet to prove itself.
import {
  aritiesAreApart,
  bare,
  classOf,
  commentOn,
  compareTypes,
  containsWord,
  has,
  hasDocComment,
  isCalledDeprecated,
  isKeptOutOfManual,
  isPublished,
  isStatic,
  isUsedOutside,
  type Method,
  type Model,
  ownFilesOf,
  type Subject,
  siblingsOf,
  type Type,
  wordsIn,
} from '../../src/rule-kit.js';
import type { Sign } from './hidden.js';

const overrideNothing = ({ overrides }: Model, hiders: readonly Method[]): boolean =>
  hiders.every((hider) => !overrides.overriddenBy(hider).length);

const allOverride = ({ overrides }: Model, hiders: readonly Method[]): boolean =>
  hiders.every((hider) => overrides.overriddenBy(hider).length);

/** Whether the hidden function calls one that the hider overrides. */
const leadsTo = ({ overrides, uses }: Model, base: Method, hider: Method): boolean =>
  overrides.overriddenBy(hider).some((each) => uses.calls(base, each));

const isDocumentedAsNotToBeCalled: Sign = ({ model }, _, base) => {
  const documented = { path: base.owner.path, declaration: base.declaration };
  if (isCalledDeprecated(model.codebase, documented)) return 'the hidden function is deprecated';
  return (
    !model.overrides.isVirtual(base) &&
    isKeptOutOfManual(model.codebase, documented) &&
    'the hidden function is kept out of the manual'
  );
};

/** The base's function serves the interface above it, through which it is called, and hands the work down. */
const adaptsAnInterface: Sign = ({ model }, hiders, base) =>
  model.overrides.overriddenBy(base).length > 0 &&
  hiders.every((hider) =>
    model.overrides.overriddenBy(hider).some(({ owner }) => model.hierarchy.isOrDerivesFrom(owner, base.owner)),
  ) &&
  'the hidden function overrides an interface, and its class offers this overload to subclasses in its place';

const isForSubclassesAlone: Sign = ({ model }, _, base) =>
  base.access === 'protected' &&
  !model.overrides.isVirtual(base) &&
  'the hidden function is a protected helper, and no subclass misses it';

/** As a visitor's or a listener's base has, from which each subclass picks. Nobody misses calling one. */
const isOptionalStub: Sign = ({ model }, hiders, base) =>
  allOverride(model, hiders) &&
  model.uses.isStub(base) &&
  'the hidden overload is an optional stub, which does nothing of use';

const isCalledByOthers = ({ model, instance }: Subject, base: Method): boolean =>
  isUsedOutside(model.codebase, base.declaration.name, [instance, base.owner]);

/** A class that the project does not hand to its users is one that they meet only as its base. */
const isMetOnlyAsItsBase: Sign = (subject, hiders, base) => {
  const { model, instance } = subject;
  const { codebase } = model;
  if (!allOverride(model, hiders) || isPublished(instance)) return false;
  const isHiddenDocumented = hasDocComment(codebase, { path: base.owner.path, declaration: base.declaration });
  const isDocumented = hasDocComment(codebase, instance.pattern());
  if (!isDocumented && (isHiddenDocumented || hasDocComment(codebase, base.owner)))
    return 'the class overrides a documented interface, and is neither documented nor exported itself';
  const own = ownFilesOf(codebase, instance);
  const isNamedByOthers = codebase.filesMentioning(instance.declaration.name).some((path) => !own.includes(path));
  return (
    !(isHiddenDocumented && isNamedByOthers) &&
    isCalledByOthers(subject, base) &&
    'the class is not exported, and no call of that name in the repository misses the hidden overload'
  );
};

const isCalledByCrtpBase: Sign = ({ instance }, _, base) =>
  base.owner.type.args.some((each) => classOf(each) === instance) &&
  containsWord(base.declaration.body?.text ?? '', wordsIn(base.declaration.name)[0]!) &&
  'the base is a template that is given the class, and calls its function of that name';

/** A template that derives from its argument is a layer, written to take the place of what lies below. */
const isLayer: Sign = (_, hiders, base) =>
  hiders.every(
    ({ owner }) => owner.isInstantiation && owner.type.args.some((each) => classOf(each) === base.edge.base),
  ) && 'the template derives from its argument, and puts its own function in that place';

const redefinesStandardFunction: Sign = ({ model }, hiders, base) =>
  base.owner.name.startsWith('std::') &&
  overrideNothing(model, hiders) &&
  'the class has its own version of a function of the standard library';

/** No call that is meant for the base's function can slip into the hider unnoticed, as a number would. */
function standsApart({ overrides }: Model, hider: Method, base: Method): boolean {
  const wanted = overrides.parametersOf(base);
  const isObject = (type: Type): boolean => bare(type.kind === 'pointer' ? type.of : type).kind !== 'builtin';
  const takesAnotherClass = (type: Type, i: number): boolean =>
    !!wanted[i] && [type, wanted[i]].some(isObject) && compareTypes(bare(type), bare(wanted[i])) !== 'same';
  return aritiesAreApart(hider.declaration, base.declaration) || overrides.parametersOf(hider).some(takesAnotherClass);
}

/** A call that was meant for a twin of other constness either fails, or runs the function that the class has for it. */
const isSettledReplacement: Sign = (subject, hiders, base) => {
  const { model } = subject;
  const isSafe = (hider: Method): boolean =>
    standsApart(model, hider, base) || model.overrides.compareParameters(hider, base) === 'same';
  return (
    overrideNothing(model, hiders) &&
    hiders.every(isSafe) &&
    (isCalledByOthers(subject, base) || hiders.some((hider) => model.uses.isCalled(hider))) &&
    'no call can slip into it by a conversion, and the name has been in use without harm'
  );
};

/** A function that differs only in `const` is more often forgotten than replaced. */
const isDocumentedReplacement: Sign = ({ model }, hiders, base) => {
  const { codebase, definitions, overrides } = model;
  const isDocumented = (hider: Method): boolean =>
    [{ path: hider.owner.path, declaration: hider.declaration }, definitions.ofMethod(hider)].some(
      (each) => each && hasDocComment(codebase, each),
    );
  return (
    overrideNothing(model, hiders) &&
    hiders.every((hider) => overrides.compareParameters(hider, base) !== 'same') &&
    hiders.some(isDocumented) &&
    'the class documents its own function of that name'
  );
};

const isNoOverloadAtAll: Sign = ({ model }, hiders) =>
  overrideNothing(model, hiders) &&
  ((hiders.every(({ declaration }) => declaration.isDeprecated) && 'the hiding function is deprecated') ||
    (hiders.every(isStatic) && 'the hiding function is static, and so is no overload for objects') ||
    (hiders.every((hider) => model.uses.alwaysThrows(hider)) && 'the hiding function only throws, to block the name'));

/** A failed override waits to be called through the base. */
const isCalledInItsOwnRight: Sign = ({ model }, hiders, base) => {
  const own = hiders.filter((hider) => !model.overrides.overriddenBy(hider).length);
  return (
    own.every((hider) => standsApart(model, hider, base)) &&
    own.some((hider) => model.uses.isCalled(hider)) &&
    "the repository calls the class's own function, which takes other arguments than the virtual one"
  );
};

const onlyConverts: Sign = ({ model }, hiders, base) => {
  const takesNumbers = (method: Method): boolean =>
    method.declaration.parameters.length === base.declaration.parameters.length &&
    model.overrides.parametersOf(method).every((type) => bare(type).kind === 'builtin');
  return (
    takesNumbers(base) &&
    hiders.filter(takesNumbers).some((hider) => leadsTo(model, base, hider)) &&
    'the hidden function passes its numbers on to the one that the class overrides, as a call still does'
  );
};

/** As `log(Message&&)` does beside `log(const Message&)`. */
const onlyPassesOn: Sign = ({ model }, hiders, base) =>
  hiders.some((hider) => leadsTo(model, base, hider) && model.overloads.takesEveryCallOf(hider, base)) &&
  'the hidden function passes each call on to the one that the class overrides, which still takes them all';

/** As a list of one type does over a list of anything. */
const typesAVoidPointer: Sign = ({ model }, hiders, base) => {
  const wanted = model.overrides.parametersOf(base);
  const narrows = (hider: Method): boolean => {
    const own = model.overrides.parametersOf(hider);
    const isTyped = (type: Type, i: number): boolean =>
      type.kind === 'pointer' && bare(type.of).key === 'void' && own[i]!.kind === 'pointer' && own[i]!.key !== type.key;
    return own.length === wanted.length && wanted.some(isTyped);
  };
  return hiders.some(narrows) && "it takes a typed pointer where the base's takes any";
};

const redefinesOperator: Sign = ({ model }, hiders, base) =>
  /^operator\W/.test(base.declaration.name) &&
  overrideNothing(model, hiders) &&
  hiders.every((hider) => model.definitions.ofMethod(hider)) &&
  'the class defines the operator with a meaning of its own';

const isAcknowledged: Sign = ({ model: { codebase }, instance: { path } }, hiders) =>
  (codebase
    .linesOf(path)
    .some((line) => /^\s*#\s*pragma\b.*(?:ignored.*-Woverloaded-virtual|disable.*\b426[34]\b)/.test(line)) ||
    hiders.some(({ declaration }) =>
      /\b(?:hid(?:es?|ing)|shadows?)\b.*\b(?:base|parent|inherited|overloads?)\b/i.test(
        commentOn(codebase, { path, declaration }),
      ),
    )) &&
  'a pragma or a comment shows that the author knows';

const wrapsAnotherOfTheSet: Sign = ({ model: { overrides, uses } }, hiders) =>
  hiders.some((hider) =>
    overrides
      .namesakesOf(hider)
      .some((each) => overrides.compareSignatures(hider, each) === 'different' && uses.calls(hider, each)),
  ) && 'the hiding function calls another of the overloads that it hides';

/** It is there for the few subclasses that want the further arguments, and is called through the base. */
const isOptionalExtension: Sign = ({ model }, hiders, base) =>
  hiders.some(
    (hider) => hider.declaration.parameters.length < base.declaration.parameters.length && leadsTo(model, base, hider),
  ) &&
  model.uses.ignoresParameter(base) &&
  'the hidden overload is an optional one that drops an argument and calls the one that the class overrides';

const isStampedOut: Sign = ({ model }, hiders) =>
  hiders.every((hider) => hider.declaration.macro && model.overrides.overriddenBy(hider).length) &&
  'a macro declares the override, as in every class that uses it';

const isHelperOfSiblings: Sign = ({ model, instance }, _, base) => {
  for (const sibling of siblingsOf(model, instance, base))
    if (
      sibling
        .methodsNamed(base.declaration.name)
        .some((each) => model.overrides.overriddenBy(each).length && model.uses.calls(each, base))
    )
      return "the hidden function is a helper that its siblings' overrides call";
  return false;
};

/** As `static_cast<Kind*>(this)->read()` does. */
const isDispatchedTo: Sign = ({ model }, hiders, base) =>
  !!base.declaration.template &&
  overrideNothing(model, hiders) &&
  model.uses.within(base, base.declaration.name).some((use) => use.form === 'object' && !use.members()) &&
  "the hidden function is a template that hands the call to its argument's function of that name";

const overridesOutOfSight: Sign = ({ model, instance }, hiders, base) => {
  const { overrides } = model;
  const takesParameter = (hider: Method): boolean =>
    !aritiesAreApart(hider.declaration, base.declaration) &&
    overrides.parametersOf(hider).some((type) => bare(type).kind === 'parameter');
  const mayOverride = (hider: Method): boolean =>
    !overrides.overriddenBy(hider).length &&
    (has(hider, 'override') || (instance.isTemplated && !hider.declaration.template && takesParameter(hider)));
  return hiders.every(mayOverride) && 'it may override one of the set, in another build or for some template argument';
};

/** The cheap ones come first. */
export function scanSignsFor(isVirtual: boolean): Sign[] {
  return [
    isForSubclassesAlone,
    adaptsAnInterface,
    isDocumentedAsNotToBeCalled,
    isStampedOut,
    isAcknowledged,
    wrapsAnotherOfTheSet,
    onlyConverts,
    onlyPassesOn,
    isMetOnlyAsItsBase,
    ...(isVirtual
      ? [overridesOutOfSight, isCalledByCrtpBase, isOptionalStub, isOptionalExtension, isCalledInItsOwnRight]
      : [
          redefinesOperator,
          typesAVoidPointer,
          redefinesStandardFunction,
          isLayer,
          isNoOverloadAtAll,
          isDocumentedReplacement,
          isSettledReplacement,
          isDispatchedTo,
          isHelperOfSiblings,
        ]),
  ];
}
