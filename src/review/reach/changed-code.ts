// The classes that a change's new code makes or deletes.
import { codeOf, type Definition } from '../../cpp/classes/definitions.js';
import { expressionsIn } from '../../cpp/code/body.js';
import { constructionsIn } from '../../cpp/code/flows.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import { type ClassInstance, has } from '../../cpp/types/class-instance.js';
import { classOf } from '../../cpp/types/types.js';
import { remember } from '../../support/collections.js';
import type { Comparison } from '../compare/comparison.js';
import type { AlteredBody } from './altered-bodies.js';
import { alterationOf } from './altered-members.js';
import type { Concerns } from './concerns.js';

/** A word that is followed by neither `*`, `&` nor `::` may be an object's type. */
const POSSIBLE_TYPE = /\b[A-Za-z_]\w*\b(?! ?(?:[*&.=]|::|->))/g;

/** Spares comparing signatures where a subclass marks as many functions `override` as the base has of that name. */
function mayBeLeftPure({ hierarchy }: Model, made: ClassInstance, name: string): boolean {
  const classes = hierarchy.withBases(made);
  const isOverriddenIn = (base: ClassInstance, derived: ClassInstance): boolean =>
    hierarchy.ancestorsOf(derived).has(base) &&
    derived.methodsNamed(name).filter((each) => has(each, 'override') && !has(each, 'pure')).length >=
      base.methodsNamed(name).length;
  return classes.some(
    (base) =>
      base.methodsNamed(name).some((each) => has(each, 'pure')) &&
      (hierarchy.isRepeated(made, base) || !classes.some((derived) => isOverriddenIn(base, derived))),
  );
}

function noteConstruction(model: Model, made: ClassInstance, isAllocated: boolean, concerns: Concerns): void {
  const pure = model.overrides.pureVirtualsOf(made, (name) => mayBeLeftPure(model, made, name));
  const bases = isAllocated ? [...model.hierarchy.ancestorsOf(made).keys()] : [];
  concerns.addOwn(made, [
    ...pure.map(({ declaration }) => declaration.name),
    ...bases.map(({ declaration }) => `~${declaration.name}`),
  ]);
}

/** In a file that is not edited: the lines of bodies that expand to other code, and those of fields that may. */
function linesThatMacrosAlter(
  { models, counterparts }: Comparison,
  path: string,
  altered: readonly AlteredBody[],
): Set<number> {
  const linesOf = (isFormer: boolean): { line: number; key: string }[] =>
    altered.flatMap((body) => {
      const code = body.isFormer === isFormer ? codeOf(body.declaration) : undefined;
      return code?.text.split('\n').map((text, i) => ({ line: code.line + i, key: `${code.line + i} ${text}` })) ?? [];
    });
  const former = new Set(linesOf(true).map(({ key }) => key));
  const fields = models.after.classes.inFile(path).flatMap((instance) => {
    const old = counterparts.before(instance);
    return !old || alterationOf(old, instance)?.hasOtherFields ? instance.fields : [];
  });
  return new Set([
    ...linesOf(false).flatMap(({ line, key }) => (former.has(key) ? [] : line)),
    ...fields.map(({ declaration }) => declaration.line),
  ]);
}

/** New code may construct a class that is abstract, or delete one through a base. */
export function followNewUses(
  comparison: Comparison,
  path: string,
  altered: readonly AlteredBody[],
  concerns: Concerns,
): void {
  const { edits } = comparison;
  const { after } = comparison.models;
  const { codebase, classes, specialMembers } = after;
  const declarations = new Set(altered.map(({ declaration }) => declaration));
  const reworded = edits.within(path, 0, Infinity) ? undefined : linesThatMacrosAlter(comparison, path, altered);
  const isNew = (line: number): boolean => reworded?.has(line) ?? !!edits.added(path, line);
  const isAlias = (name: string): boolean =>
    codebase
      .filesWith(Role.declaresAlias, name)
      .some(
        (other) =>
          codebase.sees(path, other) && classes.aliasesIn(other).some(({ declaration }) => declaration.name === name),
      );
  const known = new Map<string, boolean>();
  const mayBeInHierarchy = (name: string): boolean =>
    remember(known, name, () => codebase.filesWith(Role.definesInHierarchy, name).length > 0 || isAlias(name));
  const mayMakeOrDelete = (declaration: Definition['declaration']): boolean => {
    if (declaration.kind === 'field' && isNew(declaration.line)) return true;
    const code = declarations.has(declaration) ? codeOf(declaration) : undefined;
    const lines = code?.text.split('\n').filter((_, i) => isNew(code.line + i)) ?? [];
    return (lines.join(' ').match(POSSIBLE_TYPE) ?? []).some((word) => word === 'delete' || mayBeInHierarchy(word));
  };
  const bodies = after.definitions.inFile(path, mayMakeOrDelete).flatMap((each) => after.bodies.of(each) ?? []);

  for (const { line, names, type } of bodies.flatMap((body) => constructionsIn(after, body))) {
    const made = isNew(line) && names.some(mayBeInHierarchy) ? classOf(type())?.pattern() : undefined;
    const isAllocated = (name: string): boolean => codebase.filesWith(Role.allocates, name).includes(path);
    if (made) noteConstruction(after, made, names.some(isAllocated), concerns);
  }
  for (const each of bodies.flatMap(expressionsIn)) {
    const pointer = each.kind === 'delete' && isNew(each.line) ? after.expressions.typeOf(each.operand) : undefined;
    const base = classOf(pointer && after.pointers.of(pointer)?.pointee)?.pattern();
    const destructor = base && specialMembers.destructorOf(base);
    if (base && !(destructor && after.overrides.isVirtual(destructor)))
      concerns.addInherited(base, [`~${base.declaration.name}`]);
  }
}
