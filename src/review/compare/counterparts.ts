import { type ClassInstance, isSpecialName } from '../../cpp/types/class-instance.js';
import type { Model } from '../../cpp/model.js';
import { groupBy } from '../../support/collections.js';
import type { Edits } from './edits.js';

const LEAST_RESEMBLANCE = 0.5;
/** Resemblance compares every pair, so past this only names are matched. */
const MOST_PAIRS = 250_000;

function traitsOf(instance: ClassInstance): Set<string> {
  const members = instance.members
    .filter((member) => !isSpecialName(member))
    .map(({ declaration }) => declaration.name);
  return new Set([...members, ...instance.declaration.bases.map(({ text }) => `:${text}`)]);
}

function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((trait) => b.has(trait)).length;
  return shared && shared / (a.size + b.size - shared);
}

/** Which class before the change each class after it is, through moves and renames. */
export class Counterparts {
  private readonly earlier = new Map<ClassInstance, ClassInstance>();
  private readonly later = new Map<ClassInstance, ClassInstance>();
  private readonly matchedFiles = new Set<string>();

  /** `paths` are the files that differ, each as it is named on its side. */
  constructor(
    private readonly models: { before: Model; after: Model },
    private readonly edits: Edits,
    paths: { before: readonly string[]; after: readonly string[] },
  ) {
    for (const path of paths.after) this.matchedFiles.add(path);
    this.match(
      paths.before.flatMap((path) => models.before.classes.inFile(path)),
      paths.after.flatMap((path) => models.after.classes.inFile(path)),
    );
  }

  before(instance: ClassInstance): ClassInstance | undefined {
    this.matchFile(instance.path);
    return this.earlier.get(instance);
  }

  after(instance: ClassInstance): ClassInstance | undefined {
    this.matchFile(this.edits.pathAfter(instance.path));
    return this.later.get(instance);
  }

  private matchFile(path: string | undefined): void {
    if (!path || this.matchedFiles.has(path)) return;
    this.matchedFiles.add(path);
    // An unchanged file has one summary for both sides.
    const { before, after } = this.models;
    const oldPath = this.edits.pathBefore(path) ?? '';
    for (const instance of after.classes.inFile(path))
      this.pair(before.classes.declaredBy(instance.declaration, oldPath), instance);
    this.match(before.classes.inFile(oldPath), after.classes.inFile(path));
  }

  private match(olds: readonly ClassInstance[], news: readonly ClassInstance[]): void {
    const pathOf = (instance: ClassInstance, isOld: boolean): string | undefined =>
      isOld ? instance.path : this.edits.pathBefore(instance.path);
    const ownName = ({ declaration }: ClassInstance): string => `${declaration.name} ${!!declaration.specialises}`;
    const keys: ((instance: ClassInstance, isOld: boolean) => string)[] = [
      (instance, isOld) => `${pathOf(instance, isOld)} ${instance.type.key}`,
      (instance) => instance.type.key,
      (instance, isOld) => `${pathOf(instance, isOld)} ${ownName(instance)}`,
      ownName,
    ];
    for (const keyOf of keys) {
      if (news.every((instance) => this.earlier.has(instance))) return;
      const waiting = groupBy(
        olds.filter((old) => !this.later.has(old)),
        (old) => keyOf(old, true),
      );
      for (const instance of news)
        if (!this.earlier.has(instance)) this.pair(waiting.get(keyOf(instance, false))?.shift(), instance);
    }
    this.matchRenamed(
      olds.filter((old) => !this.later.has(old)),
      news.filter((instance) => !this.earlier.has(instance)),
    );
  }

  private matchRenamed(olds: readonly ClassInstance[], news: readonly ClassInstance[]): void {
    if (olds.length * news.length > MOST_PAIRS) return;
    const traits = new Map([...olds, ...news].map((instance) => [instance, traitsOf(instance)]));
    const pairs = olds.flatMap((old) =>
      news.flatMap((instance) => {
        const isInPlace = this.edits.replaces(old.path, old.declaration.line, instance.path, instance.declaration.line);
        const hasSameShape =
          old.declaration.bases.length === instance.declaration.bases.length &&
          old.members.length === instance.members.length;
        const score =
          overlap(traits.get(old)!, traits.get(instance)!) +
          (isInPlace ? (hasSameShape ? LEAST_RESEMBLANCE : LEAST_RESEMBLANCE / 2) : 0);
        return score >= LEAST_RESEMBLANCE ? { old, instance, score } : [];
      }),
    );
    for (const { old, instance } of pairs.sort((a, b) => b.score - a.score))
      if (!this.later.has(old) && !this.earlier.has(instance)) this.pair(old, instance);
  }

  private pair(old: ClassInstance | undefined, instance: ClassInstance): void {
    if (!old) return;
    this.earlier.set(instance, old);
    this.later.set(old, instance);
  }
}
