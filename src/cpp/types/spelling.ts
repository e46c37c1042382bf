// How classes and members are named in messages.
import type { NameRef, TypeRef } from '../syntax/summary.js';
import { type ClassInstance, isMethod, type Member } from './class-instance.js';

const LONGEST_ARGUMENTS = 40;

export function spellName(name: NameRef): string {
  return name
    .map((part) =>
      part.args ? `${part.name}<${part.args.map(spellType).join(', ')}>` : part.name.replace(/#\d+$/, ''),
    )
    .join('::');
}

export function spellType(type: TypeRef): string {
  switch (type.kind) {
    case 'builtin':
      return type.name;
    case 'named':
      return spellName(type.name);
    case 'value':
    case 'opaque':
      return type.text === '?' ? '…' : type.text;
    case 'decltype':
      return `decltype(${type.operand})`;
    case 'member-pointer':
      return `${spellType(type.of)} ${spellName(type.owner)}::*`;
    case 'const':
    case 'volatile':
      return type.of.kind === 'pointer' ? `${spellType(type.of)} ${type.kind}` : `${type.kind} ${spellType(type.of)}`;
    case 'function':
      return `${spellType(type.of)}(${type.parameters.map(spellType).join(', ')})`;
    case 'array':
      return `${spellType(type.of)}[${type.size}]`;
    default: {
      const { of } = type;
      const symbol = { pointer: '*', lvalue: '&', rvalue: '&&', pack: '...' }[type.kind];
      if (of.kind !== 'array' && of.kind !== 'function') return spellType(of) + symbol;
      const core = spellType(of.of);
      return `${core} (${symbol})${spellType(of).slice(core.length)}`;
    }
  }
}

/** The class's own name, with an instantiation's arguments, and with its scope where a neighbour has the same name. */
export function labelOf(instance: ClassInstance, ...neighbours: ClassInstance[]): string {
  const { name } = instance.declaration;
  const needsScope =
    instance.isBuiltIn ||
    instance.headScope.outer?.owner ||
    instance.headScope.owner ||
    neighbours.some((other) => other.declaration.name === name && other.name !== instance.name);
  const args =
    instance.isInstantiation || instance.isBuiltIn || instance.declaration.specialises
      ? instance.type.args.map(({ key }) => key.replace(/\b(?!std::)\w+::/g, '')).join(', ')
      : '';
  const scoped = needsScope ? instance.name.split('::').slice(-2).join('::') : name;
  return args ? `${scoped}<${args.length > LONGEST_ARGUMENTS ? '…' : args}>` : scoped;
}

/** Such as `flush(bool) const`. */
export function signatureOf(member: Member): string {
  if (!isMethod(member)) return member.declaration.name;
  const { name, explicitObject, parameters, isVariadic, qualifiers } = member.declaration;
  const object = explicitObject ? [`this ${spellType(explicitObject.type)}`] : [];
  const list = [...object, ...parameters.map(({ type }) => spellType(type)), ...(isVariadic ? ['...'] : [])].join(', ');
  return `${name}(${list})${qualifiers && qualifiers !== '?' ? ` ${qualifiers}` : ''}`;
}

export function describeMember(member: Member, ...neighbours: ClassInstance[]): string {
  return `${labelOf(member.owner, ...neighbours)}::${signatureOf(member)}`;
}
