import type { Declaration } from '../../cpp/syntax/summary.js';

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
