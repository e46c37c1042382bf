import {
  containsWord,
  declarationOf,
  type DefaultClash,
  defaultClashOf,
  type Fault,
  ignoresParameter,
  labelOf,
  type Method,
  named,
  quoted,
  type Repair,
  type Rule,
  type Subject,
  uniqueBy,
  type Use,
} from '../../src/rule-kit.js';

export const changedDefaultArgument: Rule = {
  id: 'changed-default-argument',
  summary: 'An override and its base give one parameter different defaults.',
  isInherited: true,
  check(subject) {
    const { model, instance } = subject;
    const clashes = (instance.declaration.bases.length ? instance.methods : [])
      .filter(({ declaration }) => subject.concerns(declaration.name))
      .flatMap((method) => defaultClashOf(model, method) ?? []);
    return uniqueBy(clashes, ({ override }) => override.declaration.name).map((clash) => faultOf(subject, clash));
  },
};

const defaultOf = ({ declaration }: Method, index: number): string => declaration.parameters[index]!.default!;

function isLabel(method: Method, index: number): boolean {
  const text = defaultOf(method, index);
  return text.startsWith('"') && containsWord(text, method.owner.declaration.name);
}

/** A new override gives its own default to the calls that had the base's. */
function redirectedCalls({ model, change }: Subject, { override, index }: DefaultClash): Use[] {
  if (!change?.previous || change.previous.instance.membersNamed(override.declaration.name).length) return [];
  return model.uses.callsOf(
    override,
    `now passes ${quoted(defaultOf(override, index))}`,
    (_, { role, place, line }) =>
      role.kind === 'call' && role.args.length <= index && !change.touches(place.definition.path, line, line),
  );
}

/** Only a literal means the same in the subclass, and a default that the change edits is its author's choice. */
function repairOf({ change }: Subject, { override, overridden, index }: DefaultClash): Repair[] | undefined {
  const { name, line, parameters } = override.declaration;
  const [own, wanted] = [defaultOf(override, index), defaultOf(overridden, index)];
  const olds = change?.previous?.instance.methodsNamed(name) ?? [];
  const isEdited = olds.length && olds.every(({ declaration }) => declaration.parameters[index]?.default !== own);
  if (isEdited || !/^(?:-?\d[\w.]*|true|false|nullptr)$/.test(wanted) || !parameters[index]!.name) return undefined;
  const pattern = new RegExp(
    `(?<=\\b${parameters[index]!.name}\\s*=\\s*)${own.replace(/\W/g, '\\$&')}(?=\\s*[,)])`,
    'g',
  );
  return [{ kind: 'replace', path: override.owner.path, line, pattern, text: wanted, times: 1 }];
}

function faultOf(subject: Subject, clash: DefaultClash): Fault {
  const { model, instance, label } = subject;
  const { override, overridden, index, constants } = clash;
  const { name, access, parameters } = override.declaration;
  const parameter = parameters[index]!.name ? quoted(parameters[index]!.name!) : `parameter ${index + 1}`;
  const [own, inherited] = [override, overridden].map((method) => quoted(defaultOf(method, index)));
  const base = quoted(labelOf(overridden.owner, instance));
  return {
    key: name,
    members: [name],
    severity: 'warning',
    needsUse: true,
    quietBecause() {
      if (ignoresParameter(model, override, index)) return 'the override makes no use of that parameter';
      if ([override, overridden].some((method) => isLabel(method, index))) return 'the default only names its class';
      if (subject.isScan) return 'both defaults are written out, and no change is in sight that parted them';
      return access === 'private' ? `only ${quoted(label)} itself can call its override by name` : undefined;
    },
    findUses: () => (ignoresParameter(model, override, index) ? [] : redirectedCalls(subject, clash)),
    candidateCauses: [overridden, override, ...model.hierarchy.edgesTowards(instance, overridden.owner), ...constants],
    explain: ({ now }) => ({
      headline:
        own === inherited
          ? `${named(override, overridden.owner)} and ${base} ${now}mean different values by ${own}, the default of ${parameter}.`
          : `${named(override, overridden.owner)} ${now}defaults ${parameter} to ${own}, and ${base} to ${inherited}.`,
      explanation: `A default comes from the type that the caller names, not from the object, so the same call on one ${quoted(label)} does one thing directly and another through ${base}.`,
      advice: 'Give both the same default.',
      related: [...declarationOf(override, `has ${own}`), ...declarationOf(overridden, `has ${inherited}`)],
      bases: [overridden.owner],
      fix: repairOf(subject, clash),
    }),
  };
}
