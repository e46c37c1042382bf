// The classes that a change's new code makes or deletes.
import { codeOf, type Definition } from '../../cpp/classes/definitions.js';
import { expressionsIn } from '../../cpp/code/body.js';
import { constructionsIn } from '../../cpp/code/flows.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { classOf } from '../../cpp/types/types.js';
import { unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import type { Comparison } from '../compare/comparison.js';
import { alteredBodiesIn } from './altered-bodies.js';

export interface ChangedCode {
  constructed: ClassInstance[];
  deletedThrough: ClassInstance[];
}

export function changedCodeIn(comparison: Comparison, path: string): ChangedCode {
  const { edits } = comparison;
  const { after } = comparison.models;
  const altered = new Set(alteredBodiesIn(comparison, path).map(({ declaration }) => declaration));
  // In a file that only a macro changes, any line may be new.
  const isEdited = !!edits.within(path, 0, Infinity);
  const isNew = (line: number): boolean => !isEdited || !!edits.added(path, line);
  const isDeclared = (name: string): boolean => after.codebase.filesWith(Role.declares, name).length > 0;
  const mayMakeOrDelete = (declaration: Definition['declaration']): boolean => {
    if (declaration.kind === 'field' && isNew(declaration.line)) return true;
    const code = altered.has(declaration) ? codeOf(declaration) : undefined;
    const lines = code?.text.split('\n').filter((_, i) => isNew(code.line + i)) ?? [];
    return wordsIn(lines.join(' ')).some((word) => word === 'delete' || isDeclared(word));
  };
  const bodies = after.definitions.inFile(path, mayMakeOrDelete).flatMap((each) => after.bodies.of(each) ?? []);
  const made = bodies
    .flatMap((body) => constructionsIn(after, body))
    .flatMap(({ line, names, type }) => (isNew(line) && names.some(isDeclared) ? (classOf(type()) ?? []) : []));
  const deleted = bodies.flatMap(expressionsIn).flatMap((each) => {
    const pointer = each.kind === 'delete' && isNew(each.line) ? after.expressions.typeOf(each.operand) : undefined;
    return classOf(pointer && after.pointers.of(pointer)?.pointee) ?? [];
  });
  return {
    constructed: unique(made.map((each) => each.pattern())).filter(
      ({ declaration, methods }) =>
        declaration.bases.length || methods.some((method) => method.declaration.specifiers.includes('pure')),
    ),
    deletedThrough: unique(deleted.map((each) => each.pattern())).filter(
      (base) =>
        !after.specialMembers
          .destructorOf(base)
          ?.declaration.specifiers.some((word) => word === 'virtual' || word === 'override'),
    ),
  };
}
