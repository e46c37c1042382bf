import {
  declarationOf,
  type Fault,
  formerStructureOf,
  isSourceFile,
  lastName,
  type Lines,
  type Method,
  type Pimpl,
  quoted,
  readBody,
  type Rule,
  structureOf,
  type Subject,
  trace,
  unlessUsed,
  unqualified,
  type Use,
  type Version,
} from '../../src/rule-kit.js';

/** A member that is compiled in every file that uses the class. */
interface Exposure {
  what: 'destructor' | 'constructor' | 'move assignment';
  method?: Method;
  /** A plain `delete`. */
  deletion?: Lines;
}

export const pimplIncompleteType: Rule = {
  id: 'pimpl-incomplete-type',
  summary: "A pimpl class's header destroys its state where that type is incomplete.",
  family: 'pimpl',
  check: (subject) =>
    exposedPimpls(subject).flatMap(({ pimpl, exposures }) =>
      exposures.map((exposure) => faultOf(subject, pimpl, exposure)),
    ),
};

function exposedPimpls(version: Version): { pimpl: Pimpl; exposures: Exposure[] }[] {
  const { model, instance } = version;
  // A template's members are compiled only where they are used, and a source file sees all its own types.
  if (isSourceFile(instance.path) || instance.isTemplated || instance.declaration.gaps.length) return [];
  const incomplete = model.pimpls
    .of(instance)
    .filter(({ isIncomplete, deletesInline, behaviour }) => isIncomplete && (deletesInline || behaviour === 'raw'));
  return incomplete
    .map((pimpl) => ({ pimpl, exposures: exposuresOf(version, pimpl) }))
    .filter(({ exposures }) => exposures.length);
}

function exposuresOf({ model, instance }: Version, pimpl: Pimpl): Exposure[] {
  const { specialMembers } = model;
  const inHeader = (method: Method | undefined): Method['declaration'] | undefined => {
    if (!method || method.declaration.template) return undefined;
    if (method.declaration.body || method.declaration.specifiers.includes('defaulted')) return method.declaration;
    const isDefinedBelow = model.files
      .named(instance.path, method.declaration.name)
      .some(({ declaration }) => declaration.kind === 'function');
    const definition = isDefinedBelow ? model.definitions.ofMethod(method) : undefined;
    return definition?.path === instance.path ? definition.declaration : undefined;
  };
  const deletionIn = (method: Method | undefined, scenario: 'destruction' | 'assignment'): Lines | undefined => {
    const definition = inHeader(method)?.body && model.definitions.ofMethod(method!);
    return definition
      ? trace(model, pimpl, definition, scenario)
          .map(({ freed }) => freed.get('own'))
          .find((place) => place?.path === instance.path)
      : undefined;
  };
  const destructor = specialMembers.destructorOf(instance);
  const moveAssignment = specialMembers.of(instance, 'move assignment');
  if (!pimpl.deletesInline) {
    const candidates = [
      { what: 'destructor', method: destructor, deletion: deletionIn(destructor, 'destruction') },
      {
        what: 'move assignment',
        method: moveAssignment.method,
        deletion: deletionIn(moveAssignment.method, 'assignment'),
      },
    ] as const;
    return candidates.filter(({ deletion }) => deletion);
  }
  const exposures: Exposure[] = [];
  if (!destructor || inHeader(destructor)) exposures.push({ what: 'destructor', method: destructor });
  const isMemberwise = moveAssignment.isDefined && inHeader(moveAssignment.method)?.specifiers.includes('defaulted');
  if (isMemberwise || deletionIn(moveAssignment.method, 'assignment'))
    exposures.push({ what: 'move assignment', method: moveAssignment.method });
  const constructors = specialMembers.constructorsOf(instance);
  const delegates = ({ body }: Method['declaration']): boolean =>
    !!body &&
    readBody(body).some((each) => each.kind === 'initializer' && each.name.at(-1)?.name === instance.declaration.name);
  const copy = specialMembers.of(instance, 'copy constructor');
  const inline = constructors.find(
    (method) => inHeader(method) && !delegates(inHeader(method)!) && !(method === copy.method && !copy.isDefined),
  );
  if (inline || (!constructors.length && !instance.members.some(({ declaration }) => declaration.kind === 'using')))
    exposures.push({ what: 'constructor', method: inline });
  return exposures;
}

function failingUses({ model, instance }: Subject, { implementation }: Pimpl, { what, method }: Exposure): Use[] {
  const lacksType = (path: string): boolean =>
    isSourceFile(path) &&
    !!implementation &&
    path !== implementation.path &&
    !model.codebase.sees(path, implementation.path);
  if (what === 'move assignment' || method?.declaration.parameters.length) {
    return model.uses
      .copiesOf(instance, 'does not compile', what === 'constructor' ? 'move constructor' : 'move assignment')
      .filter(({ path }) => lacksType(path));
  }
  return model.uses.constructionsOf(instance, 'does not compile', ({ definition }) => lacksType(definition.path));
}

function faultOf(subject: Subject, pimpl: Pimpl, exposure: Exposure): Fault {
  const { model, instance, label, change } = subject;
  const { what, method, deletion } = exposure;
  const { name } = instance.declaration;
  const state = lastName(unqualified(pimpl.pointee).key);
  // Users can include the header of a class that is public; that is a trap only where it was not needed before.
  const isRegression =
    !!change?.previous &&
    change.previous.instance.membersNamed(pimpl.field.declaration.name).length > 0 &&
    !exposedPimpls(change.previous).length;
  const forwards = model.files
    .named(instance.path, state)
    .map(({ declaration }) => ({ path: instance.path, line: declaration.line }));
  const definition = {
    destructor: `${name}::~${name}() = default;`,
    constructor: `${name}::${name}() = default;`,
    'move assignment': `${name}& ${name}::operator=(${name}&&) = default;`,
  }[what];
  return {
    key: what,
    members: [{ destructor: `~${name}`, constructor: name, 'move assignment': 'operator=' }[what]],
    severity: deletion ? 'error' : pimpl.isPrivate || isRegression ? 'warning' : 'note',
    findUses: () => (deletion || !(pimpl.isPrivate || isRegression) ? [] : failingUses(subject, pimpl, exposure)),
    candidateCauses: [
      ...(deletion ? [deletion] : []),
      ...(method ? [method] : []),
      ...structureOf(subject, pimpl).slice(0, 1),
      ...forwards,
    ],
    formerCauses: formerStructureOf(subject),
    explain: ({ uses, now }) => ({
      headline: `The ${what} of ${quoted(label)} ${now}needs ${quoted(state)}, which its header only declares.`,
      explanation: deletion
        ? `It is defined in the header and applies \`delete\` to an incomplete type. That compiles, but the destructor of ${quoted(state)} never runs.`
        : `It is ${method ? 'defined in the header' : 'implicit'}, so it is compiled in each file that uses ${quoted(label)}, and there it must be able to delete ${quoted(`*${pimpl.field.declaration.name}`)}${what === 'constructor' ? ' in case it throws' : ''}.${unlessUsed(uses, ` A file that cannot see ${quoted(state)} fails to compile.`)}`,
      advice: `Declare it in the header, and define it where ${quoted(state)} is complete${method?.declaration.body || (method?.declaration.parameters.length && what === 'constructor') ? '.' : `: ${quoted(definition)}`}`,
      related: [...declarationOf(pimpl.field, `points to ${quoted(state)}`), ...(method ? declarationOf(method) : [])],
    }),
  };
}
