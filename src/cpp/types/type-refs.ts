import { wordsIn } from '../../support/text.js';
import type { NameRef, TypeRef } from '../syntax/summary.js';

export function addNames(type: TypeRef, names: string[]): void {
  switch (type.kind) {
    case 'builtin':
      return;
    case 'named':
      return addParts(type.name, names);
    case 'value':
    case 'opaque':
    case 'decltype':
      for (const word of wordsIn(type.kind === 'decltype' ? type.operand : type.text)) names.push(word);
      return;
    default:
      addNames(type.of, names);
      if (type.kind === 'member-pointer') addParts(type.owner, names);
      else if (type.kind === 'function') for (const parameter of type.parameters) addNames(parameter, names);
  }
}

function addParts(parts: NameRef, names: string[]): void {
  for (const { name, args } of parts) {
    names.push(name);
    if (args) for (const argument of args) addNames(argument, names);
  }
}

export function namesIn(type: TypeRef): string[] {
  const names: string[] = [];
  addNames(type, names);
  return names;
}
