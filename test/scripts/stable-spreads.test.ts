import { runInThisContext } from 'node:vm';
import { expect, test } from 'vitest';
import { withStableSpreads } from '../../scripts/build/stable-spreads.js';

test.for([
  '({ ...{ a: 1, b: 2 }, a: 3 })',
  '({ /* first */ ...{ ...{ a: 1 }, b: 2 }, ...undefined, c: [{ ...null, d: 4 }] })',
  '({ ...JSON.parse(\'{"__proto__": 1}\'), a: 1 })',
])('%s is rewritten, and makes the same object', (source) => {
  expect(withStableSpreads(source)).not.toBe(source);
  const [made, expected] = [withStableSpreads(source), source].map((code) => runInThisContext(code));
  expect(Object.entries(made)).toStrictEqual(Object.entries(expected));
  expect(Object.getPrototypeOf(made)).toBe(Object.prototype);
});

test.for(['const { ...rest } = a;', '({ a, ...rest } = b);', 'x = { ...a };', 'x = "{ ...a, b }";'])(
  '%s is left alone',
  (source) => {
    expect(withStableSpreads(source)).toBe(source);
  },
);
