// Which classes the change's function bodies and definitions concern.
import { codeOf, type Definition } from '../../cpp/classes/definitions.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Declaration } from '../../cpp/syntax/summary.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { classOf } from '../../cpp/types/types.js';
import { unique } from '../../support/collections.js';
import type { Comparison } from '../compare/comparison.js';
import { meaningOf } from '../compare/meaning.js';

export interface ChangedCode {
  /** Classes with a function that is new, altered or gone. */
  owners: ClassInstance[];
  /** Classes whose special members may call a free function that changed. */
  callers: ClassInstance[];
  constructed: ClassInstance[];
  deletedThrough: ClassInstance[];
}

/** A word that is followed by neither `*`, `&` nor `::` may be an object's type. */
const POSSIBLE_TYPE = /\b[A-Za-z_]\w*\b(?! ?(?:[*&.=]|::|->))/g;

function keyOf(declaration: Declaration): string | undefined {
  if (declaration.kind === 'field') return meaningOf(declaration);
  if (declaration.kind !== 'function' || !(declaration.body || declaration.qualifier)) return undefined;
  return `${declaration.qualifier?.at(-1)?.name} ${declaration.name} ${declaration.specifiers} ${declaration.body?.text.replaceAll('\n', ' ')}`;
}

function definitionsIn(model: Model, path: string): Map<Declaration, string | undefined> {
  const all = [
    ...model.files.of(path).entries.map(({ declaration }) => declaration),
    ...model.classes.inFile(path).flatMap(({ declaration }) => declaration.members),
  ];
  return new Map(all.map((declaration) => [declaration, keyOf(declaration)]));
}

function onlyIn(
  one: ReadonlyMap<Declaration, string | undefined>,
  other: ReadonlyMap<Declaration, string | undefined>,
): (declaration: Declaration) => boolean {
  const keys = new Set([undefined, ...other.values()]);
  return (declaration) => !keys.has(one.get(declaration));
}

/** Reading a body takes the parser, so its new lines must first name a class or delete something. */
function mayMakeOrDelete({ codebase }: Model, { declaration }: Definition, isNew: (line: number) => boolean): boolean {
  const code = codeOf(declaration);
  if (declaration.kind === 'field' || !code) return declaration.kind === 'field';
  const words =
    code.text
      .split('\n')
      .filter((_, i) => isNew(code.line + i))
      .join(' ')
      .match(POSSIBLE_TYPE) ?? [];
  return words.some((word) => word === 'delete' || codebase.filesWith(Role.declares, word).length);
}

export function changedCodeIn(
  { models: { before, after }, edits, counterparts }: Comparison,
  path: string,
): ChangedCode {
  const oldPath = edits.pathBefore(path) ?? '';
  const [olds, news] = [definitionsIn(before, oldPath), definitionsIn(after, path)];
  const definitions = after.definitions.inFile(path, onlyIn(news, olds));
  const gone = before.definitions
    .inFile(oldPath, onlyIn(olds, news))
    .flatMap(({ owner, declaration }) => (owner && declaration.qualifier && counterparts.after(owner)) ?? []);
  const hasNewHelper = definitions.some(({ owner, declaration }) => !owner && declaration.kind === 'function');
  const special = hasNewHelper
    ? after.definitions.inFile(
        path,
        ({ qualifier, name }) =>
          !!qualifier && (name === 'operator=' || name.replace('~', '') === qualifier.at(-1)!.name),
      )
    : [];

  // In a file that only a macro changes, any line may be new.
  const isEdited = !!edits.within(path, 0, Infinity);
  const isNew = (line: number): boolean => !isEdited || !!edits.added(path, line);
  const events = definitions
    .filter((definition) => mayMakeOrDelete(after, definition, isNew))
    .flatMap((definition) => after.uses.eventsIn(definition))
    .filter(({ line }) => isNew(line));
  const isDeclared = (name: string): boolean => after.codebase.filesWith(Role.declares, name).length > 0;
  const made = events.flatMap((event) =>
    event.kind === 'construct' && event.names.some(isDeclared) ? (classOf(event.type()) ?? []) : [],
  );
  const deleted = events.flatMap((event) => {
    const pointer = event.kind === 'delete' ? event.pointer() : undefined;
    return classOf(pointer && after.pointers.of(pointer)?.pointee) ?? [];
  });
  return {
    owners: unique([
      ...definitions.flatMap(({ owner, declaration }) => (declaration.kind === 'function' && owner) || []),
      ...gone,
    ]),
    callers: unique(special.flatMap(({ owner }) => owner ?? [])),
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
