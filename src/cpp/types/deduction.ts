import { allOf, compareTypes } from './compare-types.js';
import { packOf, type Type, type Verdict } from './types.js';

/** Marks the parameters of a partial specialisation, which matching may bind. */
export const DEDUCED = '$';

type Deductions = Map<string, Type>;

function variableIn(type: Type): string | undefined {
  return type.kind === 'parameter' && type.key.startsWith(DEDUCED) ? type.key.slice(1) : undefined;
}

export function deduceAll(patterns: readonly Type[], args: readonly Type[], deduced: Deductions): Verdict {
  const last = patterns.at(-1);
  const fixed = last?.kind === 'pack' ? patterns.length - 1 : patterns.length;
  if (args.slice(0, last?.kind === 'pack' ? fixed : undefined).some(({ kind }) => kind === 'pack')) return 'unknown';
  if (args.length < fixed || (args.length > fixed && last?.kind !== 'pack')) return 'different';
  const verdict = allOf(patterns.slice(0, fixed).map((pattern, i) => deduce(pattern, args[i]!, deduced)));
  if (last?.kind !== 'pack') return verdict;
  const pack = variableIn(last.of);
  if (pack !== undefined) deduced.set(pack, packOf(args.slice(fixed)));
  return allOf([verdict, pack === undefined ? 'unknown' : 'same']);
}

function deduce(pattern: Type, argument: Type, deduced: Deductions): Verdict {
  const variable = variableIn(pattern);
  if (variable !== undefined) {
    const earlier = deduced.get(variable);
    if (earlier) return compareTypes(earlier, argument);
    deduced.set(variable, argument);
    return 'same';
  }
  if (!pattern.key.includes(DEDUCED) || pattern.kind !== argument.kind) return compareTypes(pattern, argument);
  if (pattern.kind === 'unknown') return 'unknown';
  if ('name' in pattern && 'name' in argument && pattern.name !== argument.name) return compareTypes(pattern, argument);
  return allOf([
    'of' in pattern && 'of' in argument ? deduce(pattern.of, argument.of, deduced) : 'same',
    'args' in pattern && 'args' in argument ? deduceAll(pattern.args, argument.args, deduced) : 'same',
  ]);
}
