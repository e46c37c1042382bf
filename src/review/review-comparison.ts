import type { Use } from '../cpp/code/use-search.js';
import type { Model } from '../cpp/model.js';
import type { ClassInstance } from '../cpp/types/class-instance.js';
import type { Change } from '../repository/git/change.js';
import { compareText, remember, unique } from '../support/collections.js';
import { Deadline, isDoneInTime } from '../support/deadline.js';
import { Pacer } from '../support/pacer.js';
import { isCppPath, isSourceFile } from '../support/paths.js';
import { counted, listed, quoted } from '../support/prose.js';
import { Causes } from './compare/cause.js';
import type { Comparison } from './compare/comparison.js';
import type { Anchor } from './compare/edits.js';
import { classTarget, type Found, type Target } from './compare/inspection.js';
import { NewFaults } from './compare/new-faults.js';
import type { ReviewOptions } from './contract/options.js';
import type { Finding, ReviewResult, Skipped } from './contract/result.js';
import type { Rule } from './contract/rule.js';
import { Exemptions, type OriginOf } from './findings/exemptions.js';
import { faultIdOf, findingOf } from './findings/finding.js';
import { groupByCause, type Judged } from './findings/grouping.js';
import { enabledRules, judge, skippedOn } from './findings/judge.js';
import { inOwnLines } from './findings/own-lines.js';
import { Policy } from './findings/policy.js';
import { unknownsOf } from './findings/views.js';
import { pictureOf } from './picture.js';
import { type FurtherBuild, Reach } from './reach/reach.js';
import type { ReviewHelpers } from './review-helpers.js';

type ComparisonReviewOptions = ReviewOptions & {
  further: FurtherBuild | undefined;
  helpers: ReviewHelpers | undefined;
};

export interface ComparisonResult extends ReviewResult {
  /** The classes that the change concerns. */
  reached: ClassInstance[];
  coveredBodies: ReadonlySet<string>;
}

function originsIn({ sides, edits, counterparts }: Comparison): OriginOf {
  return ({ path, instance, alias }) => {
    const old = (instance && !alias && counterparts.before(instance)?.path) || edits.pathBefore(path);
    return old === undefined ? { path, side: sides.after } : { path: old, side: sides.before };
  };
}

/** Checks what a change reaches under one profile, nearest first, until all is done or the time is up. */
class ComparisonReview {
  private readonly model: Model;
  private readonly rules: Rule[];
  private readonly newFaults: NewFaults;
  private readonly causes: Causes;
  private readonly reach: Reach;
  /** The policy as it would be without the suppression comments that the change adds. */
  private readonly formerPolicy: Policy;
  private readonly reported: Judged[] = [];
  private readonly silenced: Judged[] = [];
  private readonly unreported: Found[] = [];
  /** A class that is checked twice keeps each fault from the first time. */
  private readonly finders = new Map<string, Target>();
  /** The old faults of the classes that other threads have checked. */
  private readonly standingElsewhere: string[] = [];
  private waiting: Target[] = [];

  constructor(
    private readonly comparison: Comparison,
    private readonly change: Change,
    private readonly options: ComparisonReviewOptions,
    private readonly policy: Policy,
    private readonly exemptions: Exemptions,
  ) {
    this.model = comparison.models.after;
    this.rules = enabledRules(options.rules, options.config);
    this.newFaults = new NewFaults(comparison, this.rules);
    this.causes = new Causes(comparison);
    this.reach = new Reach(comparison, (path) => exemptions.isOutside(path), options.further);
    this.formerPolicy = policy.disregarding((path, line) => !!comparison.edits.added(path, line));
  }

  async run(): Promise<ComparisonResult> {
    const { model, comparison } = this;
    const setDeadline = (at?: number): void => {
      for (const each of Object.values(comparison.models)) each.failures.deadline = new Deadline(at);
    };
    setDeadline(this.options.deadline);
    const isWhole = await isDoneInTime(() => this.checkAll());
    setDeadline();

    const harmed = this.reported
      .flatMap(({ target, subclasses }) => [target, ...subclasses])
      .flatMap(({ instance }) => (instance.isInstantiation ? [] : instance));
    const changed = isWhole ? [...this.reach.changed].filter((instance) => this.isOwn(instance)) : [];
    return {
      reached: this.reach.classes,
      coveredBodies: this.reach.coveredBodies,
      notices: [],
      findings: this.findingsOf(this.reported),
      silenced: this.findingsOf(this.silenced),
      standingFaultIds: unique([
        ...[...this.newFaults.standing, ...this.unreported].map(faultIdOf),
        ...this.standingElsewhere,
      ]).sort(),
      exemptFiles: this.exemptFiles(),
      unfinished: isWhole ? [] : [this.whatIsLeft()],
      unknown: changed.flatMap((instance) => unknownsOf(model, instance, comparison.sides.after)),
      hierarchy: pictureOf(model, changed, new Set(harmed)),
      skipped: skippedOn(comparison.sides.after, model.failures.all).filter(
        ({ path }) => !this.exemptions.isOutside(path),
      ),
    };
  }

  private async checkAll(): Promise<void> {
    const pacer = new Pacer();
    let done = 0;
    for (const wave of this.options.isExhaustive
      ? [this.reach.everything()]
      : this.reach.waves(this.options.watchedPaths)) {
      this.waiting = wave.toReversed();
      for (let target; (target = this.waiting.at(-1)); this.waiting.pop()) {
        this.options.onProgress?.({ phase: 'Checking', done: done++, total: done + this.waiting.length - 1 });
        const standing = await this.options.helpers?.verdictOn(wave, wave.length - this.waiting.length);
        if (standing) this.standingElsewhere.push(...standing);
        else this.check(target);
        await pacer.breathe();
      }
    }
  }

  private check(target: Target): void {
    const consider = (found: Found): void => {
      const identity = `${target.path}:${target.line} ${found.site.type.key} ${faultIdOf(found)}`;
      if (remember(this.finders, identity, () => target) !== target) return;
      const anchor = this.formerPolicy.allows(found) ? this.causes.of(found) : undefined;
      const judged = anchor && this.allowsAt(this.formerPolicy, found, anchor) ? this.judge(found, anchor) : undefined;
      if (!judged) return void this.unreported.push(found);
      const isAllowed = this.policy.allows(found) && this.allowsAt(this.policy, found, judged.anchor);
      (isAllowed ? this.reported : this.silenced).push(judged);
    };
    this.model.failures.attempt(target.path, () => this.newFaults.of(target).forEach(consider), target.name);
  }

  /** Ignoring a dependency's files does not hide what its upgrade does. */
  private allowsAt(policy: Policy, { rule }: Found, anchor: Anchor): boolean {
    if (this.exemptions.isOutside(anchor.path)) return true;
    return anchor.side === 'after' ? policy.allowsPlace(rule.id, anchor) : !policy.isIgnored(anchor.path);
  }

  private judge(found: Found, anchor: Anchor): Judged | undefined {
    const { model, policy } = this;
    const { rule, target } = found;
    const inspector = this.newFaults.after;
    const subclasses = (rule.isInherited ? model.derivedClasses.of(target.instance).classes : [])
      .filter((each) => model.failures.attempt(each.path, () => inspector.reaches(found, each)))
      .map(classTarget)
      .filter((subclass) => policy.allowsClass(rule.id, subclass))
      .sort((a, b) => compareText(a.name, b.name));
    const judged = { ...judge(found, anchor, inspector, policy), subclasses };
    return this.restsOnFilesLeftOut(judged) ? undefined : this.exemptions.settle(judged);
  }

  /** Another platform's build may leave a whole source file out, so a use there is too little to be the only proof. */
  private restsOnFilesLeftOut({ fault, uses, anchor }: Judged): boolean {
    const side = this.comparison.sides.after;
    const mayBeLeftOut = ({ path, line }: Use): boolean =>
      isSourceFile(path) && path !== anchor.path && !side.isConditional(path, line);
    return !!this.options.further && !!fault.isOnlyIfUsed && uses.every(mayBeLeftOut);
  }

  private findingsOf(faults: readonly Judged[]): Finding[] {
    const { model, comparison, change } = this;
    const side = comparison.sides.after;
    const trial = {
      side,
      model,
      before: comparison.models.before,
      editedPaths: comparison.paths.after,
      rules: this.rules,
      config: this.options.config,
    };
    const context = { model, linesOf: side.linesOf, isReview: true, trial };
    // The order of checking must not show in the result.
    const ordered = faults.toSorted(
      ({ target: a }, { target: b }) => compareText(a.path, b.path) || a.line - b.line || compareText(a.name, b.name),
    );
    return groupByCause(ordered, this.rules).flatMap(
      (group) =>
        model.failures.attempt(group.leading[0]!.target.path, () => inOwnLines(findingOf(group, context), change)) ??
        [],
    );
  }

  private isOwn({ path }: ClassInstance): boolean {
    return !this.policy.isIgnored(path) && !this.exemptions.isOutside(path);
  }

  private exemptFiles(): Skipped[] {
    return this.change.files.flatMap(({ beforePath, afterPath: path }) => {
      const isAdded = beforePath === undefined && isCppPath(path!) && !this.exemptions.isOutside(path!);
      const reason = isAdded && this.exemptions.reasonFor({ path: path! });
      return reason ? { path: path!, reason } : [];
    });
  }

  private whatIsLeft(): string {
    const names = this.waiting.toReversed().map(({ name }) => quoted(name));
    const left = names.length
      ? `${counted(names.length, 'class', 'classes')} left to check (${listed(names, { limit: 5 })}), and any that lie further from the change`
      : 'the search for the classes that the change reaches still under way';
    return `The time limit was reached with ${left}.`;
  }
}

export async function reviewComparison(
  comparison: Comparison,
  change: Change,
  options: ComparisonReviewOptions,
): Promise<ComparisonResult> {
  const { config } = options;
  const base = { snapshot: change.before, blobs: change.blobs };
  const policy = await Policy.of(config, comparison.sides.after);
  const exemptions = await Exemptions.of(config, base, comparison.sides.after, originsIn(comparison));
  return new ComparisonReview(comparison, change, options, policy, exemptions).run();
}
