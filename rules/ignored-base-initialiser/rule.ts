import {
  argumentsAtTop,
  constructorsRunBy,
  type Fault,
  hasDefaultConstructor,
  type IgnoredInitialiser,
  ignoredInitialisersOf,
  initialisersOf,
  isMadeUpFor,
  labelOf,
  linesOf,
  quoted,
  type Repair,
  type Rule,
  spellName,
  type Subject,
  type Use,
} from '../../src/rule-kit.js';

export const ignoredBaseInitialiser: Rule = {
  id: 'ignored-base-initialiser',
  summary:
    'A class passes arguments to its virtual base, and a most derived class lets that base be default-constructed.',
  check(subject) {
    const { model, instance, change } = subject;
    if (!instance.declaration.bases.length || !subject.concerns(instance.declaration.name)) return [];
    // Constructors go by their number, the edited ones last, so that another signature is no other fault.
    const isEdited = ({ chain }: IgnoredInitialiser): number =>
      +chain.map(linesOf).some(({ path, line, lastLine }) => change?.touches(path, line, lastLine));
    return ignoredInitialisersOf(model, instance).flatMap((all) =>
      all.sort((a, b) => isEdited(a) - isEdited(b)).map((found, i) => faultOf(subject, found, i)),
    );
  },
};

/** Puts the base first in the initialiser list, where it is initialised. */
function repairOf({ model }: Subject, found: IgnoredInitialiser): Repair[] | undefined {
  const { base, chain } = found;
  const [first] = initialisersOf(chain[0]!);
  const args = argumentsAtTop(model, found);
  if (!first || !args || base.isTemplated) return undefined;
  const pattern = new RegExp(
    `(?<=(?:^|(?:^|\\)|noexcept)\\s*:)\\s*)(?=${spellName(first.name).replace(/\W/g, '\\$&')}\\s*[({])`,
    'g',
  );
  const text = `${base.declaration.name}(${args.join(', ')}), `;
  return [{ kind: 'replace', path: linesOf(chain[0]!).path, line: first.line, pattern, text, times: 1 }];
}

/** The objects whose base got the arguments until the change made it virtual. */
function deprivedObjects({ model, instance, change }: Subject, { base, chain }: IgnoredInitialiser): Use[] {
  const [previous, oldBase] = [change?.previous, change?.before(base)];
  const wasDirect =
    oldBase && previous?.model.hierarchy.ancestorsOf(previous.instance).get(oldBase)?.isVirtual === false;
  if (!wasDirect) return [];
  return model.uses.ofObjects.constructionsOf(
    instance,
    `now gets a default ${quoted(labelOf(base))}`,
    (made) =>
      !change!.touches(made.definition.path, made.line, made.line) &&
      constructorsRunBy(model, made).some(({ declaration }) => declaration === chain[0]!.callee?.declaration),
  );
}

function faultOf(subject: Subject, found: IgnoredInitialiser, number: number): Fault {
  const { model, instance } = subject;
  const { base, chain, initialiser } = found;
  const [own, passer] = [chain[0]!, chain.at(-1)!];
  const [label, baseLabel, passerLabel] = [instance, base, passer.owner].map((each) => quoted(labelOf(each, instance)));
  const { path, line } = linesOf(own);
  const passed = { path: linesOf(passer).path, line: initialiser.line };
  const isCertain = !instance.isTemplated && !model.hierarchy.unresolvedBasesOf(instance).length;
  const failsToCompile = isCertain && !hasDefaultConstructor(model, base);
  const isMadeUp = (): boolean => !failsToCompile && isMadeUpFor(model, found);
  return {
    key: `base ${base.name} ${number}`,
    phrase: baseLabel,
    members: [],
    severity: 'warning',
    quietBecause: () => (isMadeUp() ? `the constructors that do run go on to set up ${baseLabel}` : undefined),
    findUses: () =>
      failsToCompile ? [{ path, line, effect: 'does not compile' }] : isMadeUp() ? [] : deprivedObjects(subject, found),
    candidateCauses: [
      ...model.hierarchy.edgesTowards(instance, base),
      passed,
      ...chain.map(linesOf),
      ...base.methodsNamed(base.declaration.name),
    ],
    explain: ({ now }) => ({
      headline: `${label} ${now}drops the arguments that ${passerLabel} passes to ${baseLabel}.`,
      explanation: `Only the most derived class initialises a virtual base. ${label} does not name ${baseLabel}, so it ${failsToCompile ? 'needs a default constructor that the base does not have' : 'is default-constructed'}.`,
      advice: own.body
        ? `Name ${baseLabel} in the initialiser list of ${label}.`
        : `Give ${label} a constructor that names ${baseLabel} in its initialiser list.`,
      related: [
        { path, line, message: `${label} leaves ${baseLabel} out`, role: 'declaration' },
        { ...passed, message: `${passerLabel} passes the arguments`, role: 'declaration' },
      ],
      bases: [base],
      fix: repairOf(subject, found),
    }),
  };
}
