import type { Code, Declaration } from '../../cpp/syntax/summary.js';
import { gistOf } from '../../cpp/syntax/unexpanded.js';

const POSITIONS = new Set([
  'line',
  'firstLine',
  'lastLine',
  'end',
  'closingBrace',
  'closingLine',
  'variantOf',
  'isDecorated',
]);
const BODIES = new Set(['body', 'initializer', 'localScope', 'friendFunctions']);

/** What a declaration says, wherever it stands and however it is laid out. */
export function meaningOf(declaration: Declaration, withBodies = true): string {
  return JSON.stringify(declaration, (key, value: unknown) =>
    POSITIONS.has(key) || (!withBodies && BODIES.has(key))
      ? undefined
      : key === 'text'
        ? (value as string).replace(/\s+/g, ' ')
        : value,
  );
}

type Fields = Record<string, unknown>;

/** True only where two declarations, bodies aside, have one meaning. Copies share their parts, and so compare at once. */
export function saysTheSame(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return false;
  if (Array.isArray(one))
    return (
      one.length === (other as unknown[]).length && one.every((each, i) => saysTheSame(each, (other as unknown[])[i]))
    );
  for (const key in other) if (!(key in one)) return false;
  for (const key in one) {
    const own = (one as Fields)[key];
    const theirs = (other as Fields)[key];
    if (own === theirs || key === 'body' || POSITIONS.has(key)) continue;
    if (key === 'initializer' ? gistOf(own as Code) !== gistOf(theirs as Code) : !saysTheSame(own, theirs))
      return false;
  }
  return true;
}
