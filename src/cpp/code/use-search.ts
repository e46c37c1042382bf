import { unique, uniqueBy } from '../../support/collections.js';
import type { Failures } from '../../support/failures.js';
import { isSourceFile, stemOf } from '../../support/paths.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import { ownFilesOf } from '../classes/internal.js';
import { Mention } from '../lexical/facts.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import { hasNearerRival, mayName, standInTestFor } from '../names/visibility.js';
import type { ClassInstance } from '../types/class-instance.js';

export interface SearchParts {
  codebase: Codebase;
  failures: Failures;
  classes: FileClasses;
  derivedClasses: DerivedClasses;
}

export interface Use {
  path: string;
  line: number;
  /** What happens there, such as "no longer compiles". */
  effect: string;
}

export interface Files {
  paths: string[];
  /** False where more files name the class than are read. */
  isComplete: boolean;
}

const MOST_USES = 3;
const MOST_FILES_NAMING_CLASS = 200;
const MOST_OTHER_FILES = 20;
/** By `weightOf`: about ten files of the usual size. */
const BRIEF_SEARCH = 5000;

/** Tells from the index which files may use a class, and reads them the likeliest first. */
export class UseSearch {
  constructor(private readonly parts: SearchParts) {}

  /** The class's own name and those of its aliases. */
  namesOf(owner: ClassInstance): string[] {
    return unique([owner, ...this.parts.classes.aliasesOf(owner)].map(({ declaration }) => declaration.name));
  }

  filesNaming(owner: ClassInstance, filesWithName: (name: string) => readonly string[]): string[] {
    const names = this.namesOf(owner);
    const paths = unique(names.flatMap((name) => filesWithName(name))).filter(
      (path) => names.length > 1 || mayName(this.parts.codebase, path, owner.declaration.name, owner.headScope),
    );
    return this.likeliestFirst(paths, owner).slice(0, MOST_FILES_NAMING_CLASS);
  }

  filesUsingMember(owner: ClassInstance, name: string, isBrief = false): Files {
    const { codebase, derivedClasses } = this.parts;
    const { names, classes } = isBrief ? derivedClasses.nearestOf(owner) : derivedClasses.of(owner);
    if (/^operator\W/.test(name)) return this.filesUsing(owner, names, undefined);
    // Outside the hierarchy's own code, a member is named only after `.`, `->` or `::`.
    const inside = new Set([owner, ...classes].flatMap((each) => ownFilesOf(codebase, each)));
    const mentioning = codebase
      .filesMentioning(name)
      .filter((path) => inside.has(path) || codebase.mayMention(path, name, Mention.asMember));
    return this.filesUsing(owner, names, mentioning);
  }

  /** First the files that name the class, themselves or in their own header; then a few that only include it. */
  filesUsing(owner: ClassInstance, names: Iterable<string>, mentioning: readonly string[] | undefined): Files {
    const { codebase } = this.parts;
    const naming = new Set([...names].flatMap((name) => codebase.filesMentioning(name)));
    const stems = new Set([...naming].map(stemOf));
    const isNaming = (path: string): boolean => naming.has(path) || (isSourceFile(path) && stems.has(stemOf(path)));
    const mayCount = (mentioning ?? [...naming]).filter((path) => isNaming(path) || isSourceFile(path));
    const candidates = this.likeliestFirst(mayCount, owner);
    const canUse = (path: string): boolean =>
      path === owner.path ||
      codebase.sees(path, owner.path) ||
      (isSourceFile(path) && naming.has(path) && mayName(codebase, path, owner.declaration.name, owner.headScope));
    const first = (tier: readonly string[], most: number): string[] => {
      const taken: string[] = [];
      for (const path of tier) if (taken.length < most && canUse(path)) taken.push(path);
      return taken;
    };
    const near = first(candidates.filter(isNaming), MOST_FILES_NAMING_CLASS + 1);
    const others = first(
      candidates.filter((path) => isSourceFile(path) && !isNaming(path)),
      MOST_OTHER_FILES,
    );
    return { paths: [...near, ...others], isComplete: near.length <= MOST_FILES_NAMING_CLASS };
  }

  /** What each file holds, one file at a time. A file that fails holds nothing. */
  *read<Found>(paths: readonly string[], findIn: (path: string) => Found[]): Generator<Found[]> {
    for (const path of paths) yield this.parts.failures.attempt(path, () => findIn(path)) ?? [];
  }

  /** One is proof enough, so a search ends with the first file that has any. */
  first(paths: readonly string[], findIn: (path: string) => Omit<Use, 'path'>[]): Use[] {
    for (const found of this.read(paths, (path) => findIn(path).map((each) => ({ ...each, path }))))
      if (found.length) return uniqueBy(found, ({ line }) => line).slice(0, MOST_USES);
    return [];
  }

  /** The class's own files, and as many of the rest as can be read in a moment. */
  briefly(paths: readonly string[], owner: ClassInstance): string[] {
    let left = BRIEF_SEARCH;
    return paths.filter(
      (path) => stemOf(path) === stemOf(owner.path) || (left -= this.parts.codebase.weightOf(path)) >= 0,
    );
  }

  /** The class's own files, and then the cheapest, so that a proof is found after little parsing. */
  private likeliestFirst(paths: readonly string[], owner: ClassInstance): string[] {
    const { codebase } = this.parts;
    const stem = stemOf(owner.path);
    const rankOf = (path: string): number =>
      hasNearerRival(codebase, path, owner.declaration.name, owner.headScope) ? 2 : stemOf(path) === stem ? 0 : 1;
    // The build's search path decides what such a file means by the name.
    const hasStandIn = standInTestFor(codebase, owner.declaration.name, owner.headScope);
    const ranked = paths
      .filter((path) => !hasStandIn(path))
      .map((path) => ({ path, rank: rankOf(path), weight: codebase.weightOf(path) }));
    return ranked.sort((a, b) => a.rank - b.rank || a.weight - b.weight).map(({ path }) => path);
  }
}
