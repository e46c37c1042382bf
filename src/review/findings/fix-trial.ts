// Applies a fix in memory and looks again. Each check gives what stands in the way, as a clause.
import type { Config } from '../../config/config.js';
import { Model } from '../../cpp/model.js';
import { arityOf } from '../../cpp/overloads/callable.js';
import { type ClassInstance, narrower } from '../../cpp/types/class-instance.js';
import { describeMember, labelOf } from '../../cpp/types/spelling.js';
import type { Side } from '../../repository/project/side.js';
import { unique } from '../../support/collections.js';
import { quoted } from '../../support/prose.js';
import { sideWithEdits } from '../compare/edited.js';
import { classTarget, type Found, Inspector } from '../compare/inspection.js';
import { worthOf } from '../compare/worth.js';
import type { FixEdit } from '../contract/result.js';
import type { Rule, Subject } from '../contract/rule.js';
import { brokenOnLines, brokenUse, type Models, uncallableOverload } from './fix-calls.js';
import type { Judged } from './grouping.js';

/** The code that a fix is tried on. */
export interface Trial {
  side: Side;
  model: Model;
  /** Absent in a scan. */
  before?: Model;
  /** The files that the change edits. */
  editedPaths?: readonly string[];
  rules: readonly Rule[];
  config: Config;
}

/** A fix adds no class, so each keeps its place among those of its file. */
function sameClass(instance: ClassInstance, from: Model, to: Model): ClassInstance | undefined {
  return to.classes.inFile(instance.path)[from.classes.inFile(instance.path).indexOf(instance.pattern())];
}

function firstOf<Item>(items: Iterable<Item>, check: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const obstacle = check(item);
    if (obstacle) return obstacle;
  }
  return undefined;
}

function addedNames(old: ClassInstance, fixed: ClassInstance): string[] {
  const names = unique(fixed.members.map(({ declaration }) => declaration.name));
  return names.filter((name) => fixed.membersNamed(name).length > old.membersNamed(name).length);
}

function damageTo(old: ClassInstance, fixed: ClassInstance): string | undefined {
  const label = quoted(labelOf(old));
  if (fixed.declaration.gaps.length > old.declaration.gaps.length) return `${label} could not be read afterwards`;
  const accesses = fixed.members.map(({ declaration }) => `${declaration.access} ${declaration.name}`);
  const moved = old.members.find(({ declaration }) => {
    const index = accesses.indexOf(`${declaration.access} ${declaration.name}`);
    return index < 0 || !accesses.splice(index, 1);
  });
  if (moved) return `it would change the access of ${quoted(moved.declaration.name)}`;
  const constructors = fixed.methodsNamed(old.declaration.name);
  const losesDefault =
    !old.methodsNamed(old.declaration.name).length &&
    constructors.length &&
    constructors.every(({ declaration }) => arityOf(declaration).least);
  return losesDefault ? `${label} would lose its default constructor` : undefined;
}

/** What a using-declaration brings must be as open as it is through the base. */
function changedAccess({ hierarchy, lookup }: Model, mended: ClassInstance, name: string): string | undefined {
  const inherited = hierarchy.basesOf(mended).flatMap(({ base, specifier }) =>
    (base ? lookup.find(base, name).candidates : []).map(({ declaration, access }) => ({
      declaration,
      access: narrower(access, specifier.access),
    })),
  );
  const moved = lookup
    .find(mended, name)
    .candidates.find(
      ({ owner, declaration, access }) =>
        owner !== mended && !inherited.some((each) => each.declaration === declaration && each.access === access),
    );
  return moved && `it would change the access of ${quoted(describeMember(moved))}`;
}

function faultLeftIn(
  old: ClassInstance,
  names: readonly string[],
  faults: readonly Found[],
  { after, fixed }: Models,
  rules: readonly Rule[],
): string | undefined {
  const isSpecial = (name: string): boolean => name === old.declaration.name || name.startsWith('~');
  const focus = new Set([...names, ...(names.some(isSpecial) ? ['operator='] : [])]);
  const idOf = ({ rule, fault }: Found): string => `${rule.id} ${fault.key}`;
  const changeOf = (site: ClassInstance): Subject['change'] => {
    const before = (instance: ClassInstance): ClassInstance | undefined =>
      instance.isBuiltIn || instance.isInstantiation ? undefined : sameClass(instance, fixed, after);
    const instance = before(site);
    return { former: after, previous: instance && { model: after, instance }, before, touches: () => true };
  };
  const left = new Inspector(fixed, rules, 'review').inspect(
    { ...classTarget(sameClass(old, after, fixed)!), focus },
    changeOf,
  );
  const own = faults.filter(({ target }) => target.instance.pattern() === old).map(idOf);
  if (left.some((each) => own.includes(idOf(each)))) return 'the fault would remain';
  const loud = left.filter((each) => worthOf(each).severity !== 'note');
  const known = loud.length
    ? new Inspector(after, rules, 'review').inspect({ ...classTarget(old), focus }).map(idOf)
    : [];
  const brought = loud.find((each) => !known.includes(idOf(each)));
  return brought && `it would bring in a fault of the kind ${quoted(brought.rule.id)}`;
}

export function obstacleTo(
  edits: readonly FixEdit[],
  faults: readonly Judged[],
  trial: Trial,
  onUnmended: Models['onUnmended'],
): string | undefined {
  const { model: after, before, rules } = trial;
  const fixed = new Model(sideWithEdits(trial.side, edits), trial.config.pimplPointers);
  const models = {
    before,
    after,
    fixed,
    onUnmended,
    doubtfulPaths: [...(trial.editedPaths ?? []), ...faults.flatMap(({ uses }) => uses.map(({ path }) => path))],
  };
  const isEdited = ({ path, declaration }: ClassInstance): boolean =>
    edits.some(
      (edit) =>
        edit.path === path && declaration.firstLine <= edit.endLine && edit.startLine <= declaration.closingLine,
    );
  const edited = unique(edits.map(({ path }) => path)).flatMap((path) => after.classes.inFile(path).filter(isEdited));
  const members = unique(faults.flatMap(({ fault }) => fault.members));
  const obstacle =
    firstOf(unique([...faults.map(({ target }) => target.instance.pattern()), ...edited]), (old) => {
      const mended = sameClass(old, after, fixed);
      if (mended?.declaration.name !== old.declaration.name)
        return `${quoted(labelOf(old))} could not be read afterwards`;
      const added = addedNames(old, mended);
      const brought = added.filter((name) =>
        mended.membersNamed(name).some(({ declaration }) => declaration.kind === 'using'),
      );
      return (
        damageTo(old, mended) ??
        firstOf(
          brought,
          (name) =>
            changedAccess(fixed, mended, name) ??
            uncallableOverload(fixed, mended, name) ??
            brokenUse(models, old, mended, name),
        ) ??
        faultLeftIn(old, [...members, ...added], faults, models, rules)
      );
    }) ?? firstOf(members, (name) => brokenOnLines(fixed, edits, name));
  return obstacle ?? (fixed.failures.all.length ? 'it could not be tried' : undefined);
}
