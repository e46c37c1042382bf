import { wordsIn } from '../../support/text.js';
import { type Expression, expressionsIn } from '../code/body.js';
import { callableOf } from '../overloads/callable.js';
import type { Method } from '../types/class-instance.js';
import { ConstantValues, defaultArgumentOf } from './constant-values.js';
import type { BodyParts } from './parts.js';

export interface DefaultClash {
  override: Method;
  overridden: Method;
  /** Of the parameter. */
  index: number;
  /** Where the constants that the two defaults name are declared. */
  constants: { path: string; line: number }[];
}

/** One spelling is one value, unless the subclass gives a word in it a meaning of its own. */
function areSpelledAlike(override: Method, overridden: Method, index: number): boolean {
  const [own, inherited] = [override, overridden].map(({ declaration }) => declaration.parameters[index]!.default!);
  return own === inherited && !wordsIn(own!).some((word) => override.owner.membersNamed(word).length);
}

/** The first parameter whose default differs for certain from the nearest one that a base gives it. */
export function defaultClashOf(parts: BodyParts, override: Method): DefaultClash | undefined {
  const { overrides, hierarchy } = parts;
  const { parameters, template } = override.declaration;
  for (const [index, parameter] of template ? [] : parameters.entries()) {
    if (parameter.default === undefined) continue;
    const namesakes = overrides
      .namesakesOf(override)
      .filter(({ declaration }) => declaration.parameters[index]?.default !== undefined);
    if (namesakes.every((each) => areSpelledAlike(override, each, index))) continue;
    const all = namesakes.filter(
      (each) => overrides.compareSignatures(override, each) === 'same' && overrides.isVirtual(each),
    );
    const nearest = all.filter(({ owner }) => !all.some((other) => hierarchy.ancestorsOf(other.owner).has(owner)));
    const [own, type] = [
      defaultArgumentOf(parts, callableOf(override), index)!,
      overrides.parametersOf(override)[index],
    ];
    const values = new ConstantValues(parts);
    const differs = (base: Method): boolean =>
      !!type && values.compare(own, defaultArgumentOf(parts, callableOf(base), index)!, type) === 'different';
    // Where two bases disagree, an override can follow only one.
    if (nearest[0] && nearest.every(differs))
      return { override, overridden: nearest[0], index, constants: values.sources };
  }
  return undefined;
}

/** Whether its definition is in sight, and makes no use of the parameter. */
export function ignoresParameter({ bodies }: BodyParts, method: Method, index: number): boolean {
  const body = bodies.ofCallee(callableOf(method));
  const isUse = (each: Expression): boolean => each.kind === 'local' && each.variable === body!.parameters[index];
  return !!body && !body.isPartial && !expressionsIn(body).some(isUse);
}
