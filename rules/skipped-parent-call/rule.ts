import {
  at,
  type BaseEdge,
  type ClassInstance,
  classOf,
  containsWord,
  declarationOf,
  type Fault,
  isSpecialName,
  labelOf,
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
          target: above.find(({ owner }) => hierarchy.isOrDerivesFrom(classOf(call.object())!, owner)),
        }));
        for (const { call, target } of reached) {
          const skipped =
            target &&
            above.find(
              ({ owner }) =>
                hierarchy.ancestorsOf(owner).has(classOf(call.object())!) &&
                !hierarchy.isVirtualBase(owner, target.owner),
            );
          const [edge] = skipped ? (hierarchy.routesTo(instance, skipped.owner)[0] ?? []) : [];
          // A function that also calls the parent, or reaches the base by its own edge, has chosen.
          const isChosen =
            reached.some((other) => other.target === skipped) ||
            hierarchy.basesOf(instance).some(({ base }) => base === classOf(call.object()));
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

function callsUpward(model: Model, method: Method): MemberUse[] {
  const { name, parameters } = method.declaration;
  const definition = model.definitions.ofMethod(method);
  const events =
    definition && containsWord(definition.declaration.body?.text ?? '', `:: ${name}`)
      ? model.uses.eventsIn(definition)
      : [];
  return events.filter(
    (event): event is MemberUse =>
      event.kind === 'member' &&
      event.form === 'qualified' &&
      event.isOnThis &&
      event.name === name &&
      event.args?.length === parameters.length &&
      !!classOf(event.object()),
  );
}

/** Whether the function made this very call before the change. */
function isOldCall({ change }: Subject, { method, call }: Skip): boolean {
  if (!change) return true;
  const { previous } = change;
  const old = previous?.instance.methods.find((each) => signatureOf(each) === signatureOf(method));
  return (
    !!old &&
    callsUpward(previous!.model, old).some(({ qualifier }) => spellName(qualifier!) === spellName(call.qualifier!))
  );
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
    { kind: 'replace', path: call.definition.path, line: call.line, pattern, text: edge.specifier.text, times: 1 },
  ];
}

function faultOf(subject: Subject, skip: Skip): Fault {
  const { model, instance } = subject;
  const { method, call, skipped, edge } = skip;
  const place = { path: call.definition.path, line: call.line };
  const written = quoted(`${spellName(call.qualifier!)}::${call.name}`);
  return {
    key: call.name,
    members: [call.name],
    severity: isOldCall(subject, skip) ? 'warning' : 'note',
    candidateCauses: [place, ...model.hierarchy.edgesTowards(instance, skipped.owner), skipped],
    explain: ({ now }) => ({
      headline: `${named(method)} ${now}skips ${named(skipped, instance)}.`,
      explanation: `It calls ${written} at ${at(place)}, which goes past the override in ${quoted(labelOf(skipped.owner, instance))}, so that override's work is not done.`,
      advice: `Call ${quoted(`${edge.specifier.text}::${call.name}`)} instead.`,
      related: [{ ...place, message: `the call of ${written}`, role: 'use' }, ...declarationOf(skipped, 'is skipped')],
      bases: [classOf(call.object())!],
      fix: fixFor(instance, skip),
    }),
  };
}
