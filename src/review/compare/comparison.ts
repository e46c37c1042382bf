import type { Config } from '../../config/config.js';
import { Model } from '../../cpp/model.js';
import type { Profile } from '../../cpp/preprocess/profile.js';
import type { Change } from '../../repository/git/change.js';
import { parseBatch } from '../../repository/project/parse-batch.js';
import type { ProgressListener, Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import { unique } from '../../support/collections.js';
import { isCppPath, isFragment } from '../../support/paths.js';
import { changedMacros } from './changed-macros.js';
import { Counterparts } from './counterparts.js';
import { type Anchor, Edits } from './edits.js';
import { keepsItsCode } from './same-code.js';

export interface ComparisonOptions {
  config: Config;
  onProgress?: ProgressListener | undefined;
  /** Limits the changed files from which the review starts. */
  only?: ReadonlySet<string> | undefined;
  /** Treats every file as changed. Tests hold the usual way against this one. */
  isExhaustive?: boolean | undefined;
}

interface Both<Value> {
  before: Value;
  after: Value;
}

/** The two models of a change under one profile, and what differs between their files. */
export class Comparison {
  readonly models: Both<Model>;
  readonly counterparts: Counterparts;

  private constructor(
    readonly sides: Both<Side>,
    readonly edits: Edits,
    /** The files that differ in their text or in the macros that they use. */
    readonly paths: Both<string[]>,
    readonly macros: ReadonlyMap<string, Anchor | undefined>,
    { pimplPointers }: Config,
  ) {
    this.models = { before: new Model(sides.before, pimplPointers), after: new Model(sides.after, pimplPointers) };
    this.counterparts = new Counterparts(this.models, edits, paths);
  }

  static async open(
    project: Project,
    change: Pick<Change, 'before' | 'after' | 'files'>,
    profile: Profile,
    { config, onProgress, only, isExhaustive }: ComparisonOptions,
  ): Promise<Comparison> {
    const sides = { before: project.side(change.before, profile), after: project.side(change.after, profile) };
    const edits = new Edits(
      change.files.filter(
        ({ beforePath, afterPath }) => isCppPath(afterPath ?? beforePath!) || isCppPath(beforePath ?? '.'),
      ),
    );
    if (haveSameDirectives(sides, edits)) sides.before.twin = sides.after;
    const recoded = edits.files.filter((file) => isExhaustive || !keepsItsCode(sides, file));
    const starts = recoded.filter(
      ({ beforePath = '', afterPath = '' }) => !only || only.has(beforePath) || only.has(afterPath) || !afterPath,
    );
    const macros = changedMacros(sides, edits, starts);
    const edited = {
      before: starts.flatMap(({ beforePath }) => beforePath ?? []).filter(isCppPath),
      after: starts.flatMap(({ afterPath }) => afterPath ?? []).filter(isCppPath),
    };
    const isEdited = new Set(recoded.map(({ afterPath }) => afterPath));
    const fragments = edited.after.filter((path) => isFragment(path) || !sides.after.includes.headerAt(path)?.guarded);
    const nearby = isExhaustive
      ? [...change.after.keys()].filter(isCppPath)
      : [...macros.users, ...fragments.flatMap((path) => sides.after.includersOf(path))];
    const untouched = unique(nearby).filter((path) => !isEdited.has(path));
    const affected = isExhaustive ? untouched : await differing(sides, untouched, onProgress);
    const paths = { before: [...edited.before, ...affected], after: [...edited.after, ...affected] };
    // The base's version is the likelier to be cached, and the other is made from it.
    await parseBatch(sides.before, edited.before, onProgress);
    await parseBatch(sides.after, paths.after, onProgress);
    await parseBatch(sides.before, affected, onProgress);
    return new Comparison(sides, edits, paths, macros.anchors, config);
  }

  includesOf(model: Model, path: string): string[] {
    const side = model === this.models.after ? this.sides.after : this.sides.before;
    return (
      side
        .indexOf(path)
        ?.directives.filter(({ name }) => name === 'include')
        .map(({ operand }) => operand) ?? []
    );
  }
}

function haveSameDirectives({ before, after }: Both<Side>, edits: Edits): boolean {
  const textOf = (side: Side, path = ''): string | undefined =>
    side
      .indexOf(path)
      ?.directives.map(({ name, operand }) => `${name} ${operand}`)
      .join('\n');
  return edits.files.every(
    ({ beforePath, afterPath }) => beforePath === afterPath && textOf(before, beforePath) === textOf(after, afterPath),
  );
}

/** Both sides share one summary of a file unless a macro that it uses differs. */
async function differing(
  sides: Both<Side>,
  paths: readonly string[],
  onProgress: ProgressListener | undefined,
): Promise<string[]> {
  await parseBatch(sides.after, paths, onProgress);
  return paths.filter(
    (path) => sides.before.needsParsing(path) || sides.before.summaryOf(path) !== sides.after.summaryOf(path),
  );
}
