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
    case 'decltype':
      return wordsIn(type.operand);
    case 'member-pointer':
      return [...namesIn(type.of), ...namesIn({ kind: 'named', name: type.owner })];
    case 'function':
      return [type.of, ...type.parameters].flatMap(namesIn);
    default:
      return namesIn(type.of);
  }
}
