import { wordsIn } from '../../support/text.js';
import type { TypeRef } from '../syntax/summary.js';

export function namesIn(type: TypeRef): string[] {
  switch (type.kind) {
    case 'builtin':
      return [];
    case 'named':
      return type.name.flatMap(({ name, args = [] }) => [name, ...args.flatMap(namesIn)]);
    case 'value':
    case 'opaque':
      return wordsIn(type.text);
    case 'function':
      return [type.of, ...type.parameters].flatMap(namesIn);
    default:
      return namesIn(type.of);
  }
}
