import type { TemplateParameter } from '../syntax/summary.js';
import { type Scope, withBindings } from '../types/class-instance.js';
import { packOf, type Type, wrap } from '../types/types.js';
import type { Resolver } from './resolver.js';

/** Each parameter stands for itself. */
export function unboundParameters(
  parameters: readonly TemplateParameter[] = [],
  keyOf = (name: string, i: number): string => name || `#${i}`,
): Map<string, Type> {
  return new Map(
    parameters.map(({ name, isPack }, i) => {
      const parameter: Type = { kind: 'parameter', key: keyOf(name, i) };
      return [name || `#${i}`, isPack ? packOf([wrap('pack', parameter)]) : parameter];
    }),
  );
}

export function flatten(bound: Iterable<Type>): Type[] {
  return [...bound].flatMap((type) => (type.kind === 'arguments' ? type.args : type));
}

export function bindArguments(
  resolver: Resolver,
  parameters: readonly TemplateParameter[],
  given: readonly Type[],
  scope: Scope,
): Map<string, Type> | undefined {
  const bindings = new Map<string, Type>();
  for (const [i, { name, isPack, default: fallback }] of parameters.entries()) {
    const argument = isPack
      ? packOf(given.slice(i))
      : (given[i] ?? (fallback && resolver.resolve(fallback, withBindings(scope, new Map(bindings)))));
    if (!argument || argument.kind === 'pack') return undefined;
    bindings.set(name || `#${i}`, argument);
  }
  return bindings;
}
