// Which classes a change can affect, and which of their names. Too many only costs time.
import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Alias } from '../../cpp/names/file-classes.js';
import { isBuffer } from '../../cpp/ownership/forms.js';
import type { ClassInstance, Field } from '../../cpp/types/class-instance.js';
import { groupBy, unique, uniqueBy } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import type { Comparison } from '../compare/comparison.js';
import { aliasTarget, classTarget, instantiationTargets, type Target } from '../compare/inspection.js';
import {
  alteredBodiesIn,
  type AlteredBody,
  fieldsLeftToSubclasses,
  identityOf,
  isSpecial,
  namesConcernedBy,
} from './altered-bodies.js';
import { alterationOf, EVERYTHING } from './altered-members.js';
import { followNewUses } from './changed-code.js';
import { Concerns, LIFETIME, mentions, typeNamesOf } from './concerns.js';
import { callersIn, callersOfHelper, holdersOfState, holdersOfValue } from './holders.js';
import { Redefinitions } from './redefinitions.js';
import { concernedSubclasses, subclassesIn } from './subclasses.js';

/** What the usual build has checked, and leaves to a further one. */
export interface FurtherBuild {
  coveredBodies: ReadonlySet<string>;
  /** Set where the build is there only for the subclasses in these files, and theirs. */
  subclassPaths?: readonly string[] | undefined;
}

export class Reach {
  /** The classes whose own declaration or functions differ. */
  readonly changed = new Set<ClassInstance>();
  private readonly after: Model;
  private readonly concerns: Concerns;
  private readonly redefinitions: Redefinitions;
  /** Searches that read other files, and so wait until the changed classes have been checked. */
  private readonly searches: { path: string; find: () => ClassInstance[] }[] = [];
  private readonly alteredBodies = new Map<string, AlteredBody[]>();
  private readonly checked = new Map<ClassInstance, Set<string> | undefined>();

  constructor(
    private readonly comparison: Comparison,
    private readonly isOutside: (path: string) => boolean,
    private readonly further: FurtherBuild | undefined,
  ) {
    this.after = comparison.models.after;
    this.concerns = new Concerns(this.after.hierarchy);
    this.redefinitions = new Redefinitions(comparison, this.concerns);
  }

  get classes(): ClassInstance[] {
    return [...this.checked.keys()];
  }

  get coveredBodies(): Set<string> {
    return new Set([...this.alteredBodies].flatMap(([path, bodies]) => bodies.map((body) => identityOf(path, body))));
  }

  /** What to check, nearest the change first. A class comes again where more of it turns out to be concerned. */
  *waves(watchedPaths: readonly string[] = []): Generator<Target[]> {
    const { after, concerns, redefinitions } = this;
    const { paths } = this.comparison;
    const subclassPaths = this.further?.subclassPaths;
    for (const path of paths.after) after.failures.attempt(path, () => this.compareFile(path));
    // The usual build has checked the changed classes themselves.
    const changed = (): ClassInstance[] => concerns.classes.filter(({ path }) => subclassPaths?.includes(path) ?? true);
    yield this.targetsOf(changed().filter(({ path }) => !this.isOutside(path)));

    if (!subclassPaths) this.followHoldersAndUses();
    const derived =
      (subclassPaths && subclassesIn(after, subclassPaths, concerns)) ??
      concernedSubclasses(after, this.comparison.sides.after, concerns);
    yield this.targetsOf([...changed(), ...derived.classes], [...redefinitions.aliases, ...derived.aliases]);
    yield this.instantiationsNaming(derived.names);

    const watched = watchedPaths.flatMap((path) => after.classes.inFile(path));
    for (const instance of watched) concerns.addInherited(instance, 'all');
    yield this.targetsOf([...watched, ...after.derivedClasses.ofAll(watched).classes]);
  }

  /** Every class and alias, whole. Tests hold the waves against this. */
  everything(): Target[] {
    const { classes } = this.after;
    const paths = this.comparison.paths.after;
    for (const instance of paths.flatMap((path) => classes.inFile(path))) this.concerns.addOwn(instance, 'all');
    const aliases = paths.flatMap((path) => classes.aliasesIn(path));
    return [...this.targetsOf(this.concerns.classes, aliases), ...this.instantiationsIn(paths)];
  }

  private followHoldersAndUses(): void {
    const { after, concerns } = this;
    for (const { path, find } of this.searches)
      for (const holder of after.failures.attempt(path, find) ?? []) concerns.addOwn(holder, [LIFETIME]);
    for (const [path, bodies] of this.alteredBodies)
      if (!this.isOutside(path))
        after.failures.attempt(path, () => followNewUses(this.comparison, path, bodies, concerns));
    this.redefinitions.follow();
  }

  private instantiationsIn(paths: readonly string[], names?: ReadonlySet<string>): Target[] {
    if (names?.size === 0) return [];
    return paths.flatMap((path) => (this.isOutside(path) ? [] : instantiationTargets(this.after, path, names)));
  }

  /** The instantiations that the change writes, and those whose template or arguments it concerns. */
  private instantiationsNaming(names: ReadonlySet<string>): Target[] {
    const { sides, edits, paths } = this.comparison;
    // Only the mixins that new lines spell are resolved. In a file that only a macro changes, any line may be new.
    const mixinsAddedTo = (path: string): Set<string> => {
      const isEdited = !!edits.within(path, 0, Infinity);
      const added = sides.after.linesOf(path).filter((_, i) => !isEdited || edits.added(path, i + 1));
      return new Set(wordsIn(added.join(' ')).filter((word) => sides.after.isMixin(word, false)));
    };
    const concerned = this.instantiationsIn(sides.after.filesInstantiatingMixins([...names]), names);
    const written = sides.after
      .filesInstantiatingMixins()
      .filter((path) => paths.after.includes(path))
      .flatMap((path) => this.instantiationsIn([path], mixinsAddedTo(path)));
    return uniqueBy([...concerned, ...written], ({ instance }) => instance);
  }

  private targetsOf(classes: readonly ClassInstance[], aliases: readonly Alias[] = []): Target[] {
    const { after, checked } = this;
    const basesOf = (instance: ClassInstance): ClassInstance[] =>
      after.failures.attempt(instance.path, () => after.hierarchy.withBases(instance), instance.name) ?? [instance];
    // An outside class is checked only for the sake of the repository's subclasses.
    const own = unique(classes).filter(({ path }) => !this.isOutside(path));
    const inherited = new Set(own.flatMap(basesOf).map((each) => each.pattern()));
    const wanted = unique([...own, ...classes.filter((each) => inherited.has(each))]).filter(
      ({ isBuiltIn }) => !isBuiltIn,
    );
    const targets = wanted.flatMap((instance): Target[] => {
      const focus = after.failures.attempt(instance.path, () => this.concerns.focusOf(instance), instance.name);
      const earlier = checked.get(instance);
      if (checked.has(instance) && (!earlier || earlier.size === focus?.size)) return [];
      checked.set(instance, focus);
      const target = after.failures.attempt(instance.path, () => classTarget(instance), instance.name);
      return target ? [{ ...target, focus }] : [];
    });
    const named = unique(aliases).flatMap((alias) =>
      this.isOutside(alias.scope.path) ? [] : (aliasTarget(after, alias) ?? []),
    );
    const distanceOf = ({ instance }: Target): number =>
      basesOf(instance).findIndex((each) => this.changed.has(each.pattern())) >>> 0;
    return [...groupBy([...targets, ...named], distanceOf)].sort(([a], [b]) => a - b).flatMap(([, group]) => group);
  }

  private compareFile(path: string): void {
    const { after, concerns } = this;
    for (const instance of after.classes.inFile(path)) {
      const old = this.comparison.counterparts.before(instance);
      const alteration = old ? alterationOf(old, instance) : EVERYTHING;
      if (!alteration) continue;
      this.changed.add(instance);
      concerns.addInherited(instance, alteration.inherited);
      concerns.addOwn(instance, alteration.own);
      if (alteration.hasOtherFields || alteration.hasOtherSpecialMembers)
        this.followLifetime(instance, !!old && alteration.hasOtherSpecialMembers);
    }
    if (this.further?.subclassPaths) return;
    this.compareBodies(path);
    const { isOutOfSight } = this.redefinitions.compareFile(path);
    if (!isOutOfSight) return;
    for (const instance of unique([...after.classes.inFile(path), ...callersIn(after, path)]))
      if (this.mayLoseSightOfState(instance, path, isOutOfSight))
        concerns.addOwn(instance, [LIFETIME, ...instance.fields.map(({ declaration }) => declaration.name)]);
  }

  /** Whether the file no longer sees the definition of something that the class points to. */
  private mayLoseSightOfState(instance: ClassInstance, path: string, isOutOfSight: (name: string) => boolean): boolean {
    const { pimpls, codebase, hierarchy } = this.after;
    const isAlias = (name: string): boolean =>
      codebase.filesWith(Role.declaresAlias, name).length > 0 ||
      [...hierarchy.withBases(instance), instance.headScope.owner].some((each) =>
        each?.membersNamed(name).some(({ declaration }) => declaration.kind === 'alias'),
      );
    const mayNameIt = ({ declaration }: Field): boolean => {
      const isUntyped =
        isBuffer(declaration.type) || (declaration.type.kind === 'pointer' && !typeNamesOf(declaration).length);
      return isUntyped || mentions(declaration, (name) => isOutOfSight(name) || isAlias(name));
    };
    // Telling its pimpls reads other files.
    return pimpls
      .among(instance, mayNameIt)
      .some(({ implementation }) => !implementation || !codebase.sees(path, implementation.path));
  }

  private compareBodies(path: string): void {
    const { after, concerns } = this;
    const altered = alteredBodiesIn(this.comparison, path, this.further?.coveredBodies);
    this.alteredBodies.set(path, altered);
    for (const [owner, bodies] of groupBy(altered, (body) => body.owner)) {
      if (!owner) {
        for (const { declaration, isFormer } of bodies)
          if (isFormer && declaration.kind === 'function' && !declaration.qualifier)
            this.searches.push({ path, find: () => callersOfHelper(after, declaration, path) });
        continue;
      }
      this.changed.add(owner);
      concerns.addOwn(
        owner,
        bodies.flatMap(({ declaration }) => namesConcernedBy(owner, declaration)),
      );
      concerns.addInherited(owner, fieldsLeftToSubclasses(owner, bodies));
      const isAboutLifetime = bodies.some(({ declaration }) => isSpecial(owner, declaration));
      const isWrapper = ['operator->', 'operator()'].some((name) => owner.methodsNamed(name).length);
      // What it passes to a virtual base matters to the most derived classes.
      if (isAboutLifetime && owner.declaration.bases.some(({ isVirtual }) => isVirtual))
        concerns.addInherited(owner, [LIFETIME]);
      this.followLifetime(owner, isWrapper && bodies.some(({ isFormer }) => isFormer));
    }
  }

  private followLifetime(instance: ClassInstance, reachesValues: boolean): void {
    const { after, searches } = this;
    const { path } = instance;
    searches.push({ path, find: () => holdersOfState(after, instance) });
    if (reachesValues) searches.push({ path, find: () => holdersOfValue(after, instance) });
  }
}
