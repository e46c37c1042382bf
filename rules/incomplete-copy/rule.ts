import {
  type Fault,
  type Omission,
  omissionFault,
  type Repair,
  type Rule,
  type Subject,
  uniqueBy,
} from '../../src/rule-kit.js';

export const incompleteCopy: Rule = {
  id: 'incomplete-copy',
  summary: 'A written copy, move or swap leaves out a field, or a base with state.',
  family: 'pimpl',
  check(subject) {
    const faults = subject.model.pimpls.omissionsOf(subject.instance).map((omission): Fault => {
      const fault = omissionFault(subject, omission);
      return { ...fault, explain: (context) => ({ ...fault.explain(context), fix: copyingBase(subject, omission) }) };
    });
    return uniqueBy(faults, ({ key }) => key);
  },
};

/** Only for a copy of the first base, which leaves the order of initialisers and the source as they are. */
function copyingBase({ model, instance }: Subject, omission: Omission): Repair[] | undefined {
  const { action } = omission;
  if (omission.kind !== 'base' || (action !== 'copy constructor' && action !== 'copy assignment')) return undefined;
  const { base, specifier, type } = omission.edge;
  const definition = model.definitions.ofMethod(model.specialMembers.of(instance, action).method!);
  const body = definition && model.bodies.of(definition);
  const source = definition?.declaration.parameters[0];
  if (!base || !body || !source?.name || !model.specialMembers.typeAllows(type, action, true)) return undefined;
  const insert = (line: number, pattern: RegExp, text: string): Repair[] => [
    { kind: 'replace', path: definition.path, line, pattern, text, times: 1 },
  ];
  if (action === 'copy assignment') {
    // The compiler's own assignment is safe on self-assignment, so it may stand after any guard.
    const [only, other] = body.blocks.filter(({ exit }) => exit.kind === 'return' && exit.value);
    const isSafe = model.hierarchy
      .withBases(base)
      .every((each) => model.specialMembers.of(each, action).origin !== 'written');
    const call = `${specifier.text}::operator=(${source.name}); `;
    return only && !other && isSafe && source.type.kind === 'lvalue'
      ? insert(only.exit.line, /(?<=^\s*|[;}]\s*)(?=return\b)/g, call)
      : undefined;
  }
  const first = body.blocks.flatMap(({ steps }) => steps).find((step) => step.kind === 'initialize');
  const initialiser = `${specifier.text}(${source.name})`;
  if (specifier !== instance.declaration.bases[0] || (first && first.name.at(-1)!.name === instance.declaration.name))
    return undefined;
  return first
    ? insert(
        first.line,
        new RegExp(String.raw`(?<=(?:^|[^:]:|^:)\s*)(?=${first.name[0]!.name}\s*[({<])`, 'g'),
        `${initialiser}, `,
      )
    : insert(
        definition.declaration.body!.line,
        /(?<=^\s*|\b(?:\w+\s*\)|noexcept)\s*)(?<!\{.*)(?=\{)/g,
        `: ${initialiser} `,
      );
}
