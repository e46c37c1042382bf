import {
  at,
  type BaseEdge,
  type ClassInstance,
  declarationOf,
  type Fault,
  isMethod,
  isSpecialName,
  labelOf,
  meantBy,
  type MemberUse,
  type Method,
  type Model,
  named,
  quoted,
  type Repair,
  type Rule,
  signatureOf,
  spellName,
  type Subject,
} from '../../src/rule-kit.js';

export const skippedParentCall: Rule = {
  id: 'skipped-parent-call',
  summary: "An override calls a grandparent's function, past a parent that overrides it.",
  check(subject) {
    const { model, instance } = subject;
    const { hierarchy, overrides } = model;
    return instance.methods
      .filter((method) => !isSpecialName(method) && subject.concerns(method.declaration.name))
      .flatMap((method) => {
        const namesakes = overrides.namesakesOf(method);
        const above =
          namesakes.length > 1
            ? namesakes.filter(
                (base) => overrides.compareSignatures(method, base) === 'same' && overrides.isVirtual(base),
              )
            : [];
        const calls = above.length > 1 ? callsUpward(model, method) : [];
        const reached = calls.map((call) => ({
          call,
          target: above.find(({ owner }) => hierarchy.isOrDerivesFrom(namedBy(call), owner)),
        }));
        for (const { call, target } of reached) {
          const skipped =
            target &&
            above.find(
              ({ owner }) =>
                hierarchy.ancestorsOf(owner).has(namedBy(call)) && // In a diamond, each side leaves the shared base to the class that joins them.
                !(
                  hierarchy.isVirtualBase(owner, target.owner) && hierarchy.routesTo(instance, target.owner).length > 1
                ),
            );
          const [edge] = skipped ? (hierarchy.routesTo(instance, skipped.owner)[0] ?? []) : [];
          // A function that also calls the parent, or reaches the base by its own edge, has chosen.
          const isChosen =
            reached.some((other) => other.target === skipped) ||
            hierarchy.basesOf(instance).some(({ base }) => base === namedBy(call));
          if (skipped && edge && !isChosen) return faultOf(subject, { method, call, skipped, edge });
        }
        return [];
      });
  },
};

interface Skip {
  method: Method;
  call: MemberUse;
  skipped: Method;
  edge: BaseEdge;
}

function namedBy(call: MemberUse): ClassInstance {
  return call.members()!.naming;
}

/** The qualified calls, on `this`, of the very function that the method overrides. */
function callsUpward({ uses, overrides }: Model, method: Method): MemberUse[] {
  const { name, parameters } = method.declaration;
  return uses.within(method, name).filter((use) => {
    if (use.form !== 'qualified' || !use.isOnThis || use.role.kind !== 'call' || !use.members()) return false;
    const callee = meantBy(uses.answers.of(use));
    return callee && isMethod(callee)
      ? overrides.compareSignatures(method, callee) === 'same'
      : use.role.args.length === parameters.length;
  });
}

function signFor({ change, isScan }: Subject, { method, call }: Skip): string | undefined {
  if (isScan) return 'the call names the class that it goes to, and no change is in sight that made it skip one';
  if (!change) return undefined;
  const { previous } = change;
  const old = previous?.instance.methods.find((each) => signatureOf(each) === signatureOf(method));
  const isOld =
    old &&
    callsUpward(previous!.model, old).some(({ qualifier }) => spellName(qualifier!) === spellName(call.qualifier!));
  return isOld ? undefined : 'the change itself writes this call';
}

function fixFor(instance: ClassInstance, { call, skipped, edge }: Skip): Repair[] | undefined {
  if (
    skipped.declaration.access === 'private' ||
    skipped.declaration.specifiers.includes('pure') ||
    edge.specifier.type.kind !== 'named' ||
    instance.isInstantiation
  )
    return undefined;
  const written = spellName(call.qualifier!).replace(/\W/g, (symbol) =>
    symbol === ' ' ? '' : symbol === ':' ? ':' : `\\s*\\${symbol}\\s*`,
  );
  const pattern = new RegExp(`(?<![\\w:])${written}(?=\\s*::\\s*${call.name.replace(/\W/g, '\\$&')}\\s*\\()`, 'g');
  return [
    {
      kind: 'replace',
      path: call.place.definition.path,
      line: call.line,
      pattern,
      text: edge.specifier.text,
      times: 1,
    },
  ];
}

function faultOf(subject: Subject, skip: Skip): Fault {
  const { model, instance } = subject;
  const { method, call, skipped, edge } = skip;
  const place = { path: call.place.definition.path, line: call.line };
  const written = quoted(`${spellName(call.qualifier!)}::${call.name}`);
  return {
    key: call.name,
    members: [call.name],
    severity: 'warning',
    quietBecause: () => signFor(subject, skip),
    candidateCauses: [place, ...model.hierarchy.edgesTowards(instance, skipped.owner), skipped],
    explain: ({ now }) => ({
      headline: `${named(method)} ${now}skips ${named(skipped, instance)}.`,
      explanation: `It calls ${written} at ${at(place)}, which goes past the override in ${quoted(labelOf(skipped.owner, instance))}, so that override's work is not done.`,
      advice: `Call ${quoted(`${edge.specifier.text}::${call.name}`)} instead.`,
      related: [{ ...place, message: `the call of ${written}`, role: 'use' }, ...declarationOf(skipped, 'is skipped')],
      bases: [namedBy(call)],
      fix: fixFor(instance, skip),
    }),
  };
}
