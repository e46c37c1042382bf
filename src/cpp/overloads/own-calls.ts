// The calls that a function is declared for: its own parameters, on its own kind of object.
import type { SpecialMembers } from '../classes/special-members.js';
import { unboundParameters } from '../names/template-parameters.js';
import type { Resolver } from '../names/resolver.js';
import { type ClassInstance, has, type Method, withBindings } from '../types/class-instance.js';
import { compareTypes } from '../types/compare-types.js';
import { bare, builtin, decayed, isConst, packOf, type Type, unqualified, wrap } from '../types/types.js';
import { isArithmetic, narrows } from './arithmetic.js';
import { arityOf, type Call, type Callable, callableOf, resultOf, type Value } from './callable.js';
import { type CandidateParts, functionsAmong } from './candidates.js';
import type { Overloads } from './overloads.js';

interface Parts extends CandidateParts {
  resolver: Resolver;
  specialMembers: SpecialMembers;
  overloads: Overloads;
}

interface OwnCall extends Call {
  object: Value;
  args: Value[];
}

/** What stands for a template's parameters: a type that converts to nothing, or one that its constraints may want. */
const SAMPLES: Type[] = [
  {
    kind: 'enum',
    key: '(any type)',
    declaration: { kind: 'enum', name: '', access: 'public', isScoped: true, line: 0, firstLine: 0, lastLine: 0 },
  },
  builtin('int'),
  builtin('double'),
];

function ownCallsOf(
  { resolver }: Parts,
  { owner, declaration }: Method,
  objectClass: ClassInstance,
  sample: Type,
): OwnCall[] {
  const { explicitObject, qualifiers, template, parameters } = declaration;
  const bindings = [...unboundParameters(template)].map(
    ([name, { kind }]) => [name, kind === 'arguments' ? packOf([sample]) : sample] as const,
  );
  const scope = withBindings(owner.scope, new Map(bindings));
  const self = explicitObject && resolver.resolve(explicitObject.type, scope);
  const object: Value = {
    type: (self ? isConst(self) : qualifiers.includes('const')) ? wrap('const', objectClass.type) : objectClass.type,
    category: qualifiers.endsWith('&&') || self?.kind === 'rvalue' ? 'xvalue' : 'lvalue',
  };
  const args = resolver
    .resolveAll(
      parameters.map(({ type }) => type),
      scope,
    )
    .map((type) => resultOf(decayed(type)));
  const { least } = arityOf(declaration);
  return Array.from({ length: args.length - least + 1 }, (_, i) => ({ object, args: args.slice(0, least + i) }));
}

/** Whether every call that suits the hidden function suits the other, with nothing narrowed. */
export function takesEveryCallOf(parts: Parts, hider: Method, hidden: Method): boolean {
  const { overloads, specialMembers } = parts;
  if (arityOf(hidden.declaration).most > arityOf(hider.declaration).most) return false;
  return ownCallsOf(parts, hidden, hider.owner, SAMPLES[0]!).every((call) => {
    const resolution = overloads.resolve({ functions: [callableOf(hider)], isOpen: false }, call);
    if (resolution.kind !== 'function') return false;
    const parameters = overloads.parametersOf(resolution.callee);
    return call.args.every(({ type, category }, i) => {
      const [from, parameter] = [unqualified(type), parameters[i]];
      const to = parameter && bare(parameter);
      if (!to) return false;
      if (isArithmetic(to)) return isArithmetic(from) ? !narrows(from, to) : from.kind === 'enum' && to.key !== 'bool';
      const isCopied = category === 'lvalue' && parameter.key === from.key;
      return !isCopied || specialMembers.typeAllows(from, 'copy constructor') !== false;
    });
  });
}

/** An overload of the name that cannot be called with its own parameters, though it can in the class that declares it. */
export function rivalOf(
  parts: Parts,
  derived: ClassInstance,
  name: string,
): { method: Method; rival: Method; isCertain: boolean } | undefined {
  const { overloads, lookup } = parts;
  const setIn = (owner: ClassInstance): Callable[] =>
    functionsAmong(parts, lookup.find(owner, name).candidates).functions;
  const functions = setIn(derived);
  for (const own of functions) {
    const method = { owner: own.owner!, declaration: own.declaration };
    const isOwn = (other: Callable): boolean => other.declaration === own.declaration && other.owner === own.owner;
    const rivalsIn = (set: Callable[], call: Call): Callable[] | undefined => {
      const resolution = overloads.resolve({ functions: set, isOpen: false }, call);
      return resolution.kind === 'none'
        ? undefined
        : (resolution.kind === 'function' ? [resolution.callee] : resolution.candidates).filter((each) => !isOwn(each));
    };
    const family = functions.filter(({ owner }) => owner === own.owner);
    const callsWith = (sample: Type): OwnCall[] =>
      ownCallsOf(parts, method, derived, sample).filter((call) => rivalsIn(family, call)?.length === 0);
    const calls = has(method, 'deleted')
      ? []
      : (SAMPLES.slice(0, own.declaration.template ? undefined : 1)
          .map(callsWith)
          .find(({ length }) => length) ?? []);
    for (const call of calls) {
      // A `const` function is called on other objects too, where it may lose but must not tie.
      const onMutable = overloads.resolve(
        { functions, isOpen: false },
        { ...call, object: { ...call.object, type: derived.type } },
      );
      const tied =
        onMutable.kind === 'ambiguous' ? onMutable.candidates.filter((each) => each.owner !== own.owner) : [];
      const isUnlike = (other: Callable): boolean =>
        !other.declaration.template &&
        overloads
          .parametersOf(other)
          .some((type, i) => call.args[i] && compareTypes(bare(type), bare(call.args[i].type)) === 'different');
      const { kind } = overloads.resolve({ functions, isOpen: false }, call);
      const rivals = (rivalsIn(functions, call) ?? []).filter((each) => kind !== 'unknown' || !isUnlike(each));
      // A template gives way to a function for that very type.
      const [rival] = [
        ...(kind === 'function' && own.declaration.template && !rivals[0]?.declaration.template ? [] : rivals),
        ...tied,
      ];
      if (rival)
        return {
          method,
          rival: { owner: rival.owner!, declaration: rival.declaration },
          isCertain: kind !== 'unknown',
        };
    }
  }
  return undefined;
}
