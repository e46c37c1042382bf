import type { ClassInstance } from '../../cpp/types/class-instance.js';
import type { Model } from '../../cpp/model.js';
import { keyWithArguments } from '../../cpp/types/types.js';
import { quoted } from '../../support/prose.js';
import type { Declaration } from '../../cpp/syntax/summary.js';
import type { Side } from '../../repository/project/side.js';
import type { ClassView, Unknown } from '../contract/result.js';
import { hintFor } from './config-hints.js';

function kindOf({ kind }: Declaration): ClassView['members'][number]['kind'] {
  return kind === 'function' || kind === 'field' || kind === 'enumerator' || kind === 'using' ? kind : 'type';
}

export function viewOf(model: Model, instance: ClassInstance): ClassView {
  const { name, path, declaration } = instance;
  const edges = model.failures.attempt(path, () => model.hierarchy.basesOf(instance), name) ?? [];
  return {
    name,
    path,
    line: declaration.line,
    bases: edges.map(({ type, base, specifier }) => ({
      name:
        'args' in type && 'name' in type
          ? keyWithArguments(type.name, type.args.length ? type.args : undefined)
          : specifier.text,
      resolved: !!base || type.kind === 'class',
      virtual: specifier.isVirtual,
      access: specifier.access,
    })),
    members: declaration.members.map((member) => ({ name: member.name, kind: kindOf(member) })),
  };
}

/** Why a class could be checked only in part. */
export function unknownsOf(model: Model, instance: ClassInstance, side?: Side): Unknown[] {
  const { name, path, declaration } = instance;
  const edges = model.failures.attempt(path, () => model.hierarchy.basesOf(instance), name) ?? [];
  const bases = edges
    .filter(({ base, type }) => !base && type.kind !== 'parameter' && type.kind !== 'pack')
    .map(({ specifier, type }) => ({
      line: specifier.line,
      reason: `its base ${quoted(specifier.text)} ${type.kind === 'external' ? 'is not in the repository' : 'could not be resolved'}`,
      ...(side && hintFor(type, side)),
    }));
  const gaps = declaration.gaps.slice(0, 1).map(({ line, words: [first] }) => ({
    line,
    reason: `${first ? quoted(first) : 'a declaration'} could not be read, so it may have more members`,
  }));
  return [...bases, ...gaps, ...model.pimpls.unfinishedOf(instance)].map((each) => ({ class: name, path, ...each }));
}
