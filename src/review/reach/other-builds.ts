// The builds that the author may not have run: those in which a changed class has more subclasses or overriders.
import { Role } from '../../cpp/lexical/facts.js';
import type { FileIndex } from '../../cpp/lexical/file-index.js';
import { type Token, tokenize } from '../../cpp/preprocess/tokens.js';
import { type ClassInstance, has } from '../../cpp/types/class-instance.js';
import type { Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import { remember, unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import type { Comparison } from '../compare/comparison.js';
import { ProfileSearch, type Spot, spotsIn } from '../compare/profile-search.js';
import { type ExtraProfiles, profilesTaking } from '../compare/profiles.js';
import { alterationOf } from './altered-members.js';
import { LIFETIME } from './concerns.js';

/** What a subclass may notice of a change to its base. */
interface Legacy {
  path: string;
  /** Of the members that came, went or changed. */
  names: string[];
  /** Whether it can harm a subclass that has none of those names. */
  isSweeping: boolean;
}

function legacyOf(old: ClassInstance | undefined, instance: ClassInstance): Legacy | undefined {
  const inherited = old && alterationOf(old, instance)?.inherited;
  if (!inherited) return undefined;
  const { path, declaration } = instance;
  if (inherited === 'all') return { path, names: [], isSweeping: true };
  const altered = [...inherited].filter((name) => name !== LIFETIME && name !== declaration.name);
  const isSweeping = altered.some((name) => instance.methodsNamed(name).some((method) => has(method, 'pure')));
  return altered.length ? { path, names: altered.flatMap((name) => wordsIn(name).slice(0, 1)), isSweeping } : undefined;
}

/** Base clauses and alias declarations in all branches, with no macro expanded. */
function baseClausesIn(text: string): Token[][] {
  const clauses: Token[][] = [];
  let statement: Token[] = [];
  for (const token of tokenize(text, true)) {
    if (token.kind !== 'symbol' || !';{}'.includes(token.text)) {
      statement.push(token);
      continue;
    }
    const indexOf = (words: RegExp, from = 0): number =>
      statement.findIndex((each, i) => i >= from && words.test(each.text));
    const key = indexOf(/^(?:class|struct|(?:__)?interface)$/);
    const start = token.text === '{' && key >= 0 ? indexOf(/^:$/, key) : indexOf(/^(?:using|typedef)$/);
    if (start >= 0) clauses.push(statement.slice(start));
    statement = [];
  }
  return clauses;
}

const CLAUSES = new WeakMap<FileIndex, Token[][]>();

function subclassesOf(side: Side, base: string, { names, isSweeping, path: origin }: Legacy): Spot[] {
  const mentions = (path: string): boolean => names.some((name) => side.mayMention(path, name));
  const mayClash = (): boolean =>
    side.setup.profile.qt.length > 0 ||
    names.some((name) => side.filesMentioning(name).some((path) => path !== origin));
  const paths = side.filesWith(Role.derivesInBranch, base).filter((path) => !side.isOutside(path));
  if (!paths.length || !(isSweeping || paths.includes(origin) || mayClash())) return [];
  return paths.flatMap((path) => {
    const isConcerned = isSweeping || mentions(path) || side.includersOf(path).some(mentions);
    const clauses = remember(CLAUSES, side.indexOf(path)!, () => baseClausesIn(side.textOf(path) ?? '')).filter(
      (clause) => clause.some(({ text }) => text === base),
    );
    // With a second base, a name can clash that the file never spells.
    const wanted = clauses.filter((clause) => isConcerned || clause.some(({ text }) => text === ','));
    return spotsIn(
      side,
      path,
      wanted.flat().flatMap(({ text, line }) => (text === base ? [[line, 1] as const] : [])),
    );
  });
}

function membersOf(side: Side, { path, declaration }: ClassInstance, { names }: Legacy): Spot[] {
  const isInside = (line: number): boolean => line > declaration.line && line < declaration.closingLine;
  const mayHaveOne =
    !side.isOutside(path) &&
    names.some((name) => side.mayMention(path, name)) &&
    side.indexOf(path)?.directives.some(({ line }) => isInside(line));
  if (!mayHaveOne) return [];
  const mentions = tokenize(side.textOf(path) ?? '', true).filter(
    ({ text, line }) => isInside(line) && names.includes(text),
  );
  return spotsIn(
    side,
    path,
    mentions.map(({ line }) => [line, 1]),
  );
}

/** A file that is not edited differs through a macro. */
function editsBehind({ edits, macros }: Comparison, path: string): string[] {
  const isEdited = edits.files.some(({ afterPath }) => afterPath === path);
  return isEdited ? [path] : unique([...macros.values()].flatMap((anchor) => anchor?.path ?? []));
}

function branchesWithSubclasses(comparison: Comparison, reached: Iterable<ClassInstance>): Spot[] {
  const { sides, models, paths, counterparts } = comparison;
  const { classes, hierarchy, failures } = models.after;
  const legacies = new Map<ClassInstance, Legacy>();
  const changed = paths.after.flatMap((path) => classes.inFile(path));
  for (const instance of changed) {
    const legacy = legacyOf(counterparts.before(instance), instance);
    if (legacy) legacies.set(instance, legacy);
  }
  if (!legacies.size) return [];
  return unique([...legacies.keys(), ...reached]).flatMap((instance) =>
    (failures.attempt(instance.path, () => hierarchy.withBases(instance), instance.name) ?? []).flatMap((base) => {
      const legacy = legacies.get(base.pattern());
      if (!legacy) return [];
      const spots = [
        ...subclassesOf(sides.after, instance.declaration.name, legacy),
        ...(base === instance ? [] : membersOf(sides.after, instance, legacy)),
      ];
      return spots.map((spot) => ({ ...spot, changed: editsBehind(comparison, legacy.path) }));
    }),
  );
}

/** `reached` are the classes that the usual build has below the changed ones. No file is read unless the index gives cause. */
export function otherBuilds(project: Project, comparison: Comparison, reached: Iterable<ClassInstance>): ExtraProfiles {
  const usual = comparison.sides.after.setup.profile;
  return profilesTaking(
    branchesWithSubclasses(comparison, reached),
    new ProfileSearch(project),
    usual,
    'its conditional subclasses',
  );
}
