// An edited body matters only to what reads that body.
import { codeOf } from '../../cpp/classes/definitions.js';
import { mayBeScalar } from '../../cpp/construction/index.js';
import type { Model } from '../../cpp/model.js';
import type { Entry } from '../../cpp/names/file-table.js';
import type { Declaration, FieldDeclaration, FunctionDeclaration } from '../../cpp/syntax/summary.js';
import { gistOf } from '../../cpp/syntax/unexpanded.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { groupBy } from '../../support/collections.js';
import { containsWord, wordsIn } from '../../support/text.js';
import type { Comparison } from '../compare/comparison.js';
import { LIFETIME } from './concerns.js';

type Coded = FunctionDeclaration | FieldDeclaration;

export interface AlteredBody {
  /** As it is after the change; undefined for a free function. */
  owner: ClassInstance | undefined;
  declaration: Coded;
  /** Set for the old text of a body that is edited or gone. */
  isFormer: boolean;
}

const textOf = (declaration: Coded): string => codeOf(declaration)?.text ?? '';

const isCoded = (declaration: Declaration): declaration is Coded =>
  (declaration.kind === 'function' || declaration.kind === 'field') && !!(codeOf(declaration) || declaration.qualifier);

const labelOf = ({ declaration, scope }: Entry<Coded>): string =>
  `${scope.owner?.declaration.name} ${declaration.qualifier?.at(-1)?.name} ${declaration.name} ${declaration.specifiers}`;

function definitionsIn(model: Model, path: string): Entry<Coded>[] {
  const members = model.classes
    .inFile(path)
    .flatMap(({ declaration: { members: own, friendFunctions = [] }, scope }) =>
      [...own, ...friendFunctions].map((declaration) => ({ declaration, scope })),
    );
  return [...model.files.of(path).entries, ...members].filter((entry): entry is Entry<Coded> =>
    isCoded(entry.declaration),
  );
}

type Sides = [Entry<Coded>[], Entry<Coded>[]];

function withoutTwins(sides: Sides, textFor: (declaration: Coded) => string): Sides {
  const [olds, news] = sides.map((entries) =>
    groupBy(entries, (entry) => `${labelOf(entry)} ${textFor(entry.declaration)}`),
  );
  const onlyIn = (one: typeof olds, other: typeof olds): Entry<Coded>[] =>
    [...one!].flatMap(([key, entries]) => (other!.has(key) ? [] : entries));
  return [onlyIn(olds, news), onlyIn(news, olds)];
}

/** The same in two builds only where both compile the body alike. */
export function identityOf(path: string, { declaration, isFormer }: Omit<AlteredBody, 'owner'>): string {
  return `${path}:${declaration.line} ${isFormer} ${declaration.name} ${gistOf(codeOf(declaration))}`;
}

/** The functions and initialisers of one file that are new, altered or gone, less those that another build has `covered`. */
export function alteredBodiesIn(
  { models: { before, after }, edits, counterparts }: Comparison,
  path: string,
  covered: ReadonlySet<string> | undefined,
): AlteredBody[] {
  const all: Sides = [definitionsIn(before, edits.pathBefore(path) ?? ''), definitionsIn(after, path)];
  const differing = withoutTwins(all, (declaration) => gistOf(codeOf(declaration))).map((entries, side) =>
    entries.filter(({ declaration }) => !covered?.has(identityOf(path, { declaration, isFormer: side === 0 }))),
  ) as Sides;
  // Only a body that has a namesake on the other side is expanded to be compared.
  const [oldNames, newNames] = differing.map((entries) => new Set(entries.map(({ declaration }) => declaration.name)));
  const [olds, news] = withoutTwins(differing, (declaration) =>
    oldNames!.has(declaration.name) && newNames!.has(declaration.name) ? textOf(declaration).replace(/\s+/g, ' ') : '',
  );
  const current = news.map((entry) => ({ ...after.definitions.place(entry), isFormer: false }));
  const former = olds.map((entry) => {
    const { owner, declaration } = before.definitions.place(entry);
    return { owner: owner && counterparts.after(owner), declaration, isFormer: true };
  });
  return [...current, ...former];
}

export function isSpecial(owner: ClassInstance, { name, kind }: Coded): boolean {
  return kind === 'field' || name === LIFETIME || name.replace('~', '') === owner.declaration.name;
}

/** Whether nothing but its constructors and destructor can decide what becomes of its state. */
function isPinned({ methods }: ClassInstance): boolean {
  const assignments = methods.filter(({ declaration }) => declaration.name === LIFETIME);
  return assignments.length > 0 && assignments.every(({ declaration }) => declaration.specifiers.includes('deleted'));
}

/** The names in its own class that a body bears on. */
export function namesConcernedBy(owner: ClassInstance, declaration: Coded): string[] {
  const { name } = declaration;
  const text = textOf(declaration);
  return [
    ...(isSpecial(owner, declaration) || !isPinned(owner) ? [LIFETIME] : []),
    // It may call a base's function of its own name, or in a template use a dependent base's members.
    ...(name.startsWith('operator') || containsWord(text, name) ? [name] : []),
    ...(owner.isTemplated && owner.declaration.bases.length ? wordsIn(text) : []),
  ];
}

export function mayBeLeftToSubclasses({ access, initializer, type }: FieldDeclaration): boolean {
  return access !== 'private' && !initializer && mayBeScalar(type);
}

/** The fields that subclasses may now have to set: a constructor no longer names them, or another function newly does. */
export function fieldsLeftToSubclasses(owner: ClassInstance, bodies: readonly AlteredBody[]): string[] {
  const growthOf = (field: string, inConstructors: boolean): number =>
    bodies
      .filter(
        ({ declaration }) =>
          (declaration.name === owner.declaration.name) === inConstructors && containsWord(textOf(declaration), field),
      )
      .reduce((sum, { isFormer }) => sum + (isFormer ? -1 : 1), 0);
  return owner.fields
    .filter(({ declaration }) => mayBeLeftToSubclasses(declaration))
    .map(({ declaration }) => declaration.name)
    .filter((name) => growthOf(name, true) < 0 || growthOf(name, false) > 0);
}
