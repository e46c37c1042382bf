// The builds that the author may not have run: those in which a changed class has more subclasses or overriders.
import { Role } from '../../cpp/lexical/facts.js';
import { type Token, tokenize } from '../../cpp/preprocess/tokens.js';
import type { Declaration } from '../../cpp/syntax/summary.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import type { Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import { unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import type { Comparison } from '../compare/comparison.js';
import { meaningOf } from '../compare/meaning.js';
import { ProfileSearch, type Spot, spotsIn } from '../compare/profile-search.js';
import { type ExtraProfiles, profilesTaking } from '../compare/profiles.js';

interface Alteration {
  path: string;
  /** Of the members that came, went or changed. */
  names: string[];
  /** Whether it can harm a subclass that has none of those names. */
  isSweeping: boolean;
}

function alterationOf(old: ClassInstance | undefined, { declaration, path }: ClassInstance): Alteration | undefined {
  if (!old || old.declaration === declaration) return undefined;
  const without = (members: Declaration[], others: Declaration[]): Declaration[] => {
    const meanings = new Set(others.map((each) => meaningOf(each, false)));
    return members.filter((each) => !meanings.has(meaningOf(each, false)));
  };
  const added = without(declaration.members, old.declaration.members);
  const altered = [...added, ...without(old.declaration.members, declaration.members)];
  const isSweeping =
    meaningOf({ ...old.declaration, members: [] }, false) !== meaningOf({ ...declaration, members: [] }, false) ||
    added.some((each) => each.kind === 'function' && each.specifiers.includes('pure'));
  const names = unique(altered.flatMap(({ name }) => wordsIn(name).slice(0, 1)));
  return isSweeping || names.length ? { path, names, isSweeping } : undefined;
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

function subclassesOf(side: Side, base: string, { names, isSweeping, path: origin }: Alteration): Spot[] {
  const mentions = (path: string): boolean => names.some((name) => side.mayMention(path, name));
  const mayClash = (): boolean =>
    side.setup.profile.qt.length > 0 ||
    names.some((name) => side.filesMentioning(name).some((path) => path !== origin));
  const paths = side.filesWith(Role.derivesInBranch, base).filter((path) => !side.isOutside(path));
  if (!paths.length || !(isSweeping || paths.includes(origin) || mayClash())) return [];
  side.prefetch(paths);
  return paths.flatMap((path) => {
    const isConcerned = isSweeping || mentions(path) || side.includersOf(path).some(mentions);
    const clauses = baseClausesIn(side.textOf(path) ?? '').filter((clause) => clause.some(({ text }) => text === base));
    // With a second base, a name can clash that the file never spells.
    const wanted = clauses.filter((clause) => isConcerned || clause.some(({ text }) => text === ','));
    return spotsIn(
      side,
      path,
      wanted.flat().flatMap(({ text, line }) => (text === base ? [[line, 1] as const] : [])),
    );
  });
}

function membersOf(side: Side, { path, declaration }: ClassInstance, { names }: Alteration): Spot[] {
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

function branchesWithHeirs(comparison: Comparison, reached: Iterable<ClassInstance>): Spot[] {
  const { sides, models, paths, counterparts } = comparison;
  const { classes, hierarchy, failures } = models.after;
  const alterations = new Map<ClassInstance, Alteration>();
  const changed = paths.after.flatMap((path) => classes.inFile(path));
  for (const instance of changed) {
    const alteration = alterationOf(counterparts.before(instance), instance);
    if (alteration) alterations.set(instance, alteration);
  }
  if (!alterations.size) return [];
  return unique([...alterations.keys(), ...reached]).flatMap((instance) =>
    (failures.attempt(instance.path, () => hierarchy.withBases(instance), instance.name) ?? []).flatMap((base) => {
      const alteration = alterations.get(base.pattern());
      if (!alteration) return [];
      const spots = [
        ...subclassesOf(sides.after, instance.declaration.name, alteration),
        ...(base === instance ? [] : membersOf(sides.after, instance, alteration)),
      ];
      return spots.map((spot) => ({ ...spot, changed: [alteration.path] }));
    }),
  );
}

/** `reached` are the classes that the usual build has below the changed ones. No file is read unless the index gives cause. */
export function otherBuilds(project: Project, comparison: Comparison, reached: Iterable<ClassInstance>): ExtraProfiles {
  const usual = comparison.sides.after.setup.profile;
  return profilesTaking(branchesWithHeirs(comparison, reached), new ProfileSearch(project), usual, 'its subclasses');
}
