import { Model } from '../cpp/model.js';
import type { Profile } from '../cpp/preprocess/profile.js';
import type { Tree } from '../repository/git/change.js';
import type { Project } from '../repository/project/project.js';
import type { Side } from '../repository/project/side.js';
import { groupBy, unique } from '../support/collections.js';
import { Deadline } from '../support/deadline.js';
import type { Anchor } from './compare/edits.js';
import { aliasTarget, classTarget, type Found, Inspector, instantiationTargets } from './compare/inspection.js';
import type { ReviewOptions } from './contract/options.js';
import type { Finding, Skipped, Unknown } from './contract/result.js';
import type { Rule } from './contract/rule.js';
import { Exemptions } from './findings/exemptions.js';
import { findingOf } from './findings/finding.js';
import { type Judged, loudestFirst } from './findings/grouping.js';
import { enabledRules, judge, skippedOn } from './findings/judge.js';
import { Policy } from './findings/policy.js';
import { unknownsOf } from './findings/views.js';

/** What one file gives, as plain data. */
export interface FileScan {
  path: string;
  findings: Finding[];
  unknown: Unknown[];
  /** The rules with a fault here that is told of another file's class. Several files may share such a finding. */
  sharedRules: string[];
}

const isShared = ({ fault, target }: Found): boolean => !!(fault.blames ?? target.namedAt);

/** The class's own declaration that is involved, or else its head. */
function placeOf({ target, fault }: Found): Anchor {
  const own = fault.candidateCauses.find((each) => 'owner' in each && each.owner === target.instance && !target.alias);
  const { path, line } = fault.blames ? classTarget(fault.blames) : target;
  return { path, line: own && 'owner' in own && !fault.blames ? own.declaration.line : line, side: 'after' };
}

/** Finds every fault of a file's classes: one finding for each class and rule. */
export class FileScanner {
  private readonly model: Model;
  private readonly rules: Rule[];
  private readonly inspector: Inspector;
  private readonly withMixins: ReadonlySet<string>;

  private constructor(
    readonly side: Side,
    private readonly options: ReviewOptions,
    private readonly policy: Policy,
    private readonly exemptions: Exemptions,
  ) {
    this.model = new Model(side, options.config.pimplPointers);
    this.model.failures.deadline = new Deadline(options.deadline);
    this.rules = enabledRules(options.rules, options.config);
    this.inspector = new Inspector(this.model, this.rules);
    this.withMixins = new Set(side.filesInstantiatingMixins());
  }

  static async open(project: Project, tree: Tree, profile: Profile, options: ReviewOptions): Promise<FileScanner> {
    const side = project.side(tree.snapshot, profile);
    const exemptions = await Exemptions.of(options.config, tree, side, ({ path }) => ({ path, side }));
    return new FileScanner(side, options, await Policy.of(options.config, side), exemptions);
  }

  get skipped(): Skipped[] {
    return skippedOn(this.side, this.model.failures.all).filter(({ path }) => !this.side.isOutside(path));
  }

  scan(path: string): FileScan {
    const { failures } = this.model;
    failures.deadline.check();
    const scan = this.policy.isIgnored(path) ? undefined : failures.attempt(path, () => this.scanFile(path));
    return scan ?? { path, findings: [], unknown: [], sharedRules: [] };
  }

  private scanFile(path: string): FileScan {
    const { model, side } = this;
    model.forgetCode();
    const faults = this.faultsIn(path, this.rules);
    return {
      path,
      findings: this.findingsOf(faults.filter((found) => !isShared(found))),
      unknown: model.classes.inFile(path).flatMap((instance) => unknownsOf(model, instance, side)),
      sharedRules: unique(faults.filter(isShared).map(({ rule }) => rule.id)),
    };
  }

  sharedFindings(files: readonly FileScan[]): Finding[] {
    const faults = files.flatMap(({ path, sharedRules }) =>
      sharedRules.length
        ? this.faultsIn(
            path,
            this.rules.filter(({ id }) => sharedRules.includes(id)),
          )
        : [],
    );
    return this.findingsOf(faults.filter(isShared));
  }

  private faultsIn(path: string, rules: Rule[]): Found[] {
    const { model, inspector, policy } = this;
    const targets = [
      ...model.classes
        .inFile(path)
        .flatMap((each) => model.failures.attempt(path, () => classTarget(each), each.name) ?? []),
      ...model.classes.aliasesIn(path).flatMap((alias) => aliasTarget(model, alias) ?? []),
      ...(this.withMixins.has(path) ? instantiationTargets(model, path) : []),
    ];
    return targets
      .flatMap((target) => inspector.inspect(target, undefined, rules))
      .filter((found) => policy.allows(found));
  }

  /** Then it stays a note whatever its uses, and none is looked for. */
  private isOnlyNamedByVendoredCode({ target, fault }: Found): boolean {
    const isExempt = (path: string): boolean => !!this.exemptions.reasonFor({ path });
    return (
      !fault.isOnlyIfUsed &&
      isExempt(target.path) &&
      this.side.filesMentioning(target.instance.declaration.name).every(isExempt)
    );
  }

  private findingsOf(faults: readonly Found[]): Finding[] {
    const { model, side, rules } = this;
    const judged = faults.flatMap((found): Judged | [] => {
      const unsought = this.isOnlyNamedByVendoredCode(found)
        ? { ...found, fault: { ...found.fault, findUses: undefined } }
        : found;
      return this.exemptions.settle(judge(unsought, placeOf(found), this.inspector, this.policy)) ?? [];
    });
    const groups = groupBy(
      judged.sort(loudestFirst),
      ({ rule, target, fault, anchor }) => `${rule.id} ${anchor.path} ${fault.blames?.name ?? target.name}`,
    );
    const trial = { side, model, rules, config: this.options.config };
    const context = { model, linesOf: side.linesOf, isReview: false, trial };
    return [...groups.values()].flatMap(
      (leading) =>
        model.failures.attempt(leading[0]!.target.path, () => findingOf({ leading, absorbed: [] }, context)) ?? [],
    );
  }
}
