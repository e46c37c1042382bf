import { at, declarationOf, type Exposure, type Fault, quoted, type Subject, unlessUsed } from '../../src/rule-kit.js';

type Context = Parameters<Fault['explain']>[0] & {
  /** The state's name. */
  state: string;
  /** A source file that includes the header without the state's type. */
  includer: string | undefined;
};

/** The definition to paste, where `= default` is all that it takes. */
function definitionOf(name: string, { what, method }: Exposure): string | undefined {
  if (method?.declaration.body) return undefined;
  if (what === 'destructor') return `${name}::~${name}() = default;`;
  if (what === 'move assignment') return `${name}& ${name}::operator=(${name}&&) = default;`;
  return what === 'constructor' && !method?.declaration.parameters.length ? `${name}::${name}() = default;` : undefined;
}

export function wordingOf(
  { instance, label }: Subject,
  exposure: Exposure,
  { uses, now, state: stateName, includer }: Context,
): ReturnType<Fault['explain']> {
  const {
    pimpl: { field },
    what,
    method,
    compiled,
    deletion,
  } = exposure;
  const state = quoted(stateName);
  const target = quoted(`*${field.declaration.name}`);
  const isInSource = typeof compiled === 'object';
  const member =
    what === 'function'
      ? quoted(`${label}::${method!.declaration.name}`)
      : `The ${what} of ${quoted(what === 'initialiser' ? `${label}::${field.declaration.name}` : label)}`;
  const definition = definitionOf(instance.declaration.name, exposure);
  const common = {
    headline: `${member} ${now}needs ${state}, which its ${isInSource ? 'file' : 'header'} only declares.`,
    advice: isInSource
      ? `Include the header that defines ${state} there.`
      : `Declare it in the header, and define it where ${state} is complete${definition ? `: ${quoted(definition)}` : '.'}`,
    related: [...declarationOf(field, `points to ${state}`), ...(method ? declarationOf(method) : [])],
  };
  if (deletion)
    return {
      ...common,
      explanation: `At ${at(deletion)} it applies \`delete\` to an incomplete type. That compiles, but the destructor of ${state} never runs.`,
    };
  if (isInSource)
    return {
      ...common,
      explanation: `It must be able to delete ${target}, and nothing that its file includes defines ${state}.`,
    };
  if (what === 'initialiser')
    return {
      ...common,
      explanation: `For an initialiser with \`=\`, GCC compiles the pointer's destructor in each file that includes the header, and fails where ${state} is incomplete.`,
      advice: 'Remove the initialiser: the pointer starts empty without it.',
    };
  const harm = includer
    ? ` ${quoted(includer)} cannot see ${state}, and does not compile.`
    : ` A file that cannot see ${state} fails to compile.`;
  return {
    ...common,
    explanation: `It is ${method ? 'defined in the header' : 'implicit'}, so it is compiled in each file that needs it, and there it must be able to delete ${target}${what === 'constructor' ? ' in case it throws' : ''}.${unlessUsed(uses, harm)}`,
  };
}
