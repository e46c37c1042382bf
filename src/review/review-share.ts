// A further thread's part of a long review. It finds the classes that have no news, which the main thread then passes over.
import type { Profile } from '../cpp/preprocess/profile.js';
import { Blobs } from '../repository/git/blobs.js';
import type { BlobAddress, Change } from '../repository/git/change.js';
import { Project } from '../repository/project/project.js';
import { Deadline, OutOfTime } from '../support/deadline.js';
import { Pacer } from '../support/pacer.js';
import { Comparison } from './compare/comparison.js';
import { classTarget, type Target } from './compare/inspection.js';
import { NewFaults } from './compare/new-faults.js';
import type { ReviewOptions } from './contract/options.js';
import type { Rule } from './contract/rule.js';
import { faultIdOf } from './findings/finding.js';
import { enabledRules } from './findings/judge.js';

/** All that the thread needs to open the comparison, as plain data. */
export interface ShareSetup
  extends Pick<Change, 'before' | 'after' | 'files'>, Pick<ReviewOptions, 'config' | 'cacheDir' | 'deadline'> {
  address: BlobAddress;
  outside: ReadonlySet<string>;
  profile: Profile;
  only: ReadonlySet<string> | undefined;
  /** Its one cell is set when the review needs no more help. */
  dismissal: Int32Array;
}

/** A class by its place among those of its file. */
export type ClassAddress = Pick<Target, 'path' | 'name' | 'focus'> & { position: number };

export interface WaveShare {
  /** With a gap for each target that only the main thread can check. */
  classes: (ClassAddress | undefined)[];
  /** For each, whether a thread has taken it. */
  claims: Int32Array;
}

/** The ids of the old faults of each class that has no new one, by its place in the wave. */
export type QuietClasses = Map<number, string[]>;

export class ReviewShare {
  private readonly newFaults: NewFaults;

  private constructor(
    private readonly project: Project,
    private readonly comparison: Comparison,
    rules: readonly Rule[],
  ) {
    this.newFaults = new NewFaults(comparison, rules);
  }

  static async open(setup: ShareSetup, rules: readonly Rule[]): Promise<ReviewShare> {
    const { before, after, address, outside, profile, config, cacheDir, only, dismissal } = setup;
    const deadline = new Deadline(setup.deadline);
    const onProgress = (): void => {
      deadline.check();
      if (Atomics.load(dismissal, 0)) throw new OutOfTime('the review is over');
    };
    const project = await Project.open([after, before], new Blobs(address), {
      includeDirs: config.includeDirs,
      isOutside: (path) => outside.has(path),
      cacheDir,
      onProgress,
    });
    const comparison = await Comparison.open(project, setup, profile, { config, onProgress, only });
    for (const { failures } of Object.values(comparison.models)) failures.deadline = deadline;
    return new ReviewShare(project, comparison, enabledRules(rules, config));
  }

  /** It starts at the far end, since the main thread starts at the near one. */
  async check({ classes, claims }: WaveShare): Promise<QuietClasses> {
    const quiet: QuietClasses = new Map();
    const pacer = new Pacer();
    for (let at = classes.length - 1; at >= 0; at--) {
      const address = classes[at];
      const standing = address && !Atomics.exchange(claims, at, 1) ? this.standingIfQuiet(address) : undefined;
      if (standing) quiet.set(at, standing);
      await pacer.breathe();
    }
    this.project.close();
    return quiet;
  }

  /** What could not be read or finished is news too, which the main thread has to meet for itself. */
  private standingIfQuiet({ path, name, focus, position }: ClassAddress): string[] | undefined {
    const { models, sides } = this.comparison;
    const { classes, failures, pimpls } = models.after;
    const { standing } = this.newFaults;
    const troubles = (): number => failures.all.length + sides.after.problems.size;
    const [troublesBefore, standingBefore] = [troubles(), standing.length];
    const isQuiet = failures.attempt(path, () => {
      const instance = classes.inFile(path)[position];
      return (
        instance?.name === name &&
        !this.newFaults.of({ ...classTarget(instance), focus }).length &&
        !pimpls.unfinishedOf(instance).length
      );
    });
    return isQuiet && troubles() === troublesBefore ? standing.slice(standingBefore).map(faultIdOf) : undefined;
  }
}
