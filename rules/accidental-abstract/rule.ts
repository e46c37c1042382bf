import {
  type ClassInstance,
  classOf,
  declarationOf,
  type Fault,
  has,
  labelOf,
  type Method,
  named,
  quoted,
  Role,
  type Rule,
  type Subject,
  uniqueBy,
  unlessUsed,
  type Use,
} from '../../src/rule-kit.js';

export const accidentalAbstract: Rule = {
  id: 'accidental-abstract',
  summary: 'A class that is final, or that the repository constructs, has a pure virtual function left.',
  family: 'lookup',
  check(subject) {
    const { model, instance } = subject;
    // Old code that compiles makes no object of an abstract base, and bases are most of what a scan would search for.
    if (subject.isScan && isBase(subject)) return [];
    const left = model.overrides
      .pureVirtualsOf(instance, subject.concerns)
      .filter((pure) => !mayBeImplemented(subject, pure));
    // A base that cannot be read may implement a virtual base's function.
    if (
      !left.length ||
      model.hierarchy.unresolvedBasesOf(instance).some(({ type }) => type.kind !== 'external' || type.args.length)
    )
      return [];
    const isAbstract = (made: ClassInstance | undefined): boolean =>
      !!made && model.overrides.pureVirtualsOf(made).length > 0;
    // Old code that makes the class without including it more likely means a namesake from outside.
    const isInSight = (path: string): boolean => !subject.isScan || model.codebase.sees(path, instance.path);
    const uses = model.uses.ofObjects.constructionsOf(
      instance,
      'does not compile',
      (made) => isInSight(made.definition.path) && isAbstract(classOf(made.type())),
    );
    // A final class that declares its own pure virtual is sealed against construction on purpose.
    const isSealed =
      instance.declaration.isFinal && !instance.declaration.template && left.every(({ owner }) => owner !== instance);
    return uses.length || isSealed
      ? uniqueBy(left, ({ declaration }) => declaration.name).map((pure) => faultOf(subject, pure, uses))
      : [];
  },
};

function isBase({ model, instance: { declaration } }: Subject): boolean {
  return !declaration.isFinal && model.codebase.filesWith(Role.derivesFrom, declaration.name).length > 0;
}

function mayBeImplemented({ model, instance, isScan }: Subject, pure: Method): boolean {
  const { codebase, hierarchy } = model;
  const { name } = pure.declaration;
  const below = hierarchy.withBases(instance).filter((each) => hierarchy.ancestorsOf(each).has(pure.owner));
  // An `override` that matches nothing shows a library of another version than its table, or in old code a misread type.
  const claimsIt = (each: ClassInstance): boolean => each.methodsNamed(name).some((own) => has(own, 'override'));
  const mayHideItInBranch = (each: ClassInstance): boolean =>
    !each.methodsNamed(name).length &&
    codebase.mayMention(each.path, name) &&
    codebase.hasConditional(each.path, each.declaration.line, each.declaration.closingLine);
  return ((pure.owner.isBuiltIn || isScan) && below.some(claimsIt)) || (isScan && below.some(mayHideItInBranch));
}

function faultOf({ model, instance, label }: Subject, pure: Method, constructions: Use[]): Fault {
  const { name } = pure.declaration;
  const namesakes = model.hierarchy
    .withBases(instance)
    .filter((each) => !model.hierarchy.isOrDerivesFrom(pure.owner, each))
    .flatMap((each) => each.methodsNamed(name));
  const sibling = namesakes.find(
    ({ owner }) =>
      !model.hierarchy.isOrDerivesFrom(owner, pure.owner) ||
      (owner !== instance && model.hierarchy.isRepeated(instance, pure.owner)),
  );
  const [nearMiss] = namesakes.filter((each) => each !== sibling);
  const { path, declaration } = instance;
  return {
    key: name,
    members: [name],
    severity: 'warning',
    findUses: () => constructions,
    candidateCauses: [
      pure,
      ...namesakes,
      ...model.hierarchy.edgesTowards(instance, pure.owner),
      { path, line: declaration.line },
      ...constructions,
    ],
    explain({ uses, now }) {
      const remark = nearMiss
        ? ` ${named(nearMiss)} has another signature.`
        : sibling
          ? ` ${named(sibling)} only looks like its implementation: a function of one base does not override another base's.`
          : '';
      return {
        headline: `${quoted(label)} is ${now}abstract: nothing implements ${named(pure, instance)}.`,
        explanation: `That function is pure virtual.${remark}${unlessUsed(uses, ` ${quoted(label)} is \`final\`, so no object of it can ever be made.`)}`,
        advice: sibling
          ? `Override ${quoted(name)} in ${quoted(label)} and call ${quoted(`${labelOf(sibling.owner)}::${name}`)} from it.`
          : `Override it in ${quoted(label)}${model.codebase.isOutside(pure.owner.path) || pure.owner.isBuiltIn ? '' : `, or give it a default body in ${quoted(labelOf(pure.owner, instance))}`}.`,
        related: [pure, ...namesakes.slice(0, 2)].flatMap((each) =>
          declarationOf(each, each === pure ? 'is pure virtual' : 'does not implement it'),
        ),
        bases: [pure.owner],
      };
    },
  };
}
